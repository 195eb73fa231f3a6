"""Figures that no guide has: impossible ones and likely slips of unit are errors, odd ones warn.

The bounds on ratios lie well outside those of the built-in parts, which a test holds to them.
"""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from selector.catalog.findings import Findings
from selector.errors import quoted
from selector.figures import as_given, figure
from selector.mechanics.guides import STEEL_KG_PER_MM3
from selector.model.columns import Flags, Floats

Cells = dict[str, Any]  # an array for each column of Parts

BASIS_REMEDY = (
    "Give the distance for which the maker states C, such as 50 km, 100 km or 2 million inches. "
    "It is never guessed: 100 in place of 50 doubles the life."
)

_USUAL_RATING_KM = (50.0, 50.8, 100.0)  # 50.8 km is 2 million inches
_SLIPPED_RATING_KM = (1.0, 10_000.0)  # a bare figure outside these is in another unit
_SMALLEST, _LARGEST = 1e-6, 1e9
_RANGES = {
    "minor_share": (0.0, 1.0),
    "friction": (0.0, 1.0),
    "temp_min_C": (-273.0, 2000.0),
    "temp_max_C": (-273.0, 2000.0),
} | dict.fromkeys(
    (
        *("preload_N", "seal_drag_N", "end_distance_mm", "block_mass_kg", "rail_kg_per_m"),
        *("bolt_across_mm", "bolt_along_mm", "max_jointed_length_mm"),
    ),
    (0.0, _LARGEST),
)
# A rating in kN, read as N, is below this many times the size squared; a true one is far above.
_KN_PER_SIZE_SQUARED = {"profile_rail": 0.12, "ball_spline": 0.12, "bushing": 0.03}
_LEAST_RATING_N = 10.0
_LEAST_RATING_WITHOUT_SIZE_N = 50.0
_DOUBTFUL_RATING_WITHOUT_SIZE_N = 200.0
_MOST_RATING_N = 3e6
# Twice the most that a built-in part's C is of its size squared, in N/mm².
_MOST_C_PER_SIZE_SQUARED = {"profile_rail": 220.0, "ball_spline": 110.0, "bushing": 30.0}
_LEAST_FACTOR = {"lift_factor": 1.0, "lateral_factor": 0.83}  # NB's SEB-A has 0.84
_FASTEST_M_S = 10.0
_USUAL_C0_OVER_C = (0.5, 4.0)
# A moment rating over C0 is a lever, in mm. Below and above these, its unit has slipped.
_SLIPPED_LEVER_MM = dict.fromkeys(("roll_Nm", "pitch_Nm", "yaw_Nm"), (0.1, 800.0))
_SLIPPED_LEVER_MM |= dict.fromkeys(("pitch2_Nm", "yaw2_Nm"), (0.3, 5000.0))
_SLIPPED_LEVER_MM |= dict.fromkeys(("torque_dynamic_Nm", "torque_static_Nm"), (0.1, 400.0))
_USUAL_LEVER_MM = (0.4, 400.0)
_TWICE_STEEL_KG_MM3 = 2 * STEEL_KG_PER_MM3


def check_figures(cells: Cells, findings: Findings) -> None:
    """Report the faults. A figure out of range is blanked, so that no ratio rests on it."""
    _check_ranges(cells, findings)
    _check_rating_distance(cells, findings)
    slipped = _check_rating_units(cells, findings)
    odd = _check_rating_ratio(cells, findings, slipped)
    _check_moments(cells, findings, slipped, odd)
    _check_rating_headers(cells, findings)
    _check_too_good(cells, findings)
    _check_dimensions(cells, findings)
    _check_bolt_holes(cells, findings)


def _rows(flags: Flags) -> list[int]:
    return np.flatnonzero(flags).tolist()


def _check_ranges(cells: Cells, findings: Findings) -> None:
    for name, values in cells.items():
        if values.dtype != float:
            continue
        least, most = _RANGES.get(name, (_SMALLEST, _LARGEST))
        for row in _rows((values < least) | (values > most)):
            if most == _LARGEST and values[row] <= 0:
                what = f"{values[row]:g} is {'negative' if values[row] else 'not above zero'}"
                remedy = "Give the maker's figure; an optional one that is unknown stays blank."
            else:
                what, remedy = f"{values[row]:g} is out of range", f"Give {least:g} to {most:g}."
            findings.error(row, name, what, remedy)
            values[row] = np.nan
    for row in _rows(cells["ball_rows"] % 1 > 0):
        findings.error(row, "ball_rows", "this is not a whole number", "Count the rows of balls.")
    for row in _rows(cells["temp_min_C"] > cells["temp_max_C"]):
        findings.error(row, "temp_min_C", "this is above the highest temperature", "Swap them.")
    lateral = "lateral_stiffness_N_per_um"
    for row in _rows(~np.isnan(cells[lateral]) & np.isnan(cells["stiffness_N_per_um"])):
        what = "it is not used without a radial stiffness"
        findings.warning(row, lateral, what, "Give the part's stiffness too.")


