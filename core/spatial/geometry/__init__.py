"""Coordinate systems, the plane on which distances are measured, grids and rasters."""
