"""What a logger's columns measure, added in brackets where its names are codes or the user's choice."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...records.shear import STANDARD_HEIGHT
from ..text.heights import height_in_name, heights_in_names, metres_per_unit
from ..text.names import is_speed, spaced
from ..text.units import units_in
from ..text.words import key
from .format import Format

_MOST_SENSORS = 200
_OTHER_STATISTIC = re.compile(
    r"\b(sd\w?|std\w*|stdev|dev|sig(ma)?|var|cov|min\w*|max\w*|gust\w*|peak|hi(gh)?|tm[xn]|sm[mx]|ti|"
    r"turb(ulence)?|tot|sum|count|samples|flags?|qc|diag\w*|status|range|dispersion|hst)\b"
)
_OTHER_MOTION = re.compile(
    r"\b(vert\w*|vws|z|u[xyz]|[uv]|wind w|rslt|result\w*|vec\w*|star|friction|sound|sos|water|"
    r"current|flow|rotor|fan|run|chill|power|wpd|shear|ratio|dir\w*|wd)\b|^w\b"
)
_ANEMOMETER = re.compile(r"\b(anem\w*|w ?s|wspd|wnd|wind|(wind)?(spd|speed)|wvel|vv)\b")
_VANE = re.compile(r"\b(vane|w ?d|(w|wind|wnd)?dir(ection)?|d wvt)\b")
_AVERAGED = re.compile(r"\b(avg|ave|average|mean|wvt|w ?vc)\b")
_VECTOR_PART = re.compile(r"(.*WVc)\((\d)\)", re.I)
_CHANNEL = re.compile(r"ch(\d+)(?:_(.*?))?_?(avg|max|gust)(?:_(?!dir)(.*))?", re.I)
_CHANNEL_LINE = re.compile(r"(Channel|Height|Units|Description)(?::| #)?[\t,;]\s*(.*)")
_NO_WIND = re.compile(r"vert|27106|propeller|calculated|angle|azimuth|zenith|tilt|inclin|compass", re.I)
_NO_AIR = re.compile(r"pv|module|panel|soil|logger|internal|dew|calculated", re.I)
_STATISTICS = {"avg": "mean speed", "max": "maximum speed", "gust": "gust speed"}


def with_nearest_sensors(known: Format, names: Sequence[str]) -> Format:
    """The format, preferring the cup nearest to 10 m, and giving each cup the vane that is nearest to it."""
    heights = dict(zip(map(key, names), heights_in_names(names)))

    def matching(pattern: str) -> list[str]:
        return list(filter(re.compile(pattern).fullmatch, heights)) if pattern else []

    def nearest(found: list[str], height: float) -> str:
        return min(found, key=lambda name: abs((heights[name] or math.inf) - height))

    means = next(filter(None, map(matching, known.means)), [])
    preferred = [nearest(means, STANDARD_HEIGHT)] if means else []
    speeds = matching("|".join([*known.means, *known.others]))[:_MOST_SENSORS]
    vanes = {speed: matching(known.direction_of(speed)) for speed in speeds}
    own = {
        speed: nearest(found, heights[speed] or STANDARD_HEIGHT) for speed, found in vanes.items() if found
    }
    return replace(
        known,
        means={**{name: known.unit_of(name) for name in preferred}, **known.means},
        directions={**own, **known.directions},
    )


def named_by_users(names: Sequence[str], titles: Sequence[str]) -> list[str]:
    """For Campbell's loggers and Windographer, whose line on calms gives the unit of all speeds.

    >>> named_by_users(["WS_ms_S_WVT", "WS_ms_U_WVT", "WindDir_D1_WVT", "WindDir_SD1_WVT"], [])
    ['WS_ms_S_WVT (mean speed)', 'WS_ms_U_WVT', 'WindDir_D1_WVT (vane)', 'WindDir_SD1_WVT']
    """
    calms = [unit for title in titles if title.startswith("Calm threshold") for unit in units_in(title)]
    quantities = [
        _in_a_vector(name, names) if _VECTOR_PART.match(name) else _quantity(name) for name in names
    ]
    if "Windographer" in "".join(titles[:3]):  # It holds nothing but statistics.
        quantities = ["mean speed" if quantity == "sampled speed" else quantity for quantity in quantities]
    units = ["" if units_in(name, short=True) else "".join(calms[:1]) for name in names]
    return [
        _with(name, quantity, unit if "speed" in quantity else "")
        for name, quantity, unit in zip(names, quantities, units)
    ]


def nrg_channels(names: Sequence[str], titles: Sequence[str]) -> list[str]:
    """By the blocks above the table, which describe a channel each."""
    channels: dict[str, dict[str, str]] = {}
    channel: dict[str, str] = {}
    for match in filter(None, map(_CHANNEL_LINE.match, titles)):
        if match[1] == "Channel":
            channel = channels[match[2].strip()] = {}
        channel[match[1]] = match[2].strip()
    return [_nrg_channel(name, channels) for name in names]


def has_nrg_channels(names: Sequence[str]) -> bool:
    return any(map(_CHANNEL.fullmatch, names))


def windcube_levels(names: Sequence[str], titles: Sequence[str]) -> list[str]:
    """The first Windcubes number their levels, and list the heights above the table."""
    listed = next((title for title in titles if re.match(r"Altitudes ?(AGL ?)?\(m\)", title)), "")
    heights = dict(enumerate(re.findall(r"\d+(?:\.\d+)?", listed), 1))
    quantities = {"vhm": "mean speed", "vh": "mean speed", "vhmax": "maximum speed", "azim": "vane"}
    described = []
    for name in names:
        match = re.fullmatch(r"(vhm|vh|vhmax|azim) ?(\d+)", key(name))
        height = heights.get(int(match[2])) if match else None
        described.append(_with(name, quantities[match[1]] if match else "", f"{height} m" if height else ""))
    return described


def _with(name: str, quantity: str, *details: str) -> str:
    return name + "".join(f" ({part})" for part in (quantity, *details) if part and quantity)


def _quantity(name: str) -> str:
    # The 10 of "10min" counts minutes, and that of "ws10_min" does not.
    plain = re.sub(r"(?<![A-Za-z\d])\d+ ?min", " ", name)
    words = " ".join(re.findall(r"[^\W\d_]+", key(spaced(plain))))
    is_other = _OTHER_STATISTIC.search(words)
    if _VANE.search(words) and not units_in(name):
        return "" if is_other else "vane"
    is_wind = is_speed(name) or (
        _ANEMOMETER.search(words) and (units_in(name, short=True) or "anem" in words)
    )
    if not is_wind or _OTHER_MOTION.search(words):
        return ""
    if not is_other:
        return "mean speed" if _AVERAGED.search(words) else "sampled speed"
    if re.search(r"\b(tm[xn]|sm[mx])\b", words):
        return ""
    return "gust speed" if "gust" in words else "maximum speed" if "max" in words else ""


def _in_a_vector(name: str, names: Sequence[str]) -> str:
    """CRBasic's WindVector writes the mean speed first, and the direction second, or third of four."""
    stem, part = _VECTOR_PART.findall(name)[0]
    has_four = any(other.startswith(f"{stem}(4)") for other in names)
    return {"1": "mean speed", "3" if has_four else "2": "vane"}.get(part, "")


