"""The capital cost of a strategy: the equipment that it needs and the baseline does not."""

from typing import NamedTuple

from linesim.scenario import Scenario
from linesim.scenario.model.routing import all_steps, unused_equipment
from linesim.scenario.schema.joints import Work

_WORK: dict[str, Work] = {"gauges": "measure", "grinder": "grind"}
"""For each purchase, the step key that it serves."""


class CapitalCost(NamedTuple):
    priced: float
    """The price of the equipment that only the option uses, minus that which only the baseline uses."""
    unpriced: tuple[str, ...]
    """Either or both of "gauges" and "grinder": needed, but on no route or with no `investment`."""

    @property
    def total(self) -> float | None:
        return None if self.unpriced else self.priced


def capital_cost(option: Scenario, baseline: Scenario) -> CapitalCost:
    ours, theirs = unused_equipment(option), unused_equipment(baseline)
    priced = sum(
        (1 if name in theirs else -1) * equipment.count * (equipment.investment or 0.0)
        for name, equipment in option.equipment.items()
        if name in ours ^ theirs
    )
    no_price = {name for name in theirs - ours if option.equipment[name].investment is None}

    def lacks_price(key: str, joint: str) -> bool:
        steps = (step for step in all_steps(option) if joint in getattr(step, key))
        places = {place for step in steps for place in step.at}
        return not places or bool(places & no_price)

    unpriced = (
        purchase
        for purchase, key in _WORK.items()
        if any(
            joint.needs(key) and not baseline.joints[name].needs(key) and lacks_price(key, name)
            for name, joint in option.joints.items()
        )
    )
    return CapitalCost(float(priced), tuple(unpriced))
