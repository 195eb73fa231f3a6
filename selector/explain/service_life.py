"""`--lasted`: the load factor that would explain a guide's real life, and what to suspect."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from selector.axis_file.section import Reading, Section
from selector.errors import InputError, quoted
from selector.explain.relubrication import relubrication_sentence
from selector.explain.results import Worksheet
from selector.figures import as_given, at_least, counted, figure
from selector.files import schema
from selector.files.quantities.units import read_quantity
from selector.mechanics import factors
from selector.mechanics.calculation import Calculation
from selector.mechanics.cases import DAYS_PER_YEAR, HOURS_PER_DAY, cases_of
from selector.mechanics.preload import in_classes
from selector.model.alerts import Alert
from selector.model.axis import Axis
from selector.model.catalog import Catalog
from selector.model.design import Caution, Design
from selector.model.retrofit import ServiceLife
from selector.rules.wording import carriers

HIGHEST_FACTOR = schema.SECTIONS["conditions"]["load_factor"].most
_TOP_OF_TABLES = max(max(bands) for _, bands in factors.LOAD_FACTORS.values())
_NO_LOAD = 1e-9  # a load factor that leaves only the preload
# The warnings and objections that name a cause of early failure.
_CAUSES = (
    *("short_stroke", "fretting", "shaft_slope", "near_contact", "eccentric_load", "peak_load"),
    *("bolts_slip", "bolts_lift", "no_inertia"),
)


def service_life(sheet: Worksheet, lasted: object, *, class_is_named: bool) -> ServiceLife:
    """`lasted` is a life with its unit, and `sheet` the worksheet of the guide that reached it."""
    c, design, axis = sheet._calculation, sheet.design, sheet.internal.axis
    lasted_km, unit, alerts = _read_life(lasted, axis)
    if design.life_km is None:
        why = "the catalog lacks a moment rating that this load needs"
        remedy = "Give the rating in a catalog of your own."
        if axis.motion.unstated:
            why, remedy = "the axis has no stroke or no speed", "Give --stroke and --speed."
        raise InputError("lasted", f"there is no life to compare it with, as {why}", remedy)
    alerts += _of_running_time(axis, unit)
    alerts += guessed_spans(axis, design)
    if c.guides.preload_N[0] > 0 and design.preload_class and not class_is_named:
        alerts.append(
            f"The old guide's preload is taken as {design.preload_class}. With a lighter one, its "
            "life implies a higher load factor: give the class in its order code."
        )
    implied = _implied_load_factor(c, lasted_km)
    finding, conclusion = _finding(c, lasted_km, implied)
    given, per_hour = " ".join(str(lasted).split()), float(c.cases.km_per_hour[0])
    calculated_km, own = _rated_life_km(c), float(c.cases.load_factor[0])
    calculated = "unbounded" if math.isinf(calculated_km) else f"{at_least(calculated_km)} km"
    distance = f"{figure(lasted_km)} km in " * (not given.endswith("km"))
    summary = (
        f"It lasted {given}, which is {distance}{figure(lasted_km / per_hour)} h "
        f"of running{_calendar_words(c, unit)}. The life that 90 % of guides reach is "
        f"{calculated}, at the axis's load factor of {as_given(own)}. {conclusion}"
    )
    fell_short = lasted_km < c.cases.required_km[0]
    if design.passes and fell_short:
        summary += " It passes on paper only, since it fell short of the life required."
    suspects = _suspects(sheet, lasted_km, implied) if fell_short or finding != "longer" else ()
    return ServiceLife(
        lasted=given,
        lasted_km=lasted_km,
        lasted_h=lasted_km / per_hour,
        calculated_km=calculated_km,
        load_factor=own,
        implied_load_factor=implied,
        finding=finding,
        summary=summary,
        suspects=tuple(suspects),
        alerts=tuple(map(Alert, alerts)),
    )


def _read_life(lasted: object, axis: Axis) -> tuple[float, str, list[str]]:
    """The life in km, the kind of unit that it was given in, and any doubts about the number."""
    key, reading = schema.SECTIONS["require"]["life"], Reading("")
    if not read_quantity(lasted, key.dimensions, "lasted").has_unit:
        remedy = "Write it like '14 months', '7000 h', '11000 km' or '9 million cycles'."
        raise InputError("lasted", f"{quoted(lasted)} has no unit", remedy)
    amount, unit = Section({"lasted": lasted}, "", {"lasted": key}, reading).measured("lasted")
    km_per_unit = cases_of(axis.changed("require.life_unit", unit)).km_per_life_unit[0]
    return float(amount * km_per_unit), unit, list(reading.notes)


def _calendar_words(c: Calculation, unit: str) -> str:
    hours, days = as_given(c.cases.hours_per_day[0]), as_given(c.cases.days_per_year[0])
    words = {"days": f", at {hours} h a day", "years": f", at {hours} h a day, {days} days a year"}
    return words.get(unit, "")


def _of_running_time(axis: Axis, unit: str) -> Iterator[str]:
    """Each default credits the old guide with the most travel, and so with the lowest factor."""
    conditions, motion = axis.conditions, axis.motion
    taken = {}
    if unit in ("days", "years") and conditions.hours_per_day is None:
        taken["conditions.hours_per_day"] = f"{HOURS_PER_DAY:g} h a day"
    if unit == "years" and conditions.days_per_year is None:
        taken["conditions.days_per_year"] = f"{DAYS_PER_YEAR:g} days a year"
    is_timed = motion.trace is not None or any(move.dwell_s for move in motion.moves)
    if unit not in ("distance", "cycles") and motion.cycles_per_minute is None and not is_timed:
        taken["motion.cycles_per_minute"] = "without pause"
    if taken:
        yield (
            f"The old guide is taken to have run {', '.join(taken.values())}. If it ran less, the "
            f"load factor that its life implies is higher: give {', '.join(taken)}."
        )
    if unit == "days" and (conditions.days_per_year or DAYS_PER_YEAR) < DAYS_PER_YEAR:
        yield (
            "The days that it lasted are taken as days of work. For days of the calendar, which "
            "imply a higher load factor, give weeks, months or years."
        )


def guessed_spans(axis: Axis, old: Design) -> Iterator[str]:
    """A built axis has its spans, so a default, ours or the firm's, is a guess at them."""
    layout, (rail, block) = axis.layout, carriers(old.kind)
    spans = (
        (block, old.block_span_mm, "block", layout.block_span or layout.touching),
        (rail, old.rail_span_mm, "rail", layout.rail_span),
    )
    for noun, span, key, is_given in spans:
        is_standard = f"layout.{key}_span" in axis.defaults.keys
        if span is not None and (is_standard or not is_given):
            whose = "the standards'" if is_standard else "the old part's"
            yield (
                f"No {noun} span is given, so {whose} default of {as_given(span)} mm is "
                f"taken. Measure it on the machine, and give --{key}-span."
            )


