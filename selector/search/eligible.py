"""The guides that an axis may use: the catalog's parts, filtered, in their preload classes."""

from __future__ import annotations

from collections.abc import Hashable
from functools import lru_cache
from typing import NamedTuple, cast

import numpy as np

from selector.catalog.applications import is_special_block, is_standard_rail
from selector.catalog.names.lookup import named_parts
from selector.catalog.names.part_filter import matching
from selector.catalog.names.preferred import preferred_parts
from selector.catalog.names.reading import Reading, name_key
from selector.errors import InputError, did_you_mean, quoted
from selector.mechanics.guides import Guides, guides_of
from selector.mechanics.preload import NO_CLASS, in_classes, outclassed
from selector.model.axis import BLOCK_STYLES, Axis, GuideChoice
from selector.model.catalog import EVERY_PRELOAD, PRELOAD_LEVELS, Catalog, has_style
from selector.model.columns import Flags, Ints
from selector.rules.accuracy import in_grade, with_grade_tables, without_table
from selector.rules.alignment import parallelism_um
from selector.rules.bolts import held_in_steel

ANY_PRELOAD = "any"  # in place of an application's own


class Eligible(NamedTuple):
    guides: Guides
    left_out: dict[str, int]  # parts, by the reason
    notes: tuple[str, ...]

    def without_stiffness(self, axis: Axis) -> dict[str, int]:
        """The parts that a deflection limit rules out for want of a figure, as in `left_out`."""
        if axis.require.deflection_um is None:
            return {}
        rows, known = self.guides.row, ~np.isnan(self.guides.most_stiffness_N_per_um)
        lacking = len(set(rows.tolist()) - set(rows[known].tolist()))
        reason = "no stiffness figure in the catalog, so the deflection cannot be checked"
        return {reason: lacking} if lacking else {}


class _Bending(NamedTuple):
    is_asked: bool
    support: str | None

    def counts_alone(self, parts: Guides) -> Flags:
        """Not for a shaft that is supported all along, which would pass any limit."""
        if not self.is_asked or self.support == "continuous":
            return np.zeros(len(parts.row), bool)
        return parts.on_shaft & ~(parts.is_open & (self.support is None))


class _Habits(NamedTuple):
    """How the builders of the axis's application choose."""

    standard_rails: bool
    balls_first: bool
    ordinary_first: bool


def eligible_for(axis: Axis, catalog: Catalog, by: str = "size") -> Eligible:
    choice = axis.guide._replace(max_height=None, max_width=None, max_length=None, min_size=None)
    usual = axis.application
    by_stiffness = by == "stiffness" or axis.require.deflection_um is not None
    choice = choice._replace(kinds=choice.kinds or axis.usual_kinds)
    habits = _Habits(bool(axis.standard_rails_from), axis.balls_first, bool(axis.practice))
    levels = usual.preload if usual and not choice.preload else ()
    if [name_key(name) for name in choice.preload] == [ANY_PRELOAD]:
        choice = choice._replace(preload=())
    elif [name_key(name) for name in choice.preload] == [EVERY_PRELOAD]:
        choice, levels = choice._replace(preload=()), PRELOAD_LEVELS
    bending = _Bending(axis.shaft.bending_alone, axis.shaft.support)
    # A class that is otherwise no better may be the one that is sold in the grade.
    by_grade = bool(choice.accuracy) or axis.require.running_parallelism_um is not None
    by_grade |= axis.conditions.alignment_um is not None  # or the one that can be aligned
    eligible = _eligible(
        cast(Hashable, choice), levels, by_stiffness, by_grade, bending, habits, catalog
    )
    if axis.require.running_parallelism_um is None:
        return eligible
    guides = with_grade_tables(eligible.guides, catalog, choice.accuracy)
    left_out = eligible.left_out | without_table(guides, choice.accuracy)
    return eligible._replace(guides=guides, left_out=left_out)


@lru_cache(maxsize=4)
def _all_guides(catalog: Catalog) -> Guides:
    return guides_of(catalog.parts)


@lru_cache(maxsize=32)
def _eligible(
    choice: GuideChoice,
    levels: tuple[str, ...],
    by_stiffness: bool,
    by_grade: bool,
    bending: _Bending,
    habits: _Habits,
    catalog: Catalog,
) -> Eligible:
    wanted, named, notes = _filtered(choice, catalog)
    if habits.standard_rails:
        wanted &= is_standard_rail(catalog.parts) | (catalog.parts.kind != "profile_rail")
    left_out = {}
    if choice.accuracy:
        made = _made_in_accuracy(choice.accuracy, catalog)
        left_out[f"not listed in accuracy {choice.accuracy}"] = int((wanted & ~made).sum())
        wanted &= made
    only_published = choice.stiffness == "published"
    rows, classes = _in_classes(choice.preload, levels, by_stiffness or only_published, catalog)
    if levels and not choice.parts:
        # A part that is sold in no class at all, such as a bushing, stays.
        other_levels = np.isin(rows, catalog.preloads.part) & (classes == NO_CLASS)
        other_levels |= (classes != NO_CLASS) & ~np.isin(
            np.append(catalog.preloads.level, "")[classes], levels
        )
        left_out[f"not made with a {' or '.join(levels)} preload"] = len(
            set(rows[other_levels & wanted[rows]].tolist())
        )
        rows, classes = rows[~other_levels], classes[~other_levels]
    rows, classes = rows[wanted[rows]], classes[wanted[rows]]
    if choice.preload:
        reason = f"not listed in preload class {' or '.join(choice.preload)}"
        left_out[reason] = int(wanted.sum()) - len(set(rows.tolist()))
    elif any(each.preload for each in named):
        rows, classes = _in_coded_classes(rows, classes, named, catalog)
    parts = _all_guides(catalog)
    if not np.array_equal(rows, parts.row):
        parts = parts.take(rows)
    guides = in_classes(
        parts,
        catalog.preloads,
        classes,
        named=choice.preload[0] if choice.preload else "",
        may_estimate=not only_published,
        shafts_alone=bending.counts_alone(parts),
    )
    if choice.preferred:
        preferred, alerts = preferred_parts(catalog, choice.preferred)
        guides, notes = guides.replace(is_preferred=preferred[guides.row]), (*notes, *alerts)
    if choice.accuracy:
        guides, not_made = in_grade(guides, catalog, choice.accuracy)
        left_out |= not_made
    if only_published:
        guides, left_out["no published stiffness"] = _published(guides, bool(choice.parts))
    elif by_stiffness and not (choice.preload or by_grade):
        guides = guides.take(np.flatnonzero(~outclassed(guides)))
    if habits.balls_first:
        guides = guides.replace(is_last_resort=guides.is_roller)
    if habits.ordinary_first:
        guides = guides.replace(is_special=is_special_block(catalog.parts)[guides.row])
    guides = guides.replace(
        parallelism_um=parallelism_um(guides, catalog, choice.accuracy), **held_in_steel(guides)
    )
    return Eligible(guides, {why: count for why, count in left_out.items() if count}, notes)


