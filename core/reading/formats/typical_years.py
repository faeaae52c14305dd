"""The weather files of programs that simulate buildings, solar plants and wind farms."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from .format import DEGREES, FIELD, Format, with_shared
from .headerless import EPW, SRW, TMY2

TYPICAL_YEAR = (
    "It is a typical year: chosen months of different years, and no continuous record. All are dated in {}. "
    "It serves for means, distributions and energy, but not for extremes, trends or forecasts."
)


def in_one_year(times: Array) -> Array:
    """That of the first row. In their own years, twelve months would pass for a sample of many years."""
    months = times.astype("datetime64[M]")
    number = months.astype(np.int64) % 12
    within = times - months
    leap_day = (number == 1) & (within > np.timedelta64(28, "D"))
    year = times[leap_day.argmax()].astype("datetime64[Y]")
    # Hour 24 of 31 December.
    is_last = (number == 0) & (within == np.timedelta64(0, "s")) & (times != times[0])
    moved = year.astype("datetime64[M]") + (number + 12 * is_last).astype("timedelta64[M]") + within
    are_several_years = len(np.unique(moved)) < 0.9 * len(np.unique(times))
    return np.asarray(times if are_several_years else moved)


def _always_typical(_titles: Sequence[str], _times: Array) -> bool:
    return True


def _if_typical(titles: Sequence[str], times: Array) -> bool:
    """The same formats also hold actual years."""
    if re.search(r"\b(TMY|IWEC|CWEC)|^month\Wyear$", "\n".join(titles), re.M):
        return True
    months = times.astype("datetime64[M]")
    # Hour 24 of a month's last day falls in the next.
    numbers = np.unique(months[times - months > np.timedelta64(1, "D")].astype(np.int64))
    return bool(len(numbers) > 1 and np.ptp(numbers) >= 12 and len(set(numbers % 12)) == len(numbers))


def _with_sam_height(names: Sequence[str], titles: Sequence[str]) -> list[str]:
    """The NSRDB has its wind at 2 m since version 3. The older typical years have that of stations."""
    text = "\n".join(titles)
    sources = {r"^NSRDB\b.*\Wv?[3-9]\.\d+\.\d+": " (2 m)", r"^TMY[23]\b": " (10 m)"}
    height = next((height for source, height in sources.items() if re.search(source, text, re.M)), "")
    return [name + height if name.lower() in ("wind speed", "wspd") else name for name in names]


_GIVEN_A_HEADER = {
    "means": {"wind speed .*": ""},
    "directions": {".*": "wind direction deg"},
    "air": ("temperature c", "pressure"),
}

TYPICAL_YEARS = (
    with_shared(
        "an EPW file", _GIVEN_A_HEADER, banner=EPW, missing=(999, 99.9, 999999), is_typical=_if_typical
    ),
    with_shared("a TMY2 file", _GIVEN_A_HEADER, banner=TMY2, missing=(9999,), is_typical=_always_typical),
    Format(
        "a TMY3 file",
        signature=("date mm dd yyyy", "time hh mm", "wspd m s"),
        means={"wspd m s": "m/s"},
        directions={".*": "wdir degrees"},
        north_is_360=True,
        air=("dry bulb c", "pressure mbar"),
        roles={"date": "date mm dd yyyy", "hour": "time hh mm"},
        date_order="month-day-year",
        missing=(-9900,),
        stated=(
            rf"^(?=\d+([,;\t]))(?P<station>\d+)\1(?P<name>.*)\1{FIELD}\1{FIELD}\1(?P<lat>{FIELD})\1"
            rf"(?P<lon>{FIELD})\1(?P<elevation>{FIELD})$",
        ),
        is_typical=_always_typical,
    ),
    Format(
        "SAM's wind resource file",
        banner=SRW,
        means={"speed .*": ""},
        directions={".*": "dir(ection)? .*"},
        air=("temp(erature)? .*", "pres(sure)? .*"),
        missing=(-999, 999, 9999),
        height=None,
        has_sensors=True,
    ),
    Format(
        "PVGIS",
        heading=r"^Latitude \(decimal degrees\):",
        means={"ws10m?|w10|ws": "m/s"},
        directions={".*": "wd(10m?)?"},
        air=("t2m", "sp"),
        is_typical=_if_typical,
    ),
    Format(
        "the NSRDB or SAM",
        heading=r"^Source\WLocation ID\WCity\WState\WCountry\WLatitude\WLongitude\WTime Zone\WElevation",
        means={r"(wind speed|wspd)( \d+ m)?": "m/s"},
        directions={".*": "wind direction|wdir"},
        air=("temperature|tdry", "(surface )?pressure|pres"),
        missing=(-9999, -999),
        height=None,
        described=_with_sam_height,
        stated=(
            rf"^Source(\W).*\n{FIELD}\1(?P<station>0*[1-9]\d*)?{FIELD}\1(?:-|(?P<name>{FIELD}))\1{FIELD}\1{FIELD}\1"
            rf"(?P<lat>{FIELD})\1(?P<lon>{FIELD})\1{FIELD}\1(?P<elevation>{FIELD})",
        ),
        is_typical=_if_typical,
    ),
    Format(
        "the WIND Toolkit",
        heading=r"^SiteID\W.*Longitude",
        means={r"wind ?speed (at )?\d+m( m s)?": "m/s"},
        directions={".*": r"wind ?direction (at )?[0-9]+m( deg)?"},
        air=(r"(air )?temperature at \d+m.*", "surface air pressure pa|air pressure at 0m pa"),
        height=None,
        has_sensors=True,
        stated=(
            rf"^SiteID(\W)(?P<station>{FIELD})",
            rf"(\W)Longitude\1(?P<lon>{FIELD})",
            rf"(\W)Latitude\1(?P<lat>{FIELD})",
        ),
    ),
    Format(
        "Renewables.ninja",
        heading=r'^\W*Renewables\.ninja .*Point API|params"*: \{.*\blat"*: ',
        means={"wind speed": "m/s"},
        roles={"date": "time"},
        height=None,
        stated=tuple(rf'\b{fact}"*: "*(?P<{fact}>{DEGREES})' for fact in ("lat", "lon", "height")),
    ),
)
