"""A heater's efficiency and the air's heat transfer from a logged curve, and what the curve cannot tell."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from linesim.analysis.calibration.curve import LoggedCurve
from linesim.analysis.calibration.curve_fit import CurveFit, LoggedHeating, fit_curve
from linesim.analysis.statistics.estimates import Estimate
from linesim.errors import InputError, Problem
from linesim.formatting import duration, number
from linesim.joining.process_sheet.line_conditions import LineConditions
from linesim.joining.thermal.part_models import HeatedPart
from linesim.scenario.schema.equipment import Heater

MODEL_ERROR = 0.05
"""No figure is claimed to be nearer than this. One temperature for a part is not more exact."""
ENOUGH_COOLING = 300.0

_LEAST_COOLING = 60.0
_LEAST_RISE = 5.0
_COLD_START = 15.0
"""A first reading within so many kelvin of `shop.ambient` is taken for the air's real temperature."""


@dataclass(frozen=True)
class HeaterCalibration:
    name: str
    curve: LoggedCurve
    fit: CurveFit
    efficiency: Estimate
    heat_transfer: Estimate
    """It has no mean if the curve cannot determine it."""
    lag: Estimate
    switch_off: float | None
    warnings: list[str]


def calibrate_heater(line: LineConditions, curve: LoggedCurve) -> HeaterCalibration:
    """Raises InputError."""
    name, heater = _heater(line, curve)
    part = line.task.parts.outer
    _check(curve)
    is_cold = abs(curve.celsius[0] - part.ambient) < _COLD_START
    watts = heater.power if curve.watts is None else curve.watts
    heating = LoggedHeating(
        curve.seconds, curve.celsius, watts, part.solid.capacity, None if is_cold else part.ambient
    )
    fit = fit_curve(heating)
    off = fit.constants.off if curve.watts is None else _logged_switch_off(curve)
    cooling, per_decay = float(curve.seconds[-1]) - off, part.solid.capacity / part.solid.surface
    if cooling >= max(_LEAST_COOLING, 5 * fit.constants.lag):
        unsure = MODEL_ERROR * max(ENOUGH_COOLING / cooling, 1.0)
        heat_transfer = _estimate(fit.constants.decay * per_decay, fit.errors["decay"] * per_decay, unsure)
    else:
        fit, heat_transfer = fit_curve(heating, part.decay), Estimate()
        lossier = fit_curve(heating, part.decay + max(part.heat_transfer, 15.0) / per_decay).constants
        unsure = 2 * MODEL_ERROR + abs(lossier.efficiency / fit.constants.efficiency - 1)
    efficiency = _estimate(
        fit.constants.efficiency,
        fit.errors["efficiency"],
        min(unsure, 2 * MODEL_ERROR) if heat_transfer.mean is not None else unsure,
    )
    _check_efficiency(fit.constants.efficiency, curve, line)
    warnings = [
        *curve.warnings,
        *_of_cooling(cooling, heat_transfer, part),
        *_of_fit(curve, fit, heater, part),
    ]
    if not is_cold:
        warnings.append(
            f"The curve starts at {curve.celsius[0]:g} °C, so the part is taken to be evenly that warm, "
            f"in air at the {part.ambient:g} °C of `shop.ambient`."
        )
    lag = _estimate(fit.constants.lag, fit.errors["lag"], MODEL_ERROR)
    return HeaterCalibration(
        name, curve, fit, efficiency, heat_transfer, lag, off if cooling > 5 else None, warnings
    )


def _estimate(value: float, error: float, least_share: float) -> Estimate:
    margin = max(2 * error, least_share * value)
    return Estimate(value, max(value - margin, 0.0), value + margin)


def _heater(line: LineConditions, curve: LoggedCurve) -> tuple[str, Heater]:
    task, heater = line.task, line.task.scenario.equipment.get(line.heater or "")
    if line.heater is None or not isinstance(heater, Heater):
        cause = f'"{task.settings.outer}" passes no induction heater for this joint.'
        hint = "A curve calibrates a `heater`. Add one to that part's route."
        raise InputError(task.scenario.problem(("joints", task.name), cause, hint))
    if curve.watts is None and not heater.power:
        cause, hint = f"{curve.file} has no column of power.", "Give the heater's `power`."
        raise InputError(task.scenario.problem(("equipment", line.heater), cause, hint))
    return line.heater, heater


def _noise(curve: LoggedCurve) -> float:
    """The scatter from one reading to the next, which a smooth curve does not add to."""
    return float(np.median(np.abs(np.diff(curve.celsius, 2)))) / 0.6745 / 6**0.5


def _check(curve: LoggedCurve) -> None:
    rise = float(curve.celsius.max() - curve.celsius[0])
    if rise < max(_LEAST_RISE, 10 * _noise(curve)):
        cause = f"the curve is flat: it never rises more than {number(rise, 2)} K over its first reading."
        hint = "Log from before the heater starts. Check that this column is the probe on the part."
        raise InputError(Problem(cause, hint, curve.file))
    if curve.watts is not None and curve.watts[:-1].max() <= 0:
        raise InputError(Problem("the power is never above 0.", "Correct or delete that column.", curve.file))


def _check_efficiency(efficiency: float, curve: LoggedCurve, line: LineConditions) -> None:
    if not 0.01 <= efficiency <= 1 + MODEL_ERROR:
        mass = number(line.task.parts.outer.solid.mass, 3)
        cause = f"the curve gives an efficiency of {number(efficiency, 2)}, which no heater has."
        hint = (
            f'Check the power and its unit, that "{line.task.settings.outer}" weighs {mass} kg, '
            "and that the probe is not right at the coil."
        )
        raise InputError(Problem(cause, hint, curve.file))


def _logged_switch_off(curve: LoggedCurve) -> float:
    assert curve.watts is not None
    last = int(np.flatnonzero(curve.watts > 0.05 * curve.watts.max())[-1])
    return float(curve.seconds[min(last + 1, len(curve.seconds) - 1)])


def _of_cooling(seconds: float, heat_transfer: Estimate, part: HeatedPart) -> Iterator[str]:
    advice = f"Log at least {duration(ENOUGH_COOLING)} of cooling after the heater is off."
    if heat_transfer.mean is None:
        phase = "no cooling phase" if seconds < 10 else f"a cooling phase of only {duration(seconds)}"
        yield (
            f"The curve has {phase}, so it cannot determine the heat transfer to the air. The scenario's "
            f"{part.heat_transfer:g} W/(m²·K) is assumed, which makes the efficiency less sure. {advice}"
        )
    elif seconds < 0.95 * ENOUGH_COOLING:
        yield f"The cooling phase lasts only {duration(seconds)}, so the heat transfer is rough. {advice}"


def _of_fit(curve: LoggedCurve, fit: CurveFit, heater: Heater, part: HeatedPart) -> Iterator[str]:
    if fit.rms > 2 * _noise(curve) + 0.004 * np.ptp(curve.celsius):
        yield (
            f"The model misses the readings by {number(fit.rms, 2)} K, which is more than their scatter, "
            "so the "
            "figures may be further off than stated. Put the probe in the middle of a face, away from the "
            "bore and the coil, and keep the power constant or log it."
        )
    if part.is_shaped and (heater.zones != "whole" or heater.inductor == "yoke"):
        yield (
            "The fit takes the part to have one temperature, but this heater warms only some of it, so the "
            "efficiency and the heat transfer may be far too high. Log a plain ring, or heat the whole part."
        )
