import inspect
import subprocess
import sys
from importlib.metadata import version

import pytest

import linesim
from tests.support.result_lines import CASES

SHORT = {"run.duration": "1 h", "run.warmup": "10 min", "run.replications": 2}

SIGNATURES = {
    "load": "source set",
    "simulate": "scenario advice jobs cluster progress",
    "strategies": "scenario joints quick jobs cluster progress",
    "compare": "scenarios jobs cluster progress",
    "sweep": "scenario vary cases samples subject_to kpis out jobs cluster progress",
    "optimize": "scenario vary maximize minimize subject_to program cases trials out jobs cluster progress",
}


def test_the_public_names_are_these_and_no_more():
    assert set(linesim.__all__) == {
        *SIGNATURES,
        "Result",
        "Verdict",
        "Comparison",
        "Sweep",
        "Optimum",
        "Estimate",
        "Scenario",
        "LinesimError",
        "InputError",
        "DeadlockError",
        "__version__",
    }
    assert all(getattr(linesim, name) for name in linesim.__all__)
    found = {name: " ".join(inspect.signature(getattr(linesim, name)).parameters) for name in SIGNATURES}
    assert found == SIGNATURES


def test_the_help_imports_nothing_heavy():
    script = "import sys, linesim.cli as cli; cli.main(['--help']); print(*sys.modules, file=sys.stderr)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stderr
    assert {"numpy", "pandas", "pydantic", "plotly", "pint", "simpy", "rich"}.isdisjoint(loaded.split())


def test_the_version_is_the_installed_one_and_needs_no_numpy():
    script = "import sys, linesim; print(linesim.__version__, 'numpy' in sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.split() == [version("linesim"), "False"]


def test_a_file_a_dict_and_a_scenario_give_the_same_result():
    path = CASES / "conveyor.yaml"
    scenario = linesim.load(path)
    documents = [linesim.simulate(source).to_dict() for source in (str(path), scenario, scenario.document)]
    assert documents[0] == documents[1] == documents[2]


def test_load_changes_a_scenario_without_touching_it():
    scenario = linesim.load(CASES / "conveyor.yaml")
    faster = linesim.load(scenario, set={"routes.part.2.time": "20 s"})
    assert [linesim.simulate(each).kpis.cycle_time_s.mean for each in (scenario, faster)] == pytest.approx(
        [30, 20]
    )


def test_bad_input_and_deadlocks_raise_the_public_errors():
    with pytest.raises(linesim.InputError, match="kW"):
        linesim.load(CASES / "ring.yaml", set={"equipment.heater.power": 10})
    with pytest.raises(linesim.DeadlockError):
        linesim.simulate(CASES / "two-stands-stuck.yaml")


POWERS = {"equipment.heater.power": ["8 kW", "12 kW"]}
STUDIES = {
    "simulate": lambda ring: linesim.simulate(ring, advice=True),
    "strategies": lambda ring: linesim.strategies(ring, joints="seat", quick=True),
    "compare": lambda ring: linesim.compare(ring, linesim.load(ring, {"equipment.heater.count": 2})),
    "sweep": lambda ring: linesim.sweep(ring, POWERS),
    "optimize": lambda ring: linesim.optimize(ring, POWERS, maximize="throughput_per_h"),
}
RETURNED_TYPES = {
    "simulate": linesim.Result,
    "strategies": linesim.Verdict,
    "compare": linesim.Comparison,
    "sweep": linesim.Sweep,
    "optimize": linesim.Optimum,
}


@pytest.mark.parametrize("name", STUDIES)
def test_every_study_result_has_a_table_a_document_and_a_report(name, tmp_path, capsys):
    outcome = STUDIES[name](linesim.load(CASES / "ring.yaml", SHORT))
    assert type(outcome) is RETURNED_TYPES[name]
    assert len(outcome.table()) >= 2
    assert outcome.to_dict()["format"] == 1
    assert outcome.figures()
    outcome.save_report(tmp_path / "report.html")
    assert "Ring on a shaft" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert capsys.readouterr() == ("", "")


def test_a_chart_of_a_search_keeps_its_released_title_as_a_key():
    powers = {"equipment.heater.power": ["6 kW", "8 kW", "10 kW", "12 kW"]}
    ring = linesim.load(CASES / "ring.yaml", SHORT)
    figures = linesim.optimize(ring, powers, maximize="throughput_per_h").figures()
    assert figures["The field"] is figures["The candidates"]


def test_a_reopened_result_shows_itself_in_a_notebook(tmp_path):
    linesim.simulate(linesim.load(CASES / "ring.yaml", SHORT)).save(tmp_path / "ring.json")
    assert "Ring on a shaft" in linesim.Result.load(tmp_path / "ring.json")._repr_html_()


@pytest.mark.parametrize(
    ("name", "inside"),
    [
        ("strategies", lambda verdict: verdict.results["n_max"]),
        ("compare", lambda comparison: comparison.results["Ring on a shaft (2)"]),
        ("optimize", lambda optimum: optimum.result),
    ],
)
def test_a_result_inside_a_study_is_a_whole_result(name, inside):
    assert isinstance(inside(STUDIES[name](linesim.load(CASES / "ring.yaml", SHORT))), linesim.Result)
