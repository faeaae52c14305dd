"""National weather services, and Meteostat, which gathers their records."""

from __future__ import annotations

from .format import DEGREES, Format, with_shared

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

SERVICES = (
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
        places=rf"[# ]+(?P<station>\d{{3}}):? +(?P<lon>{DEGREES}) +(?P<lat>{DEGREES}) "
        rf"(?: *(?P<elevation>{DEGREES}) +(?P<name>[^,;]+))?",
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
    with_shared("Meteostat", _METEOSTAT, signature=("wspd", "wspd source")),
    with_shared("Meteostat", _METEOSTAT, signature=("wspd", "prcp", "tsun"), convertible=True),
    with_shared(
        "Meteostat",
        _METEOSTAT,
        line=rf"(?P<date>\d{{4}}-\d\d-\d\d),(?P<hour>\d\d?)(?:,{_FIELD}){{5}},{_METEOSTAT_WIND}(?:,{_FIELD}){{3}}",
    ),
    with_shared(
        "Meteostat",
        _METEOSTAT,
        line=rf"(?P<date>\d{{4}}-\d\d-\d\d)(?:,{_FIELD}){{5}},{_METEOSTAT_WIND}(?:,{_FIELD}){{2}}",
    ),
)
