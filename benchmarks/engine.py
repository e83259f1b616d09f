"""How fast the engine runs, in the build that is in use: python benchmarks/engine.py [NAME...]

Simantha and Ciw join in where the extra `peers` is installed.
"""

from importlib.util import find_spec
from pathlib import Path

import by_hand
from measure import Entry, judged, race, run_chosen
from peers import in_ciw, in_simantha
from runners import units

from linesim.installed import is_compiled

ROOT = Path(__file__).parents[1]
LINES = ROOT / "benchmarks" / "lines"

RACES = {
    "plain-line": (1000, 1),
    "failing-line": (1000, 1),
    "robot-cell": (400, 1.5),
    "pallet-loop": (400, 1),
}
"""The hours of each race, and the pure build's target as a multiple of hand-written SimPy."""
COMPILED_TARGET = 3

EXACT = 43.797
"""Parts an hour on the plain line, from its Markov chain."""

FIRST_GEAR_SHAFT = 0.028
"""Units a second of gear-shaft in linesim 0.1.0, divided by those of the hand-written plain line.

As a ratio, it carries over to another machine better than a speed would.
"""


def simpy() -> None:
    print("Against hand-written SimPy")
    for name, (hours, pure_target) in RACES.items():
        ours, theirs = race((units(LINES / f"{name}.yaml"), hours), (by_hand.MODELS[name], hours))
        lead, target = ours.times(theirs), COMPILED_TARGET if is_compiled() else pure_target
        print(f"  {name}: {ours.per_second:,.0f} against {theirs.per_second:,.0f} units a second")
        print(f"    the models make {ours.per_hour:.1f} and {theirs.per_hour:.1f} units an hour")
        print(f"    {lead:.2f} times as fast (at least {target}: {judged(lead >= target)})")


def peers() -> None:
    print(f"Against other simulators, on the plain line, whose exact throughput is {EXACT} an hour")
    for name, model, target in (("simantha", in_simantha, 5), ("ciw", in_ciw, 1)):
        if not find_spec(name):
            print(f"  {name} is not installed")
            continue
        ours, theirs = race((units(LINES / "plain-line.yaml"), 1000), (model, 1000))
        agree = all(abs(speed.per_hour / EXACT - 1) < 0.02 for speed in (ours, theirs))
        lead = ours.times(theirs)
        print(f"  {name}: {ours.per_second:,.0f} against {theirs.per_second:,.0f} parts a second")
        print(f"    {ours.per_hour:.2f} and {theirs.per_hour:.2f} an hour (within 2 %: {judged(agree)})")
        print(f"    {lead:.2f} times as fast (at least {target}: {judged(lead >= target)})")


def examples() -> None:
    def example(name: str) -> Entry:
        return units(ROOT / "scenarios" / f"{name}.yaml"), 200

    yardstick = (by_hand.MODELS["plain-line"], 1000)
    stands, gears, plain = race(example("two-stands"), example("gear-shaft"), yardstick)
    gain = gears.times(plain) / FIRST_GEAR_SHAFT
    verdict = f" (at least 4: {judged(gain >= 4)})" if is_compiled() else ""
    print("The examples")
    print(f"  two-stands: {stands.per_second:,.0f} units a second")
    print(f"  gear-shaft: {gears.per_second:,.0f} units a second")
    print(f"    about {gain:.2f} times as fast as linesim 0.1.0{verdict}")


def thermal() -> None:
    ring = ROOT / "tests" / "cases" / "ring.yaml"
    model = {"shop.heat_transfer": "15 W/m2K", "joints.seat.strategy": "actual_fit"}
    fixed = {"joints.seat": {"outer": "ring", "inner": "shaft"}, "routes.ring.1.time": "80 s"}
    fixed |= {"equipment.heater.efficiency": None, "routes.shaft.1.grip": "10 s"}
    hot, plain = race((units(ring, model), 200), (units(ring, fixed), 200))
    share = hot.times(plain)
    print("The thermal model against fixed times, on the same line")
    print(f"  {hot.per_second:,.0f} against {plain.per_second:,.0f} units a second")
    print(f"    {share:.2f} of the speed (at least 0.5: {judged(share >= 0.5)})")


if __name__ == "__main__":
    run_chosen(simpy, peers, examples, thermal)
