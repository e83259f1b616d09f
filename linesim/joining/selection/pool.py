"""Finding mates among a finite pool of measured parts: by size group, by rank, or the nearest to N_min."""

from bisect import bisect_right, insort
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from linesim.joining.selection.groups import Sorting, batch_size
from linesim.joining.selection.sizes import SIZE_EPSILON, MachiningProcess, Streams
from linesim.scenario.schema.joints import Joint

MAX_TRIES = 100
"""After this many tries to find a mate, the current parts are joined, so that the line never stops."""

_LONGEST_PREFILL = 20_000


class Pair(NamedTuple):
    """The two parts of one joint, and the measurements and surplus parts that were needed to find them."""

    interference: float
    """The true interference, not the measured one."""
    design: float
    """The interference that the heater is set for, guard band included."""
    group: int | None = None
    wrong_group: bool = False
    """A part's true size does not belong in the group in which it was used."""
    measurements: int = 0
    surplus_outer: int = 0
    surplus_inner: int = 0


class _MeasuredPart(NamedTuple):
    true: float
    reading: float
    group: int
    misread: bool


class _Entry(NamedTuple):
    reading: float
    serial: int
    true: float


def selected_pairs(sorting: Sorting, joint: Joint, n_min: float, stream: Streams) -> Iterator[Pair]:
    """The pairs from a pool in its steady state.

    An empty pool takes thousands of parts to fill, far more than a warm-up, and until then leaves no
    surplus. So the pool is first filled from a separate random stream. The run then gets the same parts
    as under the other strategies.
    """
    if joint.matching == "rank":
        bores, seats = (_parts(each, stream, joint.gauge_error) for each in (sorting.outer, sorting.inner))
        return _by_rank(bores, seats, batch_size(joint), joint.guard_band)
    by_group, groups = joint.matching == "groups", joint.groups
    prefill = min(joint.pool**2 // 2 if by_group else 5 * joint.pool, _LONGEST_PREFILL)

    def parts(process: MachiningProcess) -> Iterator[_MeasuredPart]:
        earlier = _parts(process, lambda name: stream(f"earlier {name}"), joint.gauge_error)
        return chain(islice(earlier, prefill), _parts(process, stream, joint.gauge_error))

    outers, inners, guard = parts(sorting.outer), parts(sorting.inner), joint.guard_band
    if by_group:
        designs = [group.interference[1] + guard for group in sorting.groups]
        pairs = _by_group(_Bins(outers, groups), _Bins(inners, groups), joint.pool, guard, designs)
    else:
        pairs = _nearest(outers, inners, joint.pool, guard, n_min + guard)
    used = 0
    while used < 2 * prefill:
        used += next(pairs).measurements
    return pairs


def _parts(process: MachiningProcess, stream: Streams, gauge_error: float) -> Iterator[_MeasuredPart]:
    for true, readings in process.gauged(stream, gauge_error):
        group = process.groups_of(readings)
        misread = group != process.groups_of(true)
        yield from map(_MeasuredPart, true.tolist(), readings.tolist(), group.tolist(), misread.tolist())


class _Bins:
    """Parts of one kind that wait for a mate, by group."""

    def __init__(self, parts: Iterator[_MeasuredPart], groups: int) -> None:
        self.parts = parts
        self.bins: list[deque[_MeasuredPart]] = [deque() for _ in range(groups)]
        self.surplus = 0

    def measure_next(self) -> _MeasuredPart:
        """The next part that is measured within tolerance, or any part after `MAX_TRIES` that are not."""
        part = next(self.parts)
        for _ in range(MAX_TRIES):
            if part.group >= 0:
                break
            self.surplus += 1
            part = next(self.parts)
        return part

    def make_room(self) -> None:
        max(self.bins, key=len).popleft()
        self.surplus += 1

    def take_surplus(self) -> int:
        surplus, self.surplus = self.surplus, 0
        return surplus


def _by_group(outers: _Bins, inners: _Bins, pool: int, guard: float, designs: list[float]) -> Iterator[Pair]:
    """Parts come one of each kind at a time, and wait in their groups until a mate turns up.

    Half of the pool is for each kind. When it overflows, the oldest part of the fullest group is surplus.
    """
    waiting = tries = 0

    def pair(outer: _MeasuredPart, inner: _MeasuredPart, design: float, group: int | None) -> Pair:
        # A part's measurement is counted when it leaves the pool, as a mate or as surplus.
        surplus = outers.take_surplus(), inners.take_surplus()
        wrong = group is None or outer.misread or inner.misread
        return Pair(inner.true - outer.true, design, group, wrong, 2 + sum(surplus), *surplus)

    while True:
        outer, inner = outers.measure_next(), inners.measure_next()
        tries += 1
        if tries > MAX_TRIES or outer.group < 0 or inner.group < 0:
            tries = 0
            yield pair(outer, inner, inner.reading - outer.reading + guard, None)
            continue
        outers.bins[outer.group].append(outer)
        inners.bins[inner.group].append(inner)
        waiting += 1
        for group in (outer.group, inner.group):
            if outers.bins[group] and inners.bins[group]:
                waiting, tries = waiting - 1, 0
                yield pair(outers.bins[group].popleft(), inners.bins[group].popleft(), designs[group], group)
        if 2 * waiting > pool:
            outers.make_room()
            inners.make_room()
            waiting -= 1


def _by_rank(
    outers: Iterator[_MeasuredPart], inners: Iterator[_MeasuredPart], batch: int, guard: float
) -> Iterator[Pair]:
    """The smallest bore of a batch gets the smallest seat, and so on. No part is left over."""
    while True:
        bores, seats = (
            list(islice(outers, batch)),
            sorted(islice(inners, batch), key=lambda part: part.reading),
        )
        mates = dict(zip(sorted(range(batch), key=lambda k: bores[k].reading), seats, strict=True))
        for k, outer in enumerate(bores):
            yield Pair(mates[k].true - outer.true, mates[k].reading - outer.reading + guard, None, False, 2)


class _SortedPool:
    """Outer parts that wait for a mate, in the order of their readings."""

    def __init__(self, parts: Iterator[_MeasuredPart], room: int) -> None:
        self._parts, self._room = enumerate(parts), room
        self._entries: list[_Entry] = []
        self._arrivals: deque[tuple[int, _Entry]] = deque()  # with the turn on which each came, oldest first
        self._present: set[_Entry] = set()

    def restock(self, turn: int) -> int:
        """Replace the parts that have waited too long, and fill the pool. Returns how many are surplus."""
        surplus = 0
        while self._arrivals and turn - self._arrivals[0][0] >= self._room:
            if (entry := self._arrivals.popleft()[1]) in self._present:
                self._present.remove(entry)
                self._entries.remove(entry)
                surplus += 1
        for serial, part in islice(self._parts, self._room - len(self._entries)):
            insort(self._entries, entry := _Entry(part.reading, serial, part.true))
            self._arrivals.append((turn, entry))
            self._present.add(entry)
        return surplus

    def count_under(self, reading: float) -> int:
        return bisect_right(self._entries, (reading,))

    def take(self, place: int) -> _Entry:
        self._present.remove(entry := self._entries.pop(place))
        return entry


def _nearest(
    outers: Iterator[_MeasuredPart], inners: Iterator[_MeasuredPart], pool: int, guard: float, aim: float
) -> Iterator[Pair]:
    """Each inner part takes the waiting outer part that gives the least interference of at least `aim`.

    An outer part that `pool` inner parts have passed over is surplus: otherwise the pool would fill
    with tight bores and leave no choice. An inner part that is too loose in all of them is surplus too.
    """
    waiting = _SortedPool(outers, pool)
    surplus_outer = surplus_inner = 0
    for turn, inner in enumerate(inners):
        surplus_outer += waiting.restock(turn)
        tight_enough = waiting.count_under(inner.reading - aim + SIZE_EPSILON)
        if not tight_enough and surplus_inner < MAX_TRIES:
            surplus_inner += 1
            continue
        outer = waiting.take(max(tight_enough - 1, 0))
        design, measurements = inner.reading - outer.reading + guard, 2 + surplus_outer + surplus_inner
        yield Pair(inner.true - outer.true, design, None, False, measurements, surplus_outer, surplus_inner)
        surplus_outer = surplus_inner = 0
