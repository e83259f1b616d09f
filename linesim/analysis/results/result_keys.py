"""The names in a result, and how they nest. docs/reference/results.md defines each of them.

Every group is generic in its values: plain numbers for one replication, estimates for all together.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from linesim.analysis.statistics.estimates import Estimate

V = TypeVar("V")
Value = float | None


class NamedValues(Mapping[str, Any]):
    """Named values that read both as `group.units` and as `group["units"]`."""

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))


@dataclass(frozen=True)
class Kpis(NamedValues, Generic[V]):
    units: V
    scrapped: V
    throughput_per_h: V
    cycle_time_s: V
    lead_time_s: V
    lead_time_p50_s: V
    lead_time_p90_s: V
    lead_time_p95_s: V
    wip: V
    makespan_s: V
    on_time_share: V
    turned_away: V
    set_aside: V
    energy_per_unit_kwh: V
    reactive_per_unit_kvarh: V
    peak_power_kw: V
    peak_demand_kw: V
    cost_per_unit: V
    co2_per_unit_kg: V


@dataclass(frozen=True)
class States(NamedValues, Generic[V]):
    working: V
    waiting: V
    blocked: V
    setup: V
    down: V
    idle: V


@dataclass(frozen=True)
class EquipmentKpis(NamedValues, Generic[V]):
    utilization: V
    walking_share: V
    load_factor: V
    states: States[V]
    bottleneck_share: V
    energy_kwh: V
    reactive_kvarh: V
    operations: V
    failures: V
    changeovers: V
    overtime_h: V
    mean_level: V
    max_level: V
    fill: V
    oee: V
    availability: V
    effectiveness: V
    quality: V
    technical_availability: V
    standby_share: V
    waking_share: V
    wake_ups: V
    standby_saving_kwh: V


@dataclass(frozen=True)
class JointKpis(NamedValues, Generic[V]):
    made: V
    interference_um: V
    interference_sd_um: V
    temperature_c: V
    heating_time_s: V
    heat_kj: V
    grip_time_s: V
    cooled_to_c: V
    cooling_time_s: V
    coolant_kg: V
    press_force_kn: V
    press_work_kj: V
    axial_gap_um: V
    reheats: V
    seized: V
    stuck: V
    surplus: V
    below_n_min: V
    above_n_max: V
    wrong_group: V
    measurements: V
    energy_per_joint_kwh: V
    energy_accounts_kwh: dict[str, V]


@dataclass(frozen=True)
class ProductKpis(NamedValues, Generic[V]):
    units: V
    scrapped: V
    throughput_per_h: V
    lead_time_s: V
    wip: V
    turned_away: V


@dataclass(frozen=True)
class ChainKpis(NamedValues, Generic[V]):
    closing_mm: V
    outside_share: V


@dataclass(frozen=True)
class Measures(NamedValues, Generic[V]):
    kpis: Kpis[V]
    equipment: dict[str, EquipmentKpis[V]]
    joints: dict[str, JointKpis[V]]
    products: dict[str, ProductKpis[V]]
    chains: dict[str, ChainKpis[V]]
    energy_accounts_kwh: dict[str, V]
    cost_items: dict[str, V]


@dataclass(frozen=True)
class Advice(NamedValues):
    """A change that was simulated beside the line as it is."""

    text: str
    settings: dict[str, Any]
    """The change, as paths and values for `--set`."""
    kpi: str
    change: Estimate
    """The KPI of the changed line minus that of the present line, in the KPI's unit."""
    kind: str = "capacity"
    """One of "dispatch", "capacity", "power", "buffer", "supply" and "remove"."""


Estimator = Callable[[str, Sequence[Value]], Estimate]
"""Gives the mean and interval from a dotted path and the value there in each replication."""


def combine(replications: Sequence[Measures[Value]], estimate: Estimator) -> Measures[Estimate]:
    """The same names, each with its mean and interval over the replications."""
    combined: Measures[Estimate] = _combine(replications, estimate, "")
    return combined


def _combine(nodes: Sequence[Any], estimate: Estimator, path: str) -> Any:
    if not isinstance(nodes[0], Mapping):
        return estimate(path.removeprefix("."), nodes)
    names = dict.fromkeys(name for node in nodes for name in node)
    children = {
        name: _combine([node.get(name) for node in nodes], estimate, f"{path}.{name}") for name in names
    }
    return type(nodes[0])(**children)


def flatten(group: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Every value under its dotted path, as in "equipment.heater.states.blocked"."""
    flat = {}
    for name, node in group.items():
        if isinstance(node, Mapping):
            flat.update(flatten(node, f"{prefix}{name}."))
        else:
            flat[prefix + name] = node
    return flat


def as_document(group: Mapping[str, Any]) -> dict[str, Any]:
    """Plain nested dictionaries, as JSON holds them."""

    def plain(node: object) -> object:
        if isinstance(node, Mapping):
            return as_document(node)
        return node.to_dict() if isinstance(node, Estimate) else node

    return {name: plain(node) for name, node in group.items()}
