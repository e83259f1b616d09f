"""Maximum-likelihood life distributions, and lower confidence bounds on the γ-percent life.

Both distributions are searched in one form, with cumulative hazard H·((1 − w)·(t/L)^shape + w·t/L). L is
the life at which the hazard reaches H, and w is the share of sudden failures in it (0 for Weibull). Holding
L fixed and searching the rest gives that life's profile likelihood.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, minimize
from scipy.special import expit, gammainc, logit, ndtri, softmax

from linesim.analysis.reliability.sample import Sample
from linesim.physics.life import LifeDistribution, Times, WearOutLife, WeibullLife

Range = tuple[float, float]

_WEIBULL_SHAPES = (0.1, 500.0)
_STEEPEST_WEAR = 20.0
"""Without a limit the likelihood is unbounded: a spike of wear-out at the last failure fits it perfectly."""
_SUDDEN_LOGITS = (-30.0, 30.0)
_NEVER_SUDDEN = (-700.0, -700.0)
_LOG_SPAN = 40.0
"""How far a life is searched for, in natural logarithms either side of the start."""


@dataclass(frozen=True)
class LifeFit:
    distribution: LifeDistribution
    log_likelihood: float


def fit_weibull(sample: Sample, shape: float | None = None) -> LifeFit:
    """Fit a two-parameter Weibull distribution, or only its scale if `shape` is given."""
    start = math.log(sample.middles.max())
    ranges = (_around(start), _log_shapes(shape), _NEVER_SUDDEN)
    (log_life, log_shape, _), best = _maximise(sample, 1.0, [(start, 0.0, 0.0)], ranges)
    return LifeFit(WeibullLife(shape or math.exp(log_shape), math.exp(log_life)), best)


def fit_wear_out(sample: Sample, weibull: LifeFit) -> LifeFit | None:
    """Fit the wear-out-plus-sudden distribution; None if it fits no better than `weibull`."""
    start, steepest = math.log(weibull.distribution.scale), _log_wear_shapes(weibull.distribution.shape)
    starts = [
        (start, math.log(weibull.distribution.shape * steeper), float(logit(sudden)))
        for steeper, sudden in ((1.2, 0.05), (2, 0.3), (4, 0.7))
    ]
    found, best = _maximise(sample, 1.0, starts, (_around(start), steepest, _SUDDEN_LOGITS))
    if best < weibull.log_likelihood + 0.01:
        return None
    life, shape = math.exp(found[0]), math.exp(found[1])
    scale = life / float(expit(-found[2])) ** (1 / shape)
    return LifeFit(WearOutLife(shape, scale, life / float(expit(found[2]))), best)


def life_bound(
    sample: Sample, fit: LifeFit, survival: float, confidence: float, *, known_shape: bool
) -> float:
    """The time that the γ-percent life exceeds, with this confidence."""
    if isinstance(fit.distribution, WeibullLife) and not sample.grouped.any():
        confidence_at = _conditional_confidence(sample, fit.distribution.shape, survival, known_shape)
        return _solve_life(
            lambda log_life: confidence - confidence_at(log_life), fit.distribution.life(survival)
        )
    floor = fit.log_likelihood - float(ndtri(confidence)) ** 2 / 2
    profile = _profile(sample, fit.distribution, survival, known_shape)
    return _solve_life(lambda log_life: profile(log_life) - floor, fit.distribution.life(survival))


def _conditional_confidence(
    sample: Sample, shape: float, survival: float, known_shape: bool
) -> Callable[[float], float]:
    """The confidence that the life exceeds a time (Lawless's conditional method).

    For a given shape, Σ(t/scale)^shape has a gamma distribution; that is averaged over the shapes that
    the sample allows. Unlike the likelihood ratio it keeps its confidence with two or three failures.
    """
    failures, logs = sample.failures, np.log(sample.lower)
    shapes = shape * np.exp(np.zeros(1) if known_shape else np.linspace(-14, 6, 401) / math.sqrt(failures))
    longest = float(logs.max())  # taken out of each sum, which would otherwise overflow
    log_sums = shapes * longest + np.log([sample.count @ np.exp(each * (logs - longest)) for each in shapes])
    log_product = float(sample.count[sample.failed] @ logs[sample.failed])
    weights = softmax((failures - 1) * np.log(shapes) + shapes * log_product - failures * log_sums)

    def confidence_at(log_life: float) -> float:
        hazards = -math.log(survival) * np.exp(np.minimum(log_sums - shapes * log_life, 700))
        return float(weights @ gammainc(failures, hazards))

    return confidence_at


def _profile(
    sample: Sample, distribution: LifeDistribution, survival: float, known_shape: bool
) -> Callable[[float], float]:
    """The greatest log-likelihood among distributions of this kind with a given γ-percent life."""
    hazard, log_shape = -math.log(survival), math.log(distribution.shape)

    def weibull(log_life: float) -> float:
        ranges = (
            (log_life, log_life),
            _log_shapes(distribution.shape if known_shape else None),
            _NEVER_SUDDEN,
        )
        return _maximise(sample, hazard, [(log_life, log_shape, 0.0)], ranges)[1]

    def wear_out(log_life: float) -> float:
        # One search starts from the fitted wear-out, with sudden failures making up the rest.
        sudden = math.log(hazard) - distribution.shape * (log_life - math.log(distribution.scale))
        suddens = (_SUDDEN_LOGITS[0], _SUDDEN_LOGITS[1] + max(0.0, sudden))
        ranges = ((log_life, log_life), _log_wear_shapes(distribution.shape / 2), suddens)
        return _maximise(sample, hazard, [(log_life, log_shape, sudden), (log_life, 0.0, 0.0)], ranges)[1]

    return weibull if isinstance(distribution, WeibullLife) else wear_out


def _solve_life(excess: Callable[[float], float], estimate: float) -> float:
    """The life at or below `estimate` where `excess`, which rises with its logarithm, is 0."""
    upper, step = math.log(estimate), 0.25
    if excess(upper) <= 0:
        return estimate
    while excess(upper - step) > 0:
        if step > _LOG_SPAN:
            return 0.0
        upper, step = upper - step, 2 * step
    return math.exp(brentq(excess, upper - step, upper, xtol=1e-6))


def _maximise(
    sample: Sample, hazard: float, starts: Sequence[Sequence[float]], ranges: Sequence[Range]
) -> tuple[Times, float]:
    """The best (log L, log shape, logit w) found from any start, and its log-likelihood."""
    log_likelihood, bounds = _log_likelihood(sample, hazard), np.array(ranges)
    free = bounds[:, 0] < bounds[:, 1]

    def point(searched: Times) -> Times:
        whole = bounds[:, 0].copy()
        whole[free] = searched
        return whole

    def search(start: Sequence[float]) -> Times:
        inside = np.clip(start, bounds[:, 0], bounds[:, 1])[free]
        if not free.any():
            return point(inside)
        # The simplex method needs no gradient, which overflows far from the answer.
        simplex = np.vstack([inside, inside + 0.3 * np.eye(len(inside))])
        found = minimize(  # type: ignore[call-overload]  # The stubs lack this method's options.
            lambda searched: -log_likelihood(point(searched)),
            inside,
            method="Nelder-Mead",
            bounds=list(map(tuple, bounds[free])),
            options={"initial_simplex": simplex, "xatol": 1e-5, "fatol": 1e-7},
        )
        return point(found.x)

    best = max(map(search, starts), key=log_likelihood)
    return best, log_likelihood(best)


def _log_likelihood(sample: Sample, hazard: float) -> Callable[[Times], float]:
    exact, grouped = sample.exact, sample.grouped
    log_lower = np.log(np.maximum(sample.lower, 1e-300))
    log_exact, log_upper = log_lower[exact], np.log(sample.upper[grouped])

    def log_likelihood(point: Times) -> float:
        log_life, log_shape, sudden_logit = point
        shape = math.exp(log_shape)
        log_sudden = math.log(hazard) - np.logaddexp(0, -sudden_logit)
        log_worn = log_sudden - sudden_logit

        def cumulative(log_times: Times) -> Times:
            ages = log_times - log_life
            hazards: Times = np.exp(np.minimum(log_worn + shape * ages, 500)) + np.exp(log_sudden + ages)
            return hazards

        before = cumulative(log_lower)
        log_rates = np.logaddexp(log_worn + log_shape + (shape - 1) * (log_exact - log_life), log_sudden)
        within = np.maximum(-np.expm1(before[grouped] - cumulative(log_upper)), 1e-300)
        return float(
            sample.count[exact] @ (log_rates - log_life)
            + sample.count[grouped] @ np.log(within)
            - sample.count @ before
        )

    return log_likelihood


def _around(log_life: float) -> Range:
    return log_life - _LOG_SPAN, log_life + _LOG_SPAN


def _log_shapes(known: float | None) -> Range:
    lowest, highest = (known, known) if known else _WEIBULL_SHAPES
    return math.log(lowest), math.log(highest)


def _log_wear_shapes(weibull_shape: float) -> Range:
    return 0.0, math.log(max(_STEEPEST_WEAR, 2 * weibull_shape))
