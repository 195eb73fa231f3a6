"""Running parallelism: how true a block runs along its rail, by grade and by the rail's length."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from selector.model.columns import ROUNDING, Floats, Ints, Texts

NO_TABLE = 0


class GradeTables(NamedTuple):
    """The makers' tables on one scale of lengths. A table has the grades that a guide is sold in.

    Grades are lowest first. Where there is no such grade, or its table has ended, the figure is
    infinite; so it is all through table NO_TABLE, and in the last step, which has no end.
    """

    up_to_mm: Floats  # [step], but for the last
    parallelism_um: Floats  # [table, step, grade]
    grades: Texts  # [table, grade]

    def at(self, table: Ints, length_mm: Floats) -> Floats:
        """[design, grade]. An unknown length sorts into the last step."""
        return self.parallelism_um[table, np.searchsorted(self.up_to_mm, length_mm - 1e-6)]

    def lowest_within(self, table: Ints, length_mm: Floats, limit_um: Floats) -> Texts:
        """Each design's lowest grade that meets the limit, or else its finest, or else blank."""
        figures = self.at(table, length_mm)
        finest = figures.min(axis=1)
        grade = (figures <= np.maximum(limit_um * (1 + ROUNDING), finest)[:, None]).argmax(axis=1)
        return np.where(np.isinf(finest), "", self.grades[table, grade])
