"""The one error that bad input raises."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

_LONGEST_QUOTE = 60
_NAMES_SHOWN = 5


class InputError(ValueError):
    """Input that cannot be used. The message says where it is, what is wrong and the remedy."""

    def __init__(self, where: str, what: str, remedy: str = "") -> None:
        super().__init__(where, what, remedy)
        self.where, self.what, self.remedy = where, what, remedy

    def __str__(self) -> str:
        place = f"{self.where}: " if self.where else ""
        return f"{place}{self.what}. {self.remedy}".rstrip()


def quoted(value: Any) -> str:
    """A user's value, short enough for a message."""
    try:
        text = value if isinstance(value, str) else str(value)
    except (ValueError, RecursionError):  # an integer or a nesting too large to print
        text = type(value).__name__
    return f"'{text}'" if len(text) <= _LONGEST_QUOTE else f"'{text[:_LONGEST_QUOTE]}...'"


def did_you_mean(word: str, choices: Iterable[str], otherwise: str = "") -> str:
    """A remedy that names the nearest choices; with none near, `otherwise` or the whole list."""
    from difflib import get_close_matches

    by_folded = {choice.casefold(): choice for choice in choices}
    near = get_close_matches(word[:_LONGEST_QUOTE].casefold(), by_folded, n=3, cutoff=0.6)
    if near:
        return "Did you mean " + " or ".join(f"'{by_folded[name]}'" for name in near) + "?"
    return otherwise or f"Did you mean one of: {', '.join(by_folded.values())}?"


def some_names(names: Sequence[str], most: int = _NAMES_SHOWN) -> str:
    """The first few of a list that may be long, for a note."""
    more = len(names) - most
    return ", ".join(map(quoted, names[:most])) + (f" and {more:,} more" * (more > 0))
