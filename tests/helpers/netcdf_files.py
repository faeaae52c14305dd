"""Writes small NetCDF files: classic ones with scipy, and NetCDF-4 with GDAL."""

import numpy as np
from osgeo import gdal
from scipy.io import netcdf_file

CUBE = ("time", "latitude", "longitude")
SPEED = {"units": "m s**-1"}


def axes(lon=(10.0,), lat=(50.0,), hours=(0, 1), units="hours since 2020-01-01 00:00:00.0", **attributes):
    return {
        "longitude": (("longitude",), np.float32(lon), {"units": "degrees_east"}),
        "latitude": (("latitude",), np.float32(lat), {"units": "degrees_north"}),
        "time": (("time",), np.float64(hours), {"units": units, **attributes}),
    }


def write_classic(path, coordinates, unlimited="", **variables):
    """Each variable is its dimensions, values and attributes; or only values, for a cube in m/s."""
    sizes = {name: len(own[1]) for name, own in coordinates.items() if own[0] == (name,)}
    with netcdf_file(path, "w", version=2) as file:
        for name in sorted(sizes, key=lambda name: name != unlimited):
            file.createDimension(name, None if name == unlimited else sizes[name])
        for name, own in {**coordinates, **variables}.items():
            dimensions, values, attributes = own if isinstance(own, tuple) else (CUBE, np.float64(own), SPEED)
            values = np.broadcast_to(values, [sizes[each] for each in dimensions])
            variable = file.createVariable(name, values.dtype, dimensions)
            if dimensions:
                variable[:] = values
            else:
                variable.data[...] = values
            for attribute, value in attributes.items():
                setattr(variable, attribute, np.float64(value) if type(value) is float else value)
    return path


def write_chunked(path, lon, lat, hours, chunks, windows):
    """As the new Climate Data Store lays it out. `windows` has u10 and v10 by their first row and column;
    nothing else is written, so that a vast grid makes a small file."""
    dataset = gdal.GetDriverByName("netCDF").CreateMultiDimensional(str(path))
    root = dataset.GetRootGroup()
    dimensions = []
    for name, values, unit in (
        ("valid_time", 1577836800 + 3600 * np.asarray(hours), "seconds since 1970-01-01"),
        ("latitude", lat, "degrees_north"),
        ("longitude", lon, "degrees_east"),
    ):
        dimensions.append(root.CreateDimension(name, None, None, len(values)))
        axis = root.CreateMDArray(name, dimensions[-1:], gdal.ExtendedDataType.Create(gdal.GDT_Float64))
        axis.SetUnit(unit)
        axis.Write(np.float64(values).tobytes())
    for index, name in enumerate(("u10", "v10")):
        options = ["COMPRESS=DEFLATE", "ZLEVEL=1", f"BLOCKSIZE={chunks}"]
        array = root.CreateMDArray(name, dimensions, gdal.ExtendedDataType.Create(gdal.GDT_Float32), options)
        array.SetNoDataValueDouble(float("nan"))
        array.SetUnit("m s**-1")
        for corner, components in windows.items():
            values = np.float32(components[index])
            array.Write(values.tobytes(), array_start_idx=[0, *corner], count=list(values.shape))
    return path
