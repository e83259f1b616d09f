"""How the cost of an operation grows with the line: python benchmarks/scaling.py [NAME...]"""

from layouts import Layout, line_with_a_cell, long_queue, shared_heaters
from measure import Entry, judged, race, run_chosen
from runners import operations

HEATERS = {
    "1 heater": (1, True),
    "2 heaters as a count": (2, True),
    "3 heaters as a count": (3, True),
    "2 heaters as alternatives": (2, False),
    "3 heaters as alternatives": (3, False),
}


def compare(label: str, base: Entry, grown: Entry, limit: float) -> None:
    before, after = race(base, grown)
    growth = before.times(after)
    costs = f"{1e6 / before.per_second:.1f} and {1e6 / after.per_second:.1f} µs an operation"
    print(f"  {label}: {costs}, {growth:.2f} times (at most {limit}: {judged(growth <= limit)})")


def heaters() -> None:
    """Long heating starves the stands. Short heating fills them, which leaves more states to check."""
    for heating, factor, hours in (("long", 1.0, 200), ("short", 0.1, 100)):
        print(f"4 and 16 stands that share heaters, with random times and {heating} heating")
        for label, (count, pooled) in HEATERS.items():
            few, many = (shared_heaters(n, count, pooled=pooled, heating_factor=factor) for n in (4, 16))
            compare(label, (operations(few), hours), (operations(many), hours), limit=4)


def length() -> None:
    def entry(machines: int, troubled: bool) -> Entry:
        line = Layout().machines(machines, failing=troubled, cranes=machines // 4 if troubled else 0)
        # The long line takes some 30 h to fill. That must be within the tenth that is taken off as start-up.
        return operations(line.scenario()), 76_800 / machines

    print("4 and 256 machines, with no deadlock zone")
    for label, troubled in (("plain", False), ("with failures, and a crane for every 4 machines", True)):
        compare(label, entry(4, troubled), entry(256, troubled), limit=1.3)


def cell() -> None:
    print("A cell of 3 stands among 64 machines")
    own, shared = ((operations(line_with_a_cell(64, shared=shared)), 100) for shared in (False, True))
    compare("a heater for each stand, and one for all", own, shared, limit=1.3)


def queue() -> None:
    print("A longer queue, before a machine that a crane serves")
    short, long = ((operations(long_queue(parts)), 400) for parts in (10, 1000))
    compare("10 and 1000 parts", short, long, limit=100)


def cranes() -> None:
    print("More cranes, on 40 machines")
    few, many = ((operations(Layout().machines(40, cranes=n).scenario()), 40) for n in (4, 40))
    compare("4 and 40 cranes", few, many, limit=10)


if __name__ == "__main__":
    run_chosen(heaters, length, cell, queue, cranes)
