import json

import numpy as np
import pytest

from linesim.cli import main
from linesim.errors import InputError
from linesim.scenario import load
from linesim.studies.design.formulas import Variable, read_constraint, read_objective
from linesim.studies.design.goal import Goal, Rules
from linesim.studies.execution.replications import run_replications
from linesim.studies.execution.runner import Variant
from linesim.studies.optimize.ranking import rank_variants
from tests.support.study_lines import BUFFER, CASES, line, optimize, ring, saved, serial, two_machine_rate

TIME = "routes.part.1.time"
NAMES = {name: Variable(name, is_result=True) for name in "xy"}


class FakeRunner:
    """In place of a Runner: each variant's settings are the true means of its results."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.common = self.random.normal(0, 0.3, 100)

    def extend(self, wanted):
        for variant, count in wanted.items():
            for number in range(len(variant.samples), count):
                noise = self.common[number] + self.random.normal(0, 0.15)
                variant.samples.append({name: mean + noise for name, mean in variant.settings.items()})


def searched(means, seed, *constraints):
    variants = [Variant(each, None) for each in means]
    rules = Rules([read_constraint(text, NAMES) for text in constraints], {})
    winner = rank_variants(
        variants, Goal(read_objective("x", NAMES), True, rules), FakeRunner(seed), most=10
    )[0]
    return winner.variant.settings, sum(len(variant.samples) for variant in variants)


def test_ranking_finds_the_true_best_in_under_a_third_of_the_runs():
    means = [{"x": x} for x in (*np.linspace(0, 5, 59), 5.3)]
    outcomes = [searched(means, seed) for seed in range(10)]
    assert [winner["x"] for winner, _ in outcomes] == [5.3] * 10
    assert max(runs for _, runs in outcomes) < 600 / 3


def test_those_beaten_by_a_leader_that_breaks_a_constraint_come_back():
    means = [{"x": 9, "y": 0.4}, {"x": 5, "y": -2}, {"x": 4, "y": -2}]
    assert {searched(means, seed, "y <= 0")[0]["x"] for seed in range(30)} == {5}


def test_of_two_that_score_the_same_the_one_with_room_to_spare_wins():
    vary, rule = {TIME: "60 s,40 s", BUFFER: "0,1"}, "throughput_per_h >= 50"
    optimum = optimize(line(60, 30, random=False), vary, minimize=BUFFER, subject_to=rule)
    assert optimum.settings == {TIME: "40 s", BUFFER: 0}


def test_the_smallest_buffer_for_a_rate_is_that_of_the_markov_chain():
    wanted = (two_machine_rate(60, 60, 1) + two_machine_rate(60, 60, 2)) / 2
    scenario = line(60, 60, duration="20 h", replications=5)
    optimum = optimize(
        scenario, {BUFFER: "1..3"}, minimize=BUFFER, subject_to=f"throughput_per_h >= {wanted}"
    )
    assert optimum.settings == {BUFFER: 2}
    assert optimum.to_dict()["best"]["constraints"] == {f"throughput_per_h >= {wanted}": True}


def test_the_estimate_reported_comes_from_seeds_that_did_not_choose_the_winner():
    scenario = line(50, 60)
    optimum = optimize(scenario, {BUFFER: "0,5"}, maximize="throughput_per_h")
    seed = optimum.result.seed
    again = run_replications(scenario.with_settings({BUFFER: 5, "run.seed": seed, "run.replications": 5}))
    assert seed != scenario.run.seed
    assert optimum.objective == again.kpis.throughput_per_h != optimum.candidates[0].objective


def test_a_span_is_searched_more_finely_than_a_grid_would_sweep_it():
    scenario = line(60, random=False, duration="1 h", replications=1)
    optimum = optimize(scenario, {TIME: "100..500 s"}, maximize=TIME, subject_to="lead_time_s <= 333")
    assert optimum.settings == {TIME: "330 s"}


def test_a_constraint_on_equipment_holds_the_search_back():
    # M2 works 30 s in each cycle, so 55 % asks for a cycle of 54.5 s at least.
    rule = "equipment.M2.utilization <= 55%"
    optimum = optimize(
        line(60, 30, random=False), {TIME: "30..80 s step 10 s"}, maximize="units", subject_to=rule
    )
    assert optimum.settings == {TIME: "60 s"}


def test_optuna_balances_a_line_among_a_million_settings():
    times = [f"routes.part.{step}.time" for step in (1, 3, 5)]
    scenario = line(60, 60, 60, random=False, warmup=0, replications=1).with_settings({"run.units": 5})
    vary, rule = dict.fromkeys(times, "10..1000 s step 10 s"), " + ".join(times) + " >= 15 min"
    optimum = optimize(scenario, vary, minimize="cycle_time_s", subject_to=rule)
    assert (optimum.method, list(optimum.settings.values())) == ("optuna", ["300 s"] * 3)


def test_a_line_that_cannot_run_as_it_is_can_be_made_to_run():
    scenario = ring("0.1 kW")
    optimum = optimize(scenario, {"equipment.heater.power": "0.1 kW,5 kW,10 kW"}, maximize="throughput_per_h")
    assert optimum.before is None
    assert optimum.table()["standing"].tolist() == ["best", "behind", "cannot run"]


@pytest.mark.parametrize(("name", "turn"), [("two-stands.yaml", -1), ("two-stands-stuck.yaml", 0)])
def test_the_order_of_moves_is_found_that_never_lets_the_heater_wait(name, turn):
    # Three heatings of 220 s in all, each with 32 s of moves that the heater must sit out.
    scenario = load(CASES / name, [f"run.duration={20 * 316} s"])
    if turn:  # The same ring, started from a move with which the best order would jam an empty line.
        moves = scenario.document["equipment"]["E"]["program"]
        scenario = scenario.with_settings({"equipment.E.program": moves[turn:] + moves[:turn]})
    optimum = optimize(scenario, program="E", minimize="cycle_time_s", trials=70)
    assert optimum.kpis.cycle_time_s.mean == pytest.approx(316)


def test_a_transporter_on_call_is_given_a_program_that_runs():
    scenario = load(CASES / "two-stands-on-call.yaml", ["run.duration=1 h"])
    (program,) = optimize(scenario, program="E", minimize="cycle_time_s", trials=1).settings.values()
    assert sorted(move["part"] for move in program) == ["bearing"] * 4 + ["gear"] * 2 + ["shaft"] * 3


@pytest.mark.parametrize(
    ("given", "word"),
    [
        ({"vary": {BUFFER: "1,2"}}, "one objective"),
        ({"vary": {BUFFER: "1,2"}, "maximize": "wip", "minimize": "wip"}, "one objective"),
        ({"maximize": "wip"}, "nothing to choose"),
        ({"vary": {BUFFER: "1,2"}, "maximize": "throughput"}, 'mean "throughput_per_h"'),
        ({"vary": {BUFFER: "1,2"}, "minimize": "makespan_s"}, "no candidate has a value"),
        ({"vary": {BUFFER: "1,2"}, "maximize": "wip", "subject_to": "units > 999"}, "nearest"),
        ({"vary": {BUFFER: "1,2"}, "maximize": "wip", "subject_to": f"{BUFFER} > 2"}, "no settings"),
        ({"vary": {"run.seed": "1,2"}, "maximize": "wip"}, "not a property of the line"),
        ({"program": "M1", "maximize": "wip"}, "not a transporter"),
        ({"program": "M1", "vary": {BUFFER: "1"}, "maximize": "wip"}, "in turn"),
    ],
)
def test_a_search_that_makes_no_sense_is_refused(given, word):
    with pytest.raises(InputError, match=word):
        optimize(line(60, 60), **given)


def test_the_command_prints_settings_that_run_gives_the_same_results_for(tmp_path, capsys):
    file = str(saved(tmp_path / "line.yaml", serial(60, 30, random=False)))
    assert (
        main(["optimize", file, "--vary", f"{TIME}=60 s,40 s", "--maximize", "units", "--out", str(tmp_path)])
        == 0
    )
    assert f"--set '{TIME}=40 s'" in capsys.readouterr().out
    assert main(["run", file, "--set", f"{TIME}=40 s", "--json"]) == 0
    best = json.loads((tmp_path / "line-optimize.json").read_text("utf-8"))["best"]
    assert best["kpis"] == json.loads(capsys.readouterr().out)["kpis"]
