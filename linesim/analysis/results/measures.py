"""From the totals of one replication to the values that users read, in their units."""

import math
from typing import NamedTuple

from linesim.analysis.economics.costs import (
    co2_per_unit,
    cost_items,
    cost_per_unit,
    good_units,
    kilovar_hours,
    kilowatt_hours,
)
from linesim.analysis.results.orders import on_time_share
from linesim.analysis.results.result_keys import (
    ChainKpis,
    EquipmentKpis,
    JointKpis,
    Kpis,
    Measures,
    ProductKpis,
    States,
    Value,
    flatten,
)
from linesim.analysis.statistics.histograms import quantile
from linesim.engine.records.record import (
    JOINT_ACCOUNTS,
    SHOP_ACCOUNTS,
    STATES,
    ChainRecord,
    EquipmentRecord,
    JointRecord,
    ProductRecord,
    RunRecord,
)
from linesim.scenario import Scenario
from linesim.scenario.parsing.units import HOUR, JOULES_PER_KWH
from linesim.scenario.schema.equipment import Conveyor, Equipment, Storage

_TYPES_WITHOUT_OEE = ("storage", "conveyor", "crew", "carrier")


class Label(NamedTuple):
    text: str
    unit: str = ""


KPIS = {
    "units": Label("Good units"),
    "scrapped": Label("Units scrapped"),
    "throughput_per_h": Label("Throughput", "units/h"),
    "cycle_time_s": Label("Cycle time", "s"),
    "lead_time_s": Label("Lead time", "s"),
    "lead_time_p50_s": Label("Lead time, median", "s"),
    "lead_time_p90_s": Label("Lead time, 90th percentile", "s"),
    "lead_time_p95_s": Label("Lead time, 95th percentile", "s"),
    "wip": Label("Work in progress", "units"),
    "makespan_s": Label("Makespan", "s"),
    "on_time_share": Label("Share of orders on time"),
    "turned_away": Label("Arrivals turned away"),
    "set_aside": Label("Parts set aside"),
    "energy_per_unit_kwh": Label("Energy per unit", "kWh"),
    "reactive_per_unit_kvarh": Label("Reactive energy per unit", "kvarh"),
    "peak_power_kw": Label("Peak power", "kW"),
    "peak_demand_kw": Label("Peak 15-minute demand", "kW"),
    "cost_per_unit": Label("Cost per unit"),
    "co2_per_unit_kg": Label("CO₂ from electricity per unit", "kg"),
}


def measure(scenario: Scenario, record: RunRecord) -> dict[str, Value]:
    """Every value of one replication under its dotted path, such as "kpis.throughput_per_h"."""
    return flatten(measures(scenario, record))


def measures(scenario: Scenario, record: RunRecord) -> Measures[Value]:
    units = good_units(record)
    return Measures(
        kpis=_kpis(scenario, record, units),
        equipment={
            name: _equipment(totals, scenario.equipment[name]) for name, totals in record.equipment.items()
        },
        joints={name: _joint(totals) for name, totals in record.joints.items()},
        products={name: _product(totals, record) for name, totals in record.products.items()},
        chains={name: _chain(totals) for name, totals in record.chains.items()},
        energy_accounts_kwh={
            name: _ratio(joules / JOULES_PER_KWH, units) for name, joules in _accounts(record).items()
        },
        cost_items=cost_items(scenario, record),
    )


def throughput_per_h(record: RunRecord) -> Value:
    return _ratio(HOUR * good_units(record), record.scheduled)


def _kpis(scenario: Scenario, record: RunRecord, units: int) -> Kpis[Value]:
    products = record.products.values()
    return Kpis(
        units=units,
        scrapped=sum(product.scrapped for product in products),
        throughput_per_h=throughput_per_h(record),
        cycle_time_s=_ratio(record.scheduled, units),
        lead_time_s=_mean_lead_time(record),
        lead_time_p50_s=_lead_time_percentile(record, 0.50),
        lead_time_p90_s=_lead_time_percentile(record, 0.90),
        lead_time_p95_s=_lead_time_percentile(record, 0.95),
        wip=_ratio(sum(product.wip_seconds for product in products), record.elapsed),
        makespan_s=record.makespan,
        on_time_share=on_time_share(scenario, record),
        turned_away=sum(product.turned_away for product in products),
        set_aside=record.set_aside,
        energy_per_unit_kwh=_ratio(kilowatt_hours(record), units),
        reactive_per_unit_kvarh=_ratio(kilovar_hours(record), units),
        peak_power_kw=record.peak_power / 1e3,
        peak_demand_kw=record.peak_demand / 1e3,
        cost_per_unit=cost_per_unit(scenario, record),
        co2_per_unit_kg=co2_per_unit(scenario, record),
    )


def _mean_lead_time(record: RunRecord) -> Value:
    tallies = [product.lead_time for product in record.products.values()]
    return _ratio(sum(tally.total for tally in tallies), sum(tally.count for tally in tallies))


def _lead_time_percentile(record: RunRecord, share: float) -> Value:
    if len(record.log_lead_times.counts) == 1:  # All lead times share one bin, so the mean is more exact.
        return _mean_lead_time(record)
    logarithm = quantile(record.log_lead_times, share)
    return None if logarithm is None else math.exp(logarithm)


def _accounts(record: RunRecord) -> dict[str, float]:
    joints = record.joints.values()
    for_joints = {name: sum(joint.energy[name] for joint in joints) for name in JOINT_ACCOUNTS}
    return for_joints | {name: record.energy[name] for name in SHOP_ACCOUNTS}


