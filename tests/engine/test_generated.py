"""What must hold on any line, tried on generated ones. Set LAYOUTS=2000 for a longer search."""

import os
from dataclasses import replace

import pytest

import linesim
from linesim.engine import plan_line, run_line
from tests.engine.layouts import layout

SEEDS = range(int(os.environ.get("LAYOUTS", 40)))


def planned(document):
    try:
        return plan_line(linesim.load(document))
    except linesim.DeadlockError:
        pytest.skip("Not even one unit can be made on this layout, and it is refused before the run.")


def assert_books_close(scenario, record):
    for name, equipment in record.equipment.items():
        scheduled = record.scheduled * scenario.equipment[name].count
        assert sum(equipment.seconds.values()) == pytest.approx(scheduled), name
        assert min(equipment.seconds.values()) >= 0, name
    accounts = [record.energy, *(joint.energy for joint in record.joints.values())]
    drawn = sum(equipment.energy for equipment in record.equipment.values())
    assert sum(sum(each.values()) for each in accounts) == pytest.approx(drawn)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_line_makes_every_unit_from_exactly_its_parts(seed):
    document = layout(seed)
    plan = planned(document)
    record = run_line(plan, 0, warmup=0)
    assert sum(product.units for product in record.products.values()) == document["run"]["units"]
    assert_books_close(plan.scenario, record)
    if not record.scrapped_parts:  # Only a seized joint is scrapped here.
        for name, joint in record.joints.items():
            assert joint.made == record.products[name.split("_")[0]].units, name
        for product in record.products.values():
            # Little's law is exact for a line that starts and ends empty.
            assert product.wip_seconds == pytest.approx(product.lead_time.total)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_shop_in_trouble_still_makes_every_unit(seed):
    document = layout(seed, shop=True)
    plan = planned(document)
    record = run_line(plan, 0, warmup=0)
    assert sum(product.units for product in record.products.values()) == document["run"]["units"]
    assert_books_close(plan.scenario, record)
    assert record.peak_power <= (plan.scenario.shop.power_limit or record.peak_power) + 1e-6
    for name, joint in record.joints.items():
        good = record.products[name.split("_")[0]].units
        lost = record.scrapped_parts.get(document["joints"][name]["inner"], 0)
        assert good <= joint.made <= good + lost, name
    for product in record.products.values():
        if not product.scrapped:
            assert product.wip_seconds == pytest.approx(product.lead_time.total)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 4])
def test_the_same_seed_gives_the_same_run_traced_or_not(seed):
    plan = planned(layout(seed, shop=bool(seed % 2)))
    traced, plain = (run_line(plan, 0, warmup=20, trace=trace) for trace in (True, False))
    assert traced.trace.stays
    assert replace(traced, trace=None) == plain


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 4])
def test_a_part_is_in_one_place_at_a_time_and_never_vanishes_on_the_way(seed):
    trace = run_line(planned(layout(seed, shop=bool(seed % 2))), 0, warmup=0, trace=True).trace
    left = {}
    for stay in trace.stays:
        assert left.get(stay.job, stay.start) == stay.start
        left[stay.job] = stay.end
    assert left
