"""WindKrige's science on arrays and data frames. It needs neither QGIS nor GDAL."""

from .atlas.energy import PowerCurve, Turbine, energy_at_stations
from .atlas.pipeline import build_atlas, fit_network
from .atlas.station_climate import AtlasSettings
from .distributions.network_fit import fit_distributions
from .distributions.settings import FitSettings
from .errors import CancelledError, InputError
from .progress import Progress
from .records.reading.importing import read_records
from .records.statistics import station_statistics
from .series.study import fit_sarima
from .spatial.covariates import Covariates
from .spatial.experimental import Lags, experimental_variogram
from .spatial.grid import Grid
from .spatial.idw import IdwSettings, fit_idw
from .spatial.kriging import fit_kriging
from .spatial.mapping import MapArea, map_grid, map_tiles, predict_at
from .spatial.neighbourhood import Neighbourhood
from .spatial.raster import ArrayRaster
from .spatial.search_space import VariogramSettings
from .spatial.siting import suggest_stations
from .spatial.spatial_model import KrigingSettings
from .spatial.stations import Stations, make_stations
from .spatial.terrain import Terrain
from .spatial.trend import TrendSettings
from .spatial.validation import leave_one_out
from .spatial.variogram import Variogram
from .spatial.variogram_file import read_variogram
from .spatial.variogram_fit import fit_variogram

__all__ = [
    "ArrayRaster",
    "AtlasSettings",
    "CancelledError",
    "Covariates",
    "FitSettings",
    "Grid",
    "IdwSettings",
    "InputError",
    "KrigingSettings",
    "Lags",
    "MapArea",
    "Neighbourhood",
    "PowerCurve",
    "Progress",
    "Stations",
    "Terrain",
    "TrendSettings",
    "Turbine",
    "Variogram",
    "VariogramSettings",
    "build_atlas",
    "energy_at_stations",
    "experimental_variogram",
    "fit_distributions",
    "fit_idw",
    "fit_kriging",
    "fit_network",
    "fit_sarima",
    "fit_variogram",
    "leave_one_out",
    "make_stations",
    "map_grid",
    "map_tiles",
    "predict_at",
    "read_records",
    "read_variogram",
    "station_statistics",
    "suggest_stations",
]
