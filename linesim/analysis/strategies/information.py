"""The information that a strategy needs, and the functional F, which weighs it against energy."""

from linesim.analysis.economics import costs
from linesim.analysis.results.result import RunResult


def functional(result: RunResult) -> float | None:
    """F = Σ mₖ·cₖ·Rₖ per unit, over energy and information (Reznichenko §1.1).

    Energy is electricity and coolant. None if one of these, or the measurements, is used and has no price.
    """
    unpriced = costs.missing_prices(result.scenario, result.records).values()
    if any(item in unpriced for item in (*costs.ENERGY_ITEMS, "measurements")):
        return None
    kinds = costs.ENERGY_ITEMS, ("measurements", "pair_calculations")
    return sum(
        weight * (result.cost_items[item].mean or 0.0)
        for weight, items in zip(costs.weights(result.scenario), kinds, strict=True)
        for item in items
        if item in result.cost_items
    )


def measurements_per_unit(result: RunResult) -> float:
    made = sum(joint.measurements for record in result.records for joint in record.joints.values())
    return made / sum(map(costs.good_units, result.records))
