"""Registers the provider with QGIS, and takes it away again."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication

from .provider import WindKrigeProvider


class WindKrigePlugin:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._provider: WindKrigeProvider | None = None

    def initProcessing(self) -> None:
        if self._provider is None:
            provider = WindKrigeProvider()
            if QgsApplication.processingRegistry().addProvider(provider):
                self._provider = provider
                if not provider.warningMessage():
                    provider.refreshAlgorithms()

    def initGui(self) -> None:
        self.initProcessing()
        if self._provider is not None and self._provider.warningMessage():
            self._iface.messageBar().pushCritical("WindKrige", self._provider.warningMessage())

    def unload(self) -> None:
        if self._provider is not None:
            # By id: when QGIS exits it may have deleted the provider already.
            QgsApplication.processingRegistry().removeProvider("windkrige")
            self._provider = None
