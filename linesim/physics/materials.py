"""Materials, and the built-in ones."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Material:
    """Properties in SI units, taken as constant over the range of a shrink fit."""

    density: float
    specific_heat: float
    expansion: float
    """Per kelvin, above ambient."""
    contraction: float
    """Per kelvin, below ambient; smaller, since expansion falls off in the cold."""
    conductivity: float
    elastic_modulus: float
    poisson: float
    yield_strength: float
    max_temperature: float
    """°C. Above it the part loses its hardness or its size."""

    def strain(self, rise: float) -> float:
        """Free thermal strain at `rise` kelvin over ambient."""
        return rise * (self.expansion if rise > 0 else self.contraction)

    def rise_for(self, strain: float) -> float:
        """The rise over ambient that gives this free thermal strain."""
        return strain / (self.expansion if strain > 0 else self.contraction)


STEEL = Material(7800, 470, 11.5e-6, 8.5e-6, 46, 210e9, 0.3, 350e6, 350)

# Steel and its limits follow Reznichenko (§1.1, §2.2). The rest are typical handbook values for a
# grey iron, a tin bronze, a 6000-series alloy and an austenitic steel; a real grade may differ widely.
BUILT_IN: dict[str, Material] = {
    "steel": STEEL,
    "hardened_steel": replace(STEEL, yield_strength=800e6, max_temperature=220),
    "bearing_steel": replace(STEEL, yield_strength=1400e6, max_temperature=125),
    "cast_iron": Material(7200, 500, 10e-6, 8e-6, 50, 110e9, 0.26, 165e6, 350),
    "bronze": Material(8800, 380, 17e-6, 15e-6, 60, 105e9, 0.34, 150e6, 250),
    "aluminium": Material(2700, 900, 23e-6, 18e-6, 170, 70e9, 0.33, 240e6, 150),
    "stainless_steel": Material(7900, 500, 16.5e-6, 13.5e-6, 15, 195e9, 0.29, 210e6, 400),
}
