"""A stage as one replication runs it: with its equipment, its streams of chance and its waiting parts."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass
from typing import TYPE_CHECKING

from linesim.engine.route import Stage
from linesim.engine.streams import Streams

if TYPE_CHECKING:
    from linesim.engine.claims import Crew
    from linesim.engine.equipment import Place
    from linesim.engine.feed import Feed
    from linesim.engine.flow import Flow
    from linesim.engine.job import Job
    from linesim.engine.lane import Lane
    from linesim.engine.transporter import Transporter


@dataclass(eq=False)
class Gate:
    """Lets one part on for each mate that has been measured."""

    credit: int = 0


class Leg:
    next: Leg
    previous: Leg
    flow: Flow

    def __init__(self, stage: Stage, streams: Streams, name: tuple[object, ...], ambient: float) -> None:
        step = stage.step
        self.stage, self.step, self.part = stage, step, stage.route.part
        self.places: list[Place] = []
        self.carrier: Transporter | None = None
        self.crew: Crew | None = None
        self.time = streams.times(step.time, "time", *name)
        self.carry = streams.times(step.carry, "carry", *name) if step.carry else None
        self.grip = streams.times(step.grip, "grip", *name) if step.grip else None
        self.chance = streams.chances("quality", *name) if step.scrap or step.rework else None
        self.cool_to = None if step.cool_to is None else step.cool_to - ambient
        self.rework: Leg | None = None
        self.feeds: list[Feed] = []
        self.frees: list[Leg] = []
        self.feed: Feed | None = None
        """For a component, what it is called by."""
        self.ends_component = stage.is_last and stage.route.role == "component"
        self.gates: list[Gate] = []
        self.credits: list[Gate] = []
        """The gates that the measuring here opens."""
        extras = (stage.feeds, stage.frees, stage.measures, stage.thermal, step.operator, self.chance)
        self.plain = not (any(extras) or self.ends_component or self.cool_to is not None)
        """Nothing happens here but that time passes."""
        self.waiting: deque[Job] = deque()
        """On a serial line, the parts that want to come here."""
        self.lanes: dict[object, Lane] = {}
        """On any other, the same by where they are."""
        self.jobs: dict[Job, None] = {}
        """The parts at this stage. Kept only where there are choices to make."""
