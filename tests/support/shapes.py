"""Four parts with growths and stresses from an independent finite-element calculation."""

from typing import NamedTuple

from linesim.physics.materials import STEEL
from linesim.physics.network import Annulus
from linesim.physics.shapes import outline
from linesim.physics.shapes.shape import Shape

THICK_RING = [[40, 0], [80, 0], [80, 60], [40, 60]]
DISHED_WHEEL = [
    *([95, -90], [150, -90], [150, 22.5, 20], [400, -57.5, 20], [400, -95], [450, -95]),
    *([450, 15], [400, 15], [400, -22.5, 20], [150, 57.5, 20], [150, 90], [95, 90]),
]
FLANGED_HUB = [[50, 0], [160, 0], [160, 30], [75, 30, 8], [75, 120], [50, 120]]
LEVER = [[-60, -60, 60], [340, -60], [340, 60], [-60, 60, 60]]


def loop(points):
    """From millimetres."""
    return outline.rounded([tuple(each / 1e3 for each in (*point, 0)[:3]) for point in points])


def revolved(points, material=STEEL):
    return Shape.of([loop(points)], material)


class Reference(NamedTuple):
    shape: Shape
    zone: Annulus
    watts: float
    seconds: float
    least_um: float
    mean_um: float
    hottest_c: float
    stress_mpa: float


_LEVER = Shape.of([loop(LEVER), outline.circle(0.07)], STEEL, 0.04)
REFERENCES = {
    "thick ring": Reference(revolved(THICK_RING), Annulus(0.148, 0.16), 5600, 90, 123.4, 139.8, 212.2, 124),
    "dished wheel": Reference(
        revolved(DISHED_WHEEL), Annulus(0.19, 0.3), 35e3, 150, 230.9, 297.0, 206.2, 477
    ),
    "flanged hub": Reference(revolved(FLANGED_HUB), Annulus(0.1, 0.15), 7000, 90, 11.6, 118.5, 164.8, 195),
    "lever": Reference(_LEVER, Annulus(0.07, 0.12), 3500, 60, 113.1, 123.2, 211.7, 60),
}


def line_with(part, bore, most_um=60, **heater):
    """Settings that put this outer part into the ring case."""
    return {
        "parts.ring": part,
        "parts.shaft.diameter": f"{bore} mm",
        "joints.seat": {
            "outer": "ring",
            "inner": "shaft",
            "interference": {"min": "20 um", "max": f"{most_um} um"},
            "clearance": "60 um",
        },
        "equipment.heater": {"type": "heater", "efficiency": 1, **heater},
        "routes.shaft.1.time": "0 s",
    }


def revolved_part(points):
    return {"shape": "revolved", "outline": {"unit": "mm", "points": points}}


def plate_part(**drawn):
    return {
        "shape": "plate",
        "bore": "70 mm",
        "thickness": "40 mm",
        "outline": drawn or {"unit": "mm", "points": LEVER},
    }


LEVER_LINE = line_with(plate_part(), 70, power="3.5 kW", zones=[{"to": "120 mm"}])
WHEEL_LINE = line_with(revolved_part(DISHED_WHEEL), 190, 180, power="35 kW", zones="hub")
HUB_LINE = line_with(revolved_part(FLANGED_HUB), 100, power="7 kW", zones="hub")
