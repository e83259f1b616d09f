"""Generates valid lines that are as awkward as a seed can make them."""

import random
from itertools import takewhile

RING = {"shape": "ring", "bore": "100 mm", "outer": "140 mm", "length": "100 mm"}
SHAFT = {"shape": "shaft", "diameter": "100 mm", "length": "400 mm"}
PLAIN = ["machine", "machine", "heater", "storage", "conveyor", "furnace"]


def layout(seed, *, shop=False):
    """Shared heaters, stands, cranes and belts; revisits; nested components; splits; zero times.

    With `shop`, also failures, shifts, crews, changeovers, scrap, rework and a power limit.
    """
    return _Layout(random.Random(seed), shop).document()


class _Layout:
    def __init__(self, rng, shop):
        self.rng, self.shop = rng, shop
        self.equipment, self.routes, self.joints, self.parts, self.release = {}, {}, {}, {}, {}
        self.pools = {
            "machine": self.several("M", 3, lambda: {"type": "machine", "power": "2 kW"}),
            "heater": self.several("H", 2, lambda: {"type": "heater", "power": "20 kW"}),
            "stand": self.several("S", 3, lambda: {"type": "stand"}),
            "storage": self.several("B", 2, lambda: {"type": "storage", "capacity": rng.randint(0, 3)}),
            "conveyor": self.several("C", 2, self.conveyor),
            "furnace": self.several("F", 1, self.furnace),
            "crane": self.several("T", 2, self.crane),
        }
        if shop:
            self.equipment["crew"] = {"type": "crew", "count": rng.randint(1, 2)}

    def several(self, prefix, most, make):
        names = [f"{prefix}{k}" for k in range(self.rng.randint(1, most))]
        for name in names:
            self.equipment[name] = make() | {"count": self.rng.choice([1, 1, 1, 2])}
            if self.shop and self.equipment[name].get("capacity") != 0:
                self.trouble(self.equipment[name])
        return names

    def conveyor(self):
        length, accumulating = f"{self.rng.randint(1, 4)} m", self.chance(0.6)
        return {
            "type": "conveyor",
            "length": length,
            "speed": "0.3 m/s",
            "pitch": "1 m",
            "accumulating": accumulating,
        }

    def furnace(self):
        patience = {"max_wait": f"{self.rng.randint(0, 60)} s"} if self.chance(0.5) else {}
        return {"type": "furnace", "batch": self.rng.randint(2, 3), "power": "9 kW", **patience}

    def crane(self):
        return {"type": "transporter", "loaded": self.time(6), "empty": self.time(4)}

    def trouble(self, equipment):
        if self.chance(0.3):
            clock = "calendar" if equipment["type"] == "storage" or self.chance(0.5) else "working"
            between = {"dist": "exponential", "mean": "10 min"}
            crew = {"crew": "crew"} if self.chance(0.5) else {}
            equipment["failures"] = {"between": between, "repair": self.time(90), "clock": clock, **crew}
        if self.chance(0.1):
            equipment["maintenance"] = {"every": "17 min", "time": "1 min"}
        if equipment["type"] not in ("storage", "conveyor") and self.chance(0.2):
            equipment["setup"] = self.time(10)
        if self.chance(0.2):
            equipment["idle_power"] = "0.1 kW"

    def chance(self, share):
        return self.rng.random() < share

    def time(self, most, *, zero=0.15):
        if self.chance(zero):
            return 0
        mean = f"{self.rng.randint(1, most)} s"
        return {"dist": "exponential", "mean": mean} if self.chance(0.5) else mean

    def step(self, kind, steps, **keys):
        pool = self.pools[kind]
        at = self.rng.sample(pool, 2) if len(pool) > 1 and self.chance(0.15) else [self.rng.choice(pool)]
        if kind in ("storage", "conveyor", "furnace") and set(at) & set(steps[-1]["at"]):
            return
        step = {"at": at, "name": f"step{len(steps)}", **self.move(steps, at), **keys}
        if kind not in ("storage", "conveyor"):
            step.setdefault("time", self.time(40))
            step |= self.quality(steps, step)
        steps.append({key: value for key, value in step.items() if value is not None})

    def move(self, steps, at):
        stays = set(at) & set(steps[-1]["at"])
        return {"via": self.rng.choice(self.pools["crane"])} if not stays and self.chance(0.4) else {}

    def quality(self, steps, step):
        keys = {"operator": "crew"} if self.shop and self.chance(0.25) else {}
        if self.shop and self.chance(0.15):
            keys["scrap"] = 0.1
        if self.shop and self.chance(0.1):
            since_last_join = takewhile(lambda each: not {"join", "split"} & set(each), [step, *steps[:0:-1]])
            if names := [each["name"] for each in since_last_join]:
                keys["rework"] = {"share": 0.15, "to": self.rng.choice(names)}
        return keys

    def route(self, part, depth):
        self.equipment[f"{part}s"] = {"type": "storage"}
        steps = self.routes[part] = [{"at": [f"{part}s"]}]
        if depth == 0:
            self.step("machine", steps, time=self.time(30, zero=0))
        for _ in range(self.rng.randint(0, 4 - depth)):
            kind = self.rng.choice(PLAIN + ["join"] * (3 - 2 * depth) + ["split"] * (depth == 0))
            if kind == "join":
                self.join(part, steps, depth)
            elif kind == "split":
                self.split(part, steps)
            else:
                self.step(kind, steps)
        return steps

    def join(self, host, steps, depth):
        names = [f"{host}_{len(steps)}{letter}" for letter in "ab"[: self.rng.choice([1, 1, 1, 2])]]
        self.step("stand", steps, join=[f"{name}_seat" for name in names])
        for name in names:
            self.joints[f"{name}_seat"] = {"outer": name, "inner": host}
            own = self.route(name, depth + 1)
            if depth == 0 and len(own) < 3 and not any("join" in step for step in own) and self.chance(0.5):
                self.shrink_fit(name, host, own)
            own.append({"at": steps[-1]["at"], **self.move(own, steps[-1]["at"])})

    def split(self, host, steps):
        name = f"{host}_{len(steps)}old"
        self.step("stand", steps, split=f"{name}_seat")
        self.joints[f"{name}_seat"] = {"outer": name, "inner": host}
        own = self.routes[name] = [{"at": steps[-1]["at"]}]
        for _ in range(self.rng.randint(0, 2)):
            self.step(self.rng.choice(PLAIN), own)
        own.append({"at": ["done"], **self.move(own, ["done"])})

    def shrink_fit(self, ring, shaft, steps):
        self.parts |= {ring: RING, shaft: SHAFT}
        self.joints[f"{ring}_seat"] |= {"fit": "H7/s6", "strategy": self.rng.choice(["n_max", "actual_fit"])}
        del steps[1:]
        if self.chance(0.5):
            self.step("machine", steps, measure=f"{ring}_seat")
            first = self.routes[shaft][1]
            first["measure"] = [*first.get("measure", []), f"{ring}_seat"]
            self.joints[f"{ring}_seat"]["strategy"] = "actual_fit"
        self.step("heater", steps, time=None)
        if self.chance(0.3):
            self.step(self.rng.choice(["storage", "conveyor"]), steps)

    def document(self):
        self.equipment["done"] = {"type": "storage"}
        for product in ["x", "y"][: self.rng.choice([1, 1, 2])]:
            steps = self.route(product, 0)
            steps.append({"at": ["done"], **self.move(steps, ["done"])})
            self.release[product] = {"lot": self.rng.choice([1, 1, 3])}
            if self.chance(0.25):
                self.release[product]["wip_limit"] = self.rng.randint(1, 4)
            if self.chance(0.2):
                self.release[product]["every"] = {"dist": "exponential", "mean": "200 s"}
        sections = ("parts", "joints", "equipment", "routes", "release")
        document = {name: getattr(self, name) for name in sections} | {"run": {"units": 30}}
        if self.shop and self.chance(0.5):
            shifts = [{"from": f"{hour:02}:05", "to": f"{hour:02}:50"} for hour in range(24)]
            document["calendar"] = {"shifts": shifts, "at_stop": self.rng.choice(["pause", "finish"])}
        if self.shop and self.chance(0.4):
            document["shop"] = {"power_limit": "23 kW"}
        return document
