"""Checks of a scenario as a whole."""


def cross_check(draft, steps, spoiled):
    return ([] if spoiled else list(draft.flow.faults)), []
