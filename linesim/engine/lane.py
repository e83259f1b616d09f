"""The queues from which the dispatcher chooses."""

from collections import deque

from linesim.engine.equipment import Place
from linesim.engine.job import Job
from linesim.engine.leg import Leg


class Lane:
    """The parts at one place that want to come to one stage, in the order in which they were done."""

    def __init__(self, leg: Leg, origin: Place | None) -> None:
        self.leg, self.origin = leg, origin
        self.stays = origin in leg.places
        self.jobs: deque[Job] = deque()
        self.tickets: deque[int] = deque()

    def priority(self) -> tuple[float, int]:
        return self.jobs[0].rank, self.leg.stage.turn


def first_in_first_out(lanes: list[Lane], buffer: Place) -> None:
    """Within one storage the part that came first goes first, whatever the age of its unit."""
    positions = [k for k, lane in enumerate(lanes) if lane.origin is buffer]
    for position, lane in zip(
        positions, sorted((lanes[k] for k in positions), key=lambda lane: lane.tickets[0]), strict=True
    ):
        lanes[position] = lane