def _rated_life_km(c: Calculation, load_factor: float | None = None) -> float:
    """The life of 90 % of guides. A stricter reliability would hide part of the shortfall."""
    if load_factor is not None:
        c = c.with_load_factor(np.array([load_factor]))
    return float(c.life_km[0] / c.cases.reliability_factor[0])


def _implied_load_factor(c: Calculation, lasted_km: float) -> float | None:
    """The life falls as the factor rises, but by no simple power: the factor spares a preload."""
    if not _rated_life_km(c, HIGHEST_FACTOR) <= lasted_km < _rated_life_km(c, _NO_LOAD):
        return None
    from scipy.optimize import brentq

    def excess(log_factor: float) -> float:
        return math.log(_rated_life_km(c, math.exp(log_factor)) / lasted_km)

    # A little beyond the highest factor, so that rounding cannot lose a root at the very end.
    return math.exp(brentq(excess, math.log(_NO_LOAD), math.log(1.01 * HIGHEST_FACTOR)))


def _finding(c: Calculation, lasted_km: float, implied: float | None) -> tuple[str, str]:
    """What the life says, as a code and in sentences."""
    own = float(c.cases.load_factor[0])
    if lasted_km >= _rated_life_km(c, _NO_LOAD) and c.guides.preload_N[0] > 0:
        return "preload", (
            f"The preload alone explains that: with no load at all, it leaves a life of "
            f"{at_least(_rated_life_km(c, _NO_LOAD))} km. No load factor is implied."
        )
    if lasted_km >= _rated_life_km(c):
        factor = f", as if the load factor were {figure(implied)}" if implied else ""
        return "longer", (
            f"It outlived the calculation{factor}. Most guides do, so that is no reason to "
            "lower the factor."
        )
    if implied is None:
        return "unexplained", (
            f"No load factor up to {HIGHEST_FACTOR:g} explains so short a life, so it was hardly "
            "fatigue under these loads. Look for a crash, dirt, corrosion, a dry or misaligned "
            "guide, or a load that the axis leaves out."
        )
    explains = (
        f"A load factor of {figure(implied)} would explain that, as if every load were "
        f"{figure(implied / own)} times what is counted."
    )
    if implied <= _TOP_OF_TABLES:
        return "load", explains
    return "beyond_tables", (
        f"{explains} The makers' tables end at {_TOP_OF_TABLES:g}, so shock and vibration are "
        "unlikely to be the whole cause, and a stronger guide may fail as early."
    )


