"""What the core needs of an open NetCDF file, and its numbers as the CF conventions unpack them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Array

_UNWRITTEN = {"int16": -32767, "int32": -2147483647}
"""What NetCDF leaves where nothing was written and no _FillValue is set."""
_LARGEST_NUMBER = 1e30


@dataclass(frozen=True)
class StoredVariable:
    name: str
    sizes: Mapping[str, int]
    """By dimension, in the order stored."""
    chunks: Mapping[str, int]
    """0 where the file is not cut into chunks."""
    attributes: Mapping[str, Any]
    read: Callable[[Sequence[int], Sequence[int]], Array]
    """From the first index and the count along each dimension, the numbers as stored. Only while the file is
    open."""

    def text(self, attribute: str) -> str:
        return str(self.attributes.get(attribute, "")).strip()

    def whole(self) -> Array:
        return self.unpacked(self.stored())

    def stored(self) -> Array:
        return self.read([0] * len(self.sizes), list(self.sizes.values()))

    def unpacked(self, stored: Array) -> Array:
        """With scale and offset applied, and NaN for fill values."""
        values = stored.astype(float)
        fills = [*self._numbers("_FillValue"), *self._numbers("missing_value")]
        if not fills and stored.dtype.name in _UNWRITTEN:
            fills = [_UNWRITTEN[stored.dtype.name]]
        if stored.dtype == np.float32:  # The attribute may be a double.
            fills = [float(np.float32(fill)) for fill in fills if abs(fill) < _LARGEST_NUMBER]
        missing = np.isin(values, fills) | ~(np.abs(values) < _LARGEST_NUMBER)
        scale = next(iter(self._numbers("scale_factor")), 1.0)
        offset = next(iter(self._numbers("add_offset")), 0.0)
        return np.where(missing, np.nan, values) * scale + offset

    def _numbers(self, attribute: str) -> list[float]:
        try:
            return np.ravel(self.attributes.get(attribute, [])).astype(float).tolist()  # type: ignore[no-any-return]
        except ValueError:
            return []


GridOpener = Callable[[Path], AbstractContextManager[Mapping[str, StoredVariable]]]
"""Gives a file's variables of numbers by name, or raises InputError."""
