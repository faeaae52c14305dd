"""Folders, archives, overlapping files and limits."""

import gzip
import io
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pytest
from recorder import Recorder

from windkrige.core import CancelledError, InputError, read_records
from windkrige.core.reading import files, merging


def table(days, speed=3, station="A"):
    return (
        "station,date,ws (m/s)\n" + "".join(f"{station},2020-01-{day:02},{speed}\n" for day in days)
    ).encode()


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def folder_of(path, members):
    for name, content in members.items():
        (path / name).parent.mkdir(exist_ok=True)
        (path / name).write_bytes(content)
    return path


def test_archives_within_archives_within_folders(tmp_path):
    tarred, member = io.BytesIO(), tarfile.TarInfo("../c.csv")
    member.size = len(table([3]))
    with tarfile.open(fileobj=tarred, mode="w:gz") as archive:
        archive.addfile(member, io.BytesIO(table([3])))
    inner = zipped({"b.csv.gz": gzip.compress(table([2])), "__MACOSX/._b.csv": b"\0\5\x16\7"})
    members = {"a.CSV": table([1]), "sub/b.zip": zipped({"inner.zip": inner}), "c.tgz": tarred.getvalue()}
    log = Recorder()
    records = read_records(
        folder_of(tmp_path, {**members, ".DS_Store": b"\1", "map.png": b"\1"}), progress=log
    )
    assert records["time"].dt.day.tolist() == [1, 2, 3]
    assert "sub/b.zip/inner.zip/b.csv.gz: Taken for" in "".join(log.infos)
    assert not log.warnings


@pytest.mark.parametrize(
    "content",
    [
        b"",
        bytes(range(256)),
        b"just words",
        zipped({"a.csv": table([9])})[:-30],
        gzip.compress(table([9]))[:-9],
    ],
)
def test_an_unreadable_file_is_named_and_the_rest_are_read(content, tmp_path):
    log = Recorder()
    assert (
        len(read_records(folder_of(tmp_path, {"bad.csv": content, "good.csv": table([1, 2])}), progress=log))
        == 2
    )
    assert [warning[:19] for warning in log.warnings] == ["Not read: bad.csv: "]


def test_a_damaged_member_does_not_stop_its_archive(tmp_path):
    content = bytearray(zipped({"a.csv": table(range(1, 30)), "b.csv": table([30])}))
    content[50] ^= 0xFF
    log = Recorder()
    assert len(read_records(folder_of(tmp_path, {"x.zip": bytes(content)}), progress=log)) == 1
    assert "x.zip/a.csv" in log.warnings[0]


def test_overlapping_files_give_each_row_once(tmp_path):
    log = Recorder()
    members = {"a.csv": table([3, 2]), "b.csv": table([1, 2, 3, 4]), "c.csv": table([4, 5], speed=9)}
    records = read_records([folder_of(tmp_path, members), tmp_path / "a.csv"], progress=log)
    assert list(zip(records["time"].dt.day, records["speed"])) == [(1, 3), (2, 3), (3, 3), (4, 3), (5, 9)]
    assert "Left out 3 rows" in log.infos[-1]
    assert "disagree on 1 value" in log.warnings[0]
    assert "b.csv and c.csv" in log.warnings[0]


def test_undated_rows_are_never_taken_for_duplicates(tmp_path):
    members = dict.fromkeys(("a.csv", "b.csv"), b"station,ws (m/s)\nA,3\nA,3\n")
    assert len(read_records(folder_of(tmp_path, members))) == 4


def test_nameless_files_are_one_station_only_if_they_can_be(tmp_path):
    def placed(lat, day):
        return f"Latitude {lat} Longitude 3\ndate,ws (m/s)\n2020-01-0{day},3\n".encode()

    members = {"a/data.csv": placed(1, 1), "b/data.csv": placed(2, 1), "b/later.csv": placed(1, 2)}
    members.update({f"{at}/wind.csv": f"date,ws (m/s)\n2020-01-01,{at}\n".encode() for at in (1, 2)})
    counts = read_records(folder_of(tmp_path, members))["station"].value_counts().to_dict()
    assert counts == {"data": 2, "b/data.csv": 1, "wind": 1, "2/wind.csv": 1}


def test_a_list_of_stations_among_the_files_places_them(tmp_path):
    members = {
        "a.csv": table([1], station="007"),
        "list.csv": b"id,name,lat,lon,elevation\n7,Hill,1.5,2.5,300\n",
    }
    assert read_records(folder_of(tmp_path, members))[["lon", "lat"]].to_numpy().tolist() == [[2.5, 1.5]]


@pytest.mark.parametrize(
    "content",
    [
        zipped({"a.csv": bytes(1_100_000)}),
        zipped({f"{index}.csv": bytes(900_000) for index in range(5)}),
        zipped({f"{index}.gz": gzip.compress(bytes(900_000)) for index in range(5)}),
        gzip.compress(bytes(1_100_000)),
        gzip.compress(bytes(600_000)) * 2,
        zipped({"xl/workbook.xml": bytes(1_100_000)}),
    ],
    ids=["member", "sum", "nested", "gzip", "gzip in parts", "workbook"],
)
def test_an_archive_beyond_the_limit_is_refused(content, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 10**6)
    monkeypatch.setattr(files, "MAX_ARCHIVE_BYTES", 4 * 10**6)
    with pytest.raises(InputError, match="GB, which is the limit"):
        read_records(folder_of(tmp_path, {"big.zip": content}))


def test_a_declared_size_is_refused_without_unpacking(tmp_path):
    content = bytearray(zipped({"a.csv": table([1])}))
    at = content.index(b"PK\x01\x02") + 24
    content[at : at + 4] = (3 * 10**9).to_bytes(4, "little")
    with pytest.raises(InputError, match="more than 1 GB"):
        read_records(folder_of(tmp_path, {"big.zip": bytes(content)}))


def test_too_many_values_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(merging, "MAX_VALUES", 3)
    with pytest.raises(InputError, match="more than 3 values"):
        read_records(folder_of(tmp_path, {"a.csv": table([1, 2]), "b.csv": table([3, 4])}))


def test_wrong_paths_are_named(tmp_path):
    with pytest.raises(InputError, match=r"gone\.csv.*does not exist"):
        read_records([tmp_path / "gone.csv"])
    with pytest.raises(InputError, match="no files to read"):
        read_records(tmp_path)


def test_a_long_file_is_read_whole_with_progress_and_can_be_cancelled(tmp_path):
    frame = pd.DataFrame({"time": pd.date_range("2000-01-01", periods=160_000, freq="10min")})
    frame["ws (m/s)"] = np.random.default_rng(1).gamma(2, 2, len(frame)).round(2)
    frame.to_csv(tmp_path / "a.csv", index=False)
    log = Recorder()
    records = read_records(tmp_path, progress=log)
    assert (records["time"] == frame["time"]).all()
    assert (records["speed"] == frame["ws (m/s)"]).all()
    assert np.diff(log.fractions).max() < 0.3
    with pytest.raises(CancelledError):
        read_records(tmp_path, progress=Recorder(cancel_after=0.1))


def test_tables_below_one_another_are_all_read(tmp_path):
    days = pd.date_range("2000-01-01", periods=2000).strftime("%Y-%m-%d,3\n")
    tables = [
        f"Station: {name}\ndate,ws (m/s)\n{''.join(days[:rows])}"
        for name, rows in zip("ABC", (2000, 1, 1500))
    ]
    records = read_records(folder_of(tmp_path, {"a.csv": "\n".join(tables).encode()}))
    assert records["station"].value_counts().to_dict() == {"A": 2000, "B": 1, "C": 1500}
