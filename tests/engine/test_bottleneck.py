import pytest

import linesim
from tests.engine.test_dispatch import cell, series


def shares(line):
    line["run"] = {"duration": "200 h", "warmup": "1 h", "replications": 1}
    return {name: each.bottleneck_share.mean for name, each in linesim.simulate(line).equipment.items()}


def test_the_machine_that_never_rests_is_always_the_bottleneck():
    assert shares(series(["30 s", "50 s", "40 s"], 2))["M1"] == pytest.approx(1)


def test_a_period_counts_by_its_whole_length():
    line = series(["20 s", "60 s", "20 s"], None) | {"release": {"part": {"every": "70 s"}}}
    # M1 works from 20 to 80 s of a part's way, and so through the first 10 s of the next part's M0.
    assert shares(line)["M1"] == pytest.approx(60 / 70, abs=0.03)


def test_two_heaters_that_are_never_both_at_work_hold_nothing_back():
    line = cell([(60, 50)], heaters=2) | {"release": {"shaft": {"every": "100 s"}}}
    assert shares(line)["stand0"] > 0.99