def _suspects(sheet: Worksheet, lasted_km: float, implied: float | None) -> Iterator[Caution]:
    c, design, catalog = sheet._calculation, sheet.design, sheet._problem.catalog
    yield from _of_preload(c, catalog, lasted_km)
    if design.relubricate_h:
        due = math.floor(lasted_km / c.cases.km_per_hour[0] / design.relubricate_h)
        count = f"Its life called for {counted(due, 'greasing')} after the first."
        yield Caution("greasing", f"{relubrication_sentence(c, 0, catalog)} {count}")
    fitted = sheet.installation
    allowed = {"parallel": fitted.parallelism_um, "level": fitted.level_um}
    if needs := [
        f"{how} within {as_given(um)} µm" for how, um in allowed.items() if um is not None
    ]:
        in_class = f" in class {fitted.preload_class}" * bool(fitted.preload_class)
        yield Caution(
            "alignment",
            f"The rails must be {' and '.join(needs)}{in_class}. A larger error strains the "
            "blocks all the time, so measure the base before you fit the new guide.",
        )
    elif design.rails > 1:
        words = "The catalog has no mounting tolerance for it. Check that it runs freely by hand."
        yield Caution("alignment", words)
    if implied and design.static_safety and design.required_static_safety:
        left = design.static_safety / implied
        if implied > 1 and left < design.required_static_safety:
            yield Caution(
                "dents",
                f"Shocks of {figure(implied)} times the load would leave a static safety of "
                f"{at_least(left)}. Look for dents in the raceways.",
            )
    yield from (each for each in (*design.objections, *design.warnings) if each.code in _CAUSES)


def _of_preload(c: Calculation, catalog: Catalog, lasted_km: float) -> Iterator[Caution]:
    guides = c.guides
    if guides.preload_N[0] > 0:
        bare = c.with_preload(np.zeros(1))
        share = 1 - bare.loading.mean_N[0] / c.loading.mean_N[0]
        if share >= 0.005:
            estimate = ", by our estimate," * bool(guides.preload_is_assumed[0])
            without = _rated_life_km(bare) / _rated_life_km(c)
            gain = f" Without it the life would be {figure(without)} times as long."
            yield Caution(
                "preload",
                f"The preload of {figure(guides.preload_N[0])} N{estimate} makes "
                f"{figure(100 * share, 2)} % of the mean load.{gain * math.isfinite(without)}",
            )
    if guides.preload_class[0]:
        return
    lives = {}
    for row in np.flatnonzero(catalog.preloads.part == guides.row[0]):
        force_N = in_classes(guides, catalog.preloads, np.array([row])).preload_N
        if force_N[0] > 0:
            lives[catalog.preloads.name[row]] = _rated_life_km(c.with_preload(force_N))
    if lives:
        each = ", ".join(f"{at_least(km)} km in {name}" for name, km in lives.items())
        enough = " or ".join(name for name, km in lives.items() if km <= lasted_km)
        yield Caution(
            "preload",
            f"No preload is counted, as no class is given. The life would be {each}."
            + f" Class {enough} would alone explain the failure." * bool(enough)
            + " Read the class off the block, and add it to the code.",
        )
