"""Generates valid lines that are as awkward as a seed can make them."""

import random
from itertools import takewhile
from pathlib import Path

from tests.support.real_line import with_features

RING = {"shape": "ring", "bore": "100 mm", "outer": "140 mm", "length": "100 mm"}
SHAFT = {"shape": "shaft", "diameter": "100 mm", "length": "400 mm"}
PLAIN = ["machine", "machine", "heater", "storage", "conveyor", "furnace"]


def layout(seed, *, shop=False):
    """Shared heaters, stands, cranes and belts; revisits; nested components; splits; zero times.

    With `shop`, also failures, shifts, crews, changeovers, scrap, rework and a power limit.
    """
    return _Layout(random.Random(seed), shop).document()


def full_layout(seed, folder):
    """A `shop` layout with all other features mixed in. Its order list, if any, is written to `folder`."""
    return _FullLayout(random.Random(seed), Path(folder) / "orders.csv").document()


def real_layout(seed, folder):
    """A layout of any other level, with carriers, walking operators, crates and the like."""
    return with_features(list(LEVELS.values())[seed // 4 % 3](seed, folder), seed)


LEVELS = {
    "plain": lambda seed, _: layout(seed),
    "shop": lambda seed, _: layout(seed, shop=True),
    "full": full_layout,
    "real": real_layout,
}
"""Each takes a seed and a folder."""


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


class _FullLayout(_Layout):
    def __init__(self, rng, order_file):
        super().__init__(rng, shop=True)
        self.order_file = order_file
        self.pools["cooler"] = self.several("K", 1, lambda: {"type": "cooler", "batch": rng.randint(1, 3)})
        self.equipment["team"] = {"type": "crew", "count": rng.randint(2, 3)}
        for crew in ("crew", "team"):
            if self.chance(0.25):
                self.equipment[crew]["calendar"] = self.calendar()
            if self.chance(0.1):
                self.equipment[crew]["failures"] = {"between": "13 min", "repair": self.time(90)}

    def calendar(self):
        """Any two overlap for most of the day, and their breaks fall within a run of 30 units."""
        if self.chance(0.2):
            return "always"
        marks = [f"{minute // 60:02}:{minute % 60:02}" for minute in sorted(self.rng.sample(range(3, 70), 4))]
        breaks = [{"from": marks[0], "to": marks[1]}, {"from": marks[2], "to": marks[3]}]
        shift = {"from": f"00:0{self.rng.randint(0, 2)}", "to": "23:00", "breaks": breaks}
        return {"shifts": shift, "at_stop": self.rng.choice(["pause", "finish"])}

    def conveyor(self):
        return super().conveyor() | {"length": f"{self.rng.choice([0.4, 1, 1.5, 2, 2.7, 4])} m"}

    def furnace(self):
        model = self.rng.choice(
            [{"temperature": "330 °C", "heat_transfer": "900 W/m2K"}, {"specific_power": "4 MW/m3"}]
        )
        return super().furnace() | model | ({"warm_up": "2 min"} if self.chance(0.4) else {})

    def crane(self):
        return {"type": "transporter", "speed": "2 m/s"} if self.chance(0.3) else super().crane()

    def trouble(self, equipment):
        super().trouble(equipment)
        if self.chance(0.1):
            equipment["calendar"] = self.calendar()
        if self.chance(0.12):
            clock = "calendar" if equipment["type"] == "storage" or self.chance(0.3) else "working"
            crew = {"crew": self.rng.choice(["crew", "team"])} if self.chance(0.5) else {}
            equipment["maintenance"] = {
                "every": "7 min",
                "time": self.time(60, zero=0),
                "clock": clock,
                **crew,
            }

    def quality(self, steps, step):
        keys = super().quality(steps, step)
        if self.chance(0.1):
            keys |= {"operator": "team", "operators": self.rng.randint(1, 2)}
        return keys

    def step(self, kind, steps, **keys):
        if not keys and kind == "machine" and self.chance(0.12):
            self.robot_cell(steps)
            return
        if not keys and kind == "storage" and self.chance(0.3):
            keys["time"] = self.time(40, zero=0)
        if not keys and kind == "furnace" and self.chance(0.3):
            kind = "cooler"
        if kind == "stand" and "join" in keys and "at" not in keys and self.chance(0.1):
            kind = "heater"
        if kind == "cooler" and "K0" in steps[-1]["at"]:
            return
        super().step(kind, steps, **keys)

    def robot_cell(self, steps):
        """A program loads and unloads a machine that no other step uses, so that it is always valid."""
        part = next(name for name, route in self.routes.items() if route is steps)
        machine, tray, robot = (f"{name}{len(self.equipment)}" for name in ("cell", "tray", "robot"))
        moves = [{"part": part, "to": machine}, {"part": part, "to": tray}]
        self.equipment[machine] = {"type": "machine"}
        self.equipment[tray] = {"type": "storage", "capacity": self.rng.randint(1, 2)}
        self.equipment[robot] = super().crane() | {"program": moves}
        self.trouble(self.equipment[robot])
        steps.append({"at": [machine], "name": f"step{len(steps)}", "via": robot, "time": self.time(40)})
        steps.append({"at": [tray], "name": f"step{len(steps)}", "via": robot})

    def join(self, host, steps, depth):
        if depth == 0 and self.chance(0.25) and (joints := self.joints_to_repeat(host)):
            self.repeat(self.joints[self.rng.choice(joints)], host, steps)
        elif depth == 0 and host not in self.parts and self.chance(0.2):
            self.take_a_shaft(host, steps)
        else:
            super().join(host, steps, depth)

    def joints_to_repeat(self, host):
        """Those whose outer part is a component that has no joins of its own and is not measured."""
        return [
            name
            for name, joint in self.joints.items()
            if name == f"{joint['outer']}_seat"
            and joint["inner"] in ("x", "y")
            and not ("fit" in joint and self.parts.get(host) is RING)
            and (route := self.routes[joint["outer"]])[-1]["at"] != ["done"]
            and not any({"join", "measure"} & set(step) for step in route)
        ]

    def repeat(self, joint, host, steps):
        """A second joint takes the same kind of component, on the same stand."""
        name, at = f"{host}_{len(steps)}again_seat", self.routes[joint["outer"]][-1]["at"]
        self.joints[name] = joint | {"inner": host}
        if "fit" in joint:
            self.parts[host] = SHAFT
        step = {"at": at, "name": f"step{len(steps)}", "join": [name], "time": self.time(40)}
        steps.append(step | self.move(steps, at))

    def take_a_shaft(self, ring, steps):
        """The base part is the outer one. It is heated, or its shaft is cooled, or both."""
        shaft, method = f"{ring}_{len(steps)}pin", self.rng.choice(["heat", "heat", "cool", "combined"])
        self.parts |= {ring: RING, shaft: SHAFT}
        fit = "H7/p6" if method == "cool" else "H7/s6"
        self.joints[f"{shaft}_seat"] = {"outer": ring, "inner": shaft, "fit": fit, "method": method}
        if method == "cool":
            self.joints[f"{shaft}_seat"]["clearance"] = "40 um"
        else:
            self.step("heater", steps, time=None)
        super().step("stand", steps, join=[f"{shaft}_seat"])
        self.equipment[f"{shaft}s"] = {"type": "storage"}
        own = self.routes[shaft] = [{"at": [f"{shaft}s"]}]
        if method != "heat":
            self.step("cooler", own, time=None)
        own.append({"at": steps[-1]["at"], **self.move(own, steps[-1]["at"])})

    def shrink_fit(self, ring, shaft, steps):
        if self.parts.get(shaft) is RING:
            return
        name, host = f"{ring}_seat", self.routes[shaft]
        strategy = self.rng.choice(["n_max", "n_max", "actual_fit", "selective", "fitting"])
        self.parts |= {ring: RING, shaft: SHAFT}
        self.joints[name] |= {"fit": "H7/s6", "strategy": strategy}
        del steps[1:]
        if strategy != "n_max":
            self.step("machine", steps, measure=name)
            work = "grind" if strategy == "fitting" else "measure"
            host[1][work] = [*host[1].get(work, []), name]
        self.step("furnace" if self.chance(0.3) else "heater", steps, time=None)
        if self.chance(0.2):
            self.step(self.rng.choice(["storage", "conveyor"]), steps)
        if self.chance(0.25):
            host[-1]["cool_to"] = "60 °C"

    def document(self):
        document = super().document()
        products = list(self.release)
        supplied = [part for part in self.routes if f"{part}s" in self.equipment]
        for component in [part for part in supplied if part not in products]:
            self.pace(component)
        if "calendar" in document:
            # A trace starts with the first shift, and would miss the parts that had left before it.
            document["calendar"]["shifts"][0]["from"] = "00:00"
        if self.chance(0.2):
            self.order(products, document)
        if self.chance(0.25):
            self.equipment["raw"] = {"type": "storage"}
            for part in supplied:
                del self.equipment[f"{part}s"]
                self.routes[part][0]["at"] = ["raw"]
        else:
            for part in supplied:
                if "every" in self.release.get(part, {}) and self.chance(0.6):
                    self.equipment[f"{part}s"]["capacity"] = self.rng.randint(0, 3)
        for equipment in self.equipment.values():
            if equipment["type"] != "crew":
                equipment["position"] = [self.rng.randint(0, 9), self.rng.randint(0, 9)]
        return document

    def pace(self, component):
        if self.chance(0.12):
            self.release[component] = {"every": self.time(90, zero=0), "lot": self.rng.choice([1, 1, 3])}
        if self.chance(0.12):
            self.release.setdefault(component, {})["wip_limit"] = self.rng.randint(1, 4)

    def order(self, products, document):
        rows = [
            f"{product},{self.rng.randint(1, 8)},{self.rng.choice([0, 0, 3, 20, 45])} min"
            for product in [*products, *self.rng.choices(products, k=3)]
        ]
        self.order_file.write_text("\n".join(["product,quantity,release", *rows]))
        for product in products:
            self.release[product] = {k: v for k, v in self.release[product].items() if k == "wip_limit"}
        document["orders"] = str(self.order_file)
        del document["run"]
