"""What is said of a part's name or order code: how it was taken, or why it was not."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from selector.catalog.names.code_options import uncounted
from selector.catalog.names.hints import near_names, where_it_is
from selector.catalog.names.part_names import LONGEST_CODE, PartIndex, full_name, with_maker
from selector.catalog.names.reading import Reading
from selector.errors import quoted, some_names
from selector.figures import as_given, counted
from selector.model.alerts import Alert

_BLOCKS_SHOWN = 40


def details(reading: Reading) -> dict[str, str]:
    """What a code gives besides the part, in words, by the field of the reading."""
    said = {
        "rails": reading.rails and counted(reading.rails, "rail"),
        "blocks": reading.blocks and f"{counted(reading.blocks, 'block')} a rail",
        "length_mm": reading.length_mm and f"a length of {as_given(reading.length_mm)} mm",
        "preload": reading.preload and f"preload {reading.preload}",
        "accuracy": reading.accuracy and f"accuracy {reading.accuracy}",
    }
    return {field: words for field, words in said.items() if isinstance(words, str)}


def listed(words: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def notes(index: PartIndex, text: str, reading: Reading) -> Iterator[str]:
    parts, row = index.catalog.parts, reading.rows[0]
    name = index.shortest_name(row)
    if reading.is_rail:
        yield f"{quoted(text)} names a rail, and stands for the blocks that run on it."
    elif reading.seals and parts.kind[row] == "bushing":
        yield (
            f"{quoted(text)} is taken as {name}: {reading.seals} stands for seals. "
            "A copy by another maker does not share its ratings."
        )
    elif not reading.is_plain:
        yield f"{quoted(text)} is taken as {with_maker(parts.maker[row], name)}."
    elif (others := index.namesakes(row)) and not any(index.qualified(text)):
        yield (
            f"{quoted(text)} is taken as {_described(index, row)}. Another part has that name "
            f"too: for it, write {listed([_choice(index, other) for other in others], 'or')}."
        )
    yield from code_alerts(index, text, reading)


def code_alerts(index: PartIndex, text: str, reading: Reading) -> Iterator[Alert]:
    """Where the part that is calculated differs from the one that the code orders."""
    catalog, row = index.catalog, reading.rows[0]
    if _suffixes(reading):
        yield Alert(
            f"In {quoted(text)}, the suffix {_suffix(reading)} is not known, and is left "
            "out. Ask the maker whether it changes the ratings or the length."
        )
    if kept := uncounted(catalog.series_notes[row], reading.options):
        are, add = ("s {} are", "they add") if kept[1:] else (" {} is", "it adds")
        yield Alert(
            f"In {quoted(text)}, the option{are.format(listed(kept))} kept in the order code, but "
            f"the length and the drag that {add} are not counted. Check the spans, the rail's "
            "length and the thrust against the maker's figures."
        )
    is_extra = reading.seals not in ("", "UU", "SS", *reading.options)
    if is_extra and catalog.parts.kind[row] != "bushing":
        yield Alert(
            f"In {quoted(text)}, the catalog has no seal option {reading.seals} for this part. It "
            "is left out of the order code, and the length and the drag that it adds are not "
            "counted."
        )
    if reading.lacks:
        yield Alert(
            f"{quoted(text)} has no {listed(reading.lacks, 'or')}, which the answer's order code "
            "has. The figures, and the rail's holes, are for that version."
        )


def unlisted_class(index: PartIndex, reading: Reading) -> str | None:
    """A suffix that is a preload class of the part's series, but not of the part."""
    catalog, row = index.catalog, reading.rows[0]
    parts, preloads = catalog.parts, catalog.preloads
    sisters = (parts.maker == parts.maker[row]) & (parts.series == parts.series[row])
    classes = set(preloads.name[sisters[preloads.part]]) - set(preloads.name[preloads.part == row])
    return next((each for each in _suffixes(reading) if each in classes), None)


def _suffixes(reading: Reading) -> list[str]:
    return [each for each in reading.unknown if each not in reading.options]


def _suffix(reading: Reading) -> str:
    return quoted(" ".join(_suffixes(reading)))


def refusal(index: PartIndex, text: str, reading: Reading | None) -> tuple[str, str]:
    """What is wrong, and the remedy."""
    is_unknown = reading is None or reading.may_be_another
    if is_unknown and (elsewhere := where_it_is(index, text[:LONGEST_CODE])):
        return f"the catalog has no part {quoted(text)}", elsewhere
    if reading is None:
        return f"the catalog has no part {quoted(text)}", _hint(index, text)
    if reading.is_rail and not reading.may_be_another:
        names = some_names([index.shortest_name(row) for row in reading.rows], _BLOCKS_SHOWN)
        return f"{quoted(text)} names a rail, and not a block", f"These blocks run on it: {names}."
    if reading.may_be_another:
        what = f"the catalog has no part {quoted(text)}"
        if reading.is_rail:
            return what, _hint(index, text)
        name = index.shortest_name(reading.rows[0])
        return what, (
            f"Did you mean {quoted(name)}? The suffix {_suffix(reading)} is not known, "
            "and may make it another part. If it is only an option, leave it out."
        )
    choices = listed([_choice(index, row) for row in reading.rows], "or")
    return f"{len(reading.rows)} parts are named {quoted(text)}", f"Write {choices}."


def _described(index: PartIndex, row: int) -> str:
    parts = index.catalog.parts
    return f"{full_name(parts.maker[row], parts.series[row], parts.part[row])}, {_sort(index, row)}"


def _choice(index: PartIndex, row: int) -> str:
    return f"{quoted(index.shortest_name(row))} ({_sort(index, row)})"


def _sort(index: PartIndex, row: int) -> str:
    parts = index.catalog.parts
    if parts.kind[row] == "profile_rail":
        return f"a {parts.rolling_element[row]} rail's block"
    return "a " + str(parts.kind[row]).replace("_", " ")


def _hint(index: PartIndex, text: str) -> str:
    text = text[:LONGEST_CODE]
    for name, _ in index.qualified(text):
        if (found := index.read(name)) and not (found.is_rail or found.may_be_another):
            makers = listed([_described(index, row) for row in found.rows], "or")
            return f"That maker or series has no {quoted(name)}, which is {makers}."
        return near_names(index, name)
    return near_names(index, text)
