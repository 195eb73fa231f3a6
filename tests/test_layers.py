"""Data goes one way, as docs/architecture.md draws it."""

import ast

import pytest
from support import ROOT

LEVELS = {"model": 0, "mechanics": 1, "files": 2, "search": 3, "machine": 4, "batch": 4}
LEVELS |= {"output": 5, "web": 6, "cli": 7}


def imported_folders(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("selector."):
            yield node.module.split(".")[1]


@pytest.mark.parametrize("folder", LEVELS)
def test_a_folder_imports_only_from_those_above_it(folder):
    paths = list((ROOT / "selector" / folder).rglob("*.py"))
    imported = {other for path in paths for other in imported_folders(path)} - {folder}
    assert paths and not [name for name in imported if LEVELS.get(name, -1) >= LEVELS[folder]]
