"""The reader gives the right rows or raises the input error, whatever the file."""

import contextlib
import csv
import datetime
import io
import tempfile
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st
from recorder import Recorder

from windkrige.core import InputError
from windkrige.core.reading.importing import read_records

NAMES = ["007", "Zürich", "=1+1", "<script>", "Cork, Airport", 'The "Hill"', "12"]
DATE_SPELLINGS = ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d %b %Y", "%B %d, %Y", "%Y-%m-%dT%H:%M:%SZ"]
OBSERVATIONS = st.dictionaries(
    st.tuples(st.sampled_from(NAMES), st.dates(datetime.date(1900, 1, 1), datetime.date(2050, 1, 1))),
    st.integers(0, 6000).map(lambda hundredths: hundredths / 100),
    min_size=1,
    max_size=30,
)
many = settings(max_examples=80)


def read(content, log=None):
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "a.csv").write_bytes(content)
        records = read_records(folder, unit="m/s", progress=log or Recorder())
    return dict(zip(zip(records["station"], records["time"].dt.date), records["speed"]))


def saved(observations, wide=False, separator=",", mark=".", dates="%Y-%m-%d", title="", end="\n", quoting=0):
    cells = {key: str(speed).replace(".", mark) for key, speed in observations.items()}
    rows = [["station", "date", "speed", "checked"]]
    rows += [[name, day.strftime(dates), cell, "yes"] for (name, day), cell in cells.items()]
    if wide:
        names, days = (sorted(set(part)) for part in zip(*cells))
        rows = [["date", *(f"{name} (m/s)" for name in names)]] + [
            [day.strftime(dates), *(cells.get((n, day), "") for n in names)] for day in days
        ]
    text = io.StringIO(newline="")
    csv.writer(text, delimiter=separator, lineterminator=end, quoting=quoting).writerows([[title], [], *rows])
    return text.getvalue()


@many
@given(
    OBSERVATIONS,
    st.fixed_dictionaries(
        {
            "wide": st.booleans(),
            "separator": st.sampled_from(",;\t|"),
            "mark": st.sampled_from(".,"),
            "dates": st.sampled_from(DATE_SPELLINGS),
            "title": st.sampled_from(["", "Wind report 2020", "Checked; mostly, in 2021"]),
            "end": st.sampled_from(["\n", "\r\n", "\r"]),
            "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        }
    ),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_ordinary_files_are_read_exactly(observations, style, encoding):
    assert read(saved(observations, **style).encode(encoding)) == observations


@many
@given(OBSERVATIONS, st.sampled_from(["%d/%m/%Y", "%m/%d/%Y"]))
def test_day_and_month_are_right_or_asked_for(observations, dates):
    content = saved(observations, dates=dates).encode()
    try:
        assert read(content) == observations
    except InputError as error:
        assert "DATE_ORDER" in str(error)
        assert all(day.day <= 12 for _, day in observations)


@many
@given(OBSERVATIONS, st.floats(0, 1))
def test_a_truncated_file_gives_only_true_rows(observations, share):
    content = saved(observations).encode()
    content = content[: int(share * len(content))]
    whole_rows = max(content.count(b"\n") - 3, 0)
    try:
        rows = read(content)
    except InputError:
        assert whole_rows == 0
    else:
        assert rows.items() <= observations.items()
        assert len(rows) >= whole_rows


@many
@given(OBSERVATIONS, st.lists(st.sampled_from(["", "", ",7", "short"]), min_size=30, max_size=30))
def test_a_ragged_file_gives_only_true_rows_and_counts_the_others(observations, changes):
    title, blank, header, *lines = saved(observations).splitlines()
    lines = [line.rsplit(",", 1)[0] if how == "short" else line + how for line, how in zip(lines, changes)]
    whole = {key: speed for (key, speed), how in zip(observations.items(), changes) if how != ",7"}
    log = Recorder()
    try:
        assert read("\n".join([title, blank, header, *lines, ""]).encode(), log) == whole
        assert f"{len(observations) - len(whole)} rejected" in log.infos[0]
    except InputError:
        assert not whole


@many
@given(st.sampled_from([b"", b"PK\x03\x04", b"\x1f\x8b", b"\xff\xfe", b"BZh9"]), st.binary(max_size=300))
def test_binary_files_never_crash(start, content):
    with contextlib.suppress(InputError):
        assert all(0 <= speed <= 120 for speed in read(start + content).values())


CELLS = st.sampled_from(
    [
        "date",
        "time",
        "year",
        "month",
        "day",
        "hour",
        "station",
        "id",
        "lat",
        "lon",
        "speed",
        "ws10m",
        "parameter",
        "value",
        "unit",
        "Jan",
        "Feb",
        "Mar",
        "1987",
        "1988",
        "1",
        "2",
        "3.5",
        "-999",
        "1e999",
        "2020-01-02",
        "1/2/03",
        "06:00",
        "5°N",
        "Total",
        "Calm",
        "m/s",
        '"',
        "²",
        "٣",
        "",
        "",
        " ",
        "A",
    ]
)


@settings(max_examples=250)
@given(st.lists(st.lists(CELLS, max_size=6), max_size=8), st.sampled_from([",", ";", " "]))
def test_jumbled_tables_never_crash(rows, separator):
    with contextlib.suppress(InputError):
        content = "\n".join(separator.join(row) for row in rows).encode()
        assert all(0 <= speed <= 120 for speed in read(content).values())
