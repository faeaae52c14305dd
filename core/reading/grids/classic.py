"""Whether a classic NetCDF file is whole. The library reads what a cut download lacks as zeros.

Source: Unidata's specification of the classic, 64-bit offset and 64-bit data formats.
"""

from __future__ import annotations

import math
import os
from pathlib import Path
from typing import BinaryIO

from ...errors import InputError

DAMAGED = "The NetCDF file is damaged or cut short, or is an HDF5 file of another kind. Download it again."
_TYPE_BYTES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 8, 7: 1, 8: 2, 9: 4, 10: 8, 11: 8}
_MOST_ENTRIES = 100_000


def check_whole(path: Path) -> None:
    with path.open("rb") as stream:
        magic = stream.read(4)
        if not magic.startswith(b"CDF"):
            return
        try:
            is_whole = _Header(stream, magic[3]).end_of_data() <= path.stat().st_size
        except (LookupError, ValueError, OverflowError, OSError):
            is_whole = False
    if not is_whole:
        raise InputError(DAMAGED)


class _Header:
    def __init__(self, stream: BinaryIO, version: int) -> None:
        self._stream = stream
        self._count_bytes = 8 if version == 5 else 4
        self._offset_bytes = 4 if version == 1 else 8

    def end_of_data(self) -> int:
        records = self._count()
        lengths = []
        for _ in self._list():
            self._skip(self._count())
            lengths.append(self._count())
        self._skip_attributes()
        variables = [self._variable(lengths) for _ in self._list()]
        per_record = [size for _, size, has_records in variables if has_records]
        record = sum(map(_padded, per_record)) if len(per_record) > 1 else sum(per_record)
        ends = (begin + size + has_records * (records - 1) * record for begin, size, has_records in variables)
        return max(ends, default=0)

    def _variable(self, lengths: list[int]) -> tuple[int, int, bool]:
        """Where it begins, its bytes in all or in each record, and whether it has records."""
        self._skip(self._count())
        shape = [lengths[self._count()] for _ in self._entries()]
        self._skip_attributes()
        size = _TYPE_BYTES[self._number(4)] * math.prod(filter(None, shape))
        self._count()
        return self._number(self._offset_bytes), size, 0 in shape

    def _skip_attributes(self) -> None:
        for _ in self._list():
            self._skip(self._count())
            self._skip(_TYPE_BYTES[self._number(4)] * self._count())

    def _list(self) -> range:
        self._number(4)
        return self._entries()

    def _entries(self) -> range:
        count = self._count()
        if count > _MOST_ENTRIES:
            raise ValueError(count)
        return range(count)

    def _count(self) -> int:
        return self._number(self._count_bytes)

    def _number(self, size: int) -> int:
        content = self._stream.read(size)
        if len(content) < size:
            raise ValueError(content)
        return int.from_bytes(content, "big")

    def _skip(self, size: int) -> None:
        self._stream.seek(_padded(size), os.SEEK_CUR)


def _padded(size: int) -> int:
    return size + -size % 4
