"""Whether rows of speed and power are one curve. Nothing here depends on their units."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..wording import listed

MOST_CURVE_POINTS = 2000
# All of these are shares of the greatest power. Measured standby power reaches 3%.
_DEEPEST_STANDBY = 0.1
_SAME_POWER = 0.02
_DIP = 0.05
# A turbine that furls dips once or twice. Two curves merged dip at every other point.
_MOST_DIPS = 2


def ordered_points(speeds: Any, powers: Any, source: str = "POWER_CURVE") -> tuple[Array, Array]:
    """The points by ascending speed, each once, with vertical steps facing the right way.

    >>> [each.tolist() for each in ordered_points([25, 25, 12, 3], [0, 900, 900, 0])]
    [[3.0, 12.0, 25.0, 25.0], [0.0, 900.0, 900.0, 0.0]]
    """
    points = _sound_points(speeds, powers, source)
    rows = np.sort(np.unique(points, axis=0, return_index=True)[1])
    rows = rows[np.argsort(points[rows, 0], kind="stable")]
    speeds, powers = points[rows].T
    _face_steps(speeds, powers)
    if clashes := _clashing_speeds(speeds, powers, rows):
        raise InputError(
            f"{source} gives different powers for the same speed, at {listed(clashes)}, as if it held "
            "several turbines or air densities. Keep the rows of one curve, with one power for each speed."
        )
    if (dips(powers) > _DIP).sum() > _MOST_DIPS:
        raise InputError(
            f"{source} goes up and down again and again, as if it held several curves or single "
            "measurements. Keep the rows of one curve, or average the power in bins of speed."
        )
    return speeds, powers


def dips(powers: Array) -> Array:
    """The depth of each valley between two higher points, as a share of the greatest power."""
    depths = np.zeros(len(powers))
    # Against the neighbouring summits, so that the wiggles in one wide valley do not each count as deep.
    turns = np.flatnonzero(np.diff(powers, prepend=np.inf))
    for before, here, after in zip(turns, turns[1:], turns[2:]):
        if powers[before] > powers[here] < powers[after]:
            depths[here] = min(_summit(powers[here::-1]), _summit(powers[here:])) - powers[here]
    return depths / powers.max()


def _summit(powers: Array) -> float:
    """Where the first climb ends."""
    falls = np.flatnonzero(np.diff(powers) < 0)
    return float(powers[falls[0] if len(falls) else -1])


def _sound_points(speeds: Any, powers: Any, source: str) -> Array:
    try:
        points = np.column_stack([speeds, powers]).astype(float)
    except (TypeError, ValueError):
        points = np.empty((0, 2))
    are_numbers = points.shape[1] == 2 and np.isfinite(points).all()
    if not (are_numbers and 2 <= len(points) <= MOST_CURVE_POINTS and np.ptp(points[:, 0]) > 0):
        raise InputError(
            f"{source} needs 2 to {MOST_CURVE_POINTS:,} rows at different speeds, each with a number for "
            "the speed and one for the power."
        )
    speeds, powers = points.T
    if speeds.min() < 0:
        raise InputError(
            f"{source} has a speed of {speeds.min():g}. Remove that row, or check that speed and power are "
            "not swapped."
        )
    if powers.max() <= 0:
        raise InputError(f"{source} has no power above zero. Give the power produced as positive numbers.")
    if powers.min() < -_DEEPEST_STANDBY * powers.max():
        raise InputError(
            f"{source} has a power of {powers.min():g} beside a greatest of {powers.max():g}, which is too "
            "much for standby power. Correct that row, or remove it if it marks a missing value."
        )
    return points


def _face_steps(speeds: Array, powers: Array) -> None:
    """Orders the two ends of each step, in place, so that they continue their neighbours."""
    for first in np.flatnonzero(np.diff(speeds) == 0):
        before = powers[first - 1] if first else 0.0
        following = powers[speeds > speeds[first]]
        after = following[0] if len(following) else 0.0
        pair = powers[first : first + 2].copy()
        # On a tie the end that is nearer to the point before comes first.
        costs = [(abs(before - a) + abs(b - after), abs(before - a)) for a, b in (pair, pair[::-1])]
        is_tie = np.isclose(costs[0][0], costs[1][0])
        if costs[1][int(is_tie)] < costs[0][int(is_tie)]:
            powers[first : first + 2] = pair[::-1]


def _clashing_speeds(speeds: Array, powers: Array, rows: Array) -> list[str]:
    """Repeated speeds that are not a step: at cut-in, at cut-out, or from or to a level stretch."""
    distinct, starts, counts = np.unique(speeds, return_index=True, return_counts=True)
    producing = np.flatnonzero(powers > 0)
    clashes = []
    for speed, first, count in zip(distinct[counts > 1], starts[counts > 1], counts[counts > 1]):
        last = first + count - 1
        if np.ptp(powers[first : last + 1]) <= _SAME_POWER * powers.max():
            continue
        starts_or_stops = last == producing[0] or first == producing[-1]
        is_inside = first > 0 and last < len(powers) - 1
        is_level = is_inside and (powers[first - 1] == powers[first] or powers[last] == powers[last + 1])
        is_drawn_so = is_level and abs(rows[last] - rows[first]) == 1
        if count > 2 or not (starts_or_stops or is_drawn_so):
            clashes.append(f"{speed:g}")
    return clashes
