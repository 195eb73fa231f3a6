"""A guide that is already built in: how it fared, and `select` among the parts that fit its holes.

The search is the ordinary one, on an axis that is narrowed to the old guide's drop-ins and held to
its layout.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from selector.catalog.drop_in import differences, drop_ins
from selector.catalog.names.lookup import read_part
from selector.catalog.names.name_messages import details, listed
from selector.catalog.names.part_names import index_of, shortest_name
from selector.catalog.names.reading import Reading, name_key
from selector.catalog.shared_rails import Ordered, RailVerdict, keeps_rail
from selector.errors import InputError, quoted, some_names
from selector.explain.check import check_part
from selector.explain.coded_axis import with_code
from selector.explain.describe import described
from selector.explain.results import Selection, Worksheet
from selector.explain.select import select_from
from selector.explain.service_life import HIGHEST_FACTOR, guessed_spans, service_life
from selector.figures import as_given, counted, figure, rounded
from selector.model.alerts import Alert
from selector.model.axis import Axis, GuideChoice, Span
from selector.model.catalog import EVERY_PRELOAD, PRELOAD_LEVELS, Catalog, Prices
from selector.model.design import Caution, Design, Remedy
from selector.model.retrofit import OldGuide, Replacement, Retrofit, ServiceLife
from selector.rules.wording import carriers, layout_words
from selector.search.eligible import ANY_PRELOAD
from selector.search.problem import Problem

_NEW_HOLES = ("layout.rails", "layout.blocks_per_rail", "layout.rail_span", "layout.block_span")
# What the makers' codes call a rail whose holes are not those of the catalog's.
_OTHER_RAILS = {
    **dict.fromkeys((("HIWIN", "T"), ("PMI", "T"), ("THK", "K")), "is bolted from below"),
    **dict.fromkeys((("HIWIN", "U"), ("PMI", "U")), "takes larger bolts"),
}


def check_lasted(
    part: str, axis: Axis, catalog: Catalog, prices: Prices | None, lasted: object
) -> Worksheet:
    """The worksheet of a guide that has run. Its verdict stays that of the axis as given."""
    sheet = _as_built(part, axis, catalog, prices)
    code = index_of(catalog).read(part)
    coded = code.preload if code else None
    is_named = bool(coded or (_named_classes(axis) and not _is_standard_preload(axis)))
    service = service_life(sheet, lasted, class_is_named=is_named)
    if coded and (taken := sheet.design.preload_class) != coded:
        overruled = Alert(
            f"The code gives preload {coded}, but guide.preload makes it {taken or 'uncounted'}, "
            "which changes the load factor that its life implies. Leave guide.preload out."
        )
        service = service._replace(alerts=(*service.alerts, overruled))
    return replace(sheet, service_life=service, implied_load_factor=service.implied_load_factor)


def select_replacement(
    code: str | None,
    lasted: object,
    axis: Axis,
    catalog: Catalog,
    prices: Prices | None,
    *,
    by: str,
    top: int | None,
    pareto: bool,
) -> Selection:
    """Rank the designs that bolt on in place of `code`. `lasted` is its life, or None."""
    if code is None:
        raise InputError("lasted", "no old guide is named", "Give its code with --replaces.")
    code = str(code)
    reading, _ = read_part(catalog, code, "replaces")
    old_axis, notes = _of_old_guide(axis, reading, catalog)
    if lasted is None:
        old = _as_built(code, old_axis, catalog, prices)
        notes += map(Alert, guessed_spans(axis, old.design))
    else:
        old = check_lasted(code, old_axis, catalog, prices, lasted)
    fitting = drop_ins(catalog.parts, reading.rows[0])
    held = _on_same_holes(axis, old, _names_to_try(axis, fitting, catalog))
    is_left_open = not _named_classes(axis) and (axis.guide.preload or not axis.application)
    if is_left_open and np.isin(catalog.preloads.part, fitting).any():
        held = held.changed("guide.preload", (EVERY_PRELOAD,))
    notes += _what_is_held(old_axis, reading, old.design, len(fitting), catalog)
    if service := old.service_life:
        held, sizing = _on_implied_factor(held, service)
        notes += (*service.alerts, *sizing)
    problem = Problem(held._replace(notes=(*held.notes, *notes)), catalog, prices, by=by)
    found = select_from(problem, by, top, pareto)
    return _beside_old(found, old, reading)


def _named_classes(axis: Axis) -> list[str]:
    keys = map(name_key, axis.guide.preload)
    return [key for key in keys if key not in (ANY_PRELOAD, EVERY_PRELOAD)]


def _is_standard_preload(axis: Axis) -> bool:
    """A firm's standard says what it buys, and not what an old machine has."""
    return "guide.preload" in axis.defaults.keys


