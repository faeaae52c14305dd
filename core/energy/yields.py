"""A turbine's yield at each station of the records, and in each cell of an atlas."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError
from ..parallel import mapped
from ..progress import LOGGED, Progress, Stage, stages
from ..records.adjusting.heights import at_own_heights
from ..records.averaging import averaging_note
from ..records.basis import peaks_note
from ..records.coverage import is_part_of_a_year
from ..records.record import typical_step
from ..records.screening.screen import Records, screen
from ..spatial.geometry.grid import Window
from ..spatial.geometry.raster import Raster
from ..spatial.mapping import TILE_SIZE
from ..wording import listed, named_stations
from .turbine import QUANTITIES, Turbine


def energy_at_stations(
    observations: Records, turbine: Turbine, unit: str = "m/s", progress: Progress = LOGGED
) -> pd.DataFrame:
    """Screens the records, and runs each station's speeds through the turbine.

    Args:
        observations: A data frame with `speed` in m/s, and `station` and `time`, as `read_records` gives.
        turbine: Its `height` is that of the measurements.
        unit: The unit that the speeds were recorded in, by which codes such as 99.9 knots are recognised.
            It converts nothing.
        progress: Takes the messages and warnings.

    Returns:
        A row for each `station`: `n`, `hub_speed` (m/s), `power_dens` (W/m²), `energy_mwh` (a year) and
        `cap_factor` (0 to 1).

    >>> from .power_curve import PowerCurve
    >>> turbine = Turbine(80, 80, curve=PowerCurve.of([3, 12, 25], [0, 900, 900]))
    >>> energy_at_stations(pd.DataFrame({"speed": [2.0, 14.0]}), turbine)["cap_factor"].tolist()
    [0.5]
    """
    screened = screen(observations, unit, Stage(progress, 0.0, 0.5))
    records = [each.without_gaps() for each in at_own_heights(screened, Stage(progress, 0.5, 0.5)).records]
    values = np.full((len(records), len(QUANTITIES)), np.nan)
    for (row, record), _ in stages(list(enumerate(records)), Stage(progress, 0.5, 1.0)):
        if len(record.speeds):
            values[row, : len(turbine.quantities)] = turbine.from_speeds(record.speeds)
    if note := averaging_note(typical_step(records)):
        progress.warn(note)
    if note := peaks_note(records):
        progress.warn(note)
    if seasonal := [each.name for each in records if is_part_of_a_year(len(each.speeds), each.step)]:
        progress.warn(
            f"Well under a year of values at {named_stations(seasonal)}: the yearly energy assumes that all "
            "seasons are alike."
        )
    if elsewhere := [each for each in records if each.height not in (None, turbine.height)]:
        heights = named_stations(f"{each.name}: {each.height:g} m" for each in elsewhere)
        progress.warn(
            f"HEIGHT is {turbine.height:g} m, but the records state another at {heights}. Set HEIGHT to "
            "theirs, unless "
            "their field of heights holds elevations."
        )
    table = pd.DataFrame(
        {"station": [each.name for each in records], "n": [len(each.speeds) for each in records]}
    )
    return table.join(pd.DataFrame(values, columns=list(QUANTITIES)))


def energy_tiles(
    atlas: Raster, turbine: Turbine, progress: Progress = LOGGED
) -> Iterator[tuple[Window, Array]]:
    """The bands `turbine.quantities`, from a raster's bands weibull_a and weibull_k."""
    names = [name.lower() for name in atlas.names]
    if not {"weibull_a", "weibull_k"} <= set(names):
        raise InputError(
            f"ATLAS has no bands described weibull_a and weibull_k, only {listed(atlas.names)}. Give the "
            "output of Wind atlas."
        )
    atlas.grid.refuse_too_large()
    needed = [names.index("weibull_a"), names.index("weibull_k")]
    tiles = ((window, atlas.read(needed, window)) for window in atlas.grid.windows(TILE_SIZE))
    filled = False
    for (window, _), values in mapped(
        lambda tile: _on_cells(turbine, *tile[1]), tiles, atlas.grid.window_count(TILE_SIZE), progress
    ):
        filled = filled or bool(np.isfinite(values).any())
        yield window, values
    if not filled:
        raise InputError("No cell of ATLAS has a Weibull A above 0 and a k of 0.4 or more. Check its bands.")


def _on_cells(turbine: Turbine, scale: Array, shape: Array) -> Array:
    values = np.full((len(turbine.quantities), *scale.shape), np.nan, dtype=np.float32)
    known = (scale > 0) & (shape > 0.399)
    values[:, known] = turbine.from_weibull(scale[known], shape[known])
    return values
