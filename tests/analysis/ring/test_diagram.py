from pathlib import Path

import pytest

from linesim import load, simulate
from linesim.analysis.ring.diagram import LOADED, diagrams
from linesim.scenario import from_mapping

CASES = Path(__file__).parents[2] / "cases"
STORAGES = {"raw": {"type": "storage"}, "done": {"type": "storage"}}


def case(name, *settings):
    return simulate(load(CASES / name, ["run.duration=10 h", *settings]), jobs=1)


def one_machine(times, machine=(), **sections):
    """A line that makes one product for each of `times`."""
    routes = {
        part: [{"at": "raw"}, {"at": "M", "time": time}, {"at": "done"}] for part, time in times.items()
    }
    equipment = {**STORAGES, "M": {"type": "machine", **dict(machine)}}
    run = {"duration": "24 h", "warmup": "1 h", "replications": 2}
    return simulate(from_mapping({"equipment": equipment, "routes": routes, "run": run, **sections}), jobs=1)


def by_name(diagram):
    return {ring.name: ring for ring in diagram.rings}


def test_the_cell_on_one_stand_has_the_monographs_angles():
    (diagram,) = diagrams(case("one-stand.yaml"))
    rings = by_name(diagram)
    assert (diagram.kind, diagram.cycle.units) == ("steady", 1)
    assert diagram.cycle.seconds == pytest.approx(360)
    assert [rings["D"].angle("working"), rings["E"].angle("working")] == pytest.approx([220, 149])
    assert rings["B"].angle(*LOADED) == pytest.approx(311)


def test_storages_mark_when_parts_leave_and_units_arrive():
    rings = by_name(diagrams(case("two-stands.yaml"))[0])
    marks = {name: [round(mark.angle) for mark in rings[name].marks] for name in ("A1", "A2", "A3", "C")}
    assert marks == {"A1": [28], "A2": [8], "A3": [140, 232], "C": [360]}


def test_a_cycle_spans_both_lots_even_though_every_unit_takes_as_long():
    result = one_machine({"a": "60 s", "b": "60 s"}, release={"a": {"lot": 5}, "b": {"lot": 2}})
    (diagram,) = diagrams(result)
    assert (diagram.kind, diagram.cycle.units) == ("steady", 7)
    assert sorted(arc.part for arc in by_name(diagram)["M"].arcs) == list("aaaaabb")


def test_machines_side_by_side_get_a_ring_each():
    (diagram,) = diagrams(one_machine({"a": "90 s"}, {"count": 3}))
    assert (diagram.cycle.units, diagram.cycle.seconds) == (3, pytest.approx(90))
    assert [by_name(diagram)[f"M #{k}"].angle("working") for k in (1, 2, 3)] == pytest.approx([360] * 3)


def test_the_steady_cycle_is_found_between_breaks():
    shift = {"days": "mon-fri", "from": "06:00", "to": "14:00", "breaks": [{"from": "06:31", "to": "07:00"}]}
    diagram = diagrams(one_machine({"a": "7 min"}, calendar={"shifts": [shift]}))[0]
    assert (diagram.kind, diagram.cycle.seconds) == ("steady", pytest.approx(420))


def test_a_random_line_has_a_typical_cycle_and_its_mean_shares():
    result = case("serial-3.yaml")
    typical, mean = diagrams(result)
    assert (typical.kind, mean.kind) == ("typical", "mean")
    assert typical.cycle.seconds == pytest.approx(60 * 39 / 22, rel=0.25)
    first = by_name(mean)["M1"]
    assert first.angle("working") == pytest.approx(360 * 22 / 39, rel=0.05)
    assert first.angle("working", "blocked") == pytest.approx(360)


def test_rare_failures_make_a_line_random_even_if_the_trace_has_none():
    failures = {
        "between": {"dist": "uniform", "min": "10 h", "max": "20 h"},
        "repair": {"dist": "exponential", "mean": "1 min"},
    }
    assert [each.kind for each in diagrams(one_machine({"a": "60 s"}, {"failures": failures}))] == [
        "typical",
        "mean",
    ]
