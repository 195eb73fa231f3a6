"""A maker's order code, from the template that the catalog holds for the series.

A template may use these fields; runs of spaces left by empty ones are closed up.

    part           the part's name, less the series' `part_suffix`
    letters, size  the letters that its name starts with, and its nominal size
    ending         what follows the size in its name
    preload, accuracy
    blocks, rails  blocks on one rail, and rails; one block is the spelling of `one_block`, if any
    length         of one rail, in mm; `length:04d` pads it with zeros to four digits
    joint          nothing for a rail in one piece, or else the series' spelling of `jointed`
    ends           the two end distances, as in -20/20
    seals, cover, options    symbols of catalogs/code-options.csv, or else the field's spelling
    matched        the number of rails as a roman numeral, or nothing for one rail
    dash_matched   the same after a dash
    all_blocks, all_rails    "4 blocks", "2 rails"

`letters`, `size`, `preload` and `accuracy` are put through the series' `spellings`. A star stands
for a digit that the maker fills in. code_reader.py reads codes by the same templates.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from selector.catalog.names.code_options import written_options
from selector.catalog.names.reading import name_key
from selector.figures import as_given, counted
from selector.model.catalog import Catalog, SeriesNotes

MATCHED_RAILS = {1: "", 2: "II", 3: "III", 4: "IV"}


class OrderCode(NamedTuple):
    code: str
    note: str  # how many to order, and what was assumed


def order_code(
    catalog: Catalog,
    part_row: int,
    *,
    rails: int,
    blocks_per_rail: int,
    rail_length_mm: float,
    preload_class: str | None,
    accuracy: str | None,
    jointed: bool = False,
    end_distances_mm: tuple[float, float] | None = None,
    options: Sequence[str] = (),
) -> OrderCode | None:
    """The code for one design; None if the rule is unknown or the part is not made that way.

    With none named, the class is the lightest without play, and the accuracy its lowest.
    """
    series = catalog.series_notes[part_row]
    if not series.order_code or not math.isfinite(rail_length_mm):
        return None
    classes = list(catalog.preloads.name[catalog.preloads.part == part_row])
    preload, grades = as_ordered(series, classes, preload_class, accuracy)
    if not (preload and grades):
        return None
    grade, spellings = grades[0], dict(series.spellings)
    in_set = rails if rails <= (series.most_matched_rails or rails) else 1
    matched, length = MATCHED_RAILS[in_set], math.ceil(round(rail_length_mm, 6))
    # A code has whole millimetres, and the two ends share what that adds.
    ends = [round(end + (length - rail_length_mm) / 2, 3) for end in end_distances_mm or ()]
    joint = spellings.get("jointed", "") if jointed else ""
    fields = name_fields(catalog, part_row) | {
        "preload": spellings.get(preload, preload),
        "accuracy": spellings.get(grade, grade),
        "blocks": spellings.get("one_block", 1) if blocks_per_rail == 1 else blocks_per_rail,
        "rails": in_set,
        "length": length,
        "ends": f"-{ends[0]:g}/{ends[1]:g}" if ends else "",
        "joint": joint,
        "matched": matched,
        "dash_matched": matched and f"-{matched}",
        "all_blocks": counted(rails * blocks_per_rail, "block"),
        "all_rails": counted(rails, "rail"),
        **written_options(series, (joint, *options), grade),  # to IKO, a joint is an option
    }
    note = series.order_note.format_map(fields)
    if in_set < rails:
        note = (
            f"Order {rails}: the code is one rail with its blocks. The maker lists no matched set "
            f"of more than {series.most_matched_rails}, so ask whether it can match them"
        )
    assumed = [] if preload_class else [f"preload {preload}"]
    assumed += [] if accuracy else [f"accuracy {grade}"]
    note += f"; {' and '.join(assumed)} assumed." if assumed else "."
    usual = catalog.parts.end_distance_mm[part_row]
    if ends and usual > 0 and ends != [usual, usual] and "{ends}" not in series.order_code:
        note += (
            f" State the end distances with the order: {as_given(ends[0])} mm, where the maker's "
            f"usual one is {as_given(usual)} mm."
        )
    if jointed and not joint:
        note += " The code does not show the joints, so agree them with the maker."
    return OrderCode(" ".join(series.order_code.format_map(fields).split()), note)


def name_fields(catalog: Catalog, part_row: int) -> dict[str, str]:
    """The fields of a template that follow from the part alone."""
    part, series = catalog.parts.part[part_row], catalog.series_notes[part_row]
    letters, size = "".join(takewhile(str.isalpha, part)), f"{catalog.parts.size[part_row]:g}"
    spellings = dict(series.spellings)
    return {
        "part": part.removesuffix(series.part_suffix),
        "letters": spellings.get(letters, letters),
        "size": spellings.get(size, size),
        "ending": part.partition(size)[2],
    }


def covers_every_rail(series: SeriesNotes) -> bool:
    """Whether a code for matched rails buys them all. Otherwise its note says to order several."""
    return "{rails}" not in series.order_note


def as_ordered(
    series: SeriesNotes, classes: list[str], preload_class: str | None, accuracy: str | None
) -> tuple[str, tuple[str, ...]]:
    """Which of a part's classes is meant, or else blank, and the grades that are then left.

    With no class named, it is the lightest without play that is sold in the grade.
    """
    if not preload_class:
        classes = [name for name in classes if name not in series.classes_with_play]
        classes = [name for name in classes if grades_of(series, name, accuracy)] or classes
    preload = next(iter(_named_or_all(preload_class, classes)), "")
    return preload, grades_of(series, preload, accuracy)


def grades_of(series: SeriesNotes, preload_class: str, accuracy: str | None) -> tuple[str, ...]:
    """The grades that a class is sold in, lowest first; only the one named, if one is."""
    grades = dict(series.accuracy_by_class).get(preload_class, series.accuracy_classes)
    return _named_or_all(accuracy, grades)


def _named_or_all(name: str | None, choices: Sequence[str]) -> tuple[str, ...]:
    return tuple(each for each in choices if not name or name_key(each) == name_key(name))