def _equipment(totals: EquipmentRecord, equipment: Equipment) -> EquipmentKpis[Value]:
    seconds = totals.seconds
    scheduled = sum(seconds.values())
    producing = seconds["working"] + seconds["waiting"] + seconds["blocked"]
    has_oee = equipment.type not in _TYPES_WITHOUT_OEE
    ratios = _oee(totals, producing, scheduled) if has_oee else (None, None, None, None)
    oee, availability, effectiveness, quality = ratios
    return EquipmentKpis(
        utilization=_ratio(seconds["working"], scheduled),
        walking_share=_ratio(totals.walking, scheduled) if equipment.type == "crew" else None,
        load_factor=_ratio(producing + seconds["setup"], scheduled),
        states=States(**{state: _ratio(seconds[state], scheduled) for state in STATES}),
        bottleneck_share=totals.bottleneck_share,
        energy_kwh=totals.energy / JOULES_PER_KWH,
        reactive_kvarh=totals.reactive_energy / JOULES_PER_KWH,
        operations=totals.operations,
        failures=totals.failures,
        changeovers=totals.changeovers,
        overtime_h=totals.overtime / HOUR,
        mean_level=totals.mean_level,
        max_level=totals.max_level,
        fill=_ratio(totals.mean_level, equipment.count * _places(equipment)),
        oee=oee,
        availability=availability,
        effectiveness=effectiveness,
        quality=quality,
        technical_availability=_technical_availability(totals),
        standby_share=_ratio(totals.asleep, scheduled) if equipment.standby else None,
        waking_share=_ratio(totals.waking, scheduled) if equipment.standby else None,
        wake_ups=totals.wake_ups if equipment.standby else None,
        standby_saving_kwh=_standby_saving(totals, equipment),
    )


def _standby_saving(totals: EquipmentRecord, settings: Equipment) -> Value:
    """Against a machine that is idle for all the time in which this one sleeps or wakes."""
    if settings.standby is None:
        return None
    saved = (settings.idle_power - settings.standby.power) * totals.asleep
    return (saved - (settings.waking_power - settings.idle_power) * totals.waking) / JOULES_PER_KWH


def _technical_availability(totals: EquipmentRecord) -> Value:
    working, failed = totals.seconds["working"], max(totals.seconds["down"] - totals.maintenance, 0.0)
    return _ratio(working, working + failed) if working else None


def _places(equipment: Equipment) -> int:
    """0 where there is no limit to be full to."""
    if isinstance(equipment, Conveyor):
        return equipment.places
    return equipment.capacity or 0 if isinstance(equipment, Storage) else 0


def _oee(totals: EquipmentRecord, producing: float, scheduled: float) -> tuple[Value, Value, Value, Value]:
    """OEE and its three factors by ISO 22400-2, where planned maintenance is no part of planned time."""
    planned_busy_time = scheduled - totals.maintenance
    working = totals.seconds["working"]
    quality = _ratio(totals.operations - totals.rejects, totals.operations)
    oee = None if quality is None else _ratio(working * quality, planned_busy_time)
    return oee, _ratio(producing, planned_busy_time), _ratio(working, producing), quality


def _joint(totals: JointRecord) -> JointKpis[Value]:
    return JointKpis(
        made=totals.made,
        interference_um=_ratio(totals.interference.mean, 1e-6),
        interference_sd_um=_ratio(totals.interferences.sd, 1e-6),
        temperature_c=totals.temperature.mean,
        heating_time_s=totals.heating_time.mean,
        heat_kj=_ratio(totals.heat.mean, 1e3),
        grip_time_s=totals.grip_time.mean,
        cooled_to_c=totals.cooled_to.mean,
        cooling_time_s=totals.cooling_time.mean,
        coolant_kg=_ratio(sum(totals.coolant.values()), totals.made) if totals.coolant else None,
        press_force_kn=_ratio(totals.press_force.mean, 1e3),
        press_work_kj=_ratio(totals.press_work.mean, 1e3),
        axial_gap_um=_ratio(totals.axial_gap.mean, 1e-6),
        reheats=totals.reheats,
        seized=totals.seized,
        stuck=totals.stuck,
        surplus=totals.surplus_outer + totals.surplus_inner,
        below_n_min=totals.below_n_min,
        above_n_max=totals.above_n_max,
        wrong_group=totals.wrong_group,
        measurements=totals.measurements,
        energy_per_joint_kwh=_ratio(sum(totals.energy.values()) / JOULES_PER_KWH, totals.made),
        energy_accounts_kwh={
            name: _ratio(totals.energy[name] / JOULES_PER_KWH, totals.made) for name in JOINT_ACCOUNTS
        },
    )


def _product(totals: ProductRecord, record: RunRecord) -> ProductKpis[Value]:
    return ProductKpis(
        units=totals.units,
        scrapped=totals.scrapped,
        throughput_per_h=_ratio(totals.units * HOUR, record.scheduled),
        lead_time_s=totals.lead_time.mean,
        wip=_ratio(totals.wip_seconds, record.elapsed),
        turned_away=totals.turned_away,
    )


def _chain(totals: ChainRecord) -> ChainKpis[Value]:
    return ChainKpis(
        closing_mm=_ratio(totals.closing.mean, 1e-3),
        outside_share=_ratio(totals.outside, totals.closing.count),
    )


def _ratio(numerator: Value, denominator: float) -> Value:
    return None if numerator is None or denominator <= 0 else numerator / denominator
