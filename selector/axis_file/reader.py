"""From an axis file to an `Axis`."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from selector.axis_file.document import Document, Source, read_document
from selector.axis_file.frame import frame_of_axis, read_drive, read_place
from selector.axis_file.loads import read_loads
from selector.axis_file.motion import read_motion
from selector.axis_file.plain import read_plain_sections
from selector.axis_file.section import Reading, Section
from selector.axis_file.standards import read_standards, with_defaults
from selector.axis_file.writer import axis_document
from selector.files import caps, schema
from selector.mechanics.duty import sampling
from selector.model.axis import (
    MOUNTINGS,
    STANDARD_GRAVITY,
    Application,
    Axis,
    Gauge,
    Origin,
    given,
)


def load_axis(
    source: Source, *, encoding: str | None = None, standards: Source | None = None
) -> Axis:
    """Read an axis from a TOML or JSON file, or from a dict of the same shape.

    `standards` is a piece of such a file, whose keys are defaults.
    """
    document = read_document(source, encoding)._replace(
        standards=read_standards(standards, encoding)
    )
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
    values, defaults = with_defaults(document.values, document.standards, reading)
    top = Section(values, "", schema.TOP, reading)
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
    plain = read_plain_sections(top)
    motion, moves = read_motion(top, document, plain["require"].strength_only)
    masses, forces, peaks = read_loads(
        top, frame, moves, level & (mounting not in ("wall", "vertical"))
    )
    if not (masses or forces or peaks or (motion.trace and motion.trace.has_loads)):
        remedy = "Give --mass or --force (in a file, a [[mass]] or a [[force]])."
        raise top.error("mass", "the axis has no load", remedy)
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
        gauge=Gauge(read_place(gauge, "at", frame), relative_to),
        application=read_application(top),
        frame=frame,
        notes=tuple(reading.notes),
        defaults=defaults,
        **plain,
    )
    _check_peak_places(axis, top)
    return axis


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
