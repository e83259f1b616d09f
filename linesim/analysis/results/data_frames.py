"""Figures as pandas tables. pandas is slow to import, so it waits until a table is asked for."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from linesim.analysis.results.result_keys import Value, flatten
from linesim.analysis.statistics.estimates import Estimate

if TYPE_CHECKING:
    import pandas as pd


def by_figure(figures: Mapping[str, Estimate]) -> "pd.DataFrame":
    """A row for each figure: its mean, low and high."""
    import pandas as pd

    rows = [figure.to_dict() for figure in figures.values()]
    return pd.DataFrame(rows, index=list(figures), columns=["mean", "low", "high"], dtype=float)


def by_member(members: Sequence[tuple[str, Mapping[str, Any]]], intervals: bool) -> "pd.DataFrame":
    """A row for each piece of equipment, joint, product or order, and a column for each of its figures."""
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