def _as_built(part: str, axis: Axis, catalog: Catalog, prices: Prices | None) -> Worksheet:
    """`check` takes the best of any choices, but a guide that was built has none."""
    sheet = check_part(part, axis, catalog, prices)
    for key in _NEW_HOLES:
        value = getattr(sheet.internal.axis.layout, key.removeprefix("layout."))
        if isinstance(value, Span) or (isinstance(value, tuple) and len(value) > 1):
            what = "this offers a choice, but the old guide is already built"
            raise InputError(key, what, "Give the one value that the machine has.")
    return sheet


def _of_old_guide(axis: Axis, code: Reading, catalog: Catalog) -> tuple[Axis, list[str]]:
    """The axis's choice of guide is for the new one. Only a class's name may also be the old's."""
    own = catalog.preloads.name[catalog.preloads.part == code.rows[0]]
    named = [] if _is_standard_preload(axis) else _named_classes(axis)
    classes = tuple(name for name in own if [name_key(name)] == named and not code.preload)
    notes: list[str] = [
        Alert(
            f"guide.preload makes {name} the class of both the old guide and the new. To try "
            "every class, put the old one's in its order code instead."
        )
        for name in classes
    ]
    old = axis._replace(guide=GuideChoice(preload=classes), application=None)
    # Either of these would have the best class or grade chosen for it.
    require = axis.require._replace(deflection_um=None, running_parallelism_um=None)
    return old._replace(require=require), notes


def _names_to_try(axis: Axis, fitting: list[int], catalog: Catalog) -> tuple[str, ...]:
    """The parts that fit, less those that the axis's own list of parts leaves out."""
    index = index_of(catalog)
    if not axis.guide.parts:
        return tuple(map(index.sure_name, fitting))
    names: list[str] = []
    for name in axis.guide.parts:
        rows = read_part(catalog, name, "guide.parts", rails=True)[0].rows
        fit = [row for row in rows if row in fitting]
        names += [name] if len(fit) == len(rows) else map(index.sure_name, fit)
    if not names:
        others = some_names([index.shortest_name(row) for row in fitting])
        raise InputError("guide.parts", "none of these fits the old holes", f"These do: {others}.")
    return tuple(names)


def _on_same_holes(axis: Axis, old: Worksheet, parts: tuple[str, ...]) -> Axis:
    built = old.internal.axis
    # Blocks that touched keep their centres, whatever the length of the new ones.
    layout = built.layout._replace(
        rail_span=old.design.rail_span_mm,
        block_span=old.design.block_span_mm,
        touching=built.layout.touching and old.design.block_span_mm is None,
    )
    held = axis._replace(layout=layout, shaft=built.shaft, notes=built.notes)
    return held.changed("guide.parts", parts)


def _what_is_held(
    axis: Axis, code: Reading, old: Design, fitting: int, catalog: Catalog
) -> Iterator[str]:
    layout = layout_words(old.kind, old.rails, old.blocks_per_rail)
    yield (
        f"Only {old.unique_name} and the {counted(fitting - 1, 'part')} known to bolt on in its "
        f"place are tried, in its layout ({layout}) and on its spans. 'selector catalog "
        "equivalents' says what differs in the others, and what to check on the drawings."
    )
    yield from with_code(axis, code._replace(preload=None, accuracy=None), catalog)[1]
    if old.kind == "profile_rail":
        yield from _of_other_rail(code, old.maker)
    grade = details(Reading(code.rows, accuracy=code.accuracy)).values()
    if unheld := [*grade, *(f"option {symbol}" for symbol in code.options)]:
        yield (
            f"The old code's {listed(unheld)} {'are' if unheld[1:] else 'is'} not carried over, "
            "as each maker has its own. guide.accuracy or require.running_parallelism sets a grade."
        )


