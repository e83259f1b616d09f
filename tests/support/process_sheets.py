"""Changes to the reference ring that the tests of the process sheet share."""

from tests.support.rings import AIR

PRICES = {"costs": {"electricity_per_kwh": 0.2, "nitrogen_per_kg": 0.05}}
WHEEL = {
    "parts.shaft.diameter": "190 mm",
    "parts.ring": {
        "shape": "wheel",
        "bore": "190 mm",
        "sections": [
            {"to": "290 mm", "width": "190 mm"},
            {"to": "800 mm", "width": "30 mm"},
            {"to": "950 mm", "width": "130 mm"},
        ],
    },
    "joints.seat.interference": {"min": "250 um", "max": "350 um"},
    "equipment.heater.power": "100 kW",
    **AIR,
}
