"""Writes a raster output tile by tile."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import QgsRasterFileWriter

from ....core.arrays import Array
from ....core.spatial.geometry.grid import Grid, Window
from ....core.spatial.preview import Preview
from ..job import Job
from ..styles import RasterStyle, apply_style
from .staging import unwritable, writing

NO_DATA = -9999.0
_OPTIONS = ["TILED=YES", "COMPRESS=DEFLATE", "PREDICTOR=3", "ZLEVEL=1", "INTERLEAVE=BAND", "BIGTIFF=IF_SAFER"]


class RasterOutput:
    """If the output is not wanted, only the preview is kept."""

    def __init__(
        self,
        job: Job,
        name: str,
        grid: Grid,
        bands: Sequence[str],
        about: Mapping[str, str],
        titles: Sequence[str] = (),
    ) -> None:
        """`about` goes into the file's metadata, and `titles` into that of its bands."""
        self.preview = Preview(grid, len(bands))
        self._job = job
        self._name = name
        self._bands = bands
        self._dataset: Any = None
        if not job.outputs.wanted(name):
            return
        self._file = file = job.outputs.file(name)
        self._driver = QgsRasterFileWriter.driverForExtension(file.path.suffix or ".tif")
        if not self._driver:
            raise unwritable(file.destination, f'"{file.path.suffix}" is not a raster format; try .tif')
        if self._driver in ("VRT", "GPKG") or (self._driver in ("AAIGrid", "netCDF") and len(bands) > 1):
            raise unwritable(file.destination, "that format cannot hold this raster; try .tif")
        # Other formats are copied from a GeoTIFF, since few can be written tile by tile.
        self._is_tiff = self._driver in ("GTiff", "COG")
        self._tiff = file.path if self._is_tiff else file.scratch / "tiles.tif"
        job.outputs.before_discarding(self._abandon)
        with writing(file.destination):
            create = gdal.GetDriverByName("GTiff").Create
            self._dataset = self._checked(
                create, str(self._tiff), grid.columns, grid.rows, len(bands), gdal.GDT_Float32, _OPTIONS
            )
            self._describe(grid, about, titles)

    def write(self, window: Window, values: Array) -> None:
        bands = values.reshape(-1, *values.shape[-2:])
        self.preview.add(window, bands)
        if self._dataset is None:
            return
        cells = np.where(np.isfinite(bands), bands, NO_DATA).astype(np.float32, copy=False)
        with writing(self._file.destination):
            box = (window[1].start, window[0].start, cells.shape[2], cells.shape[1])
            self._checked(self._dataset.WriteRaster, *box, cells.tobytes())
            # GDAL would otherwise hold the tiles in memory.
            for number in range(1, len(bands) + 1):
                self._checked(self._dataset.GetRasterBand(number).FlushCache)

    def finish(self, title: str, ramp: str, unit: str = "") -> None:
        """Closes the file and styles its first band. `title` names the layer."""
        if self._dataset is None:
            return
        with writing(self._file.destination):
            self._checked(self._dataset.FlushCache)
            if not self._is_tiff:
                self._checked(self._copy)
            self._checked(self._close)
            apply_style(self._job, self._name, RasterStyle(title, ramp, *self.preview.usual_range(), unit))

    def _describe(self, grid: Grid, about: Mapping[str, str], titles: Sequence[str]) -> None:
        self._dataset.SetGeoTransform(grid.geotransform)
        self._dataset.SetProjection(grid.crs.wkt)
        self._dataset.SetMetadata({"SOFTWARE": "WindKrige", "ALGORITHM": self._job.algorithm.name(), **about})
        for number, description in enumerate(self._bands, start=1):
            self._dataset.GetRasterBand(number).SetNoDataValue(NO_DATA)
            self._dataset.GetRasterBand(number).SetDescription(description)
        for number, title in enumerate(titles, start=1):
            self._dataset.GetRasterBand(number).SetMetadataItem("TITLE", title)

    def _copy(self) -> None:
        if gdal.GetDriverByName(self._driver).CreateCopy(str(self._file.path), self._dataset) is None:
            raise RuntimeError(gdal.GetLastErrorMsg())

    def _close(self) -> None:
        dataset = self._dataset
        self._dataset = None
        # Before GDAL 3.8, a dataset closes when nothing refers to it.
        if hasattr(dataset, "Close"):
            # If closing raises, GDAL's binding would free the dataset a second time and crash QGIS.
            dataset.thisown = False
            dataset.Close()

    def _abandon(self) -> None:
        with suppress(RuntimeError):
            self._close()

    @staticmethod
    def _checked(action: Any, *arguments: Any) -> Any:
        """With GDAL's exceptions off, a failure shows only in its last error."""
        gdal.ErrorReset()
        result = action(*arguments)
        if gdal.GetLastErrorType() >= gdal.CE_Failure:
            raise RuntimeError(gdal.GetLastErrorMsg())
        return result
