"""Prints the records on which the builds are compared: python -m tests.support.build_records NAME."""

import json
import sys
from dataclasses import asdict
from pathlib import Path

import linesim
from linesim.engine import plan_line, run_line
from linesim.installed import is_compiled
from tests.support.layouts import layout

EXAMPLES = Path(__file__).parents[2] / "scenarios"
NAMES = [
    *sorted(path.name for path in EXAMPLES.glob("*.yaml")),
    *(f"{kind}-{seed}" for kind in ("line", "shop") for seed in range(30)),
]


def source(name):
    if name.endswith(".yaml"):
        return EXAMPLES / name
    kind, seed = name.split("-")
    return layout(int(seed), shop=kind == "shop")


def record_lines(name):
    """JSON keeps every bit of a float, and tells 0 from 0.0, as a user's saved results would."""
    try:
        record = run_line(plan_line(linesim.load(source(name))), 1, warmup=20.0, seed=7, trace=True)
    except linesim.DeadlockError as error:
        return str(error).splitlines()
    return json.dumps(asdict(record), indent=0).splitlines()


if __name__ == "__main__":
    json.dump({"compiled": is_compiled(), **{name: record_lines(name) for name in sys.argv[1:]}}, sys.stdout)
