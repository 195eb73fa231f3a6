"""The reports of `select` and `check`."""

from __future__ import annotations

from collections.abc import Sequence

from selector.explain.results import Selection, Worksheet
from selector.explain.worksheets import subject_worksheet
from selector.model.design import Design
from selector.output import phrases, recommendation
from selector.output.content import (
    Bullets,
    Item,
    Labelled,
    Note,
    Page,
    Section,
    Text,
    section,
    stamp,
)
from selector.output.report import design_sections as shared
from selector.output.report.charts.candidates import candidate_chart
from selector.output.report.drawing.views import drawing
from selector.output.retrofit import retrofit_sections, service_sections
from selector.output.terminal import selection_text
from selector.output.terminal.worksheet_text import verdict

_SELECTION = "Linear guide selection"


def worksheet_page(sheet: Worksheet) -> Page:
    axis, design = sheet.internal.axis, sheet.design
    chart = candidate_chart(sheet.internal.trade_offs(), axis, design, "Checked")
    sections = [
        section("Verdict", *shared.standing(sheet)),
        shared.objections(design),
        *service_sections(sheet.service_life),
        section("Drawing", drawing(sheet)),
        shared.warnings(phrases.warning_sentences(design)),
        shared.inputs(axis),
        section("Assumptions", Bullets(sheet.assumptions)),
        shared.cycle(sheet),
        section("Among the catalog's parts", chart),
        shared.headroom(sheet),
        shared.calculation(sheet),
        shared.installation(sheet),
        shared.bill(design),
        section("Advice", Bullets(sheet.advice)),
        shared.sources([design.source]),
    ]
    return Page(
        "Linear guide check", axis.name, phrases.stamp_of(design), verdict(design), sections
    )


def selection_page(selection: Selection) -> Page:
    axis, best = selection.internal.axis, selection.best
    if best is None or (sheet := subject_worksheet(selection)) is None:
        words = selection_text.verdict_of_none(selection)
        return Page(_SELECTION, axis.name, stamp(False, False), words, nothing_passes(selection))
    # The working also gives the life in days and years, and the cost, on assumptions of its own.
    assumptions = list(dict.fromkeys([*selection.assumptions, *sheet.assumptions]))
    shown = (*selection.designs, *selection.by_layout, *selection.by_kind)
    shown += (selection.standard_rail,) if selection.standard_rail else ()
    chart = candidate_chart(selection.internal.trade_offs(), axis, best, "Chosen")
    reasons = [("Decided by", recommendation.decided_by(selection, best))]
    sections = [
        section("Verdict", Labelled(reasons), *shared.standing(sheet, best)),
        shared.objections(best),
        *retrofit_sections(selection),
        _choices(selection, best),
        section("Drawing", drawing(sheet)),
        shared.warnings(selection_text.selection_warnings(selection, best)),
        shared.inputs(axis),
        section("Assumptions", Bullets(assumptions)),
        shared.cycle(sheet),
        section("Candidates", chart, *_alternatives(selection)),
        shared.headroom(sheet),
        shared.calculation(sheet),
        shared.installation(sheet),
        shared.bill(best),
        section("Advice", Bullets(selection.advice)),
        shared.sources(design.source for design in shown),
    ]
    return Page(_SELECTION, axis.name, phrases.stamp_of(best), phrases.headline(best), sections)


def _choices(selection: Selection, best: Design) -> Section:
    table, key = selection_text.comparison_table(selection, best)
    remarks = [remark.text for remark in recommendation.remarks(selection, best)]
    said = [recommendation.saving_words(selection), *remarks]
    return section("Other choices", table, Note([key] if key else []), Text([*filter(None, said)]))


def _alternatives(selection: Selection) -> list[Item]:
    def listed(title: str, designs: Sequence[Design], *notes: str) -> Section:
        keys = Note([*filter(None, [*notes, selection_text.objection_key(designs)])])
        return section(title, selection_text.design_table(selection, designs, wide=True), keys)

    title, key = (
        selection_text.table_title(selection),
        selection_text.table_key(selection, wide=True),
    )
    by_layout = selection.by_layout if len(selection.by_layout) > 1 else ()
    smaller = [selection_text.why_not(selection.next_smaller)] if selection.next_smaller else []
    return [
        listed(title, selection.designs, key, selection_text.order_words(selection)),
        listed("Best in each layout", by_layout),
        section("Why not the next smaller", Text(smaller)),
    ]


def nothing_passes(selection: Selection) -> list[Section]:
    """What would help, and the nearest miss in full."""
    axis, remedies = selection.internal.axis, selection_text.remedy_words(selection)
    blame, none = recommendation.kept_out_words(selection), Text([selection_text.NO_REMEDY])
    ways_out = [
        section("What decides it", Text([blame] if blame else [])),
        section(selection_text.REMEDIES, Bullets(remedies) if remedies else none),
        section(selection_text.REMOVED, selection_text.removed_table(selection)),
        *retrofit_sections(selection),
    ]
    given = [
        shared.inputs(axis),
        section("Assumptions", Bullets(selection.assumptions)),
    ]
    if (sheet := subject_worksheet(selection)) is None:
        return [*ways_out, *given]
    miss = sheet.design
    chart = candidate_chart(selection.internal.trade_offs(), axis, miss, "Nearest miss")
    return [
        section(f"Nearest miss: {phrases.headline(miss)}", *shared.standing(sheet)),
        *ways_out,
        section("Drawing of the nearest miss", drawing(sheet)),
        shared.warnings([warning.message for warning in miss.warnings]),
        *given,
        shared.cycle(sheet),
        section("Candidates", chart),
        shared.calculation(sheet),
        shared.sources([miss.source]),
    ]
