"""How fast one replication runs, with all its statistics and its trace: python benchmarks/engine.py [NAME...]

Simantha and Ciw join in where the extra `peers` is installed.
"""

from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import peers as others
from measure import Speed, judged, race, run_chosen

import linesim
from linesim.analysis.costs import good_units
from linesim.engine import plan_line, run_line
from linesim.engine.records import RunRecord
from linesim.scenario.units import HOUR

ROOT = Path(__file__).parents[1]
SERIAL = ROOT / "tests" / "cases" / "serial-5.yaml"
EXACT = 43.797
"""Parts an hour on the five-machine line, from its Markov chain."""


def operations(record: RunRecord) -> int:
    return sum(equipment.operations for equipment in record.equipment.values())


def runner(source, hours: float, settings=None, count=good_units) -> Callable[[], float]:
    plan = plan_line(linesim.load(source, settings))
    return lambda: count(run_line(plan, 0, warmup=0.0, duration=hours * HOUR, trace=True))


def series(machines: int, via: Callable[[int], dict] = lambda number: {}) -> dict:
    equipment, route = {"raw": {"type": "storage"}, "done": {"type": "storage"}}, [{"at": "raw"}]
    for number in range(machines):
        equipment[f"M{number}"] = {"type": "machine"}
        route.append({"at": f"M{number}", "time": {"dist": "exponential", "mean": "60 s"}, **via(number)})
        if number < machines - 1:
            equipment[f"B{number}"] = {"type": "storage", "capacity": 3}
            route.append({"at": f"B{number}"})
    return {"equipment": equipment, "routes": {"part": [*route, {"at": "done"}]}}


def craned(machines: int, cranes: int) -> dict:
    line = series(machines, lambda number: {"via": f"T{number % cranes}"})
    for number in range(cranes):
        line["equipment"][f"T{number}"] = {"type": "transporter", "loaded": "1 s", "empty": "1 s"}
    return line


def microseconds(speeds: dict[str, Speed], each: str) -> list[float]:
    for name, speed in speeds.items():
        print(f"  {name}: {1e6 / speed.per_second:.1f} µs {each}")
    return [1e6 / speed.per_second for speed in speeds.values()]


def peers() -> None:
    hours = 1000
    models = {"simpy": others.by_hand, "simantha": others.in_simantha, "ciw": others.in_ciw}
    runners = {name: partial(model, hours * HOUR) for name, model in models.items() if find_spec(name)}
    speeds = race({"linesim": runner(SERIAL, hours), **runners})
    print(f"Five machines for {hours} h; the exact throughput is {EXACT} an hour")
    for name, speed in speeds.items():
        rate, lead = speed.done / hours, speeds["linesim"].per_second / speed.per_second
        print(f"  {name}: {speed.per_second:,.0f} parts a second, {rate:.2f} an hour", end="")
        print(f" (agrees within 2 %: {judged(abs(rate / EXACT - 1) < 0.02)})")
        if target := {"simpy": 1.5, "simantha": 5, "ciw": 1}.get(name):
            print(f"    linesim is {lead:.2f} times as fast (at least {target}: {judged(lead >= target)})")


def features() -> None:
    failing = {
        "equipment.M3.failures": {"between": {"dist": "exponential", "mean": "8 h"}, "repair": "10 min"}
    }
    lines = {
        "five machines": runner(SERIAL, 500),
        "one of them failing": runner(SERIAL, 500, failing),
        **{name: runner(ROOT / "scenarios" / f"{name}.yaml", 200) for name in ("two-stands", "gear-shaft")},
    }
    print("Units a second, by what the line has in it")
    for name, speed in race(lines).items():
        print(f"  {name}: {speed.per_second:,.0f}")


def length() -> None:
    print("A longer line")
    lines = {f"{n} machines": runner(series(n), 50_000 / n, count=operations) for n in (5, 500)}
    short, long = microseconds(race(lines), "an operation")
    print(f"  {long / short:.2f} times (within 1.3: {judged(long / short <= 1.3)})")


def queue() -> None:
    print("A longer queue, before a machine that a crane serves")
    lines = {}
    for parts in (10, 1000):
        line = craned(2, 1)
        line["equipment"]["B0"]["capacity"] = parts
        line["routes"]["part"][1]["time"] = "1 s"
        lines[f"{parts} parts"] = runner(line, 200, count=operations)
    short, long = microseconds(race(lines), "an operation")
    print(
        f"  {long / short:.2f} times for 100 times the queue (at most linear: {judged(long / short <= 100)})"
    )


def cranes() -> None:
    print("More cranes, on 40 machines")
    lines = {f"{n} cranes": runner(craned(40, n), 20, count=operations) for n in (4, 40)}
    few, many = microseconds(race(lines), "an operation")
    print(f"  {many / few:.2f} times for 10 times the cranes (linear or better: {judged(many / few <= 10)})")


def thermal() -> None:
    ring = ROOT / "tests" / "cases" / "ring.yaml"
    model = {"shop.heat_transfer": "15 W/m2K", "joints.seat.strategy": "actual_fit"}
    fixed = {"joints.seat": {"outer": "ring", "inner": "shaft"}, "routes.ring.1.time": "80 s"}
    fixed |= {"equipment.heater.efficiency": None, "routes.shaft.1.grip": "10 s"}
    print("The thermal model against fixed times, on the same line")
    lines = {"fixed times": runner(ring, 200, fixed), "thermal model": runner(ring, 200, model)}
    plain, hot = microseconds(race(lines), "a unit")
    print(f"  {plain / hot:.2f} of the speed (at least 0.5: {judged(plain / hot >= 0.5)})")


if __name__ == "__main__":
    run_chosen(peers, features, length, queue, cranes, thermal)
