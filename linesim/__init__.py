"""Simulate production lines that assemble interference fits.

The public interface is the names in `__all__`, and those of their attributes that the manual lists.
Other attributes, and the modules inside the package, are free to change.

The examples assume `import linesim`, and a folder that holds the `line.yaml` of the README.

Examples
--------
>>> result = linesim.simulate("line.yaml")
>>> result.bottleneck
'stand'
>>> result.save_report("line.html")
"""

from typing import TYPE_CHECKING

from linesim.errors import DeadlockError, InputError, LinesimError

__all__ = [
    "Comparison",
    "DeadlockError",
    "Estimate",
    "InputError",
    "LinesimError",
    "Optimum",
    "Result",
    "Scenario",
    "Sweep",
    "Verdict",
    "__version__",
    "compare",
    "load",
    "optimize",
    "simulate",
    "strategies",
    "sweep",
]

if TYPE_CHECKING:
    from linesim.api import (
        Comparison,
        Estimate,
        Optimum,
        Result,
        Scenario,
        Sweep,
        Verdict,
        compare,
        load,
        optimize,
        simulate,
        strategies,
        sweep,
    )

    __version__: str
    """The installed version of linesim."""
else:

    def __getattr__(name: str) -> object:
        """Import the interface on first use, so that `linesim --help` does not wait for NumPy."""
        if name not in __all__:
            raise AttributeError(f"module 'linesim' has no attribute {name!r}")
        if name == "__version__":
            from importlib.metadata import version

            return version("linesim")
        from linesim import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return __all__
