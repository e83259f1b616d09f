"""The phases of a join: gathering the parts, mounting them and gripping; and taking a joint apart."""

from typing import Any, Final

from linesim.engine.clock.timers import SECOND, ticks
from linesim.engine.equipment.joint import JointTotals
from linesim.engine.equipment.stand import Join, StandSlot
from linesim.engine.equipment.station import Phase, Slot, Station
from linesim.engine.flow.life_cycle import admit, dismiss, scrap, send_back
from linesim.engine.flow.moves import Part, Step
from linesim.engine.records.meters import NO_LOADS
from linesim.engine.records.states import WORKING
from linesim.joining.recipe import Recipe, Thermal

_FUTILE_REHEATS: Final = 2
"""After so many with no other part joined meanwhile, it is the way itself that is too slow, and not a queue.
The part is then joined as it is, or the loop would never end."""
_NANOMETRE: Final = 1e-9


class MatedParts:
    """A joint with physics, and its two parts."""

    def __init__(self, joint: JointTotals, recipe: Recipe, base: Part, component: Part) -> None:
        self.joint, self.recipe, self.component = joint, recipe, component
        self.is_pressed: bool = recipe.method == "press"
        is_outer = component.step.stage.route.side == "outer"
        self.outer, self.inner = (component, base) if is_outer else (base, component)
        self.pair = joint.pair_of(self.outer, self.inner, component.step.stage.route.seat)

    def lacks(self, clearance: float, interference: float, time: float) -> bool:
        there = self.recipe.clearance(interference, self.outer.rise_at(time), self.inner.rise_at(time))
        return not self.is_pressed and there < clearance - _NANOMETRE


class JoinPhase(Phase[StandSlot]):
    def __init__(self, station: Station, step: Step) -> None:
        super().__init__()
        self.plant, self.clock = station.plant, station.plant.clock
        self.feeds = {feed.last: feed for feed in self.plant.feeds_at(step)}  # By the component's last step.
        self.joints = {last: self.plant.joints[feed.route.joint] for last, feed in self.feeds.items()}
        self.has_physics = any(joint.recipe is not None for joint in self.joints.values())

    def fits(self, slot: StandSlot, base: Part) -> list[MatedParts]:
        joints = [(self.joints[mate.step], mate) for mate in slot.mates]
        return [
            MatedParts(joint, joint.recipe, base, mate) for joint, mate in joints if joint.recipe is not None
        ]


