"""QGIS's layers, rasters and files as the core's arrays and data frames."""
