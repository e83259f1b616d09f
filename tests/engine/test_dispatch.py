"""Default dispatch keeps the scarcest equipment busy; a program is followed, or its deadlock explained."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import linesim
from linesim.engine import plan_line, run_line

TWO_STANDS = Path(__file__).parents[1] / "cases" / "two-stands.yaml"
STORAGE = {"type": "storage"}


def cell(seats, *, heaters=1, between=None):
    """A shaft passes one stand for each (heating, joining) pair of seconds; all rings share the heaters."""
    equipment = {"shafts": STORAGE, "done": STORAGE, "heater": {"type": "heater", "count": heaters}}
    shaft, routes, joints = [{"at": "shafts"}], {}, {}
    for number, (heating, joining) in enumerate(seats):
        ring, stand = f"ring{number}", f"stand{number}"
        equipment |= {f"{ring}s": STORAGE, stand: {"type": "stand"}}
        joints[f"seat{number}"] = {"outer": ring, "inner": "shaft"}
        routes[ring] = [{"at": f"{ring}s"}, {"at": "heater", "time": f"{heating} s"}, {"at": stand}]
        if between and number:
            equipment[f"machine{number}"] = {"type": "machine"}
            shaft.append({"at": f"machine{number}", "time": f"{between} s"})
        shaft.append({"at": stand, "join": f"seat{number}", "time": f"{joining} s"})
    routes["shaft"] = [*shaft, {"at": "done"}]
    run = {"duration": "10 h", "warmup": "1 h", "replications": 1}
    return {"joints": joints, "equipment": equipment, "routes": routes, "run": run}


def series(times, buffer):
    equipment, route = {"raw": STORAGE, "done": STORAGE}, [{"at": "raw"}]
    for number, time in enumerate(times):
        if number and buffer is not None:
            equipment[f"B{number}"] = {"type": "storage", "capacity": buffer}
            route.append({"at": f"B{number}"})
        equipment[f"M{number}"] = {"type": "machine"}
        route.append({"at": f"M{number}", "time": time})
    return {"equipment": equipment, "routes": {"part": [*route, {"at": "done"}]}}


def random_time(mean):
    return {"dist": "exponential", "mean": f"{mean} s"}


@pytest.mark.parametrize(
    ("line", "bound"),
    [
        pytest.param(cell([(100, 40)]), 100, id="heating overlaps joining"),
        pytest.param(cell([(30, 80)]), 80, id="the next ring is hot when the stand is free"),
        pytest.param(cell([(100, 40), (60, 20), (60, 35)]), 220, id="one heater for three stands"),
        pytest.param(cell([(100, 10)], heaters=4), 25, id="four heaters for one stand"),
        pytest.param(cell([(100, 20), (40, 40)], heaters=2), 70, id="two heaters for two stands"),
        # A stand starts 10 s after the next one, whose ring is heated first, and so hands on 10 s late.
        pytest.param(cell([(10, 100)] * 4), 110, id="four units on four stands at once"),
        pytest.param(cell([(20, 30)] * 3, between=55), 60, id="a heater serves units that are far apart"),
    ],
)
def test_the_cycle_is_the_shortest_possible(line, bound):
    assert linesim.simulate(line).kpis.cycle_time_s.mean == pytest.approx(bound, rel=0.01)


def test_a_program_finishes_the_last_units_of_a_run():
    line = linesim.load(TWO_STANDS, {"run": {"units": 3, "replications": 1}})
    assert linesim.simulate(line).kpis.makespan_s.mean == pytest.approx(3 * 360)


def test_a_program_gets_back_in_step_after_scrap():
    line = linesim.load(TWO_STANDS, {"run": {"units": 200, "replications": 1}, "routes.gear.1.scrap": 0.2})
    heated = linesim.simulate(line).equipment["D"].energy_kwh.mean / (18 / 3600)
    assert heated / 200 == pytest.approx(100 / 0.8 + 2 * 60, rel=0.05)


def test_a_deadlock_names_the_move_and_what_is_in_its_way():
    with pytest.raises(linesim.DeadlockError, match='move 3 of 9 to take "bearing" to D, which holds "gear"'):
        linesim.simulate(TWO_STANDS.with_name("two-stands-stuck.yaml"))


def test_a_unit_that_no_order_of_moves_can_make_is_refused_before_the_run():
    line = cell([(10, 10), (10, 10)])
    line["routes"]["shaft"][2]["at"] = "stand0"
    line["routes"]["ring1"][1:] = [
        {"at": "stand0", "time": "5 s"},
        line["routes"]["ring1"][1],
        {"at": "stand0"},
    ]
    line["routes"]["ring1"].insert(3, {"at": "stand0", "time": "5 s"})
    line["routes"]["ring1"].insert(4, {"at": "heater", "time": "5 s"})
    with pytest.raises(linesim.DeadlockError, match='Not even one "shaft" can be made'):
        plan_line(linesim.load(line))


def test_a_thousand_blocked_stations_hand_over_at_one_instant():
    line = series([0] * 999 + ["10 s"], None) | {"run": {"units": 5}}
    assert run_line(plan_line(linesim.load(line)), 0, warmup=0).makespan == 50


def test_a_new_machine_leaves_the_draws_of_the_others_alone():
    short, long = series([random_time(60)], None), series([random_time(60), random_time(1)], 1000)
    records = [
        run_line(plan_line(linesim.load(line | {"run": {"units": 50}})), 0, warmup=0)
        for line in (short, long)
    ]
    assert records[0].equipment["M0"].seconds["working"] == records[1].equipment["M0"].seconds["working"]


def test_results_do_not_depend_on_the_hash_seed():
    script = (
        "import json, linesim; from linesim.engine import plan_line, run_line;"
        "from tests.support.layouts import layout;"
        "plans = (plan_line(linesim.load(layout(seed, shop=True))) for seed in range(6));"
        "print(json.dumps([run_line(plan, 0, warmup=0).makespan for plan in plans]))"
    )
    makespans = [
        subprocess.check_output(
            [sys.executable, "-c", script],
            env=os.environ | {"PYTHONHASHSEED": seed},
            cwd=Path(__file__).parents[2],
        )
        for seed in "12"
    ]
    assert json.loads(makespans[0]) == json.loads(makespans[1])


@pytest.mark.parametrize("scrap", [0, 0.3])
def test_a_hot_ring_is_set_aside_when_scrap_needs_its_heater_again(scrap):
    line = cell([(10, 1), (10, 1)]) | {"run": {"units": 50}}
    line["equipment"]["gauge"] = {"type": "machine"}
    line["routes"]["ring0"].insert(2, {"at": "gauge", "time": "2 s", "scrap": scrap})
    record = run_line(plan_line(linesim.load(line)), 0, warmup=0)
    assert record.products["shaft"].units == 50
    assert bool(record.set_aside) == bool(scrap)
    assert record.set_aside <= record.scrapped_parts.get("ring0", 0)
