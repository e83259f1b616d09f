"""The strip under the floor: errors, the capacity estimate, and the simulated results with their changes."""

from collections.abc import Callable
from functools import partial

from linesim.analysis.results.measures import KPIS
from linesim.editor.jobs.preview import LOAD_STATES, Preview
from linesim.editor.views.browser_tab import BrowserTab
from linesim.editor.views.widgets import box, button, dialog, key_in_words, picture, plain, problem_text, text
from linesim.errors import Problem
from linesim.formatting import duration, number, percent
from linesim.report.base.numbers import rounded
from linesim.report.base.study_labels import run_length
from linesim.report.base.theme import STATE_COLOURS
from linesim.report.run.tables import kpi_unit
from linesim.studies.compare.comparison import MORE_IS_BETTER

_HEADLINES = ("throughput_per_h", "cycle_time_s", "energy_per_unit_kwh")
_SOMETIMES = ("on_time_share", "makespan_s", "cost_per_unit", "lead_time_s")
"""The first of these that the line has is shown too."""
_MOST_LOADS = 60


class ResultsStrip:
    def __init__(self, tab: BrowserTab, show_text: Callable[[int | None], None]) -> None:
        self._tab, self._results, self._show_text = tab, tab.scenario.results, show_text
        with box("results", "section").props("aria-label=Results"):
            with box("status-line"):
                self._capacity = text("", "capacity")
                self._warnings = button("", self._show_warnings, "warning_amber", "flat dense").classes(
                    "warnings"
                )
                self._status = text("", "run-status").props("role=status")
            with box("results-body"):
                self._problems = box("problems")
                self._figures = box("figures")
        self._drawn: tuple[object, ...] = (..., ...)
        self._listed: object = None
        self.draw()

    def draw(self) -> None:
        results, problems = self._results, self._tab.problems
        self._capacity.text, self._status.text = self._capacity_text(), self._status_text()
        count = len(self._all_warnings())
        self._warnings.set_visibility(bool(count))
        self._warnings.text = f"{count} warning{'s' * (count > 1)}"
        self._figures.classes(replace="figures" + " stale" * (not results.is_current))
        listed = problems or (() if self._tab.drawing else self._tab.scenario.notices)
        self._problems.classes(replace="problems" + " notices" * (not problems))
        if self._listed != listed:
            self._listed = listed
            with self._problems.clear():
                for problem in listed:
                    self._problem(problem)
        now = results.shown, results.before
        if any(a is not b for a, b in zip(self._drawn, now, strict=True)):
            self._drawn = now
            with self._figures.clear():
                if results.shown:
                    _figures(results.shown, results.before)

    def _capacity_text(self) -> str:
        capacity = self._results.capacity
        if count := len(self._tab.problems):
            return f"{count} thing{'s' * (count > 1)} to fill in or correct before the line can run"
        if capacity is None and self._tab.drawing:
            return "The results follow when the route is done."
        if capacity is None or capacity.capacity_per_h is None:
            return "Capacity estimate: " + ("…" if capacity is None else "no limit")
        return f"Capacity estimate: {number(capacity.capacity_per_h, 3)} units/h, from mean times"

    def _status_text(self) -> str:
        results, shown = self._results, self._results.shown
        if shown is None or not results.is_current:
            return ("Out of date. " if shown else "") + ("Simulating…" if results.progress else "")
        runs = f"{shown.result.replications} × " * shown.run.is_random + run_length(shown.result.scenario)
        if not shown.is_complete:
            return "Finding the bottleneck…" * bool(results.progress)
        if shown.is_full:
            return f"Full run: {runs}"
        done, total = results.progress or (0, 0)
        return f"Short run: {runs}" + f". Full run: {done} of {total}…" * bool(total)

    def _all_warnings(self) -> list[str]:
        results = self._results
        if results.is_current and results.shown:
            return results.shown.result.warnings
        return results.capacity.warnings if results.capacity else []

    def _show_warnings(self) -> None:
        with dialog("Warnings", "wide")[1]:
            for warning in self._all_warnings():
                text(plain(warning), "warning")

    def _problem(self, problem: Problem) -> None:
        tab = self._tab
        is_in_the_text = (
            not problem.key
            or problem.key in ("extends", "format")
            or not tab.scenario.copy.reading.can_be_changed
        )
        first_step = {
            "equipment": "Drag equipment onto the floor.",
            "routes": "Add a part, and draw its route.",
        }
        if is_next := problem.key in first_step and not tab.data.get(problem.key):
            where, words = "", first_step[problem.key]
            action: Callable[[], None] = tab.add_part if problem.key == "routes" else tab.select
        elif is_in_the_text:
            where, words = f"Line {problem.line}" * bool(problem.line), problem_text(problem)
            action = partial(self._show_text, problem.line)
        else:
            where, words = key_in_words(problem.key), problem_text(problem)
            action = partial(tab.go_to, problem)
        with box("problem" + " next" * is_next, "button").on("click", lambda: action()):
            text(where, "where")
            text(words)


