"""The mean wind speed among a table's columns or variables, by their names."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from ...errors import InputError
from ..facts.levels import quantity_words
from ..formats.format import OWN_TABLE, Format
from ..text import names as naming
from ..text.column_names import choices, column_named
from ..text.heights import bare_numbers_are_heights
from ..text.words import key
from .component_names import component_pairs

_MOST_OFFERED = 60
EVERY_COLUMN = ", or set COLUMN to * if each is a station's wind speed"


class NoEvidenceError(InputError):
    """Nothing says which column is wind. A list of stations that is read later may."""


def named_speeds(names: Sequence[str], known: Format) -> tuple[list[int], list[int]]:
    """The means, and all the speeds. Of a provider's means, the preferred comes first."""
    if known is OWN_TABLE:
        speeds = [index for index, name in enumerate(names) if naming.is_speed(name)]
        return [index for index in speeds if naming.is_mean_speed(names[index])], speeds
    keys = [key(name) for name in names]

    def matching(patterns: Sequence[str]) -> list[int]:
        found = (
            index for pattern in patterns for index, own in enumerate(keys) if re.fullmatch(pattern, own)
        )
        return list(dict.fromkeys(found))

    return matching(list(known.means)), sorted(matching([*known.means, *known.others]))


def choose_speed(
    names: Sequence[str], known: Format, wanted: str, otherwise: Callable[[], str] = str
) -> tuple[int, str]:
    """Which of the names is the mean wind speed, or the one wanted, and a note on the others.

    `otherwise` gives a further answer to offer, where several could be meant.
    """
    if wanted:
        return column_named(names, wanted, "COLUMN"), ""
    means, speeds = named_speeds(names, known)
    if known is OWN_TABLE:
        means = [index for index in means if "run" not in key(naming.spaced(names[index])).split()] or means
    means = _nearest_ten_metres(means, names) if known is OWN_TABLE else means[:1]
    if len(means) == 1:
        others = [index for index in speeds if index != means[0]]
        return means[0], f"COLUMN could also be {choices(names, others, 6)}." if others else ""
    if means:
        raise InputError(
            f"It has several columns of wind speed: {choices(names, means)}. Name one in COLUMN{otherwise()}."
        )
    if speeds:
        raise InputError(
            f"It has no mean wind speed, only {choices(names, speeds)}. Name one in COLUMN to use it."
        )
    raise no_wind(names, known, range(len(names)))


def no_wind(names: Sequence[str], known: Format, among: Sequence[int], otherwise: str = "") -> InputError:
    """Offers only those of `among` that are not known to be something else."""
    holds = f"It has no wind speed: it holds {choices(names)}."
    if known is not OWN_TABLE:
        return InputError(f"{holds} Get it again from {known.title}, with the wind speed selected.")
    for pair in component_pairs(names):
        parts = f"{names[pair.eastward]}, {names[pair.northward]}"
        otherwise += f'. If they are the wind\'s components, set COLUMN to "hypot({parts})"'
    possible = [index for index in among if not naming.is_plainly_no_speed(names[index])]
    if not possible:
        return NoEvidenceError(f"{holds} Choose a file of wind speeds.")
    which = f"any of {choices(names, possible, _MOST_OFFERED)}. If one"
    if len(possible) == 1:
        which = f"{choices(names, possible)}. If that"
    return NoEvidenceError(
        f"Nothing in it says which column is the wind speed. It could be {which} is, "
        f"name it in COLUMN{otherwise}."
    )


def _nearest_ten_metres(means: list[int], names: Sequence[str]) -> list[int]:
    """Of one speed at several heights, the first that is nearest to the standard height."""
    bare = bare_numbers_are_heights(names)
    heights = [naming.height_in(names[index], bare) for index in means]
    if len(set(heights) - {None}) < 2:
        return means
    if None in heights:  # Such as WS_1 beside WS_50 and WS_100.
        stated = [index for index, height in zip(means, heights) if height]
        is_one_series = all(
            quantity_words(names[index]) == quantity_words(names[stated[0]]) for index in means
        )
        is_numbered = all(re.search(r"\d", names[index]) for index in means)
        return _nearest_ten_metres(stated, names) if is_one_series and is_numbered else means
    are_sensors = all(quantity_words(names[index]) == quantity_words(names[means[0]]) for index in means)
    if len(set(heights)) < len(means) and not are_sensors:
        return means
    distances = [abs((height or 0) - 10) for height in heights]
    return [means[distances.index(min(distances))]]
