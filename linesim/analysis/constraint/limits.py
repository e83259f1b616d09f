"""The kinds of thing that can limit output. Each is described here and nowhere else.

A kind says how much of it a unit needs, how much of it a run used, and what relieves it. The capacity
estimate, the search for the bottleneck, the advice and the validation all read that. To add a kind, write
a subclass of `Limit`, and list it in `_BY_TYPE` or in `limits_of`.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from linesim.analysis.constraint.demand import Demand, machines_on_hand, share_on_duty
from linesim.engine import Plan
from linesim.engine.records.record import RunRecord
from linesim.formatting import duration, input_number, number, percent
from linesim.scenario import Scenario
from linesim.scenario.field_errors import listed
from linesim.scenario.model.routing import all_steps, products, release_of, uses_thermal_model
from linesim.scenario.schema.calendar import DAY, WEEKDAYS, clock_time
from linesim.scenario.schema.distributions import Exponential
from linesim.scenario.schema.equipment import Conveyor, Storage

Changes = dict[str, Any]
"""Paths and values, as for `--set`."""

_STEP = 1.5
"""What the advice multiplies by, where "one more" means nothing or too little."""

_BEING_LOADED = "waiting to be loaded"
_WORTH_A_WORD = 0.05


class Remedy(NamedTuple):
    kind: str
    """The `kind` of the advice."""
    change: str
    """Completes "With ...,"."""
    settings: Changes
    reason: str = ""
    """A sentence on why it is worth trying."""
    is_a_long_shot: bool = False
    """Nothing in the run speaks for it, so it is reported only if it gains."""


@dataclass(frozen=True)
class Limit:
    kind: ClassVar[str]
    scenario: Scenario
    name: str
    """What a result calls it: the name of equipment, or else the path of a setting."""
    part: str = ""
    """The part whose release it limits."""

    @property
    def label(self) -> str:
        """What a sentence calls it."""
        return f'"{self.name}"'

    @property
    def holds_others_up(self) -> bool:
        """Whether it can cost much output even when little of it is used, by making others wait."""
        return False

    def detail(self, demand: Demand, records: Sequence[RunRecord]) -> str:
        """Completes "The bottleneck is LABEL, ..."."""
        return f"with {percent(self.used(demand, records))} of its capacity used"

    def seconds(self, demand: Demand) -> float:
        """The shop's scheduled time in which it could meet this demand, if nothing else held it up."""
        raise NotImplementedError

    def used(self, demand: Demand, records: Sequence[RunRecord]) -> float:
        """The share of its capacity that these runs used. `demand` is that of all the units they made."""
        return _share(self.seconds(demand), sum(record.scheduled for record in records))

    def relief(self) -> Changes:
        """Twice as much of it. The bottleneck is, by definition, the limit whose relief gains the most."""
        raise NotImplementedError

    def remedies(self, demand: Demand) -> Iterator[Remedy]:
        """The steps towards that which a planner would take, the likeliest first."""
        raise NotImplementedError


