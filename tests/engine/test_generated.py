"""What must hold on any line, tried on generated ones. benchmarks/generated_lines.py tries many more."""

import os
from dataclasses import replace

import pytest

import linesim
from linesim.engine import run_line
from tests.support.layouts import LEVELS
from tests.support.properties import RefusedError, check_line, planned
from tests.support.small_lines import JOIN, PHYSICS, run

SEEDS = range(int(os.environ.get("LAYOUTS", 40)))
levels = pytest.mark.parametrize("level", LEVELS)


def unless_impossible(action, document):
    try:
        return action(document)
    except RefusedError as refusal:
        if isinstance(refusal.__cause__, linesim.InputError):
            raise
        pytest.skip("Not even one unit can be made on this layout, and it is refused before the run.")


@pytest.mark.parametrize("seed", SEEDS)
@levels
def test_a_line_makes_every_unit_loses_no_part_and_closes_its_books(level, seed, tmp_path):
    unless_impossible(check_line, LEVELS[level](seed, tmp_path))


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 8])
@levels
def test_the_same_seed_gives_the_same_run_traced_or_not(level, seed, tmp_path):
    plan = unless_impossible(planned, LEVELS[level](seed, tmp_path))
    traced, plain = (run_line(plan, 0, warmup=20, trace=trace) for trace in (True, False))
    assert traced.trace.stays
    assert replace(traced, trace=None) == plain


SMALL_TANGLES = {
    "a hot part that is sent back to its heater as maintenance begins": [
        *PHYSICS,
        "equipment.heater.maintenance={every: 1 min, time: 10 s}",
        "routes.ring.1={at: heater, name: heat, rework: {share: 0.3, to: heat}}",
    ],
    "a hot part that waits to be joined in its heater as maintenance begins": [
        *PHYSICS,
        "equipment.heater.maintenance={every: 1 min, time: 10 s}",
        "equipment.stand.type=machine",
        "routes.shaft=[{at: shafts}, {at: stand, time: 5 min}, {at: heater, join: seat}, {at: done}]",
        "routes.ring=[{at: rings}, {at: heater}, {at: heater}]",
    ],
    "a component that is scrapped between two visits to its stand": [
        "joints.hub={outer: gear, inner: shaft}",
        "routes.shaft.1.join=[seat, hub]",
        "routes.ring=[{at: rings}, {at: stand, time: 0}, {at: heater, time: 0, scrap: 0.3}, {at: stand}]",
        "routes.gear=[{at: rings}, {at: stand, time: 16 s}, {at: stand}]",
    ],
}
"""Changes to `JOIN`, cut down from generated lines that failed."""


@pytest.mark.parametrize("name", SMALL_TANGLES)
def test_a_small_tangle_makes_every_unit(name):
    assert run(JOIN, *SMALL_TANGLES[name], "run.units=30").kpis.units == 30


def test_an_order_is_finished_after_scrap_between_two_joints_that_take_one_kind_of_component(tmp_path):
    (tmp_path / "orders.csv").write_text("product,quantity,release\nshaft,30,1 h")
    joins = "{at: stand, join: seat, scrap: 0.3}, {at: stand, join: hub}"
    result = run(
        JOIN,
        "joints.hub={outer: ring, inner: shaft}",
        f"routes.shaft=[{{at: shafts}}, {joins}, {{at: done}}]",
        "routes.ring=[{at: rings}, {at: stand}]",
        "equipment.heater=null",
        "release={orders: orders.csv, ring: {every: 1 min}}",
        folder=tmp_path,
    )
    assert result.kpis.units == 30


@pytest.mark.parametrize("seed", [11942, 14407, 14423, 14425, 16199, 20632, 23627, 35408, 40601, 105067])
def test_a_rare_tangle_that_needs_each_remedy_makes_every_unit(seed, tmp_path):
    check_line(LEVELS[("plain", "shop", "full")[seed % 3]](seed, tmp_path))


@pytest.mark.parametrize("seed", [205555, 212219, 212339, 216263, 217723, 300387, 700535])
def test_a_rare_tangle_of_carriers_makes_every_unit(seed, tmp_path):
    check_line(LEVELS["real"](seed, tmp_path))


@pytest.mark.parametrize(
    ("level", "seed"), [("full", 423290), ("real", 433607), ("real", 617683), ("real", 726523)]
)
def test_younger_units_do_not_keep_taking_the_room_that_is_made_for_the_oldest(level, seed, tmp_path):
    check_line(LEVELS[level](seed, tmp_path))


@pytest.mark.parametrize("seed", [425539, 427303])
def test_a_standstill_is_noticed_while_a_porter_walks_to_a_repair(seed, tmp_path):
    check_line(LEVELS["real"](seed, tmp_path))


def test_a_standstill_is_noticed_after_a_part_is_put_at_the_entry_of_a_full_belt(tmp_path):
    check_line(LEVELS["plain"](501448, tmp_path))


def test_a_part_that_stays_for_its_rework_does_not_keep_the_machine_from_the_next_for_good(tmp_path):
    check_line(LEVELS["real"](790255, tmp_path))
