"""Finding every wrong field of the form at once.

The reader stops at its first mistake. So the wrong value is replaced by a stand-in, and the axis is
read again. That is done with small stand-ins and with large ones, and a mistake counts only if both
rounds meet it: any other was caused by a stand-in.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from selector.errors import InputError
from selector.files import schema
from selector.files.confinement import NOT_HANDED_IN
from selector.search.eligible import eligible_for
from selector.web import form
from selector.web.attachments import named_files
from selector.web.draft import Draft, Place, name_of
from selector.web.fields import Field
from selector.web.question import Question

_MOST_READINGS = 40  # in each round
_LEAST_AXIS = {"mass": [{"mass": 1}], "require": {"life": "none"}}
_LOST = "this upload was lost when selector stopped"


class Mistake(NamedTuple):
    error: InputError
    field: str = ""  # the form's name for it, or for its list; empty if it has neither
    boxes: tuple[int, ...] = ()  # which of a vector's x, y and z are wrong, if not all
    is_in_file: bool = False  # it is about an uploaded file, which the error's `where` names


def all_mistakes(first: InputError, question: Question) -> list[Mistake]:
    """`first` is what stopped the answer."""
    found: list[Mistake] = []
    with suppress(InputError):  # the text itself cannot be read
        found += _of_files(question)
        small = list(_of_values(question, first, is_large=False))
        large = list(_of_values(question, first, is_large=True))
        true = {_subject(each) for each in large} - {_subject(each) for each in found}
        found += {
            (each.field, str(each.error)): each for each in small if _subject(each) in true
        }.values()
    return found or [Mistake(first)]


def _subject(mistake: Mistake) -> str:
    return mistake.field or mistake.error.where


def _of_files(question: Question) -> Iterator[Mistake]:
    work = question.work
    absent = [n for n in named_files(work, question.draft) if n.file not in question.files]
    for field, file in absent:
        error = InputError(file, NOT_HANDED_IN, "Choose it on the page.")
        if file in work.uploads:
            error = InputError(file, _LOST, "Choose it again.")
        yield Mistake(error, field, is_in_file=True)
    for field, reading in (
        ("standards", "standards"),
        ("catalogs", "catalog"),
        ("prices", "prices"),
    ):
        if any(each.field == field for each in absent):
            return
        try:
            getattr(question, reading)
        except InputError as error:
            if error.where != "--encoding":
                yield Mistake(error, field, is_in_file=True)
            return


def _of_values(question: Question, first: InputError, is_large: bool) -> Iterator[Mistake]:
    draft = question.draft
    is_told = _is_of_catalog_or_prices(first, question)
    error = _error_in(draft, question) or (_error_in_filters(draft, question) if is_told else first)
    stand_ins: dict[Place, Iterator[Any]] = {}
    is_file_left_out = False
    for _ in range(_MOST_READINGS):
        if error is None:
            return
        if not (found := _place_of(error, draft, question)):
            strays = dict.fromkeys(place for place, _ in form.stray_keys(draft))
            if not (is_file_left_out or _is_of_catalog_or_prices(error, question)):
                listed = error.where if error.where in schema.LISTS else ""
                yield Mistake(error, "encoding" if error.where == "--encoding" else listed)
            if error.where == "mass" and not draft.tables("mass"):
                draft = Draft.of(draft.values | {"mass": [{"mass": 1, "at": [0, 0, 0]}]})
            elif strays:
                draft = draft.trial(strays)
            else:
                return
        else:
            field, place = found
            if place not in stand_ins:
                stand_ins[place] = _stand_ins(field, is_large)
                # Without the log or the table, the motion or the loads seem to be missing.
                is_caused = draft.value(place) is None or place[2] in schema.RECORDED
                if field.kind == "file" or not (is_file_left_out and is_caused):
                    yield from _at(error, field, place, draft, question)
            try:
                draft = draft.trial({place: next(stand_ins[place])})
            except StopIteration:
                return
            is_file_left_out |= field.kind == "file"
        error = _error_in(draft, question) or _error_in_filters(draft, question)


def _error_in(draft: Draft, question: Question) -> InputError | None:
    try:
        question.axis_of(draft.values)
    except InputError as error:
        return error
    return None


def _error_in_filters(draft: Draft, question: Question) -> InputError | None:
    """The reader does not know whether the catalog has a maker, a series or a part."""
    try:
        if filters := draft.values.get("guide"):
            axis = question.axis_of(_LEAST_AXIS | {"guide": filters})
            eligible_for(axis, question.catalog, question.work.by)
    except InputError as error:
        return error
    return None


def _stand_ins(field: Field, is_large: bool) -> Iterator[Any]:
    """Values to try in place of a wrong one, until the reader takes one. None leaves it out."""
    if field.kind == "vector":
        yield [0, 0, 0]
    elif field.spec.dimensions:
        most = field.spec.bare_most or field.spec.most
        yield min(max(1000 if is_large else 0.1, field.spec.least), most)
    yield None
    yield from reversed(field.choices) if is_large else field.choices


def _at(
    error: InputError, field: Field, place: Place, draft: Draft, question: Question
) -> Iterator[Mistake]:
    """The mistake at a field. In a vector, each coordinate is tried by itself."""
    name, value = name_of(place), draft.value(place)
    wrong: dict[InputError, tuple[int, ...]] = {}
    if field.kind == "vector" and isinstance(value, list) and len(value) == 3:

        def error_with(items: list[Any]) -> InputError | None:
            trial = draft.trial({place: items})
            found = _error_in(trial, question)
            is_here = found and found.where == error.where and _is_at(place, found, trial, question)
            return found if is_here else None

        def alone(box: int) -> list[Any]:
            return [item if n == box else 0 for n, item in enumerate(value)]

        if not error_with([0, 0, 0]):
            blank = tuple(box for box in range(3) if value[box] == "")
            wrong = {e: (n,) for n in range(3) if n not in blank and (e := error_with(alone(n)))}
            if blank:
                letters = " and ".join("xyz"[box] for box in blank)
                what = f"the {letters} {'are' if blank[1:] else 'is'} blank"
                wrong[InputError(error.where, what, "Give a figure, even if it is 0.")] = blank
    for each, boxes in (wrong or {error: ()}).items():
        yield Mistake(each, name, boxes, field.kind == "file" and _is_in(error.where, value))


def _place_of(error: InputError, draft: Draft, question: Question) -> tuple[Field, Place] | None:
    where = error.where
    for field, place in form.places(draft):
        own = _as_the_reader_says(draft, place)
        if field.kind == "file" and _is_in(where, draft.value(place)):
            return field, place
        if (where == own or where.startswith(f"{own}.")) and _is_at(place, error, draft, question):
            # A move takes what it lacks from the motion, and that from the top of the file.
            outer = ({"move": "motion", "motion": ""}.get(place[0], place[0]), 0, place[2])
            if outer[0] != place[0] and draft.value(place) is None and draft.value(outer):
                return draft.field(name_of(outer))
            return field, place
    if where.startswith("mass.") and draft.values.get("masses"):  # a row of the table
        return draft.field("masses")
    return None


def _is_at(place: Place, error: InputError, draft: Draft, question: Question) -> bool:
    """The reader calls an entry by its name. Of two of one name, renaming shows which it means."""
    section, entry, _ = place
    if section not in schema.LISTS:
        return True
    labels = [_label(draft, section, n) for n in range(len(draft.tables(section)))]
    if labels.count(labels[entry]) == 1 and not draft.values.get("masses"):
        return True
    found = _error_in(draft.trial({(section, entry, "name"): "\0"}), question)
    return found is None or found.where != error.where


def _is_of_catalog_or_prices(error: InputError, question: Question) -> bool:
    work = question.work
    return any(_is_in(error.where, name) for name in (*work.catalogs, work.prices, work.standards))


def _is_in(where: str, file: object) -> bool:
    starts = (f"{file},", f"{file}:", f"{file} ")
    return isinstance(file, str) and bool(file) and (where == file or where.startswith(starts))


def _as_the_reader_says(draft: Draft, place: Place) -> str:
    section, entry, key = place
    if section not in schema.LISTS:
        return name_of(place)
    return f"{section}.{_label(draft, section, entry)}.{key}"


def _label(draft: Draft, section: str, entry: int) -> str:
    name = draft.value((section, entry, "name"))
    return name[:60] if isinstance(name, str) and name else str(entry + 1)
