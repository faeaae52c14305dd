"""Which stations take part in the prediction at a point."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ...errors import InputError
from ...progress import Progress

ALL_STATIONS_UP_TO = 3000
AUTOMATIC_POINTS = 32
MOST_NEIGHBOURS = 1000


@dataclass(frozen=True)
class Neighbourhood:
    """A moving window. By default every point uses all stations, or the nearest 32 of more than 3,000.

    Attributes:
        max_points: The most stations that a prediction uses, the nearest first.
        min_points: A point with fewer in reach gets no prediction.
        radius_km: Only stations this close are used, in km.
        sectors: 1, 4 or 8, counted clockwise from north. `max_points` and `min_points` apply to each.

    >>> print(Neighbourhood(max_points=4, radius_km=150, sectors=4))
    the nearest 4 stations in each of 4 sectors within 150 km
    """

    max_points: int | None = None
    min_points: int | None = None
    radius_km: float | None = None
    sectors: int = 1

    def __post_init__(self) -> None:
        if self.sectors not in (1, 4, 8):
            raise InputError(f"SECTORS is {self.sectors}. Choose 1, 4 or 8.")
        if self.radius_km is not None and not self.radius_km > 0:
            raise InputError(
                f"RADIUS_KM is {self.radius_km:g}. Give a distance above zero, or leave it empty."
            )
        if self.max_points is not None and self.max_points < max(self.min_points or 1, 1):
            raise InputError(
                f"MAX_POINTS is {self.max_points}. Give at least 1, and no fewer than MIN_POINTS."
            )

    def for_network(self, count: int, progress: Progress) -> Neighbourhood | None:
        """The moving window to use for `count` stations, or None if every point uses them all."""
        if (self.min_points or 0) * self.sectors > count:
            raise InputError(
                f"MIN_POINTS asks for more than the {count:,} stations that there are. Lower it."
            )
        unlimited = self.radius_km is None and (self.max_points or count) >= count
        if unlimited and count <= ALL_STATIONS_UP_TO and not (self.min_points and self.sectors > 1):
            return None
        if self.max_points is None and self.radius_km is None and count > MOST_NEIGHBOURS:
            window = replace(self, max_points=max(AUTOMATIC_POINTS // self.sectors, self.min_points or 1))
            progress.info(f"There are {count:,} stations, so each point uses {window}.")
            return window.for_network(count, progress)
        if min((self.max_points or 0) * self.sectors, count) > MOST_NEIGHBOURS:
            raise InputError(f"A moving window holds at most {MOST_NEIGHBOURS:,} stations. Lower MAX_POINTS.")
        if self.max_points is None and count > MOST_NEIGHBOURS:
            progress.info(
                f"Where the radius holds more than {MOST_NEIGHBOURS:,} stations, the nearest are used."
            )
        return self

    def __str__(self) -> str:
        text = f"the nearest {self.max_points} stations" if self.max_points else "all stations"
        if self.sectors > 1:
            text += f" in each of {self.sectors} sectors"
        if self.radius_km:
            text += f" within {self.radius_km:g} km"
        if self.min_points:
            text += f", and needs at least {self.min_points}"
        return text


def describe_window(window: Neighbourhood | None) -> str:
    return f"Each point uses {window or 'all stations'}."
