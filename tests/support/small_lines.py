"""Lines small enough to follow by hand. A test changes them as `--set` would."""

import math
from collections.abc import Mapping

import pytest

import linesim
from linesim.analysis.statistics.estimates import Estimate
from linesim.scenario import from_mapping
from linesim.scenario.parsing.yaml_syntax import parse_yaml

MINUTE, HOUR, DAY = 60, 3600, 86_400

KINDS = {
    "machine": [],
    "stand": ["equipment.M.type=stand"],
    "heater": ["equipment.M={type: heater, power: 6 kW}"],
    "furnace": ["equipment.M.type=furnace"],
    "cooler": ["equipment.M.type=cooler"],
    "conveyor": [
        "equipment.M={type: conveyor, length: 10 m, speed: 1 m/min, pitch: 10 m}",
        "routes.part.1.time=null",
    ],
    "crane": [
        "equipment.M={type: transporter, loaded: 10 min, empty: 0}",
        "routes.part=[{at: raw}, {at: done, via: M}]",
    ],
    "program": [
        "equipment.M={type: transporter, loaded: 10 min, empty: 0, program: [{part: part, to: done}]}",
        "routes.part=[{at: raw}, {at: done, via: M}]",
    ],
}
"""What turns "M" of `ONE` into each kind of equipment, which still takes 10 min for a part."""


def kinds(*, but=()):
    names = [name for name in KINDS if name not in but]
    return pytest.mark.parametrize("kind", [KINDS[name] for name in names], ids=names)


ONE = """
equipment: {raw: {type: storage}, M: {type: machine}, done: {type: storage}}
routes: {part: [{at: raw}, {at: M, time: 10 min}, {at: done}]}
"""

TWO = """
equipment: {raw: {type: storage}, M: {type: machine}, N: {type: machine}, done: {type: storage}}
routes: {part: [{at: raw}, {at: M, time: 10 min}, {at: N, time: 30 min}, {at: done}]}
"""

APART = """
equipment:
  raw-a: {type: storage}
  raw-b: {type: storage}
  M: {type: machine}
  N: {type: machine}
  done: {type: storage}
routes:
  a: [{at: raw-a}, {at: M, time: 10 min}, {at: done}]
  b: [{at: raw-b}, {at: N, time: 10 min}, {at: done}]
"""

JOIN = """
joints: {seat: {outer: ring, inner: shaft}}
equipment:
  shafts: {type: storage}
  rings: {type: storage}
  heater: {type: heater, power: 6 kW}
  stand: {type: stand}
  done: {type: storage}
routes:
  shaft: [{at: shafts}, {at: stand, join: seat, time: 5 min}, {at: done}]
  ring: [{at: rings}, {at: heater, time: 10 min}, {at: stand}]
"""

PHYSICS = [
    "parts.shaft={shape: shaft, diameter: 100 mm, length: 400 mm}",
    "parts.ring={shape: ring, bore: 100 mm, outer: 140 mm, length: 100 mm}",
    "joints.seat.interference={min: 130 um, max: 130 um}",
    "equipment.heater={type: heater, power: 10 kW, efficiency: 0.7}",
    "routes.ring.1.time=null",
    "routes.shaft.1={at: stand, join: seat, grip: 0}",
]
"""Gives `JOIN` a steel ring that must be heated by `RISE`, and is mounted in no time."""

RISE = (130e-6 + 100e-6) / (11.5e-6 * 0.1)
HEAT_CAPACITY = 7800 * 470 * math.pi / 4 * (0.14**2 - 0.1**2) * 0.1
AIR_LOSS = 15 * (2 * math.pi / 4 * (0.14**2 - 0.1**2) + math.pi * 0.24 * 0.1)
"""Watts for each kelvin."""


def heating_time(start=0.0):
    """Newton's law for the ring at 7 kW, from `start` kelvin over ambient."""
    return HEAT_CAPACITY / AIR_LOSS * math.log((7000 - AIR_LOSS * start) / (7000 - AIR_LOSS * RISE))


def cooled(rise, seconds):
    return rise * math.exp(-AIR_LOSS / HEAT_CAPACITY * seconds)


def exponential(mean):
    return f"{{dist: exponential, mean: {mean}}}"


def shift(start, end, *, breaks=(), days="mon-sun", at_stop="pause"):
    """A calendar of one shift."""
    pauses = ", ".join(f"{{from: '{a}', to: '{b}'}}" for a, b in breaks)
    return (
        f"{{at_stop: {at_stop}, shifts: {{days: {days}, from: '{start}', to: '{end}', breaks: [{pauses}]}}}}"
    )


def scenario(line, *settings, folder="."):
    """One replication with no warm-up, unless the settings say otherwise."""
    document = {**parse_yaml(line, "line.yaml")[0], "run": {"warmup": 0, "replications": 1}}
    return from_mapping(document, folder).with_settings(settings)


def run(line, *settings, folder="."):
    return Means(linesim.simulate(scenario(line, *settings, folder=folder), jobs=1))


class Means:
    """A result, or a part of one, in which each figure reads as its mean."""

    def __init__(self, whole):
        self._whole = whole

    def __getattr__(self, name):
        return _read(getattr(self._whole, name))

    def __iter__(self):
        return iter(self._whole)

    def __getitem__(self, name):
        return _read(self._whole[name])


def _read(value):
    return (
        value.mean if isinstance(value, Estimate) else Means(value) if isinstance(value, Mapping) else value
    )


def makespan(result):
    """In minutes, ready to compare."""
    return pytest.approx(result.kpis.makespan_s / MINUTE)


def finishes(result):
    """The minutes at which the first units came out."""
    return pytest.approx([time / MINUTE for time, _ in result.trace.finishes])


def shares(result, name):
    """The states in which this equipment spent any time."""
    states = result.equipment[name].states
    return pytest.approx({state: states[state] for state in states if states[state] > 1e-9})
