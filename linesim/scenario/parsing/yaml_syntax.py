"""YAML 1.2 text as plain data, with the line of every key.

The data is built from the parser's events, so that limits hold before anything is expanded and no tag
can construct an object. ruamel.yaml's C parser gives those events ten times as fast as its Python parser,
but knows only YAML 1.1. So a text that the C parser rejects is read again by the Python parser.
"""

import io
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from linesim.errors import InputError, Problem
from linesim.scenario import limits
from linesim.scenario.field_errors import KeyPath, dotted, shown

Lines = dict[KeyPath, int]

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
# An operation numbered 010 keeps its zero, as text.
_WHOLE = re.compile(r"[-+]?(?:0|[1-9][0-9]{0,19})")
_FRACTION = re.compile(r"[-+]?(?:[0-9]*\.[0-9]+|[0-9]+\.|[0-9]+(?=[eE]))(?:[eE][-+]?[0-9]+)?")
_SPLIT_AT_COMMA = re.compile(r"[0-9][0-9.eE+-]* ?[^\d\s.].*")


class _Anchored(NamedTuple):
    value: object
    size: int
    depth: int


class Parsed(NamedTuple):
    value: object
    lines: Lines
    syntax_errors: list[Problem]
    """Errors that leave the rest readable, such as a key given twice."""


def parse_yaml(text: str, file: str) -> tuple[object, Lines]:
    """The one document in `text`, and the line of each of its keys and items. Raises InputError."""
    value, lines, syntax_errors = parse_with_errors(text, file)
    if syntax_errors:
        raise InputError(syntax_errors)
    return value, lines


def parse_with_errors(text: str, file: str) -> Parsed:
    # Text pasted from a web page is indented with non-breaking spaces.
    text = re.sub("[\u00a0\u202f]", " ", text)
    return _by_c_parser(text, file) or _by_python_parser(text, file)


def _by_c_parser(text: str, file: str) -> Parsed | None:
    """None if the C parser rejects the text, or is not installed."""
    from ruamel.yaml import YAML
    from ruamel.yaml.error import YAMLError
    from ruamel.yaml.parser import Parser

    reader = YAML(typ="safe")
    if reader.Parser is not Parser:
        with suppress(YAMLError, UnicodeError):
            return _Builder(reader.parse(text), file).document()
    return None


def _by_python_parser(text: str, file: str) -> Parsed:
    from ruamel.yaml import YAML
    from ruamel.yaml.error import YAMLError

    builder = _Builder(YAML(typ="safe", pure=True).parse(text), file)
    try:
        return builder.document()
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:  # ruamel raises all of these.
        raise InputError([*builder.problems, _not_yaml(error, text, file)]) from None


def plain_value(text: str) -> object:
    """What an unquoted word stands for. A time of day or a date stays text."""
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if _WHOLE.fullmatch(text):
        return int(text)
    if len(text) < 80 and _FRACTION.fullmatch(text) and math.isfinite(number := float(text)):
        return number
    return text


def yaml_text(data: object) -> str:
    from ruamel.yaml import YAML

    writer, text = YAML(typ="safe", pure=True), io.StringIO()
    writer.width, writer.allow_unicode = 110, True
    writer.representer.sort_base_mapping_type_on_output = False
    writer.representer.ignore_aliases = lambda _: True
    writer.indent(mapping=2, sequence=4, offset=2)
    writer.dump(data, text)
    return text.getvalue()


