"""The Weibull and wear-out distributions."""

import math

import pytest
from scipy import stats

from linesim.physics.life import WearOutLife, WeibullLife, weibull_by_moments


def test_weibull_life_and_mean_agree_with_scipy():
    distribution, peer = WeibullLife(1.7, 300, 40), stats.weibull_min(1.7, 40, 300)
    assert (distribution.life(0.9), distribution.mean) == pytest.approx((peer.isf(0.9), peer.mean()))


def test_moments_give_back_the_distribution_that_has_them():
    peer = stats.weibull_min(3.2, scale=80)
    distribution = weibull_by_moments(peer.mean(), peer.std())
    assert (distribution.shape, distribution.scale) == pytest.approx((3.2, 80))


def test_wear_out_of_shape_two_has_its_closed_forms():
    distribution = WearOutLife(shape=2, scale=100, sudden=400)
    half = 100 / 400 / 2
    assert distribution.life(0.9) == pytest.approx(100 * (math.sqrt(half**2 - math.log(0.9)) - half))
    assert distribution.mean == pytest.approx(
        100 * math.sqrt(math.pi) / 2 * math.exp(half**2) * math.erfc(half)
    )