class EquipmentLimit(Limit):
    """A station: its machines' time."""

    kind = "equipment"

    def detail(self, demand: Demand, records: Sequence[RunRecord]) -> str:
        scheduled = self._time(records)
        hours = "its own shorter hours" if self.has_fewer_shifts else "the time"
        at_work, lost = self._time(records, "working"), self._lost(demand, records)
        # The time for loading is a planned one, and good dispatch can hide some of it.
        rest = scheduled - at_work - sum(lost.values())
        lost[_BEING_LOADED] = lost.get(_BEING_LOADED, 0.0) + min(rest, 0.0)
        working = f"at work {percent(_share(at_work, scheduled))} of {hours}"
        others = [
            f"{words} {percent(_share(seconds, scheduled))}"
            for words, seconds in lost.items()
            if _share(seconds, scheduled) >= _WORTH_A_WORD
        ]
        return listed([working, *others], most=len(others) + 1)

    def seconds(self, demand: Demand) -> float:
        busy = demand.work[self.name] + demand.handling[self.name] + demand.setup[self.name]
        equipment = self.scenario.equipment[self.name]
        busy += demand.operations[self.name] * equipment.at_once * equipment.downtime_per_operation
        return busy / machines_on_hand(self.scenario, self.name)

    def used(self, demand: Demand, records: Sequence[RunRecord]) -> float:
        working = self._time(records, "working")
        if self.scenario.equipment[self.name].at_once > 1:
            working = min(working, demand.work[self.name])  # A batch that is part-full had room for more.
        return _share(working + sum(self._lost(demand, records).values()), self._time(records))

    def relief(self) -> Changes:
        """Equipment with fewer shifts than the shop also gets the shop's."""
        hours = {self._path("calendar"): None} if self.has_fewer_shifts else {}
        return {self._path("count"): 2 * self.scenario.equipment[self.name].count, **hours}

    def remedies(self, demand: Demand) -> Iterator[Remedy]:
        equipment = self.scenario.equipment[self.name]
        if self.has_fewer_shifts:
            yield self._more_hours()
        yield from self._more_of_it(demand)
        if equipment.type == "heater" and uses_thermal_model(self.scenario, self.name):
            power = _kilowatts(_STEP * equipment.power)
            yield Remedy("power", f'"{self.name}" at {power}', {self._path("power"): power})

    @property
    def holds_others_up(self) -> bool:
        return self.has_fewer_shifts

    @property
    def has_fewer_shifts(self) -> bool:
        return share_on_duty(self.scenario.calendar_of(self.name)) < share_on_duty(self.scenario.calendar)

    def _lost(self, demand: Demand, records: Sequence[RunRecord]) -> dict[str, float]:
        """The seconds in which it did not work and yet could take no other part, by their cause."""
        return {
            _BEING_LOADED: demand.handling[self.name],
            "holding parts that cool": demand.cooling[self.name],
            "in setup": self._time(records, "setup"),
            "down": self._time(records, "down"),
        }

    def _more_of_it(self, demand: Demand) -> Iterator[Remedy]:
        count = self.scenario.equipment[self.name].count
        yield Remedy("capacity", f'one more "{self.name}"', {self._path("count"): count + 1})

    def _more_hours(self) -> Remedy:
        calendar = self.scenario.calendar_of(self.name)
        assert calendar is not None
        last = max(calendar.shifts, key=lambda shift: shift.start + shift.seconds)
        free = DAY - (last.start + last.seconds - min(shift.start for shift in calendar.shifts))
        if self.scenario.calendar is not None or free < last.seconds / 2:
            hours = "round the clock" if self.scenario.calendar is None else "in all the shop's shifts"
            return Remedy("capacity", f'"{self.name}" working {hours}', {self._path("calendar"): None})
        start, end = clock_time(last.to % DAY), clock_time((last.to + min(last.seconds, free)) % DAY)
        later = int((last.start + last.seconds) // DAY)
        days = [WEEKDAYS[(day + later) % 7][:3].lower() for day in last.days]
        shifts = [*self._typed_shifts(), {"days": days, "from": start, "to": end}]
        change = f'one more shift for "{self.name}", from {start} to {end}'
        return Remedy("capacity", change, {self._path("calendar.shifts"): shifts})

    def _typed_shifts(self) -> list[dict[str, Any]]:
        typed = self.scenario.document["equipment"][self.name]["calendar"]["shifts"]
        return typed if isinstance(typed, list) else [typed]

    def _path(self, key: str) -> str:
        return f"equipment.{self.name}.{key}"

    def _time(self, records: Sequence[RunRecord], *states: str) -> float:
        """In these states, or else in all."""
        each = [record.equipment[self.name].seconds for record in records]
        return sum(seconds[state] for seconds in each for state in states or seconds)


class _MovingLimit(EquipmentLimit):
    """All its time is measured: its walks or empty runs count as work."""

    @property
    def holds_others_up(self) -> bool:
        return True

    def _lost(self, demand: Demand, records: Sequence[RunRecord]) -> dict[str, float]:
        return {"in setup": self._time(records, "setup"), "down": self._time(records, "down")}


class CrewLimit(_MovingLimit):
    kind = "crew"

    def detail(self, demand: Demand, records: Sequence[RunRecord]) -> str:
        walking = _share(sum(each.equipment[self.name].walking for each in records), self._time(records))
        on_foot = f" (walking {percent(walking)})" if walking >= _WORTH_A_WORD else ""
        return super().detail(demand, records) + on_foot

    def relief(self) -> Changes:
        relief = super().relief()
        if shifts := self._staffed(lambda people: 2 * people):
            return shifts if self._path("calendar") not in relief else relief
        return relief

    def _more_of_it(self, demand: Demand) -> Iterator[Remedy]:
        count = self.scenario.equipment[self.name].count
        settings = self._staffed(lambda people: people + 1) or {self._path("count"): count + 1}
        yield Remedy("capacity", f'one more person in "{self.name}"', settings)

    def _staffed(self, change: Callable[[int], int]) -> Changes:
        """For a crew whose shifts say how many people work them; otherwise empty."""
        calendar = self.scenario.calendar_of(self.name)
        if calendar is None or not calendar.is_staffed:
            return {}
        shifts = zip(self._typed_shifts(), calendar.shifts, strict=True)
        changed = [{**typed, "count": change(shift.people)} for typed, shift in shifts]
        return {self._path("calendar.shifts"): changed, self._path("count"): None}


class TransporterLimit(_MovingLimit):
    kind = "transporter"

    def detail(self, demand: Demand, records: Sequence[RunRecord]) -> str:
        at_work = super().detail(demand, records)
        return f"which keeps to a fixed order of moves and is {at_work}" if self._has_program else at_work

    def relief(self) -> Changes:
        """One program cannot drive two transporters, so they work on call."""
        return super().relief() | ({self._path("program"): None} if self._has_program else {})

    def _more_of_it(self, demand: Demand) -> Iterator[Remedy]:
        if self._has_program:
            yield Remedy("capacity", f'two of "{self.name}", both on call', self.relief())
        else:
            yield from super()._more_of_it(demand)

    @property
    def _has_program(self) -> bool:
        return bool(getattr(self.scenario.equipment[self.name], "program", None))


class StorageLimit(EquipmentLimit):
    """The places of a storage in which parts must stay for a time, or until they are cool."""

    kind = "storage"

    def detail(self, demand: Demand, records: Sequence[RunRecord]) -> str:
        if not demand.work[self.name]:
            return f"down {percent(self.used(demand, records))} of the time"
        stay = "until they are cool" if demand.cooling[self.name] else "for a time"
        return f"where parts must stay {stay}, which takes {percent(self.used(demand, records))} of its room"

    def used(self, demand: Demand, records: Sequence[RunRecord]) -> float:
        return _share(demand.work[self.name] + self._time(records, "down"), self._time(records))

    def _more_of_it(self, demand: Demand) -> Iterator[Remedy]:
        storage = self.scenario.equipment[self.name]
        assert isinstance(storage, Storage)
        if storage.capacity is not None:
            places = math.ceil(_STEP * max(storage.capacity, 1))
            yield Remedy("buffer", f'{places} places in "{self.name}"', {self._path("capacity"): places})


class ConveyorLimit(StorageLimit):
    """A belt passes a part for each pitch, or fewer if parts must cool on it."""

    kind = "conveyor"

    def detail(self, demand: Demand, records: Sequence[RunRecord]) -> str:
        if demand.cooling[self.name]:
            return super().detail(demand, records)
        return f"which carries {percent(self.used(demand, records))} of the parts that its speed allows"

    def _more_of_it(self, demand: Demand) -> Iterator[Remedy]:
        belt = self.scenario.equipment[self.name]
        assert isinstance(belt, Conveyor)
        if demand.cooling[self.name]:
            length = f"{input_number(_STEP * belt.length, 3)} m"
            reason = f'Parts stay on "{self.name}" until they are cool, so it needs room and not speed.'
            yield Remedy("capacity", f'"{self.name}" {length} long', {self._path("length"): length}, reason)
        else:
            faster = _STEP * belt.speed
            speed = f"{number(faster, 3)} m/s" if faster >= 0.1 else f"{number(60 * faster, 3)} m/min"
            yield Remedy("capacity", f'"{self.name}" running at {speed}', {self._path("speed"): speed})


class BufferLimit(Limit):
    """A storage in which parts only wait. It has no pace of its own, but can hide the stops of others."""

    kind = "buffer"

    def seconds(self, demand: Demand) -> float:
        return 0.0

    def relief(self) -> Changes:
        return next(self.remedies(Demand())).settings

    def ran_full(self, records: Sequence[RunRecord]) -> bool:
        room = self._places * self.scenario.equipment[self.name].count
        return any((record.equipment[self.name].max_level or 0) >= room for record in records)

    @property
    def _places(self) -> int:
        storage = self.scenario.equipment[self.name]
        assert isinstance(storage, Storage)
        return storage.capacity or 0

    def remedies(self, demand: Demand) -> Iterator[Remedy]:
        places = 2 * max(self._places, 1)
        yield Remedy(
            "buffer", f'{places} places in "{self.name}"', {f"equipment.{self.name}.capacity": places}
        )


class SupplyLimit(Limit):
    """The arrivals of a part. It has the name of the storage at which they arrive."""

    kind = "supply"

    @property
    def label(self) -> str:
        return f'the supply of "{self.part}" to "{self.name}"'

    def detail(self, demand: Demand, records: Sequence[RunRecord]) -> str:
        return f"as the line uses {percent(self.used(demand, records))} of what arrives"

    def seconds(self, demand: Demand) -> float:
        return demand.parts[self.part] / self.per_second * share_on_duty(self.scenario.calendar)

    def used(self, demand: Demand, records: Sequence[RunRecord]) -> float:
        if self.is_of_a_product:
            totals = [record.products[self.part] for record in records]
            return _share(sum(t.units + t.scrapped for t in totals), sum(t.arrived for t in totals))
        return _share(demand.parts[self.part], self.per_second * sum(record.elapsed for record in records))

    def relief(self) -> Changes:
        return self._faster(2).settings

    def remedies(self, demand: Demand) -> Iterator[Remedy]:
        yield self._faster(_STEP)

    @property
    def is_of_a_product(self) -> bool:
        return self.part in products(self.scenario)

    @property
    def per_second(self) -> float:
        release = release_of(self.scenario, self.part)
        assert release.every is not None
        return release.lot / release.every.mean

    def _faster(self, factor: float) -> Remedy:
        release, path = release_of(self.scenario, self.part), f"release.{self.part}"
        assert release.every is not None
        if release.every.fixed is None and not isinstance(release.every, Exponential):
            # A larger lot keeps the pattern of the arrivals, whatever their distribution is.
            lot = math.ceil(factor * release.lot)
            return Remedy("supply", f'"{self.part}" arriving in lots of {lot}', {f"{path}.lot": lot})
        seconds = release.every.mean / factor
        time = f"{input_number(seconds, 4)} s"
        every = time if release.every.fixed else {"dist": "exponential", "mean": time}
        return Remedy("supply", f'"{self.part}" arriving every {duration(seconds)}', {f"{path}.every": every})


class WipLimit(Limit):
    """By Little's law, so many parts in the line allow one for each share of their time in it."""

    kind = "wip_limit"

    @property
    def holds_others_up(self) -> bool:
        return True

    @property
    def label(self) -> str:
        return f'the WIP limit of "{self.part}"'

    def detail(self, demand: Demand, records: Sequence[RunRecord]) -> str:
        return f"which lets only {self._most} into the line at a time"

    def seconds(self, demand: Demand) -> float:
        return demand.time_in_line[self.part] / self._most

    def relief(self) -> Changes:
        return {self.name: 2 * self._most}

    def remedies(self, demand: Demand) -> Iterator[Remedy]:
        most = math.ceil(_STEP * self._most)
        yield Remedy("supply", f'a WIP limit of {most} for "{self.part}"', {self.name: most})

    @property
    def _most(self) -> int:
        return release_of(self.scenario, self.part).wip_limit or 0


class CarrierLimit(Limit):
    """As with a WIP limit, so many carriers allow one unit for each share of their time on the loop."""

    kind = "carrier"

    @property
    def holds_others_up(self) -> bool:
        return True

    def detail(self, demand: Demand, records: Sequence[RunRecord]) -> str:
        return f"of which there are only {self._count} on the loop"

    def seconds(self, demand: Demand) -> float:
        return demand.time_on_loop[self.name] / self._count

    def relief(self) -> Changes:
        return {f"equipment.{self.name}.count": 2 * self._count}

    def remedies(self, demand: Demand) -> Iterator[Remedy]:
        count = math.ceil(_STEP * self._count)
        yield Remedy("capacity", f'{count} of "{self.name}"', {f"equipment.{self.name}.count": count})

    @property
    def _count(self) -> int:
        return self.scenario.equipment[self.name].count


class PowerLimit(Limit):
    kind = "power_limit"

    @property
    def label(self) -> str:
        return "the power limit"

    def detail(self, demand: Demand, records: Sequence[RunRecord]) -> str:
        return f"which keeps equipment waiting {percent(self._shortage(records))} of the time"

    def seconds(self, demand: Demand) -> float:
        """Energy sets one bound. Another is that only so many of the large consumers can work at once."""
        spare, draws = self._spare_and_draws(demand)
        seconds = {name: demand.work[name] - demand.cooling[name] for name in draws}
        bounds = [sum(draws[name] * seconds[name] for name in draws) / spare] if draws else []
        for least in set(draws.values()):
            at_once = math.floor(spare / least + 1e-9)
            bounds.append(sum(seconds[name] for name in draws if draws[name] >= least) / at_once)
        return max(bounds, default=0.0)

    def used(self, demand: Demand, records: Sequence[RunRecord]) -> float:
        """It holds nothing back if no work ever waited for power."""
        shortage = self._shortage(records)
        return max(shortage, super().used(demand, records)) if shortage else 0.0

    def relief(self) -> Changes:
        return {self.name: _kilowatts(2 * self._watts)}

    def remedies(self, demand: Demand) -> Iterator[Remedy]:
        """Less than the draw of one more machine might let none start."""
        largest = max(self._spare_and_draws(demand)[1].values(), default=self._watts)
        power = _kilowatts(self._watts + largest)
        yield Remedy("power", f"a power limit of {power}", {self.name: power})

    @property
    def _watts(self) -> float:
        return self.scenario.shop.power_limit or 0.0

    def _shortage(self, records: Sequence[RunRecord]) -> float:
        return _share(sum(each.short_of_power for each in records), sum(each.scheduled for each in records))

    def _spare_and_draws(self, demand: Demand) -> tuple[float, dict[str, float]]:
        """The power that is left for work, and what one machine of each equipment takes of it."""
        spare, draws = self._watts, {}
        for name, each in self.scenario.equipment.items():
            is_always_on = each.type in ("conveyor", "crew")
            spare -= each.count * (each.idle_power + each.power * is_always_on)
            extra = each.power - (0.0 if each.type == "furnace" else each.idle_power)
            if extra > 0 and demand.work[name] and not is_always_on:
                draws[name] = extra
        return spare, {name: min(watts, spare) for name, watts in draws.items() if spare > 0}


_BY_TYPE: dict[str, type[Limit]] = {
    "storage": StorageLimit,
    "conveyor": ConveyorLimit,
    "transporter": TransporterLimit,
    "crew": CrewLimit,
    "carrier": CarrierLimit,
}


def limits_of(plan: Plan) -> list[Limit]:
    """All that could limit this line."""
    scenario = plan.scenario
    kinds = {name: _kind_of(scenario, name) for name in scenario.equipment if name not in plan.unused}
    limits = [kind(scenario, name) for name, kind in kinds.items() if kind]
    for part, release in scenario.release.items():
        if release.every:
            limits.append(SupplyLimit(scenario, scenario.routes[part][0].at[0], part))
        if release.wip_limit:
            limits.append(WipLimit(scenario, f"release.{part}.wip_limit", part))
    return [*limits, PowerLimit(scenario, "shop.power_limit")] if scenario.shop.power_limit else limits


def _kind_of(scenario: Scenario, name: str) -> type[Limit] | None:
    equipment = scenario.equipment[name]
    if isinstance(equipment, Storage) and not (equipment.stops or equipment.calendar):
        if equipment.capacity is None:
            return None
        if not any(step.time or step.cool_to is not None for step in all_steps(scenario) if name in step.at):
            return BufferLimit
    return _BY_TYPE.get(equipment.type, EquipmentLimit)


def _share(part: float, whole: float) -> float:
    return min(part / whole, 1.0) if whole > 0 else 0.0


def _kilowatts(watts: float) -> str:
    return f"{input_number(watts / 1e3, 3, math.ceil)} kW"
