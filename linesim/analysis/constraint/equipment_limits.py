"""The limits that are the time of some equipment: stations, crews, transporters, racks and belts."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from linesim.analysis.constraint.demand import Demand, machines_on_hand, share_on_duty
from linesim.analysis.constraint.limit import STEP, Changes, Limit, Remedy, kilowatts, share_of
from linesim.engine.records.record import RunRecord
from linesim.formatting import input_number, number, percent
from linesim.scenario.field_errors import listed
from linesim.scenario.model.routing import uses_thermal_model
from linesim.scenario.schema.calendar import DAY, WEEKDAYS, clock_time
from linesim.scenario.schema.equipment import Conveyor, Storage

_BEING_LOADED = "waiting to be loaded"
_WORTH_A_WORD = 0.05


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
        working = f"at work {percent(share_of(at_work, scheduled))} of {hours}"
        others = [
            f"{words} {percent(share_of(seconds, scheduled))}"
            for words, seconds in lost.items()
            if share_of(seconds, scheduled) >= _WORTH_A_WORD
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
        return share_of(working + sum(self._lost(demand, records).values()), self._time(records))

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
            power = kilowatts(STEP * equipment.power)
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
        walking = share_of(sum(each.equipment[self.name].walking for each in records), self._time(records))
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
        return share_of(demand.work[self.name] + self._time(records, "down"), self._time(records))

    def _more_of_it(self, demand: Demand) -> Iterator[Remedy]:
        storage = self.scenario.equipment[self.name]
        assert isinstance(storage, Storage)
        if storage.capacity is not None:
            places = math.ceil(STEP * max(storage.capacity, 1))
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
            length = f"{input_number(STEP * belt.length, 3)} m"
            reason = f'Parts stay on "{self.name}" until they are cool, so it needs room and not speed.'
            yield Remedy("capacity", f'"{self.name}" {length} long', {self._path("length"): length}, reason)
        else:
            faster = STEP * belt.speed
            speed = f"{number(faster, 3)} m/s" if faster >= 0.1 else f"{number(60 * faster, 3)} m/min"
            yield Remedy("capacity", f'"{self.name}" running at {speed}', {self._path("speed"): speed})
