"""The makers' tables of factors. docs/method.md names the source of each."""

from __future__ import annotations

import numpy as np

from selector.model.columns import Floats, Ints, Number

# Top speeds in m/s, and the upper end of the load factor's band up to each and above the last.
LOAD_FACTORS = {
    "thk": ((0.25, 1.0, 2.0), (1.2, 1.5, 2.0, 3.5)),
    "nb": ((0.25, 1.0), (1.5, 2.0, 3.5)),
}
DEFAULT_LOAD_FACTORS = "thk"
# The upper end of NB's bands.
STATIC_SAFETY = {"normal": 2.0, "smooth": 4.0, "impact": 5.0}
DEFAULT_SERVICE = "normal"
# The lower end of HIWIN's band "with shocks and vibrations", 2 to 3.5.
SHOCK_SERVICE, SHOCK_LOAD_FACTOR = "impact", 2.0
SOFTEST_HRC = 40.0
HOTTEST_C = 200.0
RATED_RELIABILITY = 0.9

_CONTACT = np.array([np.nan, 1.0, 0.81, 0.72, 0.66, 0.61, 0.60])
_STRADDLE = {3: 1.0, 4: 1.41, 5: 1.46, 6: 1.28, 8: 1.25}


def load_factor(table: str, top_speed: Number) -> Number:
    speeds, factors = LOAD_FACTORS[table]
    # 15 m/min must land in the band that ends at 0.25 m/s, whatever the last bit.
    return np.array(factors)[np.searchsorted(speeds, top_speed * (1 - 1e-9))]


def hardness_factor(hrc: Number) -> Number:
    return np.interp(hrc, (SOFTEST_HRC, 50, 55, 58), (0.27, 0.53, 0.8, 1.0))


def temperature_factor(celsius: Number) -> Number:
    return np.interp(celsius, (100, 125, 150, 175, HOTTEST_C), (1.0, 0.92, 0.85, 0.77, 0.70))


def reliability_factor(reliability: Number) -> Number:
    return 0.95 * (np.log(reliability) / np.log(RATED_RELIABILITY)) ** (2 / 3) + 0.05


def contact_factor(close_blocks: Ints) -> Floats:
    return _CONTACT[close_blocks]


def straddle_factor(ball_rows: Floats) -> Floats:
    """The gain in a bushing's C when two rows of balls share the load; none if unlisted."""
    return np.select([ball_rows == rows for rows in _STRADDLE], list(_STRADDLE.values()), 1.0)
