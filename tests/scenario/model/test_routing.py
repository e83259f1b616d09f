"""Which parts are joined or freed, in each scheme of assembly and dismantling."""

import pytest

from linesim.scenario import from_mapping
from linesim.scenario.model import routing

JOINTS = {"rim": {"outer": "tyre", "inner": "centre"}, "hub": {"outer": "centre", "inner": "axle"}}
STORE = {"at": "store"}


def wheelset(**routes):
    equipment = {"store": {"type": "storage"}, "A": {"type": "stand"}, "B": {"type": "stand"}}
    return from_mapping({"joints": JOINTS, "equipment": equipment, "routes": routes})


def work(at, **keys):
    return {"at": at, "time": "1 s", **keys}


def test_one_route_serves_two_joints(case):
    scenario = case("two-stands")
    assert routing.products(scenario) == ["shaft"]
    assert [routing.incoming(scenario, "shaft", n, f"bearing-{n - 1}") for n in (2, 3)] == ["bearing"] * 2
    assert routing.assembly(scenario, "shaft", 1) == ["shaft"]
    assert routing.assembly(scenario, "shaft", 4) == ["shaft", "gear", "bearing", "bearing"]


@pytest.mark.parametrize(("base_part", "component"), [("centre", "tyre"), ("tyre", "centre")])
def test_a_component_brings_what_was_joined_to_it(base_part, component):
    scenario = wheelset(
        axle=[STORE, work("B", join="hub"), STORE],
        **{base_part: [STORE, work("A", join="rim"), {"at": "B"}], component: [STORE, {"at": "A"}]},
    )
    assert routing.incoming(scenario, "axle", 1, "hub") == base_part
    assert routing.assembly(scenario, "axle", 2) == ["axle", base_part, component]


def test_a_part_goes_onto_one_that_the_base_part_already_carries():
    scenario = wheelset(
        axle=[STORE, work("A", join="hub"), work("A", join="rim"), STORE],
        centre=[STORE, {"at": "A"}],
        tyre=[STORE, {"at": "A"}],
    )
    assert [routing.incoming(scenario, "axle", *at) for at in ((1, "hub"), (2, "rim"))] == ["centre", "tyre"]


def test_a_unit_to_dismantle_arrives_whole_and_its_freed_parts_are_not_products():
    scenario = wheelset(
        axle=[STORE, work("A", split="hub"), STORE],
        centre=[{"at": "A"}, work("B", split="rim"), STORE],
        tyre=[{"at": "B"}, STORE],
    )
    assert routing.products(scenario) == ["axle"]
    assert routing.freed(scenario, "axle", 1, "hub") == "centre"
    assert [routing.assembly(scenario, "axle", n) for n in (1, 2)] == [["axle", "centre", "tyre"], ["axle"]]


def test_routes_that_cannot_meet_are_refused(refusal):
    def words(**routes):
        return str(refusal(lambda: wheelset(**routes))[0])

    assert "no route that starts at A" in words(
        axle=[STORE, work("A", split="hub"), STORE], centre=[STORE, STORE], tyre=[STORE, STORE]
    )
    assert "carries neither" in words(
        axle=[STORE, work("A", join="rim"), STORE], centre=[STORE, STORE], tyre=[STORE, {"at": "A"}]
    )
    each_in_the_other = [STORE, work("A", join="rim"), {"at": "A"}]
    assert "a part of the other" in words(
        axle=[STORE, STORE], centre=each_in_the_other, tyre=each_in_the_other
    )


@pytest.mark.parametrize(
    ("strategy", "unused"),
    [("n_max", {"gauge", "inspector", "grinder"}), ("selective", {"grinder"}), ("fitting", set())],
)
def test_a_strategy_skips_the_equipment_that_it_does_not_need(case, strategy, unused):
    route = """[{at: rings}, {at: gauge, measure: seat, operator: inspector, time: 9 s},
        {at: grinder, grind: seat, time: 9 s}, {at: heater}, {at: stand}]"""
    new = [f"equipment.{name}.type=machine" for name in ("gauge", "grinder", "spare")]
    scenario = case(
        "ring",
        *new,
        "equipment.inspector.type=crew",
        f"routes.ring={route}",
        f"joints.seat.strategy={strategy}",
    )
    assert routing.unused_equipment(scenario) == unused


def test_a_move_takes_its_own_time_or_the_transporters_or_the_distance(case):
    def seconds(*settings):
        scenario = case("ring-slow-crane", *settings)
        return routing.carry_time(scenario, scenario.routes["ring"][2], "heater", "stand")

    by_speed = ["equipment.crane={type: transporter, speed: 0.5 m/s}", "equipment.heater.position=[0, 0]"]
    assert seconds() == 60
    assert seconds("routes.ring.2.carry=7 s") == 7
    assert seconds(*by_speed, "equipment.stand.position=[3 m, 4000 mm]") == 10
