"""A table held as one array a column."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Self, TypeAlias

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

Floats: TypeAlias = "NDArray[np.float64]"
Ints: TypeAlias = "NDArray[np.intp]"
Flags: TypeAlias = "NDArray[np.bool_]"
Texts: TypeAlias = "NDArray[np.object_]"
# One figure, or one for each of many cases.
Number: TypeAlias = "float | Floats"


class Columns:
    """Named arrays whose last axis runs over the rows. Subclasses declare the names.

    `take` gathers a column only when it is first read, so a calculation on a million chosen rows
    pays for just the columns that it uses. A last axis of length one holds for every row.
    """

    def __init__(self, **arrays: Any) -> None:
        vars(self).update(arrays)

    def take(self, rows: Ints) -> Self:
        """The given rows, in the given order."""
        return type(self)(_source=self, _rows=rows)

    def replace(self, **arrays: Any) -> Self:
        """The same rows with some columns changed."""
        return type(self)(_source=self, _rows=None, **arrays)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is read-only")

    if not TYPE_CHECKING:  # hidden, so that a misspelt column is a type error

        def __getattr__(self, name):
            own = vars(self)
            if name.startswith("_") or "_source" not in own:
                raise AttributeError(name)
            own[name] = column = gather(getattr(own["_source"], name), own["_rows"])
            return column


def gather(column: Any, rows: Ints | None) -> Any:
    """The given rows of one column; a value that is no array holds for every row."""
    if rows is None or not isinstance(column, np.ndarray):
        return column
    if column.shape[-1] == 1:
        return np.broadcast_to(column, (*column.shape[:-1], len(rows)))
    return column.take(rows, axis=-1)
