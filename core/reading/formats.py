"""The providers' formats. Each is a description for the one table reader, and an entry in FORMATS."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from .text.words import key


@dataclass(frozen=True)
class Format:
    """Column names are patterns for their words in lower case, as `words.key` gives them."""

    title: str
    signature: tuple[str, ...] = ()
    """It is recognised by having all of these columns,"""
    banner: str = ""
    """or by this in the lines above the table,"""
    line: str = ""
    """or, where it has no usable header, by lines that match this; the groups are then its columns."""
    means: Mapping[str, str] = field(default_factory=dict)
    """Columns of mean speed, the preferred first, with their units: "" where the format leaves it open."""
    others: Mapping[str, str] = field(default_factory=dict)
    """Gusts and other speeds that COLUMN may pick."""
    gusts: str = ""
    """Those of the others that are gusts,"""
    maxima: str = ""
    """and those that are a period's highest mean."""
    directions: Mapping[str, str] = field(default_factory=dict)
    """For a column of speeds, its column of directions; \\1 stands for the speed's first group."""
    direction: Callable[[str], str] = str
    """The direction within a cell that packs more."""
    north_is_360: bool = False
    """Whether a direction of 0 means calm or variable."""
    extremes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For a column of daily means, those of the highest, the lowest and the range of the day's means over an
    hour or ten minutes, as far as it has them. Never gusts."""
    air: tuple[str, ...] = ()
    """The columns of air temperature and of the pressure at the station's own level."""
    roles: Mapping[str, str] | None = None
    """The columns of station, time and position; None if their names are the usual ones."""
    missing: tuple[float, ...] = ()
    height: float | None = 10.0
    """The service's standard height in metres, for columns that name none."""
    value: Callable[[str], str] = str
    """The number within a cell that packs more."""
    station: Callable[[str], str] = str
    """A station's id as the provider's other files write it."""
    angle: Callable[[str], str] = str
    """A latitude's or a longitude's cell as degrees."""
    numbers_its_stations: bool = False
    """Whether its ids start at 0 in every download, so that a station is better named by its place."""
    flag_ending: str = ""
    """What is added to a column's name for that of its quality flags,"""
    failing_flag: str = ""
    """and the pattern of a flag that rejects a value."""
    places: str = ""
    """A pattern for the lines above the table that give a `station` its `lon`, `lat`, `elevation` and
    perhaps `name`."""
    file_name: str = ""
    """A pattern for the file's name whose group is the station, where the table has none."""
    needs_file_name: bool = False
    """Whether its lines could be anyone's, so that the file's name must match too."""
    unit_advice: str = ""
    convertible: bool = False
    """Whether a file of this format may be in another unit than the documented one, without saying so."""

    def unit_of(self, column: str) -> str:
        speeds = {**self.means, **self.others}
        return next((unit for pattern, unit in speeds.items() if re.fullmatch(pattern, key(column))), "")

    def kind_of(self, column: str) -> str:
        """One of "mean", "gust" and "maximum"; "" for any other column."""
        patterns = {"gust": self.gusts, "maximum": self.maxima, "mean": "|".join(self.means)}
        return next(
            (kind for kind, pattern in patterns.items() if pattern and re.fullmatch(pattern, key(column))), ""
        )

    def direction_of(self, column: str) -> str:
        """The pattern of the column that has the directions of this column's speeds; "" if there is none."""
        for speed, direction in self.directions.items():
            if match := re.fullmatch(speed, key(column)):
                return match.expand(direction)
        return ""

    def extremes_of(self, column: str) -> list[str]:
        """The patterns that `extremes` gives for this column of speeds."""
        for speed, extremes in self.extremes.items():
            if match := re.fullmatch(speed, key(column)):
                return [match.expand(pattern) for pattern in extremes]
        return []


GSOD_HEADING = "STN--- WBAN"
FLAGGED = "failed the provider's checks"
"""What a format's `value` gives for a cell that its provider has marked as suspect or wrong."""


