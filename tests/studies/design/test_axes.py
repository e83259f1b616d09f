import numpy as np
import pytest

from linesim.scenario.field_errors import BadValueError
from linesim.studies.design.axes import read_axis


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("0,3", [0, 3]),
        ("1..4", [1, 2, 3, 4]),
        ("0, 2..4, 8", [0, 2, 3, 4, 8]),
        ("2..9 step 3", [2, 5, 8]),
        ("0.1..0.3 step 0.1", [0.1, 0.2, 0.3]),
        ("0.5..0.9", [0.5, 0.6, 0.7, 0.8, 0.9]),
        ("10 kW,20 kW", ["10 kW", "20 kW"]),
        ("10,20,30 kW", ["10 kW", "20 kW", "30 kW"]),
        ("10, 20 kW", ["10 kW", "20 kW"]),
        ("10..30 kW", ["10 kW", "15 kW", "20 kW", "25 kW", "30 kW"]),
        ("10 кВт..30 кВт step 10 кВт", ["10 кВт", "20 кВт", "30 кВт"]),
        ("30 s..2 min step 0.5 min", ["30 s", "60 s", "90 s", "120 s"]),
        ("-10..10 °C step 10 K", ["-10 °C", "0 °C", "10 °C"]),
        ("1..3 % step 1", ["1 %", "2 %", "3 %"]),
        ("1,5 min; 2,5 min", ["1,5 min", "2,5 min"]),
        ("n_max,actual_fit", ["n_max", "actual_fit"]),
        ("H7/s6,H8/u8", ["H7/s6", "H8/u8"]),
        ("../a.csv,../b.csv", ["../a.csv", "../b.csv"]),
        ("true,false,null", [True, False, None]),
        ("{dist: exponential, mean: 5 s},[a, b]", [{"dist": "exponential", "mean": "5 s"}, ["a", "b"]]),
        (np.arange(3), [0, 1, 2]),
    ],
)
def test_values_are_read_as_meant(typed, values):
    assert list(read_axis("x", typed).values) == values


@pytest.mark.parametrize(
    ("typed", "word"),
    [
        ("", "missing"),
        ("1,,2", "missing"),
        ("8..1", "backwards"),
        ("1..8 step 0", "step"),
        ("1,5 min", "ambiguous"),
        ("1,5 min,2,5 min", "ambiguous"),
        ("0,5..2", "ambiguous"),
        ("0,5,0,7", "twice"),
        ("1 s..5 kW", "cannot be expressed"),
        ("1..5 parsecs", "not a unit"),
        ("1..1000000000000", "more than"),
        ("0..1 step 1e-12", "more than"),
        ("1..1e999", "finite"),
        (5, "neither"),
    ],
)
def test_ambiguous_or_invalid_values_are_refused(typed, word):
    with pytest.raises(BadValueError, match=word):
        read_axis("x", typed)


def test_a_search_takes_round_values_from_a_range_and_its_ends():
    values = read_axis("x", "9.7..30 kW").span.round_values()
    assert values[:3] == ("9.7 kW", "10 kW", "10.5 kW")
    assert values[-2:] == ("29.5 kW", "30 kW")
