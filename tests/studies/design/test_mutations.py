"""Whatever is typed after --vary or --subject-to either runs or is refused with a message."""

from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from linesim.errors import InputError
from linesim.report.sweep.page import sweep_page
from linesim.studies.design.space import Space
from linesim.studies.design.study import open_study
from tests.support.study_lines import BUFFER, line, optimize, sweep

SCENARIO = line(60, 50, random=False, replications=1).with_settings({"run.units": 3})
PIECES = [
    *"0159.,;:-+*/()[]{}<>=%'\" \n\0eE°²٣",
    "..",
    " step ",
    " s",
    " kW",
    "nan",
    "inf",
    "1e308",
    "null",
    "9" * 30,
]
VARIED = [
    f"{BUFFER}=0,3",
    f"{BUFFER}=1..7 step 3",
    "routes.part.1.time=30 s..2 min",
    "routes.part.1.time={dist: exponential, mean: 5 s},1.5 min",
    "equipment.M1.power=1,2,3 kW",
]
CONSTRAINTS = [
    f"2 * ({BUFFER} + 1) <= 8",
    f"1 <= {BUFFER} / 0.5 < 5",
    "routes.part.1.time + 10 s >= 1 min",
    "lead_time_s <= 10 min",
    "equipment.M1.utilization > 50%",
]


@st.composite
def mutated(draw, texts):
    text = draw(st.sampled_from(texts))
    for _ in range(draw(st.integers(1, 3))):
        start = len(text) - draw(st.integers(0, len(text)))
        text = text[:start] + draw(st.sampled_from(["", *PIECES])) + text[start + draw(st.integers(0, 3)) :]
    return text


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(mutated(VARIED), st.sampled_from([None, 3]))
def test_a_mutated_range_runs_or_is_refused(text, samples):
    with suppress(InputError):
        small = Space(open_study(SCENARIO, vary=[text])).size <= 8
        sweep_page(sweep(SCENARIO, [text], samples=samples if small else 3))


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(mutated(CONSTRAINTS))
def test_a_mutated_constraint_runs_or_is_refused(text):
    with suppress(InputError):
        optimize(SCENARIO, {BUFFER: [1, 2]}, maximize="units", subject_to=[text]).to_dict()


def test_the_texts_that_are_mutated_are_sound_to_begin_with():
    """Or the tests above would pass by refusing everything."""
    assert [Space(open_study(SCENARIO, vary=[text])).size for text in VARIED] == [2, 3, 5, 2, 3]
    best = optimize(SCENARIO, {BUFFER: [1, 2]}, maximize="units", subject_to=CONSTRAINTS)
    assert best.kpis.units.mean == 3
