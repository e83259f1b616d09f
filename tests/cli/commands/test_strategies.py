import csv
import json
from pathlib import Path

import pytest

import linesim
from linesim.cli import main

RING = Path(__file__).parents[2] / "cases" / "ring.yaml"
SHORT = ["run.duration=30 min", "run.warmup=5 min", "run.replications=3"]


@pytest.fixture
def strategies(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(*flags, settings=()):
        changes = [part for setting in (*SHORT, *settings) for part in ("--set", setting)]
        assert main(["strategies", str(RING), "--jobs", "1", *changes, *flags]) == 0
        return capsys.readouterr()

    return run


def test_json_is_what_python_gives_and_writes_no_file(strategies, tmp_path):
    price = "costs.electricity_per_kwh=0.2"
    document = json.loads(strategies("--json", "--quick", settings=[price]).out)
    assert list(document["strategies"]) == ["n_max", "actual_fit", "selective", "fitting"]
    assert document["best"] == "fitting"
    assert document == linesim.strategies(linesim.load(RING, [*SHORT, price]), quick=True, jobs=1).to_dict()
    assert not list(tmp_path.iterdir())


def test_the_terminal_and_the_page_open_with_the_same_answer(strategies, tmp_path):
    shown = " ".join(strategies().out.split())
    report = tmp_path / "reports" / "ring-strategies.html"
    answer = json.loads(report.with_suffix(".json").read_text(encoding="utf-8"))["answer"]
    assert answer in shown
    assert answer in report.read_text(encoding="utf-8")
    assert "Selective assembly takes least energy with" in shown
    assert "Cost per unit" not in shown


def test_the_summary_fits_a_screen_and_says_when_the_drawing_must_change(strategies, tmp_path):
    prices = [
        "costs.electricity_per_kwh=0.2",
        "joints.seat.centre=n_min",
        "joints.seat.fitting_tolerance=90 um",
    ]
    shown = strategies("--quick", settings=prices).out
    assert len(shown.splitlines()) <= 25
    assert "Gain a year" in shown
    assert "smaller than on the drawing" in shown
    page = (tmp_path / "reports" / "ring-strategies.html").read_text(encoding="utf-8")
    assert "smaller than on the drawing" in page.partition("</header>")[0]


def test_the_tables_are_written_for_a_spreadsheet(strategies, tmp_path):
    strategies("--quick")
    table = (tmp_path / "reports" / "ring-strategies" / "the-line.csv").read_text(encoding="utf-8-sig")
    energy = next(row for row in csv.DictReader(table.splitlines()) if "Energy" in row[""])
    assert float(energy["N_max"]) == pytest.approx(668.2 / 0.7 / 3600, rel=0.06)  # Of 18 or 19 units.
    assert (tmp_path / "reports" / "ring-strategies.xlsx").exists()


def test_an_infeasible_strategy_keeps_its_column(strategies):
    printed = strategies("--quick", settings=["materials.steel={max_temperature: 240 C}"])
    assert "Energy per unit, kWh infeasible" in " ".join(printed.out.split())
    assert "N_max and Actual fit are infeasible" in printed.err


def test_a_chain_has_its_share_outside_tolerance_under_each_strategy(strategies):
    # The gap is normal between 0 and about β·A·ΔT, with σ a sixth of that: up to 0.28 mm under N_max
    # and 0.17 mm under fitting.
    chain = "chains.play={joints: [seat], closing: {min: 0 mm, max: 0.137 mm}}"
    results = json.loads(strategies("--json", "--quick", settings=[chain, "run.duration=3 h"]).out)[
        "strategies"
    ]
    outside = {name: result["chains"]["play"]["outside_share"]["mean"] for name, result in results.items()}
    assert outside["n_max"] == pytest.approx(0.5, abs=0.08)
    assert outside["fitting"] == pytest.approx(0.02, abs=0.02)
    assert "Outside tolerance: play" in strategies("--quick", settings=[chain]).out


def test_a_report_is_refused_where_the_plants_measurements_lie(tmp_path, capsys):
    (bores := tmp_path / "ring-strategies" / "bores.csv").parent.mkdir()
    bores.write_text("bore\n100.02\n100.03\n", encoding="utf-8")
    sizes = f"joints.seat.sizes={json.dumps({'outer': {'file': str(bores), 'column': 'bore'}})}"
    assert main(["strategies", str(RING), "--set", sizes, "--out", str(tmp_path)]) == 2
    assert "this is input" in capsys.readouterr().err
