"""The finite-element matrices of a shape: conduction, and elastic growth and stress of the free part.

A revolved section is axisymmetric, and a plate is in plane stress. Each matrix is a product of sparse
tables that turn the nodes' values into values and slopes at chosen points of every triangle.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from skfem import Basis, ElementTriP2, MeshTri2

from linesim.physics.network import Annulus, Array
from linesim.physics.shapes.mesh import Indices, mesh_of
from linesim.physics.shapes.shape import Shape

Sparse = Any

_NODES = np.array([[0, 1, 0, 0.5, 0.5, 0], [0, 0, 1, 0, 0.5, 0.5]])
"""Of the reference triangle."""
_DIAMETERS = 48
_SAMPLES_ALONG = 8
"""A band's edge may run through a triangle, so its heat is summed over this number squared of small ones."""


class Samples(NamedTuple):
    """The same points in every triangle. Each table has a row for each point, and a column for each node."""

    values: Sparse
    by_x: Sparse
    by_y: Sparse
    places: Array
    areas: Array
    regions: Indices


class Elements:
    def __init__(self, shape: Shape, fineness: float = 1.0) -> None:
        self.shape = shape
        self.mesh = mesh_of(tuple(region.loops for region in shape.regions), fineness)
        self._gauss = gauss = self._samples(None)
        self._volumes = gauss.areas * self._depth(gauss.places, gauss.regions)
        heat = self._property("density", gauss.regions) * self._property("specific_heat", gauss.regions)
        flow = self._volumes * self._property("conductivity", gauss.regions)
        self.capacity = _product(gauss.values, self._volumes * heat)
        self.conduction = _product(gauss.by_x, flow) + _product(gauss.by_y, flow)
        faces = _product(gauss.values, 2 * gauss.areas * shape.is_plate)
        self.surface = self._along(self.mesh.border) + faces
        on_bore = self.radii(self.mesh.nodes)[self.mesh.border[:, :3]].max(axis=1) < shape.bore / 2 + 1e-6
        self.seat = self._along(self.mesh.border[on_bore])
        """The share of `surface` that a shaft covers."""
        self.seat_nodes: Indices = np.unique(self.mesh.border[on_bore, :3])
        pairs = np.column_stack([self.mesh.triangles.ravel(), np.repeat(self.mesh.regions, 6)])
        points, of_triangles = np.unique(pairs, axis=0, return_inverse=True)
        self.point_nodes, self.point_regions = points.T
        """Stress jumps from one material to the next, so a node there is a point of each."""
        self.point_triangles: Indices = of_triangles.reshape(-1, 6)

    def radii(self, places: Array) -> Array:
        return np.asarray(np.hypot(*places.T)) if self.shape.is_plate else places[:, 0]

    def at_points(self, name: str) -> Array:
        """A property of the material."""
        return self._property(name, self.point_regions)

    def band(self, band: Annulus) -> Array:
        """Each node's share of a watt that heats the band evenly by volume."""
        samples = self._fine
        radii, blur = self.radii(samples.places), np.sqrt(samples.areas)
        bore, furthest = self.shape.bore, 2 * self.shape.regions[-1].radii[1]
        low, high = (
            band.low / 2 if band.low > bore else -np.inf,
            band.high / 2 if band.high < furthest else np.inf,
        )
        covered = np.clip((radii - low) / blur + 0.5, 0, 1) - np.clip((radii - high) / blur + 0.5, 0, 1)
        volumes = covered * samples.areas * self._depth(samples.places, samples.regions)
        return np.asarray(samples.values.T @ volumes / volumes.sum())

    def shares_of_even_heat(self, bands: Sequence[Annulus]) -> list[float]:
        """How bands that cover the part divide a power that warms all of it at one rate."""
        fine = self._fine
        heat = self._property("density", fine.regions) * self._property("specific_heat", fine.regions)
        heat *= fine.areas * self._depth(fine.places, fine.regions)
        which = np.searchsorted([band.high / 2 for band in bands[:-1]], self.radii(fine.places))
        return [float(each) for each in np.bincount(which, heat, len(bands)) / heat.sum()]

    def greatest_by_diameter(self, values: Array) -> tuple[Array, Array]:
        """Diameters from the bore outward, and the greatest at each of every row of the points' `values`."""
        radii = self.radii(self.mesh.nodes[self.point_nodes])
        steps = np.union1d(np.linspace(radii.min(), radii.max(), _DIAMETERS), radii[values.argmax(axis=1)])
        ends = self.point_triangles[:, [[0, 3], [3, 1], [1, 4], [4, 2], [2, 5], [5, 0]]].reshape(-1, 2)
        first, second = ends[np.ptp(radii[ends], axis=1) > 0].T
        shares = (steps[:, None] - radii[first]) / (radii[second] - radii[first])
        between = values[:, None, first] + shares * (values[:, None, second] - values[:, None, first])
        return 2 * steps, np.where(abs(shares - 0.5) < 0.5001, between, 0.0).max(axis=-1)

    def deformation(self, rises: Array) -> tuple[Array, Array]:
        """For each column of the nodes' rises: how far the seat's nodes move outward, and the stress.

        The stress has the form of `ThermalModel.stress`.
        """
        strains, (lame, shear, thermal) = self._strains(self._gauss), self._moduli(self._gauss.regions)
        swelling, volumes = strains[0] + strains[1] + strains[2], self._volumes
        stiffness = _product(swelling, volumes * lame) + _product(strains[3], volumes * shear)
        stiffness += sum(_product(strain, 2 * volumes * shear) for strain in strains[:3])
        forces = swelling.T @ ((volumes * thermal)[:, None] * (self._gauss.values @ rises))
        free, moves = self._free(), np.zeros_like(forces)
        moves[free] = splu(
            stiffness[free][:, free].tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0
        ).solve(forces[free])
        places, count = self.mesh.nodes[self.seat_nodes], len(self.mesh.nodes)
        outward = places / self.radii(places)[:, None] * [1, self.shape.is_plate]
        radial = outward[:, :1] * moves[self.seat_nodes] + outward[:, 1:] * moves[count + self.seat_nodes]
        if self.shape.is_plate:  # Its bore also shifts as a whole, with the points that were fixed.
            radial -= outward @ np.linalg.lstsq(outward, radial)[0]
        return radial, self._stress(moves, rises)

    def _stress(self, moves: Array, rises: Array) -> Array:
        """At each point, the mean of what the triangles around it give."""
        at_nodes = self._samples((_NODES, np.ones(6)))
        points = self.point_triangles.ravel()
        mean = sparse.csr_array((1 / np.bincount(points)[points], (points, np.arange(len(points)))))
        x, y, hoop, slide = (mean @ strain @ moves for strain in self._strains(at_nodes))
        lame, shear, thermal = (each[:, None] for each in self._moduli(self.point_regions))
        pressure = lame * (x + y + hoop) - thermal * rises[self.point_nodes]
        first, second = pressure + 2 * shear * x, pressure + 2 * shear * y
        third = 0.0 if self.shape.is_plate else pressure + 2 * shear * hoop
        root = math.sqrt(3)
        return np.array([root / 2 * (first - second), third - (first + second) / 2, root * shear * slide])

    def _strains(self, samples: Samples) -> list[Sparse]:
        """Along x, along y, around the axis, and the shear. The columns are all moves in x, then all in y."""
        none = sparse.csr_array(samples.values.shape)
        hoop = none if self.shape.is_plate else sparse.diags_array(1 / samples.places[:, 0]) @ samples.values
        blocks = ([samples.by_x, none], [none, samples.by_y], [hoop, none], [samples.by_y, samples.by_x])
        return [sparse.hstack(pair, format="csr") for pair in blocks]

    def _moduli(self, regions: Indices) -> tuple[Array, Array, Array]:
        """Lamé's two constants, and the pressure of one kelvin in metal that is held all round."""
        modulus, expansion = self._property("elastic_modulus", regions), self._property("expansion", regions)
        poisson = np.minimum(self._property("poisson", regions), 0.49)  # At 0.5 these elements would lock.
        held = modulus / (1 - poisson if self.shape.is_plate else 1 - 2 * poisson)
        return held * poisson / (1 + poisson), modulus / (2 + 2 * poisson), held * expansion

    def _free(self) -> Indices:
        """Every move but those that are fixed to keep the part from drifting or turning as a whole."""
        count, offsets = len(self.mesh.nodes), np.abs(self.mesh.nodes - self.mesh.nodes[0])
        furthest, axis = np.unravel_index(offsets.argmax(), offsets.shape)
        fixed = [count, 0, int(furthest + count * (1 - axis))] if self.shape.is_plate else [count]
        return np.setdiff1d(np.arange(2 * count), fixed)

    def _property(self, name: str, regions: Indices) -> Array:
        return np.array([getattr(region.material, name) for region in self.shape.regions], dtype=float)[
            regions
        ]

    def _depth(self, places: Array, regions: Indices) -> Array:
        depths = np.array([region.depth(places[:, 0]) for region in self.shape.regions])
        return np.asarray(depths[regions, np.arange(len(regions))])

    @cached_property
    def _fine(self) -> Samples:
        n = _SAMPLES_ALONG
        upright = [(i + 1 / 3, j + 1 / 3) for i in range(n) for j in range(n - i)]
        inverted = [(i + 2 / 3, j + 2 / 3) for i in range(n) for j in range(n - i - 1)]
        return self._samples((np.array(upright + inverted).T / n, np.full(n * n, 0.5 / n**2)))

    def _samples(self, quadrature: tuple[Array, Array] | None) -> Samples:
        basis = Basis(self._curved, ElementTriP2(), quadrature=quadrature, intorder=5)
        triangles, each = basis.dx.shape
        columns = np.repeat(self.mesh.triangles, each, axis=0).ravel()
        rows = np.arange(0, len(columns) + 1, 6)

        def table(of_nodes: list[Array]) -> Sparse:
            entries = np.stack(of_nodes, axis=-1).ravel()
            return sparse.csr_array((entries, columns, rows), shape=(triangles * each, len(self.mesh.nodes)))

        functions = [function for (function,) in basis.basis]
        values = table([np.asarray(function) for function in functions])
        by_x, by_y = (table([function.grad[axis] for function in functions]) for axis in (0, 1))
        regions = np.repeat(self.mesh.regions, each)
        return Samples(values, by_x, by_y, values @ self.mesh.nodes, basis.dx.ravel(), regions)

    @cached_property
    def _curved(self) -> Any:
        return MeshTri2(np.ascontiguousarray(self.mesh.nodes.T), np.ascontiguousarray(self.mesh.triangles.T))

    def _along(self, sides: Indices) -> Sparse:
        """The matrix of a heat transfer of 1 W/(m²·K) through these sides of the border."""
        roots, weights = np.polynomial.legendre.leggauss(4)
        values = np.column_stack([roots * (roots - 1) / 2, roots * (roots + 1) / 2, 1 - roots**2])
        slopes = np.column_stack([roots - 0.5, roots + 0.5, -2 * roots])
        nodes = self.mesh.nodes[sides[:, :3]]
        places, lengths = (values @ nodes).reshape(-1, 2), np.linalg.norm(slopes @ nodes, axis=-1) * weights
        columns = np.repeat(sides[:, :3], len(roots), axis=0).ravel()
        table = sparse.csr_array(
            (np.tile(values.ravel(), len(sides)), columns, np.arange(0, len(columns) + 1, 3)),
            shape=(len(places), len(self.mesh.nodes)),
        )
        regions = np.repeat(self.mesh.regions[sides[:, 3]], len(roots))
        return _product(table, lengths.ravel() * self._depth(places, regions))


def _product(table: Sparse, weights: Array) -> Sparse:
    return (table.T @ (sparse.diags_array(weights) @ table)).tocsr()
