import csv
import json
import pickle

import pytest

from linesim.cli import main
from linesim.errors import InputError
from linesim.scenario import from_mapping
from linesim.studies.execution import runner
from linesim.studies.execution.replications import run_replications
from tests.support.study_lines import BUFFER, line, ring, saved, serial, sweep, two_machine_rate

TIME = "routes.part.1.time"


def rates(swept):
    return [point.kpis["throughput_per_h"].mean for point in swept.points]


def test_each_point_matches_the_markov_chain():
    swept = sweep(line(50, 60, duration="100 h", replications=2), {BUFFER: "0,3"})
    assert rates(swept) == pytest.approx([two_machine_rate(50, 60, places) for places in (0, 3)], rel=0.02)


@pytest.mark.parametrize("run", [{}, {"warmup": "auto"}, {"precision": "10%"}], ids=str)
def test_a_point_gives_what_running_its_scenario_gives(run):
    scenario = line(50, 60, **run)
    (_, point) = sweep(scenario, {BUFFER: [0, 2]}).points
    result = run_replications(scenario.with_settings({BUFFER: 2}))
    assert point.kpis == dict(result.kpis)
    assert len(point.samples) == result.replications


def test_a_grid_takes_every_combination_that_its_constraints_allow():
    vary = {BUFFER: "0..2", "equipment.B2.capacity": "0..2"}
    swept = sweep(line(60, 60, 60, random=False), vary, subject_to=" + ".join(vary) + " <= 2")
    expected = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (2, 0)]
    assert [tuple(point.settings.values()) for point in swept.points] == expected


def test_a_latin_hypercube_takes_each_stretch_of_each_range_once():
    swept = sweep(line(60, 20, random=False), {TIME: "40..80 s", BUFFER: "1..4"}, samples=20)
    seconds = [float(point.settings[TIME].split()[0]) for point in swept.points]
    assert sorted(int((value - 40) // 2) for value in seconds) == list(range(20))
    assert sorted(point.settings[BUFFER] for point in swept.points) == sorted([1, 2, 3, 4] * 5)
    assert rates(swept) == pytest.approx([3600 / value for value in seconds], abs=0.5)


def test_a_bad_last_point_is_refused_before_any_has_run(monkeypatch):
    monkeypatch.delattr(runner, "run_line")
    with pytest.raises(InputError, match=r"--vary equipment.B1.capacity: .*-1"):
        sweep(line(60, 60), {BUFFER: "1,2,-1"})


def test_a_heater_too_weak_for_its_part_is_recorded_and_the_rest_go_on():
    swept = sweep(ring("10 kW"), {"equipment.heater.power": "0.1 kW,10 kW"})
    weak, strong = swept.to_dict()["points"]
    assert weak["kpis"] is None
    assert "equipment.heater.power" in weak["reason"]
    assert strong["kpis"]["units"]["mean"] > 0
    assert "1 of the 2 points cannot run." in swept.warnings


def test_a_queue_that_grows_is_flagged_at_its_point_and_has_no_interval():
    scenario = from_mapping(serial(60, duration="20 h") | {"release": {"part": {"every": "1 min"}}})
    flooded, calm = sweep(scenario, {"release.part.every": "30 s,3 min"}).points
    assert "grows" in flooded.warnings[0]
    assert flooded.kpis["lead_time_s"].low is None
    assert not calm.warnings


@pytest.mark.parametrize(
    ("given", "word"),
    [
        ({}, "nothing is varied"),
        ({"vary": {BUFFER: "1..1000", TIME: "1..1000 s step 1 s"}}, "1,000,000 points"),
        ({"vary": {BUFFER: "1,2"}, "samples": 0}, "--samples"),
        ({"vary": [f"{BUFFER}=1", f"{BUFFER}=2"]}, "twice"),
        ({"vary": {"equipment.B1.capcity": "1,2"}}, 'mean "capacity"'),
        ({"vary": {BUFFER: "1,2"}, "kpis": ["wipp"]}, 'mean "wip"'),
        ({"vary": {BUFFER: "1,2"}, "subject_to": ["wip < 2"]}, "is a result"),
        ({"vary": {BUFFER: "1,2"}, "subject_to": [f"{BUFFER} > 2"]}, "no point"),
        ({"vary": {BUFFER: "1,2"}, "maximize": "wip"}, "no effect"),
    ],
)
def test_a_sweep_that_makes_no_sense_is_refused(given, word):
    with pytest.raises(InputError, match=word):
        sweep(line(60, 60), **given)


def test_the_pareto_front_leaves_out_what_is_slower_and_more_expensive():
    # Energy per unit is power times time: 60, 90, 120 and 80 kJ.
    settings = [("60 s", "1 kW"), ("30 s", "3 kW"), ("40 s", "3 kW"), ("80 s", "1 kW")]
    cases = [{TIME: time, "equipment.M1.power": power} for time, power in settings]
    assert sweep(line(60, random=False), cases=cases).pareto("energy_per_unit_kwh") == [0, 1]


def test_the_table_has_a_row_for_each_point_and_replication():
    swept = sweep(line(60, 30, random=False), {TIME: "60 s,2 min"}, kpis="equipment.M2.utilization")
    table = pickle.loads(pickle.dumps(swept)).table()
    assert table["replication"].tolist() == [0, 1, 2] * 2
    assert table[f"{TIME} (s)"].tolist() == [60] * 3 + [120] * 3
    assert table["equipment.M2.utilization"].tolist() == pytest.approx([0.5] * 3 + [0.25] * 3)


def test_the_command_writes_what_it_prints_and_names_stay_text(tmp_path, capsys):
    file = saved(tmp_path / "line.yaml", serial(60, 60))
    assert main(["sweep", str(file), "--vary", "name==1+1,<b>", "--json", "--out", str(tmp_path)]) == 0
    printed = json.loads(capsys.readouterr().out)
    in_the_file = json.loads((tmp_path / "line-sweep.json").read_text())
    assert printed == {key: value for key, value in in_the_file.items() if not key.startswith("study")}
    assert printed == sweep(file, {"name": ["=1+1", "<b>"]}).to_dict()
    with (tmp_path / "line-sweep.csv").open(encoding="utf-8-sig", newline="") as table:
        assert [row["name"] for row in csv.DictReader(table)] == ["'=1+1"] * 3 + ["<b>"] * 3


@pytest.mark.parametrize(
    ("command", "name"),
    [("sweep", "line-sweep.csv"), ("optimize --minimize wip", "line-optimize/candidates.csv")],
)
def test_a_report_never_replaces_its_table_of_cases(tmp_path, monkeypatch, command, name):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path / "line.yaml", serial(60, 60))
    table, text = tmp_path / name, f"case,{BUFFER}\nsmall,1\nlarge,2\n"
    table.parent.mkdir(exist_ok=True)
    table.write_text(text)
    assert main([*command.split(), "line.yaml", "--cases", name, "--out", "."]) == 2
    assert table.read_text() == text
    assert main([*command.split(), "line.yaml", "--cases", name, "--json"]) == 0


def test_json_alone_writes_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = saved(tmp_path / "line.yaml", serial(60, 60))
    assert main(["sweep", "line.yaml", "--vary", f"{BUFFER}=1", "--json"]) == 0
    assert list(tmp_path.iterdir()) == [file]
