"""Warnings on how the input was read, which stand at the top of an answer.

A reader puts an `Alert` among the notes of its axis, machine, catalog or prices. A result lists
those as its `alerts`, and the other notes among its assumptions.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Protocol


class Alert(str):
    """A note that must not be missed, because the input may not mean what was read."""


class Tally(Alert):
    """A count of what was read, which stands at the top too but is no warning."""


class Noted(Protocol):
    @property
    def notes(self) -> Iterable[str]: ...


def alerts_of(*inputs: Noted | None) -> tuple[str, ...]:
    notes = (note for each in inputs if each is not None for note in each.notes)
    return tuple(dict.fromkeys(note for note in notes if isinstance(note, Alert)))


def without_alerts(notes: Iterable[str]) -> list[str]:
    return [note for note in notes if not isinstance(note, Alert)]
