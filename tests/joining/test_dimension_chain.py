"""The reference ring between two shoulders 100.4 mm apart; what is left beside it is the closing link."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from linesim.cli import main
from linesim.engine import plan_line, run_line
from linesim.joining import dimension_chain
from linesim.joining.process_sheet.line_conditions import read_line
from linesim.joining.process_sheet.options import SheetOptions
from linesim.joining.process_sheet.sheet import make_sheet
from linesim.scenario import load

RING = Path(__file__).parents[1] / "cases" / "ring.yaml"
UM = 1e-6
PLAY = {
    "joints": ["seat"],
    "gap_sign": -1,
    "links": [
        {"name": "shoulders", "size": "100.4 mm", "tolerance": "40 um"},
        {"name": "ring", "size": "100 mm", "tolerance": "30 um", "sign": -1},
    ],
    "closing": {"min": "0.25 mm", "max": "0.5 mm"},
}
CUT = stats.truncnorm(-3, 3).std()


def ring(**settings):
    return load(
        RING, {"chains.play": PLAY} | {f"joints.seat.{key}": value for key, value in settings.items()}
    )


def test_a_chain_sums_by_worst_case_and_by_root_sum_of_squares():
    sums = dimension_chain.stack(ring(), "play", {"seat": 120 * UM})
    assert sums.mean == pytest.approx(340 * UM)
    assert sums.worst_case == pytest.approx(((340 - 95) * UM, (340 + 95) * UM))
    assert sums.root_sum_square == pytest.approx(((340 - 65) * UM, (340 + 65) * UM))  # 40, 30, 120: 130


def test_a_gap_is_normal_between_nothing_and_the_largest():
    rng = np.random.default_rng(1)
    gaps = np.array([dimension_chain.draw_gap(240, rng) for _ in range(5000)])
    assert 0 <= gaps.min() < gaps.max() <= 240
    assert (gaps.mean(), gaps.std()) == pytest.approx((120, 40 * CUT), rel=0.03)


def test_the_sheet_takes_the_gap_from_the_joints_temperature():
    sheet = make_sheet(read_line(ring(strategy="actual_fit"), "seat"), SheetOptions())
    assert sheet.chains["play"].mean == pytest.approx((400 - 109.8) * UM, abs=0.1 * UM)
    assert sheet.chains["play"].worst_case[0] == pytest.approx(
        (400 - 35 - 278 + 4.4 * 178 / 124) * UM, abs=UM / 10
    )
    assert "falls outside its closing limits" in sheet.warnings[0]


@pytest.mark.parametrize(("strategy", "largest"), [("n_max", 278 - 4.4), ("fitting", 170 - 2.5)])
def test_the_share_outside_on_a_line_is_the_normal_tail(strategy, largest):
    record = run_line(plan_line(ring(strategy=strategy)), 0, warmup=0, duration=20 * 3600)
    found, spread = record.chains["play"], CUT * math.hypot(40, 30, largest) / 6
    assert record.joints["seat"].axial_gap.mean == pytest.approx(largest / 2 * UM, rel=0.02)
    assert found.closing.mean == pytest.approx((400 - largest / 2) * UM, rel=0.01)
    tail = stats.norm(400 - largest / 2, spread).cdf(250)
    assert stats.binomtest(found.outside, found.closing.count, tail).pvalue > 0.001


def test_each_strategy_reports_its_share_outside(capsys):
    settings = [f"chains.play={json.dumps(PLAY)}", "run.duration=3 h", "run.replications=1"]
    assert main(["strategies", str(RING), "--json", "--jobs=1", *(f"--set={each}" for each in settings)]) == 0
    results = json.loads(capsys.readouterr().out)["strategies"]
    shares = {name: result["chains"]["play"]["outside_share"]["mean"] for name, result in results.items()}
    assert shares["n_max"] > shares["actual_fit"] > shares["fitting"] > 0
