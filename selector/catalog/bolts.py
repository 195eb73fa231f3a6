"""Threads and through holes, in the catalog's one spelling: "M6", "Ø6.6" or "M8/Ø6.8"."""

from __future__ import annotations

import re

# The sizes that guides use, each with its coarse pitch (ISO 261; M2.3 and M2.6 are old JIS sizes).
_COARSE_PITCH = {
    1: 0.25, 1.4: 0.3, 1.6: 0.35, 2: 0.4, 2.3: 0.4, 2.5: 0.45, 2.6: 0.45, 3: 0.5, 4: 0.7, 5: 0.8,
    6: 1, 8: 1.25, 10: 1.5, 12: 1.75, 14: 2, 16: 2, 18: 2.5, 20: 2.5, 22: 2.5, 24: 3,
    30: 3.5, 36: 4,
}  # fmt: skip
_LEAST_PLAY_MM = 0.15  # of a bolt in its hole; ours
_NUMBER = r"([0-9]{1,3}(?:\.[0-9]{1,3})?)"
_COUNT = r"(?:[0-9]{1,2}[-x](?=\D))?"  # as in 4-M6
_THREAD = rf"{_COUNT}m{_NUMBER}(?:xp?{_NUMBER})?(?:[x-]?l?{_NUMBER})?(?:mm|l|deep|thru|through)*"
_HOLE = rf"{_COUNT}(?:ø|⌀|∅|φ|ф|dia\.?|d)?{_NUMBER}(?:mm|thru|through)*"


def standard_holes(text: str) -> str | None:
    """A block's mounting holes as they were typed; None if they are not understood.

    >>> [standard_holes(text) for text in ("m6", "M6x8", "M6 × 0.75", "6,6", "4-M8 / φ6.8")]
    ['M6', 'M6', 'M6x0.75', 'Ø6.6', 'M8/Ø6.8']
    """
    found = []
    for each in "".join(text.lower().replace(",", ".").replace("×", "x").split()).split("/"):
        if thread := re.fullmatch(_THREAD, each):
            size, second = float(thread[1]), float(thread[2] or "inf")
            # A second figure is the depth or the pitch, and only a fine pitch matters.
            is_fine = second < _COARSE_PITCH.get(size, 0)
            found.append(f"M{size:g}" + f"x{second:g}" * is_fine)
        elif hole := re.fullmatch(_HOLE, each):
            found.append(f"Ø{float(hole[1]):g}")
        else:
            return None
    return "/".join(sorted(found))


def standard_bolt(text: str) -> str | None:
    """A rail's bolt, from its name, its bare size or the diameter of its hole.

    >>> [standard_bolt(text) for text in ("m6x20", "6", "Ø7", "6.6")]
    ['M6', 'M6', 'M6', 'M6']
    """
    holes = standard_holes(text)
    if holes is None or "/" in holes:
        return None
    if holes.startswith("M"):
        return holes
    size = float(holes[1:])
    return f"M{size:g}" if text[0].isdigit() and size in _COARSE_PITCH else _bolt_for(size)


def fastenings(holes: str) -> set[str]:
    """The ways to bolt on to these holes. Through holes that take one bolt are alike."""
    return {
        f"through {_bolt_for(float(each[1:]))}" if re.fullmatch(f"Ø{_NUMBER}", each) else each
        for each in holes.split("/")
    }


def _bolt_for(hole_mm: float) -> str | None:
    fitting = [size for size in _COARSE_PITCH if size <= hole_mm - _LEAST_PLAY_MM]
    return f"M{max(fitting):g}" if fitting else None
