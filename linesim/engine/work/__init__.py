"""How machines spend their time: work, stops, shifts, crews and power."""
