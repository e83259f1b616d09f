"""Cells with one programmed robot, and their cycle times from a calculation that shares nothing with linesim.

A cell is a shaft that passes some stations, and rings that pass heaters and are joined to it on one of them.
Every place holds one part. The robot takes LOADED for a move, and EMPTY to go to any other place.
"""

from itertools import permutations
from typing import NamedTuple

LOADED, EMPTY = 5, 3


class Trip(NamedTuple):
    part: str
    start: str
    to: str
    time: int = 0  # The work that follows; for a ring on a stand, the mounting.


class RobotCell:
    def __init__(self, stations, rings=None):
        """`stations` is {name: time}, and `rings` is {name: (stand, {heater: time})}."""
        self.stations, self.rings = stations, rings or {}
        self.stands = {stand for stand, _ in self.rings.values()}
        self.trips = self._trips("shaft", [*stations.items(), ("done", 0)])
        for ring, (stand, heaters) in self.rings.items():
            self.trips += self._trips(ring, [*heaters.items(), (stand, stations[stand])])

    @staticmethod
    def _trips(part, places):
        starts = [f"{part}s", *(name for name, _ in places)]
        return [Trip(part, start, to, time) for start, (to, time) in zip(starts, places, strict=False)]

    def cycles(self):
        """Every order of the trips, in one rotation."""
        return [(self.trips[0], *rest) for rest in permutations(self.trips[1:])]

    def scenario(self, order, **run):
        heaters = {name for _, on_the_way in self.rings.values() for name in on_the_way}
        program = [{"part": trip.part, "to": trip.to} for trip in order]
        equipment = {"robot": {"type": "transporter", "loaded": f"{LOADED} s", "empty": f"{EMPTY} s"}}
        equipment["robot"]["program"] = program
        equipment |= {
            name: {"type": "storage"} for name in ("done", "shafts", *(f"{r}s" for r in self.rings))
        }
        equipment |= {name: {"type": "stand"} for name in self.stations}
        equipment |= {name: {"type": "heater", "power": "1 kW"} for name in sorted(heaters)}
        routes = {part: [{"at": f"{part}s"}] for part in ("shaft", *self.rings)}
        for trip in self.trips:
            step = {"at": trip.to, "via": "robot"}
            if trip.time and (trip.part == "shaft" or trip.to in heaters):
                step["time"] = f"{trip.time} s"
            if trip.part == "shaft" and trip.to in self.stands:
                step["join"] = (
                    next(ring for ring, (stand, _) in self.rings.items() if stand == trip.to) + "-seat"
                )
            routes[trip.part].append(step)
        joints = {f"{ring}-seat": {"outer": ring, "inner": "shaft"} for ring in self.rings}
        return {"equipment": equipment, "routes": routes, "joints": joints, "run": run}

    def is_valid(self, order):
        """Whether each place is filled and emptied in turn, and a stand gets one ring for each shaft."""
        for place in {trip.to for trip in order} - {"done"}:
            visits = [trip for trip in order if place in (trip.start, trip.to)]
            for trip, following in zip(visits, visits[1:] + visits[:1], strict=True):
                if trip.to != place:
                    continue
                if place in self.stands and trip.part == "shaft":
                    is_right = following.part != "shaft"
                else:
                    is_right = following.start == place and (
                        place in self.stands or following.part == trip.part
                    )
                if not is_right:
                    return False
        return True

    def cycle_time(self, order):
        """The max-plus recursion: a move starts once the robot is there and the part is done."""
        now, position, done, ends = 0, None, {}, []
        for _ in range(120):
            for trip in order:
                now = max(now + EMPTY * (position != trip.start), done.get(trip.start, 0)) + LOADED
                position, done[trip.to] = trip.to, now + trip.time
            ends.append(now)
        return (ends[-1] - ends[-61]) / 60
