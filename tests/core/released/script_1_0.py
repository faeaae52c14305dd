"""A user's script, written against release 1.0. It calls every name that `windkrige.core` exported then.

Never edit it to follow a change: it stands for scripts that we cannot edit.
"""

import numpy as np
import pandas as pd

from windkrige import core

LONLAT = "EPSG:4326"


class Impatient:
    def advance(self, fraction):
        raise core.CancelledError

    def info(self, message):
        pass

    def warn(self, message):
        pass


def of_records(data):
    records = core.read_records(data / "ireland_daily_knots.csv", unit="knots")
    places = pd.read_csv(data / "ireland_stations.csv").set_index("station")
    curve = core.PowerCurve.of(*pd.read_csv(data / "power_curve.csv").to_numpy().T[:2])
    turbine = core.Turbine(10.0, 80.0, 0.14, 1.2, curve)
    extremes = core.FitSettings(["gumbel", "gev"], aggregate="annual_max", return_periods=[50])
    statistics = core.station_statistics(records)
    wind_run = core.read_records(data / "umudike_wind_run.csv", "", "km/day")
    sarima = core.fit_sarima(wind_run, (1, 0, 0), (1, 0, 0, 12), years=12, seed=1)
    settings = core.AtlasSettings(exceedance=(50.0,), return_periods=(50.0,))
    network = core.fit_network(records, places.rename(columns={"lon": "x", "lat": "y"}), LONLAT, settings)
    atlas = core.build_atlas(network)
    return {
        "records": records,
        "statistics": statistics,
        "fits": core.fit_distributions(records),
        "extremes": core.fit_distributions(records, extremes, "knots"),
        "fits of described records": core.fit_distributions(statistics.described[:2]).best,
        "sarima": sarima,
        "sarima models": sarima.models(),
        "sarima forecasts": sarima.forecasts(),
        "sarima simulations": sarima.simulations(),
        "sarima reference years": sarima.reference_years(),
        "turbine": turbine,
        "power at speeds": curve.at(np.array([2.0, 7.5, 12.0])),
        "yield of a Weibull": turbine.from_weibull(np.array([7.0]), np.array([2.0])),
        "energy": core.energy_at_stations(records, turbine),
        "network": network,
        "atlas": atlas,
        "atlas map": core.map_grid(atlas, core.Grid.covering((-10.5, 51.4, -5.9, 55.5), LONLAT, 0.25)),
    }


def of_stations(data, variogram_file):
    table = pd.read_csv(data / "uganda_stations.csv")
    stations = core.make_stations(
        table[["lon", "lat"]], table["ws50"], LONLAT, table["station"], label="ws50"
    )
    grid = core.Grid.covering((29.0, -2.0, 35.5, 4.5), LONLAT, cell_size=0.1)
    rows, columns = np.indices(grid.shape)
    heights = 1200 + 300 * np.sin(rows / 7) * np.cos(columns / 5) + 4 * rows
    dem = core.ArrayRaster(grid, ["dem"], heights[None])
    terrain = core.Terrain(dem, [20.0])
    covariates = core.Covariates([dem], "latitude")
    variogram = core.Variogram("spherical", 0.02, 0.118, 185.5, 30.0, 0.8)
    given = core.VariogramSettings.fixed(variogram)
    kriging = core.fit_kriging(stations, core.KrigingSettings(given))
    with_trend = core.KrigingSettings(given, "log", core.TrendSettings("all", 0.05, "gls"))
    residual = core.fit_kriging(covariates.attach(stations), with_trend)
    window = core.Neighbourhood(8, 2, 400.0, 1)
    moving = core.fit_kriging(stations, core.KrigingSettings(given, neighbourhood=window))
    idw = core.fit_idw(stations, core.IdwSettings(2.0, 0.0, 1.0, window))
    lags = core.Lags(34.1, 10, "cressie", (0.0, 90.0))
    area = core.MapArea(grid, lambda tile: tile.centres()[:, 0].reshape(tile.shape) > 31, covariates)
    cells = stations.plane.project(grid.centres()[::17], grid.crs)
    validation = core.leave_one_out(stations, ["idw", "ordinary"], core.KrigingSettings(given))
    return {
        "stations": stations,
        "first stations": stations.take(np.arange(5)),
        "grid": grid,
        "terrain": terrain,
        "terrain raster": terrain.in_memory(),
        "variogram": variogram,
        "variogram as text": str(variogram),
        "variogram's fields": dict(vars(variogram)),
        "covariances": variogram.covariance(np.array([0.0, 0.5, 2.0])),
        "semivariances": variogram.semivariance(np.array([50.0, 150.0]), 60.0),
        "mean semivariances": variogram.semivariance(np.array([50.0, 150.0])),
        "stored variogram": core.read_variogram(variogram_file),
        "lags": core.experimental_variogram(stations.xy, stations.values, lags),
        "variogram fit": core.fit_variogram(stations, core.VariogramSettings("exponential", range_km=300.0)),
        "kriging": kriging,
        "kriging's own validation": kriging.leave_one_out(),
        "kriging on the plane": kriging.predict(cells, {}),
        "residual kriging": residual,
        "idw": idw,
        "kriged map": core.map_grid(kriging, grid),
        "map in a window": core.map_grid(moving, grid),
        "idw map": core.map_grid(idw, grid),
        "area": area,
        "tiles": [estimate for _, estimate in core.map_tiles(residual, area)],
        "predictions": core.predict_at(residual, [(32.58, 0.35), (31.0, 1.0)], LONLAT, covariates),
        "validation": validation,
        "errors of idw": validation.of("idw"),
        "suggestions": core.suggest_stations(kriging, cells, cells, 3),
        "refusal": raised(lambda: core.fit_kriging(stations.take(np.arange(3))), core.InputError),
        "cancelling": raised(lambda: core.map_grid(idw, grid, impatient()), core.CancelledError),
    }


def impatient() -> core.Progress:
    return Impatient()


def raised(work, kind):
    try:
        work()
    except kind:
        return True
    return False
