"""A static check for what Qt 6 and QGIS 4 no longer accept. No QGIS 4 was at hand to run."""

import re

import pytest
from checkout import ROOT

SOURCES = sorted(path for folder in ("algorithms", "provider") for path in (ROOT / folder).rglob("*.py"))
GONE = {
    "PyQt imported directly": r"(from|import) PyQt[56]",
    "exec_": r"\.exec_\(",
    "classes that Qt 6 dropped": r"\b(QRegExp|QTextCodec|QDesktopWidget)\b",
    "QVariant types outside compat.py": r"QVariant\.(?!Type\b)[A-Z]",
    "an enum value without its scope": (
        r"\b(Qt|Qgis|Qgs[A-Za-z]+|Q[A-Z][a-z]+[A-Za-z]*)\.(?!QGIS_VERSION|TEMPORARY_OUTPUT)"
        r"[A-Z]\w+\b(?![.(\w])(?<!Type)"
    ),
}


@pytest.mark.parametrize("fault", GONE)
def test_no_source_has(fault):
    assert SOURCES
    lines = [(path.name, line) for path in SOURCES for line in path.read_text(encoding="utf-8").splitlines()]
    assert [(name, line.strip()) for name, line in lines if re.search(GONE[fault], line)] == []


def test_the_check_for_scopes_tells_them_apart():
    pattern = GONE["an enum value without its scope"]
    assert re.search(pattern, "QgsWkbTypes.Point") and re.search(pattern, "f(Qt.UTC, 1)")
    assert not re.search(pattern, "QgsWkbTypes.Type.Point")
