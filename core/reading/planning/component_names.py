"""The names of the wind's eastward and northward components."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..text import quantities
from ..text.names import height_in
from ..text.units import rare_unit, without_unit
from ..text.words import key

_EASTWARD = re.compile(r"(?<![a-z])(u|zonal|eastward)(?=(wnd|wind|grd|as?|comp\w*|avg|mean)?(?![a-z]))")
_NORTHWARD = {"u": "v", "zonal": "meridional", "eastward": "northward"}
_OF_A_MODEL = re.compile(
    r"u ?(2|10|50|100|200)m?|(10|100)u|uas|uwnd|ugrd.*|.*(u component of|eastward) wind.*"
)
"""ERA5, MERRA-2, NCEP and CMIP all give these in m/s."""
_OF_WIND = re.compile(r"wind|wnd|^u( ?\d+m?| component| avg| mean)?$")
_NO_WIND = re.compile(r"stress|flux|neutral|\du?n$|storm|gradient")
_BARE_HEIGHT = re.compile(r"(?<![a-z\d])(?:u ?(10|50|100)|(10|100)u)(?![a-z\d])")
"""Other numbers may be levels of pressure."""


@dataclass(frozen=True)
class Pair:
    """Indexes into the names."""

    eastward: int
    northward: int
    height: float | None = None
    is_of_a_model: bool = False


def component_pairs(names: Sequence[str]) -> list[Pair]:
    """
    >>> component_pairs(["time", "v10", "u10", "u current", "v current"])
    [Pair(eastward=2, northward=1, height=10.0, is_of_a_model=True)]
    """
    keys = [key(re.sub(r"[(\[].*", "", name) if rare_unit(name) else without_unit(name)) for name in names]
    pairs = []
    for index, words in enumerate(keys):
        twin = _EASTWARD.sub(lambda part: _NORTHWARD[part[1]], words)
        if twin != words and twin in keys and _is_of_wind(words):
            bare = _BARE_HEIGHT.search(words)
            height = float(bare[1] or bare[2]) if bare else height_in(names[index], False)
            pairs.append(Pair(index, keys.index(twin), height, bool(_OF_A_MODEL.fullmatch(words))))
    return pairs


def _is_of_wind(words: str) -> bool:
    others = (_NO_WIND, quantities.OF_SOMETHING_ELSE, quantities.ABOUT_A_SPEED, quantities.EXTREME)
    return bool(_OF_WIND.search(words) or _OF_A_MODEL.fullmatch(words)) and not any(
        pattern.search(words) for pattern in others
    )
