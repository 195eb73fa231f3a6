"""The `selector` command."""

from __future__ import annotations

import codecs
import errno
import gc
import io
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import TextIO

import click

from selector.errors import InputError, did_you_mean, quoted
from selector.files.overwriting import guarding_inputs
from selector.output.text import printable
from selector.resources import keep_freed_memory
from selector.version import __version__

# Each is `command` in the module of its name, imported only when it is run.
COMMANDS = ("serve", "select", "check", "machine", "study", "sweep", "diff", "catalog", "init")

BAD_INPUT = 2
INTERRUPTED = 130
CLOSED_PIPE = 141
_LONGEST_START_S = 0.5  # any more was spent by a program that ran in this process before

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

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _failing_plainly():  # --help and --version print from here
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        with _failing_plainly(), guarding_inputs():
            result = super().invoke(ctx)
            sys.stdout.flush()
        return result


@contextmanager
def _failing_plainly() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        _fail(str(error), BAD_INPUT)
    except OSError as error:
        _drop(sys.stdout)
        # Windows reports a closed pipe as an invalid argument.
        closed = (errno.EPIPE, errno.EINVAL) if sys.platform == "win32" else (errno.EPIPE,)
        if error.errno in closed and not error.filename:
            sys.exit(CLOSED_PIPE)
        if error.errno == errno.EBADF:
            _fail("standard output is closed. Send it to a file or a terminal.", BAD_INPUT)
        place = f"{error.filename}: " if error.filename else ""
        _fail(f"{place}{error.strerror or error}. Check the path and the disk.", BAD_INPUT)
    except KeyboardInterrupt:
        _fail("interrupted.", INTERRUPTED)


def _fail(message: str, status: int) -> None:
    try:
        click.echo(f"Error: {printable(message)}", sys.stderr)
    except OSError:
        _drop(sys.stderr)
    sys.exit(status)


def _drop(stream: TextIO) -> None:
    """Python flushes the standard streams as it exits, which would fail a second time."""
    with suppress(OSError, ValueError, AttributeError):
        if stream in (sys.__stdout__, sys.__stderr__) or stream.name == os.devnull:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _replace_closed_streams() -> None:
    """Printing an answer then fails as any write does, and messages go nowhere."""
    if sys.stdout is None:
        sys.stdout = open(os.devnull, "w", opener=lambda name, _: os.open(name, os.O_RDONLY))  # noqa: SIM115
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115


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
    # No portable call says when a process began, but so far it has done little else than compute.
    started = time.monotonic() - min(time.process_time(), _LONGEST_START_S)
    # Start-up makes many objects and little garbage, and no matrix here repays a pool of threads.
    gc.set_threshold(200_000)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    keep_freed_memory()
    # A notebook names a backend that only its own install has, and the charts need none.
    os.environ["MPLBACKEND"] = "svg"
    _replace_closed_streams()
    codecs.register_error("selector.plain", _spell_plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="selector.plain")
    try:
        with _failing_plainly():  # click prints its own errors
            # On Windows, click would turn a pattern of parts, such as HG*, into the names of files.
            cli(prog_name="selector", obj=started, windows_expand_args=False)
    finally:
        gc.freeze()  # or Python searches every object for cycles as it exits