class _Builder:
    def __init__(self, stream: Iterator[Any], file: str) -> None:
        self.stream, self.file = stream, file
        self.lines: Lines = {}
        self.problems: list[Problem] = []
        self.anchors: dict[str, _Anchored] = {}
        self.size = self.deepest = 0
        self.previous: Any = None

    def document(self) -> Parsed:
        value = None
        for event in self.stream:
            if not _is(event, "DocumentStartEvent"):
                continue
            first = next(self.stream)
            if value is None:
                value = self.node(first, ())
            elif getattr(first, "value", None) != "":
                hint = "Keep one scenario in a file; a variant can use `extends`."
                raise InputError(self.problem(event, (), "a second document starts here.", hint))
        return Parsed(value, self.lines, self.problems)

    def node(self, event: Any, path: KeyPath) -> object:
        self.lines.setdefault(path, event.start_mark.line + 1)
        if _is(event, "AliasEvent"):
            return self.alias(event, path)
        size, deepest, self.deepest = self.size, self.deepest, 0
        self.count(event, path, 1, 0)
        value: object
        if _is(event, "ScalarEvent"):
            value = (
                _text(event) if event.style or str(event.tag).endswith(":str") else plain_value(event.value)
            )
            self.previous = event
        elif _is(event, "SequenceStartEvent"):
            value = self.sequence(path)
        else:
            value = self.mapping(path, braces=bool(event.flow_style))
        if event.anchor:
            self.anchors[event.anchor] = _Anchored(value, self.size - size, self.deepest - len(path))
        self.deepest = max(self.deepest, deepest)
        return value

    def alias(self, event: Any, path: KeyPath) -> object:
        if (anchored := self.anchors.get(event.anchor)) is None:
            cause = f"*{event.anchor} refers to nothing that is complete above it."
            raise InputError(self.problem(event, path, cause, f"Mark an earlier value with &{event.anchor}."))
        self.count(event, path, anchored.size, anchored.depth)
        return anchored.value

    def count(self, event: Any, path: KeyPath, size: int, depth: int) -> None:
        self.size += size
        self.deepest = max(self.deepest, len(path) + depth)
        if self.deepest > limits.NESTING:
            hint = f"The limit is {limits.NESTING} levels."
            raise InputError(self.problem(event, path[:3], "the nesting is too deep.", hint))
        if self.size > limits.VALUES:
            cause = "there are too many values, with every alias written out."
            raise InputError(self.problem(event, path[:3], cause, f"The limit is {limits.VALUES}."))

    def sequence(self, path: KeyPath) -> list[object]:
        items: list[object] = []
        while not _is(event := next(self.stream), "SequenceEndEvent"):
            if self.follows_digits(event) and _SPLIT_AT_COMMA.fullmatch(event.value):
                self.split_at_comma(self.previous, event, path)
            items.append(self.node(event, (*path, len(items))))
            self.check_length(event, path, len(items), limits.ITEMS)
        return items

    def mapping(self, path: KeyPath, braces: bool) -> dict[str, object]:
        own: dict[str, object] = {}
        while not _is(key := next(self.stream), "MappingEndEvent"):
            if not _is(key, "ScalarEvent"):
                hint = "Write `key: value`, and put a name with brackets in quotes."
                raise InputError(self.problem(key, path, "a key must be a plain name.", hint))
            name, event = _text(key).strip(), next(self.stream)
            if braces and getattr(event, "value", None) == "" and not event.style:
                self.bare_key(key, path)
            elif name in own:
                cause = f"this key is also on line {self.lines[*path, name]}."
                self.problems.append(self.problem(key, (*path, name), cause, "Keep one, or rename one."))
            self.lines[*path, name] = key.start_mark.line + 1
            own[name] = self.node(event, (*path, name))
            self.check_length(event, path, len(own), limits.ENTRIES)
        return _with_merged(own)

    def check_length(self, event: Any, path: KeyPath, length: int, limit: int) -> None:
        if length > limit:
            raise InputError(
                self.problem(event, path, "there are too many entries.", f"The limit is {limit}.")
            )
        if len(self.problems) >= limits.PROBLEMS:
            raise InputError(self.problems)

    def follows_digits(self, event: Any) -> bool:
        """Whether this scalar starts with a digit, and only a comma separates it from digits before it."""
        before = self.previous
        if before is None or not _is(event, "ScalarEvent") or event.style or before.style:
            return False
        adjacent = event.start_mark.index == before.end_mark.index + 1
        return bool(adjacent and before.value[-1:].isdigit() and event.value[:1].isdigit())

    def split_at_comma(self, before: Any, after: Any, path: KeyPath) -> None:
        typed = f"{before.value},{after.value}"
        cause = f"inside brackets a comma ends the value, so {typed} is read as two."
        self.problems.append(
            self.problem(after, path, cause, f'Put it in quotes, "{typed}", or use a point.')
        )

    def bare_key(self, key: Any, path: KeyPath) -> None:
        if self.follows_digits(key):
            self.split_at_comma(self.previous, key, path)
            return
        hint = "Write `key: value`, with a space after the colon; put text that holds a comma in quotes."
        self.problems.append(self.problem(key, path, f"{shown(key.value)} has no value.", hint))

    def problem(self, event: Any, path: KeyPath, cause: str, hint: str) -> Problem:
        return Problem(cause, hint, self.file, event.start_mark.line + 1, dotted(path))


def _is(event: object, kind: str) -> bool:
    """Compare by name, so that ruamel.yaml is imported only when a text is parsed."""
    return type(event).__name__ == kind


def _text(scalar: Any) -> str:
    """JSON escapes a rare character as two halves, which are put together here."""
    return str(scalar.value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _with_merged(own: dict[str, object]) -> dict[str, object]:
    """`<<: *anchor` takes over the keys of another map."""
    merged = own.get("<<")
    sources = merged if isinstance(merged, list) else [merged]
    if not all(isinstance(source, dict) for source in sources):
        return own
    del own["<<"]
    return {name: value for source in [*reversed(sources), own] for name, value in source.items()}


def _not_yaml(error: Any, text: str, file: str) -> Problem:
    if getattr(error, "problem_mark", None) is None:
        line = text.count("\n", 0, getattr(error, "position", 0)) + 1
        return Problem("this holds a character or directive that YAML forbids.", "Remove it.", file, line)
    line, context = error.problem_mark.line + 1, error.context or ""
    if "\t" in "".join(text.split("\n")[line - 1 : line]):
        return Problem("YAML does not allow a tab here.", "Use spaces.", file, line)
    if error.context_mark and re.search("flow (mapping|sequence)|quoted scalar|simple key", context):
        line = error.context_mark.line + 1
    hint = "Line up the indentation, close each bracket and quote, and put a space after each colon and dash."
    cause = error.problem
    if "mapping values are not allowed" in cause:
        cause, hint = (
            "this line has a colon too many, or is indented too far",
            "Line it up, or put text with a colon in quotes.",
        )
    elif "cannot start any token" in cause:
        cause, hint = "a value starts with a character that YAML reserves", "Put the value in quotes."
    elif "<block end>" in cause:
        cause = "this line does not fit with those above it"
        hint += " Put text that starts with a bracket in quotes."
    return Problem(f"this is not valid YAML: {cause}.", hint, file, line)
