"""What the name of a column says: its role, its unit, its height and its kind of speed."""

from __future__ import annotations

import functools
import re

from .words import folded, key

_STATION = "stations?|stn|site|estacion|estacao|stazione|stationen|location|loc|standort|mast|sensor"
ROLES = {
    "station": rf"({_STATION}) ?(id|code|no|nr|number)|(id|code|codigo|cod) ({_STATION})|wmo( id)?|icao",
    "station name": rf"({_STATION})( ?name)?|name of station|nombre|city|town|place|ort|cidade|ciudad|ville",
    "label": "name|id|code",
    "date": r"date ?time|time ?stamp|date( and)? time|obs(ervation)? (date|time)|dates?|datum|fecha|data|"
    r"period|valid( time)?|yyyymmdd(hh)?|yyyymm|year ?month|month ?year|dt|zeitstempel|zeitpunkt|fecha hora",
    "year": "years?|yr|yy|yyyy|jahr|ano|annee|jaar|anno",
    "month": "months?|mo|mon|mm|monat|mes|mois|maand|mese",
    "day": "days?|dy|dd|tag|dia|jour|dag|giorno",
    "ordinal": "doy|day of year|julian day|jday|yday",
    "hour": "time|hours?|hr|hh|hhmm|zeit|uhrzeit|stunde|hora|heure|uur|tijd|ora",
    "minute": "minutes?|mi|mn",
    "lat": r"(geogr? )?(lat|latitude|latitud|breite|breitengrad)( (deg|dd|n|s|y))?",
    "lon": r"(geogr? )?(lon|long|lng|longitude|longitud|laenge|lange|langengrad)( (deg|dd|e|w|x))?",
    "x": "x",
    "y": "y",
    "height": "((sensor|anemometer|measurement|mast|wind) )?height( m)?",
    "selector": "parameter|variable|element",
    "unit": "units?|einheit|unidad|unidade|unite",
}
_SUMMARY = re.compile(
    r"(grand |annual |monthly |yearly |overall )?(totals?|sum|summe|means?|averages?|avg|mittel(wert)?|media|"
    r"moyenne|promedio|max(imum)?|min(imum)?|median|std|stdev|sd|count|ann|annual|anual|yearly|all)"
)
_DIGIT = re.compile(r"\d")
_OTHER_VARIABLE = re.compile(
    r"\b(temp|temperat\w+|t2m|t(max|min|avg|mean)|rain(fall)?|precip\w*|prcp|pressure|pres|mslp?|slp|humidity|"
    r"rh(2m)?|dew ?point|dir|direction|wdir|wd\d*m?|winddir\w*|windrichtung|direc\w+|radiation|sunshine|"
    r"cloud|visibility|evap\w*|power|energy|chill|[uv](10|100)|component)\b"
)
_NOT_A_STATION = re.compile(
    r"elev(ation)?|alt(itude)?|height|index|fid|no|nr|n|row|s n|unnamed \d+|notes?|remarks?|comments?|flags?|"
    r"qc|quality|week|easting|northing|air dens(ity)?|day (range|max)|"
)
_EXTREME = re.compile(
    r"\b((?!august)\w*gusts?|max\w*|min(imum|ima)?|peak|highest|std?|sd|stdev|dev|"
    r"range|\w*boe\w*|ra[fjc]\w+)\b"
)
_SPEED = re.compile(
    r"\b(wind ?(speeds?|spd|velocity|run)\w*|speeds?|spd|wspd|(speed|w?spd)\d+m?|wdsp|wsp|ws ?\d*m?|ff|"
    r"velocity|velocidade?|vitesse|velocita|\w*geschwindigkeit|windsnelheid|(?!august)\w*gusts?|"
    r"sfcwind|si10)\b|"
    r"^((mean|avg|average|daily|monthly|max) )*(wind|viento|vento|vent)( (mean|avg|max|medio|moyen|\d+ ?m))*$"
)
_QUALIFIER = re.compile(
    r"mean|avg|ave?|average|hourly|daily|monthly|annual|yearly|obs|observed|measured|value|scalar|horizontal|"
    r"\w\w?|\d\w*"
)
_GUST = re.compile(r"\b((?!august)\w*gusts?|\w*boe\w*|rafal\w+|raja\w+|racha\w*|raffic\w+)\b")
_MAXIMUM = re.compile(r"\b(max\w*|peak|highest)\b")
_MEAN = re.compile(r"\b(mean|avg|ave|average|\w*mittel\w*|medi[ao]|moyen(ne)?)\b")
_DIRECTION = re.compile(
    r"\b((wind ?)?(dir|direction)|wdir|wd|drct|vane|(wind)?richtung|windrichting|direc(cion|c?ao))(?![a-z])"
)
_OF_A_DIRECTION = re.compile(
    r"wind|viento|vento?|d[eou]l?|at|in|from|true|north|deg(rees?)?|grad(os?)?|graus|tens|of|vector|prevailing|"
    r"dominant|compass|cardinal|ch\d+"
)
_WIND = re.compile(r"wind|\bvi?ent")
_PER = r"(?: ?/ ?|[ _]per[ _]|[ _.·])"
_UNITS = {
    "0.1 m/s": rf"(?:0[.,]1 ?|1/10 ?|tenths? of (?:a )?)m(?:et(?:er|re)s?)?{_PER}s(?:ec(?:ond)?)?|dm/s",
    "m/s": rf"m(?:et(?:er|re)s?)?{_PER}s(?:ec(?:ond)?|eg)?(?:\^?-1)?|ms\^?-1|mps|м/с",
    "km/h": rf"(?:km|kilomet(?:er|re)s?){_PER}h(?:r|our)?(?:\^?-1)?|kmh(?:-1)?|km?ph|км/ч",
    "km/day": rf"(?:km|kilomet(?:er|re)s?){_PER}(?:d|day|dia|tag|jour)(?:\^?-1)?",
    "mph": rf"mph|mp/h|mi(?:les?)?{_PER}h(?:r|our)?",
    "knots": "knots?|kts|knoten|nudos|noeuds",
}
# These are also the codes of places, so they count only in brackets or beside a word for wind.
_SHORT_UNITS = {"m/s": "ms", "knots": "kt|kn"}
_BARE_HEIGHT = re.compile(
    r"(?<![a-z])(?:(?:wind)?(?:speed|spd|dir|direction)|wspd|wdir|ws|wd)[ _]?([1-9]\d\d?)"
    r"(?![\d.,]|[ _]?(?:%|(?:s|sec|h|hrs?|hours?|d|days?|y|yrs?|years?|ft|feet|cm|pct|th|hpa|mb)(?![a-z])))"
    r"(?! ?min|[a-z]{2})"
)
_SCALED = re.compile(r"(?<![\d.,])0[.,]0*1 ?$|1/10+ ?$|tenths? of (a )?$")


