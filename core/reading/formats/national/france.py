"""Météo-France: the climatological files of meteo.data.gouv.fr and of its API, and SYNOP reports."""

from __future__ import annotations

from ..format import padded, renaming, with_shared
from ..marks import Mark

_DATE = "aaaamm(jj(hh(mn)?)?)?|date"
_GUSTS = "fxi(3s)?(ab)?|fxi2( 2 m)?"
_CLIMATE = {
    "means": {"ff|ffm": "m/s", "ff2m|ff2 2 m": "m/s"},
    "others": {f"{_GUSTS}|fxy(ab)?": "m/s"},
    "gusts": _GUSTS,
    "maxima": "fxy(ab)?",
    # A day has no mean direction, only that of its strongest ten minutes.
    "directions": {"ff": "dd", "ff2 2 m": "dd2", "ffm": "dxy", r"f(x\w+)( 2 m)?": r"d\1"},
    "north_is_360": True,
    "extremes": {"ffm": ("fxy",)},
    "air": ("t", "pstat"),
    "roles": {"station": "(num )?poste", "date": _DATE, "lon": "lon", "lat": "lat"},
    "station": padded(8, shortest=7),
    "date_order": "day-month-year",
    "described": renaming(
        {"nom usuel": "name", "alti": "altitude", "ff2": "FF2 (2 m)", "fxi2": "FXI2 (2 m)"}
    ),
    "marks": (Mark("q{}", "2"), Mark("qff2", "2", about="ff2 2 m"), Mark("qfxi2", "2", about="fxi2 2 m")),
}
_SYNOP = {
    "north_is_360": True,
    "station": padded(5, shortest=4),
    "spelled": {"ff|dd|raf10|rafper": lambda cell: "" if cell == "mq" else cell},
}
_CODED = {
    **_SYNOP,
    "means": {"ff": "m/s"},
    "others": {"raf10|rafper|fxi|fxi10|fxy": "m/s"},
    "gusts": "raf10|rafper|fxi|fxi10",
    "maxima": "fxy",
    "directions": {"ff": "dd", r"f(x\w+)": r"d\1"},
    "roles": {
        "station": "numer sta|geo id (wmo|insee)",
        "date": "date|validity time",
        "lon": "lon",
        "lat": "lat",
    },
}
_MEAN_IN_WORDS = "vitesse (du )?vent( moyen 10 mn)?"

FRANCE = (
    with_shared("Météo-France", _CLIMATE, signature=("num poste", _DATE)),
    with_shared("Météo-France", _CLIMATE, signature=("poste", _DATE, "q(ff|ffm|fxi|fxy)")),
    with_shared("Météo-France SYNOP", _CODED, signature=("numer sta", "date")),
    with_shared("Météo-France", _CODED, signature=("geo id (wmo|insee)", "validity time")),
    with_shared(
        "Météo-France SYNOP",
        _SYNOP,
        signature=("type de tendance barometrique", _MEAN_IN_WORDS),
        means={_MEAN_IN_WORDS: "m/s"},
        others={"rafales? .*": "m/s"},
        gusts="rafales? .*",
        directions={_MEAN_IN_WORDS: "direction (du )?vent( moyen 10 mn)?"},
        roles={"station": "id omm station", "date": "date", "lon": "longitude", "lat": "latitude"},
        described=renaming({"nom": "name"}),
        convertible=True,
    ),
)
