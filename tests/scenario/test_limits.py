"""Input past a limit is refused before it is expanded or run."""

import pytest

from linesim.cli import main
from linesim.scenario import from_mapping, load

BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12))
TOWER = "a0: &a0 [x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 2000))
PAST_A_LIMIT = {
    "size": ("#" * 1_000_001, "limit is 1 MB"),
    "nesting": ("a: " + "{a: " * 5000, "20 levels"),
    "nesting by aliases": (TOWER, "20 levels"),
    "aliases": (BOMB, "too many values"),
    "an alias in itself": ("a: &a [*a]", "refers to nothing"),
    "values": ("".join(f"a{n}: [{'1,' * 4000}]\n" for n in range(26)), "too many values"),
    "list": ("a: [" + "1," * 400_000 + "]", "limit is 5000"),
    "equipment": ("equipment:\n" + "".join(f"  M{n}:\n" for n in range(2501)), "limit is 2500"),
    "extends itself": ("extends: line.yaml", "circle"),
}


@pytest.mark.parametrize(("text", "words"), PAST_A_LIMIT.values(), ids=PAST_A_LIMIT)
def test_a_file_past_a_limit_exits_with_status_2(write, capsys, text, words):
    assert main(["run", str(write("line.yaml", text)), "--json"]) == 2
    assert words in capsys.readouterr().err


@pytest.mark.parametrize(
    "setting",
    [
        *(f"routes.shaft.1.time={time}" for time in (".nan", "NaN s", ".inf", "1e999 s", "-1 s")),
        *(
            "equipment.heater.efficiency=.nan",
            "equipment.heater.count=1001",
            "equipment.heater.count=" + "9" * 5000,
        ),
        *("run.replications=10001", "run.duration=101 year", "run.units=1e9"),
    ],
    ids=lambda setting: setting[:40],
)
def test_a_value_past_a_limit_is_refused_at_its_key(case, refusal, setting):
    assert [problem.key for problem in refusal(case, "ring", setting)] == [setting.partition("=")[0]]


def test_the_counts_of_all_equipment_add_up(case, refusal):
    settings = [f"equipment.M{n}={{type: machine, count: 1000}}" for n in range(20)]
    assert "20005 machines" in refusal(case, "ring", *settings)[0].cause


def test_a_long_chain_of_extends_and_a_circle_of_two(write, refusal):
    paths = [write(f"{n}.yaml", f"extends: {n + 1}.yaml") for n in range(30)]
    assert "limit is 20" in refusal(load, paths[0])[0].hint
    write("1.yaml", "extends: ./0.yaml")
    assert "circle" in refusal(load, paths[0])[0].cause


def test_a_folder_or_a_missing_file_is_refused(tmp_path, refusal):
    assert "not a file" in refusal(load, tmp_path)[0].cause
    assert "no such file" in refusal(load, tmp_path / "line.yaml")[0].cause


def test_a_scripts_data_that_holds_itself_is_refused(refusal):
    data = {}
    data["routes"] = data
    assert "too deep" in refusal(from_mapping, data)[0].cause


def test_an_assembly_that_doubles_at_each_level_is_refused(refusal):
    joints = {f"{side}{n}": {"outer": f"p{n + 1}", "inner": f"p{n}"} for n in range(40) for side in "ab"}
    routes = {f"p{n}": [{"at": "s"}, {"at": "m", "join": [f"a{n}", f"b{n}"]}, {"at": "m"}] for n in range(40)}
    routes["p0"].append({"at": "s"})
    routes["p40"] = [{"at": "s"}, {"at": "m"}]
    data = {
        "joints": joints,
        "routes": routes,
        "equipment": {"s": {"type": "storage"}, "m": {"type": "stand"}},
    }
    assert "too large" in refusal(from_mapping, data)[0].cause


def test_a_flood_of_errors_is_cut_short(case, refusal):
    data = case("serial-3").document
    data["routes"]["part"][1:1] = [{"at": f"N{n}"} for n in range(1000)]
    problems = refusal(from_mapping, data)
    assert len(problems) == 101
    assert "more problems" in problems[-1].cause
