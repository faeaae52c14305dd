import pandas as pd
import pytest
from recorder import Recorder

from windkrige.core import read_records


@pytest.fixture
def read(tmp_path):
    """Reads text as the file mast.csv, and keeps the `records` and the `log`."""

    def read_rows(content, **settings):
        (tmp_path / "mast.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        read_rows.log = Recorder()
        records = read_rows.records = read_records(tmp_path / "mast.csv", progress=read_rows.log, **settings)
        times = ["" if pd.isna(time) else str(time)[:16].removesuffix(" 00:00") for time in records["time"]]
        return list(zip(records["station"], times, records["speed"].round(9)))

    return read_rows
