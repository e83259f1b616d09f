"""Heat across the gap of a joint: gripping and dismantling, as two masses (Reznichenko §3.3).

C₁·T₁' = -λ₁·T₁ - λ₁₂·(T₁ - T₂) + W for the outer part, and C₂·T₂' = -λ₂·T₂ + λ₁₂·(T₁ - T₂) for the inner.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from linesim.physics.materials import Material

_STEPS = 24
"""The number of steps over the whole change of clearance. The error in a time is then about 0.1 %."""

HORIZON = 1e6
"""An event that has not happened after this many seconds is taken never to happen."""


def gap_heat_transfer(clearance: float) -> float:
    """W/(m²·K) across a diametral clearance: convection, and conduction through the film of air."""
    return 250 + 0.04 / (max(clearance, 0.0) / 2 + 38e-6)


@dataclass(frozen=True)
class Mass:
    capacity: float
    loss: float
    """To the air, W/K."""
    material: Material


class State(NamedTuple):
    """The two rises over ambient at one time."""

    seconds: float
    outer: float
    inner: float


@dataclass(frozen=True)
class TwoMasses:
    outer: Mass
    inner: Mass
    diameter: float
    area: float
    conductance: float | None = None
    """λ₁₂ in W/K where it is known; otherwise it follows the gap."""

    def opening(self, outer: float, inner: float) -> float:
        """How far these rises open the bore against the shaft: the interference plus the clearance."""
        return self.diameter * (self.outer.material.strain(outer) - self.inner.material.strain(inner))

    def grip_time(self, interference: float, outer: float, inner: float) -> float:
        """Seconds from contact at these rises until the clearance is gone; infinite if it never is."""
        span = self.opening(outer, inner) - interference
        if span <= 0:
            return 0.0
        for before, after in pairwise(self._states(interference, State(0.0, outer, inner), 0.0, span)):
            if self.opening(after.outer, after.inner) <= interference:
                first, second = (self.opening(state.outer, state.inner) for state in (before, after))
                return _between(before, after, _share(first, second, interference)).seconds
        return math.inf

    def dismantling(
        self,
        interference: float,
        clearance: float,
        start: float,
        power: float,
        limit: float,
        transit: float = 0.0,
    ) -> tuple[State, bool]:
        """Heat the outer part of a joint that is at rise `start`, until it can be pulled off.

        That is when `clearance` will still be open `transit` seconds after the heating ends. Returns the
        last state, and whether the parts are free in it. They are not when the outer part gets to the
        rise `limit` first, or when it levels off.
        """
        wanted, last = interference + clearance, State(0.0, start, start)
        span = max(wanted - self.opening(start, start), self.diameter / 1e4)

        def spare(state: State) -> float:
            later = self.left(interference, state, transit, span)
            return self.opening(later.outer, later.inner) - wanted

        if spare(last) >= 0 or start >= limit:
            return last, spare(last) >= 0
        for before, last in pairwise(self._states(interference, State(0.0, start, start), power, span)):
            hot = last.outer >= limit
            end = _between(before, last, _share(before.outer, last.outer, limit)) if hot else last
            if self.opening(end.outer, end.inner) >= wanted and (more := spare(end)) >= 0:
                return _between(before, end, _share(spare(before), more, 0.0)), True
            # An operator gives up once doubling the time would add less than a hundredth to the rise.
            gain = (last.outer - before.outer) / (last.seconds - before.seconds) * last.seconds
            if hot or (gain < 0.01 * last.outer and last.seconds > self._time_constant(0.0)):
                return end, False
        return last, False

    def left(self, interference: float, state: State, seconds: float, span: float) -> State:
        """The state after `seconds` more with no power. `span` is the size of the clearances that matter."""
        end = state.seconds + seconds
        if seconds:
            for before, after in pairwise(self._states(interference, state, 0.0, span)):
                if after.seconds >= end:
                    return _between(before, after, _share(before.seconds, after.seconds, end))
        return state

    def stepped(self, state: State, seconds: float, conductance: float, power: float = 0.0) -> State:
        """One step of the trapezoidal rule, which stays stable however long the step is."""
        outer, inner = self.outer, self.inner
        flow = conductance * (state.outer - state.inner)
        into_outer = power - flow - outer.loss * state.outer
        into_inner = flow - inner.loss * state.inner
        link = conductance / 2
        stiff_outer = outer.capacity / seconds + outer.loss / 2 + link
        stiff_inner = inner.capacity / seconds + inner.loss / 2 + link
        determinant = stiff_outer * stiff_inner - link * link
        return State(
            state.seconds + seconds,
            state.outer + (into_outer * stiff_inner + link * into_inner) / determinant,
            state.inner + (into_inner * stiff_outer + link * into_outer) / determinant,
        )

    def _states(self, interference: float, state: State, power: float, span: float) -> Iterator[State]:
        """States at steps that each move the clearance by a small part of its `span`."""
        seconds = 1e-6 * self._time_constant(0.0)
        opening, speed = self.opening(state.outer, state.inner), 0.0
        while state.seconds < HORIZON:
            yield state
            halfway = opening + speed * seconds / 2 - interference
            state = self.stepped(state, seconds, self._conductance(halfway), power)
            before, opening = opening, self.opening(state.outer, state.inner)
            speed = (opening - before) / seconds
            longest = 0.1 * (state.seconds + self._time_constant(halfway))
            # With unlike materials the gap can first widen, far beyond the span that it has to close.
            stride = max(span, opening - interference) / _STEPS
            seconds = min(longest, stride / abs(speed)) if speed else longest

    def _conductance(self, clearance: float) -> float:
        return self.area * gap_heat_transfer(clearance) if self.conductance is None else self.conductance

    def _time_constant(self, clearance: float) -> float:
        """The time constant with which the two temperatures approach each other."""
        outer, inner = self.outer, self.inner
        link = self._conductance(clearance)
        return 1 / ((link + outer.loss) / outer.capacity + (link + inner.loss) / inner.capacity)


def _share(first: float, second: float, value: float) -> float:
    return (value - first) / (second - first)


def _between(before: State, after: State, share: float) -> State:
    return State(*(a + share * (b - a) for a, b in zip(before, after, strict=True)))
