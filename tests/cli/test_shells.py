"""What the command leaves to the shell: completing file names, and expanding wildcards."""

import os
import re
import subprocess
import sys

import click
from click.shell_completion import ShellComplete
from support import ROOT

from selector.cli.main import cli

NAMES_A_FILE = re.compile(r"FILE|\.toml|^(OUT|CASES|OLD|NEW)$")
# click asks `os.name` whether to expand, so only its own module is made to see Windows.
AS_ON_WINDOWS = """
import os, types, click.core
click.core.os = types.SimpleNamespace(**vars(os) | {"name": "nt"})
from selector.cli.main import main
main()
"""


def parameters(command=cli, words=()):
    yield from ((words, parameter) for parameter in command.params)
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from parameters(command.get_command(context, name), (*words, name))


def test_every_file_name_is_completed():
    files = [
        (words, parameter)
        for words, parameter in parameters()
        if NAMES_A_FILE.search(parameter.metavar or parameter.name.upper())
    ]
    assert len(files) > 30
    assert [(words, each.name) for words, each in files if each.type.name != "path"] == []
    shell = ShellComplete(cli, {}, "selector", "_SELECTOR_COMPLETE")
    for words in (["select"], ["check", "HGH20CA"], ["sweep", "cases.csv", "--trace"]):
        assert [item.type for item in shell.get_completions(words, "ax")] == ["file"]


def test_a_pattern_of_parts_is_not_matched_against_files_on_windows(tmp_path):
    (tmp_path / "HGH20CA drawing.pdf").touch()
    listed = subprocess.run(
        [sys.executable, "-c", AS_ON_WINDOWS, "catalog", "list", "HGH20*", "--format", "csv"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        encoding="utf-8",
    )
    assert "HGH20HA" in listed.stdout, listed.stderr