class Mount(JoinPhase):
    """Waits for the components, and mounts them."""

    def __init__(self, station: Station, step: Step) -> None:
        super().__init__(station, step)
        feeds, equipment = self.feeds.values(), station.equipment
        self._joins = [Join(station.name, feed, feed.last) for feed in feeds if not feed.leads]
        # A heater is off while a part that has been brought up to heat is mounted in it, and grips.
        comes_hot = step.is_hot or any(feed.last.is_hot or feed.last.stage.thermal for feed in feeds)
        powered = not (comes_hot and isinstance(equipment.settings, Thermal))
        self._loads = equipment.loads if powered else NO_LOADS
        self.need = self.plant.need(equipment, step, powered=powered)
        self._usual_time: float = step.stage.step.time.mean * SECOND if step.stage.step.time else 0.0

    def begin(self, slot: StandSlot, part: Part) -> None:
        slot.left = slot.planned = part.step.time()
        slot.loads = self._loads
        if len(slot.parts) > 1:
            slot.mates = [other for other in slot.parts if other.base is part and other.step in self.feeds]
        self._gather(slot, part)

    def _gather(self, slot: StandSlot, base: Part) -> None:
        for join in self._joins:
            if not base.served & join.feed.bit:
                join.add(slot, base)
        slot.mount_if_complete()

    def run(self, slot: StandSlot, part: Part) -> None:
        slot.let_cool()
        if not (self.has_physics and self._send_back_cold(slot, part)):
            slot.keeps_power = True
            slot.spell(WORKING)

    def pause(self, slot: StandSlot) -> None:
        slot.keeps_power = False

    def _send_back_cold(self, slot: StandSlot, base: Part) -> bool:
        """The fitter goes by what is known of the sizes, and by the usual time for mounting."""
        contact = self.clock.now + self._usual_time * slot.left / (slot.planned or 1.0)
        for fit in self.fits(slot, base):
            reheated = self.feeds[fit.component.step].reheated
            if fit.lacks(fit.recipe.min_clearance, fit.pair.design, contact):
                treated = [part for part in (fit.outer, fit.inner) if part.treated_at is not None]
                if parts := [part for part in treated if reheated.get(part, 0) < _FUTILE_REHEATS]:
                    lost = [abs(part.treated_to - part.rise_at(contact)) for part in parts]
                    self._reheat(slot, base, parts[lost.index(max(lost))], fit)
                    return True
        return False

    def _reheat(self, slot: StandSlot, base: Part, part: Part, fit: MatedParts) -> None:
        feed = self.feeds[fit.component.step]
        fit.joint.record.reheats += 1
        part.reheats += 1
        feed.reheated[part] = feed.reheated.get(part, 0) + 1
        slot.let_go()
        if part is base or feed.leads or part.treated_at is None:
            slot.clear(part)
        else:
            slot.mates.remove(part)
            feed.take_back(base, part)
            send_back(part, self.plant.steps[part.treated_at])
            self._gather(slot, base)


class WaitForGrip(JoinPhase):
    """Nothing can pause it: the parts even out whether or not the stand is running."""

    def begin(self, slot: StandSlot, part: Part) -> None:
        fits, longest = self.fits(slot, part) if self.has_physics else [], 0.0
        slot.warmth = None
        if fits and self._seize(fits):
            self._merge(slot, part, 0)
            self._scrap(slot, part)
            return
        slot.is_rejected = any(fit.joint.is_rejected(fit.pair) for fit in fits) if fits else False
        modelled = {fit.component.step: self._contact(slot, part, fit) for fit in fits} if fits else None
        given = None if part.step.grip is None else part.step.grip() / SECOND
        for last, joint in self.joints.items():
            seconds = given if given is not None else 0.0 if modelled is None else modelled.get(last, 0.0)
            joint.record.grip_time.add(seconds)
            longest = seconds if seconds > longest else longest
        if longest:
            slot.delay(ticks(longest))
        else:
            self.end(slot, part)

    def _seize(self, fits: list[MatedParts]) -> bool:
        seized = [fit for fit in fits if fit.lacks(0.0, fit.pair.interference, self.clock.now)]
        for fit in seized:
            fit.joint.record.seized += 1
        return bool(seized)

    def _contact(self, slot: StandSlot, base: Part, fit: MatedParts) -> float:
        """Returns the seconds until it grips."""
        joint, now, gap, seconds = fit.joint, self.clock.now, 0.0, 0.0
        joint.count(fit.pair)
        if not fit.is_pressed:
            outer, inner = fit.outer.rise_at(now), fit.inner.rise_at(now)
            mean = None if fit.outer.mean_rise is None else fit.outer.mean_rise_at(now)
            gap = joint.axial_gap(fit.pair, outer - inner)
            seconds, rise = fit.recipe.grip(fit.pair.interference, outer, inner, mean)
            if slot.warmth is not None:
                # Each of several sleeves adds its own heat to what the first has brought the base part to.
                rise = slot.warmth[0] + max(rise - base.rise_at(now), 0.0)
            slot.warmth = rise, fit.recipe.joined.decay
        if self.plant.scenario.chains:
            base.gaps = {**base.gaps, joint.name: gap}
        joint.trace("contact", [fit.outer, fit.inner])
        return seconds

    def end(self, slot: StandSlot, part: Part) -> None:
        if part.step.airs is not None:
            part.enter_air(part.step.stage.airs_after.get(slot.name))
        if (warmth := slot.warmth) is not None:
            for each in [part, *slot.mates]:
                each.set_rise(self.clock.now, warmth[0], warmth[1])
            part.last_join = part.step.stage
        if self.has_physics and slot.books.tracer is not None:
            for fit in self.fits(slot, part):
                fit.joint.trace("grip", [fit.outer, fit.inner])
        self._merge(slot, part, 1)
        if slot.is_rejected:
            self._scrap(slot, part)
        else:
            super().end(slot, part)

    def _scrap(self, slot: StandSlot, base: Part) -> None:
        slot.serving = None
        scrap(base)
        slot.serve_next()

    def _merge(self, slot: StandSlot, base: Part, made: int) -> None:
        """The components become one part with their base part."""
        slot.keeps_power = False
        slot.operations += 1
        if slot.claim is not None:
            slot.let_go()
        for mate in slot.mates:
            self.joints[mate.step].record.made += made
            base.joined += (mate.step.kind, *mate.joined)
            base.permits += mate.permits
            if mate.gaps:
                base.gaps = {**mate.gaps, **base.gaps}
            if self.has_physics:
                self.feeds[mate.step].reheated.clear()
            dismiss(mate)
            slot.release(mate)
        slot.mates, base.treated_at, base.reheats, base.mean_rise = [], None, 0, None


