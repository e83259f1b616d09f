"""Blocks and finite elements against reference values, and what a real shape costs a line."""

import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from linesim.joining.recipe import prepare_recipes
from linesim.physics.blocks import block_model, blocks_of
from linesim.physics.network import Network
from linesim.physics.shapes.reduction import reduced
from linesim.physics.solids import Solid
from linesim.physics.stress import solve_rings, von_mises
from linesim.studies.execution.replications import run_replications
from tests.support.rings import AIR, WHEEL, ring_line
from tests.support.shapes import HUB_LINE, LEVER_LINE, REFERENCES, WHEEL_LINE


def on_blocks(case):
    """Growth and stress of concentric rings in plane stress."""
    blocks = blocks_of(Solid.shaped(case.shape))
    model = block_model(blocks, [case.zone])
    rises = Network(model, 0).heated(case.watts * model.zones[0], case.seconds)
    field = solve_rings(blocks, 11.5e-6 * rises[:, None], 0.0, 0.0)
    radii = np.array([(block.bore + block.outer) / 4 for block in blocks])
    return field.bore_growth[0] * 1e6, von_mises(*field.stresses(radii)).max() / 1e6


def on_elements(case, fineness):
    found = reduced(case.shape, (case.zone,), fineness)
    end = Network(found.model, 0).heated(case.watts * found.model.zones[0], case.seconds)
    growth, stress = (
        found.model.seat_rise(end) * 11.5 * case.shape.bore,
        found.model.stresses(end).max() / 1e6,
    )
    return f"{growth:.1f}; {stress:.0f} ({len(found.elements.mesh.triangles)})"


def errors():
    print("Smallest growth in µm; greatest stress in MPa (triangles): reference, blocks, elements 1, 2, 4")
    for name, case in REFERENCES.items():
        blocks = "none" if case.shape.is_plate else "{:.1f}; {:.0f}".format(*on_blocks(case))
        meshes = (on_elements(case, fineness) for fineness in (1, 2, 4))
        print(name, f"{case.least_um}; {case.stress_mpa}", blocks, *meshes, sep=" | ")


def timed(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def costs():
    print("Set-up in s, after the imports; units a second")
    run = {"joints.seat.strategy": "actual_fit", "run": {"units": 10_000, "replications": 1}}
    lines = {
        "ring": {},
        "lever": LEVER_LINE,
        "flanged hub": HUB_LINE | {"equipment.heater.zones": "whole"},
        "wheel, hub": WHEEL | {"equipment.heater.zones": "hub"},
        "dished wheel, optimal": WHEEL_LINE | {"equipment.heater.zones": "optimal"},
    }
    for name, line in lines.items():
        scenario = ring_line(line, AIR, run, {"materials.steel.density": "7850 kg/m3"})
        set_up = timed(lambda scenario=scenario: prepare_recipes(scenario))
        seconds = min(timed(lambda scenario=scenario: run_replications(scenario)) for _ in range(3))
        print(f"{name}: {set_up:.2f}; {10_000 / seconds:.0f}")


if __name__ == "__main__":
    import scipy.optimize  # noqa: F401

    errors()
    costs()
