import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from linesim.scenario.field_errors import BadValueError
from linesim.studies.design.formulas import Variable, read_constraint, read_objective

SETTINGS = {"a": "", "b": "", "joints.gear-seat.groups": "", "equipment.Печь 2.power": "kW"}
NAMES = {name: Variable(name, unit) for name, unit in SETTINGS.items()}
NAMES |= {name: Variable(name, unit, True) for name, unit in {"lead_time_s": "s", "peak_kw": "kW"}.items()}
VALUES = {
    "a": 2,
    "b": 3,
    "joints.gear-seat.groups": 4,
    "equipment.Печь 2.power": 20_000,
    "lead_time_s": 600,
    "peak_kw": 25,
}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a + b * 2", 8),
        ("(a + b) * 2", 10),
        ("a-b-1", -2),
        ("12 / a / b", 2),
        ("-a * -b", 6),
        ("joints.gear-seat.groups-a", 2),
        ("1 000 * a + 1,5", 2001.5),
        ("equipment.Печь 2.power + 500 W", 20.5),
        ("equipment.Печь 2.power / 1 kW * 200", 4000),
    ],
)
def test_arithmetic_follows_the_usual_rules(text, value):
    assert read_objective(text, NAMES).value(VALUES) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("a + b <= 5", True),
        ("a + b < 5", False),
        ("a + b ≥ 6", False),
        ("a + b == 5", True),
        ("a = b", False),
        ("0.1 * b <= 0.3", True),
        ("1 <= a <= 3", True),
        ("1 <= a <= 1.5", False),
        ("lead_time_s <= 599", False),
        ("lead_time_s <= 10 min", True),
        ("lead_time_s <= 9 min", False),
        ("peak_kw <= 24000 W", False),
        ("peak_kw >= equipment.Печь 2.power", True),
        ("equipment.Печь 2.power > 0", True),
        ("a / 4 <= 49%", False),
    ],
)
def test_a_constraint_has_slack_where_it_holds(text, holds):
    assert (read_constraint(text, NAMES).value(VALUES) >= 0) is holds


def test_a_missing_result_or_a_division_by_zero_meets_no_constraint():
    assert math.isnan(read_constraint("lead_time_s <= 5", NAMES).value({"lead_time_s": None}))
    assert math.isnan(read_constraint("1 / (a - 2) <= 5", NAMES).value(VALUES))


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("a + b", "nothing is compared"),
        ("1 < 2", "names no setting"),
        ("a <=", "missing"),
        ("(a <= 3", "bracket"),
        ("a b <= 3", "out of place"),
        ("a ** 2 <= 3", "missing before"),
        ("abs(a) <= 3", "neither"),
        ("lead_tme_s <= 3", 'mean "lead_time_s"'),
        ("groups <= 3", 'mean "joints.gear-seat.groups"'),
        ("equipment.Печь 2.power <= 30", "bare number"),
        ("lead_time_s <= 3 kW", "does not go with"),
        ("a <= 1,500", "ambiguous"),
        ("(" * 500 + "a" + ")" * 500 + " <= 3", "nest"),
        ("a + " * 9000 + "a <= 3", "too long"),
    ],
    ids=lambda text: text[:30],
)
def test_what_is_no_constraint_is_refused_with_the_reason(text, word):
    with pytest.raises(BadValueError, match=word):
        read_constraint(text, NAMES)


def test_a_long_sum_needs_no_deep_stack():
    assert read_objective("+".join("a" * 3000), NAMES).value(VALUES) == 6000


PIECES = [*NAMES, *"+-*/()<>=., e0159", "<=", ">=", " kW", " min", "1e308", "%"]


@settings(max_examples=500, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_formula_gives_a_value_or_a_clear_error(text):
    for read in (read_objective, read_constraint):
        with suppress(BadValueError):
            assert isinstance(read(text, NAMES).value(VALUES), int | float)
