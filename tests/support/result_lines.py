"""Small lines whose results can be worked out by hand."""

from pathlib import Path

from linesim.scenario import from_mapping

CASES = Path(__file__).parents[1] / "cases"
STORAGE, MACHINE = {"type": "storage"}, {"type": "machine"}
GAUGED = {
    "equipment.gauge": {"type": "machine", "investment": 1500},
    "equipment.grinder": {"type": "machine", "investment": 4000},
    "routes.shaft": [
        {"at": "shafts"},
        {"at": "gauge", "measure": "seat", "time": "1 s"},
        {"at": "grinder", "grind": "seat", "time": "1 s"},
        {"at": "stand", "join": "seat", "time": "5 s"},
        {"at": "done"},
    ],
}
"""Settings that add a gauge and a grinder, each with a price, to the case ring.yaml."""


def exponential(mean):
    return {"dist": "exponential", "mean": mean}


def one_machine(time="60 s", *, machine=(), step=(), every=None, folder=".", **sections):
    """Route "part" runs from "raw" through "M" to "done". Run for 10 h, once, unless `run` says otherwise."""
    document = {
        "equipment": {"raw": STORAGE, "M": {**MACHINE, **dict(machine)}, "done": STORAGE},
        "routes": {"part": [{"at": "raw"}, {"at": "M", "time": time, **dict(step)}, {"at": "done"}]},
        "run": {"duration": "10 h", "warmup": "1 h", "replications": 1},
        **({"release": {"part": {"every": every}}} if every else {}),
    }
    return from_mapping({**document, **sections}, folder)


def two_machines(first, second, capacity=0, **sections):
    """Route "part" runs through "M1", the buffer "B" (with no limit if `capacity` is None) and "M2"."""
    buffer = STORAGE if capacity is None else {**STORAGE, "capacity": capacity}
    steps = [{"at": "M1", "time": first}, {"at": "B"}, {"at": "M2", "time": second}]
    document = {
        "equipment": {"raw": STORAGE, "M1": MACHINE, "B": buffer, "M2": MACHINE, "done": STORAGE},
        "routes": {"part": [{"at": "raw"}, *steps, {"at": "done"}]},
        "run": {"duration": "10 h", "warmup": "1 h", "replications": 1},
    }
    return from_mapping({**document, **sections})
