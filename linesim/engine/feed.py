"""The components of one joint, and the hosts that they are meant for.

Components are alike until they are joined, so the k-th component is simply meant for the k-th host. When
one is scrapped or overtaken, the others move up.
"""

from __future__ import annotations

import math
from collections import Counter, deque
from itertools import chain, repeat
from typing import TYPE_CHECKING

from linesim.engine.job import Job
from linesim.engine.leg import Leg
from linesim.engine.route import Route

if TYPE_CHECKING:
    from linesim.engine.assembly import Assembly
    from linesim.engine.joint import Joint


class Feed:
    def __init__(self, route: Route, joint: Joint, legs: list[Leg], join: Leg) -> None:
        self.route, self.joint, self.join = route, joint, join
        self.first, self.last = legs[0], legs[-1]
        self.feeds = [feed for leg in legs for feed in leg.feeds]
        """Of the component's own joints."""
        self.hosts: deque[Job] = deque()
        self.parts: deque[Job] = deque()
        self.sockets: list[Assembly] = []
        """Hosts that are on their stand and lack this component."""
        self.parked: deque[Job] = deque()
        """Leading components that are on their stand and lack their host."""
        self.reheated: Counter[Job] = Counter()
        """How often each part has been sent back since the last join."""

    def mate_of(self, job: Job) -> Job | None:
        if job.leg.feed is self:
            return job.host
        return next((part for part in self.parts if part.host is job), None)

    def open_socket(self, assembly: Assembly) -> None:
        """A host that has overtaken others takes their components."""
        host, position = assembly.host, len(self.sockets)
        self.sockets.append(assembly)
        if self.hosts[position] is not host:
            self.hosts.remove(host)
            self.hosts.insert(position, host)
            self.rebind()

    def serve(self, host: Job, part: Job) -> None:
        in_order = self.hosts[0] is host and self.parts[0] is part
        self.hosts.remove(host)
        self.parts.remove(part)
        host.served |= {self.route}
        part.host, part.rank = host, host.rank
        if not in_order:
            self.rebind()

    def unserve(self, host: Job, part: Job) -> None:
        host.served -= {self.route}
        self.hosts.insert(len(self.sockets), host)
        self.parts.appendleft(part)
        self.rebind()

    def rebind(self) -> None:
        for part, host in zip(self.parts, chain(self.hosts, repeat(None)), strict=False):
            part.host, part.rank = host, host.rank if host else math.inf
        for feed in self.feeds:
            feed.rebind()
