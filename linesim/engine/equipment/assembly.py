"""The phases of a join: gathering the parts, mounting them and gripping; and taking a joint apart."""

from __future__ import annotations

from typing import Final, cast

from linesim.engine.clock.timers import SECOND, ticks
from linesim.engine.equipment.shop import Shop
from linesim.engine.equipment.stand import Join, StandSlot
from linesim.engine.equipment.station import Phase, Slot, Station
from linesim.engine.flow.feed import Feed
from linesim.engine.flow.life_cycle import absorb, admit, scrap, send_back
from linesim.engine.flow.moves import Part, Step
from linesim.engine.records.meters import NO_LOADS
from linesim.engine.records.states import WORKING
from linesim.joining.recipe import Recipe, Thermal

_FUTILE_REHEATS: Final = 2
"""After so many with no other part joined meanwhile, it is the way itself that is too slow, and not a queue.
The part is then joined as it is, or the loop would never end."""

_NANOMETRE: Final = 1e-9


class Fit:
    """A joint with physics, and its two parts."""

    def __init__(self, shop: Shop, feed: Feed, base: Part, component: Part) -> None:
        self.feed, self.joint = feed, shop.joints[feed.route.joint]
        assert self.joint.recipe is not None
        self.recipe: Recipe = self.joint.recipe
        self.is_pressed: bool = self.recipe.method == "press"
        self.outer, self.inner = (component, base) if feed.is_outer else (base, component)
        self.pair = self.joint.pair_of(self.outer, self.inner)

    def clearance(self, interference: float, time: float) -> float:
        return self.recipe.clearance(interference, self.outer.rise_at(time), self.inner.rise_at(time))

    def trace(self, event: str) -> None:
        self.joint.trace(self.outer, event)
        self.joint.trace(self.inner, event)


class JoinPhase(Phase):
    def __init__(self, shop: Shop, step: Step, operations: int = 0) -> None:
        super().__init__(None, operations)
        self.shop, self.clock = shop, shop.clock
        self.feeds = {feed.last.route: feed for feed in shop.feeds_at(step)}
        self.joints = {route: shop.joints[feed.route.joint] for route, feed in self.feeds.items()}
        self.has_physics = any(joint.recipe is not None for joint in self.joints.values())

    def fits(self, slot: StandSlot, base: Part) -> list[Fit]:
        mates = [mate for mate in slot.mates() if self.joints[mate.step.route].recipe is not None]
        return [Fit(self.shop, self.feeds[mate.step.route], base, mate) for mate in mates]


class Mount(JoinPhase):
    """Waits for the components, and mounts them."""

    def __init__(self, station: Station, step: Step) -> None:
        super().__init__(station.shop, step)
        feeds, equipment = self.feeds.values(), station.equipment
        self._joins = [Join(station.name, feed, feed.last) for feed in feeds if not feed.leads]
        # A heater is off while a part that has been brought up to heat is mounted in it, and grips.
        comes_hot = step.is_hot or any(feed.last.is_hot or feed.last.stage.thermal for feed in feeds)
        powered = not (comes_hot and isinstance(equipment.settings, Thermal))
        self._loads = equipment.loads if powered else NO_LOADS
        self.need = self.shop.need(equipment, step, powered=powered)
        self._usual_time: float = step.stage.step.time.mean * SECOND if step.stage.step.time else 0.0

    def begin(self, slot: Slot, part: Part) -> None:
        stand = cast(StandSlot, slot)
        stand.left = stand.mounting_time = part.step.time()
        stand.loads = self._loads
        self._gather(stand, part)

    def _gather(self, slot: StandSlot, base: Part) -> None:
        for join in self._joins:
            if not base.served & join.feed.bit:
                join.add(slot, base)
        slot.is_gathering = not slot.is_complete()
        if slot.is_gathering:
            slot.wait()
        else:
            slot.take_turn(self.need)

    def run(self, slot: Slot, part: Part) -> None:
        stand = cast(StandSlot, slot)
        stand.let_cool()
        if not (self.has_physics and self._send_back_cold(stand, part)):
            stand.keeps_power = True
            stand.spell(WORKING)

    def pause(self, slot: Slot) -> None:
        cast(StandSlot, slot).keeps_power = False

    def _send_back_cold(self, slot: StandSlot, base: Part) -> bool:
        """The fitter goes by what is known of the sizes, and by the usual time for mounting."""
        to_do = slot.left / slot.mounting_time if slot.mounting_time else 0.0
        contact = self.clock.now + self._usual_time * to_do
        for fit in self.fits(slot, base):
            if (
                fit.is_pressed
                or fit.clearance(fit.pair.design, contact) >= fit.recipe.min_clearance - _NANOMETRE
            ):
                continue
            treated = [part for part in (fit.outer, fit.inner) if part.treated_at is not None]
            if parts := [part for part in treated if fit.feed.reheated.get(part, 0) < _FUTILE_REHEATS]:
                lost = [abs(part.treated_to - part.rise_at(contact)) for part in parts]
                self._reheat(slot, base, parts[lost.index(max(lost))], fit)
                return True
        return False

    def _reheat(self, slot: StandSlot, base: Part, part: Part, fit: Fit) -> None:
        assert part.treated_at is not None
        feed, heating = fit.feed, self.shop.steps[part.treated_at]
        fit.joint.record().reheats += 1
        part.reheats += 1
        feed.reheated[part] = feed.reheated.get(part, 0) + 1
        slot.let_go()
        if part is base or feed.leads:
            slot.clear(self.feeds, part, heating)
        else:
            feed.take_back(base, part)
            send_back(part, heating)
            self._gather(slot, base)


