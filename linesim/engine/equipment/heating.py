"""Heaters, furnaces and coolers: each gathers its load, treats it, and pays to keep finished parts hot."""

from functools import partial
from math import fsum, inf
from typing import Any, Final

from linesim.engine.clock.timers import SECOND, TIME_LIMITS, Timer, ticks, ticks_within
from linesim.engine.equipment.assembly import JoiningStation, take_apart
from linesim.engine.equipment.plant import Plant
from linesim.engine.equipment.setting import Charge, HeaterSetting, TimedCharge
from linesim.engine.equipment.stand import StandSlot
from linesim.engine.equipment.station import Phase, Slot, Station, Work, chain
from linesim.engine.flow.life_cycle import passes, scrap
from linesim.engine.flow.moves import Part, Step
from linesim.engine.records.meters import NO_LOADS, Load
from linesim.engine.records.states import WAITING, WORKING
from linesim.engine.work.activity import Need
from linesim.engine.work.machine import Equipment
from linesim.engine.work.stops import WarmUp
from linesim.scenario.schema.equipment import Cooler, Furnace, Heater

_LOAD_STEPS: Final = [1 / 32, 1 / 8, 1 / 3, 2 / 3, 1.0]
"""Their ends, as shares of the heating time. The first is short, since a cold part takes the most."""


class Chamber(StandSlot):
    def __init__(self, station: Station, reheats: dict[Step, Phase[Any]]) -> None:
        super().__init__(station)
        settings, self._claims = station.equipment.settings, station.plant.claims
        self._reheats = reheats  # For each step that heats or cools here, the operation after a stop.
        self._full_power: float = 0.99 * settings.power
        self._batch: int = settings.at_once
        self.loaded: list[Part] = []  # Here, and not begun yet.
        self.charges: list[Charge] = []
        self._later_loads: list[tuple[float, list[Load]]] = []  # What it draws from when, the next one last.
        self.load_timer = Timer(self.clock, self._draw_next_load)
        self._soak_timer = Timer(self.clock, self._soak)
        self._is_sealed = self._is_overdue = self._is_keeping = False
        max_wait = settings.max_wait if isinstance(settings, Furnace | Cooler) else None
        self._max_wait = None if max_wait is None else ticks(max_wait)
        self._patience = Timer(self.clock, self.start_batch, TIME_LIMITS)
        self.finished: list[TimedCharge] = []  # At their set-point, and still here.
        self._cooled: list[Charge] = []  # Those of them that a stop has let cool.
        if isinstance(settings, Furnace) and settings.warm_up:
            WarmUp(self, settings.warm_up, station.plant.need(station.equipment, None))

    def has_room(self) -> bool:
        return not self._is_sealed and len(self.parts) < self._batch

    def is_busy(self) -> bool:
        return self._is_overdue or super().is_busy()

    def is_part_full(self) -> bool:
        return bool(self.loaded) and self.serving is None and not self._is_overdue

    def receive(self, part: Part) -> None:
        if part.step not in self._reheats or (self.serving is not None and not self._is_sealed):
            if self.serving is None:
                self.loads = self.equipment.loads
            super().receive(part)
            return
        self.loaded.append(part)
        if self._is_sealed and self.serving is not None:
            self._begin_if_loaded()
        elif len(self.loaded) == self._batch:
            self._seal()
        else:
            self.enter(WAITING)
            if self._max_wait is not None and self._patience.due == inf and not self._is_overdue:
                self._patience.set(self._max_wait)
            part.step.flow.look_for_standstill()

    def start_batch(self) -> None:
        """Start part-full. After a stop, it first loads what waits at its door."""
        self._is_overdue = self.halted
        if not self.halted:
            self._seal()

    def _seal(self) -> None:
        """Start with the parts that are here and those that are on their way."""
        self._is_sealed, self._is_overdue, self.serving = True, False, self.loaded[0]
        self._patience.cancel()
        self.station.set_open(self, False)
        self._begin_if_loaded()

    def _begin_if_loaded(self) -> None:
        if self.is_complete():
            first = self.loaded[0]
            self.phase = self.station.operations[first.step]
            self.phase.begin(self, first)

    def plan_loads(self, joules: list[float], seconds: float) -> None:
        """An oven, or a heater that a limit holds back, draws the most at first. Others draw evenly."""
        is_even = not seconds or not (total := fsum(joules)) or 0 < self._full_power < total / seconds
        before, start, self._later_loads = [0.0] * len(joules), 0.0, []
        for share in [1.0] if is_even else _LOAD_STEPS:
            end = ticks_within(share * seconds) / SECOND if share < 1 else seconds
            drawn = [charge.drawn(end) for charge in self.charges] if share < 1 else joules
            loads = [
                ((drawn[k] - before[k]) / (end - start) * part, account)
                for k, charge in enumerate(self.charges)
                for part, account in charge.accounts
                if drawn[k] > before[k] and end > start
            ]
            self._later_loads.insert(0, (self.clock.now + ticks(start), loads))
            before, start = drawn, end
        self._draw_next_load()

    def _draw_next_load(self) -> None:
        self.loads = self._later_loads.pop()[1]
        self.enter(WORKING)
        if self._later_loads:
            self.load_timer.set(self._later_loads[-1][0] - self.clock.now)

    def keep_hot(self) -> None:
        """Hold the finished parts at their temperature, if the power limit leaves enough for that."""
        loads = self._holding_loads()
        watts = fsum([load[0] for load in loads]) if self._claims.is_limited else 0.0
        self._is_keeping = bool(self.finished) and (not watts or self._claims.hold(watts, self.let_cool))
        if self._is_keeping:
            self.holding_loads = loads
            for charge in self.finished:
                charge.hold()
        self.rest()

    def _holding_loads(self) -> list[Load]:
        """A part that waits in an oven takes less and less, so its load is worked out for a short time."""
        now, step = self.clock.now, min([each.soaking_step() for each in self.finished], default=inf)
        self._soak_timer.cancel()
        if step < inf:
            self._soak_timer.set(ticks(step))
        return [(each.holding_power(now, step), each.joint) for each in self.finished]

    def _soak(self) -> None:
        if self._is_keeping:
            self.holding_loads = self._holding_loads()
            self.enter(self.doing)

    def let_cool(self) -> None:
        if self._is_keeping:
            self._is_keeping, self.holding_loads = False, NO_LOADS
            self._claims.holding.pop(self.let_cool, None)
            self._soak_timer.cancel()
            for charge in self.finished:
                charge.expose()
            self.enter(self.doing)

    def release(self, part: Part) -> None:
        for charge in self.finished:
            if charge.part is part and self._is_keeping:
                charge.expose()
        self.finished = [charge for charge in self.finished if charge.part is not part]
        if not self.finished:
            self.let_cool()
        elif self._is_keeping:
            self.holding_loads = self._holding_loads()
        self._is_sealed = self._is_sealed and len(self.parts) > 1
        super().release(part)

    def restated(self) -> None:
        if self.halted:
            self.let_cool()
            self._cooled += [each for each in self.finished if each.part.decay and self._take_back(each.part)]
        elif self._cooled and self.serving is None:
            self.charges, self._cooled = self._cooled, []
            first = self.serving = self.charges[0].part
            self.phase = self._reheats[first.step]
            self.phase.begin(self, first)
        elif self._is_overdue:
            self._patience.cancel()
            self._patience.set(0.0)
        super().restated()

    def _take_back(self, part: Part) -> bool:
        """Stop a finished part from leaving, or from taking its mate, and say whether that was possible."""
        if part.step not in self._reheats:
            return False  # It has gone on to another step here.
        if part.step.ends_component and self.joins and self.serving is None:
            self.stop_waiting()
            return True
        return part.withdraw()


