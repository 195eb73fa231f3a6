"""Data goes one way, as docs/architecture.md draws it."""

import ast

import pytest
from support import ROOT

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
