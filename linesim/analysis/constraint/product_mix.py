"""The share that each product will have of the output, and the capacity of each limit at that mix."""

from collections.abc import Mapping
from functools import cached_property

from linesim.analysis.constraint.demand import Demand, demands_of, share_on_duty
from linesim.analysis.constraint.limit import Limit
from linesim.analysis.constraint.limits import limits_of
from linesim.engine import Plan
from linesim.scenario import Scenario
from linesim.scenario.model.routing import release_of
from linesim.scenario.parsing.units import HOUR

Units = dict[str, float]
"""By product."""

_ROUNDING = 1e-9


def arrival_rate(scenario: Scenario, product: str) -> float:
    """Units for each scheduled second of the shop; 0 for an endless supply."""
    release = release_of(scenario, product)
    return release.lot / release.every.mean / share_on_duty(scenario.calendar) if release.every else 0.0


class ProductMix:
    """An order list fixes the mix, and so do arrivals. Products with an endless supply take what is left."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._demands, self._limits = plan, demands_of(plan), limits_of(plan)

    @cached_property
    def demand(self) -> Demand:
        """Of one unit of the mix."""
        units = self._fixed_mix() or self._rates(None) or dict.fromkeys(self._demands, 1.0)
        total = sum(units.values())
        return Demand.total(self._demands, {product: count / total for product, count in units.items()})

    @cached_property
    def capacities(self) -> dict[Limit, float]:
        """Units an hour. The least comes first, and of several cells' least, that with the most to gain."""
        each = {limit: HOUR / seconds for limit in self._limits if (seconds := limit.seconds(self.demand))}
        ordered = sorted(each, key=lambda limit: float(f"{each[limit]:.9g}"))
        if len(self._demands) > 1 and not self._fixed_mix():
            full = [limit for limit in ordered if each[limit] <= each[ordered[0]] * (1 + _ROUNDING)]
            ordered[: len(full)] = sorted(full, key=lambda limit: -round(sum(self._rates(limit).values()), 9))
        return {limit: each[limit] for limit in ordered}

    @property
    def pace(self) -> float:
        """The units an hour that all limits together allow."""
        return min(self.capacities.values(), default=0.0)

    def _fixed_mix(self) -> Units:
        scenario = self._plan.scenario
        if scenario.orders:
            return {p: sum(o.quantity for o in scenario.orders if o.product == p) for p in self._demands}
        arriving = {product: arrival_rate(scenario, product) for product in self._demands}
        return arriving if all(arriving.values()) else {}

    def _rates(self, doubled: Limit | None) -> Units:
        """Units a second. Arrivals are served first, as they are older than what an endless supply offers."""
        scenario = self._plan.scenario
        arriving = [{p: rate} for p in self._demands if (rate := arrival_rate(scenario, p))]
        in_turn = [
            {part: float(release_of(scenario, part).lot) for part in parts}
            for cell in self._plan.cells
            if (parts := [root.part for root in cell.products if not arrival_rate(scenario, root.part)])
        ]
        spare = {limit: 2.0 if limit is doubled else 1.0 for limit in self._limits}
        return self._fill(arriving, spare) | self._fill(in_turn, spare)

    def _fill(self, groups: list[Units], spare: dict[Limit, float]) -> Units:
        """All groups speed up together, and each stops when a limit that it needs has no time to `spare`."""
        rates: Units = {}
        running = [(group, loads) for group in groups if (loads := self._loads(group))]
        while running:
            total = {limit: sum(loads.get(limit, 0.0) for _, loads in running) for limit in spare}
            rise = min(spare[limit] / load for limit, load in total.items() if load)
            for limit, load in total.items():
                spare[limit] = max(spare[limit] - rise * load, 0.0)
            for group, _ in running:
                rates |= {product: rates.get(product, 0.0) + rise * n for product, n in group.items()}
            running = [each for each in running if all(spare[limit] > _ROUNDING for limit in each[1])]
        return rates

    def _loads(self, units: Mapping[str, float]) -> dict[Limit, float]:
        demand = Demand.total(self._demands, units)
        return {limit: seconds for limit in self._limits if (seconds := limit.seconds(demand))}
