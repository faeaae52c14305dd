"""The ZIP, installed into an empty profile of the real desktop on a virtual screen."""

import json
import subprocess
import sys

import ireland
import numpy as np
import processing  # noqa: F401
import pytest
from checkout import ROOT
from layers import read_raster, run
from processes import PROGRAMS, output_of
from sample_runs import algorithms, inputs

# No news feed, version check or plugin repository is to be asked for anything.
SETTINGS = "[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n[app]\nplugin_installer\\checkOnStart=false\n"


def without_network():
    possible = subprocess.run(["unshare", "--net", "true"], capture_output=True, check=False).returncode == 0
    return ["unshare", "--net"] if possible else []


def test_every_dialog_runs_and_loads_its_outputs(tmp_path):
    archive = output_of([sys.executable, ROOT / "scripts" / "package", tmp_path], tmp_path).strip()
    dialogs = {**inputs(), "extremewindmap": ireland.records()}
    batch = [
        {**inputs()["semivariogram"], "FIELD": field, "OUTPUT": str(tmp_path / f"{field}.tif")}
        for field in ("ws20", "ws95")
    ]
    (tmp_path / "tour.json").write_text(json.dumps({"zip": archive, "dialogs": dialogs, "batch": batch}))
    (tmp_path / "settings.ini").write_text(SETTINGS)
    desktop = [
        "qgis",
        "--nologo",
        "--noversioncheck",
        "--profiles-path",
        tmp_path,
        "--globalsettingsfile",
        tmp_path / "settings.ini",
    ]
    screen = ["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24"]
    output_of(
        [*without_network(), *screen, *desktop, "--code", PROGRAMS / "desktop_tour.py"],
        tmp_path,
        QT_QPA_PLATFORM=None,
    )
    seen = json.loads((tmp_path / "seen.json").read_text(encoding="utf-8"))
    assert "error" not in seen, seen["error"]
    assert set(algorithms()) < set(seen["dialogs"])
    for name, dialog in seen["dialogs"].items():
        assert "Execution completed" in dialog["log"], dialog["log"]
        assert dialog["layers"], name
        assert set(dialog["rasters"].values()) <= {"singlebandpseudocolor"}, name
        assert any(f"windkrige:{name}" in command for command in seen["history"]), name
    assert set(seen["dialogs"]["windatlas"]["shown"]) == {"Wind atlas: mean speed", "Stations"}
    copied = eval(seen["dialogs"]["leaveoneout"]["python"])
    assert "'METHODS':['idw', 'ordinary']" in seen["dialogs"]["leaveoneout"]["python"]
    assert copied["RMSE"] == pytest.approx(
        run("leaveoneout", OUTPUT="memory:", **inputs()["leaveoneout"])["RMSE"]
    )
    for row in batch:
        alone = run("ordinarykriging", **{**row, "OUTPUT": "TEMPORARY_OUTPUT"})["OUTPUT"]
        np.testing.assert_allclose(read_raster(row["OUTPUT"])[0], read_raster(alone)[0], rtol=1e-6)
    assert seen["models"] == [True] * 3
    assert seen["unloaded"]