def _nrg_channel(name: str, channels: Mapping[str, Mapping[str, str]]) -> str:
    match = _CHANNEL.fullmatch(name)
    if match is None:
        return name
    channel = channels.get(str(int(match[1])), {})
    sensor = f"{match[2] or ''} {channel.get('Description', '')}"
    unit = match[4] or channel.get("Units", "")
    added_unit = "" if match[4] else unit
    # The name's height is that of the export. A height of 0 was never entered.
    height = _metres(match[2] or "", r"_([\d.]+)(m|ft)") or _metres(
        channel.get("Height", ""), r"([\d.,]+) *(\w*)"
    )
    if units_in(unit) and not _NO_WIND.search(sensor):
        return _with(name, _STATISTICS[match[3].lower()], height, added_unit)
    if match[3].lower() != "avg":
        return name
    if re.fullmatch(r"deg(rees?)?|", key(unit)) and unit.strip("- ") and not _NO_WIND.search(sensor):
        return _with(name, "vane", height or _metres(sensor, r"(?<![\d.])([\d.]+) ?(m)\b"))
    if re.fullmatch(r"(deg(rees)? ?)?[cfk]", key(unit)) and not _NO_AIR.search(sensor):
        return _with(name, "air temperature", added_unit)
    return _with(name, "air pressure" if re.fullmatch("[hk]pa|mb(ar)?", key(unit)) else "", added_unit)


def _metres(text: str, pattern: str) -> str:
    match = re.search(pattern, text)
    if match is None or not re.fullmatch(r"\d+([.,]\d+)?", match[1]):
        return ""
    height = f"{float(match[1].replace(',', '.')) * metres_per_unit(match[2]):.5g} m"
    return height if height_in_name(height) else ""
