"""A crew as a step's `via`: a person walks to the part, and carries it to its next place."""

from __future__ import annotations

from math import inf

from linesim.engine.clock.timers import TRANSPORT
from linesim.engine.equipment.plant import Plant
from linesim.engine.equipment.transporter import OneCallAtATime
from linesim.engine.flow.moves import Holder, Part, Step, Transport
from linesim.engine.work.activity import Activity, Spot
from linesim.engine.work.claims import Call, Requirement
from linesim.engine.work.people import CrewPool, Person


class Porters(Transport):
    def __init__(self, plant: Plant, crew: CrewPool) -> None:
        super().__init__(plant.clock, TRANSPORT)
        self.plant, self.crew, self.need = plant, crew, Requirement(plant.claims, [crew], 1, 0.0)
        self.errands: list[Errand] = []
        self.one_call = OneCallAtATime([])

    def connect(self, step: Step) -> None:
        step.via = self
        self.one_call.guard(step)

    def request(self, part: Part) -> None:
        self.one_call.requests.append(part)
        self.errands.append(errand := Errand(self, part))
        errand.take_turn(self.need)

    def has_work(self) -> bool:
        return bool(self.errands)

    def next_event(self) -> float:
        timers = [each.timer for each in self.errands] + [each.timer for each in self.crew.people]
        return min([timer.due for timer in timers]) if self.errands else inf

    def spot_of(self, holder: Holder) -> Spot:
        return self.plant.equipment[holder.name].machines[holder.index].spot


class Errand(Activity, Holder):
    """One part's way. To the crew it is a call from where the part waits."""

    def __init__(self, porters: Porters, part: Part) -> None:
        super().__init__(porters.clock)
        self.name, self.index, self.place, self.rejects, self.shut = porters.crew.name, 0, None, 0, False
        self.spot, self._destination = porters.spot_of(part.holder), porters.spot_of(part.berth)
        self._porters, self._part = porters, part
        self._person: Person | None = None

    def in_hand(self) -> Part | None:
        return self._part

    def run(self) -> None:
        assert isinstance(self.claim, Call)
        part, porters, is_picking_up = self._part, self._porters, self._person is None
        person = self._person = self.claim.people[0]
        if is_picking_up:
            carry, self.index = part.step.carry, person.index
            self.left = porters.crew.walking_time(self.spot, self._destination) if carry is None else carry()
            porters.one_call.requests.remove(part)
            porters.one_call.wake()
            part.put(self)
            part.step.previous.notify()
        person.set_off(self._destination)
        super().run()

    def pause(self) -> None:
        """There is no place between two machines, so the rest of the way starts where the part came from."""
        assert self._person is not None
        self._person.at = self.spot
        self._person.arrive()

    def time_is_up(self) -> None:
        assert self._person is not None
        self._person.arrive()
        # The person stays for the work that the part needs there.
        self.spot = self._destination
        self._porters.crew.attendance(self.spot).work = []
        super().time_is_up()

    def done(self) -> None:
        self._porters.errands.remove(self)
        self._part.put(self._part.berth)
        self._part.step.notify()
