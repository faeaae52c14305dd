"""Starts real QGIS once, headless and in a scratch profile, with the plugin loaded as QGIS loads it."""

import atexit
import functools
import os
import shutil
import sys
import tempfile

import checkout  # noqa: F401
from qgis.core import QgsApplication

import windkrige

# Debian's pyproj looks for its data under sys.prefix, which a virtual environment moves.
os.environ.setdefault("PROJ_DATA", sys.base_prefix + "/share/proj")


@functools.cache
def start():
    profile = tempfile.mkdtemp(prefix="windkrige-profile-")
    atexit.register(shutil.rmtree, profile, ignore_errors=True)
    os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=profile, XDG_RUNTIME_DIR=profile)
    os.environ["XDG_CONFIG_HOME"] = profile  # Where Qt keeps the settings of an application without a name.
    application = QgsApplication([], True, profile)
    application.initQgis()
    sys.path.append(application.pkgDataPath() + "/python/plugins")
    from processing.core.Processing import Processing

    Processing.initialize()
    plugin = windkrige.classFactory(None)
    plugin.initProcessing()
    return application, plugin
