"""Pairing parts. The reference joint is H8/u8 at 100 mm: bore 0…54 µm, seat 124…178 µm."""

import zlib
from pathlib import Path
from statistics import NormalDist, fmean

import numpy as np
import pytest

from linesim.joining.selection.groups import sorting
from linesim.joining.selection.matching import design_range, matcher, size_warnings
from linesim.scenario import load

RING = Path(__file__).parents[2] / "cases" / "ring.yaml"
UM = 1e-6


def ring(**settings):
    return load(RING, {f"joints.seat.{key}": value for key, value in settings.items()})


def pairs(count=20_000, **settings):
    source = matcher(ring(**settings), "seat", lambda name: np.random.default_rng(zlib.crc32(name.encode())))
    return [source.next_pair() for _ in range(count)]


def uniform(low, high):
    return {"dist": "uniform", "min": f"{100 + low / 1000} mm", "max": f"{100 + high / 1000} mm"}


def surplus_share(made):
    surplus = sum(pair.surplus_outer + pair.surplus_inner for pair in made)
    return surplus / (surplus + 2 * len(made))


def test_every_strategy_that_pairs_at_random_sees_the_same_parts():
    blind = [pair.interference for pair in pairs(2000)]
    gauged = pairs(2000, strategy="actual_fit", gauge_error="5 um")
    one_group = pairs(2000, strategy="selective", groups=1)
    assert [pair.interference for pair in gauged] == [pair.interference for pair in one_group] == blind


def test_pairing_leaves_the_mean_interference_unchanged_when_no_part_is_left_over():
    made = pairs(strategy="selective", pool=10_000)
    assert surplus_share(made) == 0
    assert fmean(pair.interference for pair in made) / UM == pytest.approx(151 - 27, abs=0.3)


def test_surplus_matches_the_closed_form_for_two_unequal_distributions():
    # Bores fill four groups evenly and seats crowd the middle two, so the outer groups have bores to spare.
    tail = (NormalDist().cdf(-1.5) - NormalDist().cdf(-3)) / 0.9973
    made = pairs(strategy="selective", sizes={"outer": uniform(0, 54)})
    assert surplus_share(made) == pytest.approx(1 - (2 * tail + 2 * 0.25), abs=0.015)


def test_default_sizes_are_normal_and_cut_at_the_limits():
    made = np.array([pair.interference for pair in pairs()]) / UM
    # A normal distribution truncated at ±3σ keeps 0.9866 of its σ.
    assert made.std() == pytest.approx(0.9866 * 9 * 2**0.5, rel=0.02)
    assert made.mean() == pytest.approx(124, abs=0.3)
    assert 70 <= made.min() < made.max() <= 178


@pytest.mark.parametrize(
    ("settings", "microns"),
    [
        ({}, (178, 178, 178)),
        ({"guard_band": "5 um"}, (178, 178, 178)),
        ({"strategy": "actual_fit", "guard_band": "5 um"}, (75, 129, 183)),
        ({"strategy": "selective"}, (137.5, 137.5, 137.5)),
        ({"strategy": "selective", "centre": "n_min"}, (97, 97, 97)),
        ({"strategy": "selective", "centre": "n_min", "guard_band": "5 um"}, (107, 107, 107)),
        ({"strategy": "fitting", "fitting_tolerance": "5 um"}, (75, 75, 75)),
    ],
)
def test_the_heater_is_set_for_what_the_strategy_knows(settings, microns):
    assert np.array(design_range(ring(**settings), "seat")) / UM == pytest.approx(microns)


def test_unequal_tolerances_give_each_group_its_own_interference():
    # H8/u7: the bore's 54 µm against the seat's 35 µm, from 124 µm.
    drawn = sorting(ring(fit="H8/u7", strategy="selective", groups=2), "seat")
    moved = sorting(ring(fit="H8/u7", strategy="selective", groups=2, centre="n_min"), "seat")
    assert np.array([g.interference for g in drawn.groups]) / UM == pytest.approx(
        np.array([[97, 141.5], [87.5, 132]])
    )
    assert np.array([g.interference for g in moved.groups]) / UM == pytest.approx(
        np.array([[79.5, 124], [70, 114.5]])
    )


@pytest.mark.parametrize("pool", [1, 6, 40])
def test_a_finite_pool_overflows_as_a_random_walk_between_walls(pool):
    # Two equal groups: the imbalance steps up or down with probability 1/4 each, is spread evenly over its
    # 2r + 1 values, and loses a pair at either wall.
    room = pool // 2
    made = pairs(40_000, strategy="selective", groups=2, pool=pool)
    assert surplus_share(made) == pytest.approx(0.5 / (2 * room + 1), abs=0.005)


