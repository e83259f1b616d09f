import pytest

from linesim.physics.axial_gap import axial_gap

REFERENCE = axial_gap(
    length=0.1,
    bore=0.1,
    outer=0.14,
    expansion=11.5e-6,
    poisson=0.3,
    friction=0.15,
    sleeve_heat=470,
    shaft_heat=470,
)


def test_the_reference_sleeve_ends_shorter_by_the_published_amount():
    assert REFERENCE.per_interference * 124e-6 == pytest.approx(-4.4e-6, abs=0.05e-6)


def test_the_reference_sleeve_leaves_the_published_mean_gap():
    assert REFERENCE.largest(124e-6, 194.8) / 2 == pytest.approx(109.8e-6, abs=0.05e-6)


def test_a_sleeve_that_was_never_warm_leaves_no_gap():
    assert REFERENCE.largest(124e-6, 0) == 0
