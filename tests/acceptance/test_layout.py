"""A reader can find things in the source. import-linter checks the imports; see pyproject.toml."""

import ast
from collections import Counter, defaultdict
from pathlib import Path

PACKAGE = Path(__file__).parents[2] / "linesim"
MAX_FILES_IN_A_FOLDER = 20


def test_no_folder_of_source_holds_more_than_20_files():
    files = (path for path in PACKAGE.rglob("[!.]*") if path.is_file() and "__pycache__" not in path.parts)
    counts = Counter(path.parent.relative_to(PACKAGE).as_posix() for path in files)
    assert counts
    assert {folder: count for folder, count in counts.items() if count > MAX_FILES_IN_A_FOLDER} == {}


def test_no_class_name_is_defined_twice():
    modules = defaultdict(list)
    for path in sorted(PACKAGE.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ClassDef):
                modules[node.name].append(path.relative_to(PACKAGE).as_posix())
    assert modules
    assert {name: paths for name, paths in modules.items() if len(paths) > 1} == {}
