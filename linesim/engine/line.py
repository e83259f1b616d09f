"""One replication: the line, from empty, until its time is up or its last unit is made."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import count

from linesim.engine import wiring
from linesim.engine.books import Books
from linesim.engine.claims import Claims
from linesim.engine.clock import MEASURE, Clock
from linesim.engine.feed import Feed
from linesim.engine.job import Job
from linesim.engine.joint import Joint
from linesim.engine.leg import Leg
from linesim.engine.mains import Mains
from linesim.engine.observer import Observer
from linesim.engine.plan import Plan
from linesim.engine.record import EquipmentRecord, RunRecord
from linesim.engine.route import Stage
from linesim.engine.shifts import Shifts
from linesim.engine.storage import Storage
from linesim.engine.streams import Streams
from linesim.engine.trace import Tracer
from linesim.scenario import routing
from linesim.scenario.schema.calendar import Calendar
from linesim.scenario.schema.equipment import Cooler


def run_line(
    plan: Plan,
    replication: int,
    *,
    warmup: float,
    duration: float | None = None,
    seed: int | None = None,
    trace: bool = False,
) -> RunRecord:
    """`duration` and `seed` are the scenario's unless given. Raises DeadlockError if the line sticks."""
    run = plan.scenario.run
    line = Line(plan, Streams(run.seed if seed is None else seed, replication))
    return line.run(warmup, run.duration if duration is None else duration, trace=trace)


