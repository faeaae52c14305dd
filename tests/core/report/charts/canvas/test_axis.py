import numpy as np
import pytest
from drawn import number
from hypothesis import given, strategies

from windkrige.core.report.charts.canvas.axis import Axis


def texts(axis, pixels=200, upright=False):
    return [tick.text for tick in axis.ticks(pixels, upright)]


def test_round_numbers_have_the_same_decimals_and_their_own_places():
    ticks = Axis("", -0.5, 1.5).ticks(200, upright=False)
    assert ticks == [(0, "−0.5"), (50, "0.0"), (100, "0.5"), (150, "1.0"), (200, "1.5")]


def test_counts_have_no_fractions():
    assert texts(Axis.from_zero("", [1, 2], least_step=1)) == ["0", "1", "2"]


def test_long_numbers_stand_further_apart():
    assert texts(Axis("", 0, 1_000_000), 300, upright=True)[1] == "100,000"
    assert texts(Axis("", 0, 1_000_000), 300) == ["0", "500,000", "1,000,000"]


def test_long_numbers_on_a_short_axis_still_give_a_scale():
    assert texts(Axis("", 1_510_000, 1_595_000), 200) == ["1,520,000", "1,560,000"]


def test_marks_that_would_collide_or_lie_outside_are_left_out():
    marks = [(-1, "before"), (0, "first"), (0.1, "hidden"), (5, "second"), (11, "after")]
    assert texts(Axis("", 0, 10, marks)) == ["first", "second"]
    assert texts(Axis("", 10, 0, marks), upright=True) == ["first", "second"]


@pytest.mark.parametrize("values", [[], [np.nan, np.inf], [0.0], [0.3, 0.1 + 0.2], [1e20, 1e20]])
def test_values_without_a_spread_still_get_an_axis(values):
    axis = Axis.around("", values)
    assert all(axis.start < value < axis.end for value in values if np.isfinite(value))
    assert len(set(texts(axis, upright=True))) >= 2


@given(strategies.floats(-1e4, 1e4), strategies.integers(-12, 12))
def test_every_tick_says_the_value_at_its_place(start, power):
    unit = 10.0**power
    ticks = Axis("", start * unit, (start + 3) * unit).ticks(300, upright=True)
    assert len(ticks) >= 4
    for tick in ticks:
        assert number(tick.text) / unit == pytest.approx(start + tick.pixel / 100, abs=1e-6)
