"""How a part comes into the line and leaves it: finished, joined, scrapped, or sent back for a while."""

from linesim.engine.flow.moves import Holder, Part, Step


class Floor(Holder):
    """The floor beside a piece of equipment, where a part that has been sent back waits for its turn."""

    def __init__(self, name: str) -> None:
        self.name, self.place, self.index, self.rejects, self.shut = name, None, 0, 0, False


def admit(part: Part) -> None:
    step = part.step
    now = part.entered = step.flow.clock.now
    step.flow.inside[part] = None
    if (product := step.product) is not None:
        product.wip += 1
        product.wip_moment += now
    if step.books.tracer is not None:
        part.trace_stay()


def dismiss(part: Part) -> None:
    step = part.step
    now = step.flow.clock.now
    del step.flow.inside[part]
    if part.carriers:
        part.keep_carriers(())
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
    if step.quality_draw is not None:
        settings = step.stage.step
        chance = step.quality_draw() - settings.scrap
        if chance < 0:
            scrap(part)
            return False
        if step.rework is not None and settings.rework and chance < settings.rework.share:
            part.holder.rejects += 1
            if (beside := step.next.selection) is not None and step.next.stage.is_beside:
                beside.select(part)
                return True
            send_back(part, step.rework, may_stay=True)
            return False
    if step.goes_back_to is not None:
        part.permits = tuple([permit for permit in part.permits if permit is not step.selection])
        send_back(part, step.goes_back_to, may_stay=True)
        return False
    if step.surpluses and step.takes_surplus():
        _remove(part, part.joined)  # The joint has counted this part itself, as surplus.
        return False
    for permit in step.earns:
        permit.commit(part)
    return True


def scrap(part: Part) -> None:
    step = part.step
    part.holder.rejects += 1
    step.books.scrapped += 1
    if step.product is not None and not step.route:
        step.product.scrapped += 1
    _remove(part, (step.kind, *part.joined))


def _remove(part: Part, scrapped: tuple[str, ...]) -> None:
    step = part.step
    for permit in part.permits:
        permit.refund()
    for kind in scrapped:
        step.books.scrapped_parts[kind] = step.books.scrapped_parts.get(kind, 0) + 1
    dismiss(part)
    part.holder.release(part)
    step.flow.release.replace(part)
    step.flow.disturb()


def send_back(part: Part, step: Step, *, may_stay: bool = False) -> None:
    """It is to come to this step again. Until then it waits on the floor, unless it can stay where it is."""
    place = part.holder.place
    stays = may_stay and place is not None and place.keeps_rework and place in step.sites
    if not stays:
        part.withdraw()
    if step is not part.step.next:
        part.drawn = ""
    if step.selection is not None:
        step.selection.select(part)
    holder = part.holder if stays else Floor(part.holder.name)
    step.uncontested = None  # It now has parts from two origins.
    step.previous.follow(part, holder)
    step.flow.disturb()
    if not stays:
        part.keep_carriers(step.carriers)
        part.step = step  # It keeps the carriers that it needs there.
        part.put(holder)
        part.enter_air(None)
    if len(part.carriers) < len(step.carriers):
        for name in step.carriers:
            step.require(step.flow.carriers[name])
    part.step = step.previous
    part.line_up()
