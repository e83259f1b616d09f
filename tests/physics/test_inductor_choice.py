from dataclasses import replace

import pytest

from linesim.physics.inductor_choice import DESIGNS, Job, choose_design, compensation

RING = Job(mass=6, stepped=False, dismantles=False, access="open", kinds=1)


@pytest.mark.parametrize(
    ("job", "design"),
    [
        ({}, "coil"),
        ({"kinds": 3}, "shaped_coil"),
        ({"kinds": 4, "mass": 30}, "yoke"),
        ({"kinds": 4, "mass": 31}, "double_yoke"),
        ({"stepped": True}, "coil_set"),
        ({"mass": 400}, "shaped_coil"),
        ({"dismantles": True, "kinds": 9}, "coil"),
        ({"dismantles": True, "stepped": True}, "coil_set"),
        ({"dismantles": True, "access": "half_open"}, "shaped_coil"),
        ({"dismantles": True, "mass": 400}, "sectional"),
        ({"dismantles": True, "access": "tight"}, None),
    ],
)
def test_the_design_follows_shape_mass_access_and_duty(job, design):
    assert choose_design(replace(RING, **job))[0] == design
    if design and job.get("dismantles"):
        assert DESIGNS[design][1].dismantles


def test_a_power_factor_that_is_good_enough_needs_no_capacitors():
    assert compensation(10e3, 0.97, 0.95) == 0
