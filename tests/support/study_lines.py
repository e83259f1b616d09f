"""Small lines whose answers are known, for the tests of studies."""

from pathlib import Path

from linesim.scenario import from_mapping, load
from linesim.scenario.parsing.yaml_syntax import yaml_text
from linesim.studies.design.study import open_study
from linesim.studies.execution.workers import Workers
from linesim.studies.optimize.run import run_optimization
from linesim.studies.sweep.run import run_sweep

CASES = Path(__file__).parents[1] / "cases"
BUFFER = "equipment.B1.capacity"


def serial(*seconds, random=True, name="Line", **run):
    """The data of machines M1, M2, ... in series, with buffers B1, ... of no places between them."""
    equipment, route = {"raw": {"type": "storage"}}, [{"at": "raw"}]
    for number, mean in enumerate(seconds, 1):
        time = {"dist": "exponential", "mean": f"{mean} s"} if random else f"{mean} s"
        equipment[f"M{number}"] = {"type": "machine"}
        route.append({"at": f"M{number}", "time": time})
        if number < len(seconds):
            equipment[f"B{number}"] = {"type": "storage", "capacity": 0}
            route.append({"at": f"B{number}"})
    return {
        "name": name,
        "equipment": {**equipment, "done": {"type": "storage"}},
        "routes": {"part": [*route, {"at": "done"}]},
        "run": {"duration": "2 h", "warmup": "10 min", "replications": 3, **run},
    }


def line(*seconds, **options):
    return from_mapping(serial(*seconds, **options))


def ring(power):
    """A ring heated in shop air, which 0.1 kW cannot bring to temperature."""
    settings = {"equipment.heater.power": power, "shop.heat_transfer": "15 W/m2K", "run.duration": "1 h"}
    return load(CASES / "ring.yaml", settings)


def saved(path, data):
    path.write_text(yaml_text(data), encoding="utf-8")
    return path


def two_machine_rate(first, second, places):
    """Units an hour from two exponential machines: a birth-and-death chain with `places` + 3 states."""
    weights = [(second / first) ** level for level in range(places + 3)]
    return 3600 / second * (1 - weights[0] / sum(weights))


def sweep(source, vary=None, *, folder=None, progress=None, **given):
    return run_sweep(open_study(source, vary=vary, **given), Workers(1), folder=folder, progress=progress)


def optimize(source, vary=None, *, folder=None, **given):
    return run_optimization(open_study(source, vary=vary, **given), Workers(1), folder=folder)
