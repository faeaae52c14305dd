"""The aggregation parameter group: means or maxima by calendar month or year."""

from __future__ import annotations

from ....core.records.aggregation import AGGREGATIONS, COVERAGE, Aggregation
from .. import parameters as declare
from ..job import Job


def parameters(default: Aggregation = "none") -> list[declare.Parameter]:
    return [
        declare.choice(
            "AGGREGATE",
            "Aggregate",
            "Work on the mean or the maximum of each calendar month or year instead of on the records "
            "themselves. It needs the time field.",
            AGGREGATIONS,
            default,
        ),
        *declare.advanced(
            declare.number(
                "MIN_COVERAGE",
                "Least coverage of a month or year (%)",
                "Months or years with valid values for a smaller share of their time are left out of the "
                "aggregation, and counted in the log.",
                100 * COVERAGE,
                0,
                100,
            )
        ),
    ]


def read(job: Job) -> tuple[Aggregation, float]:
    """The kind of aggregation and the least coverage, 0 to 1, as core's `aggregate` takes them."""
    return job.choice("AGGREGATE"), job.number("MIN_COVERAGE") / 100