class Line:
    def __init__(self, plan: Plan, streams: Streams) -> None:
        self.plan, self.scenario, self.streams = plan, plan.scenario, streams
        self.clock, self.mains = Clock(), Mains()
        self.unused = routing.unused_equipment(self.scenario)
        self.books = Books(self)
        self.claims = Claims(self.clock, self.scenario, self.unused)
        self.tracer: Tracer | None = None
        self.inside: dict[Job, None] = {}
        """Every part that is in the line."""
        self.to_start: float = self.scenario.run.units or math.inf
        self.next_rank = count().__next__
        self._calendars: list[tuple[Calendar, Shifts]] = []
        self.shop_shifts = self.shifts_of(self.scenario.calendar)
        self.joints = {name: Joint(self, name) for name in self.scenario.joints}
        self.equipment = {name: wiring.build_equipment(self, name) for name in self.scenario.equipment}
        self.legs: dict[Stage, Leg] = {}
        self._flows = [wiring.wire_cell(self, cell) for cell in plan.cells]
        self.served_by = cache(self._served_by)
        self.deadline_of = cache(self._deadline_of)
        self._opened_at = self._scheduled_before = 0.0
        self._makespan: float | None = None
        self._is_finite = bool(self.scenario.run.units or self.scenario.orders)
        self._ends_with_last_unit = False
        self._window: Tracer | None = None

    @property
    def shifts(self) -> list[Shifts]:
        return [shifts for _, shifts in self._calendars]

    @property
    def elapsed(self) -> float:
        return self.clock.now - self._opened_at

    def shifts_of(self, calendar: Calendar | None) -> Shifts | None:
        if calendar is not None and all(calendar is not known for known, _ in self._calendars):
            self._calendars.append((calendar, Shifts(self.clock, calendar)))
        return next((shifts for known, shifts in self._calendars if known is calendar), None)

    def is_storage(self, name: str) -> bool:
        return isinstance(self.equipment[name], Storage)

    def storage(self, name: str) -> Storage:
        storage = self.equipment[name]
        assert isinstance(storage, Storage)
        return storage

    def _served_by(self, leg: Leg) -> list[tuple[Feed, str]]:
        """The joints that this heating or cooling is for, each with the side that the part is on."""
        while not (leg.feeds or leg.stage.is_last):
            leg = leg.next
        if leg.feeds:
            return [(feed, "inner" if feed.route.side == "outer" else "outer") for feed in leg.feeds]
        return [(leg.feed, leg.feed.route.side)] if leg.feed else []

    def _deadline_of(self, leg: Leg) -> tuple[Shifts | None, float]:
        """The calendar of the stand that this heating is for, and the planned time until mounting ends."""
        for feed, _ in self.served_by(leg) if not leg.stage.opens else ():
            arrival = feed.last if leg.feed is feed else feed.join
            way = max(arrival.stage.planned_start - leg.stage.planned_end, 0.0)
            mounting = feed.join.step.time.mean if feed.join.step.time else 0.0
            stand, heater = (self.equipment[each.stage.places[0]] for each in (feed.join, leg))
            return (stand.shifts, way + mounting) if stand.shifts else (heater.shifts, 0.0)
        return None, 0.0

    def surplus_measured(self, leg: Leg) -> int:
        """Parts that found no mate were on this gauge too. Their time is added to the next part's."""
        parts = 0
        for joint, side in leg.stage.measures:
            parts += self.joints[joint].unpaid[side]
            self.joints[joint].unpaid[side] = 0
        return parts

    def admit(self, job: Job) -> None:
        now = job.entered = self.clock.now
        self.inside[job] = None
        if wip := self.books.wip.get(job.leg.part):
            wip.units += 1
            wip.moment += now
        if self.tracer:
            self.tracer.stay(job)

    def dismiss(self, job: Job) -> None:
        del self.inside[job]
        if wip := self.books.wip.get(job.leg.part):
            wip.units -= 1
            wip.moment -= self.clock.now
        if self.tracer:
            self.tracer.leave(job)

    def finish(self, job: Job) -> None:
        books = self.books
        books.finish(job, self.clock.now)
        if self.tracer:
            self.tracer.finish(job)
        if self._is_finite and self._makespan is None:
            units = self.scenario.run.units
            if books.finished >= units if units else not books.open_orders:
                self._makespan = self.clock.now
                if self._ends_with_last_unit:
                    self.at_end_of_instant(self.clock.stop)

    def at_end_of_instant(self, action: Callable[[], None]) -> None:
        self.clock.at(self.clock.now, action, MEASURE)

    def run(self, warmup: float, duration: float | None, *, trace: bool) -> RunRecord:
        clock = self.clock
        self._ends_with_last_unit = duration is None
        observer = Observer(self, warmup, duration)
        if warmup:
            clock.at(warmup, self._open_books, MEASURE)
        wiring.switch_on(self, self._flows)
        observer.begin()
        if trace:
            clock.at(warmup, self._start_trace, MEASURE) if warmup else self._start_trace()
        if duration is not None:
            clock.at(warmup + duration, lambda: self.at_end_of_instant(clock.stop), MEASURE)
        clock.run()
        return self._close_books(observer)

    def _start_trace(self) -> None:
        if self.shop_shifts and not self.shop_shifts.on:
            self.clock.at(self.shop_shifts.start, self._start_trace)
        else:
            self._window = self.tracer = Tracer(self)

    def _open_books(self) -> None:
        now = self._opened_at = self.clock.now
        self._scheduled_before = self._scheduled()
        for equipment in self.equipment.values():
            equipment.open_books()
        self.mains.open_books(now)
        self.claims.seconds_short_of_power()
        self.books.open(now)

    def _scheduled(self) -> float:
        return self.shop_shifts.seconds if self.shop_shifts else self.clock.now

    def _close_books(self, observer: Observer) -> RunRecord:
        books, mains, now = self.books, self.mains, self.clock.now
        equipment = {name: each.close_books() for name, each in self.equipment.items()}
        for name, share in observer.bottlenecks.shares().items():
            equipment[name].bottleneck_share = share
        if self.tracer:
            self.tracer.close()
        mains.close_books(now)
        books.close(now)
        for joint, cooler, kilograms in self._boil_off(equipment):
            books.use_coolant(joint, cooler, kilograms)
        return RunRecord(
            warmup=self._opened_at,
            elapsed=self.elapsed,
            scheduled=self._scheduled() - self._scheduled_before,
            makespan=self._makespan,
            products=books.products,
            equipment=equipment,
            joints=books.joints,
            chains=books.chains,
            scrapped_parts=dict(books.scrapped_parts),
            set_aside=books.set_aside,
            log_lead_times=books.log_lead_times,
            energy=books.energy,
            weekly_energy=mains.weekly_energy if mains.peak_power else [],
            peak_power=mains.peak_power,
            peak_demand=mains.peak_demand,
            order_finishes=books.order_finishes,
            short_of_power=self.claims.seconds_short_of_power(),
            series=observer.series,
            trace=self._window.trace if self._window else None,
        )

    def _boil_off(self, records: dict[str, EquipmentRecord]) -> Iterator[tuple[str, str, float]]:
        """A cooler's own loss, shared evenly by the joints that it serves."""
        for name, settings in self.scenario.equipment.items():
            if isinstance(settings, Cooler) and settings.boil_off:
                joints = sorted(
                    {joint for stage in self.legs if name in stage.places for joint in stage.serves}
                )
                for joint in joints:
                    yield joint, name, settings.boil_off * sum(records[name].seconds.values()) / len(joints)
