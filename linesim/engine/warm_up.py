"""A furnace's getting hot again after a stop."""

from linesim.engine.clock import Script, Task
from linesim.engine.mains import Load
from linesim.engine.unit import Unit


class WarmUp:
    """Each second of a stop takes a second to make up, until the furnace is cold and needs all `seconds`."""

    def __init__(self, furnace: Unit, seconds: float) -> None:
        self.furnace, self.seconds = furnace, seconds
        self._task = Task(furnace.clock)
        self._stopped_at: float | None = None
        self._owed = 0.0

    def follow_stop(self) -> None:
        """Call this when a stop begins or ends."""
        furnace, now = self.furnace, self.furnace.clock.now
        stopped = (furnace.off and furnace.halted) or furnace.failed or furnace.serviced
        if stopped and self._stopped_at is None:
            self._stopped_at = now
            self._task.nudge()
        elif not stopped and self._stopped_at is not None:
            # One that is stopped as the run begins has stood cold.
            self._owed += now - self._stopped_at if self._stopped_at else self.seconds
            self._stopped_at = None
            if furnace.warming:
                self._task.nudge()
            else:
                self._task.start(self._warm())

    def _is_stopped(self) -> bool:
        return self._stopped_at is not None

    def _warm(self) -> Script[None]:
        furnace = self.furnace
        furnace.warming = True
        furnace.restate()
        while self._owed:
            while self._is_stopped():
                yield
            yield from self._heat()
        furnace.warming = False
        furnace.restate()

    def _heat(self) -> Script[None]:
        """Until it is hot, or stopped again."""
        equipment, line = self.furnace.equipment, self.furnace.line
        power = equipment.settings.power
        claim = line.claims.ask(self._task, None, 0, equipment.watts_to_claim(power))
        while not (claim.granted or self._is_stopped()):
            yield
        if not self._is_stopped():
            seconds, self._owed = min(self._owed, self.seconds), 0.0
            self._draw([Load(power, line.books.charge_idle)])
            left = yield from self._task.spell(seconds, self._is_stopped)
            self._owed += left
            self._draw([])
        claim.release()

    def _draw(self, loads: list[Load]) -> None:
        if circuit := self.furnace.circuit:
            circuit.warm_up = loads
            circuit.switch()
