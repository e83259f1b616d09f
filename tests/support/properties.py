"""What must hold on any line that runs until its last unit is made."""

from collections import Counter
from itertools import takewhile
from math import isclose

import linesim
from linesim.engine import plan_line, run_line


class RefusedError(Exception):
    """The line was refused before its run. The cause is the error that the user would see."""


def planned(document):
    try:
        return plan_line(linesim.load(document))
    except linesim.InputError as error:
        raise RefusedError(str(error)) from error
    except linesim.DeadlockError as error:
        if "Not even one" not in str(error):
            raise
        raise RefusedError(str(error)) from error


def check_line(document):
    """Runs a generated line once and returns its record. Raises RefusedError, or whatever shows a fault."""
    plan = planned(document)
    record = run_line(plan, 0, warmup=0, trace=True)
    _every_unit_is_made(plan.scenario, record, _surplus(document, record))
    _state_shares_add_up(plan.scenario, record)
    _energy_adds_up(plan.scenario, record)
    _stays_leave_no_gaps(record.trace)
    _joints_match_the_units(document, record)
    if record.trace.end == record.elapsed:  # A trace has a bounded length.
        _no_part_is_lost(document, record)
    return record


def _assert_close(found, expected, what):
    assert isclose(found, expected, rel_tol=1e-6, abs_tol=1e-6), f"{what}: {found}, not {expected}"


def _surplus(document, record):
    """The parts of each kind with no mate. They leave the line at their gauge, unless the run ends first."""
    surplus = Counter()
    for name, joint in record.joints.items():
        for side in ("outer", "inner"):
            surplus[document["joints"][name][side]] += getattr(joint, f"surplus_{side}")
    return surplus


def _every_unit_is_made(scenario, record, surplus):
    made = Counter({name: product.units for name, product in record.products.items()})
    if scenario.orders:
        ordered = Counter()
        for order in scenario.orders:
            ordered[order.product] += order.quantity
        assert made == ordered, f"units: {made}, not {ordered}"
        assert None not in record.order_finishes, "an order is still open"
    else:
        assert made.total() == scenario.run.units, f"units: {made.total()}, not {scenario.run.units}"
    assert Counter(name for _, name in record.trace.finishes) <= made, (
        "the trace has more units than were made"
    )
    for name, product in record.products.items():
        if not product.scrapped and not surplus[name]:
            # Little's law is exact for a line that starts and ends empty.
            _assert_close(product.wip_seconds, product.lead_time.total, f"time in the line of {name}")


def _state_shares_add_up(scenario, record):
    for name, equipment in record.equipment.items():
        settings, scheduled = scenario.equipment[name], record.scheduled
        if settings.calendar is not None:
            scheduled = _hours(scenario.calendar_of(name), record.elapsed)
        _assert_close(sum(equipment.seconds.values()), scheduled * settings.count, f"states of {name}")
        assert min(equipment.seconds.values()) >= 0, f"states of {name}: {equipment.seconds}"
        assert equipment.maintenance <= equipment.seconds["down"] + 1e-6, f"maintenance of {name} is not down"


def _hours(calendar, until):
    if calendar is None:
        return until
    windows = takewhile(lambda window: window[0] < until, calendar.windows())
    return sum(min(end, until) - max(start, 0) for start, end in windows)


def _energy_adds_up(scenario, record):
    accounts = [record.energy, *(joint.energy for joint in record.joints.values())]
    drawn = sum(equipment.energy for equipment in record.equipment.values())
    _assert_close(sum(sum(each.values()) for each in accounts), drawn, "energy accounts")
    if limit := scenario.shop.power_limit:
        assert record.peak_power <= limit + 1e-6, f"peak power: {record.peak_power}, over {limit}"


def _stays_leave_no_gaps(trace):
    left = {}
    for stay in trace.stays:
        assert left.get(stay.job, stay.start) == stay.start, f"gap before {stay}"
        left[stay.job] = stay.end
    assert left, "the trace is empty"


def _joints_of(document, part, work):
    """The joints that are joined or split on this part's route, each with its other part."""
    for step in document["routes"][part]:
        names = step.get(work, [])
        for name in [names] if isinstance(names, str) else names:
            joint = document["joints"][name]
            yield name, joint["inner"] if joint["outer"] == part else joint["outer"]


def _contents(document, part):
    """All the components in one whole part, those of its components included."""
    contents = Counter()
    for joint, component in _joints_of(document, part, "join"):
        for _ in range(document["joints"][joint].get("quantity", 1)):
            contents += Counter([component]) + _contents(document, component)
    return contents


def _in_stock(document, part):
    return sum(each.get("initial", {}).get(part, 0) for each in document["equipment"].values())


def _built_into_stock(document):
    """The components that were joined to the starting stock before the run."""
    contents = Counter()
    for name, storage in document["equipment"].items():
        for part, count in storage.get("initial", {}).items():
            passed = list(takewhile(lambda step, name=name: name not in step["at"], document["routes"][part]))
            so_far = {**document, "routes": {**document["routes"], part: passed}}
            contents += Counter({each: n * count for each, n in _contents(so_far, part).items()})
    return contents


def _joints_match_the_units(document, record):
    for name, product in record.products.items():
        for joint, _ in [*_joints_of(document, name, "join"), *_joints_of(document, name, "split")]:
            made = record.joints[joint].made / document["joints"][joint].get("quantity", 1)
            assert product.units - _in_stock(document, name) <= made <= product.units + product.scrapped, (
                f"joints {joint}: {made}"
            )


def _no_part_is_lost(document, record):
    """Every part that came in was finished, joined, scrapped or turned away, or is a spare in the line."""
    last_stays = {stay.job: stay for stay in record.trace.stays}.values()
    entered = Counter(stay.part for stay in last_stays)
    at_the_end = Counter(stay.part for stay in last_stays if stay.end == record.trace.end)
    entered += _built_into_stock(document)
    built_in, in_spares, surplus = Counter(), Counter(), _surplus(document, record)
    for name, product in record.products.items():
        passing = document["equipment"][document["routes"][name][0]["at"][0]].get("capacity") == 0
        left = product.units + product.scrapped + (product.turned_away if passing else 0)
        assert 0 <= entered[name] - left <= surplus[name], (
            f"parts {name}: {entered[name]} came in and {left} left"
        )
        assert record.scrapped_parts.get(name, 0) == product.scrapped, f"scrap of {name}"
        for component, each in _contents(document, name).items():
            built_in[component] += each * product.units
        for joint, freed in _joints_of(document, name, "split"):
            assert entered[freed] == record.joints[joint].made, f"freed parts {freed}: {entered[freed]}"
    for host in built_in:
        for component, each in _contents(document, host).items():
            in_spares[component] += each * at_the_end[host]
    # A component is spare only if it came by itself, or the part that it was called for has gone.
    may_be_spare = record.scrapped_parts or any(product.turned_away for product in record.products.values())
    # Crates are filled before it is known which product will arrive next, or how many.
    has_crates = any("batch" in step for steps in document["routes"].values() for step in steps)
    paced = [name for name in record.products if "every" in document["release"].get(name, {})]
    may_be_spare = may_be_spare or (has_crates and paced) or surplus.total()
    may_be_spare = may_be_spare or any(_in_stock(document, name) for name in built_in)
    for name, used in built_in.items():
        spare = entered[name] - used - record.scrapped_parts.get(name, 0)
        arrives = "every" in document["release"].get(name, {})
        most = at_the_end[name] + in_spares[name] if may_be_spare or arrives else 0
        assert 0 <= spare <= most + surplus[name], (
            f"components {name}: {spare} are left over, and {most} may be in the line"
        )
