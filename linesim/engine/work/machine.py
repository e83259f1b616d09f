"""A machine is one of an equipment's `count`: an account of its time, and one activity that can pause."""

from collections.abc import Callable
from math import inf
from typing import Final

from linesim.engine.clock.streams import Draw, Streams
from linesim.engine.clock.timers import SECOND
from linesim.engine.plan import Plan
from linesim.engine.records.books import Books
from linesim.engine.records.meters import NO_LOADS, ActivePeriod, Level, Load, Meter
from linesim.engine.records.record import STATES, EquipmentRecord
from linesim.engine.records.states import DOWN, IDLE, OFF, OVERTIME, SERVICE, SETUP, WAITING, WORKING
from linesim.engine.work.activity import Activity, Need, Spot
from linesim.physics.heaters import reactive_share

_NOT_STOPPED: Final = -1
STATE_NAMES: Final = ["working", "setup", "down", "down", "working", "off", "waiting", "blocked", "idle"]


class Equipment:
    """What the machines of one piece of equipment have in common."""

    def __init__(self, name: str, plan: Plan, books: Books, streams: Streams) -> None:
        self.name, self.books, self.streams = name, books, streams
        self.settings = settings = books.scenario.equipment[name]
        self.has_physics = any(name in recipe.treatments for recipe in plan.recipes.values())
        has_power = bool(settings.power or settings.idle_power or self.has_physics)
        self.draws_power = has_power and name not in plan.unused
        self.calendar = books.scenario.calendar_of(name)
        self.finishes_work: bool = self.calendar is not None and self.calendar.at_stop == "finish"
        self.has_standing_loss: bool = settings.type == "furnace"  # Its idle power goes on while it works.
        self.loads: list[Load] = [(float(settings.power), books.other_energy)] if settings.power else NO_LOADS
        self.priority: float = settings.priority or inf
        self.machines: list[Machine] = []
        self.level: Level | None = None  # Of a storage or a conveyor.
        self.setups: dict[tuple[str, str], Draw] = {}
        self.on_open_books: list[Callable[[], None]] = []  # For totals that are kept outside its machines.
        self.on_close_books: list[Callable[[EquipmentRecord], None]] = []

    def least_setup(self, kind: str) -> float:
        """The mean time of the shortest changeover to this kind of part, on a machine that has no work."""
        idle = [each for each in self.machines if each.doing == IDLE] or self.machines
        return min([self.settings.mean_setup(each.set_for or "", kind) for each in idle])

    def open_books(self) -> None:
        """The warm-up is over."""
        for machine in self.machines:
            machine.open_books()
        if self.level is not None:
            self.level.open_books()
        for listener in self.on_open_books:
            listener()

    def close_books(self) -> EquipmentRecord:
        record = EquipmentRecord(dict.fromkeys(STATES, 0.0))
        if self.level is not None:
            self.level.write(record)
        for machine in self.machines:
            machine.close_books(record)
        for listener in self.on_close_books:
            listener(record)
        record.reactive_energy = record.energy * reactive_share(self.settings.power_factor)
        return record


