"""Standby: a machine sleeps when it has been idle for long enough, and must wake before it works again."""

from math import inf

from linesim.engine.clock.timers import SECOND, TIME_LIMITS, Timer, ticks
from linesim.engine.records.meters import NO_LOADS, Load
from linesim.engine.records.record import EquipmentRecord
from linesim.engine.records.states import IDLE
from linesim.engine.work.activity import Activity, Need
from linesim.engine.work.machine import Machine


class Sleep(Activity):
    """The standby of one machine. The activity is waking up, which holds the machine as a warm-up does."""

    def __init__(self, machine: Machine, power: Need | None) -> None:
        super().__init__(machine.clock)
        equipment, settings = machine.equipment, machine.equipment.settings
        assert settings.standby is not None
        self._machine, self._power, self._after = machine, power, ticks(settings.standby.after)
        self._wake_time = equipment.streams.times(settings.standby.wake, "wake", machine.name, machine.index)
        self._idle_watts: float = settings.idle_power
        self._sleeping_watts: float = settings.standby.power
        self._waking_loads: list[Load] = [(float(settings.waking_power), machine.books.idle_energy)]
        # A part that comes in the very instant at which the time is up keeps the machine awake.
        self._countdown = Timer(machine.clock, self._fall_asleep, TIME_LIMITS)
        self._asleep = self._waking = self._since = 0.0
        self._wake_ups, self._was_on_duty = 0, True
        machine.on_change.append(self._follow_state)
        machine.on_stop.append(self._follow_stop)
        machine.is_watched = True
        equipment.on_open_books.append(self._open_books)
        equipment.on_close_books.append(self._close_books)

    def _follow_state(self) -> None:
        machine = self._machine
        if machine.doing != IDLE:
            self._countdown.cancel()
            if machine.is_asleep:
                self._wake()
        elif not machine.is_asleep and not machine.is_warming_up and self._countdown.due == inf:
            self._countdown.set(self._after)

    def _follow_stop(self) -> None:
        machine = self._machine
        self._count_sleep()
        self._was_on_duty = not machine.off
        self.halted = machine.off or machine.failed > 0 or machine.serviced > 0
        self.review()

    def _fall_asleep(self) -> None:
        self._count_sleep()
        self._machine.is_asleep = True
        self._draw(self._sleeping_watts, NO_LOADS)

    def _wake(self) -> None:
        machine = self._machine
        self._count_sleep()
        self._wake_ups += 1
        self.left = self._wake_time()
        machine.is_asleep, machine.idle_watts = False, self._idle_watts
        if self.left:
            machine.is_warming_up = True
            machine.restate()
            self.take_turn(self._power)
        else:
            machine.refresh()

    def run(self) -> None:
        self._waking += self.left
        self._draw(0.0, self._waking_loads)
        super().run()

    def pause(self) -> None:
        self._waking -= self.left
        self._draw(self._idle_watts, NO_LOADS)

    def done(self) -> None:
        self._draw(self._idle_watts, NO_LOADS)
        self._machine.is_warming_up = False
        self._machine.restate()

    def _draw(self, idle_watts: float, loads: list[Load]) -> None:
        machine = self._machine
        machine.idle_watts, machine.warm_up_loads = idle_watts, loads
        machine.refresh()

    def _count_sleep(self) -> None:
        """Outside its shifts a machine is switched off, so sleep saves nothing there."""
        if self._machine.is_asleep and self._was_on_duty:
            self._asleep += self.clock.now - self._since
        self._since = self.clock.now

    def _still_to_wake(self) -> float:
        """`_waking` counts a wake-up in full as it begins."""
        return self.timer.due - self.clock.now if self.is_running else 0.0

    def _open_books(self) -> None:
        self._count_sleep()
        self._asleep, self._waking, self._wake_ups = 0.0, self._still_to_wake(), 0

    def _close_books(self, record: EquipmentRecord) -> None:
        self._count_sleep()
        record.asleep += self._asleep / SECOND
        record.waking += (self._waking - self._still_to_wake()) / SECOND
        record.wake_ups += self._wake_ups