def _of_other_rail(code: Reading, maker: str | None) -> Iterator[Alert]:
    """The parts are matched to the holes of the catalog's rail, and the old one may have others."""
    for symbol in (each for each in code.unknown if each not in code.options):
        known = _OTHER_RAILS.get((maker or "", symbol.upper()))
        rail = f"is a rail that {known}" if known else "may be a rail with other holes"
        yield Alert(
            f"The old code's {quoted(symbol)} {rail}. The parts are matched to the standard "
            "rail, and the order code shown is for one. Keep the old rail, or ask the maker for "
            "a rail with its holes."
        )


def _on_implied_factor(axis: Axis, service: ServiceLife) -> tuple[Axis, list[str]]:
    """Never a kinder factor than the axis's own."""
    if service.finding == "unexplained":
        raise InputError(
            "lasted",
            f"no load factor up to {HIGHEST_FACTOR:g} explains a life of {quoted(service.lasted)}, "
            "so a new guide cannot be sized on it",
            "'selector check' with --lasted says what to suspect. Mend that, or add the missing "
            "load to the axis, and leave out --lasted.",
        )
    implied = service.implied_load_factor
    if implied is None or implied <= service.load_factor:
        return axis, []
    factor = min(rounded(implied, math.ceil, places=2), HIGHEST_FACTOR)
    notes = [f"The load factor is {factor:g}, which the old guide's life implies, rounded up."]
    if axis.require.strength_only:
        notes.append(Alert("No life is required, so --lasted cannot size the guide. Give --life."))
    if service.finding == "beyond_tables":
        notes.append(
            Alert(
                f"The old guide's life implies a load factor of {figure(implied)}, beyond the "
                "makers' tables. Find the cause before you order, or the new guide may fail as "
                "early."
            )
        )
    return axis.changed("conditions.load_factor", factor), notes


def _beside_old(found: Selection, old: Worksheet, code: Reading) -> Selection:
    """The selection, with each design set against the old guide."""
    search = found._search
    problem, catalog = search.problem, search.problem.catalog
    was = Ordered(code.rows[0], old.design.preload_class, code.accuracy)
    rows = search.picked(lambda order: order)
    passing = [each.design for each in described(problem, search.candidates.take(rows))]

    def compared(design: Design) -> Replacement:
        row = _row_of(design, catalog)
        verdict = keeps_rail(
            catalog.parts, was, Ordered(row, design.preload_class, design.accuracy_class)
        )
        lost = None
        if design.length_mm and old.design.length_mm and design.kind != "slide_table":
            lost = round(design.length_mm - old.design.length_mm, 6)
        verdict = _if_long_enough(verdict, design, old.design, code.length_mm)
        classes = {each.preload_class for each in passing if each.unique_name == design.unique_name}
        made = catalog.preloads.name[catalog.preloads.part == row]
        differs = () if row == was.row else differences(catalog.parts, was.row, row)
        return Replacement(
            **vars(design),
            keeps_rail=verdict.keeps,
            keeps_rail_reason=verdict.reason,
            stroke_lost_mm=lost,
            differs="; ".join(each.words for each in differs),
            passing_classes=" ".join(name for name in made if name in classes),
        )

    def each_of(designs: tuple[Design, ...]) -> tuple[Replacement, ...]:
        return tuple(map(compared, designs))

    def optional(design: Design | None) -> Replacement | None:
        return None if design is None else compared(design)

    designs = each_of(found.designs)
    retrofit = Retrofit(
        old=OldGuide._make(getattr(old.design, key) for key in OldGuide._fields),
        fitting_parts=tuple(
            shortest_name(catalog, row) for row in drop_ins(catalog.parts, was.row)
        ),
        on_old_rail=next((each for each in map(compared, passing) if each.keeps_rail), None),
        load_factor=float(problem.cases.load_factor[0]),
        notes=tuple(_changes(designs[0], found, old, code)) if designs else (),
    )
    return replace(
        found,
        designs=designs,
        by_layout=each_of(found.by_layout),
        by_kind=each_of(found.by_kind),
        cheapest=optional(found.cheapest),
        standard_rail=optional(found.standard_rail),
        bare_minimum=optional(found.bare_minimum),
        remedies=tuple(_reworded(found.remedies, problem.axis)),
        retrofit=retrofit,
        service_life=old.service_life,
        implied_load_factor=old.implied_load_factor,
    )


