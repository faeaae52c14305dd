"""Layers for the tests of the spatial algorithms."""

import numpy as np
from checkout import EXAMPLES
from layers import as_frame, memory_layer, run, write_raster
from networks import EXPECTED, UGANDA, UTM
from osgeo import gdal
from qgis.core import QgsApplication, QgsFeature, QgsGeometry, QgsVectorLayer

DEM = str(EXAMPLES / "uganda_dem.tif")
GIVEN = {"MODEL": "spherical", "NUGGET": 0.02, "SILL": 0.118, "RANGE_KM": 185.5}


def stations(frame=UGANDA, crs=UTM):
    layer = memory_layer(frame, "easting", "northing", UTM)
    return (
        layer
        if crs == UTM
        else run("native:reprojectlayer", INPUT=layer, TARGET_CRS=crs, OUTPUT="memory:")["OUTPUT"]
    )


def targets(frame=EXPECTED, crs=UTM):
    return memory_layer(frame[["x", "y"]], "x", "y", crs)


def predictions(algorithm="ordinarykriging", log=None, **parameters):
    defaults = {"INPUT": stations(), "FIELD": "ws50", "TARGETS": targets(), "PREDICTIONS": "memory:"}
    return as_frame(run(algorithm, log, **{**defaults, **parameters})["PREDICTIONS"])


def on_uganda(algorithm, log=None, **parameters):
    defaults = {"INPUT": stations(), "FIELD": "ws50", "OUTPUT": "TEMPORARY_OUTPUT"}
    return run(algorithm, log, **{**defaults, **parameters})


def polygons(*wkts, crs=UTM):
    layer = QgsVectorLayer(f"Polygon?crs={crs}", "mask", "memory")
    for wkt in wkts:
        feature = QgsFeature()
        feature.setGeometry(QgsGeometry.fromWkt(wkt))
        layer.dataProvider().addFeatures([feature])
    layer.updateExtents()
    return layer


def country(code):
    world = QgsApplication.pkgDataPath() + "/resources/data/world_map.gpkg"
    return f"{world}|layername=countries|subset=ISO_A2 = '{code}'"


def burnt_in(path, column):
    """A 500 m raster that holds `column` of the stations and of the reference targets in their cells."""
    values = np.full((1400, 1400), np.nan)
    for frame, x, y in ((UGANDA, "easting", "northing"), (EXPECTED, "x", "y")):
        values[((500_250 - frame[y]) // 500).astype(int), ((frame[x] - 50_250) // 500).astype(int)] = frame[
            column
        ]
    return write_raster(path, values, (50_250, 500, 0, 500_250, 0, -500), UTM, kind=gdal.GDT_Float64)
