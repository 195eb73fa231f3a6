"""The answer, as the pieces of the page that follow an edit. The words are the report's."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from typing import Any, NamedTuple

from selector.explain.assumptions import of_left_out
from selector.explain.results import Selection
from selector.explain.worksheets import subject_worksheet
from selector.figures import figure
from selector.files import schema
from selector.mechanics.duty.motion import cycle
from selector.model.alerts import Tally
from selector.model.axis import Motion
from selector.model.design import Design, Remedy
from selector.output import phrases, recommendation
from selector.output.content import Bullets, Labelled, Section, Table, Text, reworded, section
from selector.output.echo import understood
from selector.output.headroom_words import headroom_pairs
from selector.output.installation import installation_pairs
from selector.output.report.drawing.views import drawing
from selector.output.terminal import selection_text
from selector.web.field_words import linked
from selector.web.grips import grips
from selector.web.question import Question
from selector.web.rendering import rendered


class Designs(NamedTuple):
    """A table whose lines open worksheets."""

    table: Table
    rows: list[int]  # among the search's candidates
    key: str


class Fold(NamedTuple):
    name: str  # by which the page remembers that the user opened or closed it
    section: Section
    is_open: bool = False


def answer_parts(question: Question) -> dict[str, Any]:
    selection = question.selection
    internal, best = selection.internal, selection.best
    subject = best or selection.nearest_miss
    sheet = subject_worksheet(selection)
    picture, handles = sheet and drawing(sheet, stacked=True), grips(question.draft, internal.axis)
    if picture and handles:
        picture = picture._replace(caption=f"Drag a mass to move it. {picture.caption}")
    verdict = phrases.headline(best) if best else selection_text.verdict_of_none(selection)
    shared = {
        "verdict": verdict,
        "subject": subject,
        "subject_name": subject and phrases.headline(subject),
        "subject_row": subject and internal.row_of(subject),
        "tallies": [alert for alert in selection.alerts if isinstance(alert, Tally)],
        "alerts": [alert for alert in selection.alerts if not isinstance(alert, Tally)],
    }
    own = _found(selection, best) if best else _nothing_passes(question)
    parts = {
        "verdict": rendered("found" if best else "nothing", **shared, **own),
        "drawing": rendered("drawing", picture=picture, passes=bool(best), **shared),
        "alternatives": rendered(
            "alternatives",
            title=selection_text.table_title(selection),
            designs=_designs(selection, selection.designs),
            key=selection_text.table_key(selection, wide=True),
            order=selection_text.order_words(selection),
            doubts=selection_text.doubts_of_others(selection, best) if best else [],
        ),
        "details": rendered(
            "details",
            by_layout=_designs(selection, selection.by_layout),
            folds=_details(selection),
            command=_command(question),
        ),
    }
    return {
        "parts": parts,
        "headline": verdict + ", with an objection" * bool(best and best.objections),
        "passes": bool(best),
        "tone": phrases.stamp_of(best).tone if best else "fails",
        "log": _log_words(internal.axis.motion),
        "grips": handles,
    }


def _log_words(motion: Motion) -> str:
    """What stands beside a log's name, so that a wrong unit or column is seen at once."""
    if (trace := motion.trace) is None:
        return ""
    whole, figures = cycle(motion), [f"Stroke {figure(trace.stroke_mm, 4)} mm"]
    if trace.top_speed is not None:
        figures.append(f"top speed {figure(float(whole.top_speed))} m/s")
    if trace.top_accel is not None:
        figures.append(f"acceleration {figure(float(whole.top_accel))} m/s²")
    return ", ".join(figures)


def _found(selection: Selection, best: Design) -> dict[str, Any]:
    axis, row_of = selection.internal.axis, selection.internal.row_of
    choices, key = selection_text.comparison_table(selection, best)
    rows = [row_of(design) for _, design in recommendation.compared(selection, best)]
    in_detail = phrases.other_figures(best, selection.margins)
    return {
        "headline": phrases.headline_halves(best),
        "decided_by": recommendation.decided_by(selection, best),
        "after_code": recommendation.HOW_MANY if best.order_code else recommendation.NO_CODE,
        "life_and_safety": phrases.life_and_safety(best, axis),
        "spans": phrases.spans_words(best, axis.layout),
        "saving": selection.saving,
        "saving_words": recommendation.saving_words(selection),
        "concerns": phrases.concerns(best),
        "figures": Labelled([(label, linked(text)) for label, text in in_detail]),
        "choices": Designs(choices, rows, key),
        "remarks": [
            (text, about and row_of(about))
            for text, about in recommendation.remarks(selection, best)
        ],
    }


def _nothing_passes(question: Question) -> dict[str, Any]:
    selection = question.selection

    def has_field(remedy: Remedy) -> bool:
        """A mass that comes from a table has none."""
        section = remedy.key.partition(".")[0]
        return section not in schema.LISTS or bool(question.draft.tables(section))

    words = selection_text.remedy_words(selection)
    return {
        "remedies": [(r, w, has_field(r)) for r, w in zip(selection.remedies, words, strict=True)],
        "blame": recommendation.kept_out_words(selection),
        "no_remedy": selection_text.NO_REMEDY,
        "left_out": list(of_left_out(selection.left_out)),
    }


def _designs(selection: Selection, designs: Sequence[Design]) -> Designs:
    rows = [selection.internal.row_of(design) for design in designs]
    table = selection_text.design_table(selection, designs, wide=True)
    return Designs(table, rows, selection_text.objection_key(designs))


def _details(selection: Selection) -> list[Fold]:
    axis, best, smaller = selection.internal.axis, selection.best, selection.next_smaller
    folds = []
    if smaller:
        why_not = Text([selection_text.why_not(smaller)])
        folds += [Fold("smaller", section("Why not the next smaller", why_not))]
    if selection.headroom:
        pairs = headroom_pairs(selection.headroom, axis)
        folds += [Fold("headroom", section("Headroom", Labelled(pairs)))]
    if best and selection.installation:
        fitting = installation_pairs(best, selection.installation)
        folds += [Fold("installation", section("Installation", Labelled(fitting)))]
    folds += [
        Fold("removed", section(selection_text.REMOVED, selection_text.removed_table(selection))),
        Fold("advice", section("Advice", Bullets(selection.advice)), is_open=True),
        Fold("inputs", section("Inputs as understood", Labelled(understood(axis)))),
        Fold("assumptions", section("Assumptions", Bullets(selection.assumptions)), is_open=True),
    ]
    return [
        fold._replace(section=reworded(fold.section, linked))
        for fold in folds
        if fold.section.lines
    ]


def _command(question: Question) -> str:
    """What gives this answer from the saved file, which holds the axis and nothing else."""
    work = question.work
    flags = [("by", work.by)] * (work.by != "size")
    flags += [("catalog", name) for name in question.catalog_names]
    flags += [("catalog-column", text) for text in question.catalog_columns]
    flags += [("standards", work.standards)]
    flags += [("prices", work.prices), ("encoding", work.encoding), ("sheet", work.sheet)]
    words = [work.name, *(word for flag, value in flags if value for word in (f"--{flag}", value))]
    return "selector select " + " ".join(w if shlex.quote(w) == w else f'"{w}"' for w in words)
