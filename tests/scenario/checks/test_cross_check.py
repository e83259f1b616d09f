"""The scenario as a whole: each mistake is one problem, at its key."""

import pytest

from linesim.scenario import load

CRANE = "equipment.crane={type: transporter, loaded: 9 s, empty: 0}"

CHAIN = "chains.c={joints: %s, closing: {min: 0, max: 1 mm}}"


MISTAKES = [
    ("ring", ["routes.ring.1.at=haeter"], "routes.ring.1.at", 'Did you mean "heater"'),
    ("ring", ["routes.shaft.1.join=saet"], "routes.shaft.1.join", 'Did you mean "seat"'),
    ("ring", ["routes.shaft.1.join=null", "routes.shaft.1.jion=seat"], "routes.shaft.1.jion", '"join"'),
    ("ring", ["routes.ring.1.via=stand"], "routes.ring.1.via", "a stand, not a transporter"),
    ("ring", [CRANE, "routes.ring.1.at=crane"], "routes.ring.1.at", "not a place"),
    ("ring", ["joints.seat.outer=rnig"], "joints.seat.outer", 'Did you mean "ring"'),
    ("ring", ["parts.ring.material=stell"], "parts.ring.material", 'Did you mean "steel"'),
    ("ring", ["materials.x={density: 1 g/cm3}"], "materials.x", "specific_heat"),
    ("ring", ["materials.x={like: stell}"], "materials.x.like", 'Did you mean "steel"'),
    ("ring", ["parts.shaft.diameter=90 mm"], "joints.seat.inner", "seats: [100 mm]"),
    ("ring", ["parts.ring=null"], "joints.seat.outer", "needs the shape"),
    ("ring", ["parts.ring.outer=70 mm"], "parts.ring.outer", "no wall"),
    ("ring", ["joints.seat.outer=shaft", "joints.seat.inner=ring"], "joints.seat.outer", "Swap"),
    ("ring", ["joints.seat.fit=H7/g6"], "joints.seat.fit", "clearance of 12 to 69 µm"),
    ("ring", ["joints.seat.fit=H7/q6"], "joints.seat.fit", '"q"'),
    ("ring", ["joints.seat.interference={min: 7 mm, max: 9 mm}"], "joints.seat.interference.max", "mixed up"),
    ("ring", ["routes.ring.2=null"], "routes.shaft.1.join", "ends at heater"),
    ("ring", ["routes.ring=null"], "routes.shaft.1.join", "has no route"),
    ("ring", ["routes.shaft.1.join=null"], "routes.ring.2.at", 'nothing joins "ring"'),
    ("ring", ["routes.ring.0=null"], "routes.ring.0.at", "Start the route at a storage"),
    ("ring", ["routes.ring.0.time=1 s"], "routes.ring.0.time", "first step"),
    ("ring", ["routes.ring.0.at=[rings, shafts]"], "routes.ring.0.at", "one storage"),
    ("ring", ["routes.shaft.2.scrap=0.1"], "routes.shaft.2.scrap", "last storage"),
    ("ring", ["routes.ring.1.at=[heater, done]"], "routes.ring.1.at", "stand in for each other"),
    ("ring", ["routes.ring.1.grind=seat"], "routes.ring.1.grind", "at a machine or stand"),
    ("ring", ["routes.ring.1.grip=1 s"], "routes.ring.1.grip", "without `join`"),
    ("ring", ["equipment.stand.type=furnace"], "routes.shaft.1.join", "at a furnace"),
    ("ring", ["release.ring.lot=5"], "release.ring.lot", "one at a time"),
    ("ring", ["release.shat.lot=5"], "release.shat", 'Did you mean "shaft"'),
    ("ring", ["run.dispatch=oldest"], "run.dispatch", 'Did you mean "oldest_first"'),
    ("ring", ["run.dispatch.call_off.saet=at_once"], "run.dispatch.call_off.saet", 'Did you mean "seat"'),
    ("ring", ["run.dispatch.call_off.seat=at_onse"], "run.dispatch.call_off.seat", 'Did you mean "at_once"'),
    ("ring", ["run.dispatch.served_first=saet"], "run.dispatch.served_first", 'Did you mean "seat"'),
    ("ring", ["run.dispatch.served_first=[seat, seat]"], "run.dispatch.served_first", "twice"),
    ("ring", ["run.dispatch.waits_at.stand=rings"], "run.dispatch.waits_at.stand", "not a transporter"),
    ("ring", [CRANE, "run.dispatch.waits_at.crane=rings"], "run.dispatch.waits_at.crane", "no step has"),
    (
        "ring",
        [CRANE, "routes.ring.1.via=crane", "run.dispatch.waits_at.crane=done"],
        "run.dispatch.waits_at.crane",
        "never goes to",
    ),
    (
        "ring",
        [CRANE, "run.dispatch.transporter_order.cran=first_come"],
        "run.dispatch.transporter_order.cran",
        'Did you mean "crane"',
    ),
    ("two-stands", ["run.dispatch.waits_at.E=D"], "run.dispatch.waits_at.E", "follows its program"),
    ("two-stands", ["run.dispatch.call_off.bearing-1=at_once"], "run.dispatch.call_off.bearing-1", "program"),
    ("ring", ["shop.power_limit=8 kW"], "equipment.heater.power", "to 10 kW"),
    (
        "ring",
        ["shop.power_limit=10 kW", "equipment.stand.idle_power=1 kW"],
        "equipment.heater.power",
        "11 kW",
    ),
    ("ring", ["shop.power_limit=1 kW", "equipment.stand.idle_power=2 kW"], "shop.power_limit", "2 kW"),
    ("ring", ["equipment.stand.setup={shaft: {rign: 1 s}}"], "equipment.stand.setup.shaft.rign", '"ring"'),
    (
        "ring",
        ["routes.shaft.1={at: stand, name: a, join: seat, rework: {share: 5%, to: a}}"],
        "routes.shaft.1.rework.to",
        "twice",
    ),
    (
        "ring",
        [
            "routes.shaft=[{at: shafts}, {at: stand, name: a, split: seat}, "
            "{at: stand, time: 1 s, rework: {share: 5%, to: a}}, {at: done}]",
            "routes.ring=[{at: stand}, {at: done}]",
        ],
        "routes.shaft.2.rework.to",
        "twice",
    ),
    (
        "one-stand",
        ["routes.shaft.1.name=a", "routes.shaft.3={at: B, time: 1 s, rework: {share: 5%, to: a}}"],
        "routes.shaft.3.rework.to",
        "twice",
    ),
    ("ring", ["routes.ring.2.join=seat"], "routes.ring.2.join", "the other part's route"),
    (
        "ring",
        ["routes.ring=null", "routes.rings=[{at: rings}, {at: stand}]"],
        "routes.shaft.1.join",
        '"rings"',
    ),
    ("ring", ["equipment.heater.type=crane"], "equipment.heater.type", 'Did you mean "transporter"'),
    ("ring", ["equipment.heater.power=10 kVA"], "equipment.heater.power", "not a unit of power"),
    ("ring", ["equipment.stand.time=5 s"], "equipment.stand.time", "on the route's step"),
    ("ring", ["equipment.stand.failures={mttf: 1 h, repair: 0}"], "equipment.stand.failures.mttf", "mtbf"),
    ("ring", ["ambient=15 C"], "ambient", "under `shop`"),
    ("ring", ["routes.shaft.1.time=8-12 s"], "routes.shaft.1.time", "dist: uniform"),
    ("ring", ["routes.shaft.1.time=1:30"], "routes.shaft.1.time", "1 min 30 s"),
    ("ring", ["routes.shaft.1.time={dist: constant}"], "routes.shaft.1.time", "by itself"),
    ("ring", ["joints.seat.fit=tight"], "joints.seat.fit", "H7/s6"),
    ("ring", [CHAIN % "[]"], "chains.c.joints", "empty"),
    ("ring", [CHAIN % "saet"], "chains.c.joints", '"seat"'),
    (
        "ring",
        ["joints.b={outer: ring, inner: shaft, fit: H7/s6}", CHAIN % "[seat, b]"],
        "chains.c.joints",
        "no one product",
    ),
    ("one-stand", [CHAIN % "gear-seat"], "chains.c.joints", "no fit"),
    ("one-stand", ["routes.shaft.3.join=bearing-1"], "routes.shaft.3.join", "already"),
    ("one-stand", ["routes.shaft.3={at: B, measure: gear-seat}"], "routes.shaft.3.measure", "joined before"),
    ("one-stand", ["joints.gear-seat.clearance=1 um"], "joints.gear-seat.clearance", "no fit"),
    ("two-stands", ["equipment.E.program.0.to=B2"], "equipment.E.program.0", "D and B1"),
    ("two-stands", ["equipment.E.program.0.from=A1"], "equipment.E.program.0", "from A1"),
    ("two-stands", ["equipment.E.program.0.part=gaer"], "equipment.E.program.0.part", '"gear"'),
    ("two-stands", ["equipment.E.program.8=null"], "equipment.E.program", "{part: shaft, to: C}"),
    ("two-stands", ["equipment.E.loaded=null"], "equipment.E", "`loaded`"),
    ("two-stands", ["equipment.E.empty=null"], "equipment.E", "`empty: 0`"),
    (
        "ring-slow-crane",
        ["equipment.crane={type: transporter, speed: 1 m/s}", "equipment.heater.position=[0, 0]"],
        "equipment.stand",
        "position",
    ),
    ("repairs", ["equipment.M.failures.crew=raw"], "equipment.M.failures.crew", "not a crew"),
    (
        "repairs",
        ["routes.part.1.operator=fitter", "routes.part.1.operators=2"],
        "routes.part.1.operators",
        '"fitter" has 1',
    ),
    ("conveyor", ["routes.part.1.time=5 s"], "routes.part.1.time", "`length` and `speed`"),
    ("conveyor", ["routes.part.2={at: belt}"], "routes.part.2.at", "two steps in a row"),
    ("serial-3", ["routes.part.2.rework={share: 0.1, to: first}"], "routes.part.2.rework.to", "name: first"),
    (
        "serial-3",
        ["routes.part.3.name=z", "routes.part.2.rework={share: 0.1, to: z}"],
        "routes.part.2.rework.to",
        "after",
    ),
    ("serial-3", ["routes.part.1.name=a", "routes.part.2.name=a"], "routes.part.2.name", "step 1"),
    ("shifts", ["calendar.days_off=2027-03-02"], "calendar.days_off", "run.start"),
    ("shifts", ["routes.part.1.time=0"], "routes.part", "no time passes"),
    ("shifts", ["routes.part.1.time=1e-6 s"], "routes.part", "too many units"),
    ("queue", ["release.part.every=0"], "release.part.every", "no time passes"),
    ("queue", ["release.part.every=1e-6 s"], "release.part.every", "too many arrivals"),
    ("repairs", ["equipment.M.failures.between=1e-6 s"], "equipment.M.failures", "too many stops"),
    (
        "buffers",
        ["equipment.B1={type: storage, capacity: 0, maintenance: {every: 1 h, time: 1 s}}"],
        "routes.part.2.at",
        "holds no part",
    ),
    ("buffers", ["equipment.M1.type=storage"], "routes.part.1", "pour into M1"),
]


