"""Generates ordinary lines in which any kind of thing may be the limit, for benchmarks/bottleneck.py.

Each element gets a pace of its own, drawn from the same range, so that near ties are as common as they are
in a line that someone has tried to balance.
"""

import random

RING = {"shape": "ring", "bore": "100 mm", "outer": "140 mm", "length": "100 mm"}
SHAFT = {"shape": "shaft", "diameter": "100 mm", "length": "400 mm"}


def line(seed: int) -> dict:
    return _Generator(random.Random(seed)).document(seed)


class _Generator:
    def __init__(self, rng: random.Random) -> None:
        self.rng, self.scatter = rng, rng.choice([0, 0, 0.1, 0.3, 1])
        self.equipment: dict = {"raw": {"type": "storage"}, "done": {"type": "storage"}}
        self.routes: dict = {"unit": [{"at": "raw"}]}
        self.sections: dict = {"release": {}}
        self.stations: list[dict] = []
        self.run = {"duration": "20 h", "warmup": "2 h", "replications": 10}

    def document(self, seed: int) -> dict:
        kinds = [self.machine] * 5 + [self.stand, self.stand, self.rack, self.belt, self.furnace, self.either]
        for number in range(self.rng.randint(2, 5)):
            if number and self.chance(0.5):
                places = self.rng.choice([1, 2, 5, 10])
                self.routes["unit"].append({"at": self.add("buffer", "storage", capacity=places)})
            (self.rng.choice(kinds) if number else self.machine)()
        self.routes["unit"].append({"at": "done"})
        extras = (self.crew, self.robot, self.power, self.wip_limit, self.arrivals, self.shift, self.quality)
        for extra in (*extras, self.pallets, self.sampling):
            if self.chance(0.2):
                extra()
        run = self.run | {"seed": seed}
        return {"equipment": self.equipment, "routes": self.routes, "run": run, **self.sections}

    def chance(self, share: float) -> bool:
        return self.rng.random() < share

    def pace(self) -> float:
        """Seconds for a unit."""
        return self.rng.uniform(45, 120)

    def time(self, seconds: float) -> object:
        mean = f"{seconds:.1f} s"
        if self.scatter == 1:
            return {"dist": "exponential", "mean": mean}
        sd = f"{seconds * self.scatter:.2f} s"
        return {"dist": "lognormal", "mean": mean, "sd": sd} if self.scatter else mean

    def add(self, prefix: str, kind: str, **keys: object) -> str:
        name = f"{prefix}{len(self.equipment)}"
        self.equipment[name] = {"type": kind, **keys}
        return name

    def station(self, kind: str, route: str = "unit", share: float = 1.0, **step: object) -> dict:
        count = self.rng.choice([1, 1, 1, 2, 3])
        name = self.add(kind, kind, count=count)
        if self.scatter and self.chance(0.25):
            stops = {"between": "60 min", "repair": f"{self.rng.randint(3, 12)} min"}
            self.equipment[name]["failures"] = {
                k: {"dist": "exponential", "mean": t} for k, t in stops.items()
            }
        self.stations.append({"at": name, "time": self.time(share * count * self.pace()), **step})
        self.routes[route].append(self.stations[-1])
        return self.stations[-1]

    def machine(self) -> None:
        self.station("machine")

    def either(self) -> None:
        names = [self.add("machine", "machine") for _ in range(2)]
        self.routes["unit"].append({"at": names, "time": self.time(2 * self.pace())})

    def stand(self) -> None:
        ring, joint = f"ring{len(self.routes)}", f"seat{len(self.routes)}"
        self.sections.setdefault("joints", {})[joint] = {"outer": ring, "inner": "unit"}
        self.routes[ring] = [{"at": self.add("rings", "storage")}]
        self.station("heater", ring)
        stand = self.station("stand", share=0.7, join=joint)
        self.routes[ring].append({"at": stand["at"]})
        if self.chance(0.5):
            robot = self.add("robot", "transporter", loaded=f"{self.rng.randint(5, 15)} s", empty="5 s")
            for step in (*self.routes[ring][1:], stand):
                step["via"] = robot
        if self.chance(0.3):
            lot = self.rng.choice([1, 6, 24])
            self.sections["release"][ring] = {"every": f"{lot * self.pace():.0f} s", "lot": lot}
        if "parts" not in self.sections and self.chance(0.3):
            self.cooling(ring, joint)

    def cooling(self, ring: str, joint: str) -> None:
        """A real fit, whose heat keeps the units on a belt for about half an hour."""
        self.sections["parts"] = {ring: RING, "unit": SHAFT}
        self.sections["joints"][joint]["fit"] = "H7/s6"
        keys = {"length": f"{self.rng.randint(15, 50)} m", "speed": "0.2 m/s", "pitch": "1 m"}
        self.routes["unit"].append({"at": self.add("tunnel", "conveyor", **keys), "cool_to": "40 C"})

    def rack(self) -> None:
        places = self.rng.randint(3, 20)
        name = self.add("rack", "storage", capacity=places)
        self.routes["unit"].append({"at": name, "time": f"{places * self.pace():.0f} s"})

    def belt(self) -> None:
        keys = {
            "length": f"{self.rng.randint(2, 8)} m",
            "speed": f"{60 / self.pace():.3f} m/min",
            "pitch": "1 m",
        }
        self.routes["unit"].append({"at": self.add("belt", "conveyor", **keys)})

    def furnace(self) -> None:
        batch = self.rng.randint(2, 6)
        name, rack = (
            self.add("furnace", "furnace", batch=batch),
            self.add("buffer", "storage", capacity=batch),
        )
        self.routes["unit"] += [{"at": rack}, {"at": name, "time": f"{0.8 * batch * self.pace():.0f} s"}]

    def some_stations(self) -> list[dict]:
        return self.rng.sample(self.stations, min(len(self.stations), self.rng.randint(2, 3)))

    def crew(self) -> None:
        crew = self.add("crew", "crew", count=self.rng.randint(1, 3))
        if self.chance(0.5):
            self.equipment[crew]["walk"] = f"{self.rng.randint(3, 15)} s"
        for step in self.some_stations():
            step["operator"] = crew

    def robot(self) -> None:
        steps = [step for step in self.routes["unit"][1:] if "via" not in step][:4]
        move = self.pace() / len(steps)
        robot = self.add("crane", "transporter", loaded=f"{0.6 * move:.1f} s", empty=f"{0.3 * move:.1f} s")
        if self.chance(0.3):
            self.equipment[robot] |= {"grippers": 2, "swap": "3 s"}
        for step in steps:
            step["via"] = robot

    def power(self) -> None:
        for step in self.some_stations():
            self.equipment[step["at"]]["power"] = f"{self.rng.randint(6, 10)} kW"
        self.sections["shop"] = {"power_limit": f"{self.rng.randint(12, 28)} kW"}

    def wip_limit(self) -> None:
        self.sections["release"].setdefault("unit", {})["wip_limit"] = self.rng.randint(2, 12)

    def arrivals(self) -> None:
        self.sections["release"].setdefault("unit", {})["every"] = self.time(1.2 * self.pace())

    def shift(self) -> None:
        """One quick machine works for a part of the day, behind a store that can feed it."""
        hours, route = self.rng.choice([8, 16]), self.routes["unit"]
        name = self.add("machine", "machine", calendar={"shifts": {"from": "06:00", "to": f"{6 + hours}:00"}})
        store = self.add("buffer", "storage", capacity=self.rng.choice([20, 600]))
        route[-1:-1] = [{"at": store}, {"at": name, "time": self.time(self.pace() * hours / 24)}]
        self.run = {"duration": "3 d", "warmup": "3 d", "replications": 4}

    def pallets(self) -> None:
        way_back = {"return": f"{self.rng.randint(0, 200)} s"}
        name = self.add("pallets", "carrier", count=self.rng.randint(3, 20), **way_back)
        self.routes["unit"][1]["take"] = self.routes["unit"][-2]["free"] = name

    def sampling(self) -> None:
        gauge = {"at": self.add("gauge", "machine"), "time": self.time(4 * self.pace()), "every": "5 parts"}
        self.routes["unit"].insert(-1, gauge)

    def quality(self) -> None:
        step = self.rng.choice(
            [each for each in self.stations if self.equipment[each["at"]]["type"] == "machine"]
        )
        if self.chance(0.5):
            step["scrap"] = 0.15
        else:
            step |= {"name": "again", "rework": {"share": 0.2, "to": "again"}}
