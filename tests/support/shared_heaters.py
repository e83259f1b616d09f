"""Generates lines of stands in a row, with no buffers and with one to three heaters that all rings share."""

import random


def shared_heaters(seed, *, random_times=False, robot=False, stands=None):
    """A line, and the seconds of work that its busiest equipment has for each unit.

    It has two to five stands unless `stands` is given. A `robot` on call makes every move.
    """
    chance = random.Random(seed)
    seats = range(stands or chance.randint(2, 5))
    heating = [chance.choice([10, 20, 40, 60, 100]) for _ in seats]
    joining = [chance.choice([10, 20, 40, 100]) for _ in seats]
    heaters = chance.choice([1, 1, 2, 3])
    move, spread = chance.choice([2, 4, 8]), chance.choice([0.1, 0.3, 1.0])
    bound = max(sum(heating) / heaters, *joining, robot * move * (3 * len(seats) + 1))

    def step(at, seconds=0, **keys):
        fixed, varying = (
            f"{seconds} s",
            {"dist": "lognormal", "mean": f"{seconds} s", "sd": f"{spread * seconds} s"},
        )
        time = {"time": varying if random_times else fixed} if seconds else {}
        return {"at": at, **time, **keys, **({"via": "robot"} if robot else {})}

    equipment = {
        "stores": {"type": "storage"},
        "heater": {"type": "heater", "count": heaters},
        **{f"stand{k}": {"type": "stand"} for k in seats},
        "done": {"type": "storage"},
    }
    if robot:
        equipment["robot"] = {"type": "transporter", "loaded": f"{move} s", "empty": f"{move} s"}
    stores = {"at": "stores"}
    return {
        "joints": {f"seat{k}": {"outer": f"ring{k}", "inner": "shaft"} for k in seats},
        "equipment": equipment,
        "routes": {
            "shaft": [stores, *(step(f"stand{k}", joining[k], join=f"seat{k}") for k in seats), step("done")],
            **{f"ring{k}": [stores, step("heater", heating[k]), step(f"stand{k}")] for k in seats},
        },
        "run": {
            "duration": f"{200 * bound:.0f} s",
            "warmup": "1 h",
            "replications": 8 if random_times else 1,
        },
    }, bound
