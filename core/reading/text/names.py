"""What the name of a column says: its role, its unit, its height and its kind of speed."""

from __future__ import annotations

import functools
import re

from . import quantities
from .units import units_in, without_unit
from .words import folded, key

_CACHED_NAMES = 32_768
"""More than a table may have columns."""
_STATION = (
    "stations?|stn|site|estacion|estacao|stazione|stationen|location|loc|standort|mast|sensor|poste|stasiun|"
    "stacja|stanice|stasjon|istasyon|станция"
)
ROLES = {
    "station": rf"({_STATION}) ?(id|code|no|nr|number)|"
    rf"(id|code|codigo|cod|num|numero) ({_STATION})|wmo( id)?|icao",
    "station name": rf"((automatic|weather|met|monitoring) )*({_STATION})( ?name)?|"
    "name of station|nombre|city|town|place|ort|cidade|ciudad|ville",
    "label": "name|id|code",
    "date": r"date ?time|time ?stamp|date( and)? time|obs(ervation)? (date|time)|dates?|datum|fecha|data|"
    r"period|valid( time)?|yyyymmdd(hh)?|yyyymm|year ?month|month ?year|dt|zeitstempel|zeitpunkt|fecha hora|"
    "time and date|tanggal|data pomiaru|дата",
    "year": "years?|yr|yy|yyyy|jahr|ano|annee|jaar|anno",
    "month": "months?|mo|mon|mm|monat|mes|mois|maand|mese",
    "day": "days?|dy|dd|tag|dia|jour|dag|giorno",
    "ordinal": "doy|day of year|julian day|jday|yday",
    "hour": "time|hours?|hr|hh|hhmm|zeit|uhrzeit|stunde|hora|heure|uur|tijd|ora|"
    "godzina( pomiaru)?|hodina|klokke|klo|tid|saat|время",
    "minute": "minutes?|mi|mn",
    "lat": r"(geogr? )?(lat|latitude|latitud|breite|breitengrad)( (deg|dd|n|s|y))?",
    "lon": r"(geogr? )?(lon|long|lng|longitude|longitud|laenge|lange|langengrad)( (deg|dd|e|w|x))?",
    "x": "x",
    "y": "y",
    "height": "((sensor|anemometer|measurement|mast|wind) )?height( m)?",
    "selector": "(param(eter|etre|etro)?|variable|variavel|element|quantity|grandeur)( ?(id|name|code))?",
    "unit": "units?( of measure)?|einheit|unidad|unidade|unite",
}
_SUMMARY = re.compile(
    r"(grand |annual |monthly |yearly |overall )?(totals?|sum|summe|means?|averages?|avg|mittel(wert)?|media|"
    r"moyenne|promedio|max(imum)?|min(imum)?|median|std|stdev|sd|count|ann|annual|anual|yearly|all)"
)
_OF_ANY_WIND = re.compile(r"wind|(wind)?(speed|spd|dirn?|direction)|ws|wd|wspd|wdir|mean|avg|deg(rees)?")
_DIGIT = re.compile(r"\d")
_NOT_A_STATION = re.compile(
    r"elev(ation)?|alt(itude)?|height|index|fid|no|nr|n|row|s n|unnamed \d+|notes?|remarks?|comments?|flags?|"
    r"qc|quality|week|easting|northing|air dens(ity)?|day (range|max)|"
)
_QUALIFIER = re.compile(
    r"mean|avg|ave?|average|hourly|daily|monthly|annual|yearly|obs|observed|measured|value|scalar|horizontal|"
    r"\w\w?|\d\w*"
)
_DIRECTION = re.compile(
    r"\b((wind ?)?(dirn?|direction)|wdir|wd|drct|vane|(wind)?richtung|windrichting|direc(cion|c?ao)|"
    r"direzione|wind bearing|tuulen suunta|vindri[kc]tning|vindretning|arah angin|kierunek wiatru|"
    r"направление ветра|[风風]向)(?![a-z])"
)
_OF_A_DIRECTION = re.compile(
    r"wind|viento|vento?|d[eou]l?|at|in|from|true|north|deg(rees?)?|grad(os?)?|graus|tens|of|vector|"
    r"prevailing|"
    r"dominant|compass|cardinal|ch\d+|hub|height|points?|minutes?|set|resultant"
)
_BARE_HEIGHT = re.compile(
    r"(?<![a-z])(?:(?:wind)?(?:speed|spd|dir|direction)|wspd|wdir|ws|wd|si)[ _-]?([1-9]\d\d?)"
    r"(?![\d.,]|[ _]?(?:%|(?:s|sec|h|hrs?|hours?|d|days?|y|yrs?|years?|ft|feet|cm|pct|th|hpa|mb)(?![a-z])))"
    r"(?! ?min|[a-z]{2})"
)


def spaced(name: str) -> str:
    """
    >>> spaced("WindSpeed"), spaced("Spd80mNStd")
    ('Wind Speed', 'Spd80m N Std')
    """
    return re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z\d])(?=Std|Max|Avg|Mean|Gust)|(?<=[A-Z])(?=Min)", " ", name)


@functools.lru_cache(maxsize=_CACHED_NAMES)
def role_of(name: str) -> str:
    """One of ROLES, or "".

    >>> role_of("Date/Time (UTC)"), role_of("STATION_ID"), role_of("Valentia")
    ('date', 'station', '')
    """
    bare = re.sub(r" (utc|gmt|lst|local|iso)$", "", key(re.sub(r"[(\[（].*", "", name)))
    return next((role for role, pattern in ROLES.items() if re.fullmatch(pattern, bare)), "")