class Grip(JoinPhase):
    """Nothing can pause it: the parts even out whether or not the stand is running."""

    def begin(self, slot: Slot, part: Part) -> None:
        stand = cast(StandSlot, slot)
        stand.keeps_power, stand.warmth = False, None
        fits = self.fits(stand, part) if self.has_physics else []
        if fits and self._seize(fits):
            cast(Merge, self.next).scrap(stand, part)
            return
        modelled = self._contact(stand, part, fits) if fits else {}
        given = None if part.step.grip is None else part.step.grip()
        for route, joint in self.joints.items():
            joint.record().grip_time.add(modelled.get(route, 0.0) if given is None else given / SECOND)
        stand.delay(given if given is not None else ticks(max(modelled.values())) if modelled else 0.0)

    def _seize(self, fits: list[Fit]) -> bool:
        shrunk = [fit for fit in fits if not fit.is_pressed]
        seized = [fit for fit in shrunk if fit.clearance(fit.pair.interference, self.clock.now) < -_NANOMETRE]
        for fit in seized:
            fit.joint.record().seized += 1
        return bool(seized)

    def _contact(self, slot: StandSlot, base: Part, fits: list[Fit]) -> dict[int, float]:
        """The seconds until each shrink fit grips, by its component's route."""
        now, seconds = self.clock.now, {}
        for fit in fits:
            joint, gap = fit.joint, 0.0
            joint.count(fit.pair)
            if fit.is_pressed:
                joint.press(fit.pair)
            else:
                outer, inner = fit.outer.rise_at(now), fit.inner.rise_at(now)
                gap = joint.axial_gap(fit.pair, outer - inner)
                seconds[fit.feed.last.route], rise = fit.recipe.grip(fit.pair.interference, outer, inner)
                if slot.warmth is not None:
                    # Each of several sleeves adds its own heat to what the first has brought the base part to.
                    rise = slot.warmth[0] + max(rise - base.rise_at(now), 0.0)
                slot.warmth = rise, fit.recipe.joined.decay
            if self.shop.scenario.chains:
                base.gaps = {**base.gaps, joint.name: gap}
            fit.trace("contact")
        return seconds


class Merge(JoinPhase):
    """The components become one part with their base part."""

    def begin(self, slot: Slot, part: Part) -> None:
        stand = cast(StandSlot, slot)
        if (warmth := stand.warmth) is not None:
            for each in [part, *stand.mates()]:
                each.set_rise(self.clock.now, warmth[0], warmth[1])
            part.last_join = part.step.stage
        if self.has_physics and stand.books.tracer is not None:
            for fit in self.fits(stand, part):
                fit.trace("grip")
        self._merge(stand, part, 1)
        stand.done()

    def scrap(self, slot: StandSlot, base: Part) -> None:
        self._merge(slot, base, 0)
        slot.operations += 1
        slot.serving = None
        scrap(base)
        slot.serve_next()

    def _merge(self, slot: StandSlot, base: Part, made: int) -> None:
        if slot.claim is not None:
            slot.let_go()
        for mate in slot.mates():
            self.joints[mate.step.route].record().made += made
            self.feeds[mate.step.route].reheated.clear()
            base.joined += (mate.step.kind, *mate.joined)
            if mate.permits:
                base.permits += mate.permits
            if mate.gaps:
                base.gaps = {**mate.gaps, **base.gaps}
            absorb(mate)
        base.treated_at, base.reheats = None, 0


class WaitForBase(Phase):
    """A leading component has taken the stand."""

    def begin(self, slot: Slot, part: Part) -> None:
        slot.serving = None
        slot.rest()
        cast(StandSlot, slot).wait_for_base(part)
        slot.serve_next()


class Split(Phase):
    def begin(self, slot: Slot, part: Part) -> None:
        take_apart(slot, part)
        slot.done()


def take_apart(slot: Slot, base: Part) -> None:
    """The freed parts stay on the slot, beside their base part, until each has somewhere to go."""
    shop, now = slot.station.shop, slot.clock.now
    # The parting's rises were those at the end of the heating; both parts have cooled alike since.
    left = base.rise_at(now) / base.treated_to if base.treated_to else 0.0
    for route in base.step.stage.frees:
        joint, freed = shop.joints[route.joint], Part(shop.steps[route.stages[0]], slot, base.rank)
        joint.record().made += 1
        if (recipe := joint.recipe) is not None:
            joint.count(pair := joint.pair_of(base))
            base.pairs = {name: other for name, other in base.pairs.items() if name != joint.name}
            if (parting := base.partings.get(joint.name)) is not None:
                outer, inner = (freed, base) if route.side == "outer" else (base, freed)
                outer.set_rise(now, parting.outer * left, recipe.outer.decay)
                inner.set_rise(now, parting.inner * left, recipe.inner.decay)
            elif recipe.method == "press":
                joint.press(pair)
        base.served |= 1 << freed.step.route
        freed.has_started = True
        slot.parts.append(freed)
        admit(freed)
        if freed.step.is_followed:
            freed.step.follow(freed, slot)
        slot.hand_on(freed)
    base.treated_at, base.treated_to = None, 0.0


class Stand(Station):
    """A station that can also make joints and take them apart, as any machine or stand can."""

    def new_slot(self) -> Slot:
        return StandSlot(self)

    def open_to(self, step: Step) -> None:
        if (leader := step.stage.leader) is None:
            super().open_to(step)
        else:
            Join(self.name, self.shop.feeds[leader], step)

    def phases(self, step: Step) -> list[Phase]:
        return [WaitForBase()] if step.ends_component else super().phases(step)

    def work(self, step: Step) -> list[Phase]:
        if step.stage.feeds:
            return [Mount(self, step), Grip(self.shop, step), Merge(self.shop, step, 1)]
        return [*super().work(step), Split()] if step.stage.frees else super().work(step)
