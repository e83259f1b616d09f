"""Replace the surplus parts that one run counted with the long-run rate of its pool.

A pool overflows in bursts that lie thousands of joints apart, and a part costs much more than a
kilowatt-hour. The noise in one run's count would therefore hide the differences between strategies.
Simulating only the pairing is hundreds of times faster than simulating the line, so it can run much longer.
"""

from dataclasses import replace
from functools import partial

from linesim.analysis.results.result import RunResult
from linesim.engine.clock.streams import Streams
from linesim.engine.records.record import JointRecord
from linesim.joining.selection.matching import Matcher, matcher, pair_calculations
from linesim.scenario import Scenario

_PARTS = 40_000
"""The number of parts to measure for each joint and replication."""


def with_long_run_surplus(result: RunResult) -> RunResult:
    """Each replication gets its rate from separate parts, so that the intervals stay valid."""
    scenario, records = result.scenario, result.records
    streams = Streams(scenario.run.seed, 0)
    for name, joint in result.records[0].joints.items():
        if not _has_priced_pool(scenario, name) or joint.measurements >= _PARTS:
            continue
        pairs = matcher(scenario, name, partial(streams.generator, "long run", name))
        records = [
            replace(record, joints=record.joints | {name: _with_sampled_surplus(record.joints[name], pairs)})
            for record in records
        ]
    return replace(result, records=records)


def _has_priced_pool(scenario: Scenario, name: str) -> bool:
    joint = scenario.joints[name]
    priced = any(scenario.parts[part].cost for part in (joint.outer, joint.inner) if part in scenario.parts)
    return (
        priced and joint.has_physics and joint.matching == "groups" and pair_calculations(scenario, name) > 1
    )


def _with_sampled_surplus(joint: JointRecord, pairs: Matcher) -> JointRecord:
    made = outers = inners = 0
    while 2 * made + outers + inners < _PARTS:
        pair = pairs.next_pair()
        made, outers, inners = made + 1, outers + pair.surplus_outer, inners + pair.surplus_inner
    mated = joint.made + joint.seized
    outer, inner = outers * mated / made, inners * mated / made
    return replace(joint, surplus_outer=outer, surplus_inner=inner, measurements=2 * mated + outer + inner)
