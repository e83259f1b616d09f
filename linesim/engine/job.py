"""A part on its way through the line, with whatever has been joined to it."""

from __future__ import annotations

from collections.abc import Mapping
from math import exp, log
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from linesim.engine.equipment import Holder
    from linesim.engine.lane import Lane
    from linesim.engine.leg import Gate, Leg
    from linesim.engine.outlet import Outlet
    from linesim.engine.route import Route, Stage
    from linesim.engine.snapshot import Token
    from linesim.joining.matching import Pair
    from linesim.joining.recipe import Parting

_NOTHING: Mapping[str, Any] = MappingProxyType({})


class Job:
    """What most parts never need has an immutable default on the class, which makes a plain part cheap."""

    outlet: Outlet | None = None
    """Set while it has not been given a place to go to from its first storage."""
    lane: Lane | None = None
    token: Token | None = None
    host: Job | None = None
    """The unit that a component is meant for."""
    expected = 0.0
    """When its present stage should end, if all goes to plan."""
    served: frozenset[Route] = frozenset()
    """The branches of its route that it has been given its component of, or has freed its part for."""
    marks: frozenset[tuple[Gate, int]] = frozenset()
    """What it has added to, or taken from, the counts of measured parts."""
    joined: tuple[str, ...] = ()
    last_join: Stage | None = None
    pairs: Mapping[str, Pair] = _NOTHING
    partings: Mapping[str, Parting] = _NOTHING
    gaps: Mapping[str, float] = _NOTHING
    treated_at: Leg | None = None
    """Where it was heated or cooled for its next joint."""
    treated_to = 0.0
    reheats = 0
    _rise = _stamp = decay = 0.0

    def __init__(self, leg: Leg, holder: Holder, rank: float) -> None:
        self.leg = leg
        """The stage at which it is, or to which it is on its way."""
        self.holder = holder
        self.rank = rank
        """The lower, the older its unit."""
        self.entered: float | None = None
        """When it came into the line."""

    @property
    def part(self) -> str:
        return self.leg.part

    def rise_at(self, time: float) -> float:
        """Kelvin over ambient, if nothing but the air acts on it until then."""
        return self._rise * exp(self.decay * (self._stamp - time)) if self._rise else 0.0

    def set_rise(self, now: float, rise: float, decay: float) -> None:
        self._rise, self._stamp, self.decay = rise, now, decay

    def time_to_cool(self, now: float, rise: float) -> float:
        present = self.rise_at(now)
        return log(present / rise) / self.decay if present > rise and self.decay else 0.0
