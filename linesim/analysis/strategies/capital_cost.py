"""The capital cost of a strategy: the equipment that it needs and the baseline does not."""

import math
from typing import NamedTuple

from linesim.scenario import Scenario
from linesim.scenario.model.routing import all_steps, unused_equipment
from linesim.scenario.schema.joints import Work

_WORK: dict[str, Work] = {"gauges": "measure", "grinder": "grind"}
"""For each purchase, the step key that it serves."""


class CapitalCost(NamedTuple):
    priced: float
    """The price of the equipment that the option uses, minus that which the baseline uses."""
    unpriced: tuple[str, ...]
    """What the option needs, and is on no route or has no `investment`: "gauges", "grinder", or a name."""

    @property
    def total(self) -> float | None:
        return None if self.unpriced else self.priced


def capital_cost(option: Scenario, baseline: Scenario) -> CapitalCost:
    ours, theirs = _owned(option), _owned(baseline)
    priced = _invested(option) - _invested(baseline)
    more = [name for name, count in ours.items() if count > theirs.get(name, 0)]
    no_price = [name for name in more if option.equipment[name].investment is None]

    def lacks_price(key: str, joint: str) -> bool:
        steps = (step for step in all_steps(option) if joint in getattr(step, key))
        places = {place for step in steps for place in step.at}
        return not places or not places.isdisjoint(no_price)

    unpriced = (
        purchase
        for purchase, key in _WORK.items()
        if any(
            joint.needs(key) and not baseline.joints[name].needs(key) and lacks_price(key, name)
            for name, joint in option.joints.items()
        )
    )
    tools = {place for step in all_steps(option) if step.measure or step.grind for place in step.at}
    bought = (name for name in no_price if name in theirs or name not in tools)
    others = [f'"{name}"' for name in bought if option.equipment[name].type not in ("storage", "crew")]
    return CapitalCost(priced, (*unpriced, *others))


def _owned(scenario: Scenario) -> dict[str, int]:
    unused = unused_equipment(scenario)
    return {name: equipment.count for name, equipment in scenario.equipment.items() if name not in unused}


def _invested(scenario: Scenario) -> float:
    return math.fsum(
        count * (scenario.equipment[name].investment or 0.0) for name, count in _owned(scenario).items()
    )
