"""Queue rules, starting stock, several of one component, and air at one place."""

RULES = ["fifo", "priority", "due_date", "shortest_time", "least_setup"]


def rules(document, rng):
    rule = rng.choice(RULES)
    for each in document["equipment"].values():
        has_no_setup = rule == "least_setup" and each["type"] in ("crew", "storage", "conveyor")
        if each["type"] != "carrier" and not (has_no_setup or {"program", "round"} & each.keys()):
            each |= {"rule": rule, "priority": rng.randint(1, 3)}
    for part in document["routes"]:
        if "_" not in part:
            document["release"].setdefault(part, {})["priority"] = rng.randint(1, 3)


def starting_stock(document, rng):
    equipment, units = document["equipment"], 0
    if any("program" in each for each in equipment.values()):
        return
    for part, route in document["routes"].items():
        if equipment[route[0]["at"][0]]["type"] != "storage":
            continue
        for index, step in enumerate(route[:-1]):
            place = equipment[next(iter(step["at"]))]
            if "take" in step or place["type"] in ("heater", "furnace", "cooler"):
                break
            is_supply = step["at"] == route[0]["at"]
            if is_supply and (index or "every" not in document["release"].get(part, {})):
                continue
            if place["type"] == "storage" and place.get("capacity") != 0 and "initial" not in place:
                count = rng.randint(1, place.get("capacity", 3)) if "_" in part else 1
                if rng.random() < 0.7 and ("_" in part or not units):
                    place["initial"], units = {part: count}, units + ("_" not in part)


def quantities(document, rng):
    if any("program" in each for each in document["equipment"].values()):
        return
    for route in document["routes"].values():
        for step in route:
            at_heater = document["equipment"][next(iter(step["at"]))]["type"] == "heater"
            joints = step.get("join", [])
            for name in [joints] if isinstance(joints, str) else joints:
                joint = document["joints"][name]
                limits = [
                    document["release"].get(joint[side], {}).get("wip_limit") for side in ("outer", "inner")
                ]
                if rng.random() < 0.3 and not (at_heater or any(limits)):
                    joint["quantity"] = rng.randint(2, 3)


def air(document, rng):
    for each in document["equipment"].values():
        if each["type"] in ("storage", "conveyor", "stand", "transporter") and rng.random() < 0.4:
            each["air"] = rng.choice(
                [
                    {"heat_transfer": "3 W/m2K"},
                    {"temperature": "10 °C"},
                    {"temperature": "35 °C", "heat_transfer": "40 W/m2K"},
                ]
            )
