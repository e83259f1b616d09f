"""The manual is true: its examples run, its generated parts are current, and its links lead somewhere.

docs/scripts/examples.py says how the blocks of a page are run.
"""

import re
import runpy
from pathlib import Path

import pytest

import linesim
from linesim.cli import COMMANDS, main

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
EXAMPLES = runpy.run_path(str(DOCS / "scripts" / "examples.py"))
BLOCK = EXAMPLES["BLOCK"]
PAGES = {page: page.read_text(encoding="utf-8") for page in EXAMPLES["PAGES"]}


def page_name(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if "```" in text], ids=page_name)
def test_the_examples_of_a_page_run_and_print_what_it_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert EXAMPLES["with_output"](PAGES[page]) == PAGES[page], "Run: make reference"


def test_a_reader_can_follow_all_pages_in_one_folder():
    """`linesim new` refuses to replace a file, and no page should make a reader replace another page's."""
    names = [path.name for path in (ROOT / "scenarios").iterdir()]
    for page in DOCS.rglob("*.md"):
        names += set(EXAMPLES["FILE_NAME"].findall(PAGES[page]))
    assert [name for name in names if names.count(name) > 1] == []


def test_the_reference_of_commands_has_not_drifted():
    script = runpy.run_path(str(DOCS / "scripts" / "commands.py"))
    page = script["PAGE"].read_text(encoding="utf-8")
    assert script["filled"](page) == page, "Run: make reference"


@pytest.mark.parametrize("command", COMMANDS)
def test_the_reference_lists_exactly_the_options_that_a_command_takes(command, capsys):
    assert main([command, "--help"]) == 0
    taken = re.findall(r"^  (--[\w-]+)", capsys.readouterr().out.partition("Options:")[2], re.MULTILINE)
    section = PAGES[DOCS / "reference" / "commands.md"].split(f"## linesim {command}\n")[1].split("\n## ")[0]
    assert re.findall(r"^\| `(--[\w-]+)", section, re.MULTILINE) == taken


def test_the_reference_of_the_python_api_asks_for_every_public_name():
    requests = re.findall(r"^::: .*\n(?:    .*\n)*", PAGES[DOCS / "reference" / "python.md"], re.MULTILINE)
    assert set(linesim.__all__) <= set(re.findall(r"\w+", "".join(requests)))


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", BLOCK.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_the_links_of_a_page_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", BLOCK.sub("", PAGES[page])):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []
