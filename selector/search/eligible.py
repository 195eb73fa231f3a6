"""The guides that an axis may use: the catalog's parts, filtered, in their preload classes."""

from __future__ import annotations

from collections.abc import Hashable
from functools import lru_cache
from typing import Any, NamedTuple, cast

import numpy as np

from selector.errors import InputError, did_you_mean, quoted
from selector.mechanics.guides import Guides, guides_of
from selector.model.axis import Axis, GuideChoice
from selector.model.catalog import PRELOAD_LEVELS, Catalog
from selector.model.columns import Flags, Ints
from selector.model.part_filter import matching
from selector.model.part_names import name_key, named_parts
from selector.search.accuracy import with_grade_tables, without_table

NO_CLASS = -1
ANY_PRELOAD = "any"  # in place of an application's own


class Eligible(NamedTuple):
    guides: Guides
    left_out: dict[str, int]  # parts, by the reason
    notes: tuple[str, ...]

    def without_stiffness(self, axis: Axis) -> dict[str, int]:
        """The parts that a deflection limit rules out for want of a figure, as in `left_out`."""
        rows = self.guides.row
        lacking = set(rows.tolist()) - set(rows[~np.isnan(self.guides.stiffness_N_per_um)].tolist())
        reason = "no stiffness figure in the catalog, so the deflection cannot be checked"
        return {reason: len(lacking)} if lacking and axis.require.deflection_um is not None else {}


def eligible_for(axis: Axis, catalog: Catalog) -> Eligible:
    choice = axis.guide._replace(max_height=None, max_width=None, max_length=None, min_size=None)
    usual, by_stiffness = axis.application, axis.require.deflection_um is not None
    # What the user names wins over what the application would choose.
    if usual and not (choice.kinds or choice.series or choice.parts):
        choice = choice._replace(kinds=usual.kinds)
    levels = usual.preload if usual and not choice.preload else ()
    if [name_key(name) for name in choice.preload] == [ANY_PRELOAD]:
        choice = choice._replace(preload=())
    eligible = _eligible(cast(Hashable, choice), levels, by_stiffness, catalog)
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
    choice: GuideChoice, levels: tuple[str, ...], by_stiffness: bool, catalog: Catalog
) -> Eligible:
    wanted, notes = _filtered(choice, catalog)
    left_out = {}
    if choice.accuracy:
        made = _made_in_accuracy(choice.accuracy, catalog)
        left_out[f"not listed in accuracy {choice.accuracy}"] = int((wanted & ~made).sum())
        wanted &= made
    rows, classes = _in_classes(choice.preload, levels, by_stiffness, catalog)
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
    parts, preloads = _all_guides(catalog).take(rows), catalog.preloads

    def from_class(column: np.ndarray, otherwise: Any) -> np.ndarray:
        # The added entry is what NO_CLASS, being -1, picks.
        return np.where(classes == NO_CLASS, otherwise, np.append(column, np.nan)[classes])

    named = choice.preload[0] if choice.preload else ""
    guides = parts.replace(
        preload_class=from_class(preloads.name, named),
        preload_N=from_class(preloads.preload_N, parts.preload_N),
        stiffness_N_per_um=from_class(preloads.stiffness_N_per_um, parts.stiffness_N_per_um),
    )
    return Eligible(guides, {why: count for why, count in left_out.items() if count}, notes)


def _filtered(choice: GuideChoice, catalog: Catalog) -> tuple[Flags, tuple[str, ...]]:
    parts = catalog.parts
    wanted = matching(parts, "maker", choice.makers, "guide.makers")
    wanted &= matching(parts, "series", choice.series, "guide.series")
    wanted &= matching(parts, "kind", choice.kinds, "guide.kinds")
    wanted &= matching(parts, "rolling_element", choice.rolling_element, "guide.rolling_element")
    notes: list[str] = []
    named = np.full(len(catalog), not choice.parts)
    for name in choice.parts:
        rows, said = named_parts(catalog, name, "guide.parts", wanted)
        named[list(rows)] = True
        notes += said
    return wanted & named, tuple(notes)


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
        chosen = preloads.standard | ~np.isnan(preloads.stiffness_N_per_um)
    else:
        chosen = preloads.standard
    classes = np.flatnonzero(chosen)
    classless = own.copy() if names else np.ones(len(catalog), bool)
    classless[preloads.part[classes]] = False
    rows = np.concatenate([preloads.part[classes], np.flatnonzero(classless)])
    classes = np.concatenate([classes, np.full(classless.sum(), NO_CLASS)])
    order = np.argsort(rows, kind="stable")
    return rows[order], classes[order]
