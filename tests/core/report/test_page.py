import pandas as pd
import pytest

from windkrige.core.report.page import Page, as_text


def test_a_page_escapes_all_that_it_is_given():
    text = '<b title="x">'
    page = Page(text, [text])
    page.heading(text)
    page.problems([text])
    with page.folded(text):
        page.paragraph(text)
        page.table(pd.DataFrame({"a": [text]}), {"a": text}, text)
    assert "<b " not in page.html()
    assert page.html().count("&lt;b title=&quot;x&quot;&gt;") == 10


def test_a_long_table_is_cut_and_says_so():
    page = Page("", [])
    page.table_of_rows([(index, "x") for index in range(1500)], ["Number", "Text"])
    assert page.html().count("<tr>") == 1 + 1000
    assert "The first 1,000 of 1,500 rows." in page.html()


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-0.0, "0"),
        (0.5, "0.500"),
        (-99.994, "-99.99"),
        (123.44, "123.4"),
        (1234.4, "1,234"),
        (True, "yes"),
        (None, "–"),
    ],
)
def test_values_as_text(value, text):
    assert as_text(value) == text
