"""Small pieces of the page. A user's text goes only into labels and props, and never into HTML."""

import base64
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from nicegui import Client, ui

from linesim.editor.views import ASSETS
from linesim.errors import InputError, Problem
from linesim.report.base import page, theme

ICONS = {
    "storage": "inventory_2",
    "machine": "settings",
    "heater": "local_fire_department",
    "furnace": "microwave",
    "cooler": "ac_unit",
    "stand": "compress",
    "conveyor": "double_arrow",
    "transporter": "precision_manufacturing",
    "crew": "groups",
    "carrier": "layers",
}
OTHER_ICON = "help_outline"
FILL_IN = "Fill this in."
_MOST_ROWS = 40


def add_styles_and_scripts() -> None:
    colours = {
        "ink": theme.INK,
        "muted": theme.MUTED,
        "rule": theme.RULE,
        "accent": theme.ACCENT,
        "alert": theme.ALERT,
    }
    variables = "".join(f"--{name}: {value};" for name, value in {**colours, "font": theme.FONT}.items())
    styles = [(page.ASSETS / "replay.css").read_text("utf-8"), (ASSETS / "editor.css").read_text("utf-8")]
    ui.add_head_html(f"<style>:root {{{variables}}}{''.join(styles)}</style>")
    scripts = [page.ASSETS / name for name in ("replay-scene.js", "replay-floor.js", "replay.js")]
    for script in (*scripts, ASSETS / "shortcuts.js"):
        ui.add_head_html(f"<script>{script.read_text('utf-8')}</script>")
    ui.colors(primary=theme.ACCENT, negative="#b3261e")


def address(path: str) -> str:
    """Of a page or file of the editor, with the token."""
    return f"{ui.context.client.request.scope['root_path']}{path}"


@contextmanager
def errors_shown(client: Client) -> Iterator[None]:
    """The element that was clicked may be gone when its action ends, so a message belongs to the page."""
    with client.content:
        try:
            yield
        except InputError as error:
            ui.notify(error_text(error), type="negative", multi_line=True, position="bottom")


def logo() -> None:
    text("linesim", "logo")


def box(classes: str, tag: str = "div") -> ui.element:
    return ui.element(tag).classes(classes)


def text(words: str, classes: str = "") -> ui.label:
    return ui.label(words).classes(classes)


def button(
    label: str, action: Callable[[], Any] | None, icon: str | None = None, look: str = "outline"
) -> ui.button:
    return ui.button(label, on_click=action and (lambda: action()), icon=icon).props(f"{look} no-caps")


def icon_button(label: str, action: Callable[[], Any] | None, icon: str) -> ui.button:
    made = button("", action, icon, "flat round dense").classes("icon-button")
    made.props["aria-label"] = made.props["title"] = label
    return made


def field(label: str, value: str = "", placeholder: str = "") -> ui.input:
    return ui.input(label, value=value, placeholder=placeholder).props(
        "outlined dense stack-label hide-bottom-space"
    )


def choice(label: str, options: list[Any] | dict[Any, str], value: Any = None, **more: Any) -> ui.select:
    made = ui.select(options, label=label, value=value, **more)
    return made.props("outlined dense stack-label options-dense hide-bottom-space")


def grid(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    with box("columns").style(f"grid-template-columns: repeat({len(headings)}, auto)"):
        for heading in headings:
            text(heading, "label")
        for cell in (cell for row in rows[:_MOST_ROWS] for cell in row):
            text(cell)
    text(f"These are the first {_MOST_ROWS} of {len(rows)}." * (len(rows) > _MOST_ROWS), "help")


def picture(svg: str, description: str) -> ui.element:
    image = ui.element("img")
    image.props["src"] = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
    image.props["alt"] = description
    return image


def plain(message: str) -> str:
    """A message for the terminal, as the page shows it."""
    words = re.sub(r"`([^`]*)`", r"“\1”", re.sub(r" \(--set [^)]*\)", "", message))
    starts_with_a_file = "." in words.partition(" ")[0][:-1]
    return words if starts_with_a_file else words[:1].upper() + words[1:]


def problem_text(problem: Problem, *, with_file: bool = False) -> str:
    place = f"{problem.file}{f', line {problem.line}' * bool(problem.line)}: " * bool(
        with_file and problem.file
    )
    words = f"{plain(problem.cause)} {plain(problem.hint)}".replace("This key is missing. Add it.", FILL_IN)
    return f"{place}{words}".replace("Add “run.start”", "Fill in the run's Start").strip()


def key_in_words(key: str) -> str:
    """Without its section. Lists are counted from 1, as steps are on the floor."""
    section, *keys = key.split(".")
    keys[1:] = [str(int(each) + 1) if each.isdecimal() else each for each in keys[1:]]
    if section == "routes" and keys[1:] and keys[1].isdecimal():
        keys[1] = f"step {keys[1]}"
    return " › ".join(keys or [section])


def error_text(error: InputError) -> str:
    return " ".join(problem_text(each, with_file=True) for each in error.problems[:3])


def dialog(title: str, classes: str = "") -> tuple[ui.dialog, ui.element]:
    """An open dialog, and the place for its content. It is deleted when it closes."""
    with ui.context.client.content, ui.dialog(value=True) as window, box(f"dialog {classes}") as body:
        window.props(":transition-duration=80").on("hide", window.delete)
        window.props["aria-label"] = title
        with box("heading"):
            text(title, "title")
            icon_button("Close", window.close, "close")
    return window, body


def ask_for_name(title: str, explanation: str, value: str, use: Callable[[str], object]) -> None:
    """The dialog stays open while `use` raises InputError."""

    def finish() -> None:
        try:
            with ui.context.client.content:
                use(name.value or "")
        except InputError as error:
            name.props["error"], name.props["error-message"] = True, error_text(error)
        else:
            window.close()

    window, body = dialog(title)
    with body:
        text(explanation, "help")
        name = field("Name", value).props("autofocus").on("keydown.enter", finish)
        name.on("focus", js_handler="(event) => event.target.select()")
        with box("actions"):
            button("Cancel", window.close, look="flat")
            button("OK", finish, look="unelevated")
