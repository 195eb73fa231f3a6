"""The result of `study`, for a terminal."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import groupby
from typing import Any

from selector.batch.robust import Sampling
from selector.batch.solve import ERROR
from selector.batch.study import Run, Study, unit_of
from selector.figures import as_given, at_least, counted, figure
from selector.files.settings import key_of
from selector.files.units import BASE_UNITS
from selector.output import phrases
from selector.output.echo import understood
from selector.output.text import bullets, labelled, paragraph, section, table

_MOST_LINES = 40


def study_lines(study: Study) -> list[str]:
    lines = paragraph(title(study))
    lines += _changes(study) if study.inputs else _robust(study)
    errors = dict.fromkeys(row["message"] for row in study.winners if row["status"] == ERROR)
    point = next(n for n, row in enumerate(study.winners) if row["status"] != ERROR)
    heading = "As understood" + ", at the first point" * bool(study.inputs)
    return [
        *lines,
        *section("Points that could not be read", bullets(list(errors)[:5])),
        *section("Warnings", bullets(warning_words(study))),
        *section(heading, labelled(understood(study.cases.axis(point)))),
        *section("Assumptions", bullets(study.assumptions)),
    ]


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


def winner_words(row: Mapping[str, Any]) -> str:
    if row["part"] is None:
        return "nothing passes"
    name = " ".join(filter(None, (row["maker"], row["part"], row["preload_class"])))
    return f"{name}, {row['rails']} × {row['blocks_per_rail']}"


def run_words(study: Study, run: Run, is_first: bool) -> tuple[str, str]:
    unit, winner = unit_of(study.inputs[0]), winner_words(run._asdict())
    if isinstance(run.first, str) or isinstance(run.last, str):
        return str(run.first), winner
    if run.first == run.last:
        return f"at {as_given(run.last)} {unit}".strip(), winner
    start = "up" if is_first else as_given(run.first)
    return f"{start} to {as_given(run.last)} {unit}".strip(), winner


def _changes(study: Study) -> list[str]:
    lines: list[str] = []
    groups = [list(runs) for _, runs in groupby(study.runs, lambda run: run.others)]
    for runs in groups[:_MOST_LINES]:
        others = "".join(f", with {name} {value}" for name, value in runs[0].others.items())
        pairs = [run_words(study, run, run is runs[0]) for run in runs]
        lines += section(f"By {study.inputs[0].name}{others}", labelled(pairs))
    if len(groups) > _MOST_LINES:
        lines += ["", f"… and {len(groups) - _MOST_LINES:,} more. -o writes every point."]
    return [
        *lines,
        "",
        *paragraph(
            "Layouts are rails × blocks on each. Another design may win in a gap between two lines."
        ),
    ]


def _robust(study: Study) -> list[str]:
    rows = [
        [
            winner_words(row),
            at_least(row["life_h"]),
            at_least(row["static_safety"]),
            f"{at_least(100 * row['pass_share'], 4)} %",
        ]
        for row in study.table.to_pylist()
        if row["part"] is not None
    ]
    lines = table(["Design", "Life, h", "Static safety", "Passes in"], rows, "<>>>")
    best = study.table.slice(0, 1).to_pylist()[0]
    spans = [
        f"{n} span {as_given(best[f'{n}_span_mm'])} mm"
        for n in ("block", "rail")
        if best[f"{n}_span_mm"]
    ]
    lines = ["", *lines] if lines else paragraph("None does.", "  ")
    lines += paragraph(f"The first has {' and '.join(spans)}.", "  ") if spans else []
    if (drawn := study.as_drawn) is not None:
        share = at_least(100 * drawn.pass_share, 4)
        words = f"{phrases.headline(drawn.design)}, which passes in {share} % of the samples."
        lines += section("Without tolerances", paragraph(words, "  "))
    return lines


def warning_words(study: Study) -> list[str]:
    """The codes that any winner carries, each with its parts."""
    about: dict[str, dict[str, None]] = {}
    pairs = study.table.select(["part", "warnings"]).to_pydict()
    for part, codes in dict.fromkeys(zip(pairs["part"], pairs["warnings"], strict=True)):
        for code in (codes or "").split():
            about.setdefault(code, {})[part] = None
    found = [f"{code}: {', '.join(parts)}" for code, parts in about.items()]
    return [*found, "'selector check' on a part spells its warnings out."] if found else []
