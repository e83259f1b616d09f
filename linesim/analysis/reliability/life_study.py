"""Fit life distributions to failure records, choose one, and write it as lines for a scenario."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from linesim.analysis.json_text import FORMAT
from linesim.analysis.reliability.fitting import LifeFit, fit_wear_out, fit_weibull, life_bound
from linesim.analysis.reliability.sample import Sample
from linesim.physics import life_small_sample as small
from linesim.physics.life import LifeDistribution, WearOutLife, weibull_by_moments

METHODS = {
    "weibull": "Weibull",
    "wear_out": "Wear-out plus sudden",
    "small_sample": "Weibull, small sample",
    "moments": "Weibull by moments",
}

ENOUGH_FAILURES = 10
"""With fewer failures than this, every estimate is rough."""
_LEAST_FOR_WEAR_OUT = 4
_CLEARLY_BETTER_FIT = 3.0
"""The gain in log-likelihood that justifies the third parameter of the wear-out distribution."""


@dataclass(frozen=True)
class LifeOptions:
    """The options of a life study."""

    survival: float = 0.99
    confidence: float = 0.95
    shape: float | None = None
    """The Weibull shape, where it is known from elsewhere."""
    repair: str | None = None
    clock: str = "working"


@dataclass(frozen=True)
class LifeEstimate:
    distribution: LifeDistribution
    life: float
    """The γ-percent life."""
    bound: float | None = None
    error: float | None = None
    log_likelihood: float | None = None


@dataclass
class LifeStudy:
    """Times are in `unit`, as in the records."""

    name: str
    unit: str
    sample: Sample
    options: LifeOptions
    estimates: dict[str, LifeEstimate] = field(default_factory=dict)
    """Keyed as METHODS is; empty if nothing can be fitted to the records."""
    chosen: str | None = None
    reason: str = ""
    shows_no_sudden: bool = False
    """Whether the wear-out distribution was fitted too, and came out the same as the Weibull one."""
    warnings: list[str] = field(default_factory=list)

    def failure_lines(self) -> str | None:
        """The chosen distribution as YAML, to paste under a piece of equipment."""
        if self.chosen is None:
            return None
        distribution = self.estimates[self.chosen].distribution
        times = {key: value for key, value in asdict(distribution).items() if key != "shape" and value}
        keys = "".join(f", {key}: {_typed(value, 5)} {self.unit}" for key, value in times.items())
        return (
            "failures:\n"
            f"  between: {{dist: {_dist(distribution)}, shape: {_typed(distribution.shape, 3)}{keys}}}\n"
            f"  repair: {self.options.repair or '1 h  # a placeholder: put your own time here'}\n"
            f"  clock: {self.options.clock}\n"
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "records": self.name,
            "unit": self.unit,
            "failures": self.sample.failures,
            "running": self.sample.running,
            "gamma_percent": round(100 * self.options.survival, 10),
            "confidence_percent": round(100 * self.options.confidence, 10),
            "laws": {method: _document(estimate) for method, estimate in self.estimates.items()},
            "best": self.chosen,
            "reason": self.reason,
            "scenario_lines": self.failure_lines(),
            "warnings": self.warnings,
        }


def study_life(name: str, unit: str, sample: Sample, options: LifeOptions) -> LifeStudy:
    """Fit every distribution for which there are enough records, and choose one."""
    study = LifeStudy(name, unit, sample, options)
    if not sample.failures or not sample.lower.any():
        study.warnings.append(_why_nothing_fits(study))
        return study
    shape = options.shape or (None if sample.shows_spread and sample.failures > 1 else 1.0)
    weibull = fit_weibull(sample, shape)
    study.estimates["weibull"] = _estimate_from_fit(study, weibull, known_shape=shape is not None)
    if shape is None and sample.failures >= _LEAST_FOR_WEAR_OUT:
        if worn := fit_wear_out(sample, weibull):
            study.estimates["wear_out"] = _estimate_from_fit(study, worn, known_shape=False)
        study.shows_no_sudden = worn is None
    if sample.shows_spread and not sample.running:
        _add_complete_sample_estimates(study)
    study.chosen, study.reason = _choose(study, shape)
    study.warnings += _fit_warnings(
        study, study.estimates[study.chosen], shape_assumed=shape != options.shape
    )
    return study


def _estimate_from_fit(study: LifeStudy, fit: LifeFit, *, known_shape: bool) -> LifeEstimate:
    survival, confidence = study.options.survival, study.options.confidence
    bound = life_bound(study.sample, fit, survival, confidence, known_shape=known_shape)
    return LifeEstimate(
        fit.distribution, fit.distribution.life(survival), bound, log_likelihood=fit.log_likelihood
    )


def _add_complete_sample_estimates(study: LifeStudy) -> None:
    """The two classical methods, which need every unit to have failed."""
    sample, options = study.sample, study.options
    if sample.grouped.any():
        mean = np.average(sample.middles, weights=sample.count)
        deviation = math.sqrt(np.average((sample.middles - mean) ** 2, weights=sample.count))
        distribution = weibull_by_moments(float(mean), deviation)
        study.estimates["moments"] = LifeEstimate(distribution, distribution.life(options.survival))
    elif sample.failures in small.SIZES:
        times = np.repeat(sample.lower, sample.count.astype(int))
        shape = options.shape or small.shape_from_range(times)
        linear = small.linear_estimate(times, shape)
        if 0 <= linear.distribution.location < times[0]:
            life, error = linear.distribution.life(options.survival), linear.life_error(options.survival)
            bound = small.location_bound(times, shape, options.confidence)
            study.estimates["small_sample"] = LifeEstimate(linear.distribution, life, min(bound, life), error)


def _choose(study: LifeStudy, shape: float | None) -> tuple[str, str]:
    """Choose the two-parameter Weibull distribution, unless the records clearly support a third."""
    estimates = study.estimates
    if "small_sample" in estimates and estimates["small_sample"].bound:
        return "small_sample", "The few records show a period free of failures."
    if shape is not None:
        return "weibull", f"The shape is taken as {shape:g}."
    if study.sample.failures < ENOUGH_FAILURES:
        return "weibull", "The records are too few to support a third parameter."
    likelihood = {method: estimate.log_likelihood or 0.0 for method, estimate in estimates.items()}
    if likelihood.get("wear_out", -math.inf) > likelihood["weibull"] + _CLEARLY_BETTER_FIT:
        return "wear_out", "Sudden failures beside wear-out fit the records clearly better."
    return "weibull", "Adding sudden failures does not fit the records clearly better."


def _why_nothing_fits(study: LifeStudy) -> str:
    sample, confidence = study.sample, study.options.confidence
    if sample.failures:
        return "Too little data: every unit failed within the first interval, so nothing can be fitted."
    least_mean = float(sample.count @ sample.lower) / -math.log(1 - confidence)
    return (
        "Too little data: nothing has failed yet, so no distribution can be fitted. If failures are sudden, "
        f"the mean life exceeds {_typed(least_mean, 3)} {study.unit} with {100 * confidence:g} % confidence."
    )


def _fit_warnings(study: LifeStudy, chosen: LifeEstimate, *, shape_assumed: bool) -> list[str]:
    failures = study.sample.failures
    if shape_assumed:
        return [
            "Too little data to tell the shape: that takes failures at two different times or more. "
            "A constant failure rate (shape 1) is assumed; give --shape if you know better."
        ]
    if failures < ENOUGH_FAILURES:
        return [
            f"Too little data for a reliable distribution: {failures} failed, and it takes "
            f"{ENOUGH_FAILURES} or more. Plan on the lower bound, not on the estimate."
        ]
    times, shares = study.sample.failed_shares()
    miss = float(np.abs(-np.expm1(-chosen.distribution.cumulative_hazard(times)) - shares).max(initial=0))
    # Kolmogorov's 5 % limit. A gap under five percentage points does not matter to a line.
    if miss > max(0.05, 1.36 / math.sqrt(failures)):
        return [
            f"The distribution misses the recorded share of failures by up to {100 * miss:.0f} points. "
            "Look at the probability plot: the records may mix different designs or duties."
        ]
    return []


def _document(estimate: LifeEstimate) -> dict[str, Any]:
    return {
        "dist": _dist(estimate.distribution),
        **asdict(estimate.distribution),
        "mean_life": estimate.distribution.mean,
        "gamma_life": estimate.life,
        "gamma_life_bound": estimate.bound,
        "gamma_life_error": estimate.error,
        "log_likelihood": estimate.log_likelihood,
    }


def _dist(distribution: LifeDistribution) -> str:
    return "wear_out" if isinstance(distribution, WearOutLife) else "weibull"


def _typed(value: float, digits: int) -> str:
    """A number as a scenario takes it: no exponent and no separators."""
    return np.format_float_positional(value, precision=digits, fractional=False, trim="-")
