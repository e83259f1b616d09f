"""Nothing is heated, cooled or ground to suit a mate that has not been measured yet."""

from linesim.engine.flow.moves import Part, Permit, Place, Step


class MeasuredMate(Permit):
    """Lets one part on for each mate that has been measured."""

    def __init__(self, step: Step, gauge: Step) -> None:
        super().__init__()
        self.mate = gauge.kind
        self.credit = 0
        step.permits.append(self)
        gauge.earns.append(Measurement(self))
        gauge.has_outcome = True

    def allows(self, part: Part, step: Step, place: Place) -> bool:
        return self.credit > 0 or self in part.permits

    def commit(self, part: Part) -> None:
        if self not in part.permits:
            part.permits += (self,)
            self.credit -= 1

    def refund(self) -> None:
        self.credit += 1
        self.wake()


class Measurement(Permit):
    """What a part earns at the gauge, once, however often it is sent round."""

    def __init__(self, permit: MeasuredMate) -> None:
        super().__init__()
        self._permit = permit

    def commit(self, part: Part) -> None:
        if self not in part.permits:
            part.permits += (self,)
            self._permit.refund()

    def refund(self) -> None:
        self._permit.credit -= 1
