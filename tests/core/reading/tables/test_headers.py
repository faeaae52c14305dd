"""Headers of several rows, columns lined up with spaces, and what stands above and below a table."""

import pytest

from windkrige.core.progress import LOGGED
from windkrige.core.reading.tables.sheets import text_sheet
from windkrige.core.reading.tables.table import Table


def table_of(text):
    sheet = text_sheet(text.encode(), "mast")
    return Table(sheet, iter(sheet.rows), None)


def cells(table, index):
    column = table.read([index], LOGGED)[index]
    return [column.text(row) for row in range(len(column.codes))]


def days(rest, count=3):
    return "".join(f"2021-03-{day % 28 + 1:02},{rest}\n" for day in range(count))


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("time,ws,ws\nheight,10,80", ["ws (10 m)", "ws (80 m)"]),
        ("height,10,80\ntime,ws,ws", ["ws (10 m)", "ws (80 m)"]),
        ("time,ws,ws\n,10,80", ["ws (10 m)", "ws (80 m)"]),
        ("time,ws,\n,10 m,80 m", ["ws (10 m)", "ws (80 m)"]),
        ("time,ws,ws\nheight (ft),10,100", ["ws (3.048 m)", "ws (30.48 m)"]),
        ("time,Cork,Birr\nheight,10,80", ["Cork", "Birr"]),
        ("time,ws,ws\n,m/s,m/s\n,Avg,Std", ["ws (Avg) (m/s)", "ws (Std) (m/s)"]),
        ("time,Cork,Birr\n,mean,mean", ["Cork", "Birr"]),
        (",Wind speed,\ntime,Avg,Max", ["Wind speed Avg", "Wind speed Max"]),
        (",Wind,Hi\ntime,Speed,Speed", ["Wind Speed", "Hi Speed"]),
        ("Station,Cork\ntime,Avg,Max", ["Avg", "Max"]),
        ("time,ws,wd\nTS,Metres/Second,Degrees", ["ws (Metres/Second)", "wd (deg)"]),
        ("time,ws,", ["ws", ""]),
    ],
)
def test_the_rows_of_a_header_make_one_name_a_column(header, names):
    table = table_of(f"{header}\n{days('4.2,5.5')}")
    assert table.names == ["time", *names]
    assert cells(table, 2) == ["5.5"] * 3


def test_a_first_row_without_its_date_is_no_row_of_heights():
    assert cells(table_of("time,ws,wd\n,10,80\n" + days("4.2,200")), 1) == ["10", *["4.2"] * 3]


def test_heights_below_the_names_of_an_undated_table_are_no_data():
    table = table_of("Temp,Speed,Direction\nC,m/s,Degrees\n80,80,80\n4.5,6.1,200\n4.4,6.3,210\n")
    assert table.names[1] == "Speed (80 m) (m/s)"
    assert cells(table, 1) == ["6.1", "6.3"]


def test_single_and_double_spaces_both_part_columns():
    table = table_of(
        "#YY  MM DD WDIR WSPD GST   PRES\n2021 03 13 200  4.2  6.3 1011.0\n2021 03 14 207  7.4 11.1 1011.1\n"
    )
    assert cells(table, table.names.index("WSPD")) == ["4.2", "7.4"]


def test_words_on_two_lines_go_with_the_column_below_them():
    table = table_of(
        "Weather at the farm\n"
        "                  Temp  Wind          Hi Hi Solar\n"
        "  Date    Time     Out Speed   Dir Speed     Rad.\n"
        "-------------------------------------------------\n"
        "13/03/21   0:10   14.0   4.2   SSW   6.3      100\n"
        "13/03/21  10:10   14.6   5.1     S  17.6        0\n"
    )
    assert table.names == ["Date", "Time", "Temp Out", "Wind Speed", "Dir", "Hi Speed", "Hi Solar Rad."]
    assert cells(table, 3) == ["4.2", "5.1"]


@pytest.mark.parametrize("count", [1, 3, 39])
def test_a_short_table_is_found_below_small_tables_of_titles(count):
    titles = "from,to,elevation,latitude,longitude\n2021-01-01,2021-12-31,30.0,58.5,15.2\n\n"
    table = table_of(f"{titles}date,speed,quality\n{days('4.2,G', count)}")
    assert cells(table, table.names.index("speed")) == ["4.2"] * count


@pytest.mark.parametrize("count", [3, 1500])
def test_a_legend_below_is_neither_rows_nor_a_table(count):
    legend = ["date,the day", "ff: mean speed (m/s)", "(c) Somebody, or other, 2001-2021"]
    table = table_of(f"date,ff\n{days('4.2', count)}\n" + "\n".join(legend) + "\n")
    assert table.footnotes[:2] == legend[:2]
    assert cells(table, 1) == ["4.2"] * count
    assert not table.misshapen
    assert not table.following


def test_a_spoilt_last_row_is_no_footnote():
    assert cells(table_of(f"date,ff\n{days('4.2')}\nsome day,5.0\n"), 1)[-1] == "5.0"
    assert cells(table_of("station,ff\nA,4.1\nB,5.2\n\nC,4.5*\n"), 1)[-1] == "4.5*"


@pytest.mark.parametrize("separator", ", ")
def test_a_source_with_a_year_is_a_footnote(separator):
    table = table_of(
        f"date,ff\n{days('4.2')}".replace(",", separator) + "Source: the weather service, 2021\n"
    )
    assert cells(table, 1) == ["4.2"] * 3
    assert len(table.footnotes) == 1
