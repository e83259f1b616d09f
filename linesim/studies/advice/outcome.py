"""What a change did to the line, as an estimate and in words."""

from dataclasses import dataclass
from functools import cached_property

from linesim.analysis.constraint.limit import Remedy
from linesim.analysis.results.result import RunResult
from linesim.analysis.results.result_keys import Advice
from linesim.analysis.results.summary import paced_by_arrivals
from linesim.analysis.statistics.estimates import Estimate, difference, estimate_mean
from linesim.analysis.wording import with_interval
from linesim.formatting import duration, number

_NEGLIGIBLE_SHARE = 0.005

_KPI_WORDS = {"throughput_per_h": "throughput", "makespan_s": "the makespan", "lead_time_s": "the lead time"}


@dataclass(frozen=True)
class ChangeTried:
    remedy: Remedy
    before: RunResult
    after: RunResult

    @cached_property
    def kpi(self) -> str:
        """The KPI by which the change is judged."""
        if self.before.kpis.makespan_s.mean is not None:
            return "makespan_s"
        keeps_up = paced_by_arrivals(self.before) and paced_by_arrivals(self.after)
        more_arrives = any(path.endswith((".every", ".lot")) for path in self.remedy.settings)
        is_about_waiting = keeps_up and self.before.kpis.lead_time_s.mean and not more_arrives
        return "lead_time_s" if is_about_waiting else "throughput_per_h"

    @cached_property
    def gain(self) -> float:
        """The share by which the KPI gets better; 0 if it gets worse, or if that is not clear."""
        _, change = self._difference(1)
        if not self._level or change.mean is None or (change.half_width and not change.clear_of_zero):
            return 0.0
        share = change.mean / self._level * (1 if self.kpi == "throughput_per_h" else -1)
        return share if share >= _NEGLIGIBLE_SHARE else 0.0

    def advice(self, comparisons: int) -> Advice:
        """The interval is widened so that it holds together with those of all `comparisons`."""
        seen, change = self._difference(comparisons)
        finished = self._level and change.mean is not None
        outcome = self._in_words(seen, change) if finished else "the run did not finish"
        text = f"{self.remedy.reason} With {self.remedy.change}, {outcome}.".lstrip()
        return Advice(text, self.remedy.settings, self.kpi, change, self.remedy.kind)

    @cached_property
    def _level(self) -> float:
        return estimate_mean(self.before.samples(self.kpi)[: self.after.replications]).mean or 0.0

    def _difference(self, comparisons: int) -> tuple[Estimate, Estimate]:
        """Between the runs, and the same with the cut-off error."""
        seen = difference(self.after.samples(self.kpi), self.before.samples(self.kpi), comparisons)
        return seen, self.after.cut_off.widen(seen, self.after.cut_off_error(self.kpi, self.before))

    def _in_words(self, seen: Estimate, change: Estimate) -> str:
        words, share = _KPI_WORDS[self.kpi], change.scaled(1 / self._level)
        assert share.mean is not None
        if abs(share.mean) + (seen.half_width or 0) / self._level < _NEGLIGIBLE_SHARE:
            return f"{words} stays the same"
        if share.half_width is not None and not share.clear_of_zero:
            if not seen.half_width:
                return f"{words} shows no clear change in a run this short"
            return f"{words} shows no clear change ({with_interval(share.scaled(100), '%')})"
        direction = "rises" if share.mean > 0 else "falls"
        after = self.after.kpis[self.kpi].mean
        level = f"{number(after, 3)} an hour" if self.kpi == "throughput_per_h" else duration(after)
        size = share.scaled(100 if share.mean > 0 else -100)
        by = with_interval(size, "%") if size.half_width else f"{number(size.mean, 2)} %"
        return f"{words} {direction} by {by}, to {level}"
