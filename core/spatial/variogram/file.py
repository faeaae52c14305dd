"""The JSON file that carries a fitted variogram from one algorithm to the next."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ...errors import InputError
from .variogram import Variogram

FORMAT = "windkrige-variogram"
VERSION = 1
_MOST_BYTES = 1_000_000
_REMEDY = "Give a model file written by the semivariogram algorithm."


@dataclass(frozen=True)
class StoredVariogram:
    variogram: Variogram
    transform: str = "none"
    field: str = ""
    trend_terms: tuple[str, ...] = ()
    """The covariates whose residuals it describes."""

    def to_json(self) -> str:
        about = {"transform": self.transform, "field": self.field, "trend_terms": self.trend_terms}
        content = {"format": FORMAT, "version": VERSION, **asdict(self.variogram), **about}
        return json.dumps(content, indent=2, ensure_ascii=False) + "\n"


def read_variogram(path: str | Path) -> StoredVariogram:
    content = _content(Path(path))
    if content["version"] > VERSION:
        raise InputError(f'"{path}" has format version {content["version"]}. Update WindKrige to read it.')
    try:
        numbers = [float(content[name]) for name in ("nugget", "sill", "range_km", "angle", "ratio")]
        if content["transform"] not in ("none", "log"):
            raise InputError(f'its transform is "{content["transform"]}".')
        terms = tuple(map(str, content["trend_terms"]))
        return StoredVariogram(
            Variogram(content["model"], *numbers), content["transform"], str(content["field"]), terms
        )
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
