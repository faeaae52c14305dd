"""Opens xlsx, ods and xls workbooks with GDAL, as rows of cells for the core."""

from __future__ import annotations

import io
import re
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal

from ....core.errors import InputError
from ....core.reading.tables.sheets import Sheet

# Every row as text: GDAL's own guesses would drop title lines and leading zeros.
_AS_TEXT = {
    f"OGR_{driver}_{option}": value
    for driver in ("XLSX", "ODS", "XLS")
    for option, value in (("HEADERS", "DISABLE"), ("FIELD_TYPES", "STRING"))
}
_DAYS_TO_1904 = np.timedelta64(1462, "D")
_UNREADABLE = "The workbook is damaged, locked by a password or of an unknown kind. Save it as xlsx or CSV."


def read_workbook(content: bytes) -> Iterator[Sheet]:
    """The sheets that hold anything; an only sheet has no name."""
    suffix = "xls" if not content.startswith(b"PK") else "xlsx" if b"xl/workbook.xml" in content else "ods"
    with tempfile.TemporaryDirectory(prefix="windkrige-") as folder, _cells_as_text():
        path = Path(folder) / f"workbook.{suffix}"
        from_1904 = suffix == "xlsx" and _counts_from_1904(content)
        path.write_bytes(content)
        dataset = None
        try:
            dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR, allowed_drivers=[suffix.upper()])
            if dataset is None:
                raise InputError(_UNREADABLE)
            layers = [dataset.GetLayer(index) for index in range(dataset.GetLayerCount())]
            layers = [layer for layer in layers if layer.GetFeatureCount()]
            if not layers:
                raise InputError("The workbook is empty. Choose another file.")
            for layer in layers:
                yield _sheet(layer, layer.GetName() if len(layers) > 1 else "", from_1904)
        except RuntimeError:
            raise InputError(_UNREADABLE) from None
        finally:
            del dataset  # Windows cannot remove a file that is open.


@contextmanager
def _cells_as_text() -> Iterator[None]:
    earlier = {option: gdal.GetThreadLocalConfigOption(option, None) for option in _AS_TEXT}
    try:
        for option, value in _AS_TEXT.items():
            gdal.SetThreadLocalConfigOption(option, value)
        yield
    finally:
        for option, value in earlier.items():
            gdal.SetThreadLocalConfigOption(option, value)


def _counts_from_1904(content: bytes) -> bool:
    """Workbooks begun on older Macs count their days from 1904, which GDAL overlooks."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return bool(re.search(rb"date1904=.(1|true)", archive.read("xl/workbook.xml")))
    except (KeyError, EOFError, zipfile.BadZipFile, zlib.error):
        raise InputError(_UNREADABLE) from None


def _moved_from_1904(cell: str) -> str:
    """GDAL writes a date cell as 2020/01/31, with the clock time after it if there is one."""
    if not re.fullmatch(r"\d{4}/\d\d/\d\d( [\d:.]+)?", cell):
        return cell
    try:
        return str(np.datetime64(cell[:10].replace("/", "-")) + _DAYS_TO_1904) + cell[10:]
    except ValueError:
        return cell


def _plain(cell: str) -> str:
    """An ods file spells 06:30 as the duration PT06H30M00S."""
    return re.sub(r"^PT(\d+)H(\d+)M(\d+)[.\d]*S$", r"\1:\2:\3", cell) if cell.startswith("PT") else cell


def _sheet(layer: Any, name: str, from_1904: bool) -> Sheet:
    total = layer.GetFeatureCount()
    columns = range(layer.GetLayerDefn().GetFieldCount())
    done = 0

    def rows() -> Iterator[list[str]]:
        nonlocal done
        for feature in layer:
            done += 1
            cells = [_plain(feature.GetFieldAsString(column)) for column in columns]
            yield list(map(_moved_from_1904, cells)) if from_1904 else cells

    return Sheet(rows(), lambda: done / total, name)
