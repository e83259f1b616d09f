"""Keys that are allowed, with or without a warning."""

import pytest

CRANE = "equipment.crane={type: transporter, loaded: 9 s, empty: 0}"


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("ring", ["joints.seat.groups=6", "joints.seat.centre=n_min", "joints.seat.strategy=selective"]),
        ("ring", ["equipment.spare={type: machine}", "equipment.cart={type: transporter}"]),
        ("ring", ["parts.shaft.diameter=120 mm", "parts.shaft.seats=[80 mm, 0.1 m]"]),
        ("ring", ["shop.power_limit=10 kW", "equipment.heater.count=3"]),
        ("one-stand", ["joints.gear-seat.strategy=selective"]),
        ("shifts", ["routes.part.1.time=0", "release.part.every=1 min"]),
        ("buffers", ["equipment.M1.type=storage", "release.part.wip_limit=5"]),
        ("buffers", ["equipment.B1.capacity=null"]),
        ("queue", ["equipment.inbox.capacity=3"]),
    ],
)
def test_what_is_allowed_gives_no_warning(case, name, settings):
    assert case(name, *settings).warnings == ()


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("equipment.rings.capacity=5", "equipment.rings.capacity: this has no effect"),
        ("equipment.rings.setup=5 s", "no effect on a storage"),
        ("joints.spare={outer: ring, inner: shaft}", "no step joins"),
        ("parts.rnig={cost: 5}", "no route or joint has this part"),
        ("joints.seat.fit=H7/k6", "loose by 32 µm"),
        ("equipment.oven={type: furnace, max_wait: 1 min}", "without a `batch`"),
        ("run.max_replications=50", "without `precision`"),
    ],
)
def test_a_key_that_is_allowed_but_has_no_effect_gets_a_warning(case, setting, words):
    [warning] = case("ring", setting).warnings
    assert words in warning


@pytest.mark.parametrize(
    ("settings", "warns"),
    [
        ([], True),
        (["routes.part.3.rework={share: 0.1, to: 1}"], True),
        (["routes.part.3.rework={share: 0.1, to: 2}"], False),
        (["routes.part.2.name=finish", "routes.part.3.rework={share: 0.1, to: finish}"], False),
    ],
    ids=["no rework", "rework to another step", "rework by index", "rework by name"],
)
def test_a_via_to_the_same_place_gets_a_warning_unless_rework_uses_it(case, settings, warns):
    stays = "routes.part.2={at: M1, via: crane, time: 5 s}"
    warnings = case("serial-3", CRANE, stays, *settings).warnings
    assert ["is at M1 already" in warning for warning in warnings] == [True] * warns
