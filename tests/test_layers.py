"""Data goes one way, as docs/architecture.md draws it."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter

import pytest
from support import ROOT

from selector.explain.results import Selection, Worksheet
from selector.machine.results import MachineSelection

LEVELS = {"model": 0, "mechanics": 1, "files": 2, "traces": 3, "catalog": 3, "axis_file": 4}
LEVELS |= {"rules": 5, "search": 6, "explain": 7, "machine": 8, "batch": 8}
LEVELS |= {"output": 9, "web": 10, "cli": 11}


def imported_folders(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("selector."):
            yield node.module.split(".")[1]


@pytest.mark.parametrize("folder", LEVELS)
def test_a_folder_imports_only_from_those_above_it(folder):
    paths = list((ROOT / "selector" / folder).rglob("*.py"))
    imported = {other for path in paths for other in imported_folders(path)} - {folder}
    assert paths and not [name for name in imported if LEVELS.get(name, -1) >= LEVELS[folder]]


@pytest.mark.parametrize("folder", ["output", "web"])
def test_output_reads_no_private_attribute_of_a_result(folder):
    results = (Selection, Worksheet, MachineSelection)
    private = {name for result in results for name in dir(result) + list(result.__annotations__)}
    pattern = "|".join(name for name in private if re.match("_[a-z]", name))
    root = ROOT / "selector" / folder
    found = [
        f"{path.name}: {read}"
        for path in (*root.rglob("*.py"), *root.rglob("*.jinja"))
        for read in re.findall(rf"\w*(?<!self)\.(?:{pattern})\b", path.read_text("utf-8"))
    ]
    assert "_search" in pattern and found == []


def modules():
    """Each module of the package, with those of the package that it imports, for types too."""
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (ROOT / "selector").rglob("*.py")
    }

    def imported(path):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                named = (f"{node.module}.{alias.name}" for alias in node.names)
                yield from (name if name in paths else node.module for name in named)
            elif isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)

    return {name: set(imported(path)) & set(paths) - {name} for name, path in paths.items()}


def test_no_imports_run_in_a_circle():
    graph = modules()
    assert "selector.mechanics.life" in graph["selector.mechanics.calculation"]
    TopologicalSorter(graph).prepare()  # its error names the circle


def test_no_folder_has_thirty_files():
    counts = Counter(path.parent for path in (ROOT / "selector").rglob("*.py"))
    assert max(counts.values()) < 30, counts.most_common(1)
