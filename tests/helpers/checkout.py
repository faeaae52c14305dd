"""Where the project's files are. Importing this makes the checkout importable as `windkrige`."""

import importlib.util
import os
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples" / "data"
REFERENCE = ROOT / "tests" / "reference"
OUTSIDE_DATA = Path(os.environ.get("WINDKRIGE_DATA", ROOT.parent / "shared" / "data"))
# This is no address, so a download that is not given a test's own server is refused before it connects.
NO_SERVICE = {"WINDKRIGE_POWER_SERVICE": "none in tests"}
os.environ.update(NO_SERVICE)


def outside_data(name):
    """A data set that the project may not redistribute; the test is skipped without it."""
    import pytest

    path = OUTSIDE_DATA / name
    if not path.exists():
        pytest.skip(f"{name} is not redistributable, and is not on this machine")
    return path


if "windkrige" not in sys.modules:
    _spec = importlib.util.spec_from_file_location("windkrige", ROOT / "__init__.py")
    sys.modules["windkrige"] = importlib.util.module_from_spec(_spec)
    _spec.loader.exec_module(sys.modules["windkrige"])
