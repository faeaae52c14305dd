"""Opens NetCDF files for the core with GDAL's multidimensional API, which also takes a single cell or row."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import QgsCsException

from ....core.arrays import Array
from ....core.errors import InputError
from ....core.reading.grids.classic import DAMAGED
from ....core.reading.grids.stored import StoredVariable
from ..job import Job
from .station_list import wgs84

_EVERYTHING = ["SHOW_ALL=YES"]
_FARTHEST_DEGREES = 1000
_TYPES = {
    "Byte": np.uint8,
    "Int16": np.int16,
    "UInt16": np.uint16,
    "Int32": np.int32,
    "Float32": np.float32,
}
"""GDAL converts any other to doubles."""


def extent_in_degrees(job: Job) -> tuple[float, float, float, float] | None:
    """EXTENT's west, south, east and north."""
    if not job.given("EXTENT"):
        return None
    try:
        box = job.algorithm.parameterAsExtent(job.parameters, "EXTENT", job.context, wgs84())
        extent = (box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())
    except QgsCsException:
        extent = (np.nan, np.nan, np.nan, np.nan)
    # A map's canvas may reach well beyond the poles.
    if not (np.abs(extent) <= _FARTHEST_DEGREES).all():
        raise InputError(
            "EXTENT is not in degrees, and has no CRS that takes it to them. Give it with its CRS, as in "
            "400000,500000,5600000,5700000 [EPSG:32632]."
        )
    return extent


@contextmanager
def open_netcdf(path: Path) -> Iterator[dict[str, StoredVariable]]:
    if gdal.GetDriverByName("netCDF") is None:
        raise InputError("It is NetCDF, which this installation's GDAL cannot read. Save it as CSV.")
    arrays: dict[str, Any] = {}
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        yield _variables(path, arrays)
    finally:
        arrays.clear()  # Closes the file. Windows cannot remove one that is open.
        gdal.PopErrorHandler()


def _variables(path: Path, arrays: dict[str, Any]) -> dict[str, StoredVariable]:
    try:
        arrays.update(_numeric_arrays(path))
        return {name: _described(name, arrays) for name in arrays}
    except (RuntimeError, UnicodeError):
        raise InputError(DAMAGED) from None


def _numeric_arrays(path: Path) -> dict[str, Any]:
    dataset = gdal.OpenEx(str(path), gdal.OF_MULTIDIM_RASTER, allowed_drivers=["netCDF"])
    if dataset is None:
        raise InputError(DAMAGED)
    root = dataset.GetRootGroup()
    arrays = {name: root.OpenMDArray(name) for name in root.GetMDArrayNames(_EVERYTHING) or []}
    return {
        name: array
        for name, array in arrays.items()
        if array is not None and array.GetDataType().GetClass() == gdal.GEDTC_NUMERIC
    }


def _described(name: str, arrays: dict[str, Any]) -> StoredVariable:
    array = arrays[name]
    sizes = {dimension.GetName(): dimension.GetSize() for dimension in array.GetDimensions()}
    attributes = {each.GetName(): each.Read() for each in array.GetAttributes(_EVERYTHING)}
    if len(sizes) < array.GetDimensionCount():  # A dimension twice over, as in a matrix, is no grid's.
        attributes = {}
    chunks = dict(zip(sizes, array.GetBlockSize() or []))
    return StoredVariable(name, sizes, chunks, attributes, partial(_read, arrays, name))


def _read(arrays: dict[str, Any], name: str, starts: Sequence[int], counts: Sequence[int]) -> Array:
    type_name = gdal.GetDataTypeName(arrays[name].GetDataType().GetNumericDataType())
    kind = gdal.ExtendedDataType.Create(
        gdal.GetDataTypeByName(type_name if type_name in _TYPES else "Float64")
    )
    window = {"array_start_idx": list(starts), "count": list(counts)} if counts else {}
    try:
        content = arrays[name].Read(buffer_datatype=kind, **window)
    except RuntimeError:
        content = None
    if content is None:
        raise InputError(DAMAGED)
    return np.frombuffer(content, _TYPES.get(type_name, np.float64)).reshape(counts)
