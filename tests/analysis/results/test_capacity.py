import pytest

from linesim.analysis.results.capacity import estimate_capacity
from linesim.engine import plan_line
from linesim.scenario import load
from tests.support.result_lines import CASES, one_machine

DAY_SHIFT = {"shifts": [{"days": "daily", "from": "06:00", "to": "14:00"}]}


def capacity_of(scenario):
    return estimate_capacity(plan_line(scenario))


def test_the_reference_joint_has_its_closed_form_heating():
    capacity = capacity_of(load(CASES / "ring.yaml"))
    (heating,) = capacity.treatments
    assert (heating.temperature_c, heating.time_s, heating.energy_kwh) == pytest.approx(
        (261.7, 95.46, 0.2652), rel=1e-3
    )
    assert (capacity.bottleneck, capacity.capacity_per_h) == ("heater", pytest.approx(3600 / 95.46, rel=1e-3))


def test_a_heater_shared_by_three_parts_is_charged_for_all():
    assert capacity_of(load(CASES / "two-stands.yaml")).equipment["D"].busy_per_unit_s == 100 + 60 + 60


def test_count_and_failures_scale_the_capacity():
    machine = {"count": 3, "failures": {"between": "4 h", "repair": "1 h"}}
    assert capacity_of(one_machine(machine=machine)).capacity_per_h == pytest.approx(3 * 60 * 0.8)


def test_stops_by_the_calendar_overlap_the_others():
    stops = {
        "failures": [
            {"between": "90 min", "repair": "10 min"},
            {"between": "4 h", "repair": "1 h", "clock": "calendar"},
        ],
        "maintenance": {"every": "8 h", "time": "2 h"},
    }
    machine = estimate_capacity(plan_line(one_machine(machine=stops))).equipment["M"]
    assert machine.availability == pytest.approx(0.9 * 0.8 * 0.75)


def test_products_weigh_by_their_lots():
    routes = {
        name: [{"at": "raw"}, {"at": "M", "time": time}, {"at": "done"}]
        for name, time in (("a", "20 s"), ("b", "60 s"))
    }
    assert capacity_of(one_machine(routes=routes, release={"a": {"lot": 3}})).capacity_per_h == pytest.approx(
        120
    )


def test_a_machine_on_one_shift_in_three_gives_a_third():
    assert capacity_of(one_machine(machine={"calendar": DAY_SHIFT})).capacity_per_h == pytest.approx(20)


def test_arrivals_round_the_clock_are_set_against_the_hours_worked():
    capacity = capacity_of(one_machine(every="2 min", calendar=DAY_SHIFT))
    assert capacity.arrivals_per_h == pytest.approx(90)
    assert '"M" can take 60' in capacity.warnings[0]
    assert capacity_of(one_machine(every="2 min")).warnings == []
