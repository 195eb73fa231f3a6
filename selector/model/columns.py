"""A table held as one array a column."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Self, TypeAlias, TypeVar

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

Floats: TypeAlias = "NDArray[np.float64]"
Ints: TypeAlias = "NDArray[np.intp]"
Flags: TypeAlias = "NDArray[np.bool_]"
Texts: TypeAlias = "NDArray[np.object_]"
# One figure, or one for each of many cases.
Number: TypeAlias = "float | Floats"
Vector: TypeAlias = "tuple[Number, Number, Number]"
ROUNDING = 1e-9  # figures that differ by a smaller share are taken as equal

_Result = TypeVar("_Result")
_FEW_VALUES = 2000  # up to here, copies of a row are quicker to make than a view that repeats it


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

    def __init_subclass__(cls) -> None:
        for name in cls.__annotations__:
            setattr(cls, name, _Gathered(name))


class _Gathered:
    """Stands for a column until a table has its own, as `cached_property` does."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, table: Columns | None, _: type) -> Any:
        if table is None:
            return self
        own = table.__dict__
        if "_source" not in own:
            raise AttributeError(self.name)
        own[self.name] = column = gather(getattr(own["_source"], self.name), own["_rows"])
        return column


def gather(column: Any, rows: Ints | None) -> Any:
    """The given rows of one column; a value that is no array holds for every row."""
    if rows is None or not isinstance(column, np.ndarray):
        return column
    if column.shape[-1] == 1 or (column.size and not column.strides[-1]):
        column = column[..., :1]
        if column.size * len(rows) > _FEW_VALUES:
            return np.broadcast_to(column, (*column.shape[:-1], len(rows)))
        return column.repeat(len(rows), -1)
    return column.take(rows, -1)


def numbered(*columns: np.ndarray) -> Ints:
    """A number from 0 up that rows share if they are equal in these columns."""
    numbers = np.zeros(len(columns[0]), np.intp)
    for place, column in enumerate(columns):
        own = distinct(column)[1] if column.dtype == object else _ranks(column)
        numbers = _ranks(numbers * len(own) + own) if place else own
    return numbers


def distinct(texts: Texts) -> tuple[list[str], Ints]:
    """The different texts of a column, and the place of each row's among them."""
    # Like rows mostly stand together, so only the first of each run is looked up.
    starts = np.ones(len(texts), bool)
    starts[1:] = texts[1:] != texts[:-1]
    places: dict[str, int] = {}
    of_run = [places.setdefault(text, len(places)) for text in texts[starts].tolist()]
    return list(places), np.array(of_run, np.intp)[starts.cumsum() - 1]


def _ranks(figures: np.ndarray) -> Ints:
    return np.unique(figures, return_inverse=True)[1]


def in_chunks(stop: int, size: int, start: int = 0) -> list[slice]:
    """The rows from `start` to `stop`, at most `size` at a time."""
    return [slice(at, min(at + size, stop)) for at in range(start, stop, size)]


def in_threads(work: Callable[[Any], _Result], items: Iterable[Any]) -> Iterator[_Result]:
    """As `map`, on two cores, for work that is mostly done outside Python."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(2) as threads:
        yield from threads.map(work, items)
