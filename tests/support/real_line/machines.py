"""Availability, tool changes and standby."""


def _machines(document):
    return [
        each for each in document["equipment"].values() if each["type"] not in ("storage", "crew", "carrier")
    ]


def downtime(document, rng):
    for machine in _machines(document):
        if rng.random() < 0.1:
            machine["failures"] = {"availability": "90%", "mttr": f"{rng.randint(5, 60)} s"}
        if rng.random() < 0.25:
            first = {"first": f"{rng.randint(0, 3)} parts"} if rng.random() < 0.4 else {}
            crew = {"crew": "crew"} if "crew" in document["equipment"] and rng.random() < 0.3 else {}
            time = f"{rng.choice([0, 5, 40])} s"
            machine["maintenance"] = {"every": f"{rng.randint(1, 5)} parts", "time": time, **first, **crew}
        elif "maintenance" in machine and rng.random() < 0.5:
            machine["maintenance"]["first"] = f"{rng.choice([0, 30, 200])} s"


def standby(document, rng):
    for machine in _machines(document):
        if "warm_up" not in machine and rng.random() < 0.4:
            wake = rng.choice([0, "3 s", "20 s", {"dist": "exponential", "mean": "10 s"}])
            machine["idle_power"] = "0.1 kW"
            machine["standby"] = {"after": f"{rng.choice([0, 2, 15, 60])} s", "power": "10 W", "wake": wake}