@pytest.mark.parametrize(
    ("name", "settings", "key", "words"), MISTAKES, ids=[" ".join(s[1])[-50:] for s in MISTAKES]
)
def test_one_mistake_is_one_problem(case, refusal, name, settings, key, words):
    problems = refusal(case, name, *settings)
    assert [problem.key for problem in problems] == [key]
    assert words in str(problems[0])


def test_every_error_is_reported_at_once_in_the_order_of_the_file(write, ring_text, refusal):
    for old, new in [
        ("diameter: 100 mm", "diameter: 90 mm"),
        ("H8/u8", "H8/f7"),
        ("10 kW", "10"),
        ("5 s", "-5 s"),
        ("{at: heater}", "{at: heater, via: crane}"),
        ("- {at: stand}", "- {at: done}"),
        ("seed", "sed"),
    ]:
        ring_text = ring_text.replace(old, new)
    assert [(problem.line, problem.key) for problem in refusal(load, write("line.yaml", ring_text))] == [
        (11, "joints.seat.inner"),
        (11, "joints.seat.fit"),
        (16, "equipment.heater.power"),
        (23, "routes.shaft.1.time"),
        (23, "routes.shaft.1.join"),
        (27, "routes.ring.1.via"),
        (30, "run.sed"),
    ]


def test_a_syntax_error_or_a_bad_value_hides_no_other_error(write, ring_text, refusal):
    for old, new in [("140 mm", "70 mm, cost: x"), ("0.7", "0,7"), ("5 s", "5"), ("run:", "name: B\nrun:")]:
        ring_text = ring_text.replace(old, new)
    assert [(problem.line, problem.key) for problem in refusal(load, write("line.yaml", ring_text))] == [
        (8, "parts.ring.cost"),
        (8, "parts.ring.outer"),
        (16, "equipment.heater"),
        (23, "routes.shaft.1.time"),
        (30, "name"),
    ]
