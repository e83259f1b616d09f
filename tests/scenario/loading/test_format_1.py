"""Scenario files of format 1 must go on meaning what they meant when they were written."""

import re
from pathlib import Path

import pytest

from linesim.scenario import load

FROZEN = Path(__file__).parents[1] / "fixtures" / "format-1"
HOUR, DAY = 3600, 86_400


def test_a_scenario_with_every_key_keeps_its_meaning():
    line = load(FROZEN / "base.yaml")
    hub, gauge = line.joints["hub"], line.equipment["gauge"]
    assert [each for each in line.warnings if not re.search("ends where it starts|are too few", each)] == []
    assert (line.shop.ambient, line.shop.power_limit) == pytest.approx((20, 200e3))
    assert (line.material("gear").density, line.equipment["belt"].speed) == pytest.approx((7850, 0.2))
    # ISO 286 at 100 mm: H7 is 0 to 35 µm, and u7 is 124 to 159 µm.
    assert (line.limits("hub").n_min, line.limits("hub").n_max) == pytest.approx((89e-6, 159e-6))
    assert hub.sizes.outer.values == pytest.approx([10e-6, 20e-6, 24e-6])
    assert hub.sizes.inner.mean == pytest.approx(141e-6)
    assert [failure.clock for failure in gauge.failures] == ["working", "calendar"]
    assert gauge.maintenance[0].time.mean == 1.5 * HOUR
    assert [step.time.mean for step in line.routes["shaft"] if step.time] == [5, 30, 60, 30, 10]
    assert (line.flow.products, line.flow.freed_parts) == (["shaft"], ["cap"])
    assert (line.calendar.weekly_seconds, line.calendar.days_off) == (37.5 * HOUR, [8])
    assert (line.run.duration, line.run.warmup, line.run.precision) == (5 * DAY, DAY, 0.02)


def test_a_variant_with_an_order_list_keeps_its_meaning():
    line = load(FROZEN / "variant.yaml")
    (order,) = line.orders
    assert (order.name, order.quantity, order.release, order.due) == ("A-1", 2, 6 * HOUR, 2 * DAY)
    assert (line.equipment["crane"].program, line.equipment["crane"].loaded.mean) == (None, 12)
    assert (line.run.duration, line.run.warmup, line.run.seed) == (None, 0, 7)


@pytest.mark.parametrize(
    ("name", "fingerprint"),
    [
        ("base.yaml", "ba912096f64efab4788dea529cf9f1b1f03a44165d0f176c126e6306dfce0b9d"),
        ("variant.yaml", "33303c85d666134d67575130c02b57851f6b32cd535bcd6afefcb6464021d986"),
    ],
)
def test_an_unchanged_scenario_keeps_the_fingerprint_that_the_first_release_gave_it(name, fingerprint):
    """Saved runs are found by it. If a new key's default changes it, correct the code and not this value."""
    assert load(FROZEN / name).fingerprint == fingerprint
