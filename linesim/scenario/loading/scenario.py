"""The scenario that users receive, and the functions that read one from a file or a dict."""

import base64
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic_core import CoreSchema, core_schema

from linesim.errors import InputError, Problem
from linesim.scenario.loading.validation import validate
from linesim.scenario.model.document import document_from, read_document
from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.model.settings import Settings, apply_settings
from linesim.scenario.schema.scenario_file import FORMAT
from linesim.scenario.tables.data_files import DataFiles


@dataclass(frozen=True, eq=False, repr=False)
class Scenario(ScenarioModel):
    """A validated line and the settings of its run, as `load` returns them.

    A scenario never changes. It holds the content of its data files, so it needs no file on disk.

    Attributes
    ----------
    name : str
        The `name` in the file. By default it is the file's name without the extension.
    document : dict
        The content of the file, with `extends` and any changed settings merged in.
    text : str
        The same content as YAML.
    warnings : tuple of str
        Input that is valid but may be a mistake, such as a key that has no effect.

    Examples
    --------
    >>> line = linesim.load("line.yaml")
    >>> line.name
    'line'
    >>> list(line.document["equipment"])
    ['stores', 'heater', 'robot', 'stand', 'done']
    """

    def with_settings(self, settings: Settings) -> "Scenario":
        """Return a copy of the scenario with some values changed.

        Parameters
        ----------
        settings : dict or list of str
            The values to change, as for the argument `set` of `load`.

        Returns
        -------
        Scenario
            The new scenario, which has been validated again.

        Raises
        ------
        InputError
            If the changed scenario is not valid.

        Examples
        --------
        >>> line = linesim.load("line.yaml").with_settings({"equipment.heater.count": 2})
        >>> line.document["equipment"]["heater"]["count"]
        2
        """
        document = apply_settings(self.source, settings)
        return validate(Scenario, document, DataFiles(self.folder, self.files.used), self.name)

    def stored(self) -> dict[str, Any]:
        """Return all that `from_stored` needs, in a form that JSON can hold."""
        files = {name: base64.b64encode(content).decode() for name, content in self.files.used.items()}
        return {"format": FORMAT, "name": self.name, "document": self.document, "files": files}

    @staticmethod
    def from_stored(stored: Mapping[str, Any]) -> "Scenario":
        """Rebuild a scenario from the result of `stored`, without reading any file. Raises InputError."""
        try:
            if stored["format"] != FORMAT or "extends" in stored["document"]:
                raise ValueError
            files = {name: base64.b64decode(content) for name, content in stored["files"].items()}
            document, name = document_from(stored["document"], Path()), str(stored["name"])
        except (KeyError, TypeError, ValueError, AttributeError):
            cause = f"the saved scenario is damaged, or is not in format {FORMAT}."
            raise InputError(Problem(cause, "Run the scenario again.")) from None
        return validate(Scenario, document, DataFiles(None, files), name)

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> CoreSchema:
        return stored_as(cls.stored, cls.from_stored)


def stored_as(encode: Callable[[Any], object], decode: Callable[[Any], object]) -> CoreSchema:
    """Tell pydantic how a class is saved as a field of a study's result, and read back."""
    serialization = core_schema.plain_serializer_function_ser_schema(encode)
    return core_schema.no_info_plain_validator_function(decode, serialization=serialization)


def load(path: str | os.PathLike[str], set: Settings | None = ()) -> Scenario:
    """Read a scenario. `set` changes values: {"run.seed": 2}, or ["run.seed=2"] as on the command line.

    Raises InputError with every problem that was found.
    """
    path = Path(path)
    document = apply_settings(read_document(path), set or ())
    return validate(Scenario, document, DataFiles(path.absolute().parent), path.stem)


def from_mapping(data: Mapping[str, Any], folder: str | os.PathLike[str] = ".") -> Scenario:
    """Build a scenario from a dict with the keys of a file. File names in it are relative to `folder`."""
    return validate(Scenario, document_from(data, Path(folder)), DataFiles(Path(folder).absolute()), "Line")
