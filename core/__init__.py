"""WindKrige's science on arrays and data frames. It needs neither QGIS nor GDAL."""

from .errors import CancelledError, InputError
from .progress import Progress

__all__ = ["CancelledError", "InputError", "Progress"]
