"""What one replication leaves behind: plain, picklable totals over the time after the warm-up.

Everything is in SI units (seconds, joules, watts, metres); temperatures are in °C.
"""

from dataclasses import dataclass, field

STATES = ("working", "waiting", "blocked", "setup", "down", "idle")
"""What equipment does in scheduled time. A trace also has "off", for time outside its shifts."""

JOINT_ACCOUNTS = ("interference", "clearance", "losses", "inefficiency", "holding", "reheats")
"""Where the energy drawn for a joint goes. "losses" is the overheat and what the air took."""

SHOP_ACCOUNTS = ("idle", "other")
"""Energy that belongs to no joint: idle and standing losses, and all other equipment at work."""


@dataclass
class Histogram:
    """Counts in bins of equal `width`; bin k starts at k·width."""

    width: float
    counts: dict[int, int] = field(default_factory=dict)

    def add(self, value: float) -> None:
        # The nudge keeps a value that is on an edge, such as 70 µm, out of the bin below.
        bin_ = int((value / self.width + 1e-6) // 1)
        self.counts[bin_] = self.counts.get(bin_, 0) + 1

    @property
    def sd(self) -> float | None:
        """The standard deviation, less what the width of the bins adds to it (Sheppard's correction)."""
        if (count := sum(self.counts.values())) < 2:
            return None
        mean = sum(bin_ * n for bin_, n in self.counts.items()) / count
        variance = sum((bin_ - mean) ** 2 * n for bin_, n in self.counts.items()) / (count - 1)
        return float(max(variance - 1 / 12, 0.0) ** 0.5 * self.width)


@dataclass
class Tally:
    """A running total of observations."""

    count: int = 0
    total: float = 0.0

    def add(self, value: float) -> None:
        self.count += 1
        self.total += value

    @property
    def mean(self) -> float | None:
        return self.total / self.count if self.count else None


@dataclass
class EquipmentRecord:
    """Totals over all `count` units of one piece of equipment."""

    seconds: dict[str, float]  # Time in each of STATES; together, the scheduled time of all its units.
    overtime: float = 0.0  # Work outside its shifts, which `seconds` leaves out.
    maintenance: float = 0.0  # The planned part of the time down.
    energy: float = 0.0
    reactive_energy: float = 0.0
    operations: int = 0  # Operations finished; for a transporter, loaded moves.
    rejects: int = 0  # Operations that ended in scrap or rework.
    failures: int = 0
    changeovers: int = 0
    bottleneck_share: float = 0.0
    """Share of the sampled instants at which it was in the longest active period."""
    mean_level: float | None = None  # Parts in a storage or on a conveyor.
    max_level: int | None = None
    walking: float = 0.0  # The part of a crew's working time that it walks, with a part or without.
    asleep: float = 0.0  # The scheduled time in standby.
    waking: float = 0.0  # The part of the time in setup that it spent waking from standby.
    wake_ups: int = 0


@dataclass
class JointRecord:
    made: int = 0  # Joints made, or taken apart.
    interference: Tally = field(default_factory=Tally)
    interferences: Histogram = field(default_factory=lambda: Histogram(1e-6))
    temperature: Tally = field(default_factory=Tally)  # The outer part as it leaves the heater.
    cooled_to: Tally = field(default_factory=Tally)  # The inner part as it leaves the cooler.
    heating_time: Tally = field(default_factory=Tally)
    cooling_time: Tally = field(default_factory=Tally)
    heat: Tally = field(default_factory=Tally)
    grip_time: Tally = field(default_factory=Tally)
    press_force: Tally = field(default_factory=Tally)
    press_work: Tally = field(default_factory=Tally)
    axial_gap: Tally = field(default_factory=Tally)
    energy: dict[str, float] = field(default_factory=lambda: dict.fromkeys(JOINT_ACCOUNTS, 0.0))
    coolant: dict[str, float] = field(default_factory=dict)  # Kilograms used, by medium.
    reheats: int = 0
    seized: int = 0
    stuck: int = 0  # Joints that did not come apart within the temperature limit; the unit is scrapped.
    below_n_min: int = 0
    wrong_group: int = 0
    above_n_max: int = 0
    surplus_outer: float = 0  # Whole parts, unless a study has put in the long-run rate of the pool.
    surplus_inner: float = 0
    measurements: float = 0
    groups: dict[int, int] = field(default_factory=dict)
    """Joints made from each selective group, counted from 0."""


@dataclass
class ProductRecord:
    units: int = 0
    scrapped: int = 0
    lead_time: Tally = field(default_factory=Tally)
    wip_seconds: float = 0.0  # The number of units in the line, integrated over calendar time.
    arrived: int = 0
    turned_away: int = 0  # Arrivals that found their first storage full.


@dataclass
class ChainRecord:
    """The closing dimension of a chain, over the finished units."""

    closing: Tally = field(default_factory=Tally)
    closings: Histogram = field(default_factory=lambda: Histogram(5e-6))
    outside: int = 0


@dataclass
class Series:
    """The run in equal intervals of calendar time. Empty for a run that ends with its last unit."""

    interval: float = 0.0
    units: list[int] = field(default_factory=list)
    wip: list[float] = field(default_factory=list)  # The mean over each interval.
    stocks: dict[str, list[float]] = field(default_factory=dict)
    """The same for each storage with no limit in which parts can pile up that `wip` does not count."""


@dataclass(frozen=True)
class Span:
    """One unit of a piece of equipment in one state."""

    equipment: str
    index: int
    state: str
    start: float
    end: float
    part: str = ""  # What it holds or carries; nothing for a transporter that travels empty.


@dataclass(frozen=True)
class Stay:
    """A part at one place, or on a transporter; its stays follow each other without gaps."""

    job: int
    part: str
    equipment: str
    index: int
    start: float
    end: float
    carrier: str = ""  # The pallet, fixture or card that it has.


@dataclass(frozen=True)
class Whereabouts:
    """One person of a crew, who stands at a machine or walks from one machine to another.

    A machine is its equipment's name and its index in the `count`. A person stands if `origin` equals
    `destination`. Someone who has not been called yet is at the crew's own name, which stands for its
    `position`, or for no place at all. A person's entries follow each other without gaps. In a crew that has
    no `walk` or `speed`, the person stands in all of them. A walk that a break interrupts lasts across the
    break. The person's state is in the `Span`s, and a part that is carried has a `Stay` at the crew's name
    and the person's index.
    """

    crew: str
    index: int
    origin: tuple[str, int]
    destination: tuple[str, int]
    start: float
    end: float


@dataclass(frozen=True)
class Reading:
    """A part's temperature when something happened to it; it changes smoothly in between."""

    job: int
    part: str
    time: float
    celsius: float
    event: str
    """One of "heating", "heated", "left", "contact", "grip" and "end"; cooling in a cooler reads the same."""
    joint: str


@dataclass
class Trace:
    """Everything that happened in a bounded window that starts as the warm-up ends."""

    start: float
    end: float
    spans: list[Span] = field(default_factory=list)
    """For all equipment but storages, whose levels follow from `stays`."""
    stays: list[Stay] = field(default_factory=list)
    """Parts from leaving their first storage (or arriving there) until they are joined or finished."""
    readings: list[Reading] = field(default_factory=list)
    power: list[tuple[float, float]] = field(default_factory=list)  # (time, the shop's draw from then on).
    finishes: list[tuple[float, str]] = field(default_factory=list)  # (time, product) of each good unit.
    whereabouts: list[Whereabouts] = field(default_factory=list)  # Each person's are in the order of time.
    returns: list[Stay] = field(default_factory=list)
    """Empty carriers on the steps of their way back. Their `part` is the name of the carrier."""


@dataclass
class RunRecord:
    warmup: float
    elapsed: float  # Calendar time after the warm-up.
    scheduled: float  # The part of `elapsed` within the shop's shifts.
    makespan: float | None
    """When the last unit finished, for a run of so many units or of an order list that got done."""
    products: dict[str, ProductRecord]
    equipment: dict[str, EquipmentRecord]
    joints: dict[str, JointRecord]
    chains: dict[str, ChainRecord]
    scrapped_parts: dict[str, int]  # Every part lost as scrap, also those already joined to a scrapped one.
    set_aside: int  # Parts put down off the line because scrap or rework had left them in the way.
    log_lead_times: Histogram
    """Of the natural logarithm of each lead time in seconds, so that bins are a fixed share wide."""
    energy: dict[str, float]
    """By SHOP_ACCOUNTS. With the joints' accounts it adds up to the equipment's energy."""
    weekly_energy: list[float]
    """By quarter of an hour of the week, from Monday 00:00; empty if nothing draws power."""
    peak_power: float
    peak_demand: float  # The highest mean draw over one of the clock's quarters of an hour.
    order_finishes: list[float | None]  # For each of the scenario's orders; None where the run ended first.
    series: Series
    trace: Trace | None
    short_of_power: float = 0.0  # The time in which some work waited for nothing but the shop's power limit.