def _row_of(design: Design, catalog: Catalog) -> int:
    return index_of(catalog).row_of(design.maker, design.series, design.part)


def _if_long_enough(
    verdict: RailVerdict, new: Design, old: Design, coded_mm: float | None
) -> RailVerdict:
    """Where the old rail's length is not given, it is only known to have served the old block."""
    if verdict.keeps is not False and (new.rail_length_mm or 0) > (coded_mm or math.inf):
        return RailVerdict(False, f"the old one is only {as_given(coded_mm)} mm long")
    is_longer = (new.length_mm or 0) > (old.length_mm or math.inf)
    if verdict.keeps and is_longer and (new.rail_length_mm or 0) > (old.rail_length_mm or 0):
        length = as_given(new.rail_length_mm)
        return RailVerdict(None, f"it runs there, but is longer and may need {length} mm of it")
    return verdict


def _changes(
    best: Replacement, found: Selection, old: Worksheet, code: Reading
) -> Iterator[Caution]:
    """What the best design asks of the machine that the old guide did not."""
    catalog, (rail, block) = old._problem.catalog, carriers(best.kind)
    if (lost := best.stroke_lost_mm or 0) > 0:
        layout, shaft = found.internal.axis.layout, found.internal.axis.shaft
        is_held = layout.rail_length_mm or (best.kind != "profile_rail" and shaft.length_mm)
        room = (
            f"The {rail}'s {as_given(best.rail_length_mm)} mm still hold the stroke."
            if is_held
            else f"Give the old {rail}'s length, with --rail-length, to have that checked."
        )
        yield Caution(
            "stroke",
            f"Its {block} is {as_given(lost)} mm longer, which costs that much stroke between the "
            f"same stops. {room}",
        )
    if best.differs:
        yield Caution("differs", f"It has {best.differs}.")
    was, now = (_preload_level(each, catalog) for each in (old.design, best))
    if was and now and PRELOAD_LEVELS.index(now) < PRELOAD_LEVELS.index(was):
        yield Caution(
            "preload",
            f"Its preload is lighter than the old {old.design.preload_class}, so it may be less "
            f"stiff. guide.preload = {was} keeps the old level.",
        )
    if code.accuracy and not best.accuracy_class:
        um = old.installation.running_parallelism_um
        how = f"require.running_parallelism = {as_given(um)}" if um else "guide.accuracy"
        yield Caution(
            "accuracy",
            f"The old guide is of grade {code.accuracy}, and no grade is asked of the new one. "
            f"To keep that accuracy, set {how}.",
        )
    before = old.installation.parallelism_um
    after = found.installation and found.installation.parallelism_um
    if before and after and after < before:
        yield Caution(
            "alignment",
            f"Its rails must be parallel within {figure(after)} µm, where the old ones were "
            f"allowed {figure(before)} µm.",
        )


def _preload_level(design: Design, catalog: Catalog) -> str:
    preloads = catalog.preloads
    is_it = (preloads.part == _row_of(design, catalog)) & (preloads.name == design.preload_class)
    return str(next(iter(preloads.level[is_it]), ""))


def _reworded(remedies: tuple[Remedy, ...], axis: Axis) -> Iterator[Remedy]:
    """Say which of them give up the old holes."""
    for remedy in remedies:
        if remedy.key == "guide.parts":
            yield remedy._replace(message="allow any part, on the same spans but with new holes")
        elif remedy.key in _NEW_HOLES:
            yield remedy._replace(message=f"{remedy.message}, with new holes")
        # With no class named a preload goes uncounted, which is no remedy.
        elif remedy.key != "guide.preload" or axis.guide.preload != (EVERY_PRELOAD,):
            yield remedy
