"""Reading the engine's fixed-width histograms."""

from collections import Counter
from collections.abc import Sequence

from linesim.engine.records.record import Histogram


def pooled(histograms: Sequence[Histogram]) -> Histogram:
    """The counts of several replications together."""
    counts: Counter[int] = Counter()
    for histogram in histograms:
        counts.update(histogram.counts)
    return Histogram(histograms[0].width, dict(sorted(counts.items())))


def quantile(histogram: Histogram, share: float) -> float | None:
    """The value below which `share` of the observations lie, taking them as even within a bin."""
    remaining = share * sum(histogram.counts.values())
    for index, count in sorted(histogram.counts.items()):
        if count and remaining <= count:
            return (index + remaining / count) * histogram.width
        remaining -= count
    return None
