"""What a part carries with it: its temperature, its sizes, and whatever has been joined to it."""

from math import exp, floor, log
from typing import Any, Final

from linesim.engine.clock.timers import SECOND
from linesim.engine.plan.route import Stage
from linesim.joining.matching import Pair
from linesim.joining.recipe import Parting

_EMPTY: Final[dict[str, Any]] = {}


class Workpiece:
    """The defaults are shared, which makes a plain part cheap. So replace them, and never change them."""

    joined: tuple[str, ...] = ()
    last_join: Stage | None = None
    pairs: dict[str, Pair] = _EMPTY
    partings: dict[str, Parting] = _EMPTY
    gaps: dict[str, float] = _EMPTY
    treated_at: Stage | None = None  # Where it was heated or cooled for its next joint.
    treated_to: float = 0.0
    reheats: int = 0
    decay: float = 0.0  # The share of its rise that it loses in a second.
    _rise: float = 0.0
    _stamp: float = 0.0

    def rise_at(self, time: float) -> float:
        """Kelvin over ambient, if nothing but the air acts on it until then."""
        return self._rise * exp(self.decay * (self._stamp - time) / SECOND) if self._rise else 0.0

    def set_rise(self, now: float, rise: float, decay: float) -> None:
        self._rise, self._stamp, self.decay = rise, now, decay

    def time_to_cool(self, now: float, rise: float) -> float:
        present = self.rise_at(now)
        if present <= rise or not self.decay:
            return 0.0
        return float(floor(log(present / rise) / self.decay * SECOND + 0.5))
