"""EXCLUDE: a table of the periods to take out of the records."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ....core.progress import Progress, Stage
from ....core.reading.text.columns import labels
from ....core.reading.text.words import key
from ....core.records.screening.exclusion_fields import cells_by_role, fields_by_role, heights_in
from ....core.wording import counted, listed
from .. import parameters as declare
from ..compat import field_type
from ..inputs.columns import read_columns
from ..inputs.record_layers import LayerRecords
from ..job import Job


def parameter() -> declare.Parameter:
    return declare.layer(
        "EXCLUDE",
        "Periods to exclude",
        "A table with the fields station, start and end, and perhaps height. Both ends are included, and a "
        "date includes its whole day. An empty start or end is open, and an empty station means all.",
        declare.TABLE,
        optional=True,
    )


def read(job: Job, records: LayerRecords, progress: Progress) -> pd.DataFrame:
    fields = job.source("EXCLUDE").fields()
    names = fields_by_role(fields.names())
    table = read_columns(job, "EXCLUDE", list(names.values()), Stage(progress, 0.0, 0.0), geometry=False)
    table = pd.DataFrame({role: table[name] for role, name in names.items()})
    for role in ("start", "end"):
        if fields.field(names[role]).type() == field_type("date"):  # As text, a date stays a whole day.
            table[role] = table[role].dt.strftime("%Y-%m-%d")
    if key(names.get("station", "")).startswith("sensor"):
        table["station"] = _with_own_sensor(table["station"], job.text("VALUE_FIELD"), records, progress)
    return table


def of_the_speeds(table: pd.DataFrame, records: LayerRecords, progress: Progress) -> pd.DataFrame:
    """Without the periods at the heights of the layer's other fields, which bear only on the shear."""
    others = [height for height in records.levels.speeds if height != records.levels.own_height]
    if not others or "height" not in table:
        return table
    heights = heights_in(cells_by_role(table, {"height": "height"})["height"])
    elsewhere = np.isclose(np.reshape(heights, (-1, 1)), others).any(axis=1)
    if elsewhere.any():
        progress.warn(
            f"EXCLUDE has {counted(elsewhere.sum(), 'period')} at other heights than that of VALUE_FIELD. "
            "Those speeds do not count towards the shear."
        )
    return table[~elsewhere]


def _with_own_sensor(column: pd.Series, speeds: str, records: LayerRecords, progress: Progress) -> pd.Series:
    """A mast's list names the logger's columns, or their first word: Spd80mS, or Spd for every anemometer."""
    sensors = pd.Series(labels(column)).astype(object)
    first_word = re.split(r"[\W\d_]", speeds)[0]
    stations = set(records.observations["station"].unique())
    own = [
        name
        for name in sensors.dropna().unique()
        if name.lower() in (speeds.lower(), first_word.lower()) and name not in stations
    ]
    if own:
        progress.info(
            f'In EXCLUDE, the periods of {listed(own)} are taken for those of the field "{speeds}".'
        )
    return sensors.mask(sensors.isin(own), "")
