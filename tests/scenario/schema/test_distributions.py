"""Each distribution against its textbook moments."""

import numpy as np
import pytest


@pytest.mark.parametrize(
    ("distribution", "mean", "sd"),
    [
        ("{dist: exponential, mean: 1 min}", 60, 60),
        ("{dist: normal, mean: 60 s, sd: 5 s}", 60, 5),
        ("{dist: normal, mean: 0, sd: 10 s}", 7.979, 6.028),  # half-normal: σ√(2/π), σ√(1 − 2/π)
        ("{dist: lognormal, mean: 60 s, sd: 20 s}", 60, 20),
        ("{dist: gamma, mean: 60 s, sd: 20 s}", 60, 20),
        ("{dist: uniform, min: 30 s, max: 90 s}", 60, 17.32),
        ("{dist: triangular, min: 0, mode: 30 s, max: 60 s}", 30, 12.25),
        ("{dist: weibull, shape: 2, scale: 100 s, location: 10 s}", 98.62, 46.33),  # Rayleigh
        ("{dist: wear_out, shape: 1, scale: 100 s, sudden: 300 s}", 75, 75),  # the two rates add
        ("{dist: empirical, values: [50 s, 70 s]}", 60, 10),
    ],
)
def test_a_distribution_has_its_textbook_moments(case, distribution, mean, sd):
    time = case("queue", f"routes.part.1.time={distribution}").routes["part"][1].time
    draws = time.sample(np.random.default_rng(1), 200_000)
    assert time.mean == pytest.approx(mean, rel=1e-3)
    assert (draws.mean(), draws.std()) == pytest.approx((mean, sd), rel=0.01)
    assert draws.min() >= 0
    assert time.fixed is None


@pytest.mark.parametrize(
    ("keys", "first_draws"),
    [
        ("dist: weibull, shape: 2, scale: 100 s, location: 10 s", [113.587114, 65.538558, 241.849884]),
        ("dist: wear_out, shape: 2, scale: 100 s, sudden: 300 s", [92.535943, 109.928134, 33.964988]),
    ],
)
def test_a_seed_gives_the_lives_that_it_gave_in_earlier_releases(case, keys, first_draws):
    time = case("queue", f"routes.part.1.time={{{keys}}}").routes["part"][1].time
    assert time.sample(np.random.default_rng(1), 3) == pytest.approx(first_draws)
