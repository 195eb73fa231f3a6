"""Parts and findings as plain values, for JSON and CSV. An unknown value is None."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from selector.catalog.names.part_names import shortest_name
from selector.model.catalog import Catalog, Parts
from selector.model.columns import Ints
from selector.model.rating_basis import rating_at_100_km

if TYPE_CHECKING:
    from selector.catalog.findings import Finding

Record = dict[str, Any]

PART_KEYS = (*Parts.__annotations__, "C_100km_N", "source_document", "unique_name")
_CLASS_FIGURES = (
    *("preload_N", "clearance_min_um", "clearance_max_um"),
    *("stiffness_N_per_um", "lateral_stiffness_N_per_um"),
)
FINDING_KEYS = ("severity", "row", "column", "message")


def part_records(catalog: Catalog, rows: Ints) -> list[Record]:
    parts = catalog.parts.take(rows)
    columns = [getattr(parts, name).tolist() for name in Parts.__annotations__]
    columns.append(rating_at_100_km(parts).tolist())
    columns.append([catalog.source_title(key) for key in parts.source])
    columns.append([shortest_name(catalog, row) for row in rows.tolist()])
    return [
        dict(zip(PART_KEYS, map(_known, row), strict=True)) for row in zip(*columns, strict=True)
    ]


def part_sheet(catalog: Catalog, row: int) -> Record:
    """One part's figures, its preload classes, and what its maker says of the series."""
    classes, series = catalog.preloads, catalog.series_notes[row]
    return part_records(catalog, np.array([row]))[0] | {
        "preload_classes": [
            {
                "name": classes.name[each],
                "level": _known(classes.level[each]),
                **{key: _known(float(getattr(classes, key)[each])) for key in _CLASS_FIGURES},
                "standard": bool(classes.standard[each]),
                "source_documents": [catalog.sources[k] for k in classes.source[each].split("+")],
            }
            for each in np.flatnonzero(classes.part == row)
        ],
        "accuracy_classes": list(series.accuracy_classes),
        "relubricate_km": series.relubricate_km,
        "relubricate_months": series.relubricate_months,
        "series_notes": series.notes or None,
    }


def finding_record(finding: Finding) -> Record:
    message = f"{finding.what}. {finding.remedy}"
    values = (finding.severity, finding.row, finding.column, message)
    return dict(zip(FINDING_KEYS, values, strict=True))


def _known(value: object) -> object:
    return None if value == "" or value != value else value
