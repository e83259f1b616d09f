"""The phases of heating or cooling, and the station that has them."""

from __future__ import annotations

from functools import partial
from math import inf
from typing import Final, cast

from linesim.engine.clock.timers import SECOND, ticks, ticks_within
from linesim.engine.equipment.assembly import Stand, take_apart
from linesim.engine.equipment.chamber import Chamber
from linesim.engine.equipment.charge import Charge, TimedCharge
from linesim.engine.equipment.setting import Setting
from linesim.engine.equipment.shop import Shop
from linesim.engine.equipment.station import Phase, Slot, chain
from linesim.engine.flow.life_cycle import passes, scrap
from linesim.engine.flow.moves import Part, Step
from linesim.engine.records.meters import Load
from linesim.engine.records.states import WAITING, WORKING
from linesim.engine.work.machine import Equipment
from linesim.engine.work.shifts import Shifts
from linesim.scenario.schema.equipment import Heater

_LOAD_STEPS: Final = [1 / 32, 1 / 8, 1 / 3, 2 / 3, 1.0]
"""Their ends, as shares of the heating time. The first is short, since a cold part takes the most."""


class SetUp(Phase):
    """Works out what each part of the load needs."""

    def __init__(self, settings: dict[Step, Setting]) -> None:
        super().__init__()
        self._settings = settings

    def begin(self, slot: Slot, part: Part) -> None:
        chamber = cast(Chamber, slot)
        parts, chamber.loaded, chamber.charges = chamber.loaded, [], []
        times: dict[Step, float] = {}
        for each in parts:
            if each.step not in times:
                times[each.step] = each.step.time()
            chamber.charges.append(self._settings[each.step].charge(each, times[each.step], len(parts)))
        chamber.done()


class WaitForEnoughTime(Phase):
    """A heater starts nothing that cannot be joined before the next stop, if any spell is long enough."""

    def __init__(self, shifts: Shifts, until_joined: float) -> None:
        super().__init__()
        self._shifts, self._until_joined = shifts, until_joined

    def begin(self, slot: Slot, part: Part) -> None:
        shifts, now = self._shifts, slot.clock.now
        heating = ticks(cast(Chamber, slot).charges[0].planned)
        if not shifts.on and not slot.off and now + heating < shifts.start:
            slot.wait()
            slot.clock.at(shifts.start - heating, partial(self.begin, slot, part))
        elif shifts.on and now + heating + self._until_joined > shifts.end and now > shifts.start:
            slot.wait()
            shifts.on_change.append(partial(self.begin, slot, part))
        else:
            slot.done()


class Treat(Phase):
    """After a pause the parts have cooled, so what they need is worked out anew."""

    def __init__(self, shop: Shop, equipment: Equipment, step: Step) -> None:
        super().__init__(shop.need(equipment, step))
        self._full_power: float = 0.99 * equipment.settings.power

    def begin(self, slot: Slot, part: Part) -> None:
        slot.take_turn(self.need)

    def run(self, slot: Slot, part: Part) -> None:
        chamber = cast(Chamber, slot)
        seconds = total = 0.0
        joules: list[float] = []
        for charge in chamber.charges:
            time, energy = charge.need()
            seconds, total = max(seconds, time), total + energy
            joules.append(energy)
            charge.trace("heating")
        chamber.heating_time, chamber.left = seconds, ticks_within(seconds)
        if not total or not seconds or 0 < self._full_power < total / seconds:
            chamber.loads = _loads(chamber.charges, joules, seconds)
        else:
            _draw_in_steps(chamber, joules)
        chamber.spell(WORKING)

    def pause(self, slot: Slot) -> None:
        chamber = cast(Chamber, slot)
        _end_spell(chamber, chamber.heating_time - chamber.left / SECOND)


def _draw_in_steps(chamber: Chamber, joules: list[float]) -> None:
    """An oven, or a heater that a limit holds back, draws the most at first."""
    charges, before, start = chamber.charges, [0.0] * len(joules), 0.0
    steps: list[tuple[float, list[Load]]] = []
    for share in _LOAD_STEPS:
        end = ticks_within(share * chamber.heating_time)
        drawn = [charge.drawn(end / SECOND) for charge in charges] if share < 1 else joules
        amounts = [drawn[k] - before[k] for k in range(len(charges))]
        steps.append((chamber.clock.now + start, _loads(charges, amounts, (end - start) / SECOND)))
        before, start = drawn, end
    chamber.loads, chamber.later_loads = steps[0][1], steps[:0:-1]
    chamber.plan_next_load()


