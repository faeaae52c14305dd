"""One run of an algorithm: its parameter values, its log and its outputs."""

from __future__ import annotations

import math
import re
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProperty,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ...core.errors import CancelledError, InputError
from ...core.progress import Stage
from ...core.wording import listed
from .compat import is_null
from .outputs.delivery import Outputs


class FeedbackProgress:
    """The core's Progress on QGIS's feedback. It keeps the warnings for the report."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self._feedback = feedback
        self._shown = 0.0
        self.warnings: list[str] = []

    def advance(self, fraction: float) -> None:
        if fraction > self._shown:
            self._shown = fraction
            self._feedback.setProgress(100 * fraction)
        if self._feedback.isCanceled():
            raise CancelledError

    def info(self, message: str) -> None:
        self._feedback.pushInfo(message)

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)
            self._feedback.pushWarning(message)


class Job:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self.algorithm = algorithm
        self.parameters = parameters
        self.context = context
        self.progress = FeedbackProgress(feedback)
        self.outputs = Outputs(algorithm, parameters, context, self.progress)

    def stage(self, start: float, end: float) -> Stage:
        return Stage(self.progress, start, end)

    def given(self, name: str) -> bool:
        """Whether the user set this parameter to anything."""
        value = self.parameters.get(name)
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        return not (is_null(value) or value in ("", [], [""]))

    def number(self, name: str) -> float:
        value = float(self.algorithm.parameterAsDouble(self.parameters, name, self.context))
        if not math.isfinite(value):
            raise InputError(f"{name} is {value}. Give a finite number.")
        return value

    def optional_number(self, name: str) -> float | None:
        return self.number(name) if self.given(name) else None

    def integer(self, name: str) -> int:
        return round(self.number(name))

    def optional_integer(self, name: str) -> int | None:
        return self.integer(name) if self.given(name) else None

    def flag(self, name: str) -> bool:
        return bool(self.algorithm.parameterAsBoolean(self.parameters, name, self.context))

    def text(self, name: str) -> str:
        """Empty where the user cleared it, the default where it was left out."""
        if name in self.parameters and self.parameters[name] == "":
            return ""
        return str(self.algorithm.parameterAsString(self.parameters, name, self.context) or "")

    def numbers(self, name: str) -> list[float]:
        """A list typed as text, such as "20,50,80"."""
        value = self.parameters.get(name)
        text = ",".join(map(str, value)) if isinstance(value, (list, tuple)) else self.text(name)
        try:
            numbers = [float(part) for part in re.split(r"[,;\s]+", text) if part]
        except ValueError:
            numbers = [math.nan]
        if not all(map(math.isfinite, numbers)):
            raise InputError(f'{name} is "{text}". Give numbers separated by commas, such as 2.5,10,50.')
        return numbers

    def choice(self, name: str) -> Any:
        """One of the parameter's options; typed Any so that it can be passed for a Literal."""
        return self.algorithm.parameterAsEnumString(self.parameters, name, self.context)

    def choices(self, name: str) -> list[Any]:
        if not self.given(name):
            return []
        chosen = self.algorithm.parameterAsEnumStrings(self.parameters, name, self.context)
        return [option for option in dict.fromkeys(chosen) if option]

    def source(self, name: str) -> QgsProcessingFeatureSource:
        source = self.algorithm.parameterAsSource(self.parameters, name, self.context)
        if source is None:
            raise InputError(f"{name} could not be opened as a vector layer. Check its path and format.")
        return source

    def layer_behind(self, name: str) -> QgsVectorLayer | None:
        """The whole layer of a source, whatever selection or limit the run has on it."""
        value = self.parameters.get(name)
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        return self.algorithm.parameterAsVectorLayer({name: value}, name, self.context)

    def raster(self, name: str) -> QgsRasterLayer:
        layer = self.algorithm.parameterAsRasterLayer(self.parameters, name, self.context)
        if layer is None or not layer.isValid():
            raise InputError(f"{name} could not be opened as a raster. Check its path and format.")
        return layer

    def required_field(self, name: str, source: QgsProcessingFeatureSource) -> str:
        found = self.field(name, source)
        if not found:
            raise InputError(f"{name} is empty. Choose one of: {listed(source.fields().names(), most=30)}.")
        return found

    def field(self, name: str, source: QgsProcessingFeatureSource) -> str:
        """The field of `source` that the parameter names, as the layer spells it; empty if none is named."""
        wanted = self.text(name)
        if not wanted:
            return ""
        index = source.fields().lookupField(wanted)
        if index < 0:
            raise InputError(
                f'{name} is "{wanted}", but the layer "{source.sourceName()}" has no such field. '
                f"Choose one of: {listed(source.fields().names(), most=30)}."
            )
        return str(source.fields().at(index).name())
