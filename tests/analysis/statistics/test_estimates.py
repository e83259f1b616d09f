import math

import pytest

from linesim.analysis.statistics.estimates import Estimate, difference, estimate_mean, proportion
from linesim.analysis.statistics.histograms import pooled, quantile
from linesim.analysis.wording import with_interval
from linesim.engine.records.record import Histogram
from linesim.formatting import duration, number

T_975_4, T_995_4 = 2.7764, 4.6041  # Student's t with 4 degrees of freedom, from printed tables


def test_an_interval_is_students():
    found = estimate_mean([1, 2, 3, 4, 5])
    assert found.mean == 3
    assert found.half_width == pytest.approx(T_975_4 * math.sqrt(2.5 / 5), rel=1e-4)


def test_one_value_has_no_interval_and_none_has_no_mean():
    assert estimate_mean([7, None, math.nan]) == Estimate(7, None, None)
    assert estimate_mean([None]) == Estimate(None, None, None)


def test_a_paired_difference_is_widened_for_five_comparisons():
    found = difference([11, 22, 33, 44, 55], [10, 20, 30, 40, 50], comparisons=5)
    assert found.mean == 3
    assert found.half_width == pytest.approx(T_995_4 * math.sqrt(2.5 / 5), rel=1e-4)


def test_twenty_successes_in_twenty_still_have_an_interval():
    found = proportion(20, 20)
    assert (found.low, found.high) == pytest.approx((20 / (20 + 1.96**2), 1), abs=1e-4)


def test_a_quantile_is_interpolated_in_its_bin():
    both = pooled([Histogram(10, {0: 1, 3: 1}), Histogram(10, {3: 2})])
    assert quantile(both, 0.5) == pytest.approx(30 + 10 / 3)
    assert quantile(Histogram(10), 0.5) is None


@pytest.mark.parametrize(
    ("mean", "half_width", "text"),
    [
        (37.712, 0.43, "37.7 ± 0.4"),
        (37.712, 0.143, "37.71 ± 0.14"),
        (860.6, 22.4, "861 ± 22"),
        (360, 0, "360"),
    ],
)
def test_no_more_digits_are_shown_than_the_interval_supports(mean, half_width, text):
    assert with_interval(Estimate(mean, mean - half_width, mean + half_width)) == text


def test_numbers_and_times_read_as_a_planner_writes_them():
    assert [number(value) for value in (1500, 0.26523, 123456.7, None)] == [
        "1500",
        "0.2652",
        "123\u202f457",
        "–",
    ]
    assert [duration(seconds) for seconds in (360, 2700, 144_000, 604_800)] == [
        "360 s",
        "45 min",
        "40 h",
        "7 d",
    ]