def test_a_short_run_has_the_surplus_of_a_pool_that_has_long_been_in_use():
    # From empty, 20 pairs could never overflow a pool with room for 20 of each kind.
    scenario, rng = (
        ring(strategy="selective", groups=2, pool=40, sizes={"outer": uniform(0, 45)}),
        np.random.default_rng(1),
    )
    runs = (matcher(scenario, "seat", lambda name: rng) for _ in range(100))
    made = [run.next_pair() for run in runs for _ in range(20)]
    assert surplus_share(made) == pytest.approx(27 / 45 - 0.5, abs=0.035)


def test_every_part_that_is_measured_becomes_a_mate_or_surplus():
    for matching in ("groups", "nearest"):
        made = pairs(2000, strategy="selective", matching=matching, pool=6, gauge_error="3 um")
        assert all(pair.measurements == 2 + pair.surplus_outer + pair.surplus_inner for pair in made)
        assert surplus_share(made) > 0.05


def test_parts_out_of_tolerance_are_sorted_out():
    sizes = {"outer": uniform(0, 72), "inner": uniform(124, 178)}
    made = pairs(strategy="selective", groups=1, sizes=sizes)
    assert fmean(pair.surplus_outer for pair in made) == pytest.approx(18 / 54, abs=0.015)
    assert not any(pair.surplus_inner for pair in made)
    assert size_warnings(ring(sizes=sizes), "seat") == [
        'Joint "seat": 25 % of the "ring" sizes are out of tolerance.'
    ]


@pytest.mark.parametrize("bores", [(0, 10), (60, 70)], ids=["no common group", "all out of tolerance"])
def test_parts_that_never_match_are_joined_anyway_and_heated_to_suit(bores):
    settings = {"strategy": "selective", "sizes": {"outer": uniform(*bores), "inner": uniform(170, 178)}}
    made = pairs(20, **settings)
    assert all(pair.wrong_group and pair.design == pytest.approx(pair.interference) for pair in made)
    assert "no mate" in size_warnings(ring(**settings), "seat")[-1]


def test_gauge_error_puts_parts_near_a_boundary_in_the_wrong_group():
    # The sign of x + e differs from that of x with probability arctan(σe/σx)/π.
    misread = np.arctan(3 / 9) / np.pi
    made = pairs(strategy="selective", groups=2, gauge_error="3 um")
    assert fmean(pair.wrong_group for pair in made) == pytest.approx(1 - (1 - misread) ** 2, abs=0.01)


def test_nearest_matching_buys_a_lower_interference_with_surplus_parts():
    made = pairs(5000, strategy="selective", matching="nearest")
    assert min(pair.interference for pair in made) >= 70 * UM - 1e-9
    assert fmean(pair.interference for pair in made) < 120 * UM
    assert all(pair.design == pair.interference for pair in made)
    assert surplus_share(made) > 0.1


def test_nearest_matching_with_one_part_in_the_pool_has_no_choice():
    made = pairs(1000, strategy="selective", matching="nearest", pool=1)
    assert [pair.interference for pair in made] == [pair.interference for pair in pairs(1000)]


def test_nearest_matching_passes_over_a_shaft_that_is_too_loose_for_every_bore():
    sizes = {"outer": uniform(50, 50.001), "inner": uniform(110, 150)}
    made = pairs(5000, strategy="selective", matching="nearest", sizes=sizes)
    assert fmean(pair.surplus_inner for pair in made) == pytest.approx(10 / 30, abs=0.03)


def test_fitting_leaves_the_interference_within_its_tolerance_above_n_min():
    made = np.array([pair.interference for pair in pairs(strategy="fitting", fitting_tolerance="6 um")]) / UM
    assert (made.min(), made.mean(), made.max()) == pytest.approx((70, 73, 76), abs=0.05)


def test_grinding_adds_no_metal_to_a_shaft_that_is_too_small():
    made = pairs(200, strategy="fitting", sizes={"outer": uniform(50, 54), "inner": uniform(100, 110)})
    assert max(pair.interference for pair in made) <= 60 * UM


@pytest.mark.parametrize("guard", [0, 4])
def test_a_guard_band_keeps_fitted_joints_above_n_min_as_the_normal_tail_says(guard):
    made = pairs(strategy="fitting", gauge_error="2 um", guard_band=f"{guard} um")
    loose = fmean(pair.interference < 70 * UM for pair in made)
    assert loose == pytest.approx(NormalDist(0, 2 * 2**0.5).cdf(-guard), abs=0.01)
