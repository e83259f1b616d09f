import math

import pytest

from linesim.formatting import decimal_places, input_number, mean_and_half_width, round_significant


@pytest.mark.parametrize(
    ("value", "places", "rounded"), [(12345, -2, 12300), (-0.012345, 4, -0.0123), (0, 2, 0)]
)
def test_rounding_to_three_significant_digits(value, places, rounded):
    assert decimal_places(value, 3) == places
    assert round_significant(value, 3) == rounded


def test_a_suggested_limit_is_rounded_in_the_given_direction():
    assert [input_number(1.234, 3, way) for way in (round, math.ceil, math.floor)] == ["1.23", "1.24", "1.23"]


def test_a_floating_point_error_does_not_move_an_exact_limit():
    assert input_number(0.1 + 0.2, 3, math.ceil) == "0.3"


def test_a_number_to_copy_keeps_its_whole_digits_and_is_not_grouped():
    assert input_number(123456.7, 3) == "123457"


@pytest.mark.parametrize(
    ("half_width", "shown"),
    [(0.14, ("37.72", "0.14")), (0.74, ("37.7", "0.7")), (1e-4, ("37.72", "")), (None, ("37.72", ""))],
)
def test_a_mean_has_only_the_digits_that_its_interval_supports(half_width, shown):
    assert mean_and_half_width(37.7234, half_width) == shown
