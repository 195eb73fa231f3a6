"""What to suggest for a name that the catalog lacks. A hint never offers another kind of guide."""

from __future__ import annotations

from selector.catalog.builtin import builtin_catalog
from selector.catalog.names.code_text import squeezed
from selector.catalog.names.other_series import HOW_TO_ADD, NameParts, lacking_series, name_parts
from selector.catalog.names.part_names import PartIndex, index_of
from selector.errors import quoted

_SEE_LIST = f"'selector catalog list' shows the parts. {HOW_TO_ADD}"
_LIKE_ENOUGH = 0.6
_MOST_OFFERED = 3


def where_it_is(index: PartIndex, text: str) -> str:
    """For a part that is in the built-in catalog or in none, a sentence that says so."""
    if not index.catalog.parts.built_in.any() and index.read(text) is None:
        found = index_of(builtin_catalog()).read(text)
        if found and not found.may_be_another:
            return "It is a built-in part: add --catalog builtin to use those beside your own."
    series = lacking_series(text, map(name_parts, index.codes.names))
    return series.sentence if series else ""


def near_names(index: PartIndex, text: str) -> str:
    """The nearest names of the size that was typed: a part of another size is no near miss."""
    parts, typed = index.catalog.parts, name_parts(squeezed(text).text)
    held = list(map(name_parts, index.codes.names))
    of_letters = [row for row, name in enumerate(held) if name.letters == typed.letters]
    sizes = sorted(
        {int(held[row].size) for row in of_letters if held[row].size == f"{parts.size[row]:g}"}
    )
    rows = [row for row in of_letters if typed.size in ("", held[row].size)]
    if not rows and sizes and typed.size:
        *first, last = map(str, sizes)
        made = " and ".join(filter(None, (", ".join(first), last)))
        return f"It has {typed.letters} in the sizes {made}, and not in {typed.size}."
    rows = rows or [row for row, name in enumerate(held) if _is_a_slip_for(typed, name)]
    from difflib import SequenceMatcher

    whole, likeness = "".join(typed), {}
    for row in rows:
        name = index.codes.names[row]
        if (alike := SequenceMatcher(None, name, whole[: len(name) + 1]).ratio()) >= _LIKE_ENOUGH:
            likeness[row] = alike
    if len({parts.kind[row] for row in likeness}) != 1:
        return _SEE_LIST
    nearest = sorted(likeness, key=lambda row: (-likeness[row], not parts.keeps_name[row]))
    names = (quoted(index.shortest_name(row)) for row in nearest[:_MOST_OFFERED])
    return f"Did you mean {' or '.join(names)}?"


def _is_a_slip_for(typed: NameParts, name: NameParts) -> bool:
    """Whether the size and the ending agree, and the letters but for one slip.

    Letters and a size alone say too little: SME25 is a rail's block, and SM25 a bushing.
    """
    ours, theirs = typed.letters, name.letters
    if typed.size != name.size or not (name.ending and typed.ending.startswith(name.ending)):
        return False
    swaps = (ours[:at] + ours[at + 1] + ours[at] + ours[at + 2 :] for at in range(len(ours) - 1))
    is_near = theirs in swaps or not _less_one(ours).isdisjoint(_less_one(theirs))
    return is_near and max(len(ours), len(theirs)) > 2


def _less_one(letters: str) -> set[tuple[str, int]]:
    """Keys that two texts share if they differ by one wrong, missing or extra letter."""
    places = range(len(letters) + 1)
    shorter = {(letters[:at] + letters[at + 1 :], at) for at in places[:-1]}
    return shorter | {(letters, at) for at in places}
