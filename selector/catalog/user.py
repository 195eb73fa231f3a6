"""A user's own catalog file."""

from __future__ import annotations

import math
import os
import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from selector.catalog.bolts import standard_bolt, standard_holes
from selector.catalog.builtin import HIGHEST_FRICTION, shop_names, source_titles
from selector.catalog.checks import BASIS_REMEDY, Cells, check_figures
from selector.catalog.columns import HEADINGS
from selector.catalog.findings import Finding, Findings
from selector.catalog.named_columns import FLAG, REQUIRED, NamedColumns
from selector.catalog.names.part_filter import CHOICES, standard_name
from selector.catalog.names.reading import name_key
from selector.catalog.nb_coefficients import COEFFICIENTS, nb_row
from selector.catalog.static_safety import makers_static_safety
from selector.errors import InputError, did_you_mean, quoted
from selector.figures import as_given, counted
from selector.files import FilePath
from selector.files.tables.reader import Table, read_table
from selector.model.alerts import Alert
from selector.model.catalog import Catalog, Parts, PreloadClasses, SeriesNotes, read_only
from selector.model.columns import Flags
from selector.spreadsheet import from_text

_NEEDED = {
    "part": "Give every part a name.",
    "C_N": "Give the basic dynamic load rating.",
    "C0_N": "Give the basic static load rating.",
    "rating_km": BASIS_REMEDY,
}
_WARNINGS_SHOWN = 3
# A part may pass for want of such a column, where any other only makes it fail.
_MAY_BE_A_LIMIT = (
    r"(?i)speed|veloc|accel|temp|stroke|travel|factor|reverse|lateral|preload|max.*length"
    r"|geschwindigkeit|beschleunigung|faktor|vorspann|\bhub\b"
    r"|\b[vat][ _.]?(?:max|min)(?![a-z])|\bmax[ _.]*[vat](?![a-z])"
)
# No row of balls faces the opening. These are ours, and no built-in open bushing has higher ones.
OPEN_BUSHING_FACTORS = {"lift_factor": 3.0, "lateral_factor": 1.5}


class Inspection(NamedTuple):
    """A file as far as it could be read."""

    table: Table
    cells: Cells
    findings: list[Finding]

    def of_severity(self, severity: str) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == severity]


def inspect_catalog(
    path: FilePath,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    named: NamedColumns | None = None,
) -> Inspection:
    """Read a file and find all its faults. Raises only if it is no table of parts at all."""
    named = named or NamedColumns()
    table = read_table(
        path,
        HEADINGS,
        required=tuple(REQUIRED),
        encoding=encoding,
        sheet=sheet,
        recognise=named.heading_of,
        keep_broken=True,
        arrange=named.arranged,
    )
    findings = Findings(table)
    _check_header(table, findings, named)
    for index, error in table.broken.items():
        findings.error(index, None, error.what, error.remedy)
    cells = _read_cells(table, findings)
    _fill_rating_distance(cells, named.rating_km, findings)
    _check_needed(table, findings, named.rating_km is not None)
    _check_duplicates(cells, findings)
    _read_choices(cells, findings)
    _read_bolts(cells, findings)
    borrowed = [_borrow_from_nb(cells, row, findings) for row in range(len(table))]
    _fill_blanks(cells, borrowed)
    check_figures(cells, findings)
    cells["source"][cells["source"] == ""] = os.path.basename(path)
    return Inspection(table, cells, findings.in_order())


def read_user_catalog(
    path: FilePath,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    named: NamedColumns | None = None,
) -> Catalog:
    inspection = inspect_catalog(path, encoding=encoding, sheet=sheet, named=named)
    errors, warnings = inspection.of_severity("error"), inspection.of_severity("warning")
    see_all = "'selector catalog check' lists them all."
    if errors:
        first = errors[0]
        more = f" The file has {len(errors):,} errors; {see_all}" if errors[1:] else ""
        raise InputError(first.where, first.what, first.remedy + more)
    notes = list(inspection.table.notes)
    warnings.sort(key=lambda each: not each.is_alert)
    for each in warnings[:_WARNINGS_SHOWN]:
        sentence = str(InputError(each.where, each.what, each.remedy))
        notes.append(Alert(sentence) if each.is_alert else sentence)
    if rest := warnings[_WARNINGS_SHOWN:]:
        sentence = f"{inspection.table.name} has {counted(len(rest), 'more warning')}; {see_all}"
        notes.append(Alert(sentence) if rest[0].is_alert else sentence)
    count = len(inspection.table)
    keys = list(map(name_key, inspection.cells["part"]))
    uses = Counter(keys)
    is_unique = np.array([uses[key] == 1 for key in keys])
    flags = {"built_in": np.zeros(count, dtype=bool), "keeps_name": is_unique}
    parts = Parts(**read_only(inspection.cells | flags | makers_static_safety(inspection.cells)))
    series = (SeriesNotes(),) * count
    return Catalog(parts, _no_classes(), series, source_titles(), tuple(notes), shop_names())


