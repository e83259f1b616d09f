"""The manual's examples run. Each page starts in an empty folder and takes its blocks in order.

A `yaml` or `csv` block whose first line is `# NAME` is saved as that file; each `$ linesim` line of a
`console` block must succeed; a `python` block is executed. `sh` and `text` blocks are only shown.
"""

import re
import shlex
from pathlib import Path

import pytest

from linesim.cli import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def examples(page):
    for language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language in ("console", "python") or re.match(r"# \S+\.(yaml|csv)\n", text):
            yield language, text


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, text in examples(page):
        if language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif language == "console":
            for command in re.findall(r"^\$ linesim (.*)$", text.replace("\\\n", ""), re.MULTILINE):
                status = main(shlex.split(command.partition(" > ")[0], comments=True))
                assert status == 0, f"linesim {command}\n{capsys.readouterr().err}"
        else:
            title, _, body = text.partition("\n")
            Path(title[2:]).write_text(body if language == "csv" else text, encoding="utf-8")


def anchors(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    headings = re.findall(r"^#+ (.*)$", prose, re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_a_page_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []
