"""The result of `select`, for a terminal."""

from __future__ import annotations

import math
from collections.abc import Sequence
from operator import attrgetter

from selector.explain.assumptions import of_left_out
from selector.explain.results import Selection
from selector.explain.select import DEFAULT_TOP
from selector.explain.steps import CONTACT_STEP, SPEED_STEP
from selector.figures import at_least, at_most, counted, figure
from selector.model.axis import LIFE_UNITS
from selector.model.design import Design
from selector.output import phrases, recommendation
from selector.output.content import Table
from selector.output.echo import understood_lines
from selector.output.headroom_words import headroom_pairs
from selector.output.installation import installation_pairs
from selector.output.retrofit import retrofit_sections, terminal_lines
from selector.output.text import WIDTH, bullets, labelled, paragraph, section, table
from selector.rules.limits import LIMIT_SUBJECTS

_BASIS_MARKS: dict[str | None, str] = {"estimated": "~", "shafts_alone": ">"}
_DEFLECTION = "Defl., µm"
REMEDIES = "Any one of these changes would work"
REMOVED = "Designs removed, by the first limit missed"
NO_REMEDY = "None was found. Change more than one thing, or add parts with --catalog."


def selection_lines(selection: Selection) -> list[str]:
    return [
        *(_found(selection, selection.best) if selection.best else _nothing_passes(selection)),
        *understood_lines(selection.internal.axis),
        *section("Assumptions", bullets(selection.assumptions)),
    ]


def table_title(selection: Selection) -> str:
    title = "Trade-offs of size, cost and life" if selection.internal.is_front else "Alternatives"
    order = recommendation.BEST[selection.by] + " first"
    if selection.by == "cost" and selection.internal.prices.is_estimate:
        order += " by the estimate"
    counts = f"{selection.feasible:,} of {counted(selection.evaluated, 'design')} pass"
    return f"{title}: {counts}, {order}"


def why_not(design: Design) -> str:
    return f"{phrases.headline(design)}, fails: {'; '.join(design.reasons)}."


def _found(selection: Selection, best: Design) -> list[str]:
    axis, smaller = selection.internal.axis, selection.next_smaller
    lines = [
        *first_screen(selection, best),
        *terminal_lines(retrofit_sections(selection)),
        *section("In detail", labelled(phrases.other_figures(best, selection.margins))),
        *section(table_title(selection), _table(selection, selection.designs)),
    ]
    if len(selection.by_layout) > 1:
        lines += section("Best in each layout", _table(selection, selection.by_layout))
    lines += section("Notes on other parts listed", bullets(doubts_of_others(selection, best)))
    if smaller is not None:
        lines += section("Why not the next smaller", paragraph(why_not(smaller), "  "))
    if selection.headroom is not None:
        lines += section("Headroom", labelled(headroom_pairs(selection.headroom, axis)))
    if selection.installation is not None:
        lines += section("Installation", labelled(installation_pairs(best, selection.installation)))
    return [*lines, *section("Advice", bullets(selection.advice))]


def first_screen(selection: Selection, best: Design) -> list[str]:
    lines = [*paragraph(phrases.headline(best)), *labelled(recommendation.opening(selection, best))]
    choices, key = comparison_table(selection, best)
    if choices.lines:
        lines += ["", *table(choices), *paragraph(key, "  ")]
    said = recommendation.remarks(selection, best)
    remarks = [line for each in said for line in paragraph(each.text)]
    return [*lines, *[""] * bool(remarks), *remarks]


def selection_warnings(selection: Selection, best: Design) -> list[str]:
    return [*phrases.warning_sentences(best), *doubts_of_others(selection, best)]


def doubts_of_others(selection: Selection, best: Design) -> list[str]:
    """Any doubt about the figures of the other designs shown, each said once."""
    doubts: dict[str, dict[str, None]] = {}
    others = [design for _, design in recommendation.compared(selection, best)]
    for design in (*selection.designs, *selection.by_layout, *others):
        for warning in design.warnings:
            if warning.code == "doubtful_rating" and warning not in best.warnings:
                doubts.setdefault(warning.message, {})[design.unique_name] = None
    return [f"{_a_few(list(parts))}: {message}" for message, parts in doubts.items()]


def _a_few(names: list[str]) -> str:
    return ", ".join(names) if len(names) <= 3 else f"{names[0]} and {len(names) - 1} others"


def comparison_table(selection: Selection, best: Design) -> tuple[Table, str]:
    """The best design beside the cheapest and the other kinds, and the table's key."""
    prices, roles = selection.internal.prices, recommendation.compared(selection, best)
    rows = [
        [
            role,
            _marked(design),
            f"{design.rails} × {design.blocks_per_rail}",
            phrases.section_words(design),
            phrases.cost_cell(design.cost, prices.unit),
        ]
        for role, design in roles
    ]
    key = objection_key([design for _, design in roles])
    header = ["Choices", "Part", "Layout", "H × W, mm", phrases.cost_title(prices.unit)]
    return Table(header, rows, "<<<>>", [0], name_column=1), key


