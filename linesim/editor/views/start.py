"""The first page: a blank floor, the scenarios in the folder, and the gallery of examples."""

from collections.abc import Callable
from functools import partial

from nicegui import ui

from linesim.editor.document.folder import SCENARIO_ENDINGS
from linesim.editor.document.layout import FloorLayout
from linesim.editor.session import EditorSession
from linesim.editor.views.data import drop_zone
from linesim.editor.views.floor import FloorPicture
from linesim.editor.views.widgets import (
    add_styles_and_scripts,
    box,
    button,
    errors_shown,
    logo,
    plain,
    text,
)
from linesim.errors import InputError, Problem
from linesim.files import write_atomically
from linesim.scenario import limits
from linesim.scenario.examples import MAIN_EXAMPLE, examples, summary_of
from linesim.scenario.model.document import read_document


def start_page(session: EditorSession) -> None:
    def go(open_: Callable[[], None]) -> None:
        with errors_shown(ui.context.client):
            open_()
            ui.navigate.to("/")

    add_styles_and_scripts()
    with box("top-bar", "header"):
        logo()
        if session.scenario:
            button(
                f"Back to {session.scenario.copy.path.name}",
                partial(ui.navigate.to, "/"),
                "arrow_back",
                "flat",
            )
    with box("start", "main"):
        text("Build a line, and see what it makes", "page-title")
        text(f"Your files are kept in {session.folder.path}", "help")
        with box("ways"):
            with box("card way", "button").on(
                "click", lambda: go(lambda: session.open(session.folder.new_file("line.yaml").name))
            ):
                ui.icon("add")
                text("Blank floor", "title")
                text("Place your own equipment, and draw the routes.", "help")
            drop_zone(
                "Drop a scenario file here, or click to choose one",
                limits.SCENARIO_BYTES,
                lambda files: go(partial(_bring, session, files)),
            )
        if names := session.folder.scenarios():
            text("In this folder", "caption")
            with box("buttons"):
                for name in names:
                    button(
                        name + " (not saved)" * session.folder.has_draft(name),
                        partial(go, partial(session.open, name)),
                        "description",
                    )
        text("Examples", "caption")
        with box("gallery"):
            for name, path in sorted(examples().items(), key=lambda entry: entry[0] != MAIN_EXAMPLE):
                data = read_document(path).data
                with box("card", "button").on("click", partial(go, partial(session.open_example, path))):
                    FloorPicture(data, FloorLayout(data)).props("aria-hidden=true")
                    text(data.get("name", name), "subtitle")
                    text(plain(summary_of(path)), "help")


def _bring(session: EditorSession, files: dict[str, bytes]) -> None:
    """A browser does not tell where a file lies, so the editor works on a copy in its folder."""
    name = min(files)
    if (
        len(files) > 1
        or not name.lower().endswith((*SCENARIO_ENDINGS, ".json"))
        or len(files[name]) > limits.SCENARIO_BYTES
    ):
        raise InputError(
            Problem(
                "This is not one scenario file.", "Drop a .yaml file. Tables are dropped later, under Data."
            )
        )
    write_atomically(path := session.folder.new_file(name, files[name]), files[name])
    session.open(path.name)
