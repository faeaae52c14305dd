"""Runs inside the QGIS desktop: installs the ZIP, then opens and runs every dialog, and notes what it sees.

The file `tour.json` in the working folder gives the ZIP, layers to load and each dialog's parameters.
Screenshots and
`seen.json` are written beside it.
"""

import json
import os
import time
import traceback
from pathlib import Path

import processing
import pyplugin_installer
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from processing.modeler.ModelerDialog import ModelerDialog
from qgis import utils
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsProcessingContext,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QDockWidget, QTextEdit

TOUR = json.loads(Path("tour.json").read_text(encoding="utf-8"))
REGISTRY = QgsApplication.processingRegistry()


def wait(until=lambda: False, seconds=0.3):
    end = time.monotonic() + seconds
    while not until() and time.monotonic() < end:
        QgsApplication.processEvents()
        time.sleep(0.01)


def log_of(dialog):
    return dialog.findChild(QTextEdit, "txtLog").toPlainText()


def run_dialog(name, parameters):
    if not TOUR["layers"]:
        QgsProject.instance().clear()
    dialog = processing.createAlgorithmDialog(f"windkrige:{name}", parameters)
    dialog.resize(860, 720)
    dialog.show()
    wait()
    dialog.grab().save(f"dialog_{name}.png")
    values = dialog.createProcessingParameters()
    command = dialog.algorithm().asPythonCommand(values, QgsProcessingContext())
    dialog.runButton().click()
    wait(lambda: any(end in log_of(dialog) for end in ("' finished", "Execution failed")), 120)
    log = log_of(dialog)
    dialog.close()
    for dock in utils.iface.mainWindow().findChildren(QDockWidget):
        dock.setVisible(dock.objectName() == "Layers")
    utils.iface.messageBar().clearWidgets()
    wait()
    utils.iface.mapCanvas().zoomToFullExtent()
    wait(seconds=0.6)
    utils.iface.mainWindow().grab().save(f"window_{name}.png")
    layers = QgsProject.instance().mapLayers().values()
    rasters = {layer.name(): layer.renderer().type() for layer in layers if isinstance(layer, QgsRasterLayer)}
    shown = [layer.name() for layer in QgsProject.instance().layerTreeRoot().checkedLayers()]
    return {
        "shown": shown,
        "log": log,
        "python": command,
        "rasters": rasters,
        "layers": [layer.name() for layer in layers],
    }


def run_batch(name, rows):
    dialog = BatchAlgorithmDialog(REGISTRY.createAlgorithmById(f"windkrige:{name}"), utils.iface.mainWindow())
    dialog.show()
    panel = dialog.mainWidget()
    while panel.batchRowCount() < len(rows):
        panel.addRow()
    for row, parameters in enumerate(rows):
        for parameter, value in parameters.items():
            column = panel.parameter_to_column[parameter]
            if dialog.algorithm().parameterDefinition(parameter).isDestination():
                panel.tblParameters.cellWidget(row + 1, column).setValue(value)
            else:
                panel.wrappers[row][column].setParameterValue(value, QgsProcessingContext())
    dialog.runButton().click()
    wait(lambda: "Batch execution completed" in log_of(dialog), 60)
    log = log_of(dialog)
    dialog.close()
    return log


def open_model(path):
    dialog = ModelerDialog.create()
    dialog.loadModel(str(path))
    dialog.resize(1600, 1000)
    dialog.show()
    wait()
    dialog.grab().save(f"model_{path.stem}.png")
    outcome = dialog.model().validate()[0]
    dialog.close()
    return outcome


def load(name, source):
    layer = (QgsRasterLayer if source.endswith(".tif") else QgsVectorLayer)(source, name)
    QgsProject.instance().addMapLayer(layer)
    QgsProject.instance().layerTreeRoot().findLayer(layer).setItemVisibilityChecked(False)
    QgsProject.instance().layerTreeRoot().findLayer(layer).setExpanded(False)
    wait()
    QgsProject.instance().setCrs(QgsCoordinateReferenceSystem("EPSG:2157"))


def history():
    try:
        from qgis.gui import QgsGui

        return [
            each.entry.get("python_command", "") for each in QgsGui.historyProviderRegistry().queryEntries()
        ]
    except AttributeError:  # Before QGIS 3.24.
        from processing.core.ProcessingLog import ProcessingLog

        return [each.text for each in ProcessingLog.getLogEntries()]


def tour():
    seen = {}
    try:
        utils.iface.mainWindow().resize(1280, 800)
        pyplugin_installer.instance().installFromZipFile(TOUR["zip"])
        for name, source in (TOUR["layers"] or {}).items():
            load(name, source)
        seen["dialogs"] = {name: run_dialog(name, parameters) for name, parameters in TOUR["dialogs"].items()}
        seen["history"] = history()
        seen["batch"] = TOUR["batch"] and run_batch("ordinarykriging", TOUR["batch"])
        models = Path(QgsApplication.qgisSettingsDirPath()) / "python" / "plugins" / "windkrige" / "models"
        seen["models"] = [open_model(path) for path in sorted(models.glob("*.model3"))]
        utils.unloadPlugin("windkrige")
        seen["unloaded"] = REGISTRY.providerById("windkrige") is None
    except Exception:
        seen["error"] = traceback.format_exc()
    Path("seen.json").write_text(json.dumps(seen, indent=1), encoding="utf-8")
    os._exit(0)


QTimer.singleShot(500, tour)
