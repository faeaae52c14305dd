"""A Processing script for the demo: QGIS draws a raster in its own style, under its stations."""

from __future__ import annotations

from typing import Any

from qgis import core
from qgis.processing import alg
from qgis.PyQt.QtCore import QRectF, QSizeF
from qgis.PyQt.QtGui import QFont


@alg(name="picture", label="Picture of a map", group="demo", group_label="Demo")
@alg.input(type=alg.STRING, name="RASTER", label="Raster")
@alg.input(type=alg.STRING, name="STATIONS", label="Stations")
@alg.input(type=alg.STRING, name="OUTLINE", label="Outline")
@alg.input(type=alg.STRING, name="TITLE", label="Title")
@alg.input(type=alg.FILE_DEST, name="OUTPUT", label="PNG")
def picture(
    instance: Any, parameters: dict[str, Any], context: Any, feedback: Any, inputs: Any
) -> dict[str, Any]:
    """Draws a map with its legend."""
    raster = core.QgsRasterLayer(parameters["RASTER"], " ")
    stations = core.QgsVectorLayer(parameters["STATIONS"], "Stations")
    stations.renderer().setSymbol(core.QgsMarkerSymbol.createSimple({"color": "white", "size": "2.2"}))
    outline = core.QgsVectorLayer(parameters["OUTLINE"], "Outline")
    outline.renderer().setSymbol(core.QgsFillSymbol.createSimple({"style": "no", "outline_width": "0.15"}))
    project = core.QgsProject()
    project.addMapLayers([stations, raster])
    layout = core.QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize(core.QgsLayoutSize(210, 155))
    _add_map(layout, [stations, outline, raster], raster)
    _add_legend(layout, parameters["TITLE"])
    settings = core.QgsLayoutExporter.ImageExportSettings()
    settings.dpi = 110
    settings.exportMetadata = False
    if core.QgsLayoutExporter(layout).exportToImage(parameters["OUTPUT"], settings):
        raise core.QgsProcessingException(f"{parameters['OUTPUT']} could not be written.")
    return {"OUTPUT": parameters["OUTPUT"]}


def _add_map(layout: Any, layers: list[Any], raster: Any) -> None:
    # A map in degrees would look stretched.
    crs = core.QgsCoordinateReferenceSystem("EPSG:3857") if raster.crs().isGeographic() else raster.crs()
    extent = core.QgsCoordinateTransform(raster.crs(), crs, layout.project()).transformBoundingBox(
        raster.extent()
    )
    view = core.QgsLayoutItemMap(layout)
    view.attemptSetSceneRect(QRectF(4, 14, 145, 137))
    view.setCrs(crs)
    view.setLayers(layers)
    view.zoomToExtent(extent.buffered(extent.width() / 50))
    layout.addLayoutItem(view)


def _add_legend(layout: Any, title: str) -> None:
    label = core.QgsLayoutItemLabel(layout)
    label.setText(title)
    label.setFont(QFont("DejaVu Sans", 15))
    label.attemptSetSceneRect(QRectF(6, 4, 180, 10))
    legend = core.QgsLayoutItemLegend(layout)
    ramp = legend.model().layerLegendNodes(legend.model().rootGroup().findLayers()[-1])[-1]
    ramp.setUserPatchSize(QSizeF(7, 60))
    legend.attemptMove(core.QgsLayoutPoint(150, 18))
    for item in (label, legend):
        layout.addLayoutItem(item)
