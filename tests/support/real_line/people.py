"""Operators who walk, on call or on a round."""


def walking(document, rng):
    crew = document["equipment"].get("crew")
    if crew is not None:
        crew["walk"] = rng.choice(["4 s", {"dist": "exponential", "mean": "6 s"}])


def carrying(document, rng):
    """People take over some moves of the transporters that are on call."""
    equipment = document["equipment"]
    equipment["porters"] = {"type": "crew", "count": rng.choice([1, 2]), "walk": "5 s"}
    if rng.random() < 0.3:
        equipment["porters"]["failures"] = {"between": "3 min", "repair": "40 s"}
    for step in (step for route in document["routes"].values() for step in route):
        if "via" in step and "program" not in equipment[step["via"]] and rng.random() < 0.4:
            step["via"] = rng.choice([name for name in ("porters", "crew") if name in equipment])