def _no_classes() -> PreloadClasses:
    types = {"part": np.intp, "standard": bool, "name": object, "level": object, "source": object}
    names = PreloadClasses.__annotations__
    return PreloadClasses(**{name: np.empty(0, types.get(name, float)) for name in names})


def _check_header(table: Table, findings: Findings, named: NamedColumns) -> None:
    if "rating_km" not in table.columns and named.rating_km is None:
        remedy = (
            f'{BASIS_REMEDY} {FLAG} "rating_km=50 km" gives it for every part, or names its column.'
        )
        findings.error(None, "rating_km", "there is no column 'rating_km'", remedy)
    if not len(table):
        findings.error(None, None, "there are no parts under the header", "Give a row a part.")
    yaw = table.columns.get("yaw_Nm")
    by_axis = any(re.match(r"(?i)m[0o]?_?[xz](?![a-z])", header) for header in table.unknown)
    if by_axis and yaw and not named.heading_of(yaw.header) and re.match(r"(?i)m0?_?y", yaw.header):
        what = f"beside Mx or Mz, {quoted(yaw.header)} could be the pitch or the yaw rating"
        findings.error(
            None,
            "yaw_Nm",
            what,
            f'Say which of the three is roll, pitch and yaw, as in {FLAG} "roll=Mx".',
        )
    if table.unknown:
        what = f"ignored {counted(len(table.unknown), 'unknown column')}: "
        remedy = (
            f"'selector init catalog' shows the columns that are read, and {FLAG} "
            '"KEY=HEADER" reads one of yours as one of them.'
        )
        is_alert = any(re.search(_MAY_BE_A_LIMIT, header) for header in table.unknown)
        what += ", ".join(map(quoted, table.unknown))
        findings.warning(None, None, what, remedy, is_alert=is_alert)


def _read_cells(table: Table, findings: Findings) -> Cells:
    cells: Cells = {}
    for name, dimensions, _ in HEADINGS:
        column = table.columns.get(name)
        if not dimensions:
            texts = column.texts() if column else [""] * len(table)
            cells[name] = np.array([" ".join(from_text(text).split()) for text in texts], object)
        elif column:
            cells[name], _, problems = column.quantities()
            for index, error in problems.items():
                findings.error(index, name, error.what, error.remedy)
        else:
            cells[name] = np.full(len(table), np.nan)
    return cells


def _fill_rating_distance(cells: Cells, given_km: float | None, findings: Findings) -> None:
    """A distance given for all the parts serves those that have none of their own."""
    if given_km is not None:
        cells["rating_km"][np.isnan(cells["rating_km"])] = given_km
        note = f"{findings.table.name}: C is taken as rated for {as_given(given_km)} km"
        own = ", where a part has no distance of its own" * ("rating_km" in findings.table.columns)
        findings.table.notes.append(f"{note}{own}.")


def _check_needed(table: Table, findings: Findings, has_distance: bool) -> None:
    for name, remedy in _NEEDED.items():
        for index, text in enumerate(table.columns[name].texts() if name in table.columns else ()):
            if not text and not (name == "rating_km" and has_distance):
                findings.error(index, name, "the cell is blank", remedy)


def _check_duplicates(cells: Cells, findings: Findings) -> None:
    """Parts may share a name if their makers or their series tell them apart."""
    owners = [[name_key(text) for text in cells[name]] for name in ("maker", "series")]
    earlier: dict[str, list[int]] = {}
    for index, name in enumerate(cells["part"]):
        namesakes = earlier.setdefault(name_key(name), [])
        for other in namesakes:
            if not any("" != owner[index] != owner[other] != "" for owner in owners):
                what = f"{quoted(name)} is a duplicate of row {findings.table.rows[other]}"
                remedy = "Remove one of the two, rename it, or give each its own maker or series."
                findings.error(index, "part", what, remedy)
                break
        else:
            namesakes.append(index)


