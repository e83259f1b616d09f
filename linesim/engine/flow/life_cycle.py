"""How a part comes into the line and leaves it: finished, joined, scrapped, or sent back for a while."""

from linesim.engine.flow.moves import Holder, Part, Step


class Floor(Holder):
    """The floor beside a piece of equipment, where a part that has been sent back waits for its turn."""

    def __init__(self, name: str) -> None:
        self.name, self.place, self.index, self.rejects, self.shut = name, None, 0, 0, False

    def receive(self, part: Part) -> None:
        part.line_up()


def admit(part: Part) -> None:
    step = part.step
    now = part.entered = step.flow.clock.now
    step.flow.inside[part] = None
    if (product := step.product) is not None:
        product.wip += 1
        product.wip_moment += now
    if (tracer := step.books.tracer) is not None:
        tracer.stay(part, step.kind, part.holder.name, part.holder.index)


def dismiss(part: Part) -> None:
    step = part.step
    now = step.flow.clock.now
    del step.flow.inside[part]
    if (product := step.product) is not None:
        product.wip -= 1
        product.wip_moment -= now
    if step.is_followed:
        step.parts.pop(part, None)
        step.notify()
    if (tracer := step.books.tracer) is not None:
        if rise := part.rise_at(now):
            tracer.reading(part, rise, "end", "")
        tracer.end_stay(part)


def passes(part: Part) -> bool:
    """The work on it is done. Says whether it goes on; if not, it has been scrapped or sent back."""
    step = part.step
    if step.chance is not None:
        settings = step.stage.step
        chance = step.chance() - settings.scrap
        if chance < 0:
            scrap(part)
            return False
        if step.rework is not None and settings.rework and chance < settings.rework.share:
            part.holder.rejects += 1
            _rework(part, step.rework)
            return False
    for permit in step.earns:
        permit.commit(part)
    return True


def scrap(part: Part) -> None:
    step = part.step
    part.holder.rejects += 1
    for permit in part.permits:
        permit.refund()
    step.books.scrap([step.kind, *part.joined], None if step.route else step.product)
    dismiss(part)
    part.holder.release(part)
    step.flow.release.replace(part)
    step.flow.disturb()


def _rework(part: Part, step: Step) -> None:
    place = part.holder.place
    if place is not None and place.keeps_rework and place in step.sites:
        _put_before(part, step, part.holder)
        part.line_up()
    else:
        send_back(part, step)


def send_back(part: Part, step: Step) -> None:
    """It is to come to this step again, and waits on the floor until then."""
    part.withdraw()
    floor = Floor(part.holder.name)
    _put_before(part, step, floor)
    part.put(floor)


def _put_before(part: Part, step: Step, holder: Holder) -> None:
    step.uncontested = None  # It now has parts from two origins.
    if step.is_followed:
        step.previous.follow(part, holder)
    part.step = step.previous
    step.flow.disturb()
