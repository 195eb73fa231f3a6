"""What a user's program can depend on, as plain data.

To record a release, run this file with that release installed: it writes into `released/`.
"""

import contextlib
import inspect
import json
from pathlib import Path

import click
from click.testing import CliRunner

import selector
from selector.cli.main import cli

RELEASED = Path(__file__).with_name("released")
OWN = "--catalog catalog.csv"
TWO_BY_TWO = "--rails 2 --blocks-per-rail 2"
# Each is run in that folder, and its JSON is kept under its name.
QUERIES = {
    "select": f"select axis.toml {OWN} --prices prices.csv --top 1 {TWO_BY_TWO}",
    "nothing-passes": f"select axis.toml {OWN} {TWO_BY_TWO} --life 1e10",
    "check": f"check HGH20CA trace.toml {OWN} --rails 1 --blocks-per-rail 1 --mounting inverted",
    "machine": f"machine machine.toml {OWN} --prices prices.csv",
    "study": f"study axis.toml {OWN} --vary life=1000",
    "catalog-list": f"catalog list {OWN}",
    "catalog-show": f"catalog show HGH20CA {OWN}",
    "catalog-check": "catalog check catalog.csv",
    "diff": "diff results.csv results.parquet",
}
SWEEP = f"sweep cases.csv {OWN} --prices prices.csv -o"


def run(*words):
    with contextlib.chdir(RELEASED):
        result = CliRunner().invoke(cli, words, catch_exceptions=False)
    assert result.exit_code in (0, 1), result.stderr
    return result.stdout


def answer(name):
    return json.loads(run(*QUERIES[name].split(), "--format", "json"))


def flags(command=cli, path="selector"):
    """Each command's flags, with their choices, and its arguments by position."""
    context = click.Context(command)
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    found = [f"{path} argument {number}" for number, _ in enumerate(arguments, 1)]
    for option in (each for each in command.params if each not in arguments):
        for value in getattr(option.type, "choices", ["" if option.is_flag else "VALUE"]):
            found += [f"{path} {name} {value}".strip() for name in option.opts]
    for name in command.list_commands(context) if isinstance(command, click.Group) else ():
        found += flags(command.get_command(context, name), f"{path} {name}")
    return found


def signatures():
    """Each public function's parameters, as name, kind and default."""
    public = {name: getattr(selector, name) for name in selector.__all__}
    public |= {
        f"formulas.{name}": getattr(selector.formulas, name) for name in selector.formulas.__all__
    }
    return {
        name: [
            [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
            for each in inspect.signature(value).parameters.values()
        ]
        for name, value in public.items()
        if inspect.isfunction(value) or value is selector.InputError
    }


def attributes():
    """The public attributes of each kind of result."""
    axis, own = RELEASED / "axis.toml", {"catalog": RELEASED / "catalog.csv"}
    found = selector.select(axis, **own)
    machine = selector.select_machine(RELEASED / "machine.toml", **own)
    results = {
        "selector": selector,
        "selection": found,
        "design": found.best,
        "worksheet": selector.check("HGH20CA", axis, **own),
        "machine": machine,
        "axis of a machine": machine.axes[0],
        "equivalents": selector.equivalents("HGH20CA", **own),
    }
    return {label: [n for n in dir(each) if n[0] != "_"] for label, each in results.items()}


if __name__ == "__main__":
    for output in ("results.csv", "results.parquet"):
        run(*SWEEP.split(), output)
    records = {name: answer(name) for name in QUERIES}
    records["surface"] = {"flags": flags(), "signatures": signatures(), "attributes": attributes()}
    for name, record in records.items():
        (RELEASED / f"{name}.json").write_text(json.dumps(record) + "\n")
