"""One design's worksheet, from the sections of its report."""

from __future__ import annotations

from selector.explain.results import Worksheet
from selector.model.alerts import Tally
from selector.output import phrases
from selector.output.content import Bullets, reworded, section
from selector.output.report import design_sections as shared
from selector.output.report.drawing.views import drawing
from selector.web.field_words import linked
from selector.web.rendering import rendered


def worksheet_html(sheet: Worksheet) -> str:
    design = sheet.design
    sections = [
        shared.objections(design),
        section("Warnings", Bullets(phrases.warning_sentences(design))),
        section("Verdict", *shared.standing(sheet)),
        section("Drawing", drawing(sheet)),
        shared.installation(sheet),
        shared.bill(design),
        shared.headroom(sheet),
        shared.calculation(sheet),
        section("Advice", Bullets(sheet.advice)),
        section("Assumptions", Bullets(sheet.assumptions)),
        shared.sources([design.source]),
    ]
    return rendered(
        "worksheet",
        title=phrases.headline(design),
        stamp=phrases.stamp_of(design),
        alerts=[alert for alert in sheet.alerts if not isinstance(alert, Tally)],
        sections=[reworded(each, linked) for each in sections],
    )
