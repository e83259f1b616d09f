"""Steps that only some parts visit, alternatives by chance, rework beside the line, and carriers."""

from itertools import pairwise

_JOBS = {"join", "split", "measure", "grind", "batch"}


def _kind(document, step):
    return document["equipment"][next(iter(step["at"]))]["type"]


def _open_routes(document):
    """Those that no program serves."""
    programmed = {name for name, each in document["equipment"].items() if "program" in each}
    return [
        route for route in document["routes"].values() if not any(s.get("via") in programmed for s in route)
    ]


def _add(document, name, rng, **keys):
    document["equipment"][name] = {**keys, "position": [rng.randint(0, 9), rng.randint(0, 9)]}
    return [name]


def _move(document, rng):
    cranes = [n for n, each in document["equipment"].items() if "loaded" in each and "program" not in each]
    return {"via": rng.choice(cranes)} if cranes and rng.random() < 0.25 else {}


def optional_steps(document, rng):
    for route in _open_routes(document):
        for index, step in enumerate(route[1:-1], 1):
            heats = _kind(document, step) == "heater" and "time" not in step
            if not (_JOBS & step.keys() or heats or "batch" in route[index + 1]) and rng.random() < 0.3:
                step |= rng.choice([{"share": 0.5}, {"share": 0.2}, {"every": "3 parts"}])


def places_by_chance(document, rng):
    for route in _open_routes(document):
        for before, step in pairwise(route[:-1]):
            if len(step["at"]) > 1 and not set(before["at"]) & set(step["at"]) and "batch" not in step:
                step["at"] = dict(zip(step["at"], rng.choice([(0.5, 0.5), (0.9, 0.1)]), strict=True))


def repair_benches(document, rng):
    machines = [name for name, each in document["equipment"].items() if each["type"] == "machine"]
    for number, step in enumerate(step for route in _open_routes(document) for step in route[1:-1]):
        if _JOBS & step.keys() or "name" not in step or rng.random() > (0.7 if "rework" in step else 0.1):
            continue
        bench = [rng.choice(machines)] if rng.random() < 0.3 else _add(document, "bench", rng, type="machine")
        through = [{"at": bench, "time": f"{rng.randint(0, 90)} s", **_move(document, rng)}]
        if rng.random() < 0.4:
            through.insert(0, {"at": _add(document, f"rack{number}", rng, type="storage", capacity=2)})
        if rng.random() < 0.2:
            through[-1]["scrap"] = 0.3
        step["rework"] = {"share": 0.2, "to": step["name"], **step.get("rework", {}), "through": through}


def carriers(document, rng):
    products = [part for part in document["routes"] if "_" not in part]
    for number, (part, route) in enumerate(document["routes"].items()):
        last = len(route) - 1
        if last < 2 or rng.random() > (0.8 if part in products else 0.25):
            continue
        name = "pallets" if part in products and rng.random() < 0.7 else f"trays{number}"
        take = rng.randint(1, last - 1)
        route[take]["take"] = name
        route[rng.randint(take, last)]["free"] = name
        if name not in document["equipment"]:
            way_back = _way_back(document, name, rng)
            document["equipment"][name] = {"type": "carrier", "count": rng.choice([1, 2, 3, 8]), **way_back}


def _way_back(document, name, rng):
    kinds = [
        ({"type": "conveyor", "length": "3 m", "speed": "0.3 m/s", "pitch": "1 m"}, {}),
        ({"type": "conveyor", "length": "2 m", "speed": "1 m/s", "pitch": "1 m", "accumulating": False}, {}),
        ({"type": "storage", "capacity": rng.randint(1, 3)}, {}),
        ({"type": "machine", "failures": {"mtbf": "2 min", "mttr": "30 s"}}, {"time": "9 s"}),
    ]
    steps = [
        {"at": _add(document, f"{name}-back{number}", rng, **place), **work, **_move(document, rng)}
        for number, (place, work) in enumerate(rng.sample(kinds, rng.randint(1, 2)))
    ]
    return rng.choice([{}, {"return": "20 s"}, {"return": steps}, {"return": steps}])
