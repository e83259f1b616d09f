"""Crates and dual grippers."""


def crates(document, rng):
    """Puts a crate's way into routes, and has some parts leave their first storage in crates."""
    equipment = document["equipment"]
    equipment["cart"] = {"type": "transporter", "loaded": "9 s", "empty": rng.choice([0, "5 s"])}
    equipment["cart"] |= {"count": rng.choice([1, 1, 2]), "position": [0, 0]}
    if rng.random() < 0.3:
        equipment["cart"]["failures"] = {"between": "2 min", "repair": "40 s"}
    for name in ("pack", "rack", "rack2"):
        capacity = {"capacity": rng.randint(4, 9)} if rng.random() < 0.8 else {}
        equipment[name] = {"type": "storage", "position": [1, 1], **capacity}
    on_call = [name for name, each in equipment.items() if each["type"] == "transporter"]
    on_call = [name for name in on_call if not {"program", "grippers"} & set(equipment[name])]
    for steps in document["routes"].values():
        if rng.random() < 0.6 and (gaps := _gaps(document, steps)):
            gap = rng.choice(gaps)
            crate = {"via": rng.choice(["cart", *on_call]), "batch": rng.randint(2, 4)}
            crate |= {"max_wait": f"{rng.randint(0, 90)} s"} if rng.random() < 0.3 else {}
            at = rng.choice([["rack"], ["rack2"], ["rack", "rack2"]])
            from_supply = gap == 1 and equipment[steps[0]["at"][0]].get("capacity", 9) >= crate["batch"]
            gathers = from_supply and equipment[steps[0]["at"][0]]["type"] == "storage"
            steps[gap:gap] = [*([] if gathers else [{"at": ["pack"]}]), {"at": at, **crate}]


def _gaps(document, steps):
    """Where two steps can come apart: the part is cold, and no program or shared machine links them."""
    equipment, gaps = document["equipment"], []
    for index in range(1, len(steps)):
        before, step = steps[index - 1], steps[index]
        if equipment[before["at"][0]]["type"] in ("heater", "furnace", "cooler") and "time" not in before:
            break
        if not (set(before["at"]) & set(step["at"]) or "program" in equipment.get(step.get("via"), {})):
            gaps.append(index)
    return gaps


def dual_grippers(document, rng):
    for each in document["equipment"].values():
        if each["type"] == "transporter" and not {"program", "setup"} & each.keys() and rng.random() < 0.8:
            each |= {"grippers": 2, "swap": f"{rng.choice([0, 2, 7])} s"}