def _published(guides: Guides, are_named: bool) -> tuple[Guides, int]:
    """Those with a stiffness, and how many parts that leaves out. A named part stays, to fail."""
    kept = ~np.isnan(guides.most_stiffness_N_per_um)
    lacking = ~np.isin(guides.row, guides.row[kept])
    count = 0 if are_named else len(np.unique(guides.row[lacking]))
    return guides.take(np.flatnonzero(kept | (lacking & are_named))), count


def _filtered(
    choice: GuideChoice, catalog: Catalog
) -> tuple[Flags, list[Reading], tuple[str, ...]]:
    parts = catalog.parts
    wanted = matching(parts, "maker", choice.makers, "guide.makers")
    wanted &= matching(parts, "series", choice.series, "guide.series")
    wanted &= matching(parts, "kind", choice.kinds, "guide.kinds")
    wanted &= matching(parts, "rolling_element", choice.rolling_element, "guide.rolling_element")
    if choice.styles:
        styled = [has_style(parts, BLOCK_STYLES[style]) for style in choice.styles]
        wanted &= np.any(styled, axis=0) & (parts.kind == "profile_rail")
    found = [named_parts(catalog, name, "guide.parts", wanted) for name in choice.parts]
    is_named = np.full(len(catalog), not found)
    is_named[[row for each, _ in found for row in each.rows]] = True
    notes = tuple(note for _, said in found for note in said)
    return wanted & is_named, [each for each, _ in found], notes


def _in_coded_classes(
    rows: Ints, classes: Ints, named: list[Reading], catalog: Catalog
) -> tuple[Ints, Ints]:
    """A part named by an order code has that code's preload, which shortens its life."""
    preloads, pairs = catalog.preloads, set()
    for each in named:
        is_it = np.isin(rows, each.rows)
        if not each.preload:
            pairs |= set(zip(rows[is_it].tolist(), classes[is_it].tolist(), strict=True))
        elif is_it.any():
            is_coded = (preloads.part == each.rows[0]) & (preloads.name == each.preload)
            pairs.add((each.rows[0], int(is_coded.argmax())))
    rows, classes = np.array(sorted(pairs), np.intp).reshape(-1, 2).T
    return rows, classes


def _made_in_accuracy(accuracy: str, catalog: Catalog) -> Flags:
    """A user's own part lists no grades, and may be had in any."""
    grades = [notes.accuracy_classes for notes in catalog.series_notes]
    made = np.array([name_key(accuracy) in map(name_key, listed) for listed in grades])
    made |= ~catalog.parts.built_in
    if not made.any():
        known = dict.fromkeys(grade for listed in grades for grade in listed)
        what = f"no part is made in accuracy {quoted(accuracy)}"
        raise InputError("guide.accuracy", what, did_you_mean(accuracy, known))
    return made


def _in_classes(
    names: tuple[str, ...], levels: tuple[str, ...], by_stiffness: bool, catalog: Catalog
) -> tuple[Ints, Ints]:
    """Rows of the parts, and for each the row of its preload class or NO_CLASS."""
    preloads, own = catalog.preloads, ~catalog.parts.built_in
    if names:
        keys = [name_key(name) for name in preloads.name]
        for name in names:
            if name_key(name) not in (*keys, *PRELOAD_LEVELS) and not own.any():
                what = f"no part is made in preload class {quoted(name)}"
                raise InputError("guide.preload", what, did_you_mean(name, preloads.name))
        wanted = [name_key(name) for name in names]
        chosen = np.isin(np.array(keys, str), wanted) | np.isin(preloads.level, wanted)
    elif levels:
        chosen = np.isin(preloads.level, levels)
        chosen |= preloads.standard & ~np.isin(preloads.part, preloads.part[chosen])
    elif by_stiffness:
        chosen = preloads.standard | _all_guides(catalog).is_rail[preloads.part]
    else:
        chosen = preloads.standard
    classes = np.flatnonzero(chosen)
    classless = own.copy() if names else np.ones(len(catalog), bool)
    classless[preloads.part[classes]] = False
    rows = np.concatenate([preloads.part[classes], np.flatnonzero(classless)])
    classes = np.concatenate([classes, np.full(classless.sum(), NO_CLASS)])
    order = np.argsort(rows, kind="stable")
    return rows[order], classes[order]