class TimedHeating(Work):
    """With no physics, no batch and no shifts to mind, heating is work whose time counts for its joints."""

    def __init__(self, need: Need | None, setting: HeaterSetting) -> None:
        super().__init__(need)
        self._setting = setting

    def begin(self, slot: Slot, part: Part) -> None:
        slot.loads = slot.equipment.loads
        slot.planned = part.step.time()
        slot.work(slot.planned, self.need)

    def end(self, slot: Slot, part: Part) -> None:
        for joint in self._setting.counts_for:
            joint.record.heating_time.add(slot.planned / SECOND)
        super().end(slot, part)


class SetUp(Phase[Chamber]):
    """Works out what each part of the load needs."""

    def __init__(self, settings: dict[Step, HeaterSetting]) -> None:
        super().__init__()
        self._settings = settings

    def begin(self, slot: Chamber, part: Part) -> None:
        parts, slot.loaded = slot.loaded, []
        times = {step: step.time() for step in dict.fromkeys([each.step for each in parts])}
        load, settings = len(parts), self._settings
        slot.charges = [settings[each.step].charge(each, times[each.step], load) for each in parts]
        if load > 1:
            longest = max([charge.planned for charge in slot.charges])
            for charge in slot.charges:
                charge.stay_for(longest)
        self._wait_for_enough_time(slot, part)

    def _wait_for_enough_time(self, slot: Chamber, part: Part) -> None:
        """A heater starts nothing that cannot be joined before the next stop, if any spell is long enough."""
        shifts, until_joined = self._settings[part.step].deadline
        now, heating = slot.clock.now, ticks(slot.charges[0].planned)
        again = partial(self._wait_for_enough_time, slot, part)
        if shifts and not (shifts.on or slot.off) and now + heating < shifts.start:
            slot.wait()
            slot.clock.at(shifts.start - heating, again)
        elif shifts and shifts.on and now + heating + until_joined > shifts.end and now > shifts.start:
            slot.wait()
            shifts.on_change.append(again)
        else:
            self.end(slot, part)


