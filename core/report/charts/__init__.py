"""The reports' figures. Charts are written straight as SVG; only `raster_maps` uses matplotlib."""
