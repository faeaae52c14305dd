import re

import numpy as np
import pytest
from checkout import outside_data
from power_curves import KILOWATTS, SPEEDS, STANDBY, wtg_table, wtg_text
from recorder import Recorder

from windkrige.core import InputError, read_wtg

PROBES = np.arange(0.05, 30, 0.1)
EXPECTED = np.interp(PROBES, SPEEDS, KILOWATTS, right=0)


@pytest.fixture
def read(tmp_path):
    def read(content, progress=None):
        path = tmp_path / "turbine.wtg"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_wtg(path, progress or Recorder())

    return read


def test_watts_become_kilowatts_and_the_design_comes_along(read):
    progress = Recorder()
    curve = read(wtg_text(), progress)
    np.testing.assert_allclose(curve.at(PROBES), EXPECTED)
    assert (curve.name, curve.hub_height, curve.rotor_diameter) == ("Made up", 67, 80)
    assert progress.warnings == []


def test_nothing_is_produced_outside_cut_in_and_cut_out(read):
    curve = read(wtg_text(wtg_table(cut_in=4.5, cut_out=22.5)))
    np.testing.assert_allclose(curve.at(PROBES), np.where((PROBES > 4.5) & (PROBES < 22.5), EXPECTED, 0))


def test_standby_power_outside_them_is_kept(read):
    table = wtg_table([*SPEEDS, 26, 30], [*STANDBY, -4, -4], cut_in=4)
    found = read(wtg_text(table)).at(np.array([1, 3, 4.5, 24.9, 28]))
    np.testing.assert_allclose(found, [-4, -4, 81, 2000, -4])


def test_a_short_table_is_held_up_to_the_cut_out(read):
    progress = Recorder()
    curve = read(wtg_text(wtg_table(SPEEDS[:16], KILOWATTS[:16])), progress)
    np.testing.assert_allclose(curve.at(PROBES), EXPECTED)
    assert "ends at 15 m/s" in progress.warnings[0]


def test_without_a_strategy_or_a_density_the_table_stands_as_it_is(read):
    progress = Recorder()
    curve = read(re.sub(r'<StartStop[^>]*>| AirDensity="[^"]*"', "", wtg_text()), progress)
    np.testing.assert_allclose(curve.at(PROBES), EXPECTED)
    assert "taken as 1.225" in progress.warnings[0]


def test_the_nearest_density_and_the_first_mode_are_taken(read):
    shares = [(1.0, 0.8), (1.2, 1.0), (1.2, 0.5), (1.1, 0.9)]
    progress = Recorder()
    curve = read(wtg_text(*(wtg_table(SPEEDS, KILOWATTS * share, air) for air, share in shares)), progress)
    tables = [curve, curve.for_air(0.7), curve.for_air(1.07), curve.for_air(0.7).for_air(1.3)]
    assert [each.air_density for each in tables] == [1.2, 1.0, 1.1, 1.2]
    assert [each.rated_kilowatts for each in tables] == [2000, 1600, 1800, 2000]
    assert {each.hub_height for each in tables} == {67}
    assert "air of 1.2 kg/m³, which are modes" in progress.warnings[0]


@pytest.mark.parametrize(
    ("name", "encoding", "declared"),
    [
        ("Ringkøbing", "utf-8-sig", "UTF-8"),
        ("Ringkøbing", "utf-8", "UTF-16"),
        ("Ringkøbing", "utf-16", "UTF-16"),
        ("Ringkøbing", "utf-16-be", "UTF-16"),
        ("Ringkøbing", "utf-32", "UTF-32"),
        ("Ringkøbing", "cp1252", "UTF-8"),
        ("Ringkøbing", "cp1252", "ANSI-unknown"),
        ("Ветряк", "cp1251", "windows-1251"),
        ("風車", "shift_jis", "Shift_JIS"),
    ],
)
def test_any_encoding(name, encoding, declared, read):
    text = f'<?xml version="1.0" encoding="{declared}"?>\r\n{wtg_text(name=name)}'
    assert read(text.encode(encoding)).name == name


def test_decimal_commas(read):
    np.testing.assert_allclose(read(wtg_text().replace(".", ",")).at(PROBES), EXPECTED)


ENTITIES = '<!DOCTYPE w [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;&a;">]>' + wtg_text(name="&b;")
BAD_FILES = {
    "entities": (ENTITIES, "DOCTYPE"),
    "entities in UTF-16": (ENTITIES.encode("utf-16"), "DOCTYPE"),
    "another file": ('<!DOCTYPE w SYSTEM "other.dtd">' + wtg_text(), "DOCTYPE"),
    "huge": (wtg_text() + " " * 5_000_000, "too large"),
    "empty": ("", "not sound XML"),
    "cut short": (wtg_text()[:900], "not sound XML"),
    "binary": (bytes(range(256)), "not text"),
    "other XML": ("<kml/>", "one turbine"),
    "two turbines": (f"<farm>{wtg_text() * 2}</farm>", "one turbine"),
    "no points": (wtg_text(wtg_table([], [])), "needs 2"),
    "a word for a power": (wtg_text().replace("2000000.0", "n/a", 1), "each with a number"),
    "kW": (wtg_text(wtg_table(SPEEDS, KILOWATTS / 1000)), "PowerOutput is in watts"),
    "density": (wtg_text(wtg_table(density=1225)), "AirDensity"),
    "a word for a limit": (wtg_text(wtg_table(cut_out="high")), "HighSpeedCutOut"),
    "limits crossed": (wtg_text(wtg_table(cut_in=25, cut_out=4)), "StartStopStrategy"),
}


@pytest.mark.parametrize("case", BAD_FILES)
def test_a_bad_file_is_refused_by_name(case, read):
    content, cause = BAD_FILES[case]
    with pytest.raises(InputError, match=f'TURBINE_FILE "turbine.wtg".*{cause}'):
        read(content)


def test_what_is_no_file_is_refused(tmp_path):
    for path in (tmp_path, tmp_path / "absent.wtg"):
        with pytest.raises(InputError, match="not a file"):
            read_wtg(path)


@pytest.mark.parametrize(
    ("name", "count", "hub"),
    [("NEG-Micon-2750", 1, 70), ("Vestas-V80", 1, 67), ("Vestas-V112-3.0MW", 14, 84)],
)
def test_real_files_against_a_plain_search_of_their_text(name, count, hub):
    path = outside_data(f"wind/wasp/{name}.wtg")
    curve = read_wtg(path)
    tables = path.read_bytes().decode("latin-1").split("<PerformanceTable ")[1:]
    assert (len(tables), curve.hub_height, curve.air_density) == (count, hub, 1.225)
    for table in tables:
        found = curve.for_air(float(re.search(r'AirDensity="(.*?)"', table)[1]))
        points = np.array(re.findall(r'WindSpeed="(.*?)" PowerOutput="(.*?)"', table), dtype=float)
        np.testing.assert_allclose([found.speeds, 1000 * found.kilowatts], points.T)
