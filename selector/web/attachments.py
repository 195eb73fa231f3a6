"""Taking an uploaded log, table of masses, price list, catalog or standards into a document.

The file is read first. One that cannot be used raises `InputError`, and changes nothing.
"""

from __future__ import annotations

import os
import re
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from selector.axis_file.document import read_document
from selector.files import schema
from selector.files.confinement import confined_to
from selector.web import form
from selector.web.draft import Draft, name_of
from selector.web.question import Question
from selector.web.work import Upload, UploadedFiles, Work


class Named(NamedTuple):
    field: str
    file: str


def named_files(work: Work, draft: Draft) -> list[Named]:
    """Every file that the document needs, with the field that names it."""
    found = [
        Named(name_of(place), name)
        for field, place in form.places(draft)
        if field.kind == "file" and isinstance(name := draft.value(place), str)
    ]
    found += [Named("catalogs", name) for name in work.catalogs]
    single = (Named("prices", work.prices), Named("standards", work.standards))
    return found + [each for each in single if each.file]


def attached(question: Question, field: str, name: str, upload: Upload) -> tuple[Work, str]:
    """The work with the upload in `field`, and the name that the file has in it."""
    work, draft = question.work, question.draft
    name = _name_for(question, field, name, upload.token)
    work = replace(work, uploads=work.uploads | {name: upload.token})
    files = UploadedFiles({**question.files.paths, name: upload.path})
    # The file is read by itself, so that no other mistake is laid at its door.
    with confined_to(files):
        if field == "catalogs":
            work = replace(work, catalogs=list(dict.fromkeys([*work.catalogs, name])))
        elif field == "prices":
            work = replace(work, prices=name)
        elif field == "standards":
            work = replace(work, standards=name)
        alone = replace(work, catalogs=[n for n in work.catalogs if n in files])
        trial = Question(alone if field == "standards" else replace(alone, standards=""), files)
        if field in ("catalogs", "prices", "standards"):
            getattr(trial, field.replace("catalogs", "catalog"))
        else:
            place = draft.field(field)[1]
            if place[2] == "trace":
                trial.axis_of(_least_axis_with(name, draft))
            else:
                read_document({place[2]: name}, *trial.encoding_and_sheet)
            work = work.with_text(draft.with_file(place, name).text)
    return work, name


def detached(question: Question, field: str, name: str) -> Work:
    work, draft = question.work, question.draft
    if field == "catalogs":
        return replace(work, catalogs=[each for each in work.catalogs if each != name])
    if field == "prices":
        return replace(work, prices="")
    if field == "standards":
        return replace(work, standards="")
    return work.with_text(draft.with_values({draft.field(field)[1]: None}).text)


def _name_for(question: Question, field: str, name: str, token: str) -> str:
    """A file never takes the name of another, except the one that it replaces in its field."""
    work = question.work
    taken = set()
    for user, file in named_files(work, question.draft):
        is_same = work.uploads.get(file) == token
        is_replaced = user == field and (field != "catalogs" or file not in question.files)
        if user == field and re.split(r"[/\\]", file)[-1] == name and (is_same or is_replaced):
            name = file  # with the folder that the axis gives, where the command line looks
        if not (is_same or is_replaced):
            taken.add(file)
    stem, suffix = os.path.splitext(name)
    names = (f"{stem} ({number}){suffix}" if number > 1 else name for number in count(1))
    return next(each for each in names if each not in taken)


def _least_axis_with(trace: str, draft: Draft) -> dict[str, object]:
    """An axis that reads the trace as the document says, and asks nothing more of it."""
    motion = {key: draft.value(("motion", 0, key)) for key in schema.RECORDED}
    return {"mass": {"mass": 1}, "motion": motion | {"trace": trace, "cycles_per_minute": 1e-6}}
