"""What a planner asks of a process sheet, beyond what the scenario says."""

from dataclasses import dataclass

from linesim.physics.inductor_choice import Access


@dataclass(frozen=True)
class SheetOptions:
    """What is None is taken from the line, or else assumed."""

    takt: float | None = None
    exchange: float | None = None
    """Seconds for which the heater stands between two parts."""
    transit: float | None = None
    """Seconds from the heater or cooler until contact."""
    power: float | None = None
    """Of a heater to time the methods with, in place of the line's."""
    efficiency: float | None = None
    dismantle: bool = False
    access: Access = "open"
    kinds: int | None = None
    power_factor: float = 0.95
    """The cos φ that the capacitors should bring about."""
    voltage: float = 400.0
    frequency: float = 50.0
