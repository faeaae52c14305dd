"""The rules on what may import what."""

import ast
import doctest
import importlib

import pytest
from checkout import ROOT

CORE_FILES = sorted((ROOT / "core").rglob("*.py"))
SCIENCE = ("records", "distributions", "spatial", "series")


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module or node.names[0].name


def top_names(path):
    return {name.split(".")[0] for name in imported_names(path)}


def test_core_imports_neither_qgis_nor_gdal():
    forbidden = {"qgis", "osgeo", "PyQt5", "PyQt6", "processing", "algorithms", "provider"}
    assert CORE_FILES
    assert [path for path in CORE_FILES if top_names(path) & forbidden] == []


def test_the_science_does_not_import_the_reports():
    science = [path for path in CORE_FILES if path.relative_to(ROOT / "core").parts[0] in SCIENCE]
    assert [path for path in science if top_names(path) & {"report", "atlas", "matplotlib"}] == []


def test_the_wheel_lists_every_package():
    listed = (ROOT / "pyproject.toml").read_text()
    folders = [path.parent for top in ("core", "algorithms") for path in (ROOT / top).rglob("__init__.py")]
    names = [".".join(("windkrige", *folder.relative_to(ROOT).parts)) for folder in folders]
    assert [name for name in names if f'"{name}"' not in listed] == []


@pytest.mark.parametrize(
    "path",
    [path for path in CORE_FILES if ">>>" in path.read_text(encoding="utf-8")],
    ids=lambda path: path.stem,
)
def test_docstring_examples_run(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    module = importlib.import_module(".".join(("windkrige", *parts)).removesuffix(".__init__"))
    outcome = doctest.testmod(module)
    assert outcome.attempted
    assert not outcome.failed
