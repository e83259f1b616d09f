"""Route cards as the engine follows them: a tree of routes for each product, one branch for each joint.

Steps that do nothing are left out, and what a step only implies becomes a stage of its own.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from linesim.joining.thermal.air import LocalAir
from linesim.scenario.schema.routes import RouteStep


@dataclass(eq=False)
class Stage:
    """One move and the work that follows it."""

    route: Route = field(repr=False)
    step: RouteStep
    written: int  # The index of its step in the scenario.
    places: tuple[str, ...]  # The alternatives; none where a component is put onto its waiting base part.
    index: int = 0
    is_beside: bool = False  # Only parts that need rework come here. They go back after the last such stage.
    shares: dict[str, float] = field(default_factory=dict)  # Of the alternatives, if they go by chance.
    carriers: tuple[str, ...] = ()  # Those that a part has here.
    passes: tuple[str, ...] = ()  # Storages of capacity 0 that the move goes through.
    feeds: list[Route] = field(default_factory=list)  # The components that are joined here.
    leader: Route | None = None  # The one of them that takes the place first, for the base part to share.
    frees: list[Route] = field(default_factory=list)
    thermal: bool = False  # The part is heated or cooled here.
    serves: tuple[str, ...] = ()  # The joint that the heating or cooling is for, or all that it opens.
    opens: bool = False  # The heating is for a split.
    hot: bool = False  # The part comes here heated or cooled, and so should not be kept waiting.
    needs: list[Stage] = field(default_factory=list)  # The mates' measuring, which must be done first.
    measures: list[tuple[str, str]] = field(default_factory=list)  # The joint and side of each size taken.
    sorts: list[tuple[str, str]] = field(
        default_factory=list
    )  # The same, where surplus parts leave the line.
    airs: dict[str, LocalAir] | None = None  # By equipment, on a line where some has air of its own.
    airs_after: dict[str, LocalAir] = field(default_factory=dict)  # The same, once its joints are made.
    turn: int = 0  # Its place in an order of moves that completes one unit on an empty line.
    first_choice: str | None = None  # The alternative that that order takes.
    planned_move: float = 0.0  # These are means over all parts, also those that pass it over.
    planned_work: float = 0.0
    planned_end: float = 0.0  # From the start of the route, with no waiting.
    planned_rise: float = 0.0
    """The warmth that earlier joints have left in the part when it gets here, or when mounting here ends."""

    @property
    def previous(self) -> Stage:
        return self.route.stages[self.index - 1]

    @property
    def is_optional(self) -> bool:
        return self.is_beside or self.step.is_optional

    @property
    def opener(self) -> Stage:
        """The first of the optional stages in a row that all take the same parts; else itself."""
        if not self.is_optional:
            return self
        if self.is_beside:
            return self.previous.opener if self.previous.is_beside else self
        before = self._before_on_line()
        is_alike = (before.step.share, before.step.every) == (self.step.share, self.step.every)
        return before.opener if is_alike else self

    def _before_on_line(self) -> Stage:
        return self.previous.opener.previous if self.previous.is_beside else self.previous

    @property
    def sources(self) -> list[Stage]:
        """The stages from which a part can come here, unless it has been sent back."""
        before = self.previous if self.is_beside else self._before_on_line()
        if self.is_beside or not before.is_optional or self.opener is not self:
            return [before]
        return [before, *before.opener.sources]

    @property
    def origins(self) -> list[str]:
        return list(dict.fromkeys(name for source in self.sources for name in source.places))

    @property
    def leaves_start(self) -> bool:
        """Whether a part can come here straight from the first stage."""
        return self.index > 0 and any(not source.index for source in self.sources)

    @property
    def visits(self) -> float:
        """The share of the parts that comes here, of those that come by."""
        if not self.is_beside:
            return self.step.visits
        checked = self.opener.previous.step
        return checked.visits * (checked.rework.share if checked.rework else 0.0)

    @property
    def ends_component(self) -> bool:
        return self is self.route.stages[-1] and self.route.role == "component"

    @property
    def is_exit(self) -> bool:
        return self is self.route.stages[-1] and self.route.role != "component"

    @property
    def destinations(self) -> tuple[str, ...]:
        return self.places or self.route.meeting.places

    @property
    def always_stays(self) -> bool:
        return set(self.origins) <= set(self.places)

    @property
    def waits_for_mate(self) -> bool:
        """Whether a part can come here only once a part of another route is ready for it."""
        return bool(self.needs or self.leader or not self.places)

    @property
    def planned_start(self) -> float:
        return self.planned_end - self.planned_work


@dataclass(eq=False)
class Route:
    """The way of a product, or of the component of one joint, or of the part that one split frees.

    An empty carrier has one too.
    """

    part: str
    role: Literal["product", "component", "freed", "return"]
    joint: str = ""
    side: str = ""  # Whether it brings, or takes away, that joint's "outer" or "inner" part.
    parent: Stage | None = field(default=None, repr=False)
    stages: list[Stage] = field(default_factory=list, repr=False)
    copy: int = 0  # Which of the joint's `quantity` it is.
    number: int = 0  # Its place among the routes of its product's tree.

    @property
    def meeting(self) -> Stage:
        """The base part's stage at which it is joined or freed."""
        assert self.parent is not None
        return self.parent

    @property
    def seat(self) -> str:
        """A name for this one of the joint's `quantity`, each of which has its own sizes."""
        return f"{self.joint}\n{self.copy}" if self.copy else self.joint

    @property
    def root(self) -> Route:
        return self if self.parent is None else self.parent.route.root

    def branches(self) -> list[Route]:
        return [branch for stage in self.stages for branch in stage.feeds + stage.frees]

    def components(self) -> list[Route]:
        return [feed for stage in self.stages for feed in stage.feeds]

    def tree(self) -> Iterator[Route]:
        """Itself, and after each route its branches."""
        yield self
        for branch in self.branches():
            yield from branch.tree()

    def all_stages(self) -> list[Stage]:
        return [stage for route in self.tree() for stage in route.stages]

    def renumber(self) -> None:
        for index, stage in enumerate(self.stages):
            stage.index = index
