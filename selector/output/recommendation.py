"""What an answer of `select` opens with, for the terminal, the report and the browser alike."""

from __future__ import annotations

from operator import attrgetter
from typing import NamedTuple

from selector.explain.deciding import kept_out
from selector.explain.describe import tightest
from selector.explain.results import Selection
from selector.figures import as_given
from selector.model.design import Design
from selector.output import phrases
from selector.output.phrases import Pairs
from selector.rules.limits import LIMIT_SUBJECTS
from selector.rules.objections import NO_OBJECTIONS

BETTER = {
    "size": "smaller",
    "cost": "cheaper",
    "mass": "lighter",
    "life": "longer-lived",
    "stiffness": "stiffer",
}
BEST = {
    "size": "smallest",
    "cost": "cheapest",
    "mass": "lightest",
    "life": "longest-lived",
    "stiffness": "stiffest",
}
FIGURES = {
    "cost": ("cost", attrgetter("cost")),
    "mass": ("mass", attrgetter("mass_kg")),
    "stiffness": ("deflection", attrgetter("deflection_um")),
}
HOW_MANY = "(see Advice for how many)"
NO_CODE = "not known; give the maker the part's name"
_TIGHT = 1.5  # a wider margin decides nothing
_OUTSIZE = 3.0  # times the best design's section or cost, beyond which nobody weighs another kind
_NO_BALLS = "It has rollers, since no ball guide passes without an objection."
_NONE_SOUND = "Every design that passes draws an objection, and this is the best of them."
_APPLICATION = "Add --application, such as printer or router, for that machine's usual margins."
_KINDS = {
    "profile_rail": "Rail",
    "bushing": "Bushing",
    "ball_spline": "Ball spline",
    "slide_table": "Slide table",
}


def opening(selection: Selection, best: Design) -> Pairs:
    """What decides, what to order, the main figures, and what speaks against the design."""
    axis = selection.internal.axis
    return [
        ("Decided by", decided_by(selection, best)),
        ("Order code", f"{best.order_code} {HOW_MANY}" if best.order_code else NO_CODE),
        *phrases.main_figures(best, axis, saving_words(selection)),
        *phrases.concerns(best),
    ]


def decided_by(selection: Selection, best: Design) -> str:
    """What keeps out the designs that would otherwise rank before the best."""
    by, smaller = selection.by, selection.next_smaller
    practice = "good practice (see the bare minimum)" if selection.bare_minimum else ""
    if by in FIGURES and FIGURES[by][1](best) is None:
        among = " with no objection" * (not best.objections)
        return (
            f"the size. No design that passes{among} has a known {FIGURES[by][0]}, so this is "
            "the smallest."
        )
    if rival := kept_out(selection):
        cause, words = rival.rule, _but(rival.design, best, by, rival.reason)
    elif by == "size" and smaller is not None:
        cause, words = (
            LIMIT_SUBJECTS[smaller.failed[0]],
            _but(smaller, best, by, smaller.reasons[0]),
        )
    elif by == "size" and selection.retrofit:
        cause, words = "the old holes", "Of the parts that fit them and pass, it ranks first."
    elif practice:
        cause, words = "", f"Every {BETTER[by]} design fails or draws an objection."
    elif by == "size":
        cause, words = "the catalog", "No smaller part is among those tried."
    else:
        priced = " priced" * selection.internal.prices.bind(by)
        cause, words = f"the {by}", f"It is the {BEST[by]}{priced} design that passes."
        closest = tightest(selection.margins)
        if by in ("cost", "mass") and closest and closest.margin < _TIGHT:
            words += f" At its tightest limit, {closest.message}."
    return f"{' and '.join(filter(None, [practice, cause]))}. {words}"


def _but(other: Design, best: Design, by: str, reason: str) -> str:
    layouts = [(design.kind, design.rails, design.blocks_per_rail) for design in (other, best)]
    name = phrases.part_name(other) if layouts[0] == layouts[1] else _in_layout(other)
    is_level = phrases.section_words(other) == phrases.section_words(best) and by == "size"
    if best.objections and not other.objections:
        return f"{name} would draw no objection, but {reason}."
    return f"{name} is {'more compact' if is_level else BETTER[by]}, but {reason}."