def is_summary(text: str) -> bool:
    """Whether a row or a column with this label sums up the others."""
    return len(text) < 30 and not _DIGIT.search(text) and bool(_SUMMARY.fullmatch(key(without_unit(text))))


@functools.lru_cache(maxsize=_CACHED_NAMES)
def is_other_variable(name: str) -> bool:
    return bool(quantities.OTHER_VARIABLE.search(key(name)))


@functools.lru_cache(maxsize=_CACHED_NAMES)
def could_be_station(name: str) -> bool:
    return not (_NOT_A_STATION.fullmatch(key(re.sub(r"[(\[].*", "", name))) or is_summary(name))


@functools.lru_cache(maxsize=_CACHED_NAMES)
def is_plainly_another_variable(name: str) -> bool:
    """So plainly that it is no station's name either.

    >>> [is_plainly_another_variable(name) for name in ("Air temp", "Lämpö (°C)", "Cloud Peak")]
    [True, True, False]
    """
    is_named = quantities.ONLY_ANOTHER_VARIABLE.fullmatch(_words(name)) and not units_in(name)
    return bool(is_named or is_direction(name) or quantities.OTHER_UNIT.search(folded(name)))


@functools.lru_cache(maxsize=_CACHED_NAMES)
def is_no_wind_speed(name: str) -> bool:
    """Whether the name is of another variable, of something else's speed, or only about the speeds.

    >>> [is_no_wind_speed(name) for name in ("ws_std", "Rotor speed", "Z-wind (m/s)", "Wind speed ship")]
    [True, True, True, False]
    """
    words = _words(quantities.OF_ITS_ORIGIN.sub(" ", name))
    is_not_of_wind = quantities.OF_SOMETHING_ELSE.search(words) and not quantities.WIND.search(words)
    is_about = quantities.ABOUT_A_SPEED.search(words) or quantities.OTHER_UNIT.search(folded(name))
    return bool(is_not_of_wind or is_about or is_other_variable(words))


@functools.lru_cache(maxsize=_CACHED_NAMES)
def is_plainly_no_speed(name: str) -> bool:
    """Nor a station's name."""
    is_about_speeds = (has_speed_word(name) or "wind" in _words(name).split()) and is_no_wind_speed(name)
    return is_about_speeds or is_plainly_another_variable(name) or has_direction_word(name)


@functools.lru_cache(maxsize=_CACHED_NAMES)
def has_speed_word(name: str) -> bool:
    return bool(quantities.SPEED.search(_words(name)))


def is_speed(name: str) -> bool:
    """Of the wind: its mean, or an extreme."""
    return has_speed_word(name) and not is_no_wind_speed(name)


def is_extreme(name: str) -> bool:
    # The number in ws80_min is a height, and no count of minutes.
    return bool(quantities.EXTREME.search(re.sub(r"(?<![a-z\d])\d+ ?min\b", "", key(spaced(name)))))


def could_be_place(name: str) -> bool:
    """Whether a name with a word for speed in it has others that say nothing of wind.

    >>> could_be_place("Speed River"), could_be_place("Speed avg 10m"), could_be_place("Wind speed Cork")
    (True, False, False)
    """
    words = _words(name)
    rest = quantities.EXTREME.sub(" ", quantities.SPEED.sub(" ", words)).split()
    return not quantities.WIND.search(words) and not all(map(_QUALIFIER.fullmatch, rest))


@functools.lru_cache(maxsize=_CACHED_NAMES)
def _words(name: str) -> str:
    return key(without_unit(spaced(name), short=True))


def station_words(name: str) -> tuple[str, ...]:
    """What is left without the words for the quantity.

    >>> station_words("Cork wind speed (kt)"), station_words("Cork_gust_sd"), station_words("dir Cork")
    (('cork',), ('cork',), ('cork',))
    """
    rest = quantities.ABOUT_A_SPEED.sub(" ", quantities.EXTREME.sub(" ", _words(name)))
    return tuple(word for word in rest.split() if not _OF_ANY_WIND.fullmatch(word))


def is_mean_speed(name: str) -> bool:
    """
    >>> is_mean_speed("WindSpeed_10min (kt)"), is_mean_speed("Max wind speed"), is_mean_speed("Windhoek")
    (True, False, False)
    """
    return is_speed(name) and not is_extreme(name)


@functools.lru_cache(maxsize=_CACHED_NAMES)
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
    if quantities.GUST.search(words):
        return "gust"
    if not (is_speed(name) or is_summary(name)):
        return ""
    if quantities.MAXIMUM.search(words):
        return "maximum"
    return (
        "mean"
        if quantities.MEAN.search(words) and not quantities.EXTREME.search(re.sub(r"\d+ min\b", "", words))
        else ""
    )


@functools.lru_cache(maxsize=_CACHED_NAMES)
def has_direction_word(name: str) -> bool:
    return bool(_DIRECTION.search(key(spaced(name))))


def is_direction(name: str, of_gusts: bool = False) -> bool:
    """Of the wind itself, or of its gusts: not its spread, nor that of waves.

    >>> [is_direction(name) for name in ("Wind Dir (deg)", "Dir78mS", "WD_std", "Wave direction")]
    [True, True, False, False]
    """
    words = key(spaced(name))
    if of_gusts:
        words, found = quantities.GUST.subn(" ", quantities.MAXIMUM.sub(" ", words))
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
