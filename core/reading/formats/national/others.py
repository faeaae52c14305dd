"""MeteoSwiss, the Met Office's MIDAS Open, Spain's AEMET and Indonesia's BMKG."""

from __future__ import annotations

import re

from ..format import DEGREES, Format, renaming
from ..marks import Mark

# MeteoSwiss names a quantity, its level, a time step (z is ten minutes) and a statistic (0 is the mean).
_SWISS_STATION = "stn|station (abbr|location)"
_SWISS_TIME = "time|date|reference timestamp"
_MIDAS_UNITS = {"0": "m/s", "1": "m/s", "3": "knots", "4": "knots"}
_MIDAS_GUSTS = "max gust speed|q10mnt mxgst spd"


def _from_tens(cell: str) -> str:
    """The codes 88 (no value) and 99 (variable) end up beyond 360, and so as no direction."""
    match = re.fullmatch(r"(\d\d?)([.,]0)?", cell)
    return f"{match[1]}0" if match else cell


OTHERS = (
    Format(
        "MeteoSwiss",
        signature=(_SWISS_STATION, _SWISS_TIME, r"(fkl|fu3)(010|tow)[zhdmy]\d"),
        means={"fkl010[zhdmy]0": "m/s", "fu3010[zhdmy]0": "km/h"},
        others={"fkl010[zhdmy][13]": "m/s", "fu3010[zhdmy][13]": "km/h"},
        gusts="(fkl|fu3)010[zhdmy][13]",
        directions={"(?:fkl|fu3)010([zhdmy])0": r"dkl010\g<1>0"},
        air=("tre200[shd]0", "presta[shd]0"),
        roles={"station": _SWISS_STATION, "date": _SWISS_TIME},
        date_order="day-month-year",
    ),
    Format(
        "Met Office MIDAS",
        signature=("ob (end )?time", "src id", "(mean )?wind speed"),
        means={"(mean )?wind speed": "knots"},
        others={_MIDAS_GUSTS: "knots"},
        gusts=_MIDAS_GUSTS,
        directions={
            "mean wind speed": "mean wind dir",
            "wind speed": "wind direction",
            "max gust speed": "max gust dir",
        },
        north_is_360=True,
        air=("air temperature", "stn pres"),
        roles={"station": "src id", "date": "ob (end )?time", "unit": "wind speed unit id"},
        spelled={"wind speed unit id": lambda code: _MIDAS_UNITS.get(code.removesuffix(".0"), "")},
        height=None,
        date_order="day-month-year",
        stated=(
            r"^observation_station\WG\W(?P<name>[^,;\n]+)",
            rf"^location\WG\W(?P<lat>{DEGREES})[,;\t](?P<lon>{DEGREES})",
            rf"^height\WG\W(?P<elevation>{DEGREES})",
        ),
        marks=(
            # Of the code's five digits the third from the right is the status, and 1 is "suspect".
            Mark("{} q", r"\d*1\d\d"),
            Mark(
                "wind speed unit id",
                "m/s",
                "doubtful",
                "{} are read as m/s, as their wind_speed_unit_id says, though MIDAS describes the column as "
                "knots. Compare them with the station's other values.",
            ),
        ),
    ),
    Format(
        "AEMET",
        signature=("fecha", "indicativo", "velmedia|racha"),
        means={"velmedia": "m/s"},
        others={"racha": "m/s"},
        gusts="racha",
        directions={"racha": "dir"},
        spelled={"dir": _from_tens},
        north_is_360=True,
        roles={"station": "indicativo", "date": "fecha"},
        date_order="day-month-year",
        described=renaming({"nombre": "name", "altitud": "altitude"}),
    ),
    Format(
        "AEMET",
        signature=("idema", "fint", "vv|vmax"),
        means={"vv": "m/s"},
        others={"vmax": "m/s"},
        gusts="vmax",
        directions={"vv": "dv", "vmax": "dmax"},
        north_is_360=True,
        roles={"station": "idema", "date": "fint", "lon": "lon", "lat": "lat"},
        described=renaming({"ubi": "name"}),
    ),
    Format(
        "BMKG",
        convertible=True,
        signature=("tanggal", "ff (avg|x)"),
        means={"ff avg": "m/s"},
        others={"ff x": "m/s"},
        maxima="ff x",
        directions={"ff avg": "ddd car", "ff x": "ddd x"},
        missing=(8888, 9999),
        height=None,
        date_order="day-month-year",
        stated=tuple(
            rf"(?i)\b{heading}[\s,;]*:[ ,;\t]*(?P<{fact}>{value})"
            for fact, heading, value in (
                ("station", "ID WMO", r"\d+"),
                ("name", "Nama Stasiun", r"[^,;\n]+"),
                ("lat", "Lintang", r"-?\d+(?:[.,]\d+)?"),
                ("lon", "Bujur", r"-?\d+(?:[.,]\d+)?"),
                ("elevation", "Elevasi", DEGREES),
            )
        ),
        described=renaming({"tanggal": "date"}),
    ),
)
