"""What a field of our own statistics or fits is a figure of, as the fields beside it say."""

from __future__ import annotations

import pandas as pd

from ....core.progress import Progress, Stage
from ....core.records.basis import Basis
from ....core.wording import listed
from ..job import Job
from .columns import read_columns

_FIELDS = ["basis", "share_of", "height"]


def field_meaning(job: Job, parameter_name: str, field: str, progress: Progress) -> str:
    """Such as "50-year daily mean at 10 m"; empty for another layer, or where that adds nothing."""
    source = job.source(parameter_name)
    if not {"basis", "height"} <= set(source.fields().names()):
        return ""
    names = [name for name in _FIELDS if name in source.fields().names()]
    table = read_columns(job, parameter_name, [*names, field], Stage(progress, 0.0, 0.0), geometry=False)
    rows = table[table[field].notna() & table["basis"].notna()]
    if "hub_height" in source.fields().names() or rows.empty:
        return ""
    shares = rows["share_of"] if "share_of" in names else [Basis().share_of] * len(rows)
    heights = [
        None if pd.isna(height) else float(height)
        for height in pd.to_numeric(rows["height"], errors="coerce")
    ]
    bases = {
        Basis(str(value), str(share), height) for value, share, height in zip(rows["basis"], shares, heights)
    }
    titles = sorted({basis.title(field) for basis in bases})
    if len(titles) > 1:
        progress.warn(
            f'"{field}" is not the same figure at every station: {listed(titles, 3)}. They do not belong in '
            "one map. Select one kind, or use Wind atlas."
        )
        return ""
    return "" if titles[0] == field else titles[0]
