"""The worksheet of a design that a search has already found."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from selector.catalog.names.part_names import index_of
from selector.explain.check import check_part, worksheet
from selector.explain.results import Selection, Worksheet
from selector.explain.trade_offs import with_shown_spans
from selector.model.axis import Axis
from selector.model.catalog import Catalog, Prices


def subject_worksheet(selection: Selection) -> Worksheet | None:
    """That of the best design, or else of the nearest miss, if there is one."""
    subject = selection._subject
    return None if subject is None else worksheet(selection._search.problem, subject, [])


def worksheet_at(selection: Selection, row: int) -> Worksheet:
    """That of a row of the candidates, with the spans that the tables and the chart give it."""
    search, miss = selection._search, selection.nearest_miss
    if miss and row == selection.internal.row_of(miss) and (sheet := subject_worksheet(selection)):
        return sheet
    candidates = search.candidates if search.passes[row] else with_shown_spans(search)
    return worksheet(search.problem, candidates.take(np.array([row])), [])


def worked_again(
    design: Mapping[str, Any], axis: Axis, catalog: Catalog, prices: Prices | None
) -> Worksheet:
    """The worksheet of a design, given by its JSON keys, with none of its choices left open."""
    layout = axis.layout._replace(
        rails=(design["rails"],),
        blocks_per_rail=(design["blocks_per_rail"],),
        rail_span=design["rail_span_mm"],
        block_span=None if axis.layout.touching else design["block_span_mm"],
    )
    preload = (design["preload_class"],) if design["preload_class"] else ()
    pinned = axis._replace(layout=layout, guide=axis.guide._replace(preload=preload))
    index = index_of(catalog)
    name = index.sure_name(index.row_of(design["maker"], design["series"], design["part"]))
    return check_part(name, pinned, catalog, prices)
