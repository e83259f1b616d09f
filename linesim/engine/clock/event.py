"""The one SimPy event class. It has a module of its own because compiled code cannot subclass SimPy's."""

import simpy


class TimerEvent(simpy.Event):
    """An event that succeeds at a set time. Unlike a Timeout, it can be scheduled again afterwards."""

    def __init__(self) -> None:
        self.callbacks = []
        self._ok, self._value = True, None
