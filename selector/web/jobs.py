"""Everything that a page can ask for. Each job takes the question and its own arguments."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Callable, Mapping
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import Any

from markupsafe import escape

from selector import api
from selector.errors import InputError
from selector.explain.results import Worksheet
from selector.explain.worksheets import worksheet_at
from selector.files import schema
from selector.files.confinement import confined_to
from selector.search.ranking import ORDERS
from selector.version import __version__
from selector.web import axis_bytes, catalog_tab, form
from selector.web.answer import answer_parts
from selector.web.attachments import attached, detached, named_files
from selector.web.chart import chart_html
from selector.web.draft import Draft
from selector.web.field_words import linked, sparing
from selector.web.mistakes import Mistake, all_mistakes
from selector.web.own_texts import own_texts
from selector.web.question import Question
from selector.web.rendering import rendered
from selector.web.report import report_file
from selector.web.work import CHOSEN, Upload, UploadedFiles, Work, expected, unreadable
from selector.web.worksheet import worksheet_html

Asked = Mapping[str, Any]
Reply = dict[str, Any]


def run(job: str, asked: Asked, paths: Mapping[str, Path]) -> Reply:
    """`paths` are those of the work's uploads. No job can read any other file of the user's."""
    own = {name: path for name, path in paths.items() if name != CHOSEN}
    question = Question(Work.read(asked["work"]), UploadedFiles(own))
    asked = {**asked, "path": paths.get(CHOSEN)}
    with confined_to(question.files), sparing(lambda: own_texts(question)):
        try:
            if job not in _JOBS:
                raise unreadable()
            return _JOBS[job](question, asked)
        except InputError as error:
            if job == "answer":
                return _mistakes_reply(all_mistakes(error, question), question)
            return _mistakes_reply([Mistake(error)], question)


def example() -> Work:
    return Work(files("selector.web").joinpath("example.toml").read_text(encoding="utf-8"))


def _mistakes_reply(mistakes: list[Mistake], question: Question) -> Reply:
    """`html` tells of them all, and `each` says which fields to mark."""
    each: list[Reply] = []
    for error, field, boxes, is_in_file in mistakes:
        said = str(error)
        # Beside its field, a message need not say which key it is about; a file's row, it must.
        is_beside_field = bool(field) or error.where.startswith("--")  # the catalog's filters
        if not error.where or (is_beside_field and not is_in_file):
            said = str(InputError("", error.what[:1].upper() + error.what[1:], error.remedy))
        mark = {"field": field, "boxes": boxes, "html": str(linked(said, field))}
        each.append(mark | {"is_untouched": _is_in_empty_entry(field, question)})
    fields = list(dict.fromkeys(mistake.field for mistake in mistakes if mistake.field))
    html = " ".join(mark["html"] for mark in each)
    return {"mistake": {"fields": fields, "html": html, "each": each}}


def _is_in_empty_entry(field: str, question: Question) -> bool:
    if field.count(".") < 2:
        return False
    section, entry, _ = question.draft.field(field)[1]
    return not question.draft.tables(section)[entry]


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


def _changed(work: Work, files: Mapping[str, Path], **more: Any) -> Reply:
    """A new revision, without the uploads that it has no more use for, and the form for it."""
    named = {file for _, file in named_files(work, Draft(work.text).edited(work.edits))}
    work = replace(work, uploads={n: token for n, token in work.uploads.items() if n in named})
    held = UploadedFiles({name: path for name, path in files.items() if name in work.uploads})
    with confined_to(held):
        return {"work": work.to_dict(), "form": form.form_html(Question(work, held)), **more}


def _reformed(question: Question, draft: Draft) -> Reply:
    return _changed(question.work.with_text(draft.text), question.files.paths)


def _chosen(asked: Asked) -> tuple[str, Upload]:
    if not (name := expected(asked, "name", "")):
        raise unreadable()
    if asked["path"] is None:
        raise InputError(name, "this file did not arrive", "Choose it again.")
    return name, Upload(expected(asked, "token", ""), asked["path"])


def _open(question: Question, asked: Asked) -> Reply:
    name, upload = _chosen(asked)
    work, notes = axis_bytes.opened(upload.path.read_bytes(), name, question.encoding_and_sheet[0])
    axis_bytes.require_axis(Draft(work.text).values, name)
    return _started(work, question.work, notes)


def _started(work: Work, last: Work, notes: list[str]) -> Reply:
    """A new document keeps only the last one's standards. Its catalogs and prices are offered."""
    files = [*last.catalogs, *filter(None, [last.prices])]
    firms = {name: token for name, token in last.uploads.items() if name == last.standards}
    work, offer = replace(work, standards=last.standards, uploads=firms), None
    if files and not {file for _, file in named_files(work, Draft(work.text))} & set(files):
        notes = [*notes, f"The last axis used {', '.join(files)}. This one does not."]
        kept = ("catalogs", "with_builtin", "prices", "encoding", "sheet")
        offer = {key: getattr(last, key) for key in kept}
        offer["uploads"] = {
            name: token for name, token in last.uploads.items() if name in files
        } | firms
    return _changed(work, {}, note=str(linked(" ".join(notes))), offer=offer)


def _save(question: Question, asked: Asked) -> Reply:
    content = axis_bytes.saved(question.draft.text, question.work)
    return {"name": question.work.name, "base64": b64encode(content).decode()}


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
    key, standards = expected(asked, "key", ""), question.standards
    if value is None and standards and key in standards.values:
        what = "these standards fill that field in when it is empty"
        raise InputError(standards.name, what, "Give it a value of your own, or remove them.")
    return _reformed(question, question.draft.with_remedy(key, value))


def _attach(question: Question, asked: Asked) -> Reply:
    name, upload = _chosen(asked)
    work, kept_as = attached(question, expected(asked, "field", ""), name, upload)
    note = ""
    if not kept_as.endswith(name):
        note = (
            f"This axis has another file called {name}, so this one is called {kept_as}. "
            "Give it that name beside the saved axis."
        )
    return _changed(work, {**question.files.paths, kept_as: upload.path}, note=str(escape(note)))


def _detach(question: Question, asked: Asked) -> Reply:
    work = detached(question, expected(asked, "field", ""), expected(asked, "name", ""))
    return _changed(work, question.files.paths)


_JOBS: dict[str, Callable[[Question, Asked], Reply]] = {
    "page": _page,
    "answer": lambda question, _: answer_parts(question),
    "chart": lambda question, _: {"html": chart_html(question.selection)},
    "worksheet": _worksheet,
    "report": _report,
    "save": _save,
    "form": lambda question, _: {"form": form.form_html(question)},
    "example": lambda question, _: _started(example(), question.work, []),
    "open": _open,
    "add": _add,
    "remove": _remove,
    "remove_stray": _remove_stray,
    "remedy": _remedy,
    "attach": _attach,
    "detach": _detach,
    "price_rows": lambda question, _: {"html": catalog_tab.price_rows_html(question)},
    "parts": lambda question, asked: catalog_tab.parts_html(question.catalog, asked),
    "part": lambda question, asked: {
        "html": catalog_tab.part_html(question.catalog, expected(asked, "part", ""))
    },
    "equivalents": lambda question, asked: {
        "html": catalog_tab.equivalents_html(question.catalog, expected(asked, "code", ""))
    },
}
