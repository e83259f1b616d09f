"""All that could limit a line. To add a kind, write a subclass of `Limit` and list it here."""

from linesim.analysis.constraint.equipment_limits import (
    ConveyorLimit,
    CrewLimit,
    EquipmentLimit,
    StorageLimit,
    TransporterLimit,
)
from linesim.analysis.constraint.flow_limits import (
    BufferLimit,
    CarrierLimit,
    PowerLimit,
    SupplyLimit,
    WipLimit,
)
from linesim.analysis.constraint.limit import Limit
from linesim.engine import Plan
from linesim.scenario import Scenario
from linesim.scenario.model.routing import all_steps
from linesim.scenario.schema.equipment import Storage

_BY_TYPE: dict[str, type[Limit]] = {
    "storage": StorageLimit,
    "conveyor": ConveyorLimit,
    "transporter": TransporterLimit,
    "crew": CrewLimit,
    "carrier": CarrierLimit,
}


def limits_of(plan: Plan) -> list[Limit]:
    """All that could limit this line."""
    scenario = plan.scenario
    kinds = {name: _kind_of(scenario, name) for name in scenario.equipment if name not in plan.unused}
    limits = [kind(scenario, name) for name, kind in kinds.items() if kind]
    for part, release in scenario.release.items():
        if release.every:
            limits.append(SupplyLimit(scenario, scenario.routes[part][0].at[0], part))
        if release.wip_limit:
            limits.append(WipLimit(scenario, f"release.{part}.wip_limit", part))
    return [*limits, PowerLimit(scenario, "shop.power_limit")] if scenario.shop.power_limit else limits


def _kind_of(scenario: Scenario, name: str) -> type[Limit] | None:
    equipment = scenario.equipment[name]
    if isinstance(equipment, Storage) and not (equipment.stops or equipment.calendar):
        if equipment.capacity is None:
            return None
        if not any(step.time or step.cool_to is not None for step in all_steps(scenario) if name in step.at):
            return BufferLimit
    return _BY_TYPE.get(equipment.type, EquipmentLimit)
