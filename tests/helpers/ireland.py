"""The Irish example records, imported once."""

import functools

import pandas as pd
from checkout import EXAMPLES
from layers import run
from qgis.core import QgsProcessingUtils

DEM = str(EXAMPLES / "ireland_dem.tif")
PLACES = pd.read_csv(EXAMPLES / "ireland_stations.csv")
SPEEDS = pd.read_csv(EXAMPLES / "ireland_daily_knots.csv", index_col=0, parse_dates=True) * 1852 / 3600


@functools.cache
def records():
    """The records group's parameters."""
    settings = {"UNIT": "knots", "STATIONS": EXAMPLES / "ireland_stations.csv", "STATIONS_FIELD": "station"}
    path = run(
        "importrecords",
        FILES=[str(EXAMPLES / "ireland_daily_knots.csv")],
        OUTPUT=QgsProcessingUtils.generateTempFilename("ireland.gpkg"),
        **settings,
    )["OUTPUT"]
    return {"INPUT": path, "VALUE_FIELD": "speed", "STATION_FIELD": "station", "TIME_FIELD": "time"}
