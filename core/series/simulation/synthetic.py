"""Synthetic years that keep the record's climate, and the reference year among them."""

from __future__ import annotations

import zlib
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError
from ...progress import LOGGED, Progress, Stage, stages
from ...reading.text.times import LAST_YEAR
from ...records.timing.calendar import month_numbers
from ..annual_means import AnnualMeans
from ..timeline import Timeline, year_of
from ..wind_model import WindModel
from .adjustment import Adjustment, MatchedMonths, match_months, matching_persistence, with_year_at_level
from .between_years import Swing, YearSpread, annual_means, with_spread_of
from .dated_speeds import DatedSpeeds
from .generator import YEARS_IN_A_RUN, YearGenerator, generator_of
from .moments import Level, monthly_statistics, year_distances

MOST_ROWS = 10_000_000
FEWEST_MATCHED_YEARS = 10
"""Matching fewer years to the record's means would flatten the differences between years."""
_PILOT_STEPS = 50_000
_BINS = 30


@dataclass(frozen=True)
class Simulation:
    """One station's synthetic years, and how they compare with its record."""

    timeline: Timeline
    first_year: int
    runs: tuple[Array, ...]
    """The speeds of up to YEARS_IN_A_RUN years each, all starting in `first_year`; NaN if `left_out`."""
    years: int
    reference_year: pd.DataFrame
    """`time` and `speed`."""
    reference_number: int
    """Which synthetic year that is, from 1."""
    method: str
    """A sentence."""
    adjustment: Adjustment | None
    """None where the months were left as the model drew them."""
    statistics: pd.DataFrame
    """`monthly_statistics` under each of `record`, `simulation` and `reference`."""
    densities: pd.DataFrame
    """Of `record` and `simulation`, by the middle of each class of speed."""
    year_spread: YearSpread
    left_out: Array
    """Which of January to December are not simulated, since the record lacks them."""
    level: Level
    """The record's, weighted by time."""

    @property
    def reference_misses(self) -> Array:
        """The shares by which the reference year's mean and mean cube exceed the record's."""
        return np.divide(Level.of(self.reference_year["speed"].to_numpy()), self.level) - 1

    @property
    def deviation_error(self) -> float:
        """By what share the standard deviation exceeds the record's."""
        whole = self.statistics.loc[0]
        return float(np.sqrt(whole["simulation", "variance"] / whole["record", "variance"]) - 1)

    @property
    def lag_one_error(self) -> float:
        """By how much the lag-1 autocorrelation exceeds the record's."""
        whole = self.statistics.loc[0]
        return float(whole["simulation", "lag1"] - whole["record", "lag1"])

    @property
    def resembles_record(self) -> bool:
        """Within 0.1 in both, or within what chance does to series this short."""
        sizes = self.statistics.loc[0].xs("size", level=1)
        chance = 3 * np.sqrt(1 / sizes["record"] + 1 / sizes["simulation"])
        return bool(max(abs(self.deviation_error), abs(self.lag_one_error)) <= max(0.1, chance))

    def frames(self) -> list[pd.DataFrame]:
        """`time` and `speed` of each run."""
        if not self.runs:
            return []
        first = self.timeline.steps_of_years(self.first_year, 1)[0]
        # numpy converts to nanoseconds far faster than pandas 1.x would.
        times = self.timeline.times(first + np.arange(len(self.runs[0]))).astype("datetime64[ns]")
        return [_frame(times[: len(run)], run) for run in self.runs]


def _frame(times: Array, speeds: Array) -> pd.DataFrame:
    frame = pd.DataFrame({"time": times, "speed": speeds})
    return frame.dropna().reset_index(drop=True) if np.isnan(speeds).any() else frame


