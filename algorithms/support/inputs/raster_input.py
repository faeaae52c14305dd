"""A raster layer as the core's Raster, read through GDAL window by window."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import QgsProcessingContext, QgsRasterLayer

from ....core.arrays import Array
from ....core.errors import InputError
from ....core.spatial.geometry.grid import Grid, Window
from .crs import LayerCrs

# GDAL would keep what it reads until that takes a twentieth of the machine's memory.
_CACHED_CELLS = 10_000_000


def layer_grid(layer: QgsRasterLayer, context: QgsProcessingContext) -> Grid:
    crs = LayerCrs(layer.crs(), context, f'The raster "{layer.name()}"')
    extent = layer.extent()
    rows = layer.height()
    columns = layer.width()
    if not (rows > 0 and columns > 0):
        raise InputError(
            f'"{layer.name()}" has no grid of its own. Export the area that you need as a GeoTIFF.'
        )
    return Grid(
        crs,
        extent.xMinimum(),
        extent.yMaximum(),
        extent.width() / columns,
        extent.height() / rows,
        rows,
        columns,
    )


class LayerRaster:
    """Honours the bands' scale and offset, and the CRS and no-data values that the user set on the layer."""

    def __init__(self, layer: QgsRasterLayer, context: QgsProcessingContext) -> None:
        self._name = _short_name(layer)
        if layer.providerType() != "gdal":
            raise InputError(
                f'"{self._name}" is not a raster file. Export the area that you need as a GeoTIFF.'
            )
        self.grid = layer_grid(layer, context)
        with self._reading():
            self._file = _present(gdal.Open(layer.source()))
            self._dataset = self._north_up(self._file)
        self.metadata: dict[str, str] = self._file.GetMetadata()
        numbers = range(1, self._file.RasterCount + 1)
        self._numbers = [
            n for n in numbers if self._file.GetRasterBand(n).GetColorInterpretation() != gdal.GCI_AlphaBand
        ]
        self.names = [self._band_name(number) for number in self._numbers]
        provider = layer.dataProvider()
        self._user_no_data = {
            n: [(each.min(), each.max()) for each in provider.userNoDataValues(n)] for n in self._numbers
        }
        self._cached_cells = 0

    def read(self, bands: Sequence[int], window: Window) -> Array:
        rows, columns = window
        box = [
            int(each)
            for each in (columns.start, rows.start, columns.stop - columns.start, rows.stop - rows.start)
        ]
        with self._reading():
            values = np.array([self._read_band(self._numbers[band], box) for band in bands])
        self._cached_cells += values.size
        if self._cached_cells > _CACHED_CELLS:
            self._dataset.FlushCache()
            self._cached_cells = 0
        return values

    def _read_band(self, number: int, box: list[int]) -> Array:
        band = self._dataset.GetRasterBand(number)
        stored = self._file.GetRasterBand(number)
        shape = (box[3], box[2])
        values = np.frombuffer(_present(band.ReadRaster(*box, buf_type=gdal.GDT_Float64))).reshape(shape)
        values = values * (stored.GetScale() or 1.0) + (stored.GetOffset() or 0.0)
        # Files that forgot to declare their no-data value use the ends of Float32.
        invalid = ~(np.abs(values) < 1e30)
        if band.GetMaskFlags() != gdal.GMF_ALL_VALID:
            mask = _present(band.GetMaskBand().ReadRaster(*box, buf_type=gdal.GDT_Byte))
            invalid |= np.frombuffer(mask, dtype=np.uint8).reshape(shape) == 0
        for low, high in self._user_no_data[number]:
            invalid |= ~((values < low - 1e-7 * abs(low)) | (values > high + 1e-7 * abs(high)))
        values[invalid] = np.nan
        return values

    def _north_up(self, dataset: Any) -> Any:
        _, width, row_turn, _, column_turn, height = dataset.GetGeoTransform()
        if width > 0 > height and not (row_turn or column_turn):
            return dataset
        grid = self.grid
        options = {
            "outputBounds": grid.extent,
            "width": grid.columns,
            "height": grid.rows,
            "errorThreshold": 0,
        }
        return _present(
            gdal.Warp("", dataset, format="VRT", outputType=gdal.GDT_Float64, dstNodata=np.nan, **options)
        )

    def _band_name(self, number: int) -> str:
        description = self._file.GetRasterBand(number).GetDescription().strip()
        return description or (self._name if len(self._numbers) == 1 else f"{self._name}_{number}")

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except RuntimeError as error:
            raise InputError(
                f'The raster "{self._name}" could not be read: {error}. Copy or download it again.'
            ) from None


def _present(result: Any) -> Any:
    """GDAL either raises or returns None, by a setting of the whole process."""
    if result is None:
        raise RuntimeError(gdal.GetLastErrorMsg() or "the file is damaged")
    return result


def _short_name(layer: QgsRasterLayer) -> str:
    name = str(layer.name())
    return Path(name).stem if name == Path(layer.source()).name else name
