"""What is said of an old guide and of its replacements, for the terminal and the report alike."""

from __future__ import annotations

from selector.catalog.names.part_names import with_maker
from selector.explain.results import Selection
from selector.figures import as_given, at_least, counted
from selector.model.axis import LIFE_UNITS
from selector.model.design import Design
from selector.model.retrofit import OldGuide, Replacement, Retrofit, ServiceLife
from selector.output import phrases, text
from selector.output.content import Labelled, Note, Section, Table, Text, section
from selector.rules.wording import carriers, with_unit

_KEEPS = {True: "kept", False: "new", None: "ask"}
_LABELS = {"short_stroke": "Short stroke", "fretting": "Short stroke", "no_inertia": "Inertia"}
_LABELS |= {"near_contact": "Close blocks", "bolts_slip": "Bolts", "bolts_lift": "Bolts"}
_ONE_FAILURE = (
    "One failure is a small sample: one guide in ten fails before its calculated life, and most "
    "last several times as long."
)


def _label(code: str) -> str:
    return _LABELS.get(code, code.replace("_", " ").capitalize())


def service_sections(service: ServiceLife | None) -> list[Section]:
    if service is None:
        return []
    suspects = Labelled([(_label(code), message) for code, message in service.suspects])
    caveat = [_ONE_FAILURE] * (service.finding in ("load", "beyond_tables"))
    return [
        section("The old guide's life", Text([service.summary, *caveat])),
        section("What to suspect", suspects),
    ]


def retrofit_sections(selection: Selection) -> list[Section]:
    if (retrofit := selection.retrofit) is None:
        return []
    listed = [design for design in selection.designs if isinstance(design, Replacement)]
    if (keeper := retrofit.on_old_rail) and all(_name(keeper) != _name(each) for each in listed):
        listed.append(keeper)
    rail, block = carriers(retrofit.old.kind)
    key = (
        f"Stroke is what a {block} of another length gains or costs between the same stops. "
        + "'ask' means ask the maker; the JSON gives the reason."
        * any(design.keeps_rail is None for design in listed)
    )
    header = ["Part", "Life", rail.capitalize(), "Stroke, mm", "Passes in preload"]
    rows = [
        [
            _name(d) + " *" * bool(d.objections),
            _life(d, selection),
            _KEEPS[d.keeps_rail],
            _stroke(d),
            d.passing_classes,
        ]
        for d in listed
    ]
    width = len(header) - (not any(design.passing_classes for design in listed))
    table = Table(header[:width], [row[:width] for row in rows], "<><><"[:width], [0], 0)
    key += " * draws an objection." * any(design.objections for design in listed)
    notes = [
        " ".join(key.split()),
        *(f"{_name(d)} has {d.differs}." for d in listed[1:] if d.differs),
    ]
    items = Labelled(_pairs(selection, retrofit, listed)), table, Note(notes * bool(rows))
    return [
        section(f"In place of {_name(retrofit.old)}", *items),
        *service_sections(selection.service_life),
    ]


def _name(design: Design | OldGuide) -> str:
    return f"{with_maker(design.maker, design.unique_name)} {design.preload_class or ''}".strip()


def _life(design: Design | OldGuide, selection: Selection) -> str:
    unit = LIFE_UNITS[selection.internal.axis.require.life_unit]
    return with_unit(getattr(design, f"life_{unit}"), unit)


def _stroke(design: Replacement) -> str:
    lost = design.stroke_lost_mm
    return "+" * bool(lost and lost < 0) + as_given(lost and -lost)


def _pairs(selection: Selection, retrofit: Retrofit, listed: list[Replacement]) -> phrases.Pairs:
    old, keeper, (rail, block) = retrofit.old, retrofit.on_old_rail, carriers(retrofit.old.kind)
    life = f"a life of {_life(old, selection)} and " * (old.life_km is not None)
    uncounted = ", with no preload counted" * (old.kind == "profile_rail" and not old.preload_class)
    others = counted(len(retrofit.fitting_parts) - 1, "other part")
    pairs = [
        (
            "Old guide",
            f"On paper it has {life}a static safety of {at_least(old.static_safety)}{uncounted}.",
        ),
        ("Same holes", f"The catalog has {others} known to bolt on in its place."),
    ]
    if service := selection.service_life:
        is_raised = retrofit.load_factor > service.load_factor
        whose = "as the old guide's life implies" if is_raised else "the axis's own"
        pairs.append(("Sized on", f"a load factor of {as_given(retrofit.load_factor)}, {whose}"))
    if listed and old.kind != "slide_table":
        best = listed[0]
        verdict = {True: "keeps it", False: "needs a new one", None: "may keep it"}[best.keeps_rail]
        words = f"{_name(best)} {verdict}: {best.keeps_rail_reason}."
        if keeper is None:
            words += " No design that passes is known to keep it."
        elif not best.keeps_rail:
            against = "".join(f", but {gist}" for gist in phrases.objection_gists([keeper])[:1])
            words += f" The best that keeps it is {_name(keeper)}{against}."
        if keeper is not None:
            words += f" Keep a {rail} only if its raceways are neither pitted nor worn."
        if keeper is not None and keeper.kind == "profile_rail":
            words += (
                f" Then order loose {block}s, and have the maker confirm their preload on a "
                f"{rail} that came in a set."
            )
        pairs.append((f"Old {rail}", words))
    return [*pairs, *((_label(code), message) for code, message in retrofit.notes)]


def terminal_lines(sections: list[Section]) -> list[str]:
    lines = []
    for each in sections:
        body = []
        for item in each.lines:
            if isinstance(item, Labelled):
                body += text.labelled(item.lines)
            elif isinstance(item, Table):
                body += ["", *text.table(item)]
            elif isinstance(item, Text | Note):
                body += [line for words in item.lines for line in text.paragraph(words, "  ")]
        lines += text.section(each.title, body)
    return lines
