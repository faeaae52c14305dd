"""What every WindKrige algorithm does the same way."""

from __future__ import annotations

from html import escape
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputDefinition,
)
from qgis.PyQt.QtGui import QIcon

from ...core.errors import CancelledError, InputError
from .job import Job
from .parameters import Parameter

_ICONS = Path(__file__).resolve().parents[2] / "icons"
GROUPS = {
    "records": "Station records",
    "spatial": "Spatial interpolation",
    "atlas": "Atlas and planning",
}


class WindKrigeAlgorithm(QgsProcessingAlgorithm):
    ID: ClassVar[str]
    TITLE: ClassVar[str]
    GROUP: ClassVar[str]
    TAGS: ClassVar[str]
    """Search words, separated by commas."""
    HELP: ClassVar[str]
    """Plain text; a blank line starts a paragraph, and the first one is the summary."""
    MAPPED_IN_REPORT: ClassVar[tuple[str, ...]] = ()
    """The raster outputs that put maps in the report when they are wanted. Only maps need matplotlib."""

    def declare(self) -> list[Parameter]:
        """Inputs and outputs, in the dialog's order."""
        raise NotImplementedError

    def execute(self, job: Job) -> None:
        """Read the parameters, call the core, and hand the results to `job.outputs`."""
        raise NotImplementedError

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        for definition in self.declare():
            if isinstance(definition, QgsProcessingOutputDefinition):
                self.addOutput(definition)
                continue
            if definition.name() == "REPORT":
                # The results viewer lists every report under its parameter's label.
                definition.setDescription(f"Report: {self.TITLE}")
            self.addParameter(definition)

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        try:
            job = Job(self, parameters, context, feedback or QgsProcessingFeedback())
            with job.outputs:
                self.execute(job)
                job.progress.advance(1.0)
                return job.outputs.commit()
        except CancelledError:
            feedback.pushInfo("Cancelled. No output was written or changed.")
            return {}
        except InputError as error:
            raise QgsProcessingException(str(error)) from None
        except MemoryError:
            raise QgsProcessingException(
                "There is not enough memory. Use fewer records or stations, or close other programs."
            ) from None

    def createInstance(self) -> WindKrigeAlgorithm:
        return type(self)()

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return self.TITLE

    def groupId(self) -> str:
        return self.GROUP

    def group(self) -> str:
        return GROUPS[self.GROUP]

    def tags(self) -> list[str]:
        return ["wind", *(tag.strip() for tag in self.TAGS.split(","))]

    def help_paragraphs(self) -> list[str]:
        return [" ".join(paragraph.split()) for paragraph in self.HELP.strip().split("\n\n")]

    def shortDescription(self) -> str:
        return self.help_paragraphs()[0]

    def shortHelpString(self) -> str:
        return "\n".join(escape(paragraph, quote=False) for paragraph in self.help_paragraphs())

    def svgIconPath(self) -> str:
        return str(_ICONS / f"{self.GROUP}.svg")

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())
