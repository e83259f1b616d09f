"""The outcome of simulating one scenario."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from linesim.analysis.json_text import FORMAT, json_text
from linesim.analysis.results import data_frames, saved
from linesim.analysis.results.capability import group_table, size_capability
from linesim.analysis.results.cut_off import CutOff, MeasuredTime
from linesim.analysis.results.measures import measures
from linesim.analysis.results.orders import OrderFigures, order_figures
from linesim.analysis.results.result_keys import (
    Advice,
    ChainFigures,
    EquipmentFigures,
    JointFigures,
    Kpis,
    Measures,
    ProductFigures,
    Value,
    as_document,
    combine,
    flatten,
)
from linesim.analysis.results.run_warnings import cautions
from linesim.analysis.results.steady_state import grows_with_a_queue, wip_growth
from linesim.analysis.statistics.estimates import Estimate
from linesim.engine.plan import is_random
from linesim.engine.records.record import RunRecord, Trace
from linesim.errors import InputError, Problem
from linesim.files import write_atomically
from linesim.scenario import Scenario
from linesim.scenario.field_errors import suggestion

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class RunResult:
    """The figures of a line, under the same names as in the result document."""

    scenario: Scenario
    records: list[RunRecord]
    """One for each replication. Only the first can have a trace."""
    notes: list[str] = field(default_factory=list)
    """The warnings that do not follow from the records."""
    advice: list[Advice] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"<Result of {self.scenario.name!r}, {self.replications} replications>"

    @property
    def seed(self) -> int:
        return self.scenario.run.seed

    @property
    def replications(self) -> int:
        return len(self.records)

    @property
    def warmup_s(self) -> float:
        return self.records[0].warmup

    @property
    def trace(self) -> Trace | None:
        return self.records[0].trace

    @property
    def kpis(self) -> Kpis[Estimate]:
        return self._figures.kpis

    @property
    def equipment(self) -> dict[str, EquipmentFigures[Estimate]]:
        return self._figures.equipment

    @property
    def joints(self) -> dict[str, JointFigures[Estimate]]:
        return self._figures.joints

    @property
    def products(self) -> dict[str, ProductFigures[Estimate]]:
        return self._figures.products

    @property
    def chains(self) -> dict[str, ChainFigures[Estimate]]:
        return self._figures.chains

    @property
    def energy_accounts_kwh(self) -> dict[str, Estimate]:
        return self._figures.energy_accounts_kwh

    @property
    def cost_items(self) -> dict[str, Estimate]:
        return self._figures.cost_items

    @cached_property
    def orders(self) -> list[OrderFigures]:
        return order_figures(self.scenario, self.records)

    @cached_property
    def sizes(self) -> dict[str, dict[str, Any]]:
        """By joint, where the scenario gives the parts' sizes: how well they hold their tolerances."""
        return {name: sides for name in self._fitted if (sides := size_capability(self.scenario, name))}

    @cached_property
    def groups(self) -> dict[str, list[dict[str, Any]]]:
        """By selective joint: each size group's limits, set-point and share."""
        return {
            name: rows for name in self._fitted if (rows := group_table(self.scenario, name, self.records))
        }

    @cached_property
    def warnings(self) -> list[str]:
        return [*cautions(self.scenario, self.records, self._figures), *self.notes]

    @cached_property
    def settled(self) -> bool:
        """False if work in progress climbed all through the run; it and lead times then have no interval."""
        return wip_growth(self.scenario, self.records) is None

    @cached_property
    def cut_off(self) -> CutOff:
        """What the intervals allow for a timed run's starting and ending in mid-cycle."""
        windows = [MeasuredTime.of(record) for record in self.records]
        scatters = len(windows) > 1 or is_random(self.scenario)
        return CutOff.of(self.scenario, self.warmup_s, windows, is_random=scatters)

    @property
    def bottleneck(self) -> str | None:
        """The equipment that was most often in the longest active period; if none ever was, the busiest."""
        for measure in ("bottleneck_share", "utilization"):
            shares = {name: each[measure].mean or 0 for name, each in self.equipment.items()}
            if any(shares.values()):
                return max(shares, key=shares.__getitem__)
        return None

    def samples(self, path: str) -> list[Value]:
        """A figure's value in each replication. `path` is as "equipment.M.utilization", or a KPI's name."""
        known = self._flat[0]
        if (full := path if path in known else f"kpis.{path}") not in known:
            raise InputError(Problem("there is no such figure.", suggestion(path, known), key=path))
        return [values.get(full) for values in self._flat]

    def cut_off_error(self, path: str, other: "RunResult") -> float:
        """In a figure's difference from `other`. The two errors add, since they may lie in opposite ways."""
        pairs = ((self, other), (other, self))
        return sum(a.cut_off.against(b.cut_off).error(path, a.samples(path)) for a, b in pairs)

    def table(self, name: str = "kpis", *, intervals: bool = False) -> "pd.DataFrame":
        """One of "kpis", "equipment", "joints", "products", "chains", "orders", "energy_accounts_kwh",
        "cost_items" and "replications". With `intervals`, a figure's column has `_low` and `_high` beside it.
        """
        if name == "replications":
            return data_frames.by_replication(self._flat)
        if name == "orders":
            return data_frames.by_member([(order.name, order) for order in self.orders], intervals)
        if name not in self._figures:
            hint = suggestion(name, [*self._figures, "orders", "replications"])
            raise InputError(Problem("there is no such table.", hint, key=name))
        if name in ("kpis", "energy_accounts_kwh", "cost_items"):
            return data_frames.by_figure(self._figures[name])
        return data_frames.by_member(list(self._figures[name].items()), intervals)

    def to_dict(self) -> dict[str, Any]:
        """The result document, as `--json` prints it."""
        figures = as_document(self._figures)
        for name, joint in figures["joints"].items():
            joint.update(sizes=self.sizes.get(name, {}), groups=self.groups.get(name, []))
        return {
            "format": FORMAT,
            "scenario": self.scenario.name,
            "seed": self.seed,
            "replications": self.replications,
            "warmup_s": self.warmup_s,
            "settled": self.settled,
            "warnings": list(self.warnings),
            "bottleneck": self.bottleneck,
            **figures,
            "orders": [as_document(order) for order in self.orders],
            "advice": [as_document(advice) for advice in self.advice],
        }

    def saved_text(self) -> str:
        """The result document, and under "run" all that it takes to rebuild this result."""
        run = saved.encode(saved.SavedRun(self.scenario, self.records, self.notes, self.advice))
        return json_text({**self.to_dict(), "run": run}, indent=None)

    def save(self, path: str | Path) -> None:
        write_atomically(Path(path), self.saved_text())

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """Open what `save` or `linesim run` wrote. The scenario's own files need not exist any more."""
        result = cls(*saved.read(Path(path)))
        try:
            result.to_dict()
        except (LookupError, ValueError, TypeError, ArithmeticError) as error:
            raise saved.damaged(Path(path)) from error
        return result

    @property
    def _fitted(self) -> list[str]:
        return [name for name in self.joints if self.scenario.joints[name].has_physics]

    @cached_property
    def _measures(self) -> list[Measures[Value]]:
        return [measures(self.scenario, record) for record in self.records]

    @cached_property
    def _flat(self) -> list[dict[str, Value]]:
        return [flatten(values) for values in self._measures]

    @cached_property
    def _figures(self) -> Measures[Estimate]:
        figures = combine(self._measures, self.cut_off.estimate)
        if self.settled:
            return figures
        products = {name: _without_queue_intervals(each) for name, each in figures.products.items()}
        return replace(figures, kpis=_without_queue_intervals(figures.kpis), products=products)


def _without_queue_intervals(group: Any) -> Any:
    """An interval would promise a long-run value, which a growing queue does not have."""
    names = (name for name in group if grows_with_a_queue(name))
    return replace(group, **{name: Estimate(group[name].mean) for name in names})
