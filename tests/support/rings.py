"""The reference joint on a small line, with its closed-form values, for the thermal tests."""

import math
from pathlib import Path

from linesim.joining.recipe import prepare_recipes
from linesim.scenario import load

RING_FILE = Path(__file__).parents[1] / "cases" / "ring.yaml"

CAPACITY = 7800 * 470 * math.pi / 4 * (0.14**2 - 0.1**2) * 0.1
SHAFT_CAPACITY = 7800 * 470 * math.pi / 4 * 0.1**2 * 0.4
SURFACE = 2 * math.pi / 4 * (0.14**2 - 0.1**2) + math.pi * 0.24 * 0.1
PER_KELVIN = 11.5e-6 * 0.1
N_MAX = 178e-6
RISE = (N_MAX + 100e-6) / PER_KELVIN
DECAY = 15 * SURFACE / CAPACITY
"""In `AIR`."""

AIR = {"shop.heat_transfer": "15 W/m2K"}
CRANE = {"equipment.crane": {"type": "transporter", "loaded": "20 s", "empty": "10 s"}}
WHEEL = {
    "parts.ring": {
        "shape": "wheel",
        "bore": "100 mm",
        "sections": [
            {"to": "160 mm", "width": "100 mm"},
            {"to": "340 mm", "width": "25 mm"},
            {"to": "400 mm", "width": "80 mm"},
        ],
    },
    "joints.seat.fit": "H7/s6",
    "joints.seat.clearance": "30 um",
}
WHEEL_VOLUME = math.pi / 4 * (0.0156 * 0.1 + 0.09 * 0.025 + 0.0444 * 0.08) + (
    2 * (1 - math.pi / 4) * 0.0125**2 * 2 * math.pi * (0.08 + 0.17)
)
"""With its four fillets of an eighth of the bore, by Pappus's rule. Their centroids' offsets cancel."""
COOLED = {
    "joints.seat.method": "cool",
    "joints.seat.fit": "H7/s6",
    "joints.seat.clearance": "43 um",
    "equipment.heater": None,
    "equipment.bath": {"type": "cooler"},
    "routes.ring": [{"at": "rings"}, {"at": "stand"}],
    "routes.shaft": [{"at": "shafts"}, {"at": "bath"}, {"at": "stand", "join": "seat"}, {"at": "done"}],
}
"""N_max is 93 µm, so the shaft must shrink by 136 µm, at 160 K under ambient."""
COMBINED = {
    "joints.seat.method": "combined",
    "equipment.bath": {"type": "cooler"},
    "routes.shaft": COOLED["routes.shaft"],
}
PRESSED = {"joints.seat.method": "press", "equipment.heater": None, "routes.ring": COOLED["routes.ring"]}
PULLED = {
    "equipment.heater.power": "60 kW",
    "equipment.stand": None,
    "routes.shaft": [{"at": "shafts"}, {"at": "heater", "split": "seat"}, {"at": "done"}],
    "routes.ring": [{"at": "heater"}, {"at": "rings"}],
}
SECOND_RING = {
    "parts.collar": {"shape": "ring", "bore": "100 mm", "outer": "140 mm", "length": "100 mm"},
    "joints.second": {"outer": "collar", "inner": "shaft", "fit": "H8/u8"},
    "equipment.collars": {"type": "storage"},
    "routes.collar": [{"at": "collars"}, {"at": "heater"}, {"at": "stand"}],
}


def furnace(**keys):
    return {"equipment.heater": {"type": "furnace", **keys}}


def shaft_route(*steps):
    return {"routes.shaft": [{"at": "shafts"}, *steps, {"at": "done"}]}


def ring_line(*changes):
    """The ring case, with each of these sets of changes in turn."""
    return load(RING_FILE, {path: value for change in changes for path, value in change.items()})


def seat(*changes):
    return prepare_recipes(ring_line(*changes))["seat"]
