"""A change of averaging and missing hours reach the log, the report and the field `problems`."""

import pandas as pd
import pytest
from hourly import frame, reduced, wind
from layers import Log, as_frame, run


@pytest.mark.parametrize("algorithm", ["stationstatistics", "fitdistribution"])
def test_both_are_named_everywhere(algorithm, tmp_path):
    hours = wind(years=3).iloc[::3]
    last = hours["2003":]
    parts = [
        reduced(hours[:"2002"], "monthly", "changed"),
        frame(last, "changed"),
        frame(last[last.index.hour >= 9], "day"),
    ]
    pd.concat(parts).to_csv(tmp_path / "records.csv", index=False)
    log = Log()
    report = tmp_path / "report.html"
    result = run(algorithm, log, INPUT=str(tmp_path / "records.csv"), OUTPUT="memory:", REPORT=str(report))
    table = as_frame(result["OUTPUT"]).set_index("station")
    assert table.loc["changed", ["n", "basis"]].tolist() == [36, "monthly mean"]
    assert table.loc["changed", "mean"] == pytest.approx(hours.mean(), rel=0.003)
    assert "changed averaging" in table.loc["changed", "problems"]
    assert "missing hours" in table.loc["day", "problems"]
    for words in ("changed: monthly, every 3 hours from 2003-01-01", "day: 22:00 to 08:59"):
        assert any(words in warning for warning in log.warnings)
        assert words in report.read_text(encoding="utf-8")
