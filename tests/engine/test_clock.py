"""Times that are equal on paper are equal in the run."""

from decimal import Decimal

import pytest

from tests.support.small_lines import MINUTE, ONE, finishes, run, shift

TIMES = {"0.1 s": "0.1", "0.7 s": "0.7", "8.3 s": "8.3", f"{1 / 3} min": "20", "0.011 h": "39.6"}
awkward = pytest.mark.parametrize(
    ("time", "seconds"), [(time, Decimal(seconds)) for time, seconds in TIMES.items()], ids=list(TIMES)
)
CARRIED = "routes.part=[{at: raw}, {at: done, via: M}]"
WORKERS = {
    "machine": ["routes.part.1.time=TIME"],
    "heater": ["equipment.M={type: heater, power: 6 kW}", "routes.part.1.time=TIME"],
    "furnace": ["equipment.M.type=furnace", "routes.part.1.time=TIME"],
    "crane": ["equipment.M={type: transporter, loaded: TIME, empty: 0}", CARRIED],
    "program": [
        "equipment.M={type: transporter, loaded: TIME, empty: 0, program: [{part: part, to: done}]}",
        CARRIED,
    ],
}
workers = pytest.mark.parametrize("worker", WORKERS)


def taking(time, worker="machine"):
    return [setting.replace("TIME", time) for setting in WORKERS[worker]]


@workers
@awkward
@pytest.mark.parametrize("parts", [1, 10])
def test_a_cleaning_that_is_due_as_a_part_ends_comes_before_the_next_part(worker, time, seconds, parts):
    stop = f"equipment.M.maintenance={{every: {parts * seconds} s, time: 1 min, clock: working}}"
    result = run(ONE, *taking(time, worker), stop, "run.units=40")
    assert finishes(result) == [(k + 1) * float(seconds) / MINUTE + k // parts for k in range(40)]


@workers
@awkward
def test_a_part_that_ends_as_its_equipment_fails_is_finished(worker, time, seconds):
    mode = f"equipment.M.failures={{between: {10 * seconds} s, repair: 1 min}}"
    result = run(ONE, *taking(time, worker), mode, "run.units=40")
    assert finishes(result) == [(k + 1) * float(seconds) / MINUTE + k // 10 for k in range(40)]


@awkward
@pytest.mark.parametrize("count", [1, 3])
def test_the_tenth_part_belongs_to_the_warm_up_and_the_thirtieth_to_the_run(time, seconds, count):
    window = [f"run.warmup={10 * seconds} s", f"run.duration={20 * seconds} s"]
    result = run(ONE, *taking(time), f"equipment.M.count={count}", *window)
    assert result.equipment["M"].operations == result.kpis.units == 20 * count


@pytest.mark.parametrize("at_stop", ["pause", "finish"])
@pytest.mark.parametrize(("time", "end"), [("0.1 s", "00:01"), ("0.7 s", "00:07"), ("8.3 s", "01:23")])
def test_six_hundred_parts_fill_a_shift_exactly(time, end, at_stop):
    result = run(ONE, *taking(time), f"calendar={shift('00:00', end, at_stop=at_stop)}", "run.duration=12 h")
    assert (result.kpis.units, result.equipment["M"].overtime_h) == (600, 0)


@pytest.mark.parametrize(("first", "second"), [("0.1", "0.2"), ("0.6", "0.1"), ("8.3", "16.6")])
def test_a_line_with_no_buffer_takes_every_part_that_comes_as_the_last_one_leaves(first, second):
    pace = Decimal(first) + Decimal(second)
    result = run(
        ONE,
        f"routes.part=[{{at: raw}}, {{at: M, time: {first} s}}, {{at: M, time: {second} s}}, {{at: done}}]",
        "equipment.raw.capacity=0",
        f"release.part.every={pace} s",
        f"run.duration={300 * pace} s",
    )
    assert (result.kpis.units, result.kpis.turned_away) == (300, 0)


@pytest.mark.parametrize(("speed", "seconds", "units"), [("0.3 m/s", 1000, 298), ("0.15 m/s", 1000, 148)])
def test_pitches_that_take_a_third_of_a_whole_time_add_up(speed, seconds, units):
    # The first part is out after three pitches, and the last exactly as the run ends.
    belt = f"equipment.M={{type: conveyor, length: 3 m, pitch: 1 m, speed: {speed}}}"
    assert run(ONE, belt, "routes.part.1.time=null", f"run.duration={seconds} s").kpis.units == units


@pytest.mark.parametrize(("metres", "units"), [(1, 30), (2, 15)])
def test_moves_that_take_a_third_of_a_whole_time_add_up(metres, units):
    # At 0.3 m/s the crane covers 30 m in 100 s.
    crane = "equipment.M={type: transporter, speed: 0.3 m/s, empty: 0}"
    places = ["equipment.raw.position=[0, 0]", f"equipment.done.position=[{metres}, 0]"]
    assert run(ONE, crane, CARRIED, *places, "run.duration=100 s").kpis.units == units


@pytest.mark.parametrize("unit", ["0.1", "0.7", "8.3"])
def test_a_line_full_of_ties_runs_alike_at_any_scale(unit):
    def ends(scale):
        t = [f"{k * scale} s" for k in range(20)]
        result = run(
            ONE,
            "equipment.crew={type: crew}",
            f"equipment.M.failures={{between: {t[9]}, repair: {t[2]}, crew: crew}}",
            f"equipment.oven={{type: furnace, batch: 3, max_wait: {t[6]}}}",
            f"equipment.oven.maintenance={{every: {t[19]}, time: {t[1]}}}",
            f"equipment.crane={{type: transporter, loaded: {t[1]}, empty: {t[2]}}}",
            "equipment.B={type: storage, capacity: 2}",
            f"routes.part=[{{at: raw}}, {{at: M, time: {t[3]}, operator: crew}}, {{at: B, time: {t[1]}}},"
            f" {{at: oven, time: {t[7]}}}, {{at: done, via: crane}}]",
            f"release.part.every={t[3]}",
            "run.units=50",
        )
        return [time / float(scale) for time, _ in result.trace.finishes]

    assert ends(Decimal(unit)) == pytest.approx(ends(1))
