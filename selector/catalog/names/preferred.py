"""The parts that a list of preferred makers, series and parts stands for."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from selector.catalog.names.lookup import named_parts
from selector.catalog.names.part_filter import matching
from selector.errors import InputError, quoted
from selector.model.alerts import Alert
from selector.model.catalog import Catalog
from selector.model.columns import Flags


def preferred_parts(catalog: Catalog, names: Sequence[str]) -> tuple[Flags, tuple[str, ...]]:
    """By [part], and a warning for each name that the catalog lacks. With no names, every part.

    Such a name is not refused, since a firm's list serves with any catalog.
    """
    preferred, alerts = np.full(len(catalog), not names), []
    for name in names:
        if (meant := _meant(catalog, name)).any():
            preferred |= meant
        else:
            lack = f"the catalog has no maker, series or part {quoted(name)}"
            alerts.append(Alert(f"guide.preferred: {lack}, so that name counts for nothing."))
    return preferred, tuple(alerts)


def _meant(catalog: Catalog, name: str) -> Flags:
    """A maker, or else a series, a maker's series such as "THK SHS", or a part."""
    maker, _, series = name.rpartition(" ")
    for makers, of_series in (([name], []), ([], [name]), ([maker], [series])):
        with suppress(InputError):
            meant = matching(catalog.parts, "maker", makers, "")
            return meant & matching(catalog.parts, "series", of_series, "")
    meant = np.zeros(len(catalog), bool)
    with suppress(InputError):
        meant[list(named_parts(catalog, name, "")[0].rows)] = True
    return meant
