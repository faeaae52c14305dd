"""These tests need real QGIS: without it they fail, and are never skipped."""

import qgis_session

qgis_session.start()
