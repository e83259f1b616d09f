"""Something that takes time, may need people or power, and pauses for whatever stops it."""

from __future__ import annotations

from math import inf
from typing import Final

from linesim.engine.clock.timers import Clock, Timer
from linesim.engine.flow.moves import Part


class Spot:
    """Where a person can be: at one machine of a piece of equipment."""

    def __init__(self, name: str, index: int, position: tuple[float, float] | None) -> None:
        self.name, self.index, self.position = name, index, position
        self.priority = inf  # Of the calls from there.


_ANYWHERE: Final = Spot("", 0, None)


class Claim:
    """A call for people and power, from when it is made until they are let go."""

    def is_broken(self) -> bool:
        """Whether one of its people has had to leave."""
        raise NotImplementedError

    def meet(self) -> None:
        """One of its people has come. The work starts once they all have."""

    def review(self) -> None:
        """A stop of one of its people has begun or ended."""

    def dismiss(self) -> None:
        """Let the people go, and keep the power."""

    def release(self) -> None:
        """Let both go, or stop waiting for them."""


class Need:
    """The people and power that one piece of work takes."""

    def ask(self, activity: Activity) -> Claim:
        """The activity's `start` is called once they are all there."""
        raise NotImplementedError


class Activity:
    # Uncompiled, an object with more than 30 attributes in its dictionary is a tenth slower to work with.
    __slots__ = """_reviewer claim clock halted is_running is_waiting left need off spot timer
        was_interrupted""".split()  # noqa: SIM905

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.timer = Timer(clock, self.time_is_up)
        self.halted = self.off = self.is_running = self.was_interrupted = False  # `off` is out of its shifts.
        self.is_waiting = False  # It has begun, and lacks its people, its power or the end of a stop.
        self.left = 0.0
        self.spot = _ANYWHERE  # Where its people must come to.
        self.need: Need | None = None
        self.claim: Claim | None = None
        self._reviewer = Timer(clock, self._review)

    def in_hand(self) -> Part | None:
        """The part that it is for."""
        return None

    def take_turn(self, need: Need | None) -> None:
        """Call `run` once it can work. People and power are claimed last and together, so none waits."""
        self.need = need
        if self.halted or need is not None:
            self.is_waiting = True
            self.wait()
            if need is not None and not self.halted:
                self.claim = need.ask(self)
        else:
            self.start()

    def start(self) -> None:
        self.is_waiting = self.was_interrupted = False
        self.run()

    def wait(self) -> None:
        """It cannot run yet."""

    def run(self) -> None:
        """It has its turn, for the first time or after a pause."""
        self.is_running = True
        self.timer.set(self.left)

    def pause(self) -> None:
        """It has been interrupted, with `left` still to do."""

    def done(self) -> None:
        """Its time is spent."""

    def time_is_up(self) -> None:
        self.is_running = False
        if self.off or self.claim is not None:
            self.let_go()
        self.done()

    def let_go(self) -> None:
        if (claim := self.claim) is not None:
            self.claim = None
            claim.release()

    def review(self) -> None:
        """A stop has begun or ended, its own or its people's. It acts once all stops of the instant have."""
        if (self.is_running or self.is_waiting) and self._reviewer.due == inf:
            self._reviewer.set(0.0)

    def _review(self) -> None:
        if self.is_running:
            stopped = self.halted or (self.claim is not None and self.claim.is_broken())
            # What ends now is not interrupted.
            if stopped and self.timer.due > self.clock.now:
                self._interrupt()
        elif self.is_waiting and self.halted:
            self.let_go()
        elif self.is_waiting and self.claim is None:
            self.take_turn(self.need)
        elif self.is_waiting and self.claim is not None and self.claim.is_broken():
            self.ask_again()

    def ask_again(self) -> None:
        """Its claim has broken. It then goes before work that has not had its turn."""
        self.was_interrupted = True
        self.let_go()
        self.take_turn(self.need)

    def _interrupt(self) -> None:
        self.left = self.timer.due - self.clock.now
        self.timer.cancel()
        self.is_running = False
        self.pause()
        self.ask_again()
