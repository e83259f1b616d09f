"""Results as pandas tables. pandas is slow to import, so it is imported only when a table is needed."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from linesim.analysis.results.result_keys import Value, flatten
from linesim.analysis.statistics.estimates import Estimate

if TYPE_CHECKING:
    import pandas as pd


def by_estimate(estimates: Mapping[str, Estimate]) -> "pd.DataFrame":
    """A row for each estimate: its mean, low and high."""
    import pandas as pd

    rows = [estimate.to_dict() for estimate in estimates.values()]
    return pd.DataFrame(rows, index=list(estimates), columns=["mean", "low", "high"], dtype=float)


def by_member(members: Sequence[tuple[str, Mapping[str, Any]]], intervals: bool) -> "pd.DataFrame":
    """A row for each piece of equipment, joint, product or order, and a column for each of its KPIs."""
    import pandas as pd

    names = pd.Index([name for name, _ in members], name="name")
    return pd.DataFrame([_row(member, intervals) for _, member in members], index=names)


def by_replication(values: Sequence[Mapping[str, Value]]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(list(values), dtype=float).rename_axis("replication")


def _row(member: Mapping[str, Any], intervals: bool) -> dict[str, Any]:
    row = {}
    for column, value in flatten(member).items():
        if isinstance(value, Estimate):
            ends = {f"{column}_low": value.low, f"{column}_high": value.high} if intervals else {}
            cells = {column: value.mean, **ends}
            row.update({name: float("nan") if cell is None else cell for name, cell in cells.items()})
        elif column != "name":
            row[column] = value
    return row
