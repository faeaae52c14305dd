"""The `windkrige` Processing provider."""

from __future__ import annotations

import sys
from pathlib import Path

from qgis.core import Qgis, QgsApplication, QgsMessageLog, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..requirements import REQUIRED, missing_packages_message
from .shipped_model import ShippedModel

ROOT = Path(__file__).resolve().parent.parent


class WindKrigeProvider(QgsProcessingProvider):
    def id(self) -> str:
        return "windkrige"

    def name(self) -> str:
        return "WindKrige"

    def svgIconPath(self) -> str:
        return str(ROOT / "icons" / "windkrige.svg")

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def warningMessage(self) -> str:
        return missing_packages_message(REQUIRED)

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff", "img", "nc", "asc"]

    def loadAlgorithms(self) -> None:
        problem = self.warningMessage()
        if problem:
            QgsMessageLog.logMessage(problem, "WindKrige", Qgis.MessageLevel.Critical)
            # Outside the desktop nobody sees QGIS's message log.
            if QgsApplication.platform() != "desktop" and sys.stderr is not None:
                sys.stderr.write(problem + "\n")
            return
        from ..algorithms import all_algorithms

        for algorithm in all_algorithms():
            self.addAlgorithm(algorithm())
        # A model looks its steps up in the registry, so it can load only once the provider is registered.
        if QgsApplication.processingRegistry().providerById(self.id()) is not None:
            for path in sorted((ROOT / "models").glob("*.model3")):
                self.addAlgorithm(ShippedModel(path))
