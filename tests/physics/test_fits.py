import pytest

from linesim.physics.fits import limits


def micrometres(band):
    return tuple(round(value * 1e6, 1) for value in band)


# Limit deviations as ISO 286-2 tabulates them.
@pytest.mark.parametrize(
    ("size", "fit", "hole", "shaft"),
    [
        (100, "H8/u8", (0, 54), (124, 178)),
        (80, "S7/h6", (-78, -48), (-19, 0)),
        (80.001, "S7/h6", (-93, -58), (-22, 0)),
        (50, "H7/p6", (0, 25), (26, 42)),
        (25, "H7/g6", (0, 21), (-20, -7)),
        (25, "F8/h7", (20, 53), (-21, 0)),
        (40, "K7/k6", (-18, 7), (2, 18)),
        (40, "H8/k8", (0, 39), (0, 39)),
        (40, "N7/m6", (-33, -8), (9, 25)),
        (40, "N9/h9", (-62, 0), (-62, 0)),
        (40, "P9/h9", (-88, -26), (-62, 0)),
        (40, "JS7/js6", (-12.5, 12.5), (-8, 8)),
        (3, "P7/r6", (-16, -6), (10, 16)),
        (300, "M6/h5", (-41, -9), (-23, 0)),
        (600, "P7/s6", (-148, -78), (310, 354)),
        (3150, "H7/u6", (0, 210), (3200, 3335)),
    ],
)
def test_limits_are_those_of_the_standard(size, fit, hole, shaft):
    found = limits(size / 1e3, fit)
    assert (micrometres(found.hole), micrometres(found.shaft)) == (hole, shaft)


def test_the_reference_joint_has_70_to_178_um():
    assert micrometres(limits(0.1, "H8/u8").interference) == (70, 178)


@pytest.mark.parametrize("size", [10, 45, 100, 220, 480])
@pytest.mark.parametrize("letter", "prsu")
def test_a_shaft_basis_fit_has_the_interference_of_its_hole_basis_twin(size, letter):
    # This is what the standard's Δ is for.
    twin = limits(size / 1e3, f"{letter.upper()}7/h6")
    assert twin.interference == limits(size / 1e3, f"H7/{letter}6").interference


@pytest.mark.parametrize(
    ("size", "fit", "words"),
    [
        (3151, "H7/s6", "up to 3150 mm"),
        (0, "H7/s6", "over 0"),
        (600, "H8/z8", "up to 500 mm"),
        (20, "H7/t6", "over 24"),
        (100, "u8/H8", "hole comes first"),
        (100, "H7/q6", 'no deviation "q"'),
        (100, "H17/s6", "no grade 17"),
        (100, "tight", "not a fit"),
    ],
)
def test_a_fit_that_does_not_exist_is_explained(size, fit, words):
    with pytest.raises(ValueError, match=words):
        limits(size / 1e3, fit)