def _isd_speed(cell: str) -> str:
    """Direction, its quality, type, speed, its quality. A calm may have no speed."""
    parts = re.fullmatch(r"\d{3},?.,?(.),?(\d{4}),?(.)", cell.strip())
    if parts is None:
        return cell
    kind, speed, quality = parts.groups()
    return FLAGGED if quality in "2367" else "0" if (kind, speed) == ("C", "9999") else speed


def _isd_direction(cell: str) -> str:
    parts = re.match(r"(\d{3}),?([^2367]),?[^CV,]", cell.strip())
    return parts[1] if parts and parts[2] != "," else ""


def _ghcn_value(cell: str) -> str:
    """A value, then flags for the measurement and for its quality."""
    parts = re.fullmatch(r" *(-?\d+),([^,]?),([^,]?)", cell) or re.fullmatch(r"([ \d-]{5})(.?)(.?)", cell)
    return cell if parts is None else FLAGGED if parts[3].strip() else parts[1]


_DEGREES = r"-?\d+(?:\.\d+)?"
_GHCN_GUSTS = "wsf[125gim]"
_GHCN_KINDS = {"gusts": "wsf[5gi]", "maxima": "wsf[12m]"}
_GHCN_DAYS = "".join(f"(?P<_{day}>.{{7}})." for day in range(1, 31)) + "(?P<_31>.{5,7}).?"
_GSOD_SPEEDS = {
    "means": {"wdsp": "knots"},
    "others": {"mxspd|gust": "knots"},
    "gusts": "gust",
    "maxima": "mxspd",
    "missing": (999.9,),
}
_ISD_WIND = {
    "means": {"wnd": "0.1 m/s"},
    "directions": {"wnd": "wnd"},
    "missing": (9999,),
    "value": _isd_speed,
    "direction": _isd_direction,
    "north_is_360": True,
}
_POWER_SPEEDS = {
    "means": {"ws10m": "m/s", "ws50m": "m/s", "ws2m": "m/s", "wsc": "m/s"},
    "others": {r"ws\d+m (max|min|range)( avg)?": "m/s"},
    "maxima": r"ws\d+m max( avg)?",
    "directions": {r"ws(\d+)m": r"wd\1m"},
    "extremes": {r"(ws\d+m)": (r"\1 max", r"\1 min", r"\1 range")},
    "air": ("t2m", "ps"),
}
_METEOSTAT = {
    "means": {"wspd": "km/h"},
    "others": {"wpgt": "km/h"},
    "gusts": "wpgt",
    "directions": {"wspd": "wdir"},
    "file_name": r"([0-9A-Z]{5})(?:[-_]\d{4})?",
    "needs_file_name": True,
}
_FIELD = r"-?[\d.]*"
_METEOSTAT_WIND = f"(?P<wdir>{_FIELD}),(?P<wspd>{_FIELD}),(?P<wpgt>{_FIELD})"


def _format(title: str, shared: Mapping[str, object], **own: object) -> Format:
    return Format(title, **shared, **own)  # type: ignore[arg-type]


