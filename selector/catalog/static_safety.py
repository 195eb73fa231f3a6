"""The least static safety that a part's maker allows, where that is more than the usual 2."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from selector.catalog.shipped import shipped_records
from selector.model.columns import Floats


def makers_static_safety(cells: dict[str, Any]) -> dict[str, Floats]:
    """The two columns of `Parts`. A rule's maker is one word, so "Bosch-Rexroth AG" has it too."""
    makers = cells["maker"]
    words = {maker: re.findall(r"\w+", maker.casefold()) for maker in set(makers.tolist())}
    least, overhead = np.full((2, len(makers)), np.nan)
    for rule in shipped_records("static-safety.csv"):
        applies = np.zeros(len(makers), bool)
        for maker in words:
            if rule["maker"].casefold() in words[maker]:
                applies |= makers == maker
        for name in ("kind", "rolling_element"):
            if rule[name]:
                applies &= cells[name] == rule[name]
        least[applies] = float(rule["least"])
        overhead[applies] = float(rule["least_overhead"] or rule["least"])
    return {"least_static_safety": least, "least_static_safety_overhead": overhead}