def _check_rating_distance(cells: Cells, findings: Findings) -> None:
    """Any distance serves, but life is in proportion to it, so a slip must not pass unseen."""
    distance, column = cells["rating_km"], findings.table.columns.get("rating_km")
    least, most = _SLIPPED_RATING_KM
    texts = column.texts() if column else [""] * len(distance)
    is_usual = np.isclose(distance[:, None], _USUAL_RATING_KM).any(axis=1)
    for row in _rows(~np.isnan(distance) & ~is_usual):
        what = f"{as_given(distance[row])} km is an unusual distance to rate C for"
        has_unit = texts[row][-1:].isalpha()
        if distance[row] < least or (distance[row] >= most and not has_unit):
            remedy = "Give its unit, as in '50 km', '100000 m' or '2 million inches'."
            findings.error(row, "rating_km", what, remedy)
        elif texts[row] and not has_unit:
            remedy = "If the maker says so, write it with its unit."
            findings.warning(row, "rating_km", what, remedy, is_alert=True)


def _check_rating_units(cells: Cells, findings: Findings) -> Flags:
    """Find the rows whose C or C0 is a thousand times too small or too large."""
    nominal: Floats = cells["size"]
    size = np.where(np.isnan(nominal), cells["rail_width_mm"], nominal)
    per_size = np.array([_KN_PER_SIZE_SQUARED.get(kind, np.nan) for kind in cells["kind"]])
    by_size = np.clip(per_size * size**2, _LEAST_RATING_N, 999.0)
    sized = ~np.isnan(by_size)
    least = np.where(sized, by_size, _LEAST_RATING_WITHOUT_SIZE_N)
    slipped = np.zeros(len(size), dtype=bool)
    for name, other in (("C_N", "C0_N"), ("C0_N", "C_N")):
        values, column = cells[name], findings.table.columns[name]
        beside_other = (values < 1000) & (cells[other] > 200 * values)
        too_small = (values < least) | (beside_other & (cells[other] < 5000 * values))
        for row in _rows(too_small):
            rating = as_given(values[row])
            part = f"a part of size {as_given(size[row])}" if sized[row] else "a guide"
            remedy = f"Did you mean {rating} kN? Then head the column '{name[:-2]} (kN)'."
            findings.error(row, name, f"{rating} N is too small for {part}", remedy)
        too_large = (column.unit.casefold() == "kn") & (
            (values > _MOST_RATING_N) | (sized & (values > 5000 * size**2))
        )
        for row in _rows(too_large):
            rating = as_given(values[row] / 1000)
            remedy = f"Did you mean {rating} N? Then head the column '{name[:-2]} (N)'."
            findings.error(row, name, f"{rating} kN is too large for this part", remedy)
        slipped |= too_small | too_large
    for row in _rows(~sized & ~slipped & (cells["C_N"] < _DOUBTFUL_RATING_WITHOUT_SIZE_N)):
        what = f"{as_given(cells['C_N'][row])} N suits only the very smallest guides"
        findings.warning(row, "C_N", what, "If the ratings are in kN, say so in their headers.")
    return slipped


def _check_rating_headers(cells: Cells, findings: Findings) -> None:
    """The header of a column that is named as C may say that it is static, or give its distance."""
    header = findings.table.columns["C_N"].header
    if re.search(r"(?i)(?<![a-z])(?:c_?[0o](?![a-z0-9])|c?stat)", header):
        what = f"{quoted(header)} is read as the dynamic rating C, but sounds like the static one"
        findings.warning(None, "C_N", what, "Check which is which.", is_alert=True)
    if found := re.search(r"(?i)(?<![0-9])(50|100)(?![0-9])", header):
        for row in _rows(cells["rating_km"] > 1.02 * float(found[1])):
            distance = as_given(cells["rating_km"][row])
            what = f"this is taken as rated for {distance} km, but its header says {found[1]}"
            findings.warning(row, "C_N", what, "Check the rating distance.", is_alert=True)


def _check_too_good(cells: Cells, findings: Findings) -> None:
    """Figures that flatter a part, as a wrong unit or a ratio upside down would."""
    per_size = np.array([_MOST_C_PER_SIZE_SQUARED.get(kind, np.nan) for kind in cells["kind"]])
    for row in _rows(cells["C_N"] > per_size * cells["size"] ** 2):
        rating, size = figure(cells["C_N"][row]), as_given(cells["size"][row])
        what = f"{rating} N is far more than any such part of size {size} is rated for"
        findings.warning(row, "C_N", what, "Check its unit, and the size.", is_alert=True)
    for name, least in _LEAST_FACTOR.items():
        static = f"static_{name}"
        own_static = np.where(cells[static] == cells[name], np.nan, cells[static])
        for column, values in ((name, cells[name]), (static, own_static)):
            for row in _rows(values < least):
                what = f"{as_given(values[row])} makes the part stronger in this direction"
                remedy = (
                    "The factor multiplies the load. For a rating that is this share of the "
                    f"downward one, give {figure(1 / values[row])}."
                )
                findings.warning(row, column, what, remedy, is_alert=True)
    speeds = findings.table.columns.get("max_speed_m_s")
    for row in _rows(cells["max_speed_m_s"] > _FASTEST_M_S):
        if speeds and not speeds.unit and speeds.texts()[row][-1:].isdecimal():
            what = f"{as_given(cells['max_speed_m_s'][row])} m/s is very fast for a guide"
            remedy = "If it is in m/min or mm/s, say so; if not, write its unit in the cell."
            findings.warning(row, "max_speed_m_s", what, remedy, is_alert=True)


