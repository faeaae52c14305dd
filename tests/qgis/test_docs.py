"""The manual cannot drift: its reference is the algorithms' help, its examples run, and its links work."""

import re
import runpy
import shlex

import processing
import pytest
from checkout import ROOT
from processes import QGIS_PROCESS, output_of

from windkrige import core

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


def pages_with(language, word=""):
    return pytest.mark.parametrize(
        "page",
        [page for page in PAGES if any(word in each for each in blocks(page, language))],
        ids=lambda page: page.stem,
    )


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_reference_is_up_to_date():
    reference = runpy.run_path(str(ROOT / "scripts" / "build_reference.py"))["reference"]
    assert (ROOT / "docs" / "algorithms.md").read_text(encoding="utf-8") == reference(), (
        "Run scripts/build_reference.py"
    )


@pages_with("python")
def test_python_examples_run(page, folder):
    names = {"processing": processing}
    for block in blocks(page, "python"):
        # Dask is not installed beside QGIS; tests/core runs the same call on a cluster.
        if "distributed" not in block:
            exec(block, names)
    assert len(names) > 2


@pages_with("sh", "qgis_process run")
def test_command_lines_run(page, folder):
    plugins = folder / "profiles" / "default" / "python" / "plugins"
    plugins.mkdir(parents=True)
    (plugins / "windkrige").symlink_to(ROOT)
    output_of([QGIS_PROCESS, "plugins", "enable", "windkrige"], folder)
    for line in "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines():
        if line.startswith("qgis_process run"):
            output_of([QGIS_PROCESS, *shlex.split(line)[1:]], folder)
            assert (folder / re.search(r"OUTPUT=(\S+)", line)[1]).stat().st_size


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_export_of_the_core_is_documented():
    text = (ROOT / "docs" / "scripting.md").read_text(encoding="utf-8")
    assert [name for name in core.__all__ if not re.search(rf"`{name}\b", text)] == []


@pytest.mark.parametrize("page", sorted((ROOT / "docs").glob("*.md")), ids=lambda page: page.stem)
def test_the_source_files_that_a_page_names_exist(page):
    files = [path.as_posix() for path in ROOT.rglob("*.py")]
    named = re.findall(r"`([\w/]+\.py)\b", page.read_text(encoding="utf-8"))
    assert [name for name in named if not any(file.endswith(f"/{name}") for file in files)] == []
