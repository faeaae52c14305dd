"""Says which Python packages are missing and how to get them. It imports none of them itself at load."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Iterable
from pathlib import Path

REQUIRED = ("numpy", "scipy", "pandas", "pyproj")


def missing_packages_message(packages: Iterable[str]) -> str:
    """Empty when every package imports."""
    missing = [name for name in packages if not _imports(name)]
    if not missing:
        return ""
    noun = "packages" if len(missing) > 1 else "package"
    return (
        f"WindKrige needs the Python {noun} {', '.join(missing)}, which this Python cannot import. "
        f"{_install_advice(missing)} Then restart QGIS."
    )


def _imports(name: str) -> bool:
    try:
        importlib.import_module(name)
    except Exception:  # A package built for another numpy raises ValueError or worse.
        return False
    return True


def _install_advice(missing: list[str]) -> str:
    names = " ".join(missing)
    if sys.platform == "win32":
        return f'Open the OSGeo4W Shell and run "python -m pip install {names}".'
    if sys.platform == "darwin":
        return f'In a terminal, run the python3 inside QGIS.app with "-m pip install {names}".'
    if Path("/.flatpak-info").exists():
        return f'Run "flatpak run --command=pip3 org.qgis.qgis install --user {names}".'
    debian_names = " ".join(f"python3-{name}" for name in missing)
    return f'On Debian or Ubuntu run "sudo apt install {debian_names}"; elsewhere "pip install {names}".'
