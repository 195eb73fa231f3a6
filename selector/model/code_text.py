"""An order code as it was typed, brought to one spelling."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

# Cyrillic and Greek capitals that look like Latin ones.
_LOOK_ALIKES = str.maketrans("АВЕКМНОРСТУХІЅΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "ABEKMHOPCTYXISABEZHIKMNOPTYX")
_WORDS = re.compile(r"(?:[^\W_]|\*)+")


class Squeezed(NamedTuple):
    text: str  # capitals, digits and stars
    gaps: frozenset[int]  # where a space or a sign stood, and the two ends
    signs: frozenset[int]  # those of the gaps that were more than spaces

    def splits_a_number(self, at: int) -> bool:
        return at not in self.gaps and self.text[at - 1 : at + 1].isdigit()


def squeezed(code: str) -> Squeezed:
    """
    >>> squeezed("mgn-12 Н").text
    'MGN12H'
    """
    if not code.isascii():
        code = unicodedata.normalize("NFKC", code).upper().translate(_LOOK_ALIKES)
        code = "".join(each for each in code if unicodedata.category(each) != "Cf")
    code = code.upper()
    text, gaps, signs, end = "", {0}, set(), 0
    for word in _WORDS.finditer(code):
        if code[end : word.start()].strip():
            signs.add(len(text))
        text, end = text + word[0], word.end()
        gaps.add(len(text))
    return Squeezed(text, frozenset(gaps), frozenset(signs))
