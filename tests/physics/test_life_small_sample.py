"""Weibull estimates from a few failures."""

import numpy as np
import pytest

from linesim.physics.life_small_sample import linear_estimate, location_bound, shape_from_range

COILS = np.array([15901.0, 16779, 17530, 18333, 19459])


def test_five_coils_give_the_monographs_shape():
    assert shape_from_range(COILS) == pytest.approx(2.5, abs=0.01)


def test_five_coils_give_the_reference_location_scale_and_life():
    distribution = linear_estimate(COILS, 2.5).distribution
    assert distribution.location == pytest.approx(14021, rel=1e-4)
    assert distribution.scale == pytest.approx(4035, abs=0.5)
    assert distribution.life(0.99) == pytest.approx(14660, abs=5)


def test_the_covariances_are_the_printed_ones_but_for_the_sign():
    estimate = linear_estimate(COILS, 2.5)
    printed = np.array([[0.098, -0.093], [-0.093, 0.122]])
    assert estimate.covariance / estimate.distribution.scale**2 == pytest.approx(printed, abs=0.001)


def test_the_life_error_is_the_reference_one_at_the_printed_scale():
    # 1084 h comes from the printed scale of 4053 h and three-digit covariances.
    estimate = linear_estimate(COILS, 2.5)
    assert estimate.life_error(0.99) * 4053 / estimate.distribution.scale == pytest.approx(1084, rel=0.005)


def test_five_coils_give_the_reference_lower_bound():
    assert location_bound(COILS, 2.5, 0.95) == pytest.approx(9599, abs=0.5)


@pytest.mark.parametrize("size", [3, 10])
def test_linear_estimates_of_an_exponential_distribution_have_their_closed_form(size):
    times = np.sort(100 + np.random.default_rng(size).exponential(50, size))
    scale = size * (times.mean() - times[0]) / (size - 1)
    distribution = linear_estimate(times, 1).distribution
    assert (distribution.location, distribution.scale) == pytest.approx((times[0] - scale / size, scale))


def test_widely_spread_failures_guarantee_no_failure_free_period():
    assert location_bound(np.array([50.0, 400, 900, 2500]), 1, 0.95) == 0
