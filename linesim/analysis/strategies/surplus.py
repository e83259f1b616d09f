"""Surplus parts at the rate that a pool keeps up over months, in place of one run's luck.

A pool overflows in bursts that lie thousands of joints apart, and a part is dear beside a kilowatt-hour,
so a run's own count would drown the differences between strategies. Pairing alone is hundreds of times
quicker than the line, and can be followed for much longer.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from linesim.analysis.results.result import RunResult
from linesim.engine.clock.streams import Streams
from linesim.engine.records.record import JointRecord
from linesim.joining.selection.matching import Matcher, matcher, pair_calculations
from linesim.scenario import Scenario

_PARTS = 40_000
"""Measured for each joint and replication."""


def with_long_run_surplus(result: RunResult) -> RunResult:
    """Each replication gets the rate of a stretch of its own, so that the intervals stay true."""
    scenario, records = result.scenario, result.records
    streams = Streams(scenario.run.seed, 0)
    for name, joint in result.records[0].joints.items():
        if not _has_priced_pool(scenario, name) or joint.measurements >= _PARTS:
            continue
        pairs = matcher(scenario, name, partial(streams.generator, "long run", name))
        rounding = streams.generator("rounding", name)
        records = [
            replace(record, joints=record.joints | {name: _rated(record.joints[name], pairs, rounding)})
            for record in records
        ]
    return replace(result, records=records)


def _has_priced_pool(scenario: Scenario, name: str) -> bool:
    joint = scenario.joints[name]
    priced = any(scenario.parts[part].cost for part in (joint.outer, joint.inner) if part in scenario.parts)
    return (
        priced and joint.has_physics and joint.matching == "groups" and pair_calculations(scenario, name) > 1
    )


def _rated(joint: JointRecord, pairs: Matcher, rounding: np.random.Generator) -> JointRecord:
    made = outers = inners = 0
    while 2 * made + outers + inners < _PARTS:
        pair = pairs.next_pair()
        made, outers, inners = made + 1, outers + pair.surplus_outer, inners + pair.surplus_inner
    mated = joint.measurements - joint.surplus_outer - joint.surplus_inner
    # Rounded up or down by chance, so that half a part a run does not come out as none.
    nudge = rounding.random()
    outers, inners = (int(count * mated / (2 * made) + nudge) for count in (outers, inners))
    return replace(joint, surplus_outer=outers, surplus_inner=inners, measurements=mated + outers + inners)
