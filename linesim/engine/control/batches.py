"""When a furnace starts part-full, and when a crate goes part-full, with no `max_wait` to tell it."""

from math import inf

from linesim.engine.control.supply import Start, Supply
from linesim.engine.equipment.crates import Crate, Packing
from linesim.engine.equipment.heating import Chamber
from linesim.engine.equipment.plant import Plant
from linesim.engine.equipment.stand import StandSlot
from linesim.engine.equipment.station import Slot
from linesim.engine.flow.moves import Holder, Step
from linesim.engine.plan.route import Route


class Batches:
    """The furnaces, coolers and crates of one cell."""

    def __init__(self, plant: Plant, supply: Supply, slots: list[StandSlot], steps: list[Step]) -> None:
        self._plant, self._supply, self._flow = plant, supply, steps[0].flow
        self._chambers = [each for each in slots if isinstance(each, Chamber) and each.station.takes_batches]
        transports = dict.fromkeys([step.via for step in steps])
        self._packings = [each for each in transports if isinstance(each, Packing)]
        self.exist = bool(self._chambers or self._packings)
        self._limits = {kind: stock.quota for kind, stock in supply.stocks.items()}

    def any_part_full(self) -> bool:
        return bool(self._part_full_chambers() or self._part_full_crates())

    def start_last(self) -> bool:
        """Start one that no more parts can come to, whatever else goes on. Says whether there was one."""
        for chamber in self._part_full_chambers():
            if any(self._supply.has_more(product) for product in self._supply.cell.products):
                break
            steps = chamber.station.entries
            if not any(step.stage.route.role == "freed" or self._is_on_its_way(step) for step in steps):
                chamber.start_batch()
                return True
        crates = self._part_full_crates()
        for crate in crates:
            if not self._can_fill(crate, crates):
                crate.send()
                return True
        return False

    def start_any(self) -> bool:
        """The cell stands still. Start one that does not wait for parts from outside the line."""
        for chamber in self._part_full_chambers():
            if not self._awaits_arrival(chamber.station.entries):
                chamber.start_batch()
                return True
        for crate in self._part_full_crates():
            if not self._awaits_arrival(crate.steps):
                crate.send()
                return True
        return False

    def _part_full_chambers(self) -> list[Chamber]:
        return [chamber for chamber in self._chambers if chamber.is_part_full()]

    def _part_full_crates(self) -> list[Crate]:
        """The fullest first."""
        crates = [crate for each in self._packings for crate in each.open.values() if not crate.is_called]
        return sorted(crates, key=lambda crate: -len(crate.parts)) if len(crates) > 1 else crates

    def _awaits_arrival(self, steps: list[Step]) -> bool:
        return any(self._supply.awaits_arrival(step.stage.route.root) for step in steps)

    def _is_on_its_way(self, step: Step) -> bool:
        """Whether a part that has been called, or is in the line, has this step before it."""
        route = step.stage.route
        if (start := self._supply.starts.get(route)) is not None:
            for part in start.queue:
                if part.step is start.first:
                    return True
        return any(
            part.step.stage.route is route and part.step.index < step.index for part in self._flow.inside
        )

    def _can_fill(self, crate: Crate, crates: list[Crate]) -> bool:
        origin = crate.holder
        if isinstance(origin, Start) and origin.storage.room <= 0.0 and not origin.stock.on_hand:
            return False  # The next arrival would be turned away.
        if sum([len(each.parts) for each in crates if each.holder is origin]) >= self._room(origin):
            return False
        reserved = sum([len(each.parts) for each in crates if each.berth is crate.berth])
        if reserved >= self._room(crate.berth):
            return False
        return any(self._is_expected(step) and self._is_within_limit(step, crates) for step in crate.steps)

    def _room(self, holder: Holder) -> float:
        """The most parts that can wait in a place, or be expected there, until one of its crates goes."""
        if isinstance(holder, Slot):
            # A closed furnace either waits for the rest of its batch, or is being emptied.
            coming = len(holder.parts) - len(holder.here())
            return inf if holder.has_room() else float(coming or len(holder.parts))
        return inf if holder.place is None else self._supply.cell.room[holder.name]

    def _is_within_limit(self, step: Step, crates: list[Crate]) -> bool:
        """Not if all the parts that its `wip_limit` allows wait in crates."""
        if (limit := self._limits.get(step.kind, inf)) == inf:
            return True
        return sum([part.step.kind == step.kind for crate in crates for part in crate.parts]) < limit

    def _is_expected(self, step: Step) -> bool:
        route = step.stage.route
        if self._will_be_called(route.root) or self._is_on_its_way(step):
            return True
        return route.role == "freed" and self._is_expected(self._plant.steps[route.meeting].next)

    def _will_be_called(self, product: Route) -> bool:
        """Whether more units follow those that are announced. A crate does not wait for a later order."""
        start, announced = self._supply.starts[product], self._supply.announced
        if start.stock.every or not self._plant.scenario.orders:
            return self._plant.units_to_start > 0.0
        return len(announced) >= self._supply.cell.ahead and announced[-1].step is start.first
