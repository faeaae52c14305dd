"""The core's results as layers, rasters and files, delivered whole or not at all."""
