"""The loggers of masts, lidars and weather stations."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .first_rows import davis_unit, with_davis_unit, zephir_position
from .format import FIELD, Format, with_shared
from .sensors import has_nrg_channels, named_by_users, nrg_channels, windcube_levels

_DETAILS = "( [0-9 ]+ m)?( m s| km h| km?ph| mph| k(no)?ts?)?"


def _described(unit: str) -> dict[str, object]:
    """For columns that `sensors` has described."""
    return {
        "means": {f".* mean speed{_DETAILS}": unit, f".* sampled speed{_DETAILS}": unit},
        "others": {r".* (gust|maximum) speed\b.*": unit},
        "gusts": r".* gust speed\b.*",
        "maxima": r".* maximum speed\b.*",
        "directions": {".*": r".* vane( [0-9 ]+ m)?"},
        "height": None,
        "has_sensors": True,
    }


def _flagged_data(titles: Sequence[str]) -> str:
    match = re.search(r"^Included flags:(.*)", "\n".join(titles), re.M)
    flags = match[1].replace("<Unflagged data>", "").strip(" ,;\t") if match else ""
    advice = "If those values are unsound, export it again without them."
    return f"It includes values that were flagged in Windographer ({flags}). {advice}" if flags else ""


_WINDCUBE = (r"^ID System=(?P<station>.+)", r"^(Location|Localisation)=(?P<name>.+)")
_DAVIS = {
    "gusts": r".*\bhi(gh)? (wind )?speed.*",
    "others": {r".*\bhi(gh)? (wind )?speed.*": ""},
    "directions": {
        r".*\bhi(gh)? .*": r"(.* )?hi(gh)? (wind )?dir(ection)?",
        ".*": "(?!(.* )?hi(gh)? )(.* )?dir(ection)?",
    },
    "height": None,
    "convertible": True,
}

INSTRUMENTS = (
    with_shared(
        "a Windographer export",
        _described(""),
        banner="by Windographer",
        described=named_by_users,
        missing=(9999, -9999, -999),
        caution=_flagged_data,
        convertible=True,
    ),
    with_shared(
        "a Campbell TOA5 table",
        _described(""),
        heading=r"^\W?TOA5\b",
        described=named_by_users,
        missing=(7999, -7999, 6999, -6999, -9999),
        # A station that was never named is called after its model, and then the serial number tells it apart.
        stated=(
            rf"TOA5([,;\t])(?!CR\d+\w*\1)(?P<station>{FIELD})",
            rf"TOA5([,;\t]){FIELD}\1{FIELD}\1(?P<station>{FIELD})",
        ),
        convertible=True,
    ),
    with_shared(
        "an NRG logger's export",
        _described(""),
        signature=(r"ch\d+ ?(.* )?avg( .*)?", r"ch\d+ ?(.* )?(sd|gust|max)( .*)?"),
        confirms=has_nrg_channels,
        described=nrg_channels,
        air=(".* air temperature.*", ".* air pressure.*"),
        missing=(-1000, -9999, 9999),
        stated=(
            r"^Site( Number:| #|:)[\t,;](?P<station>.*[^0\s].*)",
            r"^Site Desc(ription:)?[\t,;](?P<name>.+)",
            r"^Latitude:?[\t,;](?P<lat>.+)\nLongitude:?[\t,;](?P<lon>.+)",
            # Beside heights in feet, an elevation without a unit is in doubt: this takes it for no number.
            r"^Height\W+[\d.,]+ *(?P<elevation>ft)",
        ),
    ),
    with_shared(
        "a Windcube lidar",
        _described("m/s"),
        signature=("vhm? ?1", "azim ?1"),
        described=windcube_levels,
        stated=(*_WINDCUBE, r"^GPS Localisation=.*[EW] (?P<elevation>-?[\d.]+)m"),
    ),
    Format(
        "a Windcube lidar",
        signature=(r"\d+m wind speed m s", r"\d+m wind speed dispersion m s"),
        means={r"\d+m wind speed m s": "m/s"},
        others={r"\d+m wind speed max m s": "m/s"},
        maxima=r"\d+m wind speed max m s",
        directions={r"([0-9]+m) .*": r"\1 wind direction.*"},
        air=("ext temp.*", "pressure hpa"),
        height=None,
        has_sensors=True,
        stated=_WINDCUBE,
    ),
    Format(
        "a ZephIR or ZX lidar",
        signature=(r"horizontal wind speed m s at \d+m", r"(wind direction deg|packets in average) at \d+m"),
        means={r"horizontal wind speed m s at \d+m": "m/s"},
        others={r"horizontal wind speed max m s at \d+m|met wind speed m s": "m/s"},
        maxima=r"horizontal wind speed max m s at \d+m",
        directions={r".* at ([0-9]+m)": r"wind direction deg at \1", "met .*": "met (wind )?direction deg"},
        air=("(met )?air temp c", "(met )?pressure mbar"),
        roles={"date": "time and date|date ?time|time|timestamp"},
        missing=(9998, 9999),
        height=None,
        has_sensors=True,
        shown=zephir_position,
        stated=(r"\bUnit: (?P<station>\d+)",),
    ),
    Format(
        "a Triton sodar",
        signature=(r"\d+m wind speed( m s)?", r"\d+m wind vert( m s)?"),
        means={r"\d+m wind speed( m s)?": "m/s"},
        directions={r"([0-9]+m) .*": r"\1 wind direction( deg)?"},
        air=("ambient temp.*", "barometric pressure.*"),
        height=None,
        has_sensors=True,
        stated=(r"^Logger Serial Number: *(?P<station>\w+)",),
    ),
    with_shared(
        "Davis WeatherLink",
        _DAVIS,
        signature=("wind speed", "hi speed"),
        means={"wind speed.*": ""},
        shown=davis_unit,
        described=with_davis_unit,
        unit_advice=" WeatherLink writes the unit that is chosen in its setup.",
    ),
    with_shared(
        "Davis weatherlink.com",
        _DAVIS,
        signature=("date time", r"(.* )?high wind speed \w+( [hs])?", "(.* )?high wind dir(ection)?"),
        means={r"(?!.*\bhigh )(.* )?wind speed \w+( [hs])?": ""},
    ),
)
