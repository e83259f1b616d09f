"""How often the 95 % intervals hold: python benchmarks/interval_coverage.py [TRIALS [FIRST_SEED]]

Every trial has a fresh seed. It also draws its own duration and warm-up, so that the measured time cuts
the cycle at another point; only "gear-shaft, as shipped" keeps them. The long-run throughput is from
arithmetic or a Markov chain where the line gives one. All other long-run values are from one long run.
"""

import random
import sys
from functools import reduce
from operator import getitem
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import linesim
from linesim.analysis.statistics.estimates import Estimate, estimate_mean

HOUR = 3600
GEAR_SHAFT = Path(__file__).parents[1] / "scenarios" / "gear-shaft.yaml"


class Line(NamedTuple):
    source: dict | Path
    hours: float
    replications: int
    per_hour: float | None = None
    watched: str = "M0"
    """The equipment whose utilization is checked."""
    product: str = "p"
    vary_window: bool = True
    long_hours: float = 3000


def normal(seconds: float, sd: float) -> dict:
    return {"dist": "normal", "mean": f"{seconds} s", "sd": f"{sd} s"}


def exponential(seconds: float) -> dict:
    return {"dist": "exponential", "mean": f"{seconds} s"}


def serial(*stations: tuple[object, dict], places: int = 0, **more: object) -> dict:
    """Stations M0, M1, ..., each a time and its own keys, with so many places between them."""
    equipment, route = {"raw": {"type": "storage"}, "done": {"type": "storage"}}, [{"at": "raw"}]
    for number, (time, keys) in enumerate(stations):
        if number and places:
            equipment[f"B{number}"] = {"type": "storage", "capacity": places}
            route.append({"at": f"B{number}"})
        equipment[f"M{number}"] = {"type": "machine", "power": "5 kW", "idle_power": "1 kW", **keys}
        route.append({"at": f"M{number}", "time": time})
    routes = {"p": [*route, {"at": "done"}]}
    return {"equipment": equipment, "routes": routes, "costs": {"electricity_per_kwh": 0.2}, **more}


def two_products(sd: float) -> dict:
    """6 × 2 min, 10 × 4 min and two changeovers of 10 min: 16 units in 72 min."""
    line = serial((normal(120, sd), {"setup": "10 min"}), release={"p": {"lot": 6}, "q": {"lot": 10}})
    line["routes"]["q"] = [{"at": "raw"}, {"at": "M0", "time": normal(240, sd)}, {"at": "done"}]
    return line


FURNACE = {"type": "furnace", "batch": 8}
SERVICE = {"maintenance": [{"every": "3 h", "time": "30 min"}]}
FAILING = {"failures": [{"between": exponential(1800), "repair": exponential(200)}]}
SHIFTS = {"shifts": [{"days": "mon-sun", "from": "00:00", "to": "20:00"}]}
WEEKDAYS = {"shifts": [{"days": "mon-fri", "from": "00:00", "to": "08:00"}]}

LINES = {
    "gear-shaft, as shipped": Line(GEAR_SHAFT, 5, 3, None, "robot", "shaft", False, 600),
    "gear-shaft": Line(GEAR_SHAFT, 5, 3, None, "robot", "shaft", True, 600),
    "Fixed times": Line(serial(("3 min", {}), ("7 min", {})), 1.5, 2, 60 / 7),
    "Times that vary by 1 s": Line(serial((normal(180, 1), {}), (normal(420, 1), {})), 1.5, 4, 60 / 7),
    "Times that vary by 5 %": Line(serial((normal(180, 9), {}), (normal(420, 21), {})), 12, 10, 60 / 7),
    "Times that vary by 20 %": Line(serial((normal(60, 12), {}), (normal(420, 84), {})), 12, 10, 60 / 7),
    "Three machines side by side": Line(
        serial(("1 min", {}), (normal(660, 2), {"count": 3})), 4, 4, 180 / 11
    ),
    "A furnace for 8": Line(serial(("2 min", {}), (normal(3000, 10), FURNACE), places=8), 8, 4, 9.6),
    "Arrivals every 7 min": Line(
        serial((normal(180, 5), {}), release={"p": {"every": "7 min"}}), 2, 4, 60 / 7
    ),
    "Two products in lots": Line(two_products(2), 8, 4, 16 * 60 / 72),
    "Maintenance every 3 h": Line(serial((normal(120, 2), SERVICE)), 10, 4),
    "Shifts": Line(serial((normal(180, 1), {}), (normal(420, 1), {}), calendar=SHIFTS), 24, 4, 60 / 7),
    "One shift on weekdays, random": Line(
        serial((exponential(300), {}), (exponential(360), {}), places=4, calendar=WEEKDAYS),
        200,
        5,
        long_hours=80 * 4 * 168,
    ),
    # Three states that are equally likely, and the second machine works in two of them.
    "Two exponential machines": Line(
        serial((exponential(180), {}), (exponential(180), {})), 8, 10, 40 / 3, long_hours=20_000
    ),
    "A machine that fails": Line(serial(("3 min", FAILING)), 8, 10, 20 * 0.9, long_hours=20_000),
    "Exponential times and a furnace": Line(
        serial((exponential(240), {}), ("30 min", FURNACE), places=8), 24, 5, long_hours=20_000
    ),
}