def _check_rating_ratio(cells: Cells, findings: Findings, slipped: Flags) -> Flags:
    # The usual ratios are of ratings for 50 to 100 km.
    distance = np.nan_to_num(cells["rating_km"], nan=50.0)
    ratio = cells["C0_N"] / (cells["C_N"] * np.cbrt(distance / distance.clip(50, 100)))
    least, most = _USUAL_C0_OVER_C
    odd = ~slipped & ((ratio < least) | (ratio > most))
    for row in _rows(odd):
        basis = "" if 50 <= distance[row] <= 100 else f" for {distance[row].clip(50, 100):g} km"
        what = f"C0 is {figure(ratio[row])} times C{basis}, where {least:g} to {most:g} is usual"
        findings.warning(
            row, "C0_N", what, "Check both, and that they are not swapped.", is_alert=True
        )
    return odd


def _check_moments(cells: Cells, findings: Findings, slipped: Flags, odd: Flags) -> None:
    least, most = _USUAL_LEVER_MM
    for name, (too_short, too_long) in _SLIPPED_LEVER_MM.items():
        lever = np.where(slipped, np.nan, 1000 * cells[name] / cells["C0_N"])
        for row in _rows((lever < least) | (lever > most)):
            is_small = lever[row] < least
            what = (
                f"{as_given(cells[name][row])} N·m is too {'small' if is_small else 'large'} "
                f"beside a C0 of {as_given(cells['C0_N'][row])} N"
            )
            # Where C0 is itself in doubt, it says little of the moment's unit.
            if odd[row] or too_short <= lever[row] <= too_long:
                findings.warning(
                    row, name, what, "Check both against the maker's table.", is_alert=True
                )
            else:
                typed = findings.table.columns[name].unit
                unit = _likely_moment_unit(typed, is_small)
                remedy = f"Did you mean {unit}? Put the unit in the header, as in 'MR ({unit})'."
                findings.error(row, name, what, remedy)
    for name in ("E_roll", "E_pitch", "E_yaw", "E_pitch2", "E_yaw2"):
        for row in _rows((cells[name] > 1 / least) | (cells[name] < 1 / most)):
            what = f"{as_given(cells[name][row])} per mm is unusual for a moment coefficient"
            findings.warning(
                row, name, what, "It is about C0 in N over the rating in N·mm.", is_alert=True
            )


def _likely_moment_unit(typed: str, is_small: bool) -> str:
    """The unit a thousand times larger or smaller than the one in the header."""
    typed = typed.casefold()
    if is_small:
        return "N·m" if typed.endswith("mm") else "kN·m"
    return "N·m" if typed.startswith("kn") else "N·mm"


def _check_dimensions(cells: Cells, findings: Findings) -> None:
    for name in ("height_mm", "width_mm", "length_mm", "rail_width_mm"):
        for row in _rows(cells[name] < 1):
            what = f"{as_given(cells[name][row])} mm is smaller than any guide"
            findings.warning(
                row, name, what, "If it is in m or inches, say so in the header.", is_alert=True
            )
    volume = cells["height_mm"] * cells["width_mm"] * cells["length_mm"]
    for row in _rows(cells["block_mass_kg"] > _TWICE_STEEL_KG_MM3 * volume):
        what = f"{as_given(cells['block_mass_kg'][row])} kg is more than solid steel of this size"
        findings.warning(row, "block_mass_kg", what, "If it is in g, say so in the header.")


def _check_bolt_holes(cells: Cells, findings: Findings) -> None:
    height, width, length = (cells[f"{side}_mm"] for side in ("height", "width", "length"))
    # The holes of a bushing's or a nut's flange lie in its end face.
    on_shaft = (cells["kind"] == "bushing") | (cells["kind"] == "ball_spline")
    room = {
        "bolt_across_mm": ("width", width),
        "bolt_along_mm": ("length", np.where(on_shaft, np.maximum(length, height), length)),
        "bolt_circle_mm": ("diagonal", np.hypot(height, width)),
    }
    for name, (side, size) in room.items():
        for row in _rows(cells[name] >= size):
            what = (
                f"holes {as_given(cells[name][row])} mm apart lie outside the block, whose "
                f"{side} is {figure(size[row], 4)} mm"
            )
            remedy = "Give the distance between the outermost holes, across and along the travel."
            findings.error(row, name, what, remedy)
    for name, other in (("bolt_across_mm", "bolt_along_mm"), ("bolt_along_mm", "bolt_across_mm")):
        for row in _rows(~np.isnan(cells[name]) & np.isnan(cells[other])):
            if other in findings.table.columns and findings.table.columns[other].cells[row]:
                continue  # it has its own finding
            what = f"with no {other}, the bolt pattern cannot be compared"
            findings.warning(row, name, what, "Give both; a single row of holes is 0.")
