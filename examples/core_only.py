"""From the Irish records to a kriged map, without QGIS:  python3 core_only.py"""

from pathlib import Path

import pandas as pd

from windkrige import core

data = Path(__file__).parent / "data"
records = core.read_records(data / "ireland_daily_knots.csv", unit="knots")
fits = core.fit_distributions(records).best.merge(pd.read_csv(data / "ireland_stations.csv"), on="station")
print(fits[["station", "dist", "ws50", "ws50_se"]].round(2))

stations = core.make_stations(
    fits[["lon", "lat"]], fits["ws50"], "EPSG:4326", fits["station"], fits["ws50_se"]
)
print(core.leave_one_out(stations).scores[["method", "rmse", "cover90"]].round(2))

kriging = core.fit_kriging(stations)
median = core.map_grid(kriging, core.Grid.covering((-10.5, 51.4, -5.9, 55.5), "EPSG:4326", cell_size=0.01))
print(kriging.variogram)
print(
    f"Median speed from {median.values.min():.1f} to {median.values.max():.1f} m/s in {median.values.shape} "
    "cells."
)
