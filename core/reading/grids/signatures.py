"""Gridded files, by their first bytes."""

from __future__ import annotations

import re
import zipfile
from pathlib import Path

from ...errors import InputError

SIGNATURE_BYTES = 8
_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n\x1a\n")
_NETCDF_NAME = re.compile(r".*\.nc4?(\.\w+)?", re.I)


def is_netcdf(start: bytes) -> bool:
    return start.startswith(_NETCDF)


def refuse_grib(start: bytes) -> None:
    if start.startswith(b"GRIB") and start[7:8] in (b"\x01", b"\x02"):
        raise InputError(
            "It is GRIB, which is not read. Download it again with NetCDF as the data format, or convert it "
            "with ecCodes' grib_to_netcdf."
        )


def seems_netcdf(path: Path) -> bool:
    """By names alone, which will do for sharing out the progress bar."""
    if path.suffix.lower() != ".zip":
        return bool(_NETCDF_NAME.fullmatch(path.name))
    try:
        with zipfile.ZipFile(path) as archive:
            return any(map(_NETCDF_NAME.fullmatch, archive.namelist()))
    except (OSError, ValueError, RuntimeError, zipfile.BadZipFile):
        return False
