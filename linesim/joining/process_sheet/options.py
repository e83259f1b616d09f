"""The options of a process sheet, which add to what the scenario says."""

from dataclasses import dataclass

from linesim.physics.inductor_choice import Access


@dataclass(frozen=True)
class SheetOptions:
    """An option that is None is taken from the line, or else assumed."""

    takt: float | None = None
    exchange: float | None = None
    """Seconds for which the heater is idle between two parts."""
    transit: float | None = None
    """Seconds from the heater or cooler until contact."""
    power: float | None = None
    """The power of a heater that replaces the line's heater when the methods are timed."""
    efficiency: float | None = None
    dismantle: bool = False
    access: Access = "open"
    kinds: int | None = None
    power_factor: float = 0.95
    """The cos φ that the capacitors should achieve."""
    voltage: float = 400.0
    frequency: float = 50.0