def spaced(name: str) -> str:
    """
    >>> spaced("WindSpeed"), spaced("Spd80mNStd")
    ('Wind Speed', 'Spd80m N Std')
    """
    return re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z\d])(?=Std|Max|Avg|Mean|Gust)|(?<=[A-Z])(?=Min)", " ", name)


def _unit_pattern(spelling: str) -> str:
    return rf"(?<![a-z])(?:{spelling})(?![a-z])"


@functools.lru_cache(maxsize=4096)
def role_of(name: str) -> str:
    """One of ROLES, or "".

    >>> role_of("Date/Time (UTC)"), role_of("STATION_ID"), role_of("Valentia")
    ('date', 'station', '')
    """
    bare = re.sub(r" (utc|gmt|lst|local|iso)$", "", key(re.sub(r"[(\[].*", "", name)))
    return next((role for role, pattern in ROLES.items() if re.fullmatch(pattern, bare)), "")


def is_summary(text: str) -> bool:
    """Whether a row or a column with this label sums up the others."""
    return len(text) < 30 and not _DIGIT.search(text) and bool(_SUMMARY.fullmatch(key(without_unit(text))))


def is_other_variable(name: str) -> bool:
    return bool(_OTHER_VARIABLE.search(key(name)))


def could_be_station(name: str) -> bool:
    return not (_NOT_A_STATION.fullmatch(key(re.sub(r"[(\[].*", "", name))) or is_summary(name))


def is_speed(name: str) -> bool:
    words = _words(name)
    return bool(_SPEED.search(words)) and not is_other_variable(words) and not words.endswith(("flag", "qc"))


def could_be_place(name: str) -> bool:
    """Whether a name with a word for speed in it has others that say nothing of wind.

    >>> could_be_place("Speed River"), could_be_place("Speed avg 10m"), could_be_place("Wind speed Cork")
    (True, False, False)
    """
    words = _words(name)
    rest = _EXTREME.sub(" ", _SPEED.sub(" ", words)).split()
    return not _WIND.search(words) and not all(map(_QUALIFIER.fullmatch, rest))


def _words(name: str) -> str:
    return key(without_unit(spaced(name), short=True))


