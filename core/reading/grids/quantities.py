"""What a NetCDF variable holds, by the names of ERA5, MERRA-2, POWER and the CF conventions."""

from __future__ import annotations

import re

from ..text.units import units_in
from .stored import StoredVariable

SPEEDS = ("u", "v", "speed", "gust", "other")
"""The last is a speed that is read only if COLUMN names it."""
_NAMES = {
    "gust": r"i10fg|fg10|10fg|gust|wsgsmax",
    "speed": r"si\d+|\d+si|ws\d+m?|sfcwind|wspd|ws|wind_?speed(_?\d+m?)?",
    "u": r"u|u\d+[mn]?|(var_)?\d+u|uas?|ua\d+m?|uwnd|ugrd\w*",
    "v": r"v|v\d+[mn]?|(var_)?\d+v|vas?|va\d+m?|vwnd|vgrd\w*",
    "direction": r"wd|wdir\d*|\d+wdir|wd\d+m",
    "temperature": r"t2m|(var_)?2t|tas",
    "pressure": r"sp|ps",
}
_STANDARD_NAMES = {
    "eastward_wind": "u",
    "northward_wind": "v",
    "wind_speed": "speed",
    "wind_speed_of_gust": "gust",
    "wind_from_direction": "direction",
    "surface_air_pressure": "pressure",
}
_IN_METRES = re.compile(r"(?<![\d.])(\d+(?:\.\d+)?)[ _-]?(?:m|met(?:er|re)s?)(?![a-z/]| s)")
_ALOFT = re.compile(r"hpa|\d ?mb|millibar|isobaric|pressure|hybrid|sigma|model.level")
_NO_MEAN = re.compile(
    r"neutral|(?<![a-z])(max|min(?!ute|.(?:mean|av))|range|std|deviation|error|spread|anomal|varia)"
)
_NO_WIND = re.compile(r"current|sea_water|stokes|drift|\bice\b|stress|tendency")


def quantity_of(variable: StoredVariable) -> str:
    """One of SPEEDS, "direction", "temperature" or "pressure"; "" for anything else."""
    name = variable.name.lower()
    described = _description(variable)
    named = next((quantity for quantity, pattern in _NAMES.items() if re.fullmatch(pattern, name)), "")
    quantity = named or _STANDARD_NAMES.get(variable.text("standard_name"), "")
    if (
        quantity in ("u", "v")
        and "wind speed" in described
        and not re.search("ward|zonal|merid|comp", described)
    ):
        quantity = "speed"  # As CESM's U10.
    # Of the methods, only a mean, or a value at one moment, leaves the quantity what it is.
    methods = set(re.findall(r"(?:\w+: +)+(\w+)", variable.text("cell_methods"))) - {"mean", "point"}
    is_turned = re.search(r"\bto\b|_to_", described) or variable.text("units").lower().startswith("rad")
    if (methods and quantity in ("u", "v", "direction")) or (quantity == "direction" and is_turned):
        return ""
    if methods - {"maximum"} and quantity in ("speed", "gust"):
        return ""
    is_bare = name in ("u", "v") and "wind" not in described
    is_doubtful = (
        is_bare
        or _NO_WIND.search(described)
        or (quantity == "speed" and (methods or _NO_MEAN.search(described)))
    )
    if quantity and not is_doubtful:
        return quantity
    is_component = quantity in ("u", "v")
    return "other" if speed_unit(variable) and not is_component else ""


def is_neutral(variable: StoredVariable) -> bool:
    """The wind that neutral air would have, which is not the one that blows."""
    return "neutral" in _description(variable) or bool(re.fullmatch(r"[uv]\d+n", variable.name))


def is_aloft(variable: StoredVariable) -> bool:
    """On a level of pressure or of the model. MERRA-2's U850 is at 850 hPa."""
    level = f"{_description(variable)} {variable.text('GRIB_typeOfLevel').lower()}"
    is_numbered = re.fullmatch(r"[uv]a?\d{3,}", variable.name.lower())
    return stated_height(variable) is None and bool(_ALOFT.search(level) or is_numbered)


def stated_height(variable: StoredVariable) -> float | None:
    """In metres, by its description or its name."""
    name = variable.name.lower()
    described = _description(variable)
    if match := _IN_METRES.search(f"{described} {name}"):
        return float(match[1]) or None
    match = re.fullmatch(r"(?:[uvi]|si|ws|fg|wdir|var_)?(100?)(?:[uvn]|si|fg|wdir)?", name)
    return float(match[1]) if match and not _ALOFT.search(described) else None


def speed_unit(variable: StoredVariable) -> str:
    """As records.units names it; "" if it is none of speed."""
    written = re.sub(r"\*\*|\^", "", variable.text("units"))
    is_whole = re.fullmatch(r"[a-zA-Z]+(( ?/ ?| per )[a-zA-Z]+|[ .]?[a-z]+-1)?", written)
    return "".join(units_in(written, short=True)[:1]) if is_whole else ""


def _description(variable: StoredVariable) -> str:
    return f"{variable.text('long_name')} {variable.text('standard_name')}".lower()
