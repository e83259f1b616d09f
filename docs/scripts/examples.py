"""Run the manual's examples, and write their real output into the pages. `make reference` calls this.

Each page starts in an empty folder and takes its blocks in order. A `yaml` or `csv` block whose first line is
`# NAME` is saved as that file. Each `$ linesim` line of a `console` block must succeed, and a `python` block
is executed. Other blocks are only shown.

A `console` block that follows the line `<!-- output -->` shows what its commands print. After
`<!-- output: refused -->` it does the same for commands that must be refused as bad input. After
`<!-- output: paragraphs with PATTERN -->` it shows only the paragraphs that match that regular expression.
"""

import io
import os
import re
import shlex
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

from linesim.cli import BAD_INPUT, main

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^(?P<mark><!-- output.*? -->\n)?```(?P<language>\w*)\n(?P<text>.*?)^```$", re.M | re.S)
COMMAND = re.compile(r"^\$ linesim ((?:.*\\\n)*.*)\n", re.MULTILINE)
FILE_NAME = re.compile(r"# (\S+\.(?:yaml|csv))\n")


def printed_by(command: str, expected_status: int) -> str:
    """Standard output and standard error together, as a terminal shows them."""
    arguments = shlex.split(command.replace("\\\n", ""), comments=True)
    screen = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    with redirect_stdout(screen), redirect_stderr(screen), patch.dict(os.environ, COLUMNS="80"):
        status = main(arguments)
    screen.seek(0)
    text = screen.read()
    if status != expected_status:
        raise RuntimeError(f"linesim {command} ended with status {status}:\n{text}")
    return text.replace(os.sep, "/")


def excerpt(output: str, mark: str) -> str:
    if not (wanted := re.search(r"paragraphs with (.*) -->", mark)):
        return output
    paragraphs = [each for each in output.rstrip("\n").split("\n\n") if re.search(wanted[1], each)]
    return "\n\n".join(["...", *paragraphs, "...\n"])


def run_block(block: re.Match[str], names: dict[str, Any]) -> str:
    """Run one block, and return it as the page should have it."""
    mark, language, text = block.groups("")
    if language == "python":
        exec(text, names)
    elif language == "console":
        status = BAD_INPUT if "refused" in mark else 0
        session = "".join(
            each[0] + excerpt(printed_by(each[1], status), mark) for each in COMMAND.finditer(text)
        )
        if mark:
            return f"{mark}```console\n{session}```"
    elif title := FILE_NAME.match(text):
        Path(title[1]).write_text(text[title.end() :] if language == "csv" else text, encoding="utf-8")
    return block[0]


def with_output(page: str) -> str:
    """Run a page's examples in the current folder, and return the page with their output."""
    names: dict[str, Any] = {}
    return BLOCK.sub(lambda block: run_block(block, names), page)


if __name__ == "__main__":
    for path in PAGES:
        if "<!-- output" in (page := path.read_text(encoding="utf-8")):
            with TemporaryDirectory() as folder, chdir(folder):
                path.write_text(with_output(page), encoding="utf-8", newline="\n")
