"""The phases of heating or cooling, and the station that has them."""

from __future__ import annotations

from functools import partial
from math import inf
from typing import Any

from linesim.engine.clock.timers import SECOND, ticks, ticks_within
from linesim.engine.equipment.assembly import Stand, take_apart
from linesim.engine.equipment.chamber import Chamber
from linesim.engine.equipment.charge import TimedCharge
from linesim.engine.equipment.setting import Setting
from linesim.engine.equipment.shop import Shop
from linesim.engine.equipment.station import Phase, Slot, Work, chain
from linesim.engine.flow.life_cycle import passes, scrap
from linesim.engine.flow.moves import Part, Step
from linesim.engine.records.states import WORKING
from linesim.engine.work.activity import Need
from linesim.engine.work.machine import Equipment
from linesim.scenario.schema.equipment import Heater


class TimedHeating(Work):
    """With no physics, no batch and no shifts to mind, heating is work whose time counts for its joints."""

    def __init__(self, need: Need | None, setting: Setting) -> None:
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

    def __init__(self, settings: dict[Step, Setting]) -> None:
        super().__init__()
        self._settings = settings

    def begin(self, slot: Chamber, part: Part) -> None:
        parts, slot.loaded = slot.loaded, []
        times = {step: step.time() for step in dict.fromkeys([each.step for each in parts])}
        slot.charges = [
            self._settings[each.step].charge(each, times[each.step], len(parts)) for each in parts
        ]
        self._wait_for_enough_time(slot, part)

    def _wait_for_enough_time(self, slot: Chamber, part: Part) -> None:
        """A heater starts nothing that cannot be joined before the next stop, if any spell is long enough."""
        shifts, until_joined = self._settings[part.step].deadline
        now, heating = slot.clock.now, ticks(slot.charges[0].planned)
        if shifts is not None and not (shifts.on or slot.off) and now + heating < shifts.start:
            slot.wait()
            slot.clock.at(shifts.start - heating, partial(self._wait_for_enough_time, slot, part))
        elif (
            shifts is not None
            and shifts.on
            and now + heating + until_joined > shifts.end
            and now > shifts.start
        ):
            slot.wait()
            shifts.on_change.append(partial(self._wait_for_enough_time, slot, part))
        else:
            self.end(slot, part)


class Treat(Phase[Chamber]):
    """After a pause the parts have cooled, so what they need is worked out anew."""

    def __init__(self, need: Need | None, settings: dict[Step, Setting] | None) -> None:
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
            for name, parting in part.partings.items():
                slot.station.shop.joints[name].record.stuck += not parting.free
            scrap(part)
            return False
        if part.step.stage.frees:
            take_apart(slot, part)
        return passes(part)


class ThermalStation(Stand):
    """A heater, furnace or cooler. A heater is a chamber for one part."""

    def __init__(self, shop: Shop, equipment: Equipment) -> None:
        self._settings: dict[Step, Setting] = {}
        self._reheats: dict[Step, Phase[Any]] = {}
        is_heater = isinstance(equipment.settings, Heater)
        self._is_timed = is_heater and not (equipment.has_physics or shop.has_calendars)
        super().__init__(shop, equipment)
        self.takes_batches = equipment.settings.at_once > 1
        self.keeps_rework = not self.takes_batches

    def new_slot(self) -> Slot:
        return super().new_slot() if self._is_timed else Chamber(self, self._reheats)

    def work(self, step: Step) -> list[Phase[Any]]:
        if not step.stage.thermal:
            return super().work(step)
        need, setting = self.shop.need(self.equipment, step), Setting(self.shop, self.equipment, step)
        if self._is_timed:
            return [TimedHeating(need, setting), *super().work(step)[1:]]
        self._settings[step] = setting
        self._reheats[step] = chain([Treat(need, None), Unload(step, again=True)])
        return [SetUp(self._settings), Treat(need, self._settings)]

    def phases(self, step: Step) -> list[Phase[Any]]:
        phases = super().phases(step)
        return [*phases[:-1], Unload(step, again=False)] if step in self._settings else phases
