"""The outcome of simulating one scenario."""

from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from pydantic_core import CoreSchema

from linesim.analysis.constraint.ranking import Constraint, rank_constraints
from linesim.analysis.json_text import FORMAT, json_text
from linesim.analysis.results import data_frames, saved
from linesim.analysis.results.capability import group_table, size_capability
from linesim.analysis.results.cut_off import CutOff, MeasuredTime
from linesim.analysis.results.dispatch_rules import DispatchSummary, summarize_dispatch
from linesim.analysis.results.measures import measures
from linesim.analysis.results.orders import OrderResult, order_results
from linesim.analysis.results.result_keys import (
    Advice,
    ChainKpis,
    EquipmentKpis,
    JointKpis,
    Kpis,
    Measures,
    ProductKpis,
    Value,
    as_document,
    combine,
    flatten,
)
from linesim.analysis.results.run_warnings import run_warnings
from linesim.analysis.results.steady_state import grows_with_a_queue, stock_growth, wip_growth
from linesim.analysis.statistics.estimates import Estimate
from linesim.engine.plan import is_random, plan_line
from linesim.engine.records.record import RunRecord, Trace
from linesim.errors import InputError, Problem
from linesim.files import write_atomically
from linesim.scenario import Scenario
from linesim.scenario.field_errors import suggestion
from linesim.scenario.loading.scenario import stored_as
from linesim.scenario.schema.dispatch import DispatchRules

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class RunResult:
    """The result of simulating a line. Its attributes have the same names as the keys of the JSON document.

    Attributes
    ----------
    scenario : Scenario
        The scenario that was simulated.
    advice : list of Advice
        The changes that were simulated beside the line, each with `text`, `settings`, `kpi` and
        `change`. It is empty unless advice was asked for.

    Examples
    --------
    >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
    >>> result = linesim.simulate(line)
    >>> result.scenario is line
    True
    >>> result.advice
    []
    """

    scenario: Scenario
    records: list[RunRecord]
    """One for each replication. Only the first can have a trace."""
    notes: list[str] = field(default_factory=list)
    """The warnings that cannot be worked out from the records."""
    advice: list[Advice] = field(default_factory=list)
    tuned_rules: DispatchRules | None = None
    """What `run.dispatch: tuned` chose."""
    known_constraints: list[Constraint] | None = None
    """What `constraints` gives, if that has been worked out before."""

    def __repr__(self) -> str:
        return f"<Result of {self.scenario.name!r}, {self.replications} replications>"

    @property
    def seed(self) -> int:
        """The seed of the random numbers.

        Returns
        -------
        int
            The scenario's `run.seed`.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> result = linesim.simulate(line)
        >>> result.seed == line.run.seed
        True
        """
        return self.scenario.run.seed

    @property
    def replications(self) -> int:
        """The number of replications.

        Returns
        -------
        int
            It can exceed `run.replications` if the scenario sets `run.precision`.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> result = linesim.simulate(line)
        >>> result.replications
        3
        """
        return len(self.records)

    @property
    def warmup_s(self) -> float:
        """The warm-up, which is simulated before the measured time starts.

        Returns
        -------
        float
            The time in seconds.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h", "run.warmup": "10 min"})
        >>> linesim.simulate(line).warmup_s
        600.0
        """
        return self.records[0].warmup

    @property
    def trace(self) -> Trace | None:
        return self.records[0].trace

    @property
    def kpis(self) -> Kpis[Estimate]:
        """The key performance indicators (KPIs) of the whole line.

        Returns
        -------
        Kpis
            An `Estimate` for each KPI. Read it as an attribute or by its name.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> result = linesim.simulate(line)
        >>> result.kpis.throughput_per_h.mean > 0
        True
        >>> result.kpis["wip"] == result.kpis.wip
        True
        """
        return self._estimates.kpis

    @property
    def equipment(self) -> dict[str, EquipmentKpis[Estimate]]:
        """The KPIs of each piece of equipment, such as its utilization, OEE and energy.

        Returns
        -------
        dict of str to EquipmentKpis
            The estimates, keyed by the equipment's name.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> result = linesim.simulate(line)
        >>> 0 < result.equipment["heater"].utilization.mean <= 1
        True
        """
        return self._estimates.equipment

    @property
    def joints(self) -> dict[str, JointKpis[Estimate]]:
        """The KPIs of each joint, such as its temperature, heating time and reheats.

        Returns
        -------
        dict of str to JointKpis
            The estimates, keyed by the joint's name.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> result = linesim.simulate(line)
        >>> result.joints["seat"].seized.mean
        0.0
        """
        return self._estimates.joints

    @property
    def products(self) -> dict[str, ProductKpis[Estimate]]:
        """The KPIs of each product, such as its throughput and lead time.

        Returns
        -------
        dict of str to ProductKpis
            The estimates, keyed by the product's name.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> result = linesim.simulate(line)
        >>> result.products["shaft"].units.mean == result.kpis.units.mean
        True
        """
        return self._estimates.products

    @property
    def chains(self) -> dict[str, ChainKpis[Estimate]]:
        """The closing dimension of each dimension chain, and the share of units outside its limits.

        Returns
        -------
        dict of str to ChainKpis
            The estimates, keyed by the chain's name. It is empty if the scenario has no `chains`.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> result = linesim.simulate(line)
        >>> result.chains
        {}
        """
        return self._estimates.chains

    @property
    def energy_accounts_kwh(self) -> dict[str, Estimate]:
        """The energy per good unit, split by what it is used for.

        Returns
        -------
        dict of str to Estimate
            The kilowatt-hours of each account. They add up to `kpis.energy_per_unit_kwh`.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> result = linesim.simulate(line)
        >>> total = sum(account.mean for account in result.energy_accounts_kwh.values())
        >>> round(total, 6) == round(result.kpis.energy_per_unit_kwh.mean, 6)
        True
        """
        return self._estimates.energy_accounts_kwh

    @property
    def cost_items(self) -> dict[str, Estimate]:
        """The cost per good unit, split by item.

        Returns
        -------
        dict of str to Estimate
            The cost of each item. Its mean is None if the scenario gives no price for the item.

        Examples
        --------
        >>> settings = {"run.duration": "1 h", "costs.electricity_per_kwh": 0.2}
        >>> costs = linesim.simulate(linesim.load("line.yaml", set=settings)).cost_items
        >>> costs["electricity"].mean > 0, costs["scrap"].mean
        (True, None)
        """
        return self._estimates.cost_items

    @cached_property
    def orders(self) -> list[OrderResult]:
        """When each order is finished, and its probability of being on time.

        Returns
        -------
        list
            One entry for each of the scenario's `orders`, in the same sequence. It is empty if there are
            none.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> result = linesim.simulate(line)
        >>> [(order.name, order.finish, order.on_time.mean) for order in result.orders]
        []
        """
        return order_results(self.scenario, self.records)

    @cached_property
    def sizes(self) -> dict[str, dict[str, Any]]:
        """How well the parts of each joint hold their tolerances.

        Returns
        -------
        dict
            For each joint, the Cp, Cpk and histogram of its "outer" and "inner" part. Only the parts whose
            sizes the scenario gives are included.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> result = linesim.simulate(line)
        >>> result.sizes
        {}
        """
        return {name: sides for name in self._fitted if (sides := size_capability(self.scenario, name))}

    @cached_property
    def groups(self) -> dict[str, list[dict[str, Any]]]:
        """The size groups of each joint that is made by selective assembly.

        Returns
        -------
        dict of str to list of dict
            For each joint, the limits, set-point and share of the joints made of every group.

        Examples
        --------
        >>> settings = {"run.duration": "1 h", "joints.seat.strategy": "selective", "joints.seat.groups": 2}
        >>> result = linesim.simulate(linesim.load("line.yaml", set=settings))
        >>> [row["group"] for row in result.groups["seat"]]
        [1, 2]
        """
        return {
            name: rows for name in self._fitted if (rows := group_table(self.scenario, name, self.records))
        }

    @cached_property
    def dispatch(self) -> DispatchSummary:
        """The rules that decided which part goes first.

        Returns
        -------
        DispatchSummary
            Its `method` is "oldest_first", "tuned" or "pinned". Its `rules` are sentences for the people who
            run the line. Its `settings` give the same run again with no tuning.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h", "run.dispatch": "tuned"})
        >>> result = linesim.simulate(line)
        >>> linesim.simulate(line.with_settings(result.dispatch.settings)).kpis == result.kpis
        True
        """
        return summarize_dispatch(self.scenario, self.tuned_rules)

    @cached_property
    def warnings(self) -> list[str]:
        """What you should know before you rely on the result.

        Returns
        -------
        list of str
            The warnings, as sentences. The Python functions do not print them.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "10 min"})
        >>> any("Lengthen run.duration" in text for text in linesim.simulate(line).warnings)
        True
        """
        return [*run_warnings(self.scenario, self.records, self._estimates), *self.notes]

    @cached_property
    def settled(self) -> bool:
        """Whether the line reached a steady state.

        Returns
        -------
        bool
            False if the work in progress or a stock of components grew all through the run. Work in
            progress that grows has no interval, and nor have the lead times then.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> result = linesim.simulate(line)
        >>> result.settled
        True
        """
        return not self.queue_grows and not stock_growth(self.scenario, self.records)

    @cached_property
    def queue_grows(self) -> bool:
        """Whether the work in progress grew all through the run, so that the lead time has no meaning."""
        return wip_growth(self.scenario, self.records) is not None

    @cached_property
    def cut_off(self) -> CutOff:
        """What the intervals allow for a timed run's starting and ending in mid-cycle."""
        windows = [MeasuredTime.of(record) for record in self.records]
        scatters = len(windows) > 1 or is_random(self.scenario)
        return CutOff.of(self.scenario, self.warmup_s, windows, is_random=scatters)

    @cached_property
    def constraints(self) -> list[Constraint]:
        """All that could limit the output, and how near each is to doing so.

        Where the run alone does not show the bottleneck, the first use of this makes a few short trial runs.

        Returns
        -------
        list
            The bottleneck comes first. Each entry has `name`, `kind`, `capacity_used`, `gain` and
            `is_bottleneck`, which is true for several if they share the limit.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> result = linesim.simulate(line)
        >>> [each.name for each in result.constraints if each.is_bottleneck]
        ['stand']
        """
        if self.known_constraints is not None:
            return self.known_constraints
        plan = plan_line(self.scenario)
        return rank_constraints(replace(plan, rules=self.tuned_rules or plan.rules), self.records)

    @property
    def bottleneck(self) -> str | None:
        """What limits the output: the first of `constraints`.

        Returns
        -------
        str or None
            The name of equipment, or of the first storage of a part that arrives too slowly. For a WIP limit
            or the power limit it is the setting's path, such as "shop.power_limit". None if nothing worked.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> result = linesim.simulate(line)
        >>> result.bottleneck
        'stand'
        """
        return self.constraints[0].name if self.constraints else None

    def samples(self, path: str) -> list[Value]:
        """Give one result's value in each replication.

        Parameters
        ----------
        path : str
            A path in the result document, such as "equipment.robot.utilization", or the name of a KPI.

        Returns
        -------
        list of float or None
            One value for each replication; None where there was nothing to measure.

        Raises
        ------
        InputError
            If there is no such result.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> result = linesim.simulate(line)
        >>> len(result.samples("equipment.robot.utilization"))
        3
        """
        known = self._flat[0]
        if (full := path if path in known else f"kpis.{path}") not in known:
            raise InputError(Problem("there is no such result.", suggestion(path, known), key=path))
        return [values.get(full) for values in self._flat]

    def cut_off_error(self, path: str, other: "RunResult") -> float:
        """The cut-off error in a result's difference from `other`.

        The two errors add, because they may have opposite signs.
        """
        pairs = ((self, other), (other, self))
        return sum(a.cut_off.against(b.cut_off).error(path, a.samples(path)) for a, b in pairs)

    def table(self, name: str = "kpis", *, intervals: bool = False) -> "pd.DataFrame":
        """Give one section of the result as a pandas table.

        Parameters
        ----------
        name : str, default "kpis"
            One of "kpis", "equipment", "joints", "products", "chains", "orders", "energy_accounts_kwh",
            "cost_items" and "replications".
        intervals : bool, default False
            Whether to add `_low` and `_high` columns beside each mean. The tables of KPIs, energy accounts
            and cost items always have `low` and `high`.

        Returns
        -------
        pandas.DataFrame
            A row for each member of the section, such as each KPI or each piece of equipment.

        Raises
        ------
        InputError
            If there is no such table.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> result = linesim.simulate(line)
        >>> list(result.table().columns)
        ['mean', 'low', 'high']
        >>> "utilization_low" in result.table("equipment", intervals=True)
        True
        """
        if name == "replications":
            return data_frames.by_replication(self._flat)
        if name == "orders":
            return data_frames.by_member([(order.name, order) for order in self.orders], intervals)
        if name not in self._estimates:
            hint = suggestion(name, [*self._estimates, "orders", "replications"])
            raise InputError(Problem("there is no such table.", hint, key=name))
        if name in ("kpis", "energy_accounts_kwh", "cost_items"):
            return data_frames.by_estimate(self._estimates[name])
        return data_frames.by_member(list(self._estimates[name].items()), intervals)

    def to_dict(self) -> dict[str, Any]:
        """Give the document that `linesim run --json` prints.

        Returns
        -------
        dict
            The document, made of plain Python values.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> result = linesim.simulate(line)
        >>> sorted(result.to_dict()["kpis"]["throughput_per_h"])
        ['high', 'low', 'mean']
        """
        estimates = as_document(self._estimates)
        for name, joint in estimates["joints"].items():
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
            "dispatch": as_document(self.dispatch),
            "constraints": [asdict(constraint) for constraint in self.constraints],
            **estimates,
            "orders": [as_document(order) for order in self.orders],
            "advice": [as_document(advice) for advice in self.advice],
        }

    def saved_text(self) -> str:
        """The result document, and under "run" all that it takes to rebuild this result."""
        return json_text({**self.to_dict(), **self._saved()}, indent=None)

    def _saved(self) -> dict[str, Any]:
        run = saved.SavedRun(
            self.scenario, self.records, self.notes, self.advice, self.tuned_rules, self.constraints
        )
        return {"constraints": [asdict(each) for each in self.constraints], "run": saved.encode(run)}

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> CoreSchema:
        return stored_as(cls._saved, lambda document: cls(*saved.decode(document)))

    def save(self, path: str | Path) -> None:
        """Save the result as a JSON file, together with its scenario and the scenario's data files.

        Parameters
        ----------
        path : str or Path
            The file to write. An existing file is replaced.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> result = linesim.simulate(line)
        >>> result.save("first.json")
        """
        write_atomically(Path(path), self.saved_text())

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """Open a result that `save` or `linesim run` wrote.

        Parameters
        ----------
        path : str or Path
            The saved file. The scenario's own files do not need to exist any more.

        Returns
        -------
        Result
            The saved result.

        Raises
        ------
        InputError
            If the file cannot be read, is not a saved result, is damaged, or has a newer format.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> result = linesim.simulate(line)
        >>> result.save("first.json")
        >>> linesim.Result.load("first.json").kpis == result.kpis
        True
        """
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
    def _estimates(self) -> Measures[Estimate]:
        estimates = combine(self._measures, self.cut_off.estimate)
        if not self.queue_grows:
            return estimates
        products = {name: _without_queue_intervals(each) for name, each in estimates.products.items()}
        return replace(estimates, kpis=_without_queue_intervals(estimates.kpis), products=products)


def _without_queue_intervals(group: Any) -> Any:
    """Drop the intervals of the results that have no long-run value while a queue grows."""
    names = (name for name in group if grows_with_a_queue(name))
    return replace(group, **{name: Estimate(group[name].mean) for name in names})
