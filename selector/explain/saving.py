"""The one wider span that would save a size, where the spans were left to their defaults."""

from __future__ import annotations

import numpy as np

from selector.catalog.names.part_names import shortest_name
from selector.figures import as_given
from selector.model.design import Remedy
from selector.search import ranking
from selector.search.candidates import twins
from selector.search.standings import Standings
from selector.search.verdicts import sift

_WIDER = np.geomspace(1.1, 4.0, 8)
_NEXT_SIZES = (0.55, 0.87)  # of the nominal size: 15 to 12 is a step, and 15 to 14 is none
_ROUND_MM = 10.0


def saving(search: Standings, winner: int) -> Remedy | None:
    """The least widening of one span with which a size smaller passes and draws no objection.

    It must also beat the winner in the order asked for: a miniature often costs more.
    """
    problem, candidates, layout = search.problem, search.candidates, search.problem.axis.layout
    guides, guide = problem.guides, candidates.guide
    share = guides.class_size / guides.class_size[guide[winner]]
    smaller = (share >= _NEXT_SIZES[0]) & (share <= _NEXT_SIZES[1])
    smaller &= guides.kind == guides.kind[guide[winner]]
    smaller &= guides.cross_section_mm2 < guides.cross_section_mm2[guide[winner]]
    smaller &= guides.is_last_resort <= guides.is_last_resort[guide[winner]]
    alike = (smaller & (twins(problem) == np.arange(len(smaller))))[guide]
    alike &= candidates.rails == candidates.rails[winner]
    alike &= candidates.blocks_per_rail == candidates.blocks_per_rail[winner]
    rows = np.flatnonzero(alike)
    if (search.passes & ~search.objected)[rows].any():
        return None  # it is not the spans that keep it from winning
    step, row = np.divmod(np.arange(len(_WIDER) * len(rows)), max(len(rows), 1))
    to_beat = ranking.key(problem, candidates.take(np.array([winner])), search.by)[0]
    found = []
    for name in ("rail", "block"):
        column = f"{name}_span_mm"
        now = getattr(candidates, column)[winner]
        if getattr(layout, f"{name}_span") is not None or not now > 0:
            continue
        if name == "block" and layout.touching:
            continue
        spans = np.ceil(_WIDER * now / _ROUND_MM) * _ROUND_MM
        trials = candidates.take(rows[row]).replace(**{column: spans[step]})
        passes, life_km = sift(problem.sound(), trials, sure=True)
        if passes.any():
            rivals = np.flatnonzero(passes)
            passes[rivals] = ranking.key(problem, trials.take(rivals), search.by) < to_beat
        if passes.any():
            first = step[passes].min()
            passing = np.flatnonzero(passes & (step == first))
            order = ranking.ranked(problem, trials.take(passing), life_km[passing], search.by)
            part_row = int(guides.row[trials.guide[passing[order[0]]]])
            part, span = shortest_name(problem.catalog, part_row), float(spans[first])
            message = f"{name} span {as_given(span)} mm"
            found.append((first, Remedy(f"layout.{name}_span", span, message, part)))
    return min(found)[1] if found else None
