"""A shape's thousands of nodes, reduced to a dozen temperature fields for each zone that is heated.

The fields are rational Krylov vectors: the part's answers to that zone's heat over short and long times.
The slowest modes would not do, since they cannot show heat that is still where it went in.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np
from scipy.sparse.linalg import splu

from linesim.physics.network import Annulus, Array, ThermalModel
from linesim.physics.shapes.elements import Elements, Sparse
from linesim.physics.shapes.outline import cross
from linesim.physics.shapes.shape import Shape

_TIMES = (1e-4, 1e-3, 1e-2, 1e-1)
"""As shares of the time that heat takes to cross the part."""
_FIELDS_PER_TIME = 3
_STRONG_CONTACT = 1300.0
"""W/(m²·K), as of a stirred bath or of a shaft. It changes the fields, which the air hardly does."""
_DIRECTIONS = 36
"""In which a plate's bore is gauged."""


@dataclass(frozen=True, eq=False)
class Reduced:
    elements: Elements
    model: ThermalModel
    seat_surface: Array
    """The share of the model's `surface` that a shaft covers."""
    positions: Array
    """Along the seat in metres, or the directions of a plate's diameters in degrees."""
    growths: Array
    """A row for each position, which turns a state into the growth of the diameter there."""
    mean_growth: Array


elements_of = lru_cache(maxsize=16)(Elements)


@lru_cache(maxsize=32)
def reduced(shape: Shape, bands: tuple[Annulus, ...], fineness: float = 1.0) -> Reduced:
    """The model holds for heat in these bands, for even heat, and for heat through the surface."""
    elements = elements_of(shape, fineness)
    ones = np.ones(len(elements.mesh.nodes))
    zones = np.array([elements.band(band) for band in bands]).reshape(len(bands), len(ones))
    fields = np.full((len(ones), 1), 1 / math.sqrt(elements.capacity.sum()))
    fields = _more_fields(
        elements, fields, elements.conduction, np.vstack([zones, elements.surface @ ones]).T
    )
    for contact in (elements.surface, elements.seat):
        touched = elements.conduction + _STRONG_CONTACT * contact
        fields = _more_fields(elements, fields, touched, (contact @ ones)[:, None])
    outward, stress = elements.deformation(fields)
    positions, growths, gauged = (_round_the_bore if shape.is_plate else _along_the_seat)(elements, outward)
    strength = elements.at_points("yield_strength")
    strength[np.isin(elements.point_nodes, elements.mesh.sharp_corners)] = math.inf
    model = ThermalModel(
        capacity=np.ones(fields.shape[1]),
        conduction=fields.T @ (elements.conduction @ fields),
        surface=fields.T @ (elements.surface @ fields),
        uniform=elements.capacity @ ones @ fields,
        zones=zones @ fields,
        points=fields[elements.point_nodes],
        max_temperature=elements.at_points("max_temperature"),
        seat=gauged / (shape.bore * shape.regions[0].material.expansion),
        stress=stress,
        yield_strength=strength,
    )
    areas = (elements.seat @ ones)[elements.seat_nodes]
    on_seat = fields.T @ (elements.seat @ fields)
    return Reduced(elements, model, on_seat, positions, growths, 2 * areas @ outward / areas.sum())


def _more_fields(elements: Elements, fields: Array, conduction: Sparse, loads: Array) -> Array:
    """One a column. They are orthonormal by heat capacity, which makes C the identity."""
    capacity, material = elements.capacity, elements.shape.regions[0].material
    across = float(np.ptp(elements.mesh.nodes, axis=0).max())
    crossing = across**2 * material.density * material.specific_heat / material.conductivity
    for share in _TIMES:
        solve, sources = splu((conduction + capacity / (share * crossing)).tocsc()).solve, loads
        for _ in range(_FIELDS_PER_TIME):
            answers = solve(sources)
            answers /= np.sqrt((answers * (capacity @ answers)).sum(axis=0))
            for answer in answers.T:
                new = answer - fields @ (capacity @ answer @ fields)
                new -= fields @ (capacity @ new @ fields)  # Once more, for what rounding has left.
                if (size := math.sqrt(new @ (capacity @ new))) > 1e-6:
                    fields = np.column_stack([fields, new / size])
            sources = capacity @ answers
    return fields


def _along_the_seat(elements: Elements, outward: Array) -> tuple[Array, Array, Array]:
    heights = elements.mesh.nodes[elements.seat_nodes, 1]
    order = np.argsort(heights)
    return heights[order], 2 * outward[order], 2 * outward


def _round_the_bore(elements: Elements, outward: Array) -> tuple[Array, Array, Array]:
    """A plate's bore goes oval and shifts, so the shaft that fits is that of its inscribed circle."""
    angles = np.angle(elements.mesh.nodes[elements.seat_nodes] @ np.array([1, 1j]))
    directions = np.arange(_DIRECTIONS) * math.tau / _DIRECTIONS
    gauged = np.column_stack([np.interp(directions, angles, each, period=math.tau) for each in outward.T])
    diameters = gauged + np.roll(gauged, _DIRECTIONS // 2, axis=0)
    return np.degrees(directions), diameters, 2 * _three_point_gauges() @ gauged


@lru_cache(maxsize=1)
def _three_point_gauges() -> Array:
    """A row for any three points that can hold a circle: their weights in the growth of its radius.

    The weights cancel a shift of the centre. The inscribed circle grows by the least of these sums.
    """
    angles = np.arange(_DIRECTIONS) * math.tau / _DIRECTIONS
    triples = np.array(list(combinations(range(_DIRECTIONS), 3)))
    normals = np.column_stack([np.cos(angles), np.sin(angles)])[triples]
    weights = cross(np.roll(normals, -1, axis=1), np.roll(normals, -2, axis=1))
    gauges = np.zeros((len(triples), _DIRECTIONS))
    np.put_along_axis(gauges, triples, weights / weights.sum(axis=1, keepdims=True), axis=1)
    return np.unique(gauges[(weights > -1e-9).all(axis=1)].round(12) + 0.0, axis=0)
