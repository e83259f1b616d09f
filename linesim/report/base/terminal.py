"""Building blocks for the terminal. Text passed to them is shown as typed, never read as markup."""

import json
import re
import shlex
import unicodedata
from collections.abc import Container, Iterable, Mapping, Sequence

from rich.console import Console, ConsoleOptions, Group, RenderableType, RenderResult
from rich.measure import Measurement
from rich.table import Table
from rich.text import Text

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")

_ASCII_REPLACEMENTS = {
    "±": "+/-", "–": "-", "—": "-", "−": "-", "·": "*", "×": "x", "→": "->", "≤": "<=", "≥": ">=",
    "°": "", "µ": "u", "μ": "u", "√": "sqrt ", "≈": "~", "€": "EUR", "§": "section ",
    "λ": "lambda", "φ": "phi", "σ": "sigma", "γ": "gamma", "η": "eta", "Δ": "d",
    "“": '"', "”": '"', "‘": "'", "’": "'",
}  # fmt: skip


def printable(text: str, encoding: str) -> str:
    """`text` as a console with this encoding can show it, with no control sequence left active."""
    text = _CONTROL_CHARACTERS.sub(lambda found: f"\\x{ord(found[0]):02x}", text)
    return (
        text if text.isascii() else "".join(_printable_character(character, encoding) for character in text)
    )


def _printable_character(character: str, encoding: str) -> str:
    if character.encode(encoding, "ignore").decode(encoding):
        return character
    plainer = _ASCII_REPLACEMENTS.get(character, unicodedata.normalize("NFKC", character))
    return plainer.encode(encoding, "backslashreplace").decode(encoding)


class _PrintableText:
    """Text that is made printable before its width is measured, so that columns stay aligned."""

    def __init__(self, text: str, style: str = "") -> None:
        self.text = text
        self.style = style

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        yield Text(printable(self.text, options.encoding), self.style)

    def __rich_measure__(self, console: Console, options: ConsoleOptions) -> Measurement:
        return Measurement.get(console, options, Text(printable(self.text, options.encoding)))


def heading(text: str) -> RenderableType:
    return _PrintableText(text, "bold")


def paragraph(text: str, style: str = "") -> RenderableType:
    return _PrintableText(text, style)


def table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], title: str = "", left: int | Container[int] = 1
) -> RenderableType:
    """The first `left` columns, or those listed, hold words and align left; numbers align right."""
    words = range(left) if isinstance(left, int) else left
    grid = Table(box=None, pad_edge=False, show_header=any(headers), header_style="bold dim")
    for index, header in enumerate(headers):
        grid.add_column(
            _PrintableText(header), justify="left" if index in words else "right", overflow="fold"
        )
    for row in rows:
        grid.add_row(*map(_PrintableText, row))
    return Group(heading(title), grid) if title else grid


def stack(*blocks: RenderableType | None) -> RenderableType:
    """Blocks one under another, an empty line apart. Those that are None are left out."""
    shown = [block for block in blocks if block is not None]
    return Group(*[line for block in shown for line in (Text(), block)][1:])


def as_flags(settings: Mapping[str, object]) -> str:
    """The `--set` flags that make these changes, ready to paste."""
    typed = {
        path: value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        for path, value in settings.items()
    }
    return " ".join(f"--set {shlex.quote(f'{path}={value}')}" for path, value in typed.items())
