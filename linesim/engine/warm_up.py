"""A furnace's getting hot again after a stop."""

from __future__ import annotations

import math

from linesim.engine.clock import Script, Task
from linesim.engine.mains import Load
from linesim.engine.unit import Unit


class WarmUp:
    """A furnace that has stood cold needs its whole warm-up; after a short stop, as long as the stop."""

    def __init__(self, furnace: Unit, seconds: float) -> None:
        self.furnace, self.seconds = furnace, seconds
        self._task = Task(furnace.clock)
        self._stopped_at: float | None = None

    def follow_stop(self) -> None:
        """Call this when a stop begins or ends."""
        furnace, now = self.furnace, self.furnace.clock.now
        stopped = (furnace.off and furnace.halted) or furnace.failed or furnace.serviced
        if stopped and self._stopped_at is None:
            self._stopped_at = now if now else -math.inf
        elif not stopped and self._stopped_at is not None:
            seconds, self._stopped_at = min(self.seconds, now - self._stopped_at), None
            if not furnace.warming:
                self._task.start(self._warm(seconds))

    def _warm(self, seconds: float) -> Script[None]:
        furnace, line = self.furnace, self.furnace.line
        furnace.warming = True
        furnace.restate()
        power = furnace.equipment.settings.power
        claim = line.claims.ask(self._task, None, 0, furnace.equipment.watts_to_claim(power))
        while not claim.granted:
            yield
        if furnace.circuit:
            furnace.circuit.warm_up = [Load(power, line.books.charge_idle)]
            furnace.circuit.switch()
        yield from self._task.sleep(seconds)
        claim.release()
        if furnace.circuit:
            furnace.circuit.warm_up = ()
        furnace.warming = False
        furnace.restate()
