"""The limits that hold parts back and do no work: buffers, supply, a WIP limit, carriers and power."""

import math
from collections.abc import Iterator, Sequence

from linesim.analysis.constraint.demand import Demand, share_on_duty
from linesim.analysis.constraint.limit import STEP, Changes, Limit, Remedy, kilowatts, share_of
from linesim.engine.records.record import RunRecord
from linesim.formatting import duration, input_number, percent
from linesim.scenario.model.routing import products, release_of
from linesim.scenario.schema.distributions import Exponential
from linesim.scenario.schema.equipment import Storage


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
            return share_of(sum(t.units + t.scrapped for t in totals), sum(t.arrived for t in totals))
        return share_of(demand.parts[self.part], self.per_second * sum(record.elapsed for record in records))

    def relief(self) -> Changes:
        return self._faster(2).settings

    def remedies(self, demand: Demand) -> Iterator[Remedy]:
        yield self._faster(STEP)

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
        most = math.ceil(STEP * self._most)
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
        count = math.ceil(STEP * self._count)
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
        return {self.name: kilowatts(2 * self._watts)}

    def remedies(self, demand: Demand) -> Iterator[Remedy]:
        """Less than the draw of one more machine might let none start."""
        largest = max(self._spare_and_draws(demand)[1].values(), default=self._watts)
        power = kilowatts(self._watts + largest)
        yield Remedy("power", f"a power limit of {power}", {self.name: power})

    @property
    def _watts(self) -> float:
        return self.scenario.shop.power_limit or 0.0

    def _shortage(self, records: Sequence[RunRecord]) -> float:
        return share_of(sum(each.short_of_power for each in records), sum(each.scheduled for each in records))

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