class Machine(Activity):
    __slots__ = """_active_since _operations_before _period _stop_state _worked_before
        after_work books changeovers copies doing equipment failed failures
        holding_loads idle_watts index is_asleep is_warming_up is_watched loads meter
        name on_change on_stop on_work operations rejects serviced set_for since spent
        state warm_up_loads""".split()  # noqa: SIM905

    def __init__(self, equipment: Equipment, copies: int = 1) -> None:
        books = equipment.books
        super().__init__(books.clock)
        self.equipment, self.books, self.copies = equipment, books, copies
        self.name, self.index = equipment.name, len(equipment.machines)
        self.spot = Spot(self.name, self.index, equipment.settings.position)
        self.spot.priority = equipment.priority
        equipment.machines.append(self)
        self.spent = [0.0] * len(STATE_NAMES)
        self.state = self.doing = IDLE  # `doing` is what the state would be but for a stop.
        self.since = self._active_since = self._worked_before = 0.0
        self._period: ActivePeriod | None = None  # The present one, if anyone has asked for it.
        self.operations = self.rejects = self.failures = self.changeovers = 0
        self._operations_before = 0
        self.failed = self.serviced = 0  # Stops nest, so these count them.
        self._stop_state = _NOT_STOPPED
        self.is_asleep = self.is_warming_up = False  # Waking from standby is a warm-up too.
        self.on_stop: list[Callable[[], None]] = []  # Called whenever a stop begins or ends.
        self.on_change: list[Callable[[], None]] = []  # Called whenever it enters a state.
        self.on_work: list[Callable[[], None]] = []  # Called once, when it next works.
        self.after_work: list[Callable[[], None]] = []  # Called once, when it next does not.
        self.meter = Meter(books.mains, books.idle_energy) if equipment.draws_power else None
        self.loads, self.holding_loads, self.warm_up_loads = equipment.loads, NO_LOADS, NO_LOADS
        self.idle_watts: float = equipment.settings.idle_power * copies
        self.is_watched = True  # A change of state may concern more than its own account.
        self.set_for: str | None = None

    def holding(self) -> str | None:
        """The kind of part that it has, for the trace; None to be left out of that."""
        return ""

    def is_busy(self) -> bool:
        """Whether something is going on here that will end by itself."""
        return False

    def is_mid_work(self) -> bool:
        """Whether it has work in hand that `at_stop: finish` lets it end."""
        return self.is_running

    def is_working(self) -> bool:
        return self.state in (WORKING, OVERTIME)

    def is_only_waking(self) -> bool:
        return self._stop_state == SETUP and self.equipment.settings.standby is not None

    def worked(self) -> float:
        """The time at work since the run began."""
        present = self.clock.now - self.since if self.is_working() else 0.0
        return self._worked_before + self.spent[WORKING] + self.spent[OVERTIME] + present

    def operations_done(self) -> int:
        """Since the run began."""
        return self._operations_before + self.operations

    def enter(self, doing: int) -> None:
        now = self.clock.now
        if now != self.since:
            state = self.state
            self.spent[state] += now - self.since
            if state > OFF:
                if self._period is not None:
                    self.end_period()
                self._active_since = now
            elif state == OFF:
                self._active_since += now - self.since
            self.since = now
        self.doing = self.state = doing
        if self.is_watched:
            self._report()

    def _report(self) -> None:
        if self._stop_state != _NOT_STOPPED:
            self.state = self._stop_state
        if (meter := self.meter) is not None:
            self._draw(meter)
        if (tracer := self.books.tracer) is not None and (part := self.holding()) is not None:
            tracer.span(self, self.name, self.index, STATE_NAMES[self.state], part)
        while self.on_work and self.is_working():
            self.on_work.pop()()
        while self.after_work and self.doing != WORKING:
            self.after_work.pop(0)()
        if self.on_change:
            for listener in self.on_change:
                listener()
        elif meter is None and tracer is None:
            self.is_watched = self._stop_state != _NOT_STOPPED or bool(self.on_work or self.after_work)

    def _draw(self, meter: Meter) -> None:
        if self.halted:
            watts, loads = (0.0, NO_LOADS) if self.off else (self.idle_watts, self.warm_up_loads)
            meter.draw(watts, loads)
        elif self.doing == WORKING and self.loads:
            meter.draw(self.idle_watts if self.equipment.has_standing_loss else 0.0, self.loads)
        else:
            meter.draw(self.idle_watts, self.holding_loads)

    def refresh(self) -> None:
        """Bring its account, its meter and the trace up to now."""
        self.is_watched = True
        self.enter(self.doing)

    def restate(self) -> None:
        """Call this after changing what stops it."""
        stop = SERVICE if self.serviced else DOWN if self.failed else _NOT_STOPPED
        if self.off:
            goes_on = self.equipment.finishes_work and self.is_mid_work() and not self.halted
            stop = OVERTIME if goes_on and stop == _NOT_STOPPED else OFF
        elif self.is_warming_up and stop == _NOT_STOPPED:
            stop = SETUP
        self._stop_state, self.halted = stop, stop not in (_NOT_STOPPED, OVERTIME)
        self.refresh()
        self.review()
        for listener in self.on_stop:
            listener()
        self.restated()

    def restated(self) -> None:
        """What a kind of equipment does when a stop begins or ends."""

    def work(self, time: float, need: Need | None) -> None:
        """Work for so long, and then call `done`."""
        if self.halted or need is not None:
            self.left = time
            self.take_turn(need)
        else:
            self.need, self.is_running = None, True
            if self.doing != WORKING or self.is_watched:
                self.enter(WORKING)
            self.timer.set(time)

    def spell(self, doing: int) -> None:
        """Spend the time that is `left` in this state, unless it is interrupted."""
        self.is_running = True
        self.timer.set(self.left)
        self.enter(doing)

    def run(self) -> None:
        self.spell(WORKING)

    def wait(self) -> None:
        self.enter(WAITING)

    def let_go(self) -> None:
        super().let_go()
        self.end_overtime()

    def end_overtime(self) -> None:
        if self._stop_state == OVERTIME:
            self.restate()

    def changeover_time(self, kind: str) -> float:
        """The first part of a run finds the machine set up for it."""
        before, self.set_for = self.set_for, kind
        if before is None or before == kind:
            return 0.0
        setup, draws = self.equipment.settings.setup, self.equipment.setups
        if (before, kind) not in draws:
            given = setup.get(before, {}).get(kind) if isinstance(setup, dict) else setup
            draws[before, kind] = self.equipment.streams.times(given, "setup", self.name, before, kind)
        time = draws[before, kind]()
        self.changeovers += time > 0
        return time

    def active_period(self) -> ActivePeriod | None:
        """Its length is filled in when it ends."""
        if self.state >= OFF:
            return None
        self._period = self._period or ActivePeriod()
        return self._period

    def end_period(self) -> None:
        if self._period is not None:
            self._period.length, self._period = self.since - self._active_since, None

    def open_books(self) -> None:
        self.refresh()
        self._worked_before, self.spent = self.worked(), [0.0] * len(STATE_NAMES)
        self._operations_before = self.operations_done()
        self.operations = self.rejects = self.failures = self.changeovers = 0
        if self.meter is not None:
            self.meter.book()
            self.meter.joules = 0.0

    def close_books(self, record: EquipmentRecord) -> None:
        """Add its totals to those of its equipment."""
        self.refresh()
        seconds = [time * self.copies / SECOND for time in self.spent]
        for state, name in enumerate(STATE_NAMES):
            if state not in (OFF, OVERTIME):
                record.seconds[name] += seconds[state]
        record.overtime += seconds[OVERTIME]
        record.maintenance += seconds[SERVICE]
        record.operations += self.operations
        record.rejects += self.rejects
        record.failures += self.failures
        record.changeovers += self.changeovers
        if self.meter is not None:
            self.meter.book()
            record.energy += self.meter.joules