def simulate(
    model: WindModel, years: int, seed: int = 0, name: str = "", progress: Progress = LOGGED
) -> Simulation:
    """Calendar years, without the months that the record lacks.

    `name` joins the seed, so that each station has random numbers of its own.
    """
    timeline = model.series.timeline
    recorded_times = model.series.times
    if timeline is None or recorded_times is None:
        raise InputError("synthetic years need times. Choose a TIME_FIELD.")
    _check_size(timeline, years)
    generator = generator_of(model, timeline, Stage(progress, 0.0, 0.3))
    drawn = max(years, min(FEWEST_MATCHED_YEARS, int(MOST_ROWS / timeline.per_year)))
    first_year = min(year_of(recorded_times[-1]) + 1, LAST_YEAR + 1 - min(drawn, YEARS_IN_A_RUN))
    left_out = model.series.missing_months
    record = DatedSpeeds(model.series.values, month_numbers(recorded_times), model.series.durations)
    level = Level.of(record.speeds, model.series.weights)
    seeds = [seed, zlib.crc32(name.encode("utf-8", "replace"))]
    synthetic, adjustment, spread = _adjusted_years(
        replace(generator, left_out=left_out),
        record,
        level.mean,
        AnnualMeans.of_series(model.series),
        first_year,
        drawn,
        seeds,
        Stage(progress, 0.3, 0.8),
    )
    year_starts = np.searchsorted(synthetic.months, 12 * np.arange(years + 1))
    synthetic = synthetic.part(slice(year_starts[years]))
    best = int(np.argmin(year_distances(timeline, record, level, synthetic, Stage(progress, 0.8, 0.9))))
    chosen = slice(year_starts[best], year_starts[best + 1])
    # Among monthly values, one year is too large a part of each month's spread to be moved.
    if adjustment is not None and years >= FEWEST_MATCHED_YEARS and not timeline.by_month:
        synthetic = with_year_at_level(synthetic, chosen, level)
        annual = annual_means(synthetic, timeline)
        spread = replace(spread, simulation=annual, drawn=annual.spread)
    reference = synthetic.part(chosen)
    reference_times = timeline.times(timeline.steps_of_years(first_year + best % YEARS_IN_A_RUN, 1))
    compared = {"record": record, "simulation": synthetic, "reference": reference}
    statistics = {
        source: monthly_statistics(compared[source], stage)
        for source, stage in stages(list(compared), Stage(progress, 0.9, 1.0))
    }
    return Simulation(
        timeline=timeline,
        first_year=first_year,
        runs=tuple(np.split(synthetic.speeds, year_starts[YEARS_IN_A_RUN:years:YEARS_IN_A_RUN])),
        years=years,
        reference_year=_frame(reference_times, reference.speeds.copy()),
        reference_number=best + 1,
        method=generator.method,
        adjustment=adjustment,
        statistics=pd.concat(statistics, axis=1),
        densities=_densities(record, synthetic.speeds[np.isfinite(synthetic.speeds)]),
        year_spread=replace(spread, simulation=spread.simulation.before(years)),
        left_out=left_out,
        level=level,
    )


def _check_size(timeline: Timeline, years: int) -> None:
    if timeline.per_year < 1:
        raise InputError(f"the values are {timeline.name}, too far apart to fill a year.")
    if not 1 <= years <= MOST_ROWS / timeline.per_year:
        raise InputError(
            f"YEARS is {years:,}, but at most {int(MOST_ROWS / timeline.per_year):,} years ({MOST_ROWS:,} "
            f"values) can be simulated from values that are {timeline.name}. Lower YEARS."
        )


def _adjusted_years(
    generator: YearGenerator,
    record: DatedSpeeds,
    mean: float,
    record_years: AnnualMeans,
    first_year: int,
    years: int,
    seeds: list[int],
    progress: Progress,
) -> tuple[DatedSpeeds, Adjustment | None, YearSpread]:
    timeline = generator.timeline
    if not generator.adjustable or years < FEWEST_MATCHED_YEARS:
        as_drawn = generator.draw(first_year, years, seeds, 0.0, progress)
        annual = annual_means(as_drawn, timeline)
        return as_drawn, None, YearSpread(record_years, annual, annual.spread, annual.spread)

    def matched(count: int, persistence: float, stage: Progress, swing: Swing | None = None) -> MatchedMonths:
        drawn = generator.draw(first_year, count, seeds, persistence, Stage(stage, 0.0, 0.5), swing)
        return match_months(timeline, record, mean, drawn, Stage(stage, 0.5, 1.0))

    def pilot_speeds(persistence: float, stage: Progress) -> Array:
        count = min(years, max(FEWEST_MATCHED_YEARS, int(_PILOT_STEPS / timeline.per_year)))
        return matched(count, persistence, stage).series.speeds

    persistence = 0.0
    # Monthly values are not bent by normal scores, and keep their correlations.
    if not timeline.by_month:
        persistence = matching_persistence(record.speeds, pilot_speeds, Stage(progress, 0.0, 0.3))
    final, spread = with_spread_of(
        record_years,
        lambda swing, stage: matched(years, persistence, stage, swing),
        timeline,
        seeds,
        Stage(progress, 0.3, 1.0),
    )
    return final.series, Adjustment(final.mean_change, final.deviation_change, persistence), spread


def _densities(recorded: DatedSpeeds, synthetic: Array) -> pd.DataFrame:
    observed = np.isfinite(recorded.speeds)
    record = recorded.speeds[observed]
    durations = np.ones(len(record)) if recorded.durations is None else recorded.durations[observed]
    low = min(record.min(), synthetic.min())
    high = max(record.max(), np.quantile(synthetic[:500_000], 0.999))
    distinct = np.unique(record)
    # Classes that hold unequal numbers of a rounded record's values would draw a comb.
    resolution = float(np.median(np.diff(distinct)))
    width = (high - low) / min(_BINS, max(8, int(np.sqrt(len(record)))))
    width = max(1, round(width / resolution)) * resolution
    edges = np.arange(low - resolution / 2, high + width, width)
    densities = {
        "record": np.histogram(record, edges, weights=durations)[0] / (durations.sum() * width),
        "simulation": np.histogram(synthetic, edges)[0] / (len(synthetic) * width),
    }
    return pd.DataFrame(densities, index=edges[:-1] + width / 2)