def _in_layout(design: Design, closed: bool = True) -> str:
    """Unless it is to be `closed`, the caller's own comma ends the aside on a slide table."""
    if design.kind == "slide_table":
        return f"{phrases.part_name(design)}, a slide table{',' * closed}"
    return f"{phrases.part_name(design)} ({design.rails} × {design.blocks_per_rail})"


def saving_words(selection: Selection) -> str:
    if (saving := selection.saving) is None:
        return ""
    flag = "--" + saving.key.removeprefix("layout.").replace("_", "-")
    return f"With {flag} {as_given(saving.value).replace(',', '')}, {saving.part} would do."


def compared(selection: Selection, best: Design) -> list[tuple[str, Design]]:
    """The best design, the cheapest sound one, the standard rail and the best of each other kind
    that is worth weighing, with their roles.

    Empty where there is nothing to set beside the best.
    """
    cheapest, standard = selection.cheapest, selection.standard_rail
    roles = {
        design: _KINDS.get(design.kind, design.kind)
        for design in selection.by_kind
        if design.kind != best.kind and _is_worth_weighing(selection, design, best)
    }
    if standard is not None and standard != best:
        roles = {standard: ""} | roles | {standard: "Standard rail"}
    roles = {design: role + ", cheapest" * (design == cheapest) for design, role in roles.items()}
    if cheapest is not None and cheapest != best and cheapest not in roles:
        roles = {cheapest: "Cheapest"} | roles
    if not roles:
        return []
    own = "This one" + ", cheapest" * (cheapest == best)
    return [(own, best), *((role, design) for design, role in roles.items())]


def _is_worth_weighing(selection: Selection, other: Design, best: Design) -> bool:
    """Whether another kind is smaller or cheaper than the best, or not far behind in either."""
    if other.kind == "profile_rail" or selection.internal.axis.conditions.formulas_only:
        return True
    if other.kind == "slide_table" and _short_stroke_words(selection, best):
        return True
    sections = [(design.height_mm or 0) * (design.width_mm or 0) for design in (other, best)]
    shares = [own / its for own, its in (sections, (other.cost, best.cost)) if own and its]
    return min(shares, default=0) < 1 or max(shares) <= _OUTSIZE


class Remark(NamedTuple):
    text: str
    about: Design | None = None  # one that no table lists, for the page to link to


def remarks(selection: Selection, best: Design) -> list[Remark]:
    """The bare minimum, slide tables for a short stroke, and `--application` if it is not used."""
    is_alone = selection.cheapest == best and not compared(selection, best)
    said = [
        Remark("It is also the cheapest." * (is_alone and selection.by != "cost")),
        Remark(_NONE_SOUND * bool(best.objections)),
        Remark(_NO_BALLS * (not best.objections and selection.internal.is_last_resort(best))),
        Remark(_bare_minimum_words(selection), selection.bare_minimum),
        Remark(_short_stroke_words(selection, best)),
        Remark(_APPLICATION * (selection.internal.axis.application is None)),
    ]
    return [remark for remark in said if remark.text]


def _bare_minimum_words(selection: Selection) -> str:
    if (bare := selection.bare_minimum) is None:
        return ""
    why = next(iter(phrases.objection_gists([bare])), "it draws an objection")
    return (
        f"The bare minimum, {_in_layout(bare, closed=False)}, passes, but {why} ({NO_OBJECTIONS})."
    )


def _short_stroke_words(selection: Selection, best: Design) -> str:
    tables = [design for design in selection.by_kind if design.kind == "slide_table"]
    others = [design for design in selection.by_kind if design.kind != "slide_table"]
    if not tables or not any(w.code == "short_stroke" for d in others[:1] for w in d.warnings):
        return ""
    see = "" if best.kind == "slide_table" else f": see {phrases.part_name(tables[0])}"
    return f"Slide tables are made for a stroke as short as this{see}."


def kept_out_words(selection: Selection) -> str:
    """Where nothing passes, the rule of our own that is to blame, if one is."""
    rival = None if selection.feasible else kept_out(selection)
    if rival is None:
        return ""
    return (
        f"This is decided by {rival.rule}. {_in_layout(rival.design)} would do, but {rival.reason}."
    )
