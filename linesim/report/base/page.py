"""The page layout that all reports share: the answer first, then the detail, and the assumptions last."""

import html
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import jinja2

from linesim.formatting import NOT_AVAILABLE
from linesim.report.base import numbers, theme
from linesim.report.base.blocks import (
    Bullets,
    Cell,
    Code,
    ColouredSection,
    Drawing,
    Facts,
    Quantity,
    Replay,
    Table,
)
from linesim.report.base.plotly_chart import CONFIG, Chart

ASSETS = Path(__file__).parents[1] / "assets"

# These keep a report small enough to e-mail. The exported files are always complete.
MAX_ROWS = 200
MAX_CODE = 300_000


@dataclass(frozen=True)
class Row:
    """Blocks side by side, or one under the other where the screen is narrow."""

    blocks: Sequence["Block | None"]
    wide_first: bool = False
    """Whether the first of two blocks is wider than the second."""


@dataclass(frozen=True)
class Folded:
    """Detail that is hidden until its title is clicked. It cannot hold charts, which need a visible area."""

    title: str
    blocks: Sequence["Block | None"]


Block = str | Chart | Table | Facts | Bullets | Code | Drawing | Replay | ColouredSection | Row | Folded
"""A string is a paragraph."""


@dataclass(frozen=True)
class Section:
    """Blocks under a heading. A block that is None or empty is left out, and so is an empty section."""

    title: str
    blocks: Sequence[Block | None]


@dataclass(frozen=True)
class Headline:
    """One of the three to six key results on the first screen."""

    label: str
    value: Cell
    note: str = ""


@dataclass(frozen=True)
class Page:
    """One report. Every string in it is plain text, and is shown as typed."""

    kind: str
    """What sort of report this is, such as "Comparison"."""
    title: str
    answer: str
    headlines: Sequence[Headline] = ()
    warnings: Sequence[str] = ()
    sections: Sequence[Section] = ()
    assumptions: Mapping[str, Cell] = field(default_factory=dict)
    """Seed, replications and the like; the version is added."""
    scenarios: Mapping[str, str] = field(default_factory=dict)
    """The YAML text of each scenario, by its name."""
    data_files: Mapping[str, bytes] = field(default_factory=dict)
    """The tables that the scenario reads. Those that are plain text are shown, as far as there is room."""

    def html(self) -> str:
        """The whole report as one file that needs no network."""
        sections = [
            section for section in (*self.sections, self._assumptions_section()) if _present(section.blocks)
        ]
        kinds = {type(block) for block in self._blocks()}
        scripts = [_asset("page.js")]
        if Chart in kinds:
            scripts += [_plotly_js(), _asset("charts.js")]
        styles = [_asset("page.css")]
        if ColouredSection in kinds:
            scripts.append(_asset("section.js"))
        if Replay in kinds:
            scripts += map(_asset, ("replay-scene.js", "replay-floor.js", "replay.js"))
            styles.append(_asset("replay.css"))
        return _template().render(page=self, sections=sections, styles=styles, scripts=scripts)

    def figures(self) -> dict[str, Any]:
        """Each chart as a Plotly figure, and each drawing, by its title."""
        pictures = (block for block in self._blocks() if isinstance(block, Chart | Drawing))
        return {each.title: each.figure() if isinstance(each, Chart) else each for each in pictures}

    def tables(self) -> list[Table]:
        return [block for block in self._blocks() if isinstance(block, Table) and block.title]

    def _repr_html_(self) -> str:
        """Show the report in a frame, so that its styles and those of the notebook stay separate."""
        style = "width:100%;height:720px;border:0"
        sandbox = "allow-scripts allow-downloads"
        return f'<iframe sandbox="{sandbox}" style="{style}" srcdoc="{html.escape(self.html())}"></iframe>'

    def _blocks(self) -> Iterator[Block]:
        return _leaves([block for section in self.sections for block in section.blocks])

    def _assumptions_section(self) -> Section:
        facts = Facts("", {**self.assumptions, "Version": f"linesim {version('linesim')}"})
        texts = [Code(f"Scenario: {name}", text, folded=True) for name, text in self.scenarios.items()]
        return Section("Assumptions", [facts, *texts, *_data_file_blocks(self.data_files)])


def _data_file_blocks(files: Mapping[str, bytes]) -> Iterator[Folded]:
    room = MAX_CODE
    for name, content in files.items():
        if len(content) <= room and b"\0" not in content:
            with suppress(UnicodeDecodeError):
                yield Folded(f"Data file: {name}", [Code("", content.decode("utf-8-sig"))])
                room -= len(content)


def _leaves(blocks: Sequence[Block | None]) -> Iterator[Block]:
    for block in _present(blocks):
        yield from _leaves(block.blocks) if isinstance(block, Row | Folded) else [block]


def _present(blocks: Sequence[Block | None]) -> list[Block]:
    return [block for block in blocks if block and _has_content(block)]


def _has_content(block: Block) -> bool:
    match block:
        case Row(blocks=blocks) | Folded(blocks=blocks):
            return bool(_present(blocks))
        case Table(rows=content) | Chart(data=content) | Facts(items=content) | Bullets(items=content):
            return len(content) > 0
    return True


def _quantity(cell: Cell) -> Quantity | None:
    return None if isinstance(cell, str) else cell if isinstance(cell, Quantity) else Quantity(cell)


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(ASSETS),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    compact = {"separators": (",", ":"), "ensure_ascii": False}
    environment.policies["json.dumps_kwargs"] = {**compact, "allow_nan": False}
    environment.globals.update(
        kind=lambda block: type(block).__name__,
        present=_present,
        quantity=_quantity,
        rounded=numbers.rounded,
        as_json=json.dumps,
        theme=theme,
        plotly={"template": theme.TEMPLATE, "config": CONFIG},
        MISSING=NOT_AVAILABLE,
        MAX_ROWS=MAX_ROWS,
        MAX_CODE=MAX_CODE,
    )
    return environment.get_template("page.html.j2")


def _asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def _plotly_js() -> str:
    """The script that ships inside the plotly package, found without importing the package."""
    spec = find_spec("plotly")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("No module named 'plotly'", name="plotly")
    return (Path(spec.origin).parent / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
