"""What must hold on any line, tried on generated ones. benchmarks/generated_lines.py tries many more."""

import os
from dataclasses import replace

import pytest

import linesim
from linesim.engine import run_line
from tests.engine.layouts import LEVELS
from tests.engine.properties import RefusedError, check_line, planned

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
