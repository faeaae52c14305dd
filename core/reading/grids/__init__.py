"""Gridded reanalyses in NetCDF files. The caller opens them; each cell becomes a station."""
