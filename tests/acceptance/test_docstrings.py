"""The public interface has NumPy docstrings, and their examples run.

An example starts with `linesim` imported, in a folder that holds only the README's `line.yaml`.
"""

import doctest
import inspect
import re
from functools import cached_property
from pathlib import Path

import pytest

import linesim

README = Path(__file__).parents[2] / "README.md"

EXPORTED = {name: getattr(linesim, name) for name in linesim.__all__ if name != "__version__"}
CLASSES = {name: value for name, value in EXPORTED.items() if inspect.isclass(value)}

# The methods that users may rely on. The classes have others, which serve the reports and may change.
STUDY_METHODS = ["table", "to_dict", "figures", "save_report"]
METHODS = {
    "Result": [*STUDY_METHODS, "samples", "save", "load"],
    "Verdict": STUDY_METHODS,
    "Comparison": [*STUDY_METHODS, "best"],
    "Sweep": STUDY_METHODS,
    "Optimum": STUDY_METHODS,
    "Scenario": ["with_settings"],
}
FUNCTIONS = {name: value for name, value in EXPORTED.items() if name not in CLASSES} | {
    f"{owner}.{name}": getattr(CLASSES[owner], name) for owner, names in METHODS.items() for name in names
}


def docstring(value):
    """The object's own docstring. `inspect.getdoc` would fall back on that of a base class."""
    return inspect.cleandoc(value.__doc__ or "")


def section(value, title):
    pattern = rf"^{title}\n-+\n(.*?)(?=^\w[\w ]*\n-+$|\Z)"
    found = re.search(pattern, docstring(value), re.MULTILINE | re.DOTALL)
    return found[1] if found else ""


def described_names(text):
    """The names in a section that have both a type and a description."""
    entries = re.findall(r"^(\S.*?) : \S.*\n +\S", text, re.MULTILINE)
    return [name.lstrip("*") for entry in entries for name in entry.split(", ")]


def docstrings_with_examples():
    """Those of the package, its exports and all their members. An inherited one is listed only once."""
    objects = {"linesim": linesim, **EXPORTED}
    for owner, cls in CLASSES.items():
        for name, member in inspect.getmembers(cls):
            is_code = inspect.isroutine(member) or isinstance(member, property | cached_property)
            if is_code and not name.startswith("_"):
                objects[f"{owner}.{name}"] = member
    names = {}
    for name, value in objects.items():
        names.setdefault(docstring(value), name)
    return {name: text for text, name in names.items() if ">>>" in text}


EXAMPLES = docstrings_with_examples()


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_runs_and_prints_what_it_shows(name, tmp_path, monkeypatch):
    scenario = re.search(r"^```yaml\n(# line\.yaml\n.*?)^```", README.read_text("utf-8"), re.M | re.S)[1]
    (tmp_path / "line.yaml").write_text(scenario, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(EXAMPLES[name], {"linesim": linesim}, name, None, None)
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    report = []
    failed, attempted = runner.run(example, out=report.append)
    assert not failed, "".join(report)
    assert attempted


@pytest.mark.parametrize("name", FUNCTIONS | CLASSES)
def test_every_public_function_and_class_has_an_example(name):
    assert ">>>" in section((FUNCTIONS | CLASSES)[name], "Examples")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_parameter_and_return_value_is_documented(name):
    function = FUNCTIONS[name]
    signature = inspect.signature(function)
    parameters = [each for each in signature.parameters if each != "self"]
    assert described_names(section(function, "Parameters")) == parameters
    assert signature.return_annotation is None or section(function, "Returns")


@pytest.mark.parametrize("name", [name for name, cls in CLASSES.items() if not issubclass(cls, Exception)])
def test_the_documented_attributes_of_a_class_exist(name):
    cls = CLASSES[name]
    documented = described_names(section(cls, "Attributes") + section(cls, "Parameters"))
    assert documented
    assert set(documented) <= {*dir(cls), *cls.__dataclass_fields__}
