"""The JSON file that carries a fitted variogram from one algorithm to the next."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from ...choices import check_choice
from ...errors import InputError
from ..stations import TRANSFORMS
from .variogram import Variogram

FORMAT = "windkrige-variogram"
VERSION = 1
_NUMBERS = ("nugget", "sill", "range_km", "angle", "ratio")
_MOST_BYTES = 1_000_000
_REMEDY = "Give a model file written by the semivariogram algorithm."


@dataclass(frozen=True)
class StoredVariogram:
    """A variogram, with what it was fitted to."""

    variogram: Variogram
    transform: Literal["none", "log"] = "none"
    field: str = ""
    trend_terms: tuple[str, ...] = ()
    """The covariates whose residuals it describes."""

    def __post_init__(self) -> None:
        check_choice("TRANSFORM", self.transform, TRANSFORMS)

    def to_json(self) -> str:
        """The text of the file."""
        if self.variogram.nested:
            raise InputError(
                "A variogram file holds one structure, so a nested variogram cannot be stored in it. "
                "Pass it on with VariogramSettings.fixed instead."
            )
        content = {
            "format": FORMAT,
            "version": VERSION,
            "model": self.variogram.model,
            **{name: getattr(self.variogram, name) for name in _NUMBERS},
            "transform": self.transform,
            "field": self.field,
            "trend_terms": self.trend_terms,
        }
        return json.dumps(content, indent=2, ensure_ascii=False) + "\n"


def read_variogram(path: str | Path) -> StoredVariogram:
    """Reads a model file that the semivariogram algorithm wrote.

    Args:
        path: The JSON file.

    Returns:
        The `variogram`, and the `transform`, `field` and `trend_terms` with which it was fitted.

    >>> import tempfile
    >>> stored = StoredVariogram(Variogram("spherical", 0.02, 0.12, 200), field="ws50")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder) / "ws50.json"
    ...     _ = path.write_text(stored.to_json())
    ...     print(read_variogram(path).variogram)
    spherical, nugget 0.02, sill 0.12, range 200 km
    """
    content = _content(Path(path))
    if content["version"] > VERSION:
        raise InputError(f'"{path}" has format version {content["version"]}. Update WindKrige to read it.')
    try:
        numbers: dict[str, Any] = {name: float(content[name]) for name in _NUMBERS}
        variogram = Variogram(content["model"], **numbers)
        terms = tuple(map(str, content["trend_terms"]))
        return StoredVariogram(variogram, content["transform"], str(content["field"]), terms)
    except KeyError as error:
        raise InputError(f'The variogram file "{path}" has no entry {error}. {_REMEDY}') from None
    except (TypeError, ValueError) as error:
        raise InputError(
            f'The variogram file "{path}" is damaged: {str(error).rstrip(".")}. {_REMEDY}'
        ) from None


def _content(path: Path) -> dict[str, Any]:
    try:
        # Given bytes, json recognises the byte-order marks and UTF-16 that editors leave.
        content = json.loads(path.read_bytes()) if path.stat().st_size <= _MOST_BYTES else None
    except OSError as error:
        raise InputError(f'The variogram file "{path}" cannot be read: {error.strerror}. {_REMEDY}') from None
    except (ValueError, RecursionError):
        content = None
    if (
        not isinstance(content, dict)
        or content.get("format") != FORMAT
        or not isinstance(content.get("version"), int)
    ):
        raise InputError(f'"{path}" is not a WindKrige variogram file. {_REMEDY}')
    return content
