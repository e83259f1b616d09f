"""How close default dispatch comes to the busiest equipment's bound: python benchmarks/dispatch.py

The lines have two to five stands in a row, no buffers, and one to three heaters that all rings share.
A hot ring blocks its heater, so the bound itself cannot always be reached.
"""

import random
from statistics import mean

import linesim

LINES = 80


def generated(seed: int) -> tuple[dict, float]:
    """A line, and the seconds of work that its busiest equipment has for each unit."""
    chance = random.Random(seed)
    seats = range(chance.randint(2, 5))
    heating = [chance.choice([10, 20, 40, 60, 100]) for _ in seats]
    joining = [chance.choice([10, 20, 40, 100]) for _ in seats]
    heaters = chance.choice([1, 1, 2, 3])
    bound = max(sum(heating) / heaters, *joining)
    rings = [{"at": "stores"}, {"at": "heater"}]
    return {
        "joints": {f"seat{k}": {"outer": f"ring{k}", "inner": "shaft"} for k in seats},
        "equipment": {
            "stores": {"type": "storage"},
            "heater": {"type": "heater", "count": heaters},
            **{f"stand{k}": {"type": "stand"} for k in seats},
            "done": {"type": "storage"},
        },
        "routes": {
            "shaft": [
                {"at": "stores"},
                *({"at": f"stand{k}", "join": f"seat{k}", "time": f"{joining[k]} s"} for k in seats),
                {"at": "done"},
            ],
            **{
                f"ring{k}": [rings[0], rings[1] | {"time": f"{heating[k]} s"}, {"at": f"stand{k}"}]
                for k in seats
            },
        },
        "run": {"duration": f"{200 * bound:.0f} s", "warmup": "1 h", "replications": 1},
    }, bound


if __name__ == "__main__":
    lines = map(generated, range(LINES))
    excess = [100 * (linesim.simulate(line).kpis.cycle_time_s.mean / bound - 1) for line, bound in lines]
    print(f"Of {LINES} lines, {sum(each < 1 for each in excess)} have a cycle within 1 % of the bound.")
    print(f"The mean is {mean(excess):.0f} % over it, and the worst {max(excess):.0f} %.")