class WaitForBase(Phase[StandSlot]):
    """A leading component has taken the stand."""

    def begin(self, slot: StandSlot, part: Part) -> None:
        slot.serving = None
        slot.rest()
        slot.hand_on(part)
        slot.serve_next()


class Split(Phase[Slot]):
    def begin(self, slot: Slot, part: Part) -> None:
        take_apart(slot, part)
        self.end(slot, part)


def take_apart(slot: Slot, base: Part) -> None:
    """The freed parts stay on the slot, beside their base part, until each has somewhere to go."""
    plant, now = slot.station.plant, slot.clock.now
    # The dismantling's rises were those at the end of the heating; both parts have cooled alike since.
    left = base.rise_at(now) / base.treated_to if base.treated_to else 0.0
    for route in base.step.stage.frees:
        joint, freed = plant.joints[route.joint], Part(plant.steps[route.stages[0]], slot, base.rank)
        joint.record.made += 1
        if (recipe := joint.recipe) is not None:
            joint.count(joint.pair_of(base, None, joint.name))
            base.pairs = {name: other for name, other in base.pairs.items() if name != joint.name}
            if (dismantling := base.dismantlings.get(joint.name)) is not None:
                outer, inner = (freed, base) if route.side == "outer" else (base, freed)
                outer.set_rise(now, dismantling.outer * left, recipe.outer.decay)
                inner.set_rise(now, dismantling.inner * left, recipe.inner.decay)
        base.served |= 1 << freed.step.route
        freed.has_started, freed.job = True, base.job
        slot.parts.append(freed)
        admit(freed)
        if freed.step.is_followed:
            freed.step.follow(freed, slot)
        slot.hand_on(freed)
    base.treated_at, base.treated_to, base.mean_rise = None, 0.0, None


class JoiningStation(Station):
    """A station that can also make joints and take them apart, as any machine or stand can."""

    def new_slot(self) -> Slot:
        return StandSlot(self)

    def open_to(self, step: Step) -> None:
        if (leader := step.stage.leader) is None:
            super().open_to(step)
        else:
            Join(self.name, self.plant.feeds[leader], step)

    def phases(self, step: Step) -> list[Phase[Any]]:
        return super().phases(step) if step.stage.thermal or not step.ends_component else [WaitForBase()]

    def work(self, step: Step) -> list[Phase[Any]]:
        if step.stage.feeds:
            return [Mount(self, step), WaitForGrip(self, step)]
        return [*super().work(step), Split()] if step.stage.frees else super().work(step)
