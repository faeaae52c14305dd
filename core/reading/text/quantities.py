"""The words by which a column's name tells its quantity, as patterns for what `words.key` gives."""

from __future__ import annotations

import re
import unicodedata


def _compiled(pattern: str) -> re.Pattern[str]:
    # Names are compared decomposed, which takes Korean syllables apart.
    return re.compile(unicodedata.normalize("NFKD", pattern))


_GUSTS = (
    r"\b((?!august)\w*gusts?|\w*boen?(spitze|geschwindigkeit)?|rafal\w+|raj|raja\w+|racha\w*|raffic\w+|"
    r"\w*windsto+t\w*|byvind|vindkast|hviða|\w*puusk\w+|poryw\w*|порыв\w*)\b|瞬間|瞬间|阵风|极大|순간"
)
_MAXIMA = r"\b(max\w*|maks\w*|massim\w+|peak|highest|hi|макс\w*|ff x)\b|最大|최대"
GUST = _compiled(_GUSTS)
MAXIMUM = _compiled(_MAXIMA)
EXTREME = _compiled(rf"{_GUSTS}|{_MAXIMA}|\b(min(im\w+)?|lowest|lo|lull|range|мин(им\w+)?)\b|最小|최소")
MEAN = _compiled(r"\b(mean|avg|ave|average|\w*mittel\w*|(vel)?medi[ao]|moyen(ne)?|средн\w+)\b|平均|평균")
SPEED = _compiled(
    r"\b(wind ?(speeds?|spd|vel(ocity)?|run)\w*|speeds?|spd|wspd|(speed|w?spd)\d+m?|wdsp|wsp|ws ?\d*m?|ff|"
    r"velocity|velocidade?|vitesse|velocita|\w*geschwindigkeit|windsnelheid|(?!august)\w*gusts?|"
    r"sfc ?wind|si10|anem|vel (d[eo]l? )?vi?ento|velmedia|vindhastighe[dt]|vindhraði|middelvind|"
    r"tuulen nopeus|predkosc wiatru|rychlost vetru|kecepatan angin|ruzgar h[iı]z[iı]|скорость ветра)\b|"
    r"风速|風速|풍속|"
    r"^((mean|avg|average|daily|monthly|max) )*(wind|viento|vento|vent)( (mean|avg|max|medio|moyen|\d+ ?m))*$"
)
WIND = _compiled(r"wind|\bvi?ent|\bvind|\bangin\b|\bветр|[风風]|풍속")
_VARIABLES = (
    r"temp|temperat\w+|t2m|t(max|min|avg|mean)|rain(fall)?|precip\w*|prcp|pressure|pres|mslp?|slp|humidity|"
    r"rh(2m)?|dew ?point|dirn?|direction|wdir|wd\d*m?|winddir\w*|windrichtung|direc\w+|radiation|sunshine|"
    r"cloud|visibility|evap\w*|power|energy|electricity|chill|component|zonal|meridional|"
    r"(east|north)ward|niederschlag|luftdruck|lluvia|chuva|pluie|humedad|umidade|humidite|pres+ion|pressao"
)
OTHER_VARIABLE = _compiled(rf"\b({_VARIABLES}|[uv](10|100))\b")
ONLY_ANOTHER_VARIABLE = _compiled(
    rf"((air|mean|avg|average|max|min|total|daily|relative|solar|wind|\d+ ?m) )*({_VARIABLES})( \w\w?\w?)*"
)
_STATISTICS = (
    r"\b(stdv?|sd|stdd?ev|dev|deviations?|sigma|variance|dispersion|spread|ecart|desvi\w+|\w*abweichung|"
    r"turbulence|anomal\w+|cubed?|squared?|vert|vertical|vertikal\w*|z ?wind|uz|radial|friction|ustar|"
    r"threshold)\b|\bnumber of (days|hours)|\b(time|hour|date|day)s? (of|with)\b"
)
DERIVED_FROM_SPEEDS = _compiled(_STATISTICS)
"""What a title may name, too, in place of the speeds."""
FLAGS = _compiled(
    r"\b(flags?|flg|qc|qa|qual|quality|qualit[ea]t?|source|codes?|status|attributes|valid(ity)?|samples?)\b|"
    r"^(n|no|num|number) |( q| type|speed n)$"
)
"""These are whole numbers or letters. Beside decimals, the word is only a remark."""
ABOUT_A_SPEED = _compiled(
    rf"{_STATISTICS}|{FLAGS.pattern}|\b(uncert\w*|counts?|cnt|steps|nobs|npts|availability|coverage|recovery|"
    r"ti|error|bias|ratio|factor|shear|exponent|cut ?(in|out)|rated)\b|品質|均質|起時|시각"
)
"""Flags, counts, deviations and the like, which stand beside the speeds under almost their name."""
OF_ITS_ORIGIN = re.compile(
    r"[a-z]+[ _-](corrected|adjusted|controlled|checked|extrapolated)|source ?:.*", re.I
)
"""For a name as it is written: what leaves it a speed, though it has the words above."""
OF_WATER_OR_TRAVEL = _compiled(
    r"\b(discharge|water level|(?<!snow )depth|salinity|streamflow|odometer|hdop|satellites|gps|heading|"
    r"course)\b|^bearing$"
)
"""Beside such a column, a speed that is not said to be the wind's may be a river's or a car's."""
UNLIKE_WIND = _compiled(
    r"\b(temperat\w+|rainfall|precip\w*|pressure|humidity|radiation|direction|evap\w*|niederschlag|luftdruck|"
    r"lluvia|chuva|pluie|humedad|umidade|humidite|(monthly|daily|annual|total|mean) (rain|sunshine|cloud))\b"
)
"""The variables after which no place is named."""
OF_SOMETHING_ELSE = _compiled(
    r"\b(rotor|generator|gen|shaft|motor|fan|pump|rpm|currents?|waves?|water|stream|ship|vessel|boat|vehicle|"
    r"traffic|gps|drift|sound|sog)\b"
)
"""What else has a speed."""
OTHER_UNIT = _compiled(
    r"[(\[] ?(%|[°ºo]? ?[cf]|deg ?[cf]?|degrees|°|mm|[hk]?pa|mb(ar)?|[km]?wh?|w/m.*|rpm|db|kn/m.*|"
    r"kg/m.*) ?[)\]]"
)
"""For a name as it is written, in lower case."""
