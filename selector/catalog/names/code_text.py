"""An order code as it was typed, brought to one spelling."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

# Cyrillic and Greek capitals that look like Latin ones.
_LOOK_ALIKES = str.maketrans("АВЕКМНОРСТУХІЅΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "ABEKMHOPCTYXISABEZHIKMNOPTYX")
_WORDS = re.compile(r"(?:[^\W_]|\*)+")
_MM = {
    "mm": 1.0,
    "cm": 10.0,
    "m|met(?:er|re)s?": 1000.0,
    "in|inch(?:es)?|[\"″”]|''": 25.4,
    "ft|foot|feet|['′]": 304.8,
}
_LENGTH = re.compile(
    r"(?i)(?:(?<=[\s=+×(-])|(?<=[\s=+×(-][LX]))(?P<number>[0-9]{1,5}(?:[.,][0-9]{1,3})?)"
    rf"(?:[ -](?P<over>[0-9]{{1,2}})/(?P<under>2|4|8|16))? ?(?P<unit>{'|'.join(_MM)})(?!\w)"
)


class SpeltLength(NamedTuple):
    code: str  # with the length in whole mm
    mm: int
    may_be_letters: bool  # of the code, as the C and M of "MGNR12 150 CM" are


def spelt_length(code: str) -> SpeltLength | None:
    """The last length that has a unit, rounded down to a millimetre.

    >>> [spelt_length(code).code for code in ('MGN12H 12"', "HGR20 1,5 m", "HGR20-1,000mm")]
    ['MGN12H 304mm', 'HGR20 1500mm', 'HGR20-1000mm']
    """
    if not (lengths := list(_LENGTH.finditer(code))):
        return None
    found = lengths[-1]
    size = next(mm for unit, mm in _MM.items() if re.fullmatch(unit, found["unit"], re.I))
    number = found["number"].replace(",", ".")
    if size == 1 and re.fullmatch(r"[0-9]{1,2}\.[0-9]{3}", number):  # no rail is 1.2 mm long
        number = number.replace(".", "")
    fraction = int(found["over"] or 0) / int(found["under"] or 1)
    mm = int(round((float(number) + fraction) * size, 6))
    in_mm = f"{code[: found.start()]}{mm}mm{code[found.end() :]}"
    return SpeltLength(in_mm, mm, found["unit"] in ("M", "CM"))


class Squeezed(NamedTuple):
    text: str  # capitals, digits and stars
    gaps: frozenset[int]  # where a space or a sign stood, and the two ends
    signs: dict[int, str]  # what stood in those of the gaps that were more than spaces

    def spaced(self, start: int = 0) -> str:
        """The text from `start` on, with its signs, and a space in each other gap."""
        places = range(start, len(self.text))
        return "".join(self.signs.get(at, " " * (at in self.gaps)) + self.text[at] for at in places)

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
    text, gaps, signs, end = "", {0}, {}, 0
    for word in _WORDS.finditer(code):
        if sign := code[end : word.start()].strip():
            signs[len(text)] = sign
        text, end = text + word[0], word.end()
        gaps.add(len(text))
    return Squeezed(text, frozenset(gaps), signs)
