"""Every example in the core runs, and every exported name says how it is used."""

import dataclasses
import doctest
import importlib
import inspect
import re

import pytest
from checkout import ROOT

from windkrige import core

WITH_EXAMPLES = [
    path for path in sorted((ROOT / "core").rglob("*.py")) if ">>>" in path.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("path", WITH_EXAMPLES, ids=lambda path: path.stem)
def test_docstring_examples_run(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    module = importlib.import_module(".".join(("windkrige", *parts)).removesuffix(".__init__"))
    outcome = doctest.testmod(module)
    assert outcome.attempted
    assert not outcome.failed


def arguments(exported):
    if dataclasses.is_dataclass(exported):
        return [field.name for field in dataclasses.fields(exported)]
    if exported is core.Progress or (isinstance(exported, type) and issubclass(exported, Exception)):
        return []
    return list(inspect.signature(exported).parameters)


@pytest.mark.parametrize("name", core.__all__)
def test_an_exported_name_has_its_arguments_its_result_and_an_example(name):
    exported = getattr(core, name)
    text = exported.__doc__
    assert ">>>" in text
    assert [each for each in arguments(exported) if not re.search(rf"^ +{each}: ", text, re.MULTILINE)] == []
    assert isinstance(exported, type) or re.search("Returns:|Yields:", text)
