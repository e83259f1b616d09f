"""Scenarios of any size, for the benchmarks of how the cost grows."""

from typing import Any

HEATING, JOINING = (20, 60, 100, 40), (40, 100, 10, 20)
"""Mean seconds at successive stands. They repeat, so that 4 stands and 16 have the same mix of work."""


def exponential(mean: float) -> dict[str, str]:
    return {"dist": "exponential", "mean": f"{mean} s"}


class Layout:
    """A shaft's route, to which each method adds a stretch."""

    def __init__(self) -> None:
        self.equipment: dict[str, Any] = {"stores": {"type": "storage"}, "finished": {"type": "storage"}}
        self.route: list[dict[str, Any]] = [{"at": "stores"}]
        self.rings: dict[str, Any] = {}
        self.joints: dict[str, Any] = {}

    def machines(self, count: int, *, failing: bool = False, cranes: int = 0) -> "Layout":
        """Machines with a buffer of 3 before each but the line's first. Each crane loads a run of them."""
        failures = {"between": exponential(6000), "repair": exponential(600), "clock": "working"}
        for number in range(count):
            if len(self.route) > 1:
                self.buffer(3)
            machine = {"type": "machine", "failures": failures} if failing else {"type": "machine"}
            via = {"via": self._crane(number * cranes // count)} if cranes else {}
            self._visit(machine, time=exponential(60), **via)
        return self

    def buffer(self, capacity: int) -> "Layout":
        self._visit({"type": "storage", "capacity": capacity})
        return self

    def heaters(self, count: int, *, pooled: bool = False) -> list[str]:
        """The names of one heater with a `count`, or of as many separate ones."""
        names = ["heater"] if pooled else [f"heater{number}" for number in range(count)]
        self.equipment |= {name: {"type": "heater", "count": count if pooled else 1} for name in names}
        return names

    def stand(self, heaters: list[str], heating_factor: float) -> "Layout":
        """A stand, with no buffer before it, whose ring comes from any of `heaters`."""
        number = len(self.joints)
        ring, seat, turn = f"ring{number}", f"seat{number}", number % len(HEATING)
        self.joints[seat] = {"outer": ring, "inner": "shaft"}
        stand = self._visit({"type": "stand"}, join=seat, time=exponential(JOINING[turn]))
        heating = {"at": heaters, "time": exponential(HEATING[turn] * heating_factor)}
        self.rings[ring] = [{"at": "stores"}, heating, {"at": stand}]
        return self

    def scenario(self) -> dict[str, Any]:
        routes = {"shaft": [*self.route, {"at": "finished"}], **self.rings}
        return {"joints": self.joints, "equipment": self.equipment, "routes": routes}

    def _crane(self, number: int) -> str:
        self.equipment[f"crane{number}"] = {"type": "transporter", "loaded": "1 s", "empty": "1 s"}
        return f"crane{number}"

    def _visit(self, equipment: dict[str, Any], **step: Any) -> str:
        name = f"{equipment['type']}{len(self.route)}"
        self.equipment[name] = equipment
        self.route.append({"at": name, **step})
        return name


def shared_heaters(stands: int, heaters: int, *, pooled: bool, heating_factor: float) -> dict[str, Any]:
    line = Layout()
    names = line.heaters(heaters, pooled=pooled)
    for _ in range(stands):
        line.stand(names, heating_factor)
    return line.scenario()


def line_with_a_cell(machines: int, *, shared: bool) -> dict[str, Any]:
    """Three stands halfway along. Heating is short, so that sharing a heater hardly changes the flow."""
    line = Layout().machines(machines // 2).buffer(3)
    heaters = line.heaters(1) * 3 if shared else line.heaters(3)
    for heater in heaters:
        line.stand([heater], heating_factor=0.1)
    return line.machines(machines // 2).scenario()


def long_queue(parts: int) -> dict[str, Any]:
    """A fast machine keeps the buffer full before a machine that a crane loads."""
    line = Layout().machines(2, cranes=1)
    _, first, buffer, _ = line.route
    first["time"] = "1 s"
    line.equipment[buffer["at"]]["capacity"] = parts
    return line.scenario()
