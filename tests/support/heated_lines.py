"""Run the reference line with one exact interference, so that every result can be calculated by hand."""

import pytest

from linesim.engine import plan_line, run_line
from tests.support.rings import CAPACITY, PER_KELVIN, ring_line

RISE = 224e-6 / PER_KELVIN
HEAT = CAPACITY * RISE
HEATING = HEAT / 7000
GRIP = 28.8


def exactly(interference, joint="seat"):
    return {
        f"joints.{joint}.fit": None,
        f"joints.{joint}.interference": {"min": interference, "max": interference},
    }


def run_closed(scenario, **options):
    """One replication, with a check that its energy balance adds up."""
    record = run_line(plan_line(scenario), 0, warmup=0.0, **options)
    accounted = sum(record.energy.values()) + sum(sum(j.energy.values()) for j in record.joints.values())
    assert accounted == pytest.approx(sum(e.energy for e in record.equipment.values()), rel=1e-9, abs=1e-3)
    return record


def make(units, *changes):
    """Make this many units from an empty line."""
    return run_closed(ring_line({"run": {"units": units}}, *changes))
