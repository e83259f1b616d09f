"""Fields for any part of a scenario, made from its schema. A field writes its value as it is typed."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from nicegui import ui

from linesim.editor.document.changes import set_value
from linesim.editor.document.forms import InputForm, Schema, converted, form_for, forms_of, label_of
from linesim.editor.document.references import Reference, choices, named_by_keys, named_by_value
from linesim.editor.document.values import entries, items, names, value_at
from linesim.editor.document.yaml_edits import inline
from linesim.editor.views.browser_tab import BrowserTab
from linesim.editor.views.sketches import distribution_sketch
from linesim.editor.views.widgets import (
    FILL_IN,
    ask_for_name,
    box,
    button,
    choice,
    field,
    icon_button,
    key_in_words,
    picture,
    plain,
    problem_text,
    text,
)
from linesim.scenario.field_errors import BadValueError, KeyPath, dotted
from linesim.scenario.model.settings import parse_value

_EXAMPLES = {"mtbf": "such as 8 h", "mttr": "such as 10 min", "duration": "such as 40 h"}
"""Where the one example that all times have would mislead."""

_PAUSE_MS = 300
"""In typing, after which a value counts."""


class ScenarioForm:
    def __init__(self, tab: BrowserTab, redraw: Callable[[], None]) -> None:
        self._tab, self._redraw = tab, redraw
        self._open: dict[KeyPath, bool] = {}
        self._chosen: dict[KeyPath, InputForm] = {}
        """Forms that were chosen for values that are still empty."""
        self._error_slots: dict[str, list[tuple[ui.label, ui.element | None]]] = {}
        self._sketches: dict[KeyPath, ui.element] = {}
        self._values: dict[KeyPath, object] = {}
        self._folded: dict[KeyPath, list[str]] = {}
        """A key that gets a value stays under "More settings" until something else is selected."""
        self._selection = tab.selection

    def start(self) -> None:
        """Call it before the fields are drawn again."""
        self._error_slots, self._sketches, self._values = {}, {}, {}
        if self._selection != self._tab.selection:
            self._selection, self._folded = self._tab.selection, {}
            self._open = {path: is_open for path, is_open in self._open.items() if path[-1] != ""}
            ui.run_javascript("scrollPanelToTop()")

    @property
    def is_up_to_date(self) -> bool:
        return all(value_at(self._tab.data, path) == value for path, value in self._values.items())

    def unfold(self) -> None:
        """At the next drawing, whatever has a value or an error is open and in view."""
        self._folded, self._open = {}, {}

    def show_errors(self) -> None:
        """Each goes to its own field, or else to the nearest one around it."""
        messages: dict[str, list[str]] = {}
        for problem in self._tab.problems:
            around = (key for key in self._error_slots if f"{problem.key}.".startswith(f"{key}."))
            if (key := max(around, key=len, default=None)) is not None:
                is_elsewhere = bool(problem.file) and problem.file != str(self._tab.scenario.copy.path)
                message = problem_text(problem, with_file=is_elsewhere)
                if problem.key != key:
                    message = f"{key_in_words(problem.key).split(' › ', key.count('.'))[-1]}: {message}"
                elif message.startswith(FILL_IN):
                    message = FILL_IN  # The field's help follows.
                messages.setdefault(key, []).append(message)
        for key, slots in self._error_slots.items():
            for label, control in slots:
                label.text = " ".join(messages.get(key, []))
                if control is not None and bool(control.props.get("error")) != (key in messages):
                    control.props["error"] = key in messages

    def error_slot(self, path: KeyPath, control: ui.element | None = None) -> None:
        self._error_slots.setdefault(dotted(path), []).append(
            (text("", "error").props("role=alert"), control)
        )

    def value(self, path: KeyPath, schema: Schema, label: str = "", *, folded: bool = True) -> None:
        forms, value, label = forms_of(schema), value_at(self._tab.data, path), label or label_of(path)
        form = (self._chosen.get(path) if value is None else None) or form_for(forms, value)
        if (reference := named_by_value(path)) and form.kind == "text":
            self._names(path, schema, label, reference, forms, form)
        elif form.kind == "text":
            self._text(path, schema, label, forms, form)
        elif form.kind == "switch":
            self._values[path] = value
            now = schema.get("default") if value is None else value
            switch = ui.switch(label, value=bool(now), on_change=lambda event: self._write(path, event.value))
            self._below(path, schema, switch.props("dense"))
        elif folded:
            self.fold(
                path, label, partial(self._structure, path, schema, forms, form), is_open=value is not None
            )
        else:
            self._structure(path, schema, forms, form)

    def fold(
        self, path: KeyPath, label: str, draw: Callable[[], None], *, is_open: bool = False
    ) -> ui.expansion:
        """What is folded away is drawn only when it is opened, since a step can hold further steps."""

        def toggle(now: bool) -> None:
            self._open[path] = now
            if now and not body.default_slot.children:
                with body:
                    draw()

        with ui.expansion(label, value=self._open.get(path, is_open)).props("dense :duration=80") as fold:
            body = box("fields")
        fold.on_value_change(lambda event: toggle(event.value)).on_value_change(self.show_errors)
        if fold.value:
            toggle(True)
        return fold.classes("fold")

    def _structure(self, path: KeyPath, schema: Schema, forms: list[InputForm], form: InputForm) -> None:
        if isinstance(path[-1], str):  # The items of a list are explained once, above them.
            explained = form.schema if schema.keys() == {"$ref"} else schema
            text(plain(explained.get("description", "")), "help")
        if len(forms) > 1:
            titles = {index: each.title for index, each in enumerate(forms)}
            label = {"type": "Type", "shape": "Shape"}.get(
                next((each.tag[0] for each in forms if each.tag), ""), "Kind"
            )
            kind = choice(label, titles, forms.index(form) if form in forms else None)
            kind.on_value_change(lambda event: self._convert(path, forms[event.value]))
            if form.kind == "map" and form.tag:
                text(plain(form.schema.get("description", "")), "help")
        self.error_slot(path)
        {"map": self._map, "list": self._list, "table": self._table}[form.kind](path, form)

    def _map(self, path: KeyPath, form: InputForm) -> None:
        wanted = form.first_keys(entries(self._tab.data, *path))
        folded = self._folded.setdefault((*path, form.title), [key for key in form.keys if key not in wanted])
        first = [key for key in wanted if key not in folded]
        self.keys(path, form, first)
        if "dist" in form.schema["properties"]:
            self._sketches[path] = box("sketch")
            self._sketch(path)
        if rest := [key for key in form.keys if key not in first]:
            self.fold((*path, ""), "More settings", partial(self.keys, path, form, rest))

    def keys(self, path: KeyPath, form: InputForm, keys: Iterable[str]) -> None:
        for key in keys:
            if key in form.schema.get("required", ()):
                self._open.setdefault((*path, key), True)
            self.value((*path, key), form.keys.get(key, {"type": "string"}))

    def _list(self, path: KeyPath, form: InputForm) -> None:
        listed, is_single = items(self._tab.data, *path), isinstance(value_at(self._tab.data, path), dict)
        for index in range(len(listed)):
            inner = path if is_single else (*path, index)
            with box("item"):
                icon_button("Remove", partial(self._tab.set, inner, None), "close").classes("corner")
                self.value(inner, form.schema, folded=False) if not is_single else self._map(
                    path, forms_of(form.schema)[0]
                )

        def add() -> None:
            self._tab.set(path, [*items(self._tab.data, *path), {}])

        button(f"Add to {label_of(path).lower()}", add, "add", "flat dense")

    def _table(self, path: KeyPath, form: InputForm) -> None:
        """Where its keys name things in the scenario, each of those gets a field."""
        given, reference = list(entries(self._tab.data, *path)), named_by_keys(path)
        waiting = [str(each[-1]) for each in self._chosen if each[:-1] == path]
        for name in dict.fromkeys([*(choices(self._tab.data, reference) if reference else waiting), *given]):
            self.value((*path, name), form.schema or {"type": "string"}, name)

        def add(name: str) -> None:
            self._open[*path, name.strip()] = True
            self._convert((*path, name.strip()), forms_of(form.schema or {"type": "string"})[0])

        if not reference:
            button(
                "Add",
                partial(ask_for_name, f"Add to {label_of(path).lower()}", "", "", add),
                "add",
                "flat dense",
            )

    def _text(
        self, path: KeyPath, schema: Schema, label: str, forms: list[InputForm], form: InputForm
    ) -> None:
        self._values[path] = value = value_at(self._tab.data, path)
        shown = "" if value is None else value if isinstance(value, str) else inline(value)
        control: ui.input | ui.select
        if form.words and not form.takes_one:
            options = list(
                dict.fromkeys([*form.words, *filter(None, [value if isinstance(value, int) else shown])])
            )
            control = choice(label, options, value if value in options else schema.get("default"))
            control.props["clearable"] = "default" not in schema
            control.on_value_change(lambda event: self._write(path, event.value))
        else:
            control = field(label, shown, _EXAMPLES.get(str(path[-1])) or _placeholder(schema, form)).props(
                f"debounce={_PAUSE_MS}"
            )
            control.on_value_change(lambda event: self._type(path, form, event.value or ""))
        self._other_forms(path, control, forms, form)
        self._below(path, schema, control)

    def _names(
        self,
        path: KeyPath,
        schema: Schema,
        label: str,
        reference: Reference,
        forms: list[InputForm],
        form: InputForm,
    ) -> None:
        self._values[path] = value_at(self._tab.data, path)
        given = names(self._tab.data, *path)
        options = list(dict.fromkeys([*choices(self._tab.data, reference), *given]))
        now = given if form.takes_many else next(iter(given), schema.get("default"))
        control = choice(label, options, now, multiple=form.takes_many, clearable=not form.takes_many)

        def choose(chosen: Any) -> None:
            self._write(path, chosen[0] if isinstance(chosen, list) and len(chosen) == 1 else chosen or None)

        control.on_value_change(lambda event: choose(event.value))
        self._other_forms(path, control, forms, form)
        self._below(path, schema, control)

    def _other_forms(
        self, path: KeyPath, control: ui.element, forms: list[InputForm], form: InputForm
    ) -> None:
        if others := [each for each in forms if each != form]:
            is_random = any(each.tag and each.tag[0] == "dist" for each in others)
            title = "Make it random" if is_random else "Give it in another form"
            with (
                control.add_slot("after"),
                icon_button(title, None, "bar_chart" if is_random else "tune"),
                ui.menu(),
            ):
                for each in others:
                    ui.menu_item(each.title, partial(self._convert, path, each)).props("dense")

    def _below(self, path: KeyPath, schema: Schema, control: ui.element) -> None:
        control.props["no-error-icon"] = True
        control.classes("control").props["data-key"] = dotted(path)
        self.error_slot(path, control)
        text(plain(schema.get("description", "")), "help")

    def _convert(self, path: KeyPath, form: InputForm) -> None:
        self._chosen[path], self._open[path] = form, True
        self._tab.set(path, converted(value_at(self._tab.data, path), form))
        self._redraw()

    def _type(self, path: KeyPath, form: InputForm, typed: str) -> None:
        typed = " ".join(typed.split())
        needs_brackets = form.takes_many and not form.takes_one and not typed.startswith("[")
        try:
            value = parse_value(f"[{typed}]" if needs_brackets else typed) if typed else None
        except BadValueError:  # It is half typed. Validation says what is wrong with it.
            value = typed
        self._write(path, value)

    def _write(self, path: KeyPath, value: object) -> None:
        self._values[path] = value
        self._tab.change(set_value(self._tab.data, path, value), cause=("field", path), source=self)
        for around in self._sketches:
            if path[: len(around)] == around:
                self._sketch(around)

    def _sketch(self, path: KeyPath) -> None:
        with self._sketches[path].clear():
            if found := distribution_sketch(
                value_at(self._tab.data, path), self._tab.scenario.copy.reading.files
            ):
                picture(found[0], "The shape of the distribution")
                with box("ends"):
                    for words in found[1]:
                        text(words)


def _placeholder(schema: Schema, form: InputForm) -> str:
    example = form.example if isinstance(form.example, str) else inline(form.example)
    # The one example that all shares have would mislead as an efficiency.
    example = "" if example.endswith("%") else example
    if schema.get("default") or ("default" in schema and not example):
        return f"{schema['default']} (default)"
    return " or ".join([*map(str, form.words), *[f"such as {example}"] * bool(example)])
