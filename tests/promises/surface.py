"""What a user's program can depend on, as plain data.

To record a release, make a folder named for its version, with input files and a `queries.txt` like
those of the last one. Then run this file with that release installed. Never edit an earlier folder.
"""

import contextlib
import functools
import inspect
import json
from pathlib import Path

import click
from click.testing import CliRunner

import selector
from selector.cli.main import cli

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/queries.txt"))
SWEEP = ["sweep", "cases.csv", "--catalog", "catalog.csv", "--prices", "prices.csv", "-o"]


def queries(release):
    """The commands whose JSON a release's folder keeps, by the name that it is kept under."""
    lines = (release / "queries.txt").read_text().splitlines()
    return {name: words.split() for name, words in (line.split(": ") for line in lines)}


def run(release, *words):
    with contextlib.chdir(release):
        result = CliRunner().invoke(cli, words, catch_exceptions=False)
    assert result.exit_code in (0, 1), (words, result.stderr)
    return result.stdout


@functools.cache
def answer(release, name):
    return json.loads(run(release, *queries(release)[name], "--format", "json"))


def csv_columns(release, name):
    return run(release, *queries(release)[name], "--format", "csv").partition("\n")[0].split(",")


def flags(command=cli, path="selector"):
    """Each command's flags, with their choices, and its arguments by position."""
    context = click.Context(command)
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    found = [
        f"{path} argument {number} {value}".strip()
        for number, argument in enumerate(arguments, 1)
        for value in ("", *getattr(argument.type, "choices", ()))
    ]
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


def attributes(release):
    """The public attributes of each kind of result."""
    axis, own = release / "axis.toml", {"catalog": release / "catalog.csv"}
    found = selector.select(axis, **own)
    sheet = selector.check("HGH20CA", axis, **own)
    machine = selector.select_machine(release / "machine.toml", **own)
    results = {
        "selector": selector,
        "selection": found,
        "design": found.best,
        "worksheet": sheet,
        "block": sheet.blocks[0],
        "phase": sheet.blocks[0].phases[0],
        "headroom": sheet.headroom,
        "installation": sheet.installation,
        "machine": machine,
        "axis of a machine": machine.axes[0],
        "line of a bill": machine.bill_of_materials[0],
        "equivalents": selector.equivalents("HGH20CA", **own),
    }
    return {label: [n for n in dir(each) if n[0] != "_"] for label, each in results.items()}


def part_names():
    """The name that finds each built-in part, by maker and series."""
    names = {}
    for part in json.loads(run(".", "catalog", "list", "--format", "json"))["parts"]:
        series = names.setdefault(part["maker"], {}).setdefault(part["series"], [])
        series.append(part["unique_name"])
    return names


def record(release):
    for suffix in ("csv", "parquet", "xlsx"):
        run(release, *SWEEP, f"results.{suffix}")
    run(release, *SWEEP, "longer-life.csv", "--set", "conditions.reliability=99%")
    records = {name: answer(release, name) for name in queries(release)}
    records["part-names"] = part_names()
    records["surface"] = {
        "flags": flags(),
        "signatures": signatures(),
        "attributes": attributes(release),
        "csv columns": {name: csv_columns(release, name) for name in queries(release)},
    }
    for name, document in records.items():
        (release / f"{name}.json").write_text(json.dumps(document, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    record(Path(__file__).with_name(selector.__version__))
