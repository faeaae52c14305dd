"""What a field of one of our own layers is a figure of, as the fields beside it say."""

from __future__ import annotations

import pandas as pd

from ....core.progress import Progress, Stage
from ....core.records.basis import Basis
from ....core.wording import listed
from ..job import Job
from .columns import read_columns


def field_meaning(job: Job, parameter_name: str, field: str, progress: Progress) -> str:
    """Such as "50-year daily mean at 10 m"; empty for another layer, or where that adds nothing."""
    names = set(job.source(parameter_name).fields().names())
    if not {"basis", "height"} <= names:
        return ""
    height = "hub_height" if "hub_height" in names and field != "mean" else "height"
    wanted = [field, "basis", height, *{"share_of"} & names]
    table = read_columns(job, parameter_name, wanted, Stage(progress, 0.0, 0.0), geometry=False)
    rows = table[table[field].notna() & table["basis"].notna()]
    # Beside a field weibull_k, which the atlas and the energy have, the power is that of the hourly wind.
    is_hourly = field == "power_dens" and "weibull_k" in names
    bases = {
        Basis(
            Basis.value if is_hourly else str(value), str(share), None if pd.isna(metres) else float(metres)
        )
        for value, share, metres in zip(
            rows["basis"],
            rows.get("share_of", [Basis.share_of] * len(rows)),
            pd.to_numeric(rows[height], errors="coerce"),
        )
    }
    titles = sorted({basis.title(field) for basis in bases})
    if len(titles) > 1:
        progress.warn(
            f'"{field}" is not the same figure at every station: {listed(titles, 3)}. They do not belong in '
            "one map. Select one kind, or use Wind atlas."
        )
    return titles[0] if len(titles) == 1 and titles[0] != field else ""