def design_table(
    selection: Selection, designs: Sequence[Design], makers: bool = True, wide: bool = False
) -> Table:
    """A `wide` one has room for a deflection that is limited, which a terminal has not."""
    unit, money = selection.internal.axis.require.life_unit, selection.internal.prices.unit
    last = {"mass": "kg", "stiffness": _DEFLECTION}.get(selection.by, phrases.cost_title(money))
    header = ["Part", "Layout", "H × W", "Spans", f"Life, {LIFE_UNITS[unit]}", "Safety", last]
    rows = [
        [
            _marked(design, f" +{len(design.variants)}" if design.variants else "", makers),
            f"{design.rails} × {design.blocks_per_rail}",
            phrases.section_words(design),
            " / ".join(
                figure(s, 4).replace(",", "") for s in (design.block_span_mm, design.rail_span_mm)
            ),
            _short(phrases.life_in(design, unit)),
            _short(design.static_safety),
            _ranked_by(design, selection.by, money),
        ]
        for design in designs
    ]
    if wide and _limits_deflection(selection) and selection.by != "stiffness":
        header.insert(-1, _DEFLECTION)
        for cells, design in zip(rows, designs, strict=True):
            cells.insert(-1, _ranked_by(design, "stiffness", money))
    best = [row for row, design in enumerate(designs) if design == selection.best]
    return Table(header, rows, "<<".ljust(len(header), ">"), best, name_column=0)


def _limits_deflection(selection: Selection) -> bool:
    return selection.internal.axis.require.deflection_um is not None


def _marked(design: Design, more: str = "", maker: bool = True) -> str:
    return phrases.part_name(design, maker) + more + " *" * bool(design.objections)


def objection_key(designs: Sequence[Design]) -> str:
    gists = phrases.objection_gists(designs)
    return f"* Draws an objection: {', or '.join(gists)}." if gists else ""


def _ranked_by(design: Design, by: str, money: str) -> str:
    if by != "stiffness":
        return figure(design.mass_kg) if by == "mass" else phrases.cost_cell(design.cost, money)
    moved = at_most(design.deflection_um and math.hypot(*design.deflection_um))
    return _BASIS_MARKS.get(design.stiffness_basis, "") + moved


def _short(value: float | None) -> str:
    if value is not None and 1e9 <= value < float("inf"):
        return "> 1,000 M"
    return f"{at_least(value / 1e6)} M" if value and 1e7 <= value < 1e9 else at_least(value)


def _table(selection: Selection, designs: Sequence[Design]) -> list[str]:
    lines = table(design_table(selection, designs))
    if max(map(len, lines)) > WIDTH:  # a part's name finds it without its maker's
        lines = table(design_table(selection, designs, makers=False))
    if designs is selection.designs:
        lines += paragraph(table_key(selection), "  ")
    return lines + paragraph(objection_key(designs), "  ")


def table_key(selection: Selection, wide: bool = False) -> str:
    shows_deflection = selection.by == "stiffness" or (wide and _limits_deflection(selection))
    designs = (*selection.designs, *selection.by_layout)
    bases = {design.stiffness_basis for design in designs if shows_deflection}
    sentences = {
        "Layout is rails × blocks on each. Spans are block / rail, in mm.": True,
        "A preload class follows the part's name.": any(d.preload_class for d in designs),
        "+n counts other parts with the same ratings and size.": any(d.variants for d in designs),
        "~ marks an estimated deflection.": "estimated" in bases,
        "> marks the bending of the shafts alone.": "shafts_alone" in bases,
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


def order_words(selection: Selection) -> str:
    """Why the list of alternatives is shorter than its title says, or seems out of order."""
    by, designs, ranked = selection.by, selection.designs, selection.internal.ranked
    if selection.internal.is_front:
        return ""
    noun, figure_of = recommendation.FIGURES.get(by, ("size", attrgetter("height_mm")))
    objected = {bool(design.objections) for design in designs}
    unpriced = (
        f"The price list can supply {ranked:,} of the {selection.feasible:,} designs that pass. "
        "The others are unpriced or not in stock, and are left out."
    )
    sentences = {
        unpriced: ranked < selection.feasible,
        "Each part is listed once, in its best layout.": len(designs) < min(ranked, DEFAULT_TOP),
        "Designs that draw an objection come last, even if they are "
        f"{recommendation.BETTER[by]}.": len(objected) > 1 or selection.bare_minimum is not None,
        "Rollers come after balls.": len(set(map(selection.internal.is_last_resort, designs))) > 1,
        f"Those whose {noun} is unknown follow the others.": by != "life"
        and len({figure_of(design) is None for design in designs}) > 1,
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


def removed_table(selection: Selection) -> Table:
    rows = [[LIMIT_SUBJECTS[code], f"{n:,}"] for code, n in selection.removed.items()]
    return Table(["Ruled out by", "Designs"], rows, "<>")


def verdict_of_none(selection: Selection) -> str:
    if selection.feasible:
        return (
            f"No priced design passes: {selection.feasible:,} pass, but the price list "
            "cannot supply them."
        )
    if not selection.evaluated:
        return "Nothing passes: the filters and layouts leave no design to try."
    return f"Nothing passes, of {counted(selection.evaluated, 'design')} tried."


def remedy_words(selection: Selection) -> list[str]:
    return [f"{remedy.part} passes if you {remedy.message}." for remedy in selection.remedies]


def _nothing_passes(selection: Selection) -> list[str]:
    lines = paragraph(f"{verdict_of_none(selection)} {recommendation.kept_out_words(selection)}")
    if (miss := selection.nearest_miss) is not None:
        spans = phrases.spans_words(miss)
        title = f"Nearest miss: {phrases.headline(miss)}{', ' * bool(spans)}{spans}"
        shown = ("doubtful_rating", SPEED_STEP, CONTACT_STEP)
        doubts = [warning.message for warning in miss.warnings if warning.code in shown]
        lines += section(title, bullets(phrases.reason_sentences(miss)))
        lines += section("Warnings", bullets(doubts))
    lines += section("Left out", bullets(of_left_out(selection.left_out)))
    lines += section(REMEDIES, bullets(remedy_words(selection)) or paragraph(NO_REMEDY, "  "))
    lines += terminal_lines(retrofit_sections(selection))
    return lines + section(REMOVED, table(removed_table(selection)))
