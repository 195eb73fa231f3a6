"""The result of `study`, for a terminal."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import groupby, pairwise
from typing import Any

from selector.axis_file.settings import key_of
from selector.batch.robust import Robust, Sampling
from selector.batch.solving.solve import ERROR
from selector.batch.study import Run, Study, unit_of
from selector.catalog.names.part_names import name_of, with_maker
from selector.figures import as_given, at_least, counted, figure
from selector.files.quantities.unit_table import BASE_UNITS
from selector.output import phrases
from selector.output.content import Table
from selector.output.echo import understood
from selector.output.text import bullets, labelled, paragraph, section, table
from selector.rules.cautions import WARNING_GISTS
from selector.rules.objections import NO_OBJECTIONS, WARNINGS_TOO

_MOST_LINES = 40
KEY = (
    "Layouts are rails × blocks on each. Where two neighbouring points have the same winner, "
    "nothing between them is tried."
)


def study_lines(study: Study) -> list[str]:
    lines = paragraph(title(study))
    lines += _changes(study) if study.inputs else _robust(study)
    point = next(n for n, row in enumerate(study.winners) if row["status"] != ERROR)
    heading = "As understood" + ", at the first point" * bool(study.inputs)
    return [
        *lines,
        *section("Points that could not be read", bullets(error_words(study))),
        *section("Objections", bullets(objection_words(study))),
        *section("Warnings", bullets(warning_words(study))),
        *section(heading, labelled(understood(study.cases.axis(point)))),
        *section("Assumptions", bullets(study.assumptions)),
    ]


def error_words(study: Study) -> list[str]:
    return list(dict.fromkeys(r["message"] for r in study.winners if r["status"] == ERROR))[:5]


def title(study: Study) -> str:
    words = f"The best design by {study.job.by}"
    if study.inputs:
        names = " and ".join(column.name for column in study.inputs)
        words += f" at {counted(len(study.winners), 'point')} of {names}"
    if study.sampling is not None:
        share = figure(100 * study.sampling.confidence, 5)
        words += f" that passes in {share} % of samples, with {tolerance_words(study.sampling)}"
    return words


def tolerance_words(sampling: Sampling) -> str:
    def amount(name: str, spread: float, is_share: bool, asked: str) -> str:
        unit = "%" if is_share else BASE_UNITS[key_of(name, name).dimensions[0]]
        return f"{asked} ± {figure(100 * spread if is_share else spread, 4)} {unit}".strip()

    return ", ".join(dict.fromkeys(amount(*tolerance) for tolerance in sampling.tolerances))


def winner_words(study: Study, row: Mapping[str, Any]) -> str:
    if row["part"] is None:
        return "nothing passes"
    part = name_of(study.job.catalog, row["maker"], row["series"], row["part"])
    name = " ".join(filter(None, (with_maker(row["maker"], part), row["preload_class"])))
    return f"{name}, {row['rails']} × {row['blocks_per_rail']}"


def run_words(study: Study, run: Run, before: Run | None) -> tuple[str, str]:
    unit, winner = unit_of(study.inputs[0]), winner_words(study, run._asdict())
    if isinstance(run.first, str) or isinstance(run.last, str):
        return str(run.first), winner
    if run.first == run.last:
        start = "at"
    elif before is None or before.last == run.first:
        start = "up to"
    else:
        start = f"{as_given(run.first)} to"
    return f"{start} {as_given(run.last)} {unit}".strip(), winner


def changes(study: Study) -> Iterator[tuple[str, phrases.Pairs]]:
    """For each setting of the other inputs, in words, the winners along the first."""
    for others, runs in groupby(study.runs, lambda run: run.others):
        pairs = [run_words(study, run, before) for before, run in pairwise([None, *runs]) if run]
        yield ", ".join(f"{name} {value}" for name, value in others.items()), pairs


def _changes(study: Study) -> list[str]:
    lines: list[str] = []
    groups = list(changes(study))
    for others, pairs in groups[:_MOST_LINES]:
        heading = f"By {study.inputs[0].name}{', with ' * bool(others)}{others}"
        lines += section(heading, labelled(pairs))
    if len(groups) > _MOST_LINES:
        lines += ["", f"… and {len(groups) - _MOST_LINES:,} more. -o writes every point."]
    return [*lines, "", *paragraph(KEY)]


def robust_table(study: Study) -> Table:
    rows = [
        [
            winner_words(study, row) + " *" * bool(row["objections"]),
            at_least(row["life_h"]),
            at_least(row["static_safety"]),
            f"{at_least(100 * row['pass_share'], 4)} %",
        ]
        for row in study.table.to_pylist()
        if row["part"] is not None
    ]
    return Table(["Design", "Life, h", "Static safety", "Passes in"], rows, "<>>>", [0])


def robust_key(study: Study) -> str:
    return "* Draws an objection, as listed below." * any(study.table["objections"].to_pylist())


def as_drawn_words(drawn: Robust) -> str:
    share = at_least(100 * drawn.pass_share, 4)
    return f"{phrases.headline(drawn.design)}, which passes in {share} % of the samples."


def _robust(study: Study) -> list[str]:
    lines = table(robust_table(study))
    best = study.table.slice(0, 1).to_pylist()[0]
    spans = [
        f"a {n} span of {as_given(best[f'{n}_span_mm'])} mm"
        for n in ("block", "rail")
        if best[f"{n}_span_mm"]
    ]
    lines = ["", *lines] if lines else paragraph("None does.", "  ")
    lines += paragraph(robust_key(study), "  ")
    lines += paragraph(f"The first has {' and '.join(spans)}.", "  ") if spans else []
    if (drawn := study.as_drawn) is not None:
        lines += section("Without tolerances", paragraph(as_drawn_words(drawn), "  "))
    return lines


def warning_words(study: Study) -> list[str]:
    """Each warning that any design carries, with those of its parts that no objection names."""
    warned, objected = _parts_by_code(study, "warnings"), _parts_by_code(study, "objections")
    for code in WARNINGS_TOO & warned.keys():
        warned[code] = {part: None for part in warned[code] if part not in objected.get(code, ())}
    found = [
        f"{WARNING_GISTS.get(code, code)} ({', '.join(parts)})."
        for code, parts in warned.items()
        if parts
    ]
    return [*found, "'selector check' on a part gives its warnings in full."] if found else []


def objection_words(study: Study) -> list[str]:
    found = [
        f"{', '.join(parts)}: {gist}."
        for code, parts in _parts_by_code(study, "objections").items()
        for gist in phrases.gists_of([code])
    ]
    why = f"Such a design is given only where no sound one is left; {NO_OBJECTIONS}."
    where = ["Objections are listed for the points that you gave, and not between them."]
    return [*found, why, *where * bool(study.inputs)] if found else []


def _parts_by_code(study: Study, column: str) -> dict[str, dict[str, None]]:
    about: dict[str, dict[str, None]] = {}
    columns = study.table.select(["maker", "series", "part", column]).to_pydict()
    for maker, series, part, codes in dict.fromkeys(zip(*columns.values(), strict=True)):
        for code in (codes or "").split():
            about.setdefault(code, {})[name_of(study.job.catalog, maker, series, part)] = None
    return about
