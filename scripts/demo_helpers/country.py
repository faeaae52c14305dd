"""A Processing script for the demo: one country's outline from the world map that QGIS ships."""

from __future__ import annotations

from typing import Any

import processing
from qgis.core import QgsApplication
from qgis.processing import alg


@alg(name="country", label="Country outline", group="demo", group_label="Demo")
@alg.input(type=alg.STRING, name="CODE", label="ISO code")
@alg.input(type=alg.VECTOR_LAYER_DEST, name="OUTPUT", label="Outline")
def country(
    instance: Any, parameters: dict[str, Any], context: Any, feedback: Any, inputs: Any
) -> dict[str, Any]:
    """Extracts a country."""
    world = QgsApplication.pkgDataPath() + "/resources/data/world_map.gpkg|layername=countries"
    settings = {
        "INPUT": world,
        "FIELD": "ISO_A2",
        "VALUE": parameters["CODE"],
        "OUTPUT": parameters["OUTPUT"],
    }
    return processing.run("native:extractbyattribute", settings, context=context, is_child_algorithm=True)
