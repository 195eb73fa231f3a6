"""From an axis file to an `Axis`."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from selector.axis_file import idle_keys
from selector.axis_file.document import Document, Source, read_document
from selector.axis_file.frame import frame_of_axis, read_drive, read_place
from selector.axis_file.loads import read_loads
from selector.axis_file.motion import read_motion
from selector.axis_file.section import Reading, Section
from selector.errors import quoted
from selector.files import caps, schema
from selector.files.quantities.lists import with_shared_unit
from selector.mechanics import factors
from selector.mechanics.duty import sampling
from selector.model.axis import (
    BASES,
    MOST_BLOCKS_PER_RAIL,
    MOST_RAILS,
    MOUNTINGS,
    STANDARD_GRAVITY,
    STIFFNESS_CHOICES,
    SUPPORTS,
    Application,
    Axis,
    Conditions,
    Gauge,
    GuideChoice,
    Layout,
    Origin,
    Requirements,
    Shaft,
    Span,
    given,
)
from selector.model.axis_document import axis_document
from selector.model.columns import Number

_HIGHEST_RELIABILITY = 0.9999


def load_axis(source: Source, *, encoding: str | None = None) -> Axis:
    """Read an axis from a TOML or JSON file, or from a dict of the same shape."""
    document = read_document(source, encoding)
    axis = read_axis(document)
    kept = document._replace(
        values=_copied(document.values), folder=os.path.abspath(document.folder)
    )
    return axis._replace(origin=Origin(kept))


def document_of(source: Axis | Source) -> Document:
    """What a sweep or a study changes: the file, the dict, or what the axis was loaded from."""
    if not isinstance(source, Axis):
        return read_document(source)
    document = source.origin.document
    return document if isinstance(document, Document) else Document(axis_document(source))


def _copied(value: Any) -> Any:
    """The caller's dict may be changed later."""
    if isinstance(value, Mapping):
        return {key: _copied(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_copied(item) for item in value]
    return value.copy() if isinstance(value, np.ndarray) else value


def read_axis(document: Document) -> Axis:
    reading = Reading(document.name)
    top = Section(document.values, "", schema.TOP, reading)
    for note in document.notes:
        reading.note(note)
    reading.gravity = given(top.number("gravity"), STANDARD_GRAVITY)
    mounting = top.choice("mounting", MOUNTINGS)
    incline, bank = given(top.number("incline"), 0.0), given(top.number("bank"), 0.0)
    if mounting not in (None, "horizontal"):
        what = f"only a horizontal axis can be tilted, and this one is {mounting}"
        remedy = "Leave the mounting out, and give the whole tilt with incline and bank."
        top.require(incline == 0, "incline", what, remedy)
        top.require(bank == 0, "bank", what, remedy)
    if frame := frame_of_axis(top):
        mounting, incline, bank = frame.mounting()
    level = np.abs(np.cos(np.radians(incline)) * np.cos(np.radians(bank))) > np.sqrt(0.5)
    require = read_requirements(top.section("require"))
    motion, moves = read_motion(top, document, require.strength_only)
    masses, forces, peaks = read_loads(
        top, frame, moves, level & (mounting not in ("wall", "vertical"))
    )
    if not (masses or forces or peaks or (motion.trace and motion.trace.has_loads)):
        raise top.error("mass", "the axis has no load", "Give --mass, or a [[mass]] or [[force]].")
    gauge = top.section("deflection")
    relative_to = gauge.text("relative_to")
    if relative_to is not None:
        relative_to = moves.check(relative_to, gauge.where("relative_to"))
    axis = Axis(
        motion=motion,
        masses=masses,
        forces=forces,
        peaks=peaks,
        name=top.text("name") or "",
        mounting=mounting or ("horizontal" if "incline" in top or "bank" in top else None),
        incline_deg=incline,
        bank_deg=bank,
        gravity=reading.gravity,
        drive=read_drive(top, frame),
        layout=read_layout(top.section("layout")),
        conditions=read_conditions(top.section("conditions")),
        require=require,
        gauge=Gauge(read_place(gauge, "at", frame), relative_to),
        shaft=read_shaft(top.section("shaft")),
        guide=read_guide(top.section("guide")),
        application=read_application(top),
        frame=frame,
        notes=tuple(reading.notes),
    )
    _check_peak_places(axis, top)
    return axis._replace(notes=(*axis.notes, *idle_keys.of_axis(axis)))


def _check_peak_places(axis: Axis, top: Section) -> None:
    """Each count may be within its limit, and their product still too much to calculate."""
    if not sampling.has_many_peaks(axis):
        return
    layout = axis.layout
    is_spread = layout.rail_span is not None or layout.block_span is not None or layout.touching
    counts = (layout.rails, layout.blocks_per_rail)
    may_be_table = all(1 in each if each else not is_spread for each in counts)
    places = sum(sampling.pair_counts(axis, travelling=may_be_table))
    what = (
        f"{len(axis.peaks):,} peaks on {len(axis.motion.moves):,} moves make {places:,} loads to "
        f"check, and the limit is {caps.PEAK_PLACES:,}"
    )
    remedy = "Keep the largest peaks, or say with 'during' in which moves each can happen."
    top.require(places <= caps.PEAK_PLACES, "peak", what, remedy)


def read_application(section: Section) -> Application | None:
    if "application" not in section:
        return None
    from selector.catalog.applications import applications

    return applications().get(section.choice("application", tuple(applications())) or "")


def read_layout(layout: Section) -> Layout:
    touching = layout.word("block_span") is not None
    return Layout(
        rails=layout.counts("rails", MOST_RAILS),
        blocks_per_rail=layout.counts("blocks_per_rail", MOST_BLOCKS_PER_RAIL),
        rail_span=_span(layout, "rail_span"),
        block_span=None if touching else _span(layout, "block_span"),
        touching=touching,
        overtravel_mm=layout.number("overtravel"),
        joints=layout.yes_or_no("joints"),
        rail_length_mm=layout.number("rail_length"),
    )


def _span(layout: Section, key: str) -> Number | Span | None:
    value, ends = layout.value(key), []
    if isinstance(value, dict):
        limits = layout.section(key, dict.fromkeys(("min", "max"), schema.SPAN))
        ends = [limits.number("min"), limits.number("max")]
        layout.doubt_mixed_units(list(value.values()), schema.SPAN, layout.where(key))
    elif isinstance(value, str) and ":" in value:
        texts = with_shared_unit(value.split(":", 1))
        layout.doubt_mixed_units(texts, schema.SPAN, layout.where(key))
        ends = [layout.checked(text, schema.SPAN, layout.where(key))[0] for text in texts]
    elif isinstance(value, str) and re.fullmatch(r"\d{2,3},\d{3}", value):
        what = f"{quoted(value)} could be one length or two"
        raise layout.error(key, what, f"Did you mean the range {value.replace(',', ':')}?")
    if not ends:
        return layout.number(key)
    if ends[1] is None:
        raise layout.error(key, "the range has no max", "Write it like { min = 80, max = 300 }.")
    span = Span(given(ends[0], schema.SPAN.least), ends[1])
    layout.require(span.least_mm <= span.most_mm, key, "min is above max", "Swap them.")
    return span


def read_conditions(section: Section) -> Conditions:
    special = ("load_factor", "ball_rows_straddle", "formulas_only", "base")
    numbers: dict[str, Any] = {k: section.number(k) for k in section.keys if k not in special}
    if "reliability" in section:
        share = numbers["reliability"]
        numbers["reliability"] = share = share / np.where(share > 1, 100, 1)
        known = (share >= 0.5) & (share <= _HIGHEST_RELIABILITY + 1e-12)
        remedy = f"Give from 50 % to {100 * _HIGHEST_RELIABILITY:g} %."
        section.require(known, "reliability", "no life can be given at this reliability", remedy)
    if "hardness" in section and "hardness_factor" not in section:
        what = f"there is no published factor below {factors.SOFTEST_HRC:g} HRC"
        remedy = "Give conditions.hardness_factor, from the shaft's maker."
        section.require(numbers["hardness"] >= factors.SOFTEST_HRC, "hardness", what, remedy)
    if "temperature" in section and "temperature_factor" not in section:
        what = f"there is no published factor above {factors.HOTTEST_C:g} °C"
        remedy = "Give conditions.temperature_factor, from the guide's maker."
        section.require(numbers["temperature"] <= factors.HOTTEST_C, "temperature", what, remedy)
    base = section.choice("base", (*BASES, "aluminum"))
    return Conditions(
        base="aluminium" if base == "aluminum" else base,
        load_factor=section.word("load_factor") or section.number("load_factor"),
        ball_rows_straddle=bool(section.yes_or_no("ball_rows_straddle")),
        formulas_only=bool(section.yes_or_no("formulas_only")),
        **numbers,
    )


def read_requirements(section: Section) -> Requirements:
    strength_only = section.word("life") is not None
    has_life = "life" in section and not strength_only
    life, unit = section.measured("life") if has_life else (None, "hours")
    safety = section.word("static_safety") or section.number("static_safety")
    deflection, ratio = section.number("deflection"), section.number("rating_ratio")
    running = section.number("running_parallelism")
    return Requirements(life, unit, safety, deflection, strength_only, ratio, running)


def read_shaft(section: Section) -> Shaft:
    support = section.choice("support", SUPPORTS)
    length, sag, twist = map(section.number, ("length", "max_sag", "max_twist"))
    return Shaft(support, length, sag, twist, bool(section.yes_or_no("bending_alone")))


def read_guide(section: Section) -> GuideChoice:
    return GuideChoice(
        makers=section.texts("makers"),
        series=section.texts("series"),
        kinds=section.texts("kinds"),
        parts=section.texts("parts"),
        rolling_element=section.texts("rolling_element"),
        preload=section.texts("preload"),
        accuracy=section.text("accuracy"),
        max_height=section.number("max_height"),
        max_width=section.number("max_width"),
        max_length=section.number("max_length"),
        min_size=section.number("min_size"),
        stiffness=section.choice("stiffness", STIFFNESS_CHOICES),
    )
