"""What the log says about the stations: each kind of warning once, with the stations it concerns."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from ..progress import Progress
from ..reading.text.times import LAST_YEAR
from ..records.timing.seasons_seen import name_months
from ..wording import counted, listed, named_stations
from . import spread_messages
from .simulation.generator import YEARS_IN_A_RUN
from .simulation.synthetic import FEWEST_MATCHED_YEARS, Simulation
from .station import StationResult
from .wind_model import WindModel

_MOST_LINES = 20
_MOST_MISSES = (0.02, 0.06)
"""Of the record's mean and mean cube. Either is about 4% of a turbine's energy."""
_BOUNDARIES = {
    "sma": "The seasonal MA coefficient is on the boundary of invertibility: the seasonal cycle is fixed, "
    "not evolving. Forecasts are valid, but that coefficient's standard error and t ratio are not",
    "ma": "An MA root is on the boundary of invertibility, a sign of needless differencing or too many "
    "terms. Its standard errors are not reliable; try a lower ORDER",
    "ar": "An AR root is on the boundary of stationarity. Its standard errors are not reliable; try a "
    "difference, or switch CONSTANT on",
    "sar": "A seasonal AR root is on the boundary of stationarity. Its standard errors are not reliable; "
    "try a seasonal difference",
}


def announce(stations: Sequence[StationResult], progress: Progress) -> None:
    """Logs each station's model, then warns of all that the user should know about the results."""
    fitted = [(station.name, station.model) for station in stations if station.model is not None]
    _tell_orders(fitted, progress)
    problems = [f'Station "{each.name}" has no model; {each.problem}' for each in stations if each.problem]
    _warn_of_each(problems, progress)
    # A drift must not be among the notes that are cut off.
    _warn_of_each(list(_new_notes(sorted(stations, key=lambda each: not each.drifts))), progress)
    _warn_of_gaps(stations, progress)
    concerned = defaultdict(list)
    for station in stations:
        for caution in _cautions(station):
            concerned[caution].append(station.name)
    for caution, names in concerned.items():
        progress.warn(f"{caution}. This concerns {named_stations(names)}.")
    _warn_of_levels(stations, progress)
    spread_messages.announce(stations, progress)


def _tell_orders(fitted: list[tuple[str, WindModel]], progress: Progress) -> None:
    for name, model in fitted[:_MOST_LINES]:
        progress.info(f'Station "{name}": {" ".join(model.choice.reasons)}')
    if len(fitted) > _MOST_LINES:
        counts = Counter(str(model.arima.order) for _, model in fitted)
        orders = [f"{order} at {count}" for order, count in counts.most_common()]
        progress.info(f"Orders of all {len(fitted):,} stations: {listed(orders, most=10)}.")


def _warn_of_each(warnings: list[str], progress: Progress) -> None:
    for warning in warnings[:_MOST_LINES]:
        progress.warn(warning)
    if len(warnings) > _MOST_LINES:
        rest = counted(len(warnings) - _MOST_LINES, "more station")
        progress.warn(f'{rest} likewise: see the field "status".')


def _new_notes(stations: Sequence[StationResult]) -> Iterator[str]:
    for station in stations:
        if notes := [note for note in station.notes if note not in station.screening_notes]:
            yield f'Station "{station.name}": {"; ".join(notes)}.'


def _warn_of_gaps(stations: Sequence[StationResult], progress: Progress) -> None:
    """Not of a station whose only gaps are the missing codes that screening has warned of."""
    gaps = {
        each.name: each.model.series.gaps
        for each in stations
        if each.model and each.model.series.gaps > each.codes
    }
    if total := sum(gaps.values()):
        where = [f"{name}: {count:,}" for name, count in gaps.items()]
        progress.warn(
            f"{counted(total, 'missing value')} at {named_stations(where)}. "
            "Gaps are not filled in: the likelihood is that of the observed values."
        )


def _warn_of_levels(stations: Sequence[StationResult], progress: Progress) -> None:
    """Of synthetic years that will not give the record's energy."""
    shortened = []
    means = []
    references = []
    for station in stations:
        if (simulation := station.simulation) is None:
            continue
        if simulation.left_out.any() and not station.lacks_seasons:
            shortened.append(f"{station.name}: no {name_months(simulation.left_out)}")
        mean = simulation.statistics.loc[0]["simulation", "mean"]
        if (own := station.origin.mean) and abs(mean - own.value) > _MOST_MISSES[0] * own.value:
            means.append(f"{station.name}: {mean:.2f} m/s against {own.value:.2f}")
        misses = simulation.reference_misses
        is_off = abs(misses) > _MOST_MISSES
        # The energy of monthly means follows from their mean alone.
        if (is_off[0] if simulation.timeline.by_month else is_off.any()) and station.origin.kind in (
            None,
            "mean",
        ):
            references.append(f"{station.name}: mean {misses[0]:+.1%}, mean cube {misses[1]:+.1%}")
    if shortened:
        progress.warn(
            f"The synthetic years leave out months that the series lacks, at {named_stations(shortened)}. "
            "They do not stand for the year. Lower MIN_COVERAGE, or bring a fuller record."
        )
    if means:
        progress.warn(
            f"The synthetic years miss the record's mean at {named_stations(means)}. They keep it with "
            f"{FEWEST_MATCHED_YEARS} YEARS or more and TRANSFORM auto, unless values were left out."
        )
    if references:
        progress.warn(
            f"No synthetic year is close to the record at {named_stations(references)}, so the reference "
            "year does not give its energy. Raise YEARS, and leave TRANSFORM at auto."
        )


def _cautions(station: StationResult) -> Iterator[str]:
    if station.model is not None:
        yield from _model_cautions(station.model)
    if station.simulation is not None:
        yield from _simulation_cautions(station.simulation)


def _model_cautions(model: WindModel) -> Iterator[str]:
    yield from (_BOUNDARIES[factor] for factor in model.arima.on_boundary)
    if any(map(math.isnan, model.standard_errors.values())):
        yield "The likelihood has no clear peak, so there are no standard errors; try a lower ORDER"
    if model.series.timeline is None:
        yield "There are no times, so the rows are taken as consecutive steps. Choose a TIME_FIELD"


def _simulation_cautions(simulation: Simulation) -> Iterator[str]:
    recorded = simulation.statistics["record"]
    simulated = simulation.statistics["simulation"]
    if ((recorded["size"] == 0) & (simulated["size"] > 0)).any():
        yield "The record does not cover every month, so the synthetic years guess at the other months"
    if simulation.years >= FEWEST_MATCHED_YEARS and not simulation.resembles_record:
        yield (
            "The simulation differs from the record by more than 10% in standard deviation or 0.1 in lag-1 "
            "autocorrelation; look for a step or a trend in the record, or try another ORDER"
        )
    if len(simulation.runs) > 1:
        yield (
            f"Records end by the year {LAST_YEAR}, so each further {YEARS_IN_A_RUN} synthetic years "
            'start the calendar again under the station\'s name plus "run 2", "run 3" and so on'
        )
