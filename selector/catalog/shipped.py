"""The data files that come with the package: plain CSV, read without the table reader."""

from __future__ import annotations

import io
import os

from selector.files.overwriting import declare_input

_PACKAGE = os.path.abspath(os.path.join(__file__, os.pardir, os.pardir))


def shipped_path(*names: str) -> str:
    """In an installed wheel the folder is inside the package; in a checkout, beside it."""
    folder = os.path.join(_PACKAGE, "catalogs")
    if not os.path.isdir(folder):
        folder = os.path.join(os.path.dirname(_PACKAGE), "catalogs")
    return os.path.join(folder, *names)


def shipped_columns(*names: str) -> dict[str, list[str]]:
    """The cells under each heading."""
    declare_input(shipped_path(*names))
    with open(shipped_path(*names), encoding="utf-8-sig") as file:
        heading, _, body = file.read().strip().partition("\n")
    header = heading.split(",")
    if '"' in body:
        import csv

        cells = [cell for row in csv.reader(io.StringIO(body)) for cell in row]
    else:  # the large files have no quoted cells, and this is three times as quick
        cells = body.replace("\n", ",").split(",")
    return {name: cells[place :: len(header)] for place, name in enumerate(header)}


def shipped_files(folder: str) -> list[str]:
    return sorted(name for name in os.listdir(shipped_path(folder)) if name.endswith(".csv"))


def every_shipped_path() -> list[str]:
    folders = os.walk(shipped_path(), followlinks=True)
    paths = (os.path.join(folder, name) for folder, _, names in folders for name in names)
    return sorted(path for path in paths if path.endswith(".csv"))


def shipped_records(*names: str) -> list[dict[str, str]]:
    columns = shipped_columns(*names)
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
