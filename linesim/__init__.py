"""Simulate production lines that assemble interference fits.

    result = linesim.simulate("line.yaml")
    result.kpis.throughput_per_h.mean
    result.table("equipment")

The names in `__all__`, with those of their attributes that the manual lists, are the whole public
interface. Other attributes, and the modules below, are free to change.
"""

from typing import TYPE_CHECKING

from linesim.errors import DeadlockError, InputError, LinesimError

__all__ = [
    "DeadlockError",
    "InputError",
    "LinesimError",
    "Result",
    "Scenario",
    "compare",
    "load",
    "optimize",
    "simulate",
    "strategies",
    "sweep",
]

if TYPE_CHECKING:
    from linesim.api import Result, Scenario, compare, load, optimize, simulate, strategies, sweep
else:

    def __getattr__(name: str) -> object:
        """The interface is imported on first use, so that `linesim --help` does not wait for NumPy."""
        if name not in __all__:
            raise AttributeError(f"module 'linesim' has no attribute {name!r}")
        from linesim import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return __all__
