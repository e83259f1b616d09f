"""Lists of options that several commands take, each declared once."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

from linesim.cli import options
from linesim.errors import InputError, Problem
from linesim.files import check_writable

if TYPE_CHECKING:
    from linesim.report.base.page import Page

REPORTS = Path("reports")


class ReportOptions:
    """The options of a command that writes a report. The parameters are the flags, in the order of --help."""

    def __init__(
        self, as_json: options.AsJson = False, out: options.Out = None, open_: options.Open = False
    ) -> None:
        self.as_json, self._out, self._open = as_json, out, open_

    def output_folder(self) -> Path | None:
        """Where the command writes its files, or None if it writes none."""
        if self._open and self.as_json and self._out is None:
            raise InputError(Problem("--json writes no report to open.", "Add --out DIR.", key="--open"))
        if folder := self._out or (None if self.as_json else REPORTS):
            check_writable(folder)
        return folder

    def announce(self, paths: Sequence[Path]) -> None:
        """Say which files were written, and open the report if --open was given."""
        options.announce(paths, self._open)

    def deliver(self, stem: str, page: "Page", document: Mapping[str, Any]) -> None:
        """Write a report that needs no simulation, and print its summary or its JSON."""
        from linesim.report.base.files import write_report
        from linesim.report.base.terminal_summary import terminal_summary

        folder = self.output_folder()
        written = write_report(folder, stem, page, document) if folder else []
        if self.as_json:
            options.print_json(document)
        else:
            options.show(terminal_summary(page))
        options.warn(document["warnings"])
        self.announce(written)


class StudyOptions(ReportOptions):
    """The options of a command that simulates many variants of a line."""

    def __init__(
        self,
        settings: options.Settings = None,
        as_json: options.AsJson = False,
        out: options.Out = None,
        jobs: options.Jobs = None,
        cluster: options.Cluster = None,
        open_: options.Open = False,
    ) -> None:
        super().__init__(as_json, out, open_)
        self.settings, self.jobs, self.cluster = settings or (), jobs, cluster


def with_shared_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the options of the group in place of the command's parameter `shared`.

    Typer makes one flag from each parameter of a function, and has no groups of its own.
    """
    own = inspect.signature(command).parameters
    group = own["shared"].annotation
    members = inspect.signature(group).parameters
    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name in own
        for parameter in (members.values() if name == "shared" else [own[name]])
    ]

    @wraps(command)
    def expanded(**values: Any) -> None:
        shared = group(**{name: values.pop(name) for name in members})
        command(shared=shared, **values)

    expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    expanded.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return expanded