def _read_choices(cells: Cells, findings: Findings) -> None:
    for name, choices in CHOICES.items():
        meanings = {text: standard_name(name, text) for text in set(cells[name]) if text}
        for index, text in enumerate(cells[name]):
            if text and not meanings[text]:
                what = f"{quoted(text)} is not a {name.replace('_', ' ')} that is known"
                findings.error(index, name, what, did_you_mean(text, choices))
            cells[name][index] = meanings.get(text) or ""


def _read_bolts(cells: Cells, findings: Findings) -> None:
    for name, standard in (("bolt_thread", standard_holes), ("rail_bolt", standard_bolt)):
        for index, text in enumerate(cells[name]):
            if text and (known := standard(text)):
                cells[name][index] = known
            elif text:
                what = f"{quoted(text)} is no metric thread or hole, so it is compared as text"
                remedy = "Write a thread as M6, and a through hole as 6.6."
                findings.warning(index, name, what, remedy)


def _borrow_from_nb(cells: Cells, row: int, findings: Findings) -> str:
    """Fill a part's blanks from NB's tables, and say what was taken."""
    nb = nb_row(cells["maker"][row], cells["part"][row])
    if nb is None:
        return ""
    if cells["kind"][row] not in ("", nb["kind"]):
        what = f"NB's {nb['part_as_printed']} is a {nb['kind']}, not a {cells['kind'][row]}"
        # With no maker named, the likeness of the number may be chance.
        report = findings.error if cells["maker"][row] else findings.warning
        report(row, "kind", what, "Correct the kind, or name the part's own maker.")
        return ""
    taken = []
    for name in CHOICES:
        if nb[name] and not cells[name][row]:
            cells[name][row] = nb[name]
            taken.append(nb[name].replace("_", " "))
    if nb["lateral_factor"] and math.isnan(cells["lateral_factor"][row]):
        cells["lateral_factor"][row] = float(nb["lateral_factor"])
        taken.append(f"lateral factor {nb['lateral_factor']}")
    for name, rating in COEFFICIENTS.items():
        if nb[name] and math.isnan(cells[name][row]) and math.isnan(cells[rating][row]):
            cells[name][row] = float(nb[name])
            taken.append(name)
    if not taken:
        return ""
    return f"from NB's moment coefficient table for {nb['part_as_printed']}: {', '.join(taken)}"


def _fill_blanks(cells: Cells, borrowed: list[str]) -> None:
    """Give the remaining blanks their defaults, and each part a sentence on what it was given."""
    taken: list[list[str]] = [[] for _ in borrowed]

    def fill(name: str, default: object, words: str, among: Flags | bool = True) -> None:
        column = cells[name]
        blank = among & (column == "" if column.dtype == object else np.isnan(column))
        np.copyto(column, np.asarray(default, column.dtype), where=blank)
        for row in np.flatnonzero(blank):
            taken[row].append(words.format(column[row]))

    fill("kind", "profile_rail", "profile rail")
    fill("rolling_element", "ball", "ball")
    has_gap = np.array(["open" in style.casefold().split() for style in cells["style"]], bool)
    is_open = has_gap & (cells["kind"] == "bushing")
    for name, factor in OPEN_BUSHING_FACTORS.items():
        words = f"{name.replace('_', ' ')} {factor:g} (a safe one for an open bushing)"
        fill(name, factor, words, is_open)
    for name in ("minor_share", "lift_factor", "lateral_factor"):
        fill(name, 1.0, f"{name.replace('_', ' ')} 1")
    for name in ("lift_factor", "lateral_factor"):
        fill(f"static_{name}", cells[name], "static factors as the dynamic ones")
    friction = [HIGHEST_FRICTION[kind] for kind in cells["kind"]]
    fill("friction", friction, "friction {} (NB's highest)")
    cells["filled_in"] = np.array(list(map(_sentence, taken, borrowed)), object)


def _sentence(defaults: list[str], borrowed: str) -> str:
    clauses = [borrowed, "as: " + ", ".join(dict.fromkeys(defaults)) if defaults else ""]
    said = "; and ".join(filter(None, clauses))
    return f"Not in the catalog, so taken {said}." if said else ""