class Treat(Phase[Chamber]):
    """After a pause the parts have cooled, so what they need is worked out anew."""

    def __init__(self, need: Need | None, settings: dict[Step, HeaterSetting] | None) -> None:
        super().__init__(need)
        self._settings = settings  # None where it only makes up for a stop, which is no operation.

    def begin(self, slot: Chamber, part: Part) -> None:
        slot.take_turn(self.need)

    def run(self, slot: Chamber, part: Part) -> None:
        seconds, joules = 0.0, []
        for charge in slot.charges:
            time, energy = charge.need()
            seconds = max(seconds, time)
            joules.append(energy)
            charge.trace("heating")
        slot.planned = slot.left = ticks_within(seconds)
        slot.plan_loads(joules, seconds)
        slot.spell(WORKING)

    def pause(self, slot: Chamber) -> None:
        self._advance(slot, (slot.planned - slot.left) / SECOND)

    def end(self, slot: Chamber, part: Part) -> None:
        self._advance(slot, inf)
        if self._settings is not None:
            slot.operations += len(slot.charges)
            for charge in slot.charges:
                self._settings[charge.part.step].count(charge)
        super().end(slot, part)

    def _advance(self, slot: Chamber, seconds: float) -> None:
        slot.load_timer.cancel()
        for charge in slot.charges:
            charge.advance(seconds)
            charge.trace("heated")


class Unload(Phase[Chamber]):
    """`again` is for parts that a stop had let cool, and that are back at their set-point."""

    def __init__(self, step: Step, *, again: bool) -> None:
        super().__init__()
        self._again, self._keeps_hot = again, not (again or step.stage.frees) and step.cool_to is None

    def begin(self, slot: Chamber, part: Part) -> None:
        charges, slot.serving = slot.charges, None
        slot.finished += [each for each in charges if self._keeps_hot and isinstance(each, TimedCharge)]
        slot.keep_hot()
        for charge in charges:
            if self._again or self._passes(slot, charge.part, charge.is_stuck):
                slot.hand_on(charge.part)
        if slot.halted:
            slot.restated()
        slot.serve_next()

    def _passes(self, slot: Chamber, part: Part, is_stuck: bool) -> bool:
        if is_stuck:
            for name, dismantling in part.dismantlings.items():
                slot.station.plant.joints[name].record.stuck += not dismantling.free
            scrap(part)
            return False
        if part.step.stage.frees:
            take_apart(slot, part)
        return passes(part)


class ThermalStation(JoiningStation):
    """A heater, furnace or cooler. A heater is a chamber for one part."""

    def __init__(self, plant: Plant, equipment: Equipment) -> None:
        self._settings: dict[Step, HeaterSetting] = {}
        self._reheats: dict[Step, Phase[Any]] = {}
        is_heater = isinstance(equipment.settings, Heater)
        self._is_timed = is_heater and not (equipment.has_physics or plant.has_calendars)
        super().__init__(plant, equipment)
        self.takes_batches = equipment.settings.at_once > 1
        self.keeps_rework = not self.takes_batches

    def new_slot(self) -> Slot:
        return super().new_slot() if self._is_timed else Chamber(self, self._reheats)

    def work(self, step: Step) -> list[Phase[Any]]:
        if not step.stage.thermal:
            return super().work(step)
        need, setting = self.plant.need(self.equipment, step), HeaterSetting(self.plant, self.equipment, step)
        if self._is_timed:
            return [TimedHeating(need, setting), *super().work(step)[1:]]
        self._settings[step] = setting
        self._reheats[step] = chain([Treat(need, None), Unload(step, again=True)])
        return [SetUp(self._settings), Treat(need, self._settings)]

    def phases(self, step: Step) -> list[Phase[Any]]:
        phases = super().phases(step)
        return [*phases[:-1], Unload(step, again=False)] if step in self._settings else phases
