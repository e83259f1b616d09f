"""A part's temperature. It is a value with a time stamp, so cooling takes no events."""

from math import exp, log

from linesim.engine.clock.timers import SECOND, ticks
from linesim.joining.thermal.air import LocalAir


class MeanRise:
    def __init__(self, rise: float, since: float, decay: float) -> None:
        self.rise, self.since, self.decay = rise, since, decay


class Temperature:
    mean_rise: MeanRise | None = None  # Only while it is unevenly hot from a heater.
    decay: float = 0.0  # The share of its rise that it loses in a second.
    air: LocalAir | None = None  # Where it is not in the shop's.
    _shop_decay: float = 0.0
    _rise: float = 0.0
    _stamp: float = 0.0

    def rise_at(self, time: float) -> float:
        """Kelvin over ambient, if nothing but the air acts on it until then."""
        if (air := self.air) is not None:
            return air.rise + (self._rise - air.rise) * exp(self.decay * (self._stamp - time) / SECOND)
        return self._rise * exp(self.decay * (self._stamp - time) / SECOND) if self._rise else 0.0

    def mean_rise_at(self, time: float) -> float:
        """`rise_at` tells how far its bore has opened; this tells how much heat it holds."""
        if (mean := self.mean_rise) is None:
            return self.rise_at(time)
        return mean.rise * exp(mean.decay * (mean.since - time) / SECOND)

    def set_rise(self, now: float, rise: float, decay: float) -> None:
        """`decay` is that in the shop's air."""
        self._rise, self._stamp, self._shop_decay = rise, now, decay
        self.decay = decay if self.air is None else self.air.decay(decay)

    def change_air(self, now: float, air: LocalAir | None) -> float:
        """Returns its rise."""
        rise, self.air = self.rise_at(now), air
        self.set_rise(now, rise, self._shop_decay or (0.0 if air is None else air.shop_decay))
        return rise

    def time_to_cool(self, now: float, rise: float) -> float:
        present, air = self.rise_at(now), 0.0 if self.air is None else self.air.rise
        if present > rise and self.decay:
            return ticks(log((present - air) / (rise - air)) / self.decay)
        return 0.0
