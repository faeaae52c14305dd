"""Installs the ZIP into an empty profile of the real desktop, on a virtual screen, and takes a tour of it."""

import json
import subprocess
import sys

from checkout import ROOT
from processes import PROGRAMS, output_of

# Neither the news feed nor a plugin repository is to be asked for anything.
SETTINGS = "[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n[app]\nplugin_installer\\checkOnStart=false\n"


def tour(folder, dialogs, layers=None, batch=()):
    """What programs/desktop_tour.py saw. Its screenshots are left in `folder`."""
    archive = output_of([sys.executable, ROOT / "scripts" / "package", folder], folder).strip()
    (folder / "tour.json").write_text(
        json.dumps({"zip": archive, "dialogs": dialogs, "layers": layers, "batch": batch})
    )
    (folder / "settings.ini").write_text(SETTINGS)
    offline = (
        ["unshare", "--net"]
        if subprocess.run(["unshare", "--net", "true"], capture_output=True).returncode == 0
        else []
    )
    screen = ["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24"]
    qgis = [
        "qgis",
        "--nologo",
        "--noversioncheck",
        "--profiles-path",
        folder,
        "--globalsettingsfile",
        folder / "settings.ini",
    ]
    output_of(
        [*offline, *screen, *qgis, "--code", PROGRAMS / "desktop_tour.py"], folder, QT_QPA_PLATFORM=None
    )
    seen = json.loads((folder / "seen.json").read_text(encoding="utf-8"))
    assert "error" not in seen, seen["error"]
    for dialog in seen["dialogs"].values():
        assert "Execution completed" in dialog["log"], dialog["log"]
    return seen
