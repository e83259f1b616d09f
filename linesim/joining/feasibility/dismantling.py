"""Check that a heater can dismantle a joint, and find the least power that can."""

from collections.abc import Iterator
from statistics import fmean

from linesim.errors import Problem
from linesim.joining.feasibility.quantities import about, at_least, at_most, celsius
from linesim.joining.thermal.design import Design
from linesim.joining.thermal.dismantling import DismantlingModel
from linesim.joining.thermal.joint_routes import JointOperation
from linesim.joining.thermal.set_points import least_that

_MOST_POWER = 1e8


def errors(design: Design, operation: JointOperation) -> Iterator[Problem]:
    """It is an error if a mid-tolerance joint stays stuck. The run counts tighter ones that stay stuck."""
    task, limits = design.task, design.task.scenario.limits(design.task.name)
    middle = fmean((limits.n_min, limits.n_max))
    for visit in operation.heating.last:
        heater = design.treatments[visit.equipment]
        model = design.dismantling_model(operation, heater)
        if visit.seconds is not None:
            if design.outer_rise(middle) > model.limit:
                yield _never_free(design, model, heater.efficiency)
            continue
        if heater.dismantle(middle, 0.0).free:
            continue
        for_all = power_to_free(model, heater.efficiency, limits.n_max)
        enough = for_all or power_to_free(model, heater.efficiency, middle)
        if enough is None:
            yield _never_free(design, model, heater.efficiency)
            continue
        yield task.scenario.problem(
            ("equipment", visit.equipment, "power"),
            f'{about(task.equipment(visit.equipment).power, "kW")} cannot take "{task.name}" apart: '
            f'"{task.settings.inner}" warms too, so "{task.settings.outer}" never comes free.',
            f"Use at least {at_least(enough / task.power_share, 'kW')}.",
        )


def power_to_free(model: DismantlingModel, efficiency: float, interference: float) -> float | None:
    """The least grid power that takes this joint apart from cold; None if there is none."""

    def frees(power: float) -> bool:
        return model.solve(power, efficiency, interference, 0.0).free

    return least_that(frees, 1.0, _MOST_POWER) if frees(_MOST_POWER) else None


def _never_free(design: Design, model: DismantlingModel, efficiency: float) -> Problem:
    task, part = design.task, design.task.parts.outer
    outer, hottest = task.settings.outer, celsius(part.solid.max_temperature)
    if model.transit and power_to_free(model._replace(transit=0.0), efficiency, task.most):
        cause = (
            f'"{outer}" grips again in the {about(model.transit, "s")} from the heater '
            f"until it is pulled off, even from {hottest}."
        )

        def too_long(seconds: float) -> bool:
            return not model._replace(transit=seconds).solve(_MOST_POWER, efficiency, task.most, 0.0).free

        longest = least_that(too_long, 1e-3, model.transit) / 1.001
        hint = f"Split at the heater, or pull the part off well within {at_most(longest, 's')}."
        return task.scenario.problem(("joints", task.name), cause, hint)
    needed = celsius(part.ambient + (task.most + model.clearance) / part.growth_per_kelvin)
    cause = f'"{outer}" would have to reach {needed} to come free, and it may reach {hottest}.'
    hint = (
        f"Raise its material's `max_temperature` to well over {needed} if the part "
        "is scrap anyway, or press it off with `method: press`."
    )
    return task.scenario.problem(("joints", task.name), cause, hint)
