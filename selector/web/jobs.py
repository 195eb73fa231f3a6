"""Everything that a page can ask for. Each job takes the question and its own arguments."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import Any

from selector import api
from selector.errors import InputError
from selector.explain.results import Worksheet
from selector.explain.worksheets import worksheet_at
from selector.files import schema
from selector.files.confinement import NOT_HANDED_IN, confined_to, handed_in
from selector.search.ranking import ORDERS
from selector.version import __version__
from selector.web import catalog_tab, form
from selector.web.answer import answer_parts
from selector.web.chart import chart_html
from selector.web.draft import Draft
from selector.web.field_words import linked, sparing
from selector.web.own_texts import own_texts
from selector.web.question import Question
from selector.web.rendering import rendered
from selector.web.report import report_file
from selector.web.work import UploadedFiles, Work, expected, unreadable
from selector.web.worksheet import worksheet_html

Asked = Mapping[str, Any]
Reply = dict[str, Any]


def run(job: str, asked: Asked, paths: Mapping[str, Path]) -> Reply:
    """`paths` are those of the work's uploads. No job can read any other file of the user's."""
    question = Question(Work.read(asked["work"]), UploadedFiles(paths))
    with confined_to(question.files), sparing(lambda: own_texts(question)):
        try:
            if job not in _JOBS:
                raise unreadable()
            return _JOBS[job](question, asked)
        except InputError as error:
            at_fault = form.fields_at_fault(error, question) if job == "answer" else []
            return {"mistake": _mistake(error, at_fault, question)}


def example() -> Work:
    return Work(files("selector.web").joinpath("example.toml").read_text(encoding="utf-8"))


def _mistake(error: InputError, at_fault: list[str], question: Question) -> Reply:
    """Beside its field, a message need not say which key it is about; a file's row, it must."""
    named = [*question.work.uploads, *question.work.catalogs, question.work.prices]
    is_in_file = error.what == NOT_HANDED_IN or error.where.startswith(tuple(filter(None, named)))
    said = str(error)
    is_beside_field = bool(at_fault) or error.where.startswith("--")  # the catalog's filters
    if not error.where or (is_beside_field and not is_in_file):
        said = str(InputError("", error.what[:1].upper() + error.what[1:], error.remedy))
    return {"fields": at_fault, "html": str(linked(said, *at_fault[:1]))}


def _page(question: Question, asked: Asked) -> Reply:
    """A file of the user's may be slow to answer, so its page comes first."""
    parts = answer_parts(question)["parts"] if question.work == example() else {}
    start = {"work": question.work.to_dict(), **expected(asked, "start", {})}
    values = {"form": form.form_html(question), "parts": parts, "start": start}
    return {"html": rendered("index", orders=ORDERS, version=__version__, **values)}


def _sheet(question: Question, asked: Asked) -> Worksheet:
    if part := expected(asked, "part", ""):
        return api.check(part, question.axis, catalog=question.catalog, prices=question.prices)
    if not 0 <= (row := expected(asked, "row", -1)) < question.selection.evaluated:
        raise unreadable()
    return worksheet_at(question.selection, row)


def _worksheet(question: Question, asked: Asked) -> Reply:
    return {"html": worksheet_html(_sheet(question, asked))}


def _report(question: Question, asked: Asked) -> Reply:
    result = _sheet(question, asked) if asked.keys() & {"row", "part"} else question.selection
    return report_file(result, question.work.name)


def _reformed(question: Question, draft: Draft, **changes: Any) -> Reply:
    """The work with its edits taken into the text, and the form for it."""
    work = replace(question.work, text=draft.text, edits={}, **changes)
    named = [*work.catalogs, work.prices, *(draft.value(place) for _, place in form.places(draft))]
    work = replace(work, uploads={n: token for n, token in work.uploads.items() if n in named})
    held = UploadedFiles({n: p for n, p in question.files.paths.items() if n in work.uploads})
    return {"work": work.to_dict(), "form": form.form_html(Question(work, held))}


def _open(question: Question, asked: Asked) -> Reply:
    name = expected(asked, "name", "")
    draft = Draft.opened(handed_in(name) or b"", name, question.encoding_and_sheet[0])
    said = str(linked(" ".join(draft.notes)))
    return _reformed(question, draft, name=toml_name(name)) | {"note": said}


def toml_name(name: str) -> str:
    return re.sub(r"(?i)\.(toml|json|txt)$", "", name) + ".toml"


def _list(asked: Asked) -> str:
    if (section := expected(asked, "section", "")) not in schema.LISTS:
        raise unreadable()
    return section


def _add(question: Question, asked: Asked) -> Reply:
    return _reformed(question, question.draft.with_entry(_list(asked)))


def _remove(question: Question, asked: Asked) -> Reply:
    entry = expected(asked, "entry", 0)
    return _reformed(question, question.draft.without_entries(_list(asked), [entry]))


def _remove_stray(question: Question, asked: Asked) -> Reply:
    strays = (place for place, _ in form.stray_keys(question.draft))
    chosen = {place: None for place in strays if list(place) == asked.get("place")}
    return _reformed(question, question.draft.with_values(chosen))


def _remedy(question: Question, asked: Asked) -> Reply:
    if not isinstance(value := asked.get("value"), int | float | str | None):
        raise unreadable()
    return _reformed(question, question.draft.with_remedy(expected(asked, "key", ""), value))


def _attach(question: Question, asked: Asked) -> Reply:
    """Use an upload as a catalog, as the price list or for a key. No name takes it out again."""
    work, draft = question.work, question.draft
    role, name = expected(asked, "field", ""), expected(asked, "name", "")
    if role == "catalogs":
        kept = [each for each in work.catalogs if each not in (name, asked.get("without"))]
        return _reformed(question, draft, catalogs=[*kept, name] if name else kept)
    if role == "prices":
        return _reformed(question, draft, prices=name)
    place = draft.field(role)[1]
    if not name:
        return _reformed(question, draft.with_values({place: None}))
    path = draft.value(place)
    if isinstance(path, str) and re.split(r"[/\\]", path)[-1] == name:
        # The file that an opened axis names. Its folder stays, for the command line to find it.
        with suppress(KeyError):
            paths = {**question.files.paths, path: question.files.paths[name]}
            work = replace(work, uploads=work.uploads | {path: work.uploads[name]})
            return _reformed(Question(work, UploadedFiles(paths)), draft)
    return _reformed(question, draft.with_file(place, name))


_JOBS: dict[str, Callable[[Question, Asked], Reply]] = {
    "page": _page,
    "answer": lambda question, _: answer_parts(question),
    "chart": lambda question, _: {"html": chart_html(question.selection)},
    "worksheet": _worksheet,
    "report": _report,
    "save": lambda question, _: {"name": question.work.name, "content": question.draft.text},
    "form": lambda question, _: _reformed(question, question.draft),
    "example": lambda question, _: _reformed(question, Draft(example().text), name=Work.name),
    "open": _open,
    "add": _add,
    "remove": _remove,
    "remove_stray": _remove_stray,
    "remedy": _remedy,
    "attach": _attach,
    "price_rows": lambda question, _: {"html": catalog_tab.price_rows_html(question)},
    "parts": lambda question, asked: catalog_tab.parts_html(question.catalog, asked),
    "part": lambda question, asked: {
        "html": catalog_tab.part_html(question.catalog, expected(asked, "part", ""))
    },
    "equivalents": lambda question, asked: {
        "html": catalog_tab.equivalents_html(question.catalog, expected(asked, "code", ""))
    },
}
