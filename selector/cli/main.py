"""The `selector` command."""

from __future__ import annotations

import codecs
import gc
import io
import os
import sys
from importlib import import_module

import click

from selector.errors import InputError, did_you_mean, quoted
from selector.output.text import printable
from selector.version import __version__

# Each is `command` in the module of its name, imported only when it is run.
COMMANDS = ("select", "check", "machine", "study", "sweep", "diff", "catalog", "init")

BAD_INPUT = 2
INTERRUPTED = 130
CLOSED_PIPE = 141

_PLAIN_SPELLING = {
    "×": "x", "·": "*", "−": "-", "–": "-", "µ": "u", "²": "2", "³": "3", "°": "deg", "±": "+/-",
    "→": "->", "…": "...", "≤": "<=", "≥": ">=", "Σ": "sum ",
}  # fmt: skip


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in COMMANDS:
            return import_module(f"selector.cli.{cmd_name}").command
        if ctx.resilient_parsing:
            return None
        problem = f"there is no command {quoted(cmd_name)}"
        raise InputError("", problem, did_you_mean(cmd_name, COMMANDS))

    def invoke(self, ctx: click.Context) -> object:
        try:
            result = super().invoke(ctx)
            sys.stdout.flush()
        except InputError as error:
            _fail(str(error), BAD_INPUT)
        except BrokenPipeError:
            _drop_output()
            sys.exit(CLOSED_PIPE)
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            _drop_output()
            _fail(f"{place}{error.strerror or error}. Check the path and the disk.", BAD_INPUT)
        except KeyboardInterrupt:
            _fail("interrupted.", INTERRUPTED)
        return result


def _fail(message: str, status: int) -> None:
    click.echo(f"Error: {printable(message)}", sys.stderr)
    sys.exit(status)


def _drop_output() -> None:
    """Python flushes standard output as it exits, which would fail a second time."""
    if sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="selector")
def cli() -> None:
    """Find the smallest linear guide that meets a life, across makers' catalogs.

    \b
    Example:
      selector select --life "20,000 h" --mass 45kg --at 30,0,60 \\
          --stroke 700 --speed 0.5m/s --accel 5
    """


def _spell_plainly(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    spelt = (_PLAIN_SPELLING.get(c) or c.encode("unicode_escape").decode() for c in missing)
    return "".join(spelt), error.end


def main() -> None:
    """Run the command line, on any console's character set."""
    # Start-up makes many objects and little garbage, and no matrix here repays a pool of threads.
    gc.set_threshold(200_000)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    codecs.register_error("selector.plain", _spell_plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="selector.plain")
    try:
        cli(prog_name="selector")
    finally:
        gc.freeze()  # or Python searches every object for cycles as it exits
