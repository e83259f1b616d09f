"""The last way out of a standstill: the oldest unit goes through the cell alone."""

from linesim.engine.equipment.plant import Plant
from linesim.engine.flow.moves import Part, Permit, Place, Step


class OneUnitAlone(Permit):
    """Holds all other units until the oldest has left, so that none takes the room that is made for it."""

    def __init__(self, plant: Plant, steps: list[Step]) -> None:
        super().__init__()
        self._feeds, self._steps, self._inside = plant.feeds, steps, steps[0].flow.inside
        self.unit: Part | None = None

    def begin(self) -> None:
        units = [part for part in self._inside if part.has_started and _is_product(part)]
        self.unit = min(units, key=lambda part: part.rank, default=None)
        for step in self._steps:
            if step.stage.route.role in ("product", "component"):
                step.require(self)

    def end(self) -> bool:
        """Says whether the unit has just left."""
        if self.unit is None or self.unit in self._inside:
            return False
        self.unit = None
        self.wake()
        return True

    def allows(self, part: Part, step: Step, place: Place) -> bool:
        return not self.holds_back(part)

    def holds_back(self, part: Part) -> bool:
        if self.unit is None or part is self.unit:
            return False
        if (feed := self._feeds.get(part.step.stage.route)) is None:
            return _is_product(part)
        # Once the unit is on its stand, it takes the first component, whichever unit that was meant for.
        return part.rank != self.unit.rank and not (feed.parts and feed.parts[0] is part)


def _is_product(part: Part) -> bool:
    return part.step.stage.route.role == "product"
