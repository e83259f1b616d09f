"""Adds the everyday features of real lines to a generated layout, one module for each group of features."""

import random

from tests.support.real_line import machines, people, queues, routing, transport

FEATURES = [
    machines.downtime,
    machines.standby,
    transport.crates,
    routing.repair_benches,
    routing.optional_steps,
    routing.carriers,
    routing.places_by_chance,
    transport.dual_grippers,
    people.walking,
    people.carrying,
    queues.quantities,
    queues.starting_stock,
    queues.air,
    queues.rules,
]
"""Each takes a document and a random generator, and changes the document so that it is still valid."""


def with_features(document, seed):
    if "calendar" in document:
        # A trace starts with the first shift, and would miss the parts that had passed over every step.
        document["calendar"]["shifts"][0]["from"] = "00:00"
    for feature in FEATURES:
        # Each has its own generator, so that a new feature leaves the others' choices as they were.
        rng = random.Random(f"{feature.__name__} {seed}")
        if rng.random() < 0.5:
            feature(document, rng)
    return document
