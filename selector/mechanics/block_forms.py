"""The blocks' loads as matrix products, for many samples of one case.

What presses, lifts or pushes a block is linear in some terms: Fy, Fz, the three moments, the sizes
of moments that have no sign, and the sizes of those that have one. The coefficients come from
`loads`, so that the formulas stand only there.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from selector.mechanics import loads
from selector.model.columns import Flags, Floats, Ints, in_chunks

if TYPE_CHECKING:
    from selector.mechanics.calculation import Calculation

# Samples × designs, to stay in the processor's cache. With a power of two, rows would clash in it.
VALUES_AT_ONCE = 32_000
_FEWEST_AT_ONCE = 4  # designs, which share the reading of the terms


class BlockForms:
    """For the blocks at `x` and `y`, under terms of [5, sample], or of [8, sample] with `play`."""

    def __init__(self, c: Calculation, x: Floats, y: Floats, *, static: bool, play: bool) -> None:
        unit = np.eye(11)[:, [n for n in range(11) if play or not 5 <= n < 8], None]
        force = np.concatenate([0 * unit[:1], unit[:2]])
        on_blocks = loads.block_loads(
            force, unit[2:5], c.levers, x[:, None, None], y[None, :, None], unit[5:8]
        )._replace(moment_Nmm=unit[5:8] + unit[8:])
        pressed, lifted, sideways, more = loads.ways(on_blocks, c.levers, c.guides, static=static)
        each = (pressed, more + sideways, lifted, more - sideways)
        # [design, form, term]: pressing at each x and y and pushing at each x, then the other way.
        forms = np.concatenate([form.reshape(-1, *form.shape[-2:]) for form in each])
        self._forms, self._along, self._across = forms.transpose(2, 0, 1), len(x), len(y)
        # The other way may only turn the signs. On two rails of spaced blocks, no size counts.
        self._both_ways = np.add(*np.split(forms, 2)).any(axis=(0, 1))
        self._sized: Any = forms[:, -3:].any(axis=(0, 1))

    def of(self, designs: Ints | slice, kind: Any) -> Any:
        """Their forms, less those that none of them needs, in that kind of number."""
        count = self._forms.shape[1] // (1 if self._both_ways[designs].any() else 2)
        terms = slice(None if self._sized[designs].any() else -3)
        return np.ascontiguousarray(self._forms[designs, :count, terms], kind)

    def pieces(self, terms: Any, *traits: Flags) -> Iterator[tuple[Ints, slice, Any, Any]]:
        """Some designs that are alike in the traits, some samples, and their `sides`."""
        kinds = sum(flag << bit for bit, flag in enumerate((self._both_ways, self._sized, *traits)))
        samples = terms.shape[1]
        for kind in np.flatnonzero(np.bincount(kinds)):
            alike = np.flatnonzero(kinds == kind)
            forms = self.of(alike, terms.dtype)
            for some in in_chunks(len(alike), max(VALUES_AT_ONCE // samples, _FEWEST_AT_ONCE)):
                for rows in in_chunks(samples, VALUES_AT_ONCE // len(alike[some])):
                    yield alike[some], rows, *self.sides(forms[some], terms[:, rows])

    def sides(self, forms: Any, terms: Any) -> tuple[Any, Any]:
        """R by [design, x, y, sample] and S by [design, x, 1, sample]."""
        if forms.shape[2] > len(terms):
            terms = np.concatenate([terms, np.abs(terms[2:5])])
        along, half = self._along, self._along * (self._across + 1)
        ways = (forms.reshape(-1, len(terms)) @ terms).reshape(*forms.shape[:2], -1)
        if forms.shape[1] == half:
            ways = np.abs(ways, out=ways)
        else:
            ways = np.maximum(ways[:, :half], ways[:, half:])
        return ways[:, :-along].reshape(len(ways), along, self._across, -1), ways[:, -along:, None]
