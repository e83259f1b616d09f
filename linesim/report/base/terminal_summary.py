"""Show a page's text and tables in the terminal, so that the terminal and the report always agree."""

from rich.console import Group, RenderableType

from linesim.report.base import terminal
from linesim.report.base.blocks import Bullets, Code, Facts, Table, cell_text
from linesim.report.base.page import Block, Page, Row


def terminal_summary(page: Page) -> RenderableType:
    """The answer, and every block that is not a picture."""
    opening = Group(terminal.heading(page.title), terminal.paragraph(page.answer))
    return terminal.stack(opening, *(_shown(block) for section in page.sections for block in section.blocks))


def _shown(block: Block | None) -> RenderableType | None:
    match block:
        case str() if block:
            return terminal.paragraph(block)
        case Row(blocks=blocks):
            shown = [each for each in map(_shown, blocks) if each is not None]
            return terminal.stack(*shown) if shown else None
        case Table(rows=[_, *_]):
            words = [column for column, numeric in enumerate(block.numeric_columns()) if not numeric]
            rows = [list(map(cell_text, row)) for row in block.rows]
            grid = terminal.table(block.columns, rows, block.title, left=words)
            return Group(grid, terminal.paragraph(block.note)) if block.note else grid
        case Facts(title=title, items=items) if items:
            facts = [(label, cell_text(cell)) for label, cell in items.items()]
            return terminal.table(["", ""], facts, title, left=2)
        case Bullets(title=title, items=[_, *_] as items):
            return terminal.table(["", ""], [("-", item) for item in items], title, left=2)
        case Code(title=title, text=text):
            return Group(terminal.heading(title), terminal.paragraph(text.rstrip()))
    return None
