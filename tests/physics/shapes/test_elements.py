"""The elements against closed forms (Timoshenko and Goodier), and against an independent calculation."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import eigh

from linesim.physics.materials import BUILT_IN, STEEL
from linesim.physics.network import Annulus, Network
from linesim.physics.shapes import outline
from linesim.physics.shapes.elements import Elements
from linesim.physics.shapes.reduction import reduced
from linesim.physics.shapes.shape import Shape, stepped_outline
from linesim.physics.solids import Solid
from tests.support.shapes import DISHED_WHEEL, FLANGED_HUB, REFERENCES, revolved

E_BETA = 210e9 * 11.5e-6
A, B = 0.05, 0.1
ANNULUS = Shape.of([outline.circle(2 * B), outline.circle(2 * A)], STEEL, 0.01)


def under(shape, rise_at):
    """For rises that depend on the radius: the points' radii, the bore's growths, and von Mises stress."""
    elements = Elements(shape, 2)
    radii = elements.radii(elements.mesh.nodes)
    outward, stress = elements.deformation(rise_at(radii)[:, None])
    return elements, radii[elements.point_nodes], 2 * outward[:, 0], np.linalg.norm(stress[..., 0], axis=0)


def disc_stresses(r):
    """For T = 10⁴·r² in a free annulus."""
    common = E_BETA * 1e4 / 4
    return common * (A**2 + B**2 - (A * B / r) ** 2 - r**2), common * (
        A**2 + B**2 + (A * B / r) ** 2 - 3 * r**2
    )


@pytest.mark.parametrize("shape", [ANNULUS, revolved([[50, 0], [100, 0], [100, 2], [50, 2]])])
def test_a_thin_disc_grows_with_its_mean_temperature_and_has_the_textbook_stress(shape):
    _, r, growths, stress = under(shape, lambda r: 1e4 * r**2)
    radial, hoop = disc_stresses(r)
    assert growths == pytest.approx(11.5e-6 * 2 * A * 1e4 * (A**2 + B**2) / 2, rel=0.001)
    assert stress == pytest.approx(np.sqrt(radial**2 - radial * hoop + hoop**2), abs=0.01 * hoop.max())


def test_the_middle_of_a_long_tube_has_the_textbook_stress():
    elements, r, _, stress = under(
        revolved([[50, -400], [100, -400], [100, 400], [50, 400]]), lambda r: 1e4 * r**2
    )
    middle = abs(elements.mesh.nodes[elements.point_nodes, 1]) < 0.05
    radial, hoop = (each / (1 - 0.3) for each in disc_stresses(r))
    exact = np.sqrt((radial**2 + hoop**2 + (radial - hoop) ** 2) / 2)  # The axial stress is their sum.
    assert stress[middle] == pytest.approx(exact[middle], abs=0.01 * exact.max())


@pytest.mark.parametrize("name", REFERENCES)
def test_an_evenly_heated_part_grows_freely_and_has_no_stress(name):
    model = reduced(REFERENCES[name].shape, ()).model
    assert model.seat @ (200 * model.uniform) == pytest.approx(200, rel=1e-4)
    assert model.stresses(200 * model.uniform).max() < 1e4


def test_a_steel_tyre_holds_back_a_bronze_ring_as_lame_says():
    bronze = BUILT_IN["bronze"]
    both = Solid.ring(0.1, 0.14, 0.002, bronze).within(Solid.ring(0.14, 0.2, 0.002, STEEL))
    give = 0.14 * ((0.0296 / 0.0096 - 0.34) / 105e9 + (0.0596 / 0.0204 + 0.3) / 210e9)
    pressure = 0.14 * (17e-6 - 11.5e-6) / give
    growth = 0.1 * (17e-6 - 2 * pressure * 0.0196 / 0.0096 / 105e9)
    model = reduced(both.shape, ()).model
    assert model.seat_rise(model.uniform) * 17e-6 * 0.1 == pytest.approx(growth, rel=0.002)


def test_a_thin_plate_cools_at_the_rate_of_its_surface_over_its_heat_capacity():
    rate = 15 * (2 / 0.01 + 2 / (B - A)) / (7800 * 470)
    assert Network(reduced(ANNULUS, ()).model, 15).slowest_rate == pytest.approx(rate, rel=0.001)


def figures(case, fineness):
    found = reduced(case.shape, (case.zone,), fineness)
    model, per_kelvin = found.model, 11.5 * case.shape.bore
    end = Network(model, 0).heated(case.watts * model.zones[0], case.seconds)
    return np.array(
        [
            model.seat_rise(end) * per_kelvin,
            found.mean_growth @ end * 1e6,
            20 + model.rises(end).max(),
            model.stresses(end).max() / 1e6,
        ]
    )


@pytest.mark.parametrize("name", REFERENCES)
def test_the_usual_mesh_and_a_finer_one_agree_with_an_independent_calculation(name):
    case = REFERENCES[name]
    for fineness in (1, 2):
        found = figures(case, fineness)
        assert found[:3] == pytest.approx(case[4:7], abs=0.4)
        assert found[3] == pytest.approx(case.stress_mpa, rel=0.03)


@pytest.mark.parametrize(
    ("heat_transfer", "seconds"), [(15, 2), (15, 150), (15, 5000), (2000, 5), (2000, 100)]
)
def test_the_reduced_model_follows_the_whole_one(heat_transfer, seconds):
    case = REFERENCES["flanged hub"]
    found = reduced(case.shape, (case.zone,))
    whole = found.elements
    rates, modes = eigh(
        (whole.conduction + heat_transfer * whole.surface).toarray(), whole.capacity.toarray()
    )
    network, in_a_bath = Network(found.model, heat_transfer), heat_transfer > 100
    load = heat_transfer * whole.surface.sum(axis=1) if in_a_bath else whole.band(case.zone)
    exact = modes @ (-np.expm1(-rates * seconds) / rates * (load @ modes))
    state = network.heated(network.losses if in_a_bath else found.model.zones[0], seconds)
    assert found.model.rises(state) == pytest.approx(exact[whole.point_nodes], abs=0.005 * exact.max())


def test_a_sharp_inside_corner_is_found_and_its_stress_grows_with_every_finer_mesh():
    sharp = revolved([point[:2] for point in FLANGED_HUB])
    mesh = Elements(sharp).mesh
    assert mesh.nodes[mesh.sharp_corners].tolist() == [pytest.approx([0.075, 0.03])]

    def at_the_corner(fineness):
        model = reduced(sharp, (REFERENCES["flanged hub"].zone,), fineness).model
        return model.stresses(Network(model, 0).heated(model.zones[0], 90))[np.isinf(model.yield_strength)]

    assert at_the_corner(3) > 1.2 * at_the_corner(1)
    assert not Elements(revolved(FLANGED_HUB)).mesh.sharp_corners.size


def test_a_section_is_divided_at_the_steps_in_its_width():
    assert np.array(Solid.shaped(revolved(DISHED_WHEEL)).bands).ravel() == pytest.approx(
        [0.19, 0.3, 0.3, 0.8, 0.8, 0.9]
    )


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.floats(0.002, 0.4), st.floats(0.004, 0.3)), min_size=2, max_size=5))
def test_the_mesh_of_any_wheel_holds_its_metal_and_a_band_takes_the_whole_watt(sections):
    diameters = (0.1 + np.cumsum([0, *(wall for wall, _ in sections)])).tolist()
    widths = [width for _, width in sections]
    shape = Shape.of([stepped_outline(diameters, widths, 0.0)], replace(STEEL, density=1, specific_heat=1))
    volume = math.pi / 4 * np.diff(np.square(diameters)) @ widths
    assert Elements(shape).capacity.sum() == pytest.approx(volume, rel=1e-3)
    rounded = Elements(Shape.of([stepped_outline(diameters, widths, 0.01)], STEEL))
    assert not rounded.mesh.sharp_corners.size
    assert rounded.band(Annulus(*diameters[:2])).sum() == pytest.approx(1)