def paths(line: Line) -> dict[str, str]:
    return {
        "Throughput": "kpis.throughput_per_h",
        "Cycle time": "kpis.cycle_time_s",
        "One product": f"products.{line.product}.throughput_per_h",
        "Energy": "kpis.energy_per_unit_kwh",
        "Utilization": f"equipment.{line.watched}.utilization",
        "WIP": "kpis.wip",
        "Lead time": "kpis.lead_time_s",
    }


def simulate(line: Line, hours: float, warmup: float, replications: int, seed: int) -> linesim.Result:
    run = {"duration": f"{hours * HOUR:.0f} s", "warmup": f"{warmup * HOUR:.0f} s"}
    run |= {"replications": replications, "seed": seed}
    settings = {f"run.{key}": value for key, value in run.items()}
    return linesim.simulate(linesim.load(line.source, settings), jobs=1)


def long_run_values(line: Line) -> dict[str, float]:
    result = simulate(line, line.long_hours / 4, 4, 4, seed=0)
    values = {path: fmean(result.samples(path)) for path in paths(line).values()}
    if line.per_hour:
        assert abs(values["kpis.throughput_per_h"] / line.per_hour - 1) < 0.005
        values |= {"kpis.throughput_per_h": line.per_hour, "kpis.cycle_time_s": HOUR / line.per_hour}
        if len(result.products) == 1:
            values[paths(line)["One product"]] = line.per_hour
    return values


def trial(line: Line, seed: int) -> linesim.Result:
    if not line.vary_window:
        return simulate(line, line.hours, 1, line.replications, seed)
    draw = random.Random(seed).uniform
    return simulate(line, line.hours * draw(0.8, 1.2), draw(2, 4), line.replications, seed)


def holds(interval: Estimate, value: float) -> bool:
    """To the fifth digit, since a value from a long run has an error of its own."""
    return interval.low - 1e-5 * value <= value <= interval.high + 1e-5 * value


def row(line: Line, seeds: range) -> list[str]:
    truth = long_run_values(line)
    hits, plain_hits, widths = dict.fromkeys(truth, 0), dict.fromkeys(truth, 0), []
    for seed in seeds:
        result = trial(line, seed)
        for path, value in truth.items():
            group, *names = path.split(".")
            ours, plain = reduce(getitem, names, getattr(result, group)), estimate_mean(result.samples(path))
            hits[path] += holds(ours, value)
            plain_hits[path] += holds(plain, value)
        widths.append(
            (
                result.kpis.throughput_per_h.half_width,
                estimate_mean(result.samples("throughput_per_h")).half_width,
            )
        )
    cells = [
        f"{100 * hits[path] / len(seeds):.0f} ({100 * plain_hits[path] / len(seeds):.0f})" for path in truth
    ]
    ours, students = (
        100 * fmean(each) / truth["kpis.throughput_per_h"] for each in zip(*widths, strict=True)
    )
    return [*cells, f"{ours:.2f} ({students:.2f})"]


def main(trials: int = 100, first_seed: int = 1) -> None:
    header = ["Line", *paths(LINES["gear-shaft"]), "± of throughput, %"]
    print(
        f"Per cent of {trials} intervals that hold the long-run value; in brackets, by Student's t alone.\n"
    )
    print("|", " | ".join(header), "|\n|" + " --- |" * len(header))
    for name, line in LINES.items():
        print("|", " | ".join([name, *row(line, range(first_seed, first_seed + trials))]), "|", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
