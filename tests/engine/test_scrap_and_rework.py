import pytest

from tests.support.small_lines import JOIN, MINUTE, ONE, TWO, kinds, makespan, run

LONG = "run.duration=500 h"


@kinds(but=["crane", "program"])
def test_a_scrapped_unit_is_replaced_and_its_energy_charged_to_the_good_ones(kind):
    result = run(ONE, *kind, "equipment.M.power=6 kW", "routes.part.1.scrap=0.2", "run.units=50")
    made = 50 + result.kpis.scrapped
    assert 50 < made < 80
    assert (result.kpis.units, makespan(result)) == (50, 10 * made)
    assert result.kpis.energy_per_unit_kwh == pytest.approx(made / 50)


def test_scrap_after_the_bottleneck_costs_output_and_scrap_before_it_does_not():
    spare = ["equipment.B={type: storage, capacity: 10}", "run.warmup=10 h", LONG]
    route = "routes.part=[{at: raw}, {at: M, time: 10 min}, {at: B}, {at: N, time: 30 min}, {at: done}]"
    before, after = (run(TWO, *spare, route, f"routes.part.{step}.scrap=0.25") for step in (1, 3))
    assert before.kpis.throughput_per_h == pytest.approx(2, rel=0.002)
    assert after.kpis.throughput_per_h == pytest.approx(1.5, rel=0.06)


def test_scrap_frees_its_place_under_a_wip_limit():
    result = run(ONE, "routes.part.1.scrap=0.5", "release.part.wip_limit=1", "run.duration=20 h")
    assert result.kpis.units + result.kpis.scrapped == 120


def test_a_scrapped_component_is_replaced_and_costs_no_unit():
    result = run(JOIN, "routes.ring.1.scrap=0.2", "run.units=50")
    heated = result.equipment["heater"].operations
    assert 50 < heated < 80
    assert (result.kpis.units, result.kpis.scrapped) == (50, 0)
    assert makespan(result) == 10 * heated + 5
    assert result.kpis.energy_per_unit_kwh == pytest.approx(heated / 50)
    assert result.equipment["heater"].quality == pytest.approx(50 / heated)


def test_the_ring_of_a_shaft_scrapped_before_the_stand_goes_to_the_next_shaft():
    turned = "{at: lathe, time: 8 min, scrap: 0.3}"
    route = f"routes.shaft=[{{at: shafts}}, {turned}, {{at: stand, join: seat, time: 5 min}}, {{at: done}}]"
    result = run(JOIN, "equipment.lathe={type: machine}", route, "run.units=30")
    assert result.kpis.scrapped > 0
    assert result.equipment["heater"].operations == 30


def test_an_assembly_that_is_scrapped_takes_its_ring_with_it():
    result = run(JOIN, "routes.shaft.1.scrap=0.3", "run.units=30")
    assert result.equipment["heater"].operations == 30 + result.kpis.scrapped > 30


@kinds(but=["crane", "program"])
def test_each_rework_repeats_the_step(kind):
    again = ["routes.part.1.name=work", "routes.part.1.rework={share: 0.25, to: work}"]
    result = run(ONE, *kind, *again, "run.units=40")
    assert 40 < result.equipment["M"].operations < 70
    assert makespan(result) == 10 * result.equipment["M"].operations


def test_scrap_and_rework_at_one_step_follow_the_geometric_series():
    # Of each pass 0.6 is good and 0.1 is lost, and a part makes 1 / 0.7 passes.
    step = "routes.part.1={name: work, at: M, time: 10 min, scrap: 0.1, rework: {share: 0.3, to: work}}"
    result = run(ONE, step, LONG)
    assert result.kpis.throughput_per_h == pytest.approx(6 * 0.6, rel=0.04)
    assert result.kpis.scrapped / result.kpis.units == pytest.approx(1 / 6, rel=0.15)
    assert result.kpis.lead_time_s == pytest.approx(10 * MINUTE / 0.7, rel=0.04)
    assert result.equipment["M"].oee == pytest.approx(0.6, rel=0.04)


@pytest.mark.parametrize("limit", [1, 100])
def test_a_loop_with_no_buffer_repeats_both_steps_and_never_sticks(limit):
    loop = ["routes.part.1.name=first", "routes.part.2.rework={share: 0.2, to: first}"]
    result = run(TWO, *loop, f"release.part.wip_limit={limit}", LONG)
    assert result.kpis.throughput_per_h == pytest.approx(0.8 * 60 / (40 if limit == 1 else 30), rel=0.05)
    assert result.equipment["M"].operations == pytest.approx(result.equipment["N"].operations, abs=2)


def test_a_program_goes_on_after_scrap():
    order = [("shaft", "stand"), ("ring", "heater"), ("ring", "stand"), ("shaft", "done")]
    moves = [{"part": part, "to": to} for part, to in order]
    carried = [f"routes.{part}.{step}.via=crane" for part in ("shaft", "ring") for step in (1, 2)]
    crane = f"equipment.crane={{type: transporter, loaded: 1 min, empty: 0, program: {moves}}}"
    result = run(JOIN, crane, *carried, "routes.ring.1.scrap=0.3", "run.units=20")
    heated = result.equipment["heater"].operations
    assert heated > 20
    assert makespan(result) == 20 * (1 + 1 + 5 + 1) + heated * (1 + 10)


def test_rework_may_name_its_step_by_index():
    result = run(TWO, "routes.part.2.rework={share: 0.5, to: 1}", "run.units=400")
    # Half of all passes come back, so each unit passes M twice on average, for 10 min each time.
    worked = result.equipment["M"].utilization * result.kpis.makespan_s
    assert worked / 400 == pytest.approx(20 * MINUTE, rel=0.1)
