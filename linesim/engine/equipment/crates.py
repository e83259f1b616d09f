"""Crates and carts. Each part is given its next place singly, and waits where it is until its crate goes."""

from __future__ import annotations

from linesim.engine.clock.timers import TIME_LIMITS, TRANSPORT, Clock, Timer, ticks
from linesim.engine.equipment.station import Station
from linesim.engine.flow.life_cycle import Floor
from linesim.engine.flow.moves import Holder, Part, Step, Transport


class Packing(Transport):
    """Gathers the parts that one transporter is to carry together, and calls it once for each crate."""

    def __init__(self, clock: Clock, transport: Transport) -> None:
        super().__init__(clock, TRANSPORT)
        self.transport = transport
        self.steps: list[Step] = []
        self.open: dict[object, Crate] = {}  # Those that have room and have not been picked up, by their way.

    def connect(self, step: Step) -> None:
        """Called while the line is built, once the transporter has been given this step."""
        step.via = self
        self.steps.append(step)

    def has_work(self) -> bool:
        return self.transport.has_work()

    def request(self, part: Part) -> None:
        holder, place = part.holder, part.holder.place
        if isinstance(holder, Floor) or (isinstance(place, Station) and not place.takes_batches):
            self.transport.request(part)  # It has left the usual way, and no others gather where it is.
            return
        way = holder.name, holder.index, part.berth, part.step.stage.step.batch
        if (crate := self.open.get(way)) is None:
            crate = self.open[way] = Crate(self, way, part)
        crate.add(part)


class Crate(Part, Holder):
    """To its transporter it is one part. To its own parts it is the place that they are in on the way."""

    def __init__(self, packing: Packing, way: object, first: Part) -> None:
        super().__init__(first.step, first.holder, first.rank)
        self.berth, self.job, self.base = first.berth, first.job, first.base
        self.name, self.index, self.place, self.rejects, self.shut = "", 0, None, 0, False
        self.parts: list[Part] = []
        self.is_called = False
        self.size: int = first.step.stage.step.batch
        self.steps = [step for step in packing.steps if self._takes(step)]
        self._packing, self._way = packing, way
        self._patience = Timer(packing.clock, self.send, TIME_LIMITS)

    def _takes(self, step: Step) -> bool:
        stage = step.stage
        is_on_way = self.holder.name in stage.previous.places and self.berth.name in stage.places
        return is_on_way and stage.step.batch == self.size

    def add(self, part: Part) -> None:
        self.parts.append(part)
        if len(self.parts) == self.size:
            self._close()
            self.send()
        elif not self.is_called:
            max_wait, patience = part.step.stage.step.max_wait, self._patience
            if max_wait is not None and patience.clock.now + ticks(max_wait) < patience.due:
                patience.cancel()
                patience.set(ticks(max_wait))
            part.step.flow.look_for_standstill()

    def send(self) -> None:
        """Call the transporter. A part-full crate takes more parts until that has come."""
        if not self.is_called:
            self.is_called = True
            self._patience.cancel()
            self._packing.transport.request(self)

    def _close(self) -> None:
        if self._packing.open.get(self._way) is self:
            del self._packing.open[self._way]

    def put(self, holder: Holder) -> None:
        is_delivered = holder is self.berth
        if is_delivered:
            self.holder.release(self)
        else:
            self._close()
            self.name, self.index = holder.name, holder.index
        self.holder = holder
        for part in self.parts:
            part.put(holder if is_delivered else self)
            if part.step.is_followed:
                part.step.previous.notify()
                part.step.notify()
        if not is_delivered:
            holder.receive(self)
