"""One part in its heater, followed in full on finite elements."""
