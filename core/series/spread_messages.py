"""What the log and the report say about the spread between years."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from ..progress import Progress
from ..wording import counted, named_stations
from .annual_means import FEWEST_YEARS
from .simulation.synthetic import Simulation
from .station import StationResult

_WARNINGS = {
    "short": "The record has too few full years to show how annual means vary, at {}. The synthetic years "
    f"probably vary too little: take no P90 from them, or give {FEWEST_YEARS} full years or more.",
    "as fitted": "The synthetic annual means do not vary as the record's do, at {}: the fitted model is run "
    "as it is. Set TRANSFORM to auto to keep the record's spread between years.",
    "narrower": "The synthetic annual means vary less than the record's, at {}, so they understate the risk "
    "of a poor year. Look for a step or a trend in the record, or try another ORDER.",
    "wider": "The synthetic annual means vary more than the record's, at {}. They are not narrowed, since a "
    "record's few years may be alike by chance. If it matters, raise YEARS or try another ORDER.",
}


def announce(stations: Sequence[StationResult], progress: Progress) -> None:
    """Logs the spread of the synthetic years, and warns where it is not the record's or is inflated."""
    simulations = {each.name: each.simulation for each in stations if each.simulation is not None}
    if sentence := _summary(list(simulations.values())):
        progress.info(sentence)
    concerned: dict[str, list[str]] = defaultdict(list)
    changes = []
    for name, simulation in simulations.items():
        spread = simulation.year_spread
        if len(spread.record.means) < FEWEST_YEARS:
            concerned["short"].append(f"{name}: {counted(len(spread.record.means), 'year')}")
        elif spread.verdict in ("narrower", "wider"):
            detail = f"{name}: {spread.drawn:.2f} m/s against {spread.record.spread:.2f}"
            concerned[spread.verdict if simulation.adjustment else "as fitted"].append(detail)
        if change := spread.record.level_change():
            without = f"{change.spread_without:.2f} without it"
            changes.append(f"{name}: {change.words}, {spread.record.spread:.2f} m/s with and {without}")
    for cause, details in concerned.items():
        progress.warn(_WARNINGS[cause].format(named_stations(details)))
    if changes:
        progress.warn(
            f"A trend or a step widens the record's spread of annual means at {named_stations(changes)}. "
            "The synthetic years take it for slow swings of the wind. If the instrument or its surroundings "
            "changed, select the years since."
        )


def verdict(simulations: Sequence[Simulation]) -> str:
    """For the head of the report."""
    verdicts = Counter(each.year_spread.verdict for each in simulations)
    sentences = [_summary(simulations)]
    if missed := verdicts["narrower"] + verdicts["wider"]:
        sentences.append(f"The record's spread between years is not kept at {counted(missed, 'station')}.")
    if unknown := verdicts["unknown"]:
        sentences.append(f"There are too few full years to show a spread at {counted(unknown, 'station')}.")
    return " ".join(filter(None, sentences))


def _summary(simulations: Sequence[Simulation]) -> str:
    """One sentence; empty if no station has both spreads."""
    spreads = [each.year_spread for each in simulations]
    known = [each for each in spreads if each.record.spread > 0 and each.simulation.spread >= 0]
    if not known:
        return ""
    if len(spreads) == 1:
        record = known[0].record
        return (
            f"Annual means have a standard deviation of {known[0].simulation.spread:.3g} m/s in the "
            f"simulation, and {record.spread:.3g} m/s in the record's {len(record.means):,} full years."
        )
    ratios = [each.simulation.spread / each.record.spread for each in known]
    return (
        f"Synthetic annual means vary {np.median(ratios):.2f} times as much as the record's (the median of "
        f"{counted(len(known), 'station')}; from {min(ratios):.2f} to {max(ratios):.2f})."
    )
