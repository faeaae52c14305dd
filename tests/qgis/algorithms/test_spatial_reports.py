"""What the reports of all spatial algorithms have in common."""

import re

import pytest
from maps import DEM, on_uganda, stations
from networks import UGANDA


@pytest.mark.parametrize("algorithm", ["semivariogram", "ordinarykriging", "residualkriging", "leaveoneout"])
def test_reports_are_self_contained_and_keep_text_as_text(algorithm, tmp_path):
    name = r"<script>$\bad{$"
    frame = UGANDA.assign(
        station=name + UGANDA["station"], **{name: UGANDA["ws50"] + 3 * (UGANDA.index == 3)}
    )
    extra = {"semivariogram": {"DIRECTIONS": "0,90"}, "residualkriging": {"COVARIATES": [DEM]}}.get(
        algorithm, {}
    )
    on_uganda(algorithm, INPUT=stations(frame), FIELD=name, REPORT=tmp_path / "a.html", **extra)
    html = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "<script" not in html
    assert "&lt;script&gt;" in html
    assert {source[:5] for source in re.findall(r'(?:src|href)="([^"]*)', html)} == {"data:"}
    assert html.index('class="verdict"') < html.index("<figure>")
