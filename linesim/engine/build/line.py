"""One replication: the line, from empty, until its time is up or its last unit is made."""

from itertools import islice

from linesim.engine.build.observer import Sampler, TimeSeries
from linesim.engine.build.wiring import Line
from linesim.engine.clock.streams import Streams
from linesim.engine.clock.timers import MAINTENANCE, MEASURE, SECOND, ticks
from linesim.engine.equipment.plant import Plant
from linesim.engine.flow.moves import Part
from linesim.engine.plan import Plan
from linesim.engine.records.record import EquipmentRecord, JointRecord, RunRecord, Series, Trace
from linesim.engine.records.trace import Tracer
from linesim.scenario.schema.equipment import Cooler

_MOST_TRACED_PARTS = 3000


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
    line = Replication(Plant(plan, Streams(run.seed if seed is None else seed, replication)))
    duration = run.duration if duration is None else duration
    return line.run(ticks(warmup), None if duration is None else ticks(duration), trace=trace)


class Replication:
    def __init__(self, plant: Plant) -> None:
        self._line, self._plant, self._clock, self._books = Line(plant), plant, plant.clock, plant.books
        self._opened_at = self._scheduled_before = 0.0
        self._trace: Trace | None = None

    def run(self, warmup: float, duration: float | None, *, trace: bool) -> RunRecord:
        clock, plant = self._clock, self._plant
        self._books.stops_at_last_unit = duration is None
        if warmup:
            clock.at(warmup, self._open_books, MEASURE)
        self._line.switch_on()
        series = Series() if duration is None else TimeSeries(plant, warmup, duration).series
        sampler = Sampler(plant, warmup, duration)
        if trace and warmup:
            clock.at(warmup, self._start_trace, MEASURE)
        elif trace:
            self._start_trace()
        if duration is not None:
            # It stops after all else that is measured in its last instant.
            clock.at(warmup + duration, lambda: clock.at(clock.now, clock.stop, MEASURE), MEASURE)
        clock.env.run()
        return self._close_books(sampler, series)

    def _parts(self) -> list[Part]:
        parts = (part for flow in self._line.flows for part in flow.inside if part.entered >= 0)
        return list(islice(parts, _MOST_TRACED_PARTS))

    def _start_trace(self) -> None:
        shifts, books = self._plant.shifts, self._books
        if shifts and not shifts.on:
            self._clock.at(shifts.start, self._start_trace, MAINTENANCE)
            return
        tracer = books.tracer = Tracer(self._clock, self._plant.scenario, self._end_trace)
        self._trace, books.mains.curve = tracer.trace, tracer.trace.power
        books.mains.change(0.0)
        for step in self._plant.steps.values():
            step.review_extras()
        for machine in (machine for each in self._plant.equipment.values() for machine in each.machines):
            machine.refresh()
        for person in (person for crew in self._plant.crews.values() for person in crew.people):
            person.trace_whereabouts()
        for part in self._parts():
            part.trace_stay()
        self._read_warm_parts(tracer, "left")

    def _end_trace(self) -> None:
        if tracer := self._books.tracer:
            self._read_warm_parts(tracer, "end")
            tracer.close()
            self._books.tracer = self._books.mains.curve = None
            for step in self._plant.steps.values():
                step.review_extras()

    def _read_warm_parts(self, tracer: Tracer, event: str) -> None:
        for part in self._parts():
            if rise := part.rise_at(self._clock.now):
                tracer.reading(part, rise, event, "")

    def _open_books(self) -> None:
        self._opened_at, self._scheduled_before = self._clock.now, self._scheduled()
        for equipment in self._plant.equipment.values():
            equipment.open_books()
        self._plant.claims.shortage.open_books()
        self._books.open_books()
        for joint in self._plant.joints.values():
            joint.record = JointRecord()

    def _scheduled(self) -> float:
        return self._plant.shifts.scheduled() if self._plant.shifts else self._clock.now

    def _close_books(self, sampler: Sampler, series: Series) -> RunRecord:
        books, mains, now = self._books, self._books.mains, self._clock.now
        equipment = {name: each.close_books() for name, each in self._plant.equipment.items()}
        for name, share in sampler.bottleneck_shares().items():
            equipment[name].bottleneck_share = share
        self._end_trace()
        mains.close_books()
        self._plant.claims.shortage.add(0)
        self._boil_off(equipment)
        return RunRecord(
            warmup=self._opened_at / SECOND,
            elapsed=(now - self._opened_at) / SECOND,
            scheduled=(self._scheduled() - self._scheduled_before) / SECOND,
            makespan=books.makespan,
            products={name: product.record(now) for name, product in books.products.items()},
            equipment=equipment,
            joints={name: joint.record for name, joint in self._plant.joints.items()},
            chains=books.chains,
            scrapped_parts=books.scrapped_parts,
            set_aside=books.set_aside,
            log_lead_times=books.log_lead_times,
            energy={"idle": books.idle_energy.joules, "other": books.other_energy.joules},
            weekly_energy=mains.weekly_energy if mains.peak_power else [],
            peak_power=mains.peak_power,
            peak_demand=mains.peak_demand,
            order_finishes=books.order_finishes,
            short_of_power=self._plant.claims.shortage.area / SECOND,
            series=series,
            trace=self._trace,
        )

    def _boil_off(self, records: dict[str, EquipmentRecord]) -> None:
        """A cooler's own loss, shared evenly by the joints that it serves."""
        for name, settings in self._plant.scenario.equipment.items():
            if isinstance(settings, Cooler) and settings.boil_off:
                stages = [stage for stage in self._plant.steps if name in stage.places]
                joints = {joint for stage in stages for joint in stage.serves}
                for joint in sorted(joints):
                    seconds = sum(records[name].seconds.values())
                    self._plant.joints[joint].use_coolant(name, settings.boil_off * seconds / len(joints))
