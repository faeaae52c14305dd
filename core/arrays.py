"""The array type used in annotations."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    Array = np.ndarray[Any, Any]
else:  # ndarray cannot be subscripted before numpy 1.22.
    Array = np.ndarray
