"""A parameter that takes files, folders and archives."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsMapLayer,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingParameterMultipleLayers,
    QgsProperty,
    QgsProviderRegistry,
)

from ....core.errors import InputError
from ....core.progress import Stage
from ....core.reading.files import find_files
from .. import parameters as declare
from ..job import Job


class _Files(QgsProcessingParameterMultipleLayers):
    """QGIS's list of files, which also takes Python's paths."""

    def checkValueIsAcceptable(self, value: Any, context: QgsProcessingContext = None) -> bool:
        return bool(super().checkValueIsAcceptable(_plain(value), context))


def files(name: str, label: str, help_text: str) -> declare.Parameter:
    return declare.described(_Files(name, label, QgsProcessing.SourceType.TypeFile), help_text)


def paths(job: Job, name: str) -> list[str]:
    """From one path, a list, or paths joined by semicolons as the batch dialog and the modeler give them."""
    found = [path for entry in _entries(_plain(job.parameters.get(name)), job) for path in _split(entry)]
    if not found:
        raise InputError(f"{name} is empty. Choose files, a folder or an archive.")
    inputs = find_files(found, Stage(job.progress, 0.0, 0.0, quiet=True))
    for output in job.algorithm.destinationParameterDefinitions():
        value = job.parameters.get(output.name())
        for destination in _entries(getattr(value, "sink", value), job):
            if Path(destination).resolve() in inputs:
                raise InputError(
                    f'{output.name()} would overwrite "{destination}", which is one of {name}. '
                    "Choose another path."
                )
    return found


def _plain(value: Any) -> Any:
    if isinstance(value, (list, tuple)):
        return [_plain(entry) for entry in value]
    if isinstance(value, QgsMapLayer):
        return QgsProviderRegistry.instance().decodeUri(value.providerType(), value.source()).get("path", "")
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _entries(value: Any, job: Job) -> list[str]:
    if isinstance(value, QgsProperty):
        value = value.value(job.context.expressionContext())[0]
    if isinstance(value, list):
        return [text for entry in value for text in _entries(entry, job)]
    return [value] if isinstance(value, str) and value.strip() else []


def _split(entry: str) -> list[str]:
    # os.path, since Path raises where many joined paths make too long a name.
    if os.path.exists(entry):  # noqa: PTH110
        return [entry]
    return [part.strip().strip('"') for part in entry.split(";") if part.strip()]
