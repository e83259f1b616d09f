"""The shortest cycle that any dispatch can reach on a fixed-time line of tests/support/shared_heaters.py.

It does not use linesim. It lists every state of the line in steps of 10 s, and every choice in each state.
"""

import numpy as np

TICK = 10
MOST_STATES = 400_000
EMPTY, WAITING = -2, -1
"""A stand with no shaft, and one whose shaft has no ring yet. Any other holds the ticks left of its join."""


def moves(state, heating, joining, room):
    """The states that one move leads to, each with the units that it finishes. A move takes no time."""
    stands, heaters = state
    for k, stand in enumerate(stands):
        if stand == EMPTY and (k == 0 or stands[k - 1] == 0):
            yield ((*stands[: max(k - 1, 0)], *[EMPTY] * (k > 0), WAITING, *stands[k + 1 :]), heaters), 0
        if stand == WAITING and (k, 0) in heaters:
            hot = heaters.index((k, 0))
            yield ((*stands[:k], joining[k], *stands[k + 1 :]), heaters[:hot] + heaters[hot + 1 :]), 0
        if len(heaters) < room:
            yield (stands, tuple(sorted((*heaters, (k, heating[k]))))), 0
    if stands[-1] == 0:
        yield ((*stands[:-1], EMPTY), heaters), 1


def best_cycle(document):
    """A lower bound in seconds that is within about 1 % of the best cycle. None if the line is too large."""

    def ticks(step):
        return int(step["time"].split()[0]) // TICK

    shaft, *rings = document["routes"].values()
    line = (
        [ticks(ring[1]) for ring in rings],
        list(map(ticks, shaft[1:-1])),
        document["equipment"]["heater"]["count"],
    )
    states, edges = [((EMPTY,) * len(rings), ())], []
    number = {states[0]: 0}
    for origin, (stands, heaters) in enumerate(states):
        later = (
            tuple(each - (each > 0) for each in stands),
            tuple(sorted((k, max(t - 1, 0)) for k, t in heaters)),
        )
        for state, units, time in [(later, 0, 1), *((*each, 0) for each in moves((stands, heaters), *line))]:
            if state not in number:
                number[state] = len(states)
                states.append(state)
            edges.append((origin, number[state], units, time))
        if len(states) > MOST_STATES:
            return None
    return TICK * _ticks_a_unit(np.array(edges), len(states))


def _ticks_a_unit(edges, states, horizon=1200):
    """No schedule keeps up a higher rate than the best start reaches within the horizon."""
    waits, (origin, target, units, _) = edges[edges[:, 3] == 1, 1], edges[edges[:, 3] == 0].T
    most = np.zeros(states, int)
    for _ in range(horizon):
        most = most[waits]
        while True:
            better = most[target] + units > most[origin]
            if not better.any():
                break
            np.maximum.at(most, origin[better], (most[target] + units)[better])
    return horizon / most.max()
