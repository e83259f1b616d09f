import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import expm

from linesim.physics.contact import Mass, TwoMasses
from linesim.physics.materials import BUILT_IN, STEEL
from linesim.physics.sleeve import LongSleeve
from linesim.physics.solids import RingSection

# The monograph's bronze liner, with its one expansion coefficient for both parts.
SLEEVE = RingSection(0.182, 0.21, 1.52, replace(BUILT_IN["bronze"], expansion=15e-6))
SHAFT = RingSection(0, 0.182, 1.52, replace(STEEL, expansion=15e-6, specific_heat=450))
SEAT, OUTSIDE = math.pi * 0.182 * 1.52, math.pi * 0.21 * 1.52


def liner(air=40):
    outer, inner = (
        Mass(SLEEVE.capacity, air * OUTSIDE, SLEEVE.material),
        Mass(SHAFT.capacity, 0, SHAFT.material),
    )
    return LongSleeve(TwoMasses(outer, inner, 0.182, SEAT, 60 * SEAT), SLEEVE, air, 0.18e-3, rise=112)


def test_an_evenly_heated_liner_grips_at_its_ends_first():
    gripping = liner().gripping()
    assert gripping.ends_grip < gripping.middle_grips == pytest.approx(209, rel=0.01)


def test_the_liner_of_the_experiment_grips_in_the_middle_first():
    gripping = liner().gripping(overheat=148 - 132)
    assert gripping.middle_grips < gripping.ends_grip


def test_the_least_overheat_is_where_the_order_changes():
    overheat = liner().least_overheat()
    below, above = liner().gripping(0.95 * overheat), liner().gripping(1.05 * overheat)
    assert below.ends_grip < below.middle_grips
    assert above.ends_grip > above.middle_grips


def test_with_no_loss_to_the_air_the_ends_need_no_overheat():
    assert liner(air=0).least_overheat() == 0


def test_the_ends_lag_as_much_as_in_a_finely_cut_sleeve():
    slices, gripping = 152, liner().gripping()
    step, link = 1.52 / slices, 60 * SEAT / slices
    along = 60 * SLEEVE.face / step
    flows = np.zeros((slices + 1, slices + 1))
    flows[:-1, :-1] = along * (np.eye(slices, k=1) + np.eye(slices, k=-1))
    flows[-1, :-1] = flows[:-1, -1] = link
    air = np.append(np.full(slices, 40 * OUTSIDE / slices), 0)
    air[[0, -2]] += 40 * SLEEVE.face
    flows -= np.diag(flows.sum(axis=1) + air)
    capacities = np.append(np.full(slices, SLEEVE.capacity / slices), SHAFT.capacity)
    fine = expm(flows / capacities[:, None] * gripping.seconds[-1]) @ np.append(np.full(slices, 112), 0)
    ends, middle, shaft = gripping.rises[:, -1]
    assert shaft == pytest.approx(fine[-1], rel=0.001)
    assert middle - ends == pytest.approx(fine[slices // 2] - fine[:6].mean(), rel=0.05)
