"""How often a design must be greased, by its maker's advice."""

from __future__ import annotations

import math

from selector.figures import at_least, at_most
from selector.mechanics.calculation import Calculation
from selector.model.catalog import Catalog, SeriesNotes

# NB's advice serves where the catalog has none from a part's own maker.
_USUAL, _USUAL_MAKER = SeriesNotes(relubricate_km=1000.0, relubricate_months=6.0), "NB"


def relubrication_h(c: Calculation, i: int, catalog: Catalog) -> float | None:
    """In hours of running; None if the axis gives no motion."""
    if c.axis.motion.unstated:
        return None
    advice = _advice(c, i, catalog)
    hours_a_month = c.cases.hours_per_day[i] * c.cases.days_per_year[i] / 12
    by_distance = (_interval_km(c, i, advice) or math.inf) / c.cases.km_per_hour[i]
    return float(min(by_distance, (advice.relubricate_months or math.inf) * hours_a_month))


def relubrication_sentence(c: Calculation, i: int, catalog: Catalog) -> str:
    advice, hours = _advice(c, i, catalog), relubrication_h(c, i, catalog)
    km, months = _interval_km(c, i, advice), advice.relubricate_months
    every = [f"{at_least(km)} km"] if km else []
    every += [f"{months:g} months"] if months else []
    whose = _USUAL_MAKER if advice is _USUAL else c.guides.maker[i]
    words = f"{whose} advises relubricating every {' or '.join(every)}"
    if advice.relubricate_by_load and (load := _load_ratio(c, i)) > 0:
        words += f" at a mean load of {at_most(100 * load, 2)} % of the rating"
    if hours is not None:
        words += f", which is about {at_least(hours, 2)} h of running here"
    note = advice.relubricate_note
    if advice is _USUAL and c.guides.maker[i] != _USUAL_MAKER:
        note = "The catalog has no interval from this part's own maker."
    return f"{words}. {note}".strip()


def _advice(c: Calculation, i: int, catalog: Catalog) -> SeriesNotes:
    own = catalog.series_notes[int(c.guides.row[i])]
    return own if own.relubricate_km or own.relubricate_months else _USUAL


def _interval_km(c: Calculation, i: int, advice: SeriesNotes) -> float | None:
    """Beyond a table by load, or with the load unknown, the maker's general interval holds."""
    for up_to, km, falls_with_load in advice.relubricate_by_load:
        if (load := _load_ratio(c, i)) < up_to:
            return km / load if falls_with_load else km
    return advice.relubricate_km


def _load_ratio(c: Calculation, i: int) -> float:
    """P/C, with the load factor in P."""
    return float(c.cases.load_factor[i] * c.loading.mean_N[i] / c.dynamic_rating_N[i])
