"""Operators who walk, on call or on a round."""


def walking(document, rng):
    crew = document["equipment"].get("crew")
    if crew is not None:
        crew["walk"] = rng.choice(["4 s", {"dist": "exponential", "mean": "6 s"}])
