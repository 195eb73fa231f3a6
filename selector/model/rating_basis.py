"""Dynamic ratings on one basis, so that makers can be compared."""

from __future__ import annotations

import numpy as np

from selector.model.catalog import Parts
from selector.model.columns import Floats, Number

LIFE_EXPONENTS = {"ball": 3.0, "roller": 10 / 3}


def life_exponent(parts: Parts) -> Floats:
    return np.where(
        parts.rolling_element == "roller", LIFE_EXPONENTS["roller"], LIFE_EXPONENTS["ball"]
    )


def restated_rating(rating_N: Number, from_km: Number, to_km: Number, exponent: Number) -> Floats:
    """C·(from/to)^(1/p): the same dynamic rating for another distance (ISO 14728-1)."""
    return rating_N * np.divide(from_km, to_km) ** (1 / exponent)


def rating_at_100_km(parts: Parts) -> Floats:
    """The load, in N, under which each part lasts 100 km: a 50 km C divided by 2^(1/p)."""
    return restated_rating(parts.C_N, parts.rating_km, 100, life_exponent(parts))
