"""A scenario cut down to a short run, for a first look at a change."""

import math

from linesim.scenario import Scenario
from linesim.scenario.parsing.units import HOUR

_STEPS = 6_000
"""Of all parts and replications together."""
_REPLICATIONS = 3
_LEAST_FILLS = 5
"""A long line must run until it has filled several times over, even if that takes longer."""
_WEEK = 168


def shortened(scenario: Scenario, units_per_h: float | None) -> Scenario:
    """The scenario itself if it is short already. `units_per_h` is a rough estimate of its output."""
    run, changes = scenario.run, dict[str, object]()
    if run.replications > _REPLICATIONS:
        changes["run.replications"] = _REPLICATIONS
    if run.precision:
        changes |= {
            "run.precision": None,
            **({"run.max_replications": None} if run.given("max_replications") else {}),
        }
    if run.duration and units_per_h and not scenario.orders:
        steps = sum(map(len, scenario.routes.values()))
        units = max(_STEPS / _REPLICATIONS / steps, _LEAST_FILLS * steps)
        # With powers of two, a small change to the line seldom changes the length of its run.
        hours = 2.0 ** round(math.log2(units / units_per_h))
        if any(map(scenario.calendar_of, scenario.equipment)):
            hours = 24 * math.ceil(hours / 8) if hours <= 32 else _WEEK * math.ceil(hours / 40)
        if hours * HOUR < run.duration:
            changes["run.duration"] = f"{hours:g} h"
    return scenario.with_settings(changes) if changes else scenario
