"""The neighbourhood parameter group."""

from __future__ import annotations

from ....core.spatial.kriging.neighbourhood import ALL_STATIONS_UP_TO, AUTOMATIC_POINTS, Neighbourhood
from .. import parameters as declare
from ..job import Job


def parameters() -> list[declare.Parameter]:
    return declare.advanced(
        declare.number(
            "MAX_POINTS",
            "Most stations per prediction",
            f"Empty: all stations if there are at most {ALL_STATIONS_UP_TO:,}, "
            f"otherwise the nearest {AUTOMATIC_POINTS}.",
            minimum=1,
            integer=True,
        ),
        declare.number(
            "MIN_POINTS",
            "Fewest stations per prediction",
            "A place with fewer in reach gets no value.",
            minimum=0,
            integer=True,
        ),
        declare.number(
            "RADIUS_KM",
            "Search radius (km)",
            "Only stations this close are used. Empty: no limit.",
            minimum=0,
        ),
        declare.choice(
            "SECTORS",
            "Search sectors",
            "With 4 or 8, counted clockwise from north, "
            "the most and the fewest stations apply to each sector.",
            ["1", "4", "8"],
        ),
    )


def read(job: Job) -> Neighbourhood:
    most = job.optional_integer("MAX_POINTS")
    fewest = job.optional_integer("MIN_POINTS")
    return Neighbourhood(most, fewest, job.optional_number("RADIUS_KM"), int(job.choice("SECTORS")))
