"""The motion in a trace's columns: what follows from them, and whether they agree."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from selector.errors import InputError, quoted
from selector.figures import figure
from selector.files import schema
from selector.files.quantities.unit_table import BASE_UNITS
from selector.files.quantities.units import read_unit
from selector.model.alerts import Alert
from selector.model.columns import Floats
from selector.traces.clocks import evened
from selector.traces.noise import scatter
from selector.traces.repeats import without_repeats
from selector.traces.smoothing import Derived, derived, extremes, with_sharp_edges

MANY_ROWS = 50
# Drives log these with no unit, so the positions say which it is.
_USUAL_UNITS = {"speed": ("m/s", "mm/s", "m/min", "mm/min"), "accel": ("m/s²", "mm/s²", "g")}
_AGREES = 1.4  # within this factor, a column is the motion that the positions show
_NOISY = 0.2  # of the peak
_HARDER = 0.1  # of the peak: by this much, speeds show something that the positions do not


class Signal(NamedTuple):
    """A column in its base unit, with the times of its own rows."""

    header: str
    values: Floats
    time_s: Floats | None
    has_unit: bool

    def at(self, time_s: Floats | None) -> Floats:
        if time_s is None or self.time_s is None or np.array_equal(time_s, self.time_s):
            return self.values
        return np.interp(time_s, self.time_s, self.values)


class Logged(NamedTuple):
    time_s: Floats
    position_mm: Floats
    motion: Derived


def logged_motion(source: Signal, role: str, notes: list[str]) -> Logged:
    """From a column of positions or of speeds, as `role` says. It must have times."""
    assert source.time_s is not None
    time = evened(source.time_s, source.values)
    time, values = without_repeats(time, source.values, quoted(source.header), notes)
    if role == "position":
        return Logged(time, values, derived(time, values))
    position = np.append(0.0, np.cumsum(500 * (values[1:] + values[:-1]) * np.diff(time)))
    return Logged(time, position, derived(time, position, values))


def with_speeds(log: Logged, speed: Signal, notes: list[str]) -> Logged | None:
    """The motion with any harder stop that the speeds show, or None if they are another motion."""
    time, motion = log.time_s, log.motion
    expected = np.gradient(1e-3 * np.append(0.0, np.cumsum(motion.steps_mm)), time)
    if (scale := _in_agreement(speed, "speed", time, expected, notes)) is None:
        return None
    own = logged_motion(speed._replace(values=speed.values * scale), "speed", [])
    accel = np.interp(time, own.time_s, own.motion.accel)
    if speed.values.min() >= 0:  # a speed with no sign
        accel *= np.sign(expected)
    # A commanded speed leads the positions a little, and must not count a ramp twice.
    high, _ = extremes(np.abs(motion.accel), 2 * motion.reach + round(0.01 / motion.period_s))
    is_harder = np.abs(accel) > high + own.motion.noise_m_s2 + _HARDER * high.max()
    if not is_harder.any():
        return log
    notes.append(
        f"The column {quoted(speed.header)} shows up to "
        f"{figure(float(np.abs(accel[is_harder]).max()))} m/s² where the positions show less, "
        "and the harder counts."
    )
    harder, unsharpened = (
        np.where(is_harder, accel, a) for a in (motion.accel, motion.unsharpened)
    )
    return log._replace(motion=motion._replace(accel=harder, unsharpened=unsharpened))


def require_plausible(signal: Signal, role: str, name: str) -> None:
    """Of a column with no unit, and nothing to tell it by."""
    most = (schema.SPEED if role == "speed" else schema.ACCEL).bare_most or 0.0
    if (top := float(np.abs(signal.values).max())) > most:
        unit = "mm/s" if role == "speed" else "mm/s²"
        raise InputError(
            f"{name} column {signal.header}",
            f"the {role} has no unit, and {figure(top)} is too much for {unit[1:]}",
            f'Put the unit in the header, or give --set motion.columns.{role}="{signal.header} '
            f'({unit})".',
        )


def given_accel(signal: Signal, log: Logged, notes: list[str]) -> Signal | None:
    """The column in m/s² along +x, or None if it has no unit and none fits."""
    scale = _in_agreement(signal, "accel", log.time_s, log.motion.accel, notes)
    top = float(np.abs(signal.values).max())
    if scale is None and not signal.has_unit and top > (schema.ACCEL.bare_most or 0.0):
        return None
    accel, noise = signal.values * (scale or 1.0), scatter(signal.values)
    if len(accel) >= MANY_ROWS and noise < _NOISY * top / 10:
        accel = with_sharp_edges(accel, 1)
    if noise > _NOISY * top:
        notes.append(
            Alert(
                f"The column {quoted(signal.header)} is noisy, and its noise counts as "
                "acceleration. To work from the smoothed motion instead, give "
                "--set motion.columns.acceleration=none."
            )
        )
    return signal._replace(values=accel)


def _in_agreement(
    signal: Signal, dimension: str, time_s: Floats, expected: Floats, notes: list[str]
) -> float | None:
    """What the column must be multiplied by to be what was worked out, if its unit allows that."""
    values = signal.at(time_s)
    # Scaled by least squares. Some drives log a speed with no sign.
    unsigned = dimension == "speed" and values.min() >= 0
    along = float(values @ (np.abs(expected) if unsigned else expected))
    scale = float(expected @ expected) / along if along else np.inf
    units = (BASE_UNITS[dimension],) if signal.has_unit else _USUAL_UNITS[dimension]
    for unit in units:
        size = read_unit(unit, (dimension,), "").size
        if size / _AGREES < abs(scale) < size * _AGREES:
            if not signal.has_unit:
                notes.append(
                    f"The column {quoted(signal.header)} has no unit. In {unit} it agrees with "
                    "the rest of the trace."
                )
            return float(np.copysign(size, scale))
    notes.append(
        Alert(
            f"The column {quoted(signal.header)} does not agree with the motion in the rest of the "
            f"trace, which peaks at {figure(float(np.abs(expected).max()))} "
            f"{BASE_UNITS[dimension]}. Check the units of all its columns."
        )
    )
    return None