def is_mean_speed(name: str) -> bool:
    """
    >>> is_mean_speed("WindSpeed_10min (kt)"), is_mean_speed("Max wind speed"), is_mean_speed("Windhoek")
    (True, False, False)
    """
    # The number in ws80_min is a height, and no count of minutes.
    words = re.sub(r"(?<![a-z\d])\d+ min\b", "", key(spaced(name)))
    return is_speed(name) and not _EXTREME.search(words)


def units_in(text: str, short: bool = False) -> list[str]:
    """The units of speed that a text names. With `short`, "ms", "kt" and "kn" count outside brackets too.

    >>> units_in("wind_run_km_day"), units_in("FG (in 0.1 m/s)"), units_in("speed (cm/s)")
    (['km/day'], ['0.1 m/s'], [])
    """
    # The S of Spd80mS is the southern boom.
    rest = folded(re.sub(r"(?<=\dm)S", "", text)).replace("−", "-")
    found = []
    for unit, spelling in _UNITS.items():
        brief = _SHORT_UNITS.get(unit)
        if brief:
            spelling += f"|{brief}" if short else rf"|(?<=[(\[])(?:{brief})(?=[)\]])"
        match = re.search(_unit_pattern(spelling), rest)
        if match and not _SCALED.search(rest[: match.start()]):
            found.append(unit)
        rest = re.sub(_unit_pattern(spelling), " ", rest)
    return found


def without_unit(name: str, short: bool = False) -> str:
    """
    >>> without_unit("Cork (Airport) [km/h]"), without_unit("VAL_knots")
    ('Cork (Airport)', 'VAL')
    """
    bare = re.sub(r"\s*[(\[][^(\[]*[)\]]", lambda part: "" if units_in(part[0]) else part[0], name)
    spellings = "|".join([*_UNITS.values(), *(_SHORT_UNITS.values() if short else ())])
    return re.sub(rf"[ _,]*(?:in )?{_unit_pattern(spellings)}$", "", bare, flags=re.I)


@functools.lru_cache(maxsize=4096)
def height_in(text: str, bare: bool = True) -> float | None:
    """Metres above the ground, where a column's name gives them. With `bare`, from 10 up they need no unit.

    >>> height_in("WS50M_MAX"), height_in("wind speed at 2 metres (0.1 m/s)"), height_in("ws_10min")
    (50.0, 2.0, None)
    >>> height_in("Spd80mN"), height_in("ws80"), height_in("ws2")
    (80.0, 80.0, None)
    """
    words = folded(spaced(without_unit(text)))
    match = re.search(r"(\d+(?:[.,]\d+)?)[ _]?m(?:et(?:er|re)s?)?(?![a-z/])", words)
    if match is None and bare and not re.search(r"[ _]\d+_min", words):
        match = _BARE_HEIGHT.search(words)
    return float(match[1].replace(",", ".")) if match else None


def speed_kind(name: str) -> str:
    """One of "mean", "gust" or "maximum"; "" where the name does not say, as a bare "speed" does not.

    >>> [speed_kind(name) for name in ("Max gust (kt)", "WindSpeedMax", "ws_avg_10min", "speed", "Ave Maria")]
    ['gust', 'maximum', 'mean', '', '']
    """
    words = _words(name)
    if _GUST.search(words):
        return "gust"
    if not (is_speed(name) or is_summary(name)):
        return ""
    if _MAXIMUM.search(words):
        return "maximum"
    return "mean" if _MEAN.search(words) and not _EXTREME.search(re.sub(r"\d+ min\b", "", words)) else ""


def is_direction(name: str, of_gusts: bool = False) -> bool:
    """Of the wind itself, or of its gusts: not its spread, nor that of waves.

    >>> [is_direction(name) for name in ("Wind Dir (deg)", "Dir78mS", "WD_std", "Wave direction")]
    [True, True, False, False]
    """
    words = key(spaced(name))
    if of_gusts:
        words, found = _GUST.subn(" ", _MAXIMUM.sub(" ", words))
        if not found:
            return False
    rest, found = _DIRECTION.subn(" ", words)
    others = re.sub(r"\d+ min\b", "", rest).split()
    is_plain = all(_OF_A_DIRECTION.fullmatch(word) or _QUALIFIER.fullmatch(word) for word in others)
    # A direction "to" is the opposite one.
    return bool(found) and is_plain and not {"qc", "sd", "to"} & set(others)


def is_in_degrees(name: str) -> bool:
    return bool(re.search(r"[°º]|\b(deg|grad|graus)", folded(name).replace("_", " ") + name))


def is_in_tens_of_degrees(name: str) -> bool:
    return bool(re.search(r"\b(10 ?s|tens)( of)? deg", key(name)))