def _loads(charges: list[Charge], joules: list[float], seconds: float) -> list[Load]:
    loads: list[Load] = []
    for position, charge in enumerate(charges):
        if seconds and joules[position] > 0:
            for share, account in charge.accounts:
                loads.append((joules[position] / seconds * share, account))
    return loads


def _end_spell(chamber: Chamber, seconds: float) -> None:
    chamber.load_timer.cancel()
    for charge in chamber.charges:
        charge.advance(seconds)
        charge.trace("heated")


class Count(Phase):
    """The heating is over. The parts may then have to cool."""

    def __init__(self, settings: dict[Step, Setting]) -> None:
        super().__init__()
        self._settings = settings

    def begin(self, slot: Slot, part: Part) -> None:
        chamber, cool_to = cast(Chamber, slot), part.step.cool_to
        _end_spell(chamber, inf)
        chamber.operations += len(chamber.charges)
        for charge in chamber.charges:
            self._settings[charge.part.step].count(charge)
        if cool_to is None:
            chamber.done()
        else:
            chamber.enter(WAITING)
            chamber.delay(max([each.part.time_to_cool(slot.clock.now, cool_to) for each in chamber.charges]))


class Unload(Phase):
    def __init__(self, step: Step) -> None:
        super().__init__()
        self._keeps_hot = step.cool_to is None and not step.stage.frees

    def begin(self, slot: Slot, part: Part) -> None:
        chamber = cast(Chamber, slot)
        charges = chamber.charges
        for charge in charges:
            if self._keeps_hot and isinstance(charge, TimedCharge):
                chamber.finished.append(charge)
        _stand_ready(chamber)
        for charge in charges:
            _finish(chamber, charge)
        _carry_on(chamber)


class UnloadAgain(Phase):
    """The parts that a stop has let cool are back at their set-point."""

    def begin(self, slot: Slot, part: Part) -> None:
        chamber = cast(Chamber, slot)
        _end_spell(chamber, inf)
        _stand_ready(chamber)
        for charge in chamber.charges:
            chamber.hand_on(charge.part)
        _carry_on(chamber)


def _stand_ready(chamber: Chamber) -> None:
    chamber.serving = None
    if chamber.finished:
        chamber.keep_hot()
    chamber.rest()


def _finish(chamber: Chamber, charge: Charge) -> None:
    part = charge.part
    if charge.is_stuck:
        for name, parting in part.partings.items():
            chamber.books.joints[name].stuck += not parting.free
        scrap(part)
        return
    if part.step.stage.frees:
        take_apart(chamber, part)
    if not part.step.has_outcome or passes(part):
        chamber.hand_on(part)


def _carry_on(chamber: Chamber) -> None:
    if chamber.halted:
        chamber.restated()
    if chamber.next_parts:
        chamber.serve_next()


class ThermalStation(Stand):
    """A heater, furnace or cooler. A heater is a chamber for one part."""

    def __init__(self, shop: Shop, equipment: Equipment) -> None:
        self._settings: dict[Step, Setting] = {}
        self._reheats: dict[Step, Phase] = {}
        super().__init__(shop, equipment)
        self.takes_batches = equipment.settings.at_once > 1
        self.keeps_rework = not self.takes_batches

    def new_slot(self) -> Slot:
        return Chamber(self, self._reheats)

    def phases(self, step: Step) -> list[Phase]:
        if not step.stage.thermal:
            return super().phases(step)
        shop, equipment, settings = self.shop, self.equipment, self.equipment.settings
        self._settings[step] = Setting(shop, equipment, step)
        self._reheats[step] = chain([Treat(shop, equipment, step), UnloadAgain()])
        phases = [*self.changeover(step), SetUp(self._settings)]
        if isinstance(settings, Heater) and not settings.start_before_stop:
            shifts, until_joined = self._settings[step].deadline()
            phases += [] if shifts is None else [WaitForEnoughTime(shifts, until_joined)]
        return [*phases, Treat(shop, equipment, step), Count(self._settings), Unload(step)]
