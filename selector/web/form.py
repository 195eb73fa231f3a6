"""The form for a draft."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from selector.catalog.applications import applications
from selector.catalog.load import load_catalog
from selector.errors import InputError, quoted
from selector.files import schema
from selector.files.schema import GROUPS, READING, Group
from selector.web.draft import Draft, Place, name_of
from selector.web.fields import Field, Typed, fields_of
from selector.web.question import Question
from selector.web.rendering import rendered

_FLAG_CHOICES = {"true": "yes", "false": "no"}


class Control(NamedTuple):
    name: str
    field: Field
    shown: Typed
    choices: dict[str, str]  # what each value is called

    @property
    def is_given(self) -> bool:
        return any(self.shown)


class Block(NamedTuple):
    """A group's controls, or those of one entry of a list."""

    name: str
    first: list[Control]
    more: list[Control]


class Panel(NamedTuple):
    name: str
    group: Group
    blocks: list[Block]
    is_list: bool

    @property
    def given(self) -> int:
        controls = (control for block in self.blocks for control in (*block.first, *block.more))
        return len(self.blocks) if self.is_list else sum(each.is_given for each in controls)


def form_html(question: Question) -> str:
    """The form for the work's text. The script lays the edits over it."""
    draft = Draft(question.work.text)
    return rendered(
        "form",
        panels=list(_panels(draft, _makers(question))),
        strays=list(stray_keys(draft)),
        work=question.work,
        reading=READING,
    )


def places(draft: Draft) -> Iterator[tuple[Field, Place]]:
    for section in ("", *schema.SECTIONS):
        fields = list(fields_of(section))
        for entry in range(len(draft.tables(section))):
            yield from ((field, (section, entry, field.key)) for field in fields)


def stray_keys(draft: Draft) -> Iterator[tuple[Place, str]]:
    """Keys that the schema lacks, with their values. They stay until the user removes them."""
    for section in ("", *schema.SECTIONS):
        known = schema.SECTIONS[section] if section else schema.TOP
        for entry, table in enumerate(draft.tables(section)):
            for key in (key for key in table if key not in known):
                dotted = ".".join(filter(None, (section, key)))
                yield (section, entry, key), f"{dotted} = {quoted(table[key])}"


def _makers(question: Question) -> list[str]:
    """The built-in ones are always offered, as they are switched on without a new form."""
    makers = set(load_catalog().parts.maker)
    with suppress(InputError):  # the answer tells of it
        makers |= set(question.catalog.parts.maker)
    return sorted(makers - {""})


def _panels(draft: Draft, makers: Sequence[str]) -> Iterator[Panel]:
    unlabelled = {name: Group(name.capitalize(), entry=name) for name in schema.SECTIONS}
    controls: dict[tuple[str, int], list[Control]] = {}
    for field, place in places(draft):
        value = draft.value(place)
        if value is not None or not field.label.only_if_given:
            control = _control(field, place, value, makers)
            controls.setdefault((field.label.group or field.section, place[1]), []).append(control)
    for name in dict.fromkeys([*GROUPS, *unlabelled]):
        is_list = name in schema.LISTS
        blocks = []
        for entry in range(len(draft.tables(name)) if is_list else 1):
            own = controls.get((name, entry), [])
            first = [control for control in own if control.field.label.first] or own
            more = [control for control in own if control not in first]
            blocks.append(Block(name_of((name, entry, "")) or "axis", first, more))
        yield Panel(name or "axis", GROUPS.get(name) or unlabelled[name], blocks, is_list)


def _control(field: Field, place: Place, value: Any, makers: Sequence[str]) -> Control:
    shown = field.shown(value)
    of_the_catalog = {"guide.makers": makers, "application": list(applications())}
    known = of_the_catalog.get(name_of(place), field.choices)
    choices = {choice: choice.replace("_", " ") for choice in known}
    if field.kind == "flag":
        choices = dict(_FLAG_CHOICES)
    if field.kind in ("one", "several", "pictures", "flag"):
        picked = [
            _spelt_as(text, choices) for text in ([shown] if isinstance(shown, str) else shown)
        ]
        # What the file has stays on offer, even if it is not one of ours.
        choices |= {text: text for text in picked if text and text not in choices}
        shown = picked[0] if isinstance(shown, str) else picked
    return Control(name_of(place), field, shown, choices)


def _spelt_as(text: str, choices: Mapping[str, str]) -> str:
    same = (key for key, said in choices.items() if text.casefold() == said.casefold())
    return next(same, text)
