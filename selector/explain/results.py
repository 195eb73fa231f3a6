"""The results of `select` and `check`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from selector.axis_file.writer import axis_document
from selector.explain.internals import SelectionInternals, WorksheetInternals
from selector.model.alerts import Tally, alerts_of
from selector.model.design import JSON_FORMAT, Design, Headroom, Remedy, design_rows, plain
from selector.notebook import html_table

if TYPE_CHECKING:
    import pandas as pd

    from selector.explain.describe import Margin
    from selector.mechanics.calculation import Calculation
    from selector.model.axis import Axis
    from selector.model.installation import Installation
    from selector.model.retrofit import Retrofit, ServiceLife
    from selector.search.problem import Candidates, Problem
    from selector.search.standings import Standings


class Tabular:
    """A result that is also a table, for CSV, pandas and notebooks."""

    @property
    def alerts(self) -> tuple[str, ...]:
        """Warnings on how the input was read."""
        return ()

    def _rows(self) -> tuple[list[str], list[list[Any]]]:
        raise NotImplementedError

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        header, rows = self._rows()
        return pd.DataFrame(rows, columns=header)

    def _repr_html_(self) -> str:
        from html import escape

        warning = "<b>Check your input:</b> "
        alerts = (f"<p>{warning * (not isinstance(a, Tally))}{escape(a)}</p>" for a in self.alerts)
        return "".join(alerts) + html_table(*self._rows())

    def _document(self) -> dict[str, Any]:
        shown = {key: value for key, value in vars(self).items() if not key.startswith("_")}
        return {"format": JSON_FORMAT, "alerts": list(self.alerts), **plain(shown)}


def _inputs(axis: Axis) -> dict[str, Any]:
    return {"inputs": plain(axis_document(axis)), "standards": axis.defaults.file}


@dataclass(frozen=True, eq=False, repr=False)
class Selection(Tabular):
    """The designs that pass, best first, and what else a designer needs to choose."""

    designs: tuple[Design, ...]
    bare_minimum: Design | None  # what would rank first but for its objections
    cheapest: Design | None  # of those with no objection
    by_kind: tuple[Design, ...]  # the best rail, bushing, ball spline and slide table
    standard_rail: Design | None  # the smallest with balls and no objection, if no application
    saving: Remedy | None  # a wider span than the default, with which a size smaller would do
    evaluated: int
    feasible: int
    by: str
    margins: tuple[Margin, ...]  # of the best design, or else of the nearest miss
    by_layout: tuple[Design, ...]
    next_smaller: Design | None
    nearest_miss: Design | None
    removed: dict[str, int]  # candidates by the first limit that they fail, if nothing passes
    remedies: tuple[Remedy, ...]
    headroom: Headroom | None
    installation: Installation | None  # of the best design
    left_out: dict[str, int]  # parts, by the reason
    advice: tuple[str, ...]
    assumptions: tuple[str, ...]
    _search: Standings
    _subject: Candidates | None  # the best design, or else the nearest miss
    _is_front: bool
    retrofit: Retrofit | None = None  # with `replaces`
    service_life: ServiceLife | None = None  # with `lasted`, as is the next
    implied_load_factor: float | None = None

    @property
    def internal(self) -> SelectionInternals:
        """For this package's own output. It is not public, and not in the JSON."""
        return SelectionInternals(self._search, self._is_front)

    @property
    def alerts(self) -> tuple[str, ...]:
        problem = self._search.problem
        return alerts_of(problem.axis, problem.catalog, problem.prices, problem.eligible)

    @property
    def best(self) -> Design | None:
        return self.designs[0] if self.designs else None

    def to_dict(self) -> dict[str, Any]:
        return self._document() | _inputs(self._search.problem.axis)

    def _rows(self) -> tuple[list[str], list[list[Any]]]:
        return design_rows(self.designs)

    def __repr__(self) -> str:
        return f"<Selection: {self.feasible} of {self.evaluated} pass, best {self.best!r}>"


class PhaseLoad(NamedTuple):
    """The load on the guides in one phase; where it varies, at the worst block's peak."""

    move: str
    phase: str
    distance_mm: float
    force_N: tuple[float, float, float]
    moment_Nm: tuple[float, float, float]


class BlockPhase(NamedTuple):
    """One block in one phase; where the load varies, at its peak."""

    move: str
    phase: str
    distance_mm: float
    radial_N: float
    lateral_N: float
    equivalent_N: float | None
    static_N: float | None
    mean_load_N: float | None  # over this phase


class Block(NamedTuple):
    number: int
    x_mm: float | None
    y_mm: float
    mean_load_N: float | None
    phases: tuple[BlockPhase, ...]
    peaks: tuple[BlockPhase, ...]


class Deciding(NamedTuple):
    life_block: int
    static_block: int
    static_move: str
    static_phase: str


@dataclass(frozen=True, eq=False, repr=False)
class Worksheet(Tabular):
    """The whole calculation of one design."""

    design: Design
    margins: tuple[Margin, ...]
    loads: tuple[PhaseLoad, ...]
    blocks: tuple[Block, ...]
    deciding: Deciding
    factors: dict[str, float]
    shaft: dict[str, float] | None
    headroom: Headroom
    installation: Installation
    advice: tuple[str, ...]
    assumptions: tuple[str, ...]
    _problem: Problem
    _calculation: Calculation
    service_life: ServiceLife | None = None  # with `lasted`, as is the next
    implied_load_factor: float | None = None

    @property
    def internal(self) -> WorksheetInternals:
        """For this package's own output. It is not public, and not in the JSON."""
        return WorksheetInternals(self._problem, self._calculation)

    @property
    def alerts(self) -> tuple[str, ...]:
        problem = self._problem
        alerts = alerts_of(problem.axis, problem.catalog, problem.prices, problem.eligible)
        return (*alerts, *(self.service_life.alerts if self.service_life else ()))

    def to_dict(self) -> dict[str, Any]:
        return self._document() | _inputs(self._problem.axis)

    def _rows(self) -> tuple[list[str], list[list[Any]]]:
        """A row for each block and phase, each with the design's verdict."""
        verdict = ["part", "life_km", "life_h", "static_safety", "passes"]
        header = ["block", "x_mm", "y_mm", *BlockPhase._fields[:-1], "mean_load_N", *verdict]
        own = [getattr(self.design, key) for key in verdict]
        return header, [
            [block.number, block.x_mm, block.y_mm, *phase[:-1], block.mean_load_N, *own]
            for block in self.blocks
            for phase in (*block.phases, *block.peaks)
        ]

    def __repr__(self) -> str:
        return f"<Worksheet of {self.design!r}>"
