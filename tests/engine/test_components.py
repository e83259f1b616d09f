import math
from pathlib import Path

import pytest

import linesim
from tests.support.small_lines import JOIN, PHYSICS, finishes, heating_time, run, scenario, shares, shift

LATHE = "equipment.lathe={type: machine}"
RACK = "equipment.rack={type: storage}"


def turned_for(time):
    return (
        f"routes.shaft=[{{at: shafts}}, {{at: lathe, time: {time}}}, {{at: stand, join: seat}}, {{at: done}}]"
    )


def test_heating_overlaps_joining():
    result = run(JOIN, "run.units=3")
    assert finishes(result) == [15, 25, 35]
    assert shares(result, "stand") == {"working": 15 / 35, "waiting": 20 / 35}


def test_a_hot_part_stays_in_its_heater_until_the_stand_is_ready():
    result = run(JOIN, "routes.shaft.1.time=30 min", "run.units=2")
    assert shares(result, "heater") == {"working": 20 / 70, "blocked": 20 / 70, "idle": 30 / 70}


def test_a_shaft_that_overtakes_another_takes_its_ring():
    times = "{dist: empirical, values: [1 min, 1000 h]}"
    result = run(JOIN, "equipment.lathe={type: machine, count: 8}", turned_for(times), "run.duration=100 h")
    # Every quick shaft is finished, until all the lathes hold slow ones.
    assert result.kpis.units == result.equipment["lathe"].operations > 0
    assert result.kpis.wip == pytest.approx(8, abs=0.1)


@pytest.mark.parametrize(("kind", "stock"), [("type: machine", 50), ("type: heater, power: 6 kW", 1)])
def test_only_so_many_components_are_called_ahead_into_a_storage_with_no_limit(kind, stock):
    route = "routes.ring=[{at: rings}, {at: heater, time: 1 min}, {at: rack}, {at: stand}]"
    stuck = ["routes.shaft.1.time=100 h", "run.duration=10 h"]
    result = run(JOIN, f"equipment.heater={{{kind}}}", RACK, route, *stuck)
    assert result.equipment["rack"].max_level == stock + 2  # With one for the heater's place, and one more.


def test_a_ring_that_has_gone_cold_on_a_rack_is_heated_again():
    result = run(
        JOIN,
        *PHYSICS,
        RACK,
        LATHE,
        turned_for("10 h"),
        "routes.ring=[{at: rings}, {at: heater}, {at: rack}, {at: stand}]",
        "run.units=1",
    )
    assert (result.joints["seat"].reheats, result.equipment["heater"].operations) == (1, 2)


def test_a_ring_that_is_always_late_is_reheated_twice_and_then_seizes():
    # The stand's operator comes on duty for a minute in each day, so every ring has waited for hours.
    result = run(
        JOIN,
        *PHYSICS,
        f"equipment.crew={{type: crew, calendar: {shift('12:00', '12:01')}}}",
        "routes.shaft.1.operator=crew",
        "release.shaft.every=10 d",
        "run.duration=3 d",
    )
    assert (result.joints["seat"].reheats, result.joints["seat"].seized) == (2, 1)
    assert (result.kpis.units, result.kpis.scrapped) == (0, 1)


@pytest.mark.parametrize(("strategy", "minutes"), [("n_max", 0), ("actual_fit", 7)])
def test_a_ring_is_heated_only_once_its_shaft_is_measured_if_the_strategy_needs_that(strategy, minutes):
    result = run(
        JOIN,
        *PHYSICS,
        "equipment.gauge={type: machine}",
        "routes.shaft=[{at: shafts}, {at: gauge, measure: seat, time: 7 min},"
        " {at: stand, join: seat, grip: 0}, {at: done}]",
        f"joints.seat.strategy={strategy}",
        "run.units=1",
    )
    assert result.kpis.makespan_s - 60 * minutes == pytest.approx(heating_time(), rel=0.01)


@pytest.mark.parametrize(
    "place", ["{type: storage}", "{type: machine}", "{type: conveyor, length: 1 m, speed: 1 m/s, pitch: 1 m}"]
)
def test_a_unit_stays_anywhere_until_it_is_cool_enough(place):
    def end(celsius):
        steps = f"{{at: stand, join: seat}}, {{at: rack, cool_to: {celsius} C}}"
        route = f"routes.shaft=[{{at: shafts}}, {steps}, {{at: done}}]"
        return run(JOIN, *PHYSICS, f"equipment.rack={place}", route, "run.units=1").kpis.makespan_s

    # Halving the rise takes ln 2 time constants of the ring and shaft together.
    volume = math.pi / 4 * (0.1**2 * 0.4 + (0.14**2 - 0.1**2) * 0.1)
    surface = math.pi * (0.1 * 0.3 + 0.14 * 0.1 + 0.14**2 / 2)
    assert end(25) - end(30) == pytest.approx(math.log(2) * 7800 * 470 * volume / (15 * surface), rel=0.01)


def test_a_unit_that_can_never_be_made_is_refused_before_the_run():
    # The shaft must be on the stand for its ring to come, and the ring needs that stand on its way.
    line = scenario(
        JOIN,
        "joints.tip={outer: cap, inner: shaft}",
        "routes.cap=[{at: rings}, {at: stand, time: 1 min}, {at: stand}]",
        "routes.ring=[{at: rings}, {at: stand, time: 1 min}, {at: stand}]",
        "equipment.heater=null",
        "routes.shaft.1.join=[seat, tip]",
    )
    with pytest.raises(linesim.DeadlockError):
        linesim.simulate(line, progress=lambda *_: pytest.fail("The run began."))


def test_a_ring_that_a_queue_lets_cool_is_reheated_as_often_as_it_takes():
    line = linesim.load(
        Path(__file__).parents[1] / "cases" / "ring.yaml",
        {
            "shop.heat_transfer": "15 W/m2K",
            "equipment.rack": {"type": "storage", "capacity": 5},
            "routes.ring": [{"at": at} for at in ("rings", "heater", "rack", "stand")],
            "routes.shaft.1.grip": "20 min",
            "run": {"units": 20, "replications": 1},
        },
    )
    joint = linesim.simulate(line).joints["seat"]
    assert joint.reheats.mean > 2 * 20
    assert joint.seized.mean == 0
