"""A log's times: times of day, counts since 1970, and clocks that are printed too coarsely."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

from selector.model.columns import Floats
from selector.traces.noise import scatter

_TIME_OF_DAY = re.compile(
    r"(?:[^:]{6,30}[T _])?(?P<hours>[01]?\d|2[0-4]):(?P<minutes>[0-5]\d):(?P<seconds>[0-5]\d)"
    r"(?:[.,](?P<fraction>\d+)|:(?P<ms>\d{3}))? ?(?:(?P<half>[AP])\.?M\.?)? ?"
    r"(?:Z|UTC|GMT)?(?:(?P<sign>[-+])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d))?",
    re.IGNORECASE,
)
_DAY_S = 86_400.0
_SINCE_1970_S = (1e9, 4e9)  # from the year 2001 to 2096
_MANY_ROWS = 50


def second_of_day(cell: str) -> float | None:
    """Of a time such as 13:00:01.250 or 1:00:01.250 PM. A date before it is passed over."""
    if not (found := _TIME_OF_DAY.fullmatch(cell)):
        return None
    hours, minutes = int(found["hours"]), int(found["minutes"])
    if found["half"]:
        hours = hours % 12 + 12 * (found["half"] in "Pp")
    if found["sign"]:  # the zone changes with summer time
        hours -= int(found["sign"] + found["zone_hours"])
        minutes -= int(found["sign"] + found["zone_minutes"])
    seconds = float(f"{found['seconds']}.{found['fraction'] or found['ms'] or 0}")
    return 3600 * hours + 60 * minutes + seconds


def seconds_on_the_clock(cells: Iterable[str]) -> Floats:
    """Times of day as seconds that go on past midnight, and NaN for any other cell."""
    time: Floats = np.array(list(map(second_of_day, cells)), dtype=float)
    known = np.flatnonzero(~np.isnan(time))
    time[known] = np.unwrap(time[known], _DAY_S * 0.75, period=_DAY_S)
    return time


def seconds_since_1970(stamps: Floats) -> Floats | None:
    """A computer's time stamps, whose size shows whether they are in s, ms, µs or ns."""
    for in_a_second in (1, 1e3, 1e6, 1e9):
        first, last = stamps[0] / in_a_second, stamps[-1] / in_a_second
        # A drive's own counter may be as large, but then the rows would be seconds apart.
        if _SINCE_1970_S[0] < first < _SINCE_1970_S[1] and last - first < 0.5 * (len(stamps) - 1):
            return stamps / in_a_second
    return None


def rising(time_s: Floats) -> Floats:
    """Even times in place of those of a clock that is printed more coarsely than it samples."""
    steps = np.diff(time_s)
    if len(steps) < _MANY_ROWS or steps.min() < 0 or not 0.1 < np.mean(steps == 0) < 0.95:
        return time_s
    even = np.linspace(time_s[0], time_s[-1], len(time_s))
    return even if np.abs(even - time_s).max() <= 1.01 * steps[steps > 0].min() else time_s


def evened(time_s: Floats, values: Floats) -> Floats:
    """Even times, if the values fit those far better: the clock was rounded, or stamped late."""
    even = np.linspace(time_s[0], time_s[-1], len(time_s))
    if (
        len(even) < _MANY_ROWS
        or not 1e-9 < (off := np.abs(even - time_s).max()) < even[1] - even[0]
    ):
        return time_s
    if off < 1e-6:  # no more than a large time stamp is rounded by
        return even
    rough, smooth = (scatter(np.diff(values) / np.diff(time)) for time in (time_s, even))
    return even if smooth < rough / 2 else time_s
