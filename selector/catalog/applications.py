"""The defaults for each kind of machine, from catalogs/applications.csv."""

from __future__ import annotations

from functools import cache

from selector.catalog.shipped import shipped_records
from selector.model.axis import Application


@cache
def applications() -> dict[str, Application]:
    return {
        row["application"]: Application(
            name=row["application"],
            rating_ratio=float(row["rating_ratio"]),
            rating_ratio_source=row["rating_ratio_source"],
            static_safety=float(row["static_safety"]),
            static_safety_source=row["static_safety_source"],
            min_size=float(row["min_size"]),
            preload=tuple(row["preload"].split()),
            kinds=tuple(row["kinds"].split()),
        )
        for row in shipped_records("applications.csv")
    }
