"""Starts other programs with nothing of this test run in their environment."""

import os
import shutil
import subprocess
import sys

from checkout import NO_SERVICE, ROOT

QGIS_PROCESS = shutil.which("qgis_process.bin") or shutil.which("qgis_process")
PROGRAMS = ROOT / "tests" / "qgis" / "programs"


def output_of(command, home, expected_status=0, **variables):
    """Its standard output and error together. It runs in `home`, which also holds its QGIS profiles."""
    environment = {
        "PATH": "/usr/sbin:/usr/bin:/bin",
        "LANG": "C.UTF-8",
        "QT_QPA_PLATFORM": "offscreen",
        "PROJ_DATA": sys.base_prefix + "/share/proj",
        **dict.fromkeys(("HOME", "XDG_RUNTIME_DIR", "QGIS_CUSTOM_CONFIG_PATH"), home),
        **{name: value for name, value in os.environ.items() if name.startswith("OPENBLAS")},
        **NO_SERVICE,
        **variables,
    }
    done = subprocess.run(
        [str(part) for part in command],
        env={name: str(value) for name, value in environment.items() if value is not None},
        cwd=home,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=400,
    )
    assert done.returncode == expected_status, done.stdout[-4000:]
    return done.stdout