def _figures(now: Preview, before: Preview | None) -> None:
    with box("summary"):
        with box("headlines"):
            for kpi in (
                *_HEADLINES,
                *[name for name in _SOMETIMES if now.result.kpis[name].mean is not None][:1],
            ):
                _headline(kpi, now, before)
        text(plain(now.answer), "answer")
    _loads(now, before)
    if now.ring:
        with box("ring", "button").on("click", lambda: _show_rings(now, before)) as ring:
            picture(now.ring.svg, "Ring diagram")
        ring.props["title"] = "Show the ring diagram at full size" + ", beside the one before" * bool(before)


def _headline(kpi: str, now: Preview, before: Preview | None) -> None:
    unit, value = kpi_unit(now.result, kpi), now.result.kpis[kpi]
    mean, margin = rounded(value, unit)
    if unit == "%" and not margin:
        mean, unit = f"{mean} %", ""
    if unit == "s" and (value.mean or 0) > 3600:
        mean, margin, unit = duration(value.mean), "", ""
    with box("headline").props(f"data-kpi={kpi}"):
        text("Orders on time" if kpi == "on_time_share" else KPIS[kpi].text, "label")
        text(mean, "value")
        text(f"{f'± {margin} ' * bool(margin)}{unit}", "unit")
        old = before and before.result.kpis[kpi].mean
        if before and old and value.mean is not None:
            is_clear, share = now.change(kpi, before)[1], value.mean / old - 1
            is_better = (share > 0) == (kpi in MORE_IS_BETTER)
            words = (
                f"{'▲' if share > 0 else '▼'} {number(100 * abs(share), 2)} %"
                if is_clear
                else "no clear change"
            )
            change = text(
                words if share else "no change", "change " + ("better" if is_better else "worse") * is_clear
            )
            change.props["title"] = (
                f"Before: {rounded(before.result.kpis[kpi], kpi_unit(now.result, kpi))[0]}"
            )


def _loads(now: Preview, before: Preview | None) -> None:
    loads = {name: load for name in now.result.equipment if (load := now.load(name)) is not None}
    limits = {each.name for each in now.result.constraints if each.is_bottleneck}
    with box("loads").props("tabindex=0 aria-label='Load factors'"):
        with box("label"):
            text("Load factors")
            for state in (
                state for state in LOAD_STATES if any(now.shares(name).get(state) for name in loads)
            ):
                text(state, "swatch").style(f"--colour: {STATE_COLOURS[state]}")
        for name in sorted(loads, key=lambda name: (name not in limits, -loads[name]))[:_MOST_LOADS]:
            old = before.load(name) if before else None
            points = 0 if old is None else round(100 * loads[name]) - round(100 * old)
            text(name, "name" + " limit" * (name in limits)).props["title"] = name
            with box("bar") as bar:
                for state, share in now.shares(name).items():
                    box("").style(f"width: {100 * share:.1f}%; background: {STATE_COLOURS[state]}")
            bar.props["title"] = ", ".join(
                f"{percent(share)} {state}" for state, share in now.shares(name).items() if share
            )
            text(percent(loads[name]), "share")
            text(f"{points:+}".replace("-", "−") * bool(points), "points")


def _show_rings(now: Preview, before: Preview | None) -> None:
    with dialog("Ring diagram", "widest")[1]:
        with box("rings"):
            for title, each in (("Before", before), ("Now", now)):
                if each and each.ring:
                    with box(""):
                        text(f"{title}: {each.ring.title.lower()}" if before else each.ring.title, "subtitle")
                        picture(each.ring.svg, f"Ring diagram: {title.lower()}")
        text(now.ring.note if now.ring else "", "help")
