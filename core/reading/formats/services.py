"""National weather services, and Meteostat, which gathers their records."""

from __future__ import annotations

from .format import DEGREES, Format, with_shared
from .marks import Mark
from .national.australia import AUSTRALIA
from .national.france import FRANCE
from .national.japan import JAPAN
from .national.nordic import NORDIC
from .national.others import OTHERS
from .national.united_states import UNITED_STATES

_METEOSTAT = {
    "means": {"wspd": "km/h"},
    "others": {"wpgt": "km/h"},
    "gusts": "wpgt",
    "directions": {"wspd": "wdir"},
    "file_name": r"([0-9A-Z]{5})(?:[-_]\d{4})?",
    "marks": (
        Mark(
            "{} source",
            ".*(forecast|mosmix|model).*",
            "doubtful",
            "{} are a model's forecasts, with which Meteostat fills its gaps. They are kept. For "
            "measurements alone, delete the rows whose source names a forecast or MOSMIX.",
        ),
    ),
}
_FIELD = r"-?[\d.]*"
_METEOSTAT_WIND = f"(?P<wdir>{_FIELD}),(?P<wspd>{_FIELD}),(?P<wpgt>{_FIELD})"
# Under any file name, Meteostat's lines are known by what each field can hold.
_AIR = r"(?:-?\d\d?(?:\.\d)?)?"
_WHOLE = r"(?:\d+(?:\.0)?)?"
_TENTHS = r"(?:\d+(?:\.\d)?)?"
_RAIN_TO_SUN = (
    rf"{_TENTHS},{_WHOLE},(?P<wdir>{_WHOLE}),(?P<wspd>{_TENTHS}),(?P<wpgt>{_TENTHS}),"
    rf"(?:(?:8|9|10)\d\d(?:\.\d)?)?,{_WHOLE}"
)
_DAY = r"(?P<date>\d{4}-\d\d-\d\d)"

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
        # The hour's record is defective, or partly so.
        marks=(Mark("ind", "[46]", beside=-1, about="wdsp|wddir"),),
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
        "INMET",
        signature=("data", "hora utc", "vel vento m s", "raj vento m s|temp ins c"),
        means={"vel vento m s": "m/s"},
        others={"raj vento m s": "m/s"},
        gusts="raj vento m s",
        # The portal heads its degrees "Dir. Vento (m/s)".
        directions={"vel vento m s": "dir vento.*"},
        air=("temp ins c", "pressao ins hpa"),
        roles={"date": "data", "hour": "hora utc"},
        date_order="day-month-year",
    ),
    *UNITED_STATES,
    *FRANCE,
    *NORDIC,
    *AUSTRALIA,
    *JAPAN,
    *OTHERS,
    with_shared("Meteostat", _METEOSTAT, signature=("wspd", "wspd source")),
    with_shared("Meteostat", _METEOSTAT, signature=("wspd", "prcp", "tsun"), convertible=True),
    *(
        with_shared("Meteostat", _METEOSTAT, line=line, needs_file_name=True)
        for line in (
            rf"{_DAY},(?P<hour>\d\d?)(?:,{_FIELD}){{5}},{_METEOSTAT_WIND}(?:,{_FIELD}){{3}}",
            rf"{_DAY}(?:,{_FIELD}){{5}},{_METEOSTAT_WIND}(?:,{_FIELD}){{2}}",
        )
    ),
    *(
        with_shared("Meteostat", _METEOSTAT, line=line)
        for line in (
            rf"{_DAY},(?P<hour>\d\d?),{_AIR},{_AIR},{_WHOLE},{_RAIN_TO_SUN},{_WHOLE}",
            rf"{_DAY},{_AIR},{_AIR},{_AIR},{_RAIN_TO_SUN}",
        )
    ),
)
