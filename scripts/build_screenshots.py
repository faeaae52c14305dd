"""Follows docs/tutorial.md in the real desktop, and saves its screenshots. Run it with QGIS's Python."""

from __future__ import annotations

import shutil
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests" / "helpers"))

import desktop
import tutorial

PICTURES = {
    "dialog_importrecords": "import",
    "dialog_windatlas": "atlas-dialog",
    "window_windatlas": "atlas-window",
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        desktop.tour(Path(folder), layers=tutorial.LAYERS, dialogs=tutorial.STEPS)
        for name, title in PICTURES.items():
            shutil.copy(Path(folder) / f"{name}.png", ROOT / "docs" / "images" / f"{title}.png")