FORMATS = (
    _format(
        "NASA POWER",
        _POWER_SPEEDS,
        signature=("year", "doy|mo|parameter", r"ann|ws(2|10|50)m( max| min| range)?"),
        banner="NASA/POWER",
        missing=(-999, -99),
        height=None,
    ),
    _format("NOAA GSOD", _GSOD_SPEEDS, signature=("station", "date", "wdsp", "mxspd")),
    _format(
        "NOAA GSOD",
        _GSOD_SPEEDS,
        line=r"(?P<station>\w{6} \d{5})  (?P<date>\d{8}).{56}(?P<WDSP>.{5})"
        r".{5}(?P<MXSPD>.{5})..(?P<GUST>.{5}).+",
        station=lambda ids: ids.replace(" ", ""),
    ),
    _format("NOAA ISD", _ISD_WIND, signature=("station", "date", "wnd")),
    _format(
        "NOAA ISD",
        _ISD_WIND,
        line=r"\d{4}(?P<station>\w{6}\d{5})(?P<date>\d{12}).(?P<lat>[+-]\d{5})"
        r"(?P<lon>[+-]\d{6}).{5}(?P<elevation>.{5}).{9}(?P<WND>.{10}).+",
        angle=lambda thousandths: f"{thousandths[:-3]}.{thousandths[-3:]}",
    ),
    Format(
        "NOAA ISD-Lite",
        line=r"(?P<year>\d{4}) (?P<month>\d\d) (?P<day>\d\d) (?P<hour>\d\d)"
        r"[ \d-]{18}(?P<direction>[ \d-]{6})(?P<speed>[ \d-]{6})[ \d-]{18}",
        means={"speed": "0.1 m/s"},
        directions={"speed": "direction"},
        north_is_360=True,
        missing=(-9999,),
        file_name=r"(\w{6}-\d{5})-\d{4}",
    ),
    _format(
        "NOAA GHCN-Daily",
        _GHCN_KINDS,
        signature=("station", "date", f"awnd|{_GHCN_GUSTS}"),
        means={"awnd": ""},
        others={_GHCN_GUSTS: ""},
        directions={"awnd": "awdr", "wsf(.)": r"wdf\1"},
        missing=(-9999,),
        flag_ending="_ATTRIBUTES",
        failing_flag=r"[^,]*,[A-Z].*",
        unit_advice=" GHCN-Daily's own files are in 0.1 m/s; orders from Climate Data Online are in mph "
        "(standard) or m/s (metric).",
    ),
    *(
        _format(
            "NOAA GHCN-Daily",
            _GHCN_KINDS,
            line=line,
            means={"awnd": "0.1 m/s"},
            others={_GHCN_GUSTS: "0.1 m/s"},
            missing=(-9999,),
            value=_ghcn_value,
        )
        for line in (
            rf"(?P<station>[A-Z]{{2}}[\w-]{{9}})(?P<year>\d{{4}})(?P<month>\d\d)(?P<element>\w{{4}}){_GHCN_DAYS}",
            r"(?P<station>[A-Z]{2}[\w-]{9}),(?P<date>\d{8}),(?P<element>\w{4}),(?P<value>-?\d+,.?,.?),.?,\d*",
        )
    ),
    Format(
        "Iowa Environmental Mesonet",
        signature=("station", "valid", "sknt|sped|tmpf"),
        means={"sknt": "knots", "sped": "mph"},
        others={"gust|peak wind gust": "knots", "gust mph|peak wind gust mph": "mph"},
        gusts="(peak wind )?gust( mph)?",
        directions={"sknt|sped|gust( mph)?": "drct", "peak wind gust( mph)?": "peak wind drct"},
        north_is_360=True,
    ),
    Format(
        "DWD",
        signature=("stations id", "mess datum( beginn)?"),
        means={"f|fm|ff|ff 10": "m/s"},
        others={"fx|fx 10|fx 911|fmx 10|fnx 10|mx fx|ja mx fx": "m/s"},
        gusts="fx|fx 10|fx 911|mx fx|ja mx fx",
        maxima="fmx 10",
        directions={"f": "d", "ff": "dd", "ff 10": "dd 10", "fx 10": "dx 10"},
        air=("tmk", "pm"),
        roles={"station": "stations id", "date": "mess datum( beginn)?"},
        missing=(-999,),
    ),
    Format(
        "KNMI",
        signature=("stn", "yyyymmdd"),
        means={"fg|fh": "0.1 m/s", "ff": "0.1 m/s"},
        others={"fhvec|fhx|fhn|fxx|fx": "0.1 m/s"},
        gusts="fxx|fx",
        maxima="fhx",
        directions={"fg|fhvec": "ddvec", "fh|ff": "dd"},
        extremes={"fg": ("fhx", "fhn")},
        north_is_360=True,
        roles={"station": "stn", "date": "yyyymmdd", "hour": "hh?"},
        places=rf"[# ]+(?P<station>\d{{3}}):? +(?P<lon>{_DEGREES}) +(?P<lat>{_DEGREES}) "
        rf"(?: *(?P<elevation>{_DEGREES}) +(?P<name>[^,;]+))?",
    ),
    Format(
        "Met Éireann",
        signature=("date|year", "ind|maxtp|mnmax", "wdsp"),
        means={"wdsp": "knots"},
        others={"hm|hg|maxgt": "knots"},
        gusts="hg|maxgt",
        maxima="hm",
        directions={"wdsp": "wddir", "hm": "ddhm"},
        extremes={"wdsp": ("hm",)},
        north_is_360=True,
    ),
    Format(
        "Environment Canada",
        signature=("date time( lst| utc)?", "wind spd flag|spd of max gust flag"),
        means={"wind spd km h": "km/h"},
        others={"spd of max gust km h": "km/h"},
        gusts="spd of max gust km h",
        directions={
            "wind spd km h": "wind dir 10 ?s deg",
            "spd of max gust km h": "dir of max gust 10 ?s deg",
        },
        north_is_360=True,
        air=("temp c", "stn press kpa"),
        roles={
            "station": "climate id",
            "date": "date time( lst| utc)?",
            "lat": "latitude y",
            "lon": "longitude x",
        },
    ),
    Format(
        "INMET",
        signature=("data.*", "hora.*", "vento velocidade horaria.*"),
        means={"vento velocidade horaria.*": "m/s"},
        others={"vento rajada maxima.*": "m/s"},
        gusts="vento rajada maxima.*",
        directions={"vento velocidade horaria.*": "vento direcao horaria.*"},
        air=("temperatura do ar bulbo seco.*", "pressao atmosferica ao nivel da estacao.*"),
        roles={"date": "data.*", "hour": "hora.*"},
        missing=(-9999,),
    ),
    Format(
        "Open-Meteo",
        banner="utc_offset_seconds",
        means={r"wind ?speed 10m(?! max| min).*": "", r"wind ?speed(?!.* (max|min)\b).*": ""},
        others={"wind ?(speed|gusts).*": ""},
        gusts="wind ?gusts.*",
        maxima="wind ?speed.* max .*",
        directions={r"wind ?speed ([0-9]+m)(?! max| min).*": r"wind ?direction \1( dominant)?"},
        extremes={"(wind ?speed [0-9]+m) mean( .*)?": (r"\1 max\2", r"\1 min\2")},
        air=("temperature 2m( mean)? [cf]", "surface pressure( mean)? hpa"),
        roles={"station": "location id", "date": "time"},
        numbers_its_stations=True,
        height=None,
        places=rf"(?:(?P<station>\d+)[,;\t])?(?P<lat>{_DEGREES})[,;\t](?P<lon>{_DEGREES})[,;\t]"
        r"(?P<elevation>[^,;\t]*)[,;\t]-?\d+[,;\t][A-Za-z]",
    ),
    _format("Meteostat", _METEOSTAT, signature=("wspd", "wspd source")),
    _format("Meteostat", _METEOSTAT, signature=("wspd", "prcp", "tsun"), convertible=True),
    _format(
        "Meteostat",
        _METEOSTAT,
        line=rf"(?P<date>\d{{4}}-\d\d-\d\d),(?P<hour>\d\d?)(?:,{_FIELD}){{5}},{_METEOSTAT_WIND}(?:,{_FIELD}){{3}}",
    ),
    _format(
        "Meteostat",
        _METEOSTAT,
        line=rf"(?P<date>\d{{4}}-\d\d-\d\d)(?:,{_FIELD}){{5}},{_METEOSTAT_WIND}(?:,{_FIELD}){{2}}",
    ),
)
OWN_TABLE = Format("a table", height=None, convertible=True)


def by_header(names: Sequence[str], titles: Sequence[str]) -> Format:
    keys = [key(name) for name in names]
    above = "\n".join(titles).lower()
    for known in FORMATS:
        signed = all(any(re.fullmatch(pattern, name) for name in keys) for pattern in known.signature)
        if (known.signature and signed) or (known.banner and known.banner.lower() in above):
            return known
    return OWN_TABLE


def by_lines(lines: Sequence[str], stem: str) -> Format | None:
    """The format without a header that a file's first lines have, if any."""
    data = [line for line in lines if line.strip() and not line.startswith(GSOD_HEADING)][:3]
    for known in FORMATS:
        named = not known.needs_file_name or re.fullmatch(known.file_name, stem)
        if known.line and named and data and all(re.fullmatch(known.line, line) for line in data):
            return known
    return None
