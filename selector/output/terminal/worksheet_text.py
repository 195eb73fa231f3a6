"""The result of `check`, laid out as a maker's worksheet."""

from __future__ import annotations

from selector.explain.results import Worksheet
from selector.model.design import Design
from selector.output import phrases, working
from selector.output.content import Table
from selector.output.echo import understood_lines
from selector.output.headroom_words import headroom_pairs
from selector.output.installation import installation_pairs
from selector.output.retrofit import service_sections, terminal_lines
from selector.output.text import bullets, labelled, paragraph, section, shortened, table

_LONGEST_PHASE = 26


def verdict(design: Design) -> str:
    if not design.passes:
        return f"{phrases.headline(design)}: FAILS"
    return (
        f"{phrases.headline(design)}: passes{', but is not recommended' * bool(design.objections)}"
    )


def _table(content: Table) -> list[str]:
    rows = [
        [
            shortened(cell, _LONGEST_PHASE) if column == content.name_column else cell
            for column, cell in enumerate(row)
        ]
        for row in content.lines
    ]
    return table(content._replace(lines=rows))


def worksheet_lines(sheet: Worksheet) -> list[str]:
    design, axis = sheet.design, sheet.internal.axis
    lines = [
        *paragraph(verdict(design)),
        *bullets(phrases.reason_sentences(design)),
        *labelled(
            [
                *phrases.main_figures(design, axis),
                *phrases.concerns(design),
                *phrases.other_figures(design, sheet.margins),
            ]
        ),
        *terminal_lines(service_sections(sheet.service_life)),
        *understood_lines(axis),
    ]
    for number, step in enumerate(working.steps(sheet), 1):
        body = [line for text in step.notes for line in paragraph(text, "  ")]
        body += _table(step.table)
        body += [line for text in step.formulas for line in paragraph(text, "  ", "      ")]
        lines += section(f"{number}. {step.title}", body)
    limits = [
        (
            margin.title,
            f"{'ok' if margin.passes else 'FAILS'}, {phrases.margin_words(margin)}. "
            f"{phrases.sentence(margin.message)}",
        )
        for margin in sheet.margins
    ]
    return [
        *lines,
        *section("Limits", labelled(limits)),
        *section("Headroom", labelled(headroom_pairs(sheet.headroom, axis))),
        *section("Installation", labelled(installation_pairs(design, sheet.installation))),
        *section("Advice", bullets(sheet.advice)),
        *section("Assumptions", bullets(sheet.assumptions)),
    ]
