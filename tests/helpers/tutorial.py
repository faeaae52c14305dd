"""What docs/tutorial.md has the reader load and run. Layers go by their names in the project."""

from checkout import EXAMPLES
from maps import country

LAYERS = {
    "ireland_stations": str(EXAMPLES / "ireland_stations.csv"),
    "ireland_dem": str(EXAMPLES / "ireland_dem.tif"),
    "power_curve": str(EXAMPLES / "power_curve.csv"),
    "World Map": country("IE"),
}
STEPS = {
    "importrecords": {
        "FILES": [str(EXAMPLES / "ireland_daily_knots.csv")],
        "UNIT": "knots",
        "STATIONS": "ireland_stations",
    },
    "fitdistribution": {"INPUT": "Wind records"},
    "windatlas": {"INPUT": "Wind records", "DEM": "ireland_dem", "MASK": "World Map", "CELL_SIZE": 0.01},
    "windenergy": {"ATLAS": "Wind atlas: mean speed at 10 m", "POWER_CURVE": "power_curve"},
    "suggeststations": {"INPUT": "Best fits", "FIELD": "mean", "MASK": "World Map"},
}
