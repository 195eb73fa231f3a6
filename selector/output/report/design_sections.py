"""The sections about one design, which every kind of report has."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from selector.explain.results import Worksheet
from selector.figures import as_given
from selector.model.axis import Axis, Motion
from selector.model.design import Design
from selector.output import phrases, working
from selector.output.content import (
    Bullets,
    Formulas,
    Item,
    Labelled,
    Note,
    Section,
    Table,
    Text,
    section,
)
from selector.output.echo import understood
from selector.output.headroom_words import headroom_pairs
from selector.output.installation import installation_pairs
from selector.output.report.drawing.mounting import mounting_drawing
from selector.rules.wording import carriers

_MOST_PHASES = 36
_STEPS_BY_PHASE = 2  # the first steps of the working, which have a row for each phase


def standing(sheet: Worksheet, design: Design | None = None) -> list[Item]:
    """Each requirement with its margin, then the figures; `design` may know more than the sheet."""
    design, axis, margins = design or sheet.design, sheet.internal.axis, sheet.margins
    rows = [
        [m.title, "ok" if m.passes else "FAILS", phrases.margin_words(m), m.message]
        for m in margins
    ]
    failed = [row for row, margin in enumerate(margins) if not margin.passes]
    return [
        Table(["Requirement", "Result", "Margin", "Figures"], rows, "<<<<", failed),
        Labelled([*phrases.main_figures(design, axis), *phrases.other_figures(design, margins)]),
    ]


def inputs(axis: Axis) -> Section:
    return section("Inputs as understood", Labelled(understood(axis, most=None)))


def cycle(sheet: Worksheet, motion: Motion | None = None) -> Section:
    """`motion` is the real one, for an axis whose moves were derived from it."""
    # Imported here: the page's worksheet has the other sections, and need not wait for matplotlib.
    from selector.output.report.charts.cycle import load_chart, speed_chart

    unknown = Text(["The blocks' loads are unknown: the catalog lacks a rating that they need."])
    return section(
        "Over the cycle",
        speed_chart(motion or sheet.internal.axis.motion),
        unknown if sheet.design.static_safety is None else load_chart(sheet),
    )


def calculation(
    sheet: Worksheet,
    most_phases: int = _MOST_PHASES,
    for_the_rest: str = "'selector check' on this design prints them all.",
) -> Section:
    steps, notes = list(working.steps(sheet)), []
    if len(sheet.loads) > most_phases:
        abridged = _abridged(sheet, most_phases)
        steps[:_STEPS_BY_PHASE] = list(working.steps(abridged))[:_STEPS_BY_PHASE]
        notes.append(
            f"The tables show {most_phases} of {len(sheet.loads):,} phases: the one that decides "
            f"static safety, and those that take most from the life. {for_the_rest}"
        )
    return section("Calculation", Note(notes), *(_step(n, s) for n, s in enumerate(steps, 1)))


def _step(number: int, step: working.Step) -> Section:
    rows = [list(row) for row in step.table.lines]
    if step.table.is_grouped:
        # A page may break within a block's rows, so each has the number.
        for above, row in pairwise(rows):
            row[0] = row[0] or above[0]
    table = step.table._replace(lines=rows)
    return section(f"Step {number}. {step.title}", Text(step.notes), table, Formulas(step.formulas))


def _abridged(sheet: Worksheet, most: int) -> Worksheet:
    worn = sheet.blocks[sheet.deciding.life_block - 1].phases
    wear = [(p.mean_load_N or 0.0) ** sheet.factors["exponent"] * p.distance_mm for p in worn]
    wear += [0.0] * (len(sheet.loads) - len(worn))
    by_wear = sorted(range(len(wear)), key=lambda place: -wear[place])
    kept = sorted(list(dict.fromkeys([working.static_decider(sheet)[2], *by_wear]))[:most])
    blocks = tuple(
        block._replace(
            phases=tuple(block.phases[place] for place in kept if place < len(worn)),
            peaks=tuple(block.peaks[place - len(worn)] for place in kept if place >= len(worn)),
        )
        for block in sheet.blocks
    )
    return replace(sheet, loads=tuple(sheet.loads[place] for place in kept), blocks=blocks)


def headroom(sheet: Worksheet) -> Section:
    pairs = headroom_pairs(sheet.headroom, sheet.internal.axis)
    return section("Headroom", Labelled(pairs))


def installation(sheet: Worksheet) -> Section:
    pairs = installation_pairs(sheet.design, sheet.installation)
    return section("Installation", mounting_drawing(sheet), Labelled(pairs))


def objections(design: Design) -> Section:
    return section("Objections", Bullets(phrases.objection_sentences(design)))


def warnings(sentences: Sequence[str]) -> Section:
    return section("Warnings", Bullets(sentences) if sentences else Text(["None."]))


def bill(design: Design) -> Section:
    rail, block = carriers(design.kind)
    is_table, name = design.kind == "slide_table", phrases.part_name(design)
    blocks = design.rails * design.blocks_per_rail
    rows = [["Slide table" if is_table else block.capitalize(), str(blocks), name]]
    if not is_table:
        length = design.rail_length_mm
        long = "length not known" if length is None else f"{as_given(length)} mm long"
        rows.append([rail.capitalize(), str(design.rails), long])
    order = [("Order code", design.order_code or "not known: ask the maker")]
    order += [("Cost", phrases.cost_words(design))]
    table = Table(["Item", "Quantity", "Description"], rows, "<><")
    return section("Bill of materials", table, Labelled(order))


def sources(titles: Iterable[str]) -> Section:
    return section(
        "Catalog sources",
        Bullets(list(dict.fromkeys(titles))),
        Note(["Ratings change between editions: confirm before ordering."]),
    )
