"""The top level of a scenario file."""

from typing import Annotated, Any, Literal

from linesim.scenario.field_errors import BadValueError, shown
from linesim.scenario.schema.base import Model, key
from linesim.scenario.schema.calendar import Calendar
from linesim.scenario.schema.chains import Chain
from linesim.scenario.schema.costs import Costs
from linesim.scenario.schema.equipment import AnyEquipment
from linesim.scenario.schema.joints import Joint
from linesim.scenario.schema.orders import OrderFile
from linesim.scenario.schema.parts import AnyPart, MaterialChanges, Shop
from linesim.scenario.schema.routes import Release, RouteStep
from linesim.scenario.schema.run import Run
from linesim.scenario.schema.values import Custom, FileName, Name

FORMAT = 1


def _read_format(value: object) -> int:
    if str(value) not in ("1", "1.0"):
        hint = "Write `format: 1`, or install the newer linesim that the file was written for."
        raise BadValueError(f"this linesim reads format {FORMAT}, not {shown(value)}.", hint)
    return FORMAT


class ScenarioFile(Model):
    """A production line, and how to simulate it."""

    format: Annotated[Literal[1], Custom(_read_format, {"enum": [FORMAT]})] = key("The file format.", FORMAT)
    extends: FileName | None = key(
        "A base scenario that this one changes. Maps are merged, and lists are replaced.", None
    )
    name: Name | None = key("The title of the reports. Default: the file's name.", None)
    shop: Shop = key("The shop's air, and its power limit.", {})
    materials: dict[Name, MaterialChanges] = key("New or changed materials, by name.", {})
    parts: dict[Name, AnyPart] = key("The parts that need a shape or a price, by name.", {})
    joints: dict[Name, Joint] = key("The joints, by name.", {})
    equipment: dict[Name, AnyEquipment] = key("Machines, buffers, transporters and crews, by name.")
    routes: dict[Name, list[RouteStep]] = key("For each part, its steps in order.")
    release: dict[Name, Release] = key("For each part, how it enters the line. May hold `orders`.", {})
    orders: OrderFile | None = key("An order list, with product, quantity, release and due.", None)
    calendar: Calendar | None = key("The shop's working time. Default: the line always runs.", None)
    costs: Costs = key("Prices of energy, measuring and capital.", {})
    strategies: dict[Name, dict[str, Any]] = key(
        "For each assembly strategy, the changes that `linesim strategies` merges over this scenario.", {}
    )
    chains: dict[Name, Chain] = key("Dimension chains, by name.", {})
    run: Run = key("How long to simulate, and how often.", {})
