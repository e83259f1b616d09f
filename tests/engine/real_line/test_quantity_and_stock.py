"""Several of one component in a joint, and parts that are in a storage when the run starts."""

import pytest

import linesim
from tests.support.small_lines import JOIN, ONE, PHYSICS, finishes, run, scenario


def test_three_rings_are_heated_one_by_one_and_joined_at_once():
    result = run(JOIN, "joints.seat.quantity=3", "run.units=2")
    assert finishes(result) == [35, 65]
    assert result.joints["seat"].made == 6


def test_the_rings_of_a_quantity_are_heated_for_the_same_wait_as_the_first_of_a_list():
    twin = "joints.twin={outer: ring, inner: shaft, interference: {min: 130 um, max: 130 um}}"
    listed = run(JOIN, *PHYSICS, twin, "routes.shaft.1.join=[seat, twin]", "run.units=4")
    counted = run(JOIN, *PHYSICS, "joints.seat.quantity=2", "run.units=4")
    assert counted.joints["seat"].temperature_c == pytest.approx(listed.joints["seat"].temperature_c)
    assert counted.joints["seat"].reheats == 0


def test_each_seat_has_its_own_sizes():
    sized = ["joints.seat.interference={min: 50 um, max: 130 um}", "joints.seat.quantity=2", "run.units=5"]
    on_ring = ["routes.ring=[{at: rings}, {at: heater}, {at: stand, join: seat}, {at: done}]"]
    on_ring += ["routes.shaft=[{at: shafts}, {at: stand}]"]
    record = run(JOIN, *PHYSICS, *on_ring, *sized).records[0].joints["seat"]
    assert record.made == 10
    assert any(count % 2 for count in record.interferences.counts.values())


RACK = "equipment.rack={type: storage, capacity: 3, initial: {%s: 2}}"


def test_stock_between_two_steps_goes_on_at_once_and_counts_towards_the_units():
    route = "routes.part=[{at: raw}, {at: M, time: 10 min}, {at: rack}, {at: done}]"
    assert finishes(run(ONE, RACK % "part", route, "run.units=4")) == [0, 0, 10, 20]


def test_stock_of_products_calls_for_its_components():
    route = "routes.shaft=[{at: shafts}, {at: rack}, {at: stand, join: seat, time: 5 min}, {at: done}]"
    assert finishes(run(JOIN, RACK % "shaft", route, "run.units=3")) == [15, 25, 35]


def test_stock_of_components_is_used_first():
    route = "routes.ring=[{at: rings}, {at: heater, time: 12 min}, {at: rack}, {at: stand}]"
    assert finishes(run(JOIN, RACK % "ring", route, "run.units=3")) == [5, 10, 17]


def test_stock_in_a_first_storage_comes_on_top_of_the_arrivals():
    settings = ["equipment.raw.initial={part: 2}", "release.part.every=1 h", "run.duration=1.5 h"]
    assert finishes(run(ONE, *settings)) == [10, 20, 30, 70]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["equipment.rings.initial={ring: 2}"], "endless supply"),
        (["equipment.done.initial={shaft: 2}"], "has left the line"),
        (["equipment.done.initial={ring: 2}"], "never comes to done"),
        (["equipment.done.initial={rign: 2}"], "ring"),
        (["equipment.rack={type: storage, capacity: 1, initial: {ring: 2}}"], "do not fit"),
        (
            [*PHYSICS, RACK % "ring", "routes.ring=[{at: rings}, {at: heater}, {at: rack}, {at: stand}]"],
            "hot",
        ),
    ],
)
def test_refusals(settings, message):
    with pytest.raises(linesim.InputError, match=message):
        scenario(JOIN, *settings)
