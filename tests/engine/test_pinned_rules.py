"""Each rule that `run.dispatch` can pin, on a line that can be followed by hand."""

import pytest

import linesim
from tests.support.shared_heaters import shared_heaters
from tests.support.small_lines import JOIN, ONE, finishes, makespan, run

THREE_MACHINES_FIRST = [
    *(f"equipment.{name}.type=machine" for name in "ABC"),
    "routes.shaft=[{at: shafts}, {at: A, time: 4 min}, {at: B, time: 3 min}, {at: C, time: 2 min},"
    " {at: stand, join: seat, time: 5 min}, {at: done}]",
]

FOUR_CALLS = """
equipment:
  raw: {type: storage, position: [0 m, 0 m]}
  A: {type: machine, position: [0 m, 0 m]}
  B: {type: machine, position: [1 m, 0 m]}
  C: {type: machine, position: [3 m, 0 m]}
  D: {type: machine, position: [2 m, 0 m]}
  crane: {type: transporter, loaded: 10 min, speed: 1 m/s}
  done: {type: storage, position: [0 m, 0 m]}
routes:
  a: [{at: raw}, {at: A, time: 1 min}, {at: done, via: crane}]
  b: [{at: raw}, {at: B, time: 4 min}, {at: done, via: crane}]
  c: [{at: raw}, {at: C, time: 2 min}, {at: done, via: crane}]
  d: [{at: raw}, {at: D, time: 3 min}, {at: done, via: crane}]
"""


@pytest.mark.parametrize(
    ("point", "called_at"), [("at_once", 0), ("two_steps_away", 4), ("one_step_away", 7), ("on_stand", 9)]
)
def test_a_component_sets_off_when_its_base_part_reaches_the_call_off_point(point, called_at):
    result = run(JOIN, *THREE_MACHINES_FIRST, "run.units=1", f"run.dispatch.call_off.seat={point}")
    assert makespan(result) == called_at + 10 + 5


def test_one_at_a_time_heats_the_next_ring_only_when_the_last_has_gone_to_its_stand():
    two_heaters = ["equipment.heater.count=2", "run.units=3"]
    assert finishes(run(JOIN, *two_heaters)) == [15, 20, 25]
    assert finishes(run(JOIN, *two_heaters, "run.dispatch.call_off.seat=one_at_a_time")) == [15, 25, 35]


@pytest.mark.parametrize(("joint", "minutes"), [("seat", 2 + 10 + 5), ("end", 3 + 2 + 10 + 5)])
def test_the_component_that_is_served_first_gets_the_shared_place_first(joint, minutes):
    both_are_washed = [
        "equipment.washer.type=machine",
        "equipment.tray={type: storage, capacity: 1}",
        "joints.end={outer: cap, inner: shaft}",
        "routes.shaft.1.join=[seat, end]",
        "routes.ring=[{at: rings}, {at: washer, time: 2 min}, {at: heater, time: 10 min}, {at: stand}]",
        "routes.cap=[{at: rings}, {at: washer, time: 3 min}, {at: tray}, {at: stand}]",
    ]
    assert (
        makespan(run(JOIN, *both_are_washed, "run.units=1", f"run.dispatch.served_first={joint}")) == minutes
    )


@pytest.mark.parametrize(("order", "minutes"), [("components_first", 1 + 10 + 5), ("first_come", 2 + 10 + 5)])
def test_components_first_starts_the_heater_before_the_base_part_is_fetched(order, minutes):
    crane = ["equipment.crane={type: transporter, loaded: 1 min, empty: 0}", "run.units=1"]
    carried = ["routes.shaft.1.via=crane", "routes.ring.1.via=crane"]
    assert makespan(run(JOIN, *crane, *carried, f"run.dispatch.transporter_order.crane={order}")) == minutes


@pytest.mark.parametrize(
    ("order", "served"),
    [("oldest_first", "abcd"), ("newest_first", "adcb"), ("first_come", "acdb"), ("nearest_first", "abdc")],
)
def test_a_transporter_answers_its_calls_in_the_pinned_order(order, served):
    result = run(FOUR_CALLS, "run.units=4", f"run.dispatch.transporter_order.crane={order}")
    assert "".join(product for _, product in result.trace.finishes) == served


def test_a_transporter_that_waits_at_the_next_pick_up_saves_the_empty_run():
    crane = ["equipment.crane={type: transporter, loaded: 1 min, empty: 2 min}", "routes.part.1.via=crane"]
    assert finishes(run(ONE, *crane, "run.units=3")) == [13, 26, 39]
    assert finishes(run(ONE, *crane, "run.units=3", "run.dispatch.waits_at.crane=raw")) == [13, 24, 35]


def test_a_component_that_waits_for_the_join_before_leaves_both_heaters_to_the_slow_one():
    # Two heaters have 60 + 20 s of work for a unit, and the second stand has 40 s. So 40 s is the bound.
    document, bound = shared_heaters(908)
    rules = {"call_off": {"seat0": "at_once", "seat1": "join_before"}, "served_first": ["seat1"]}
    for point, cycle in (("join_before", bound), ("one_step_away", 60)):
        rules["call_off"]["seat1"] = point
        result = linesim.simulate(linesim.load(document, {"run.dispatch": rules}), jobs=1)
        assert result.kpis.cycle_time_s.mean == pytest.approx(cycle, rel=0.01)
        said = 'only when "ring0" sets off for its "shaft" at "stand0"' in " ".join(result.dispatch.rules)
        assert said == (point == "join_before")


def test_a_quick_component_that_is_called_early_lets_the_slow_ones_use_all_three_heaters():
    """Rings heat for 10 and 60 s. A search of all states, without linesim, gives 3 units in 80 s at best."""
    document, _ = shared_heaters(60160)
    for point, cycle in (("planned", 60 / 2), ("early", 80 / 3)):
        result = linesim.simulate(linesim.load(document, {"run.dispatch.call_off.seat0": point}), jobs=1)
        assert result.kpis.cycle_time_s.mean == pytest.approx(cycle, rel=0.01)
    assert (
        result.dispatch.rules[0]
        == 'Send "ring0" to "heater" about 20 s before its "shaft" is due at "stand0".'
    )


def test_a_component_with_a_heater_of_its_own_is_not_timed_although_it_is_called_early():
    result = run(JOIN, *THREE_MACHINES_FIRST, "run.units=1", "run.dispatch.call_off.seat=early")
    assert makespan(result) == 10 + 5
    assert "as soon as there is room" in result.dispatch.rules[0]
