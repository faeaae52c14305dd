import pytest

from windkrige.core import InputError


@pytest.mark.parametrize("name", ["Mast", "City", "MO", "ID"])
@pytest.mark.parametrize("others", [[], ["Cork"]])
def test_a_station_may_be_named_like_a_column(read, name, others):
    rows = [(station, f"2020-01-{day}", day / 4) for day in range(13, 21) for station in (name, *others)]
    content = "station,date,speed (m/s)\n" + "".join("{},{},{}\n".format(*row) for row in rows)
    assert sorted(read(content)) == sorted(rows)


def test_a_station_named_like_a_column_with_its_time_in_parts(read):
    content = "station,year,month,speed (m/s)\nMast,2020,1,3.5\nMast,2020,2,4\n"
    assert read(content) == [("Mast", "2020-01-01", 3.5), ("Mast", "2020-02-01", 4)]


def test_a_station_named_like_a_speed_does_not_hide_the_others(read):
    wide = "date,Guelph,{}\n2020-01-13,3.5,2\n"
    with pytest.raises(InputError, match=r'"Speed River" may be .* COLUMN to \*'):
        read(wide.format("Speed River"), unit="m/s")
    both = [("Guelph", "2020-01-13", 3.5), ("Speed River", "2020-01-13", 2)]
    assert read(wide.format("Speed River"), unit="m/s", column="*") == both
    assert read(wide.format("Speed River"), unit="m/s", column="Guelph") == both[:1]
    for name in ("WS", "Speed avg", "Wind speed sonic", "Speed sonic (m/s)"):
        assert read(wide.format(name), unit="m/s") == [("mast", "2020-01-13", 2)]
        assert 'Not read: "Guelph"' in read.log.infos[0]


def test_a_station_named_like_a_column_is_not_taken_for_the_header(read):
    undated = read("station,speed (m/s)\nTown,3\nEly,1.5\nTown,4\nEly,2\n")
    assert sorted(undated) == [("Ely", "", 1.5), ("Ely", "", 2), ("Town", "", 3), ("Town", "", 4)]
    years = read("station,2001,2002\nTown,1.5,2.5\nEly,3,4\n", unit="m/s")
    assert [(name, speed) for name, _, speed in sorted(years)] == [
        ("Ely", 3),
        ("Ely", 4),
        ("Town", 1.5),
        ("Town", 2.5),
    ]


def test_august_is_no_gust_and_an_unread_station_is_named(read):
    rows = read("Wind speed\ndate,St August,MO\n2020-01-13,3,2\n", unit="m/s")
    assert rows == [("St August", "2020-01-13", 3)]
    assert 'Not taken for stations: 1 column ("MO")' in read.log.infos[0]
