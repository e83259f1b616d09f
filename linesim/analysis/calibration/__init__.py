"""The constants of a plant's own heater and seat, from what was measured there."""
