"""Reading `travel`, `normal`, `origin` and `down`, and the places and vectors that they govern."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from selector.axis_file.section import Section
from selector.errors import quoted
from selector.files import schema
from selector.model.axis import ORIGIN, given
from selector.model.columns import Number, Vector
from selector.model.frame import DIRECTIONS, Frame, Triple

_SLANT = schema.Key(("number",), -1e6, 1e6, kind="vector")
_OUT_OF_SQUARE = math.sin(math.radians(0.5))  # as much as rounded figures explain
_DIRECTION_REMEDY = "Give +x, -x, +y, -y, +z or -z, or a slanting one as [x, y, z]."


def read_down(top: Section) -> Triple:
    if "down" in top:
        return _direction(top, "down")
    top.reading.note("Gravity points along -z of the assembly; the key 'down' changes that.")
    return DIRECTIONS["-z"]


def read_frame(section: Section, down: Triple) -> Frame:
    for key in ("travel", "normal", "origin"):
        remedy = 'Give travel and normal like "+x", and the block centre as origin = [x, y, z].'
        section.require(key in section, key, "this is missing", remedy)
    travel, normal = _direction(section, "travel"), _direction(section, "normal")
    lean = float(np.dot(travel, normal))
    what = "the normal lies along" if abs(lean) > 0.99 else "the normal is not square to"
    remedy = "The normal points from the rails towards the table, square to the travel."
    section.require(abs(lean) <= _OUT_OF_SQUARE, "normal", f"{what} the travel", remedy)
    normal = _unit(np.subtract(normal, np.multiply(travel, lean)))
    return Frame(travel, normal, section.vector("origin") or ORIGIN, down)


def frame_of_axis(top: Section) -> Frame | None:
    """None for an axis file that is in the axis's own frame."""
    if not any(key in top for key in schema.FRAME):
        return None
    for key in ("mounting", "incline", "bank"):
        what = "the mounting follows from travel, normal and down"
        top.require(key not in top, key, what, "Leave this out, and change those.")
    frame = read_frame(top, read_down(top))
    top.reading.note(
        "The file's places and forces are in the assembly's coordinates. Results, moves and "
        "traces are in the axis's own frame, with x along the travel and z along the normal."
    )
    return frame


def read_vector(entry: Section, key: str, frame: Frame | None) -> Vector | None:
    """A force or a moment, in the axis's own frame."""
    vector = entry.vector(key)
    return frame.vector(vector) if frame and vector else vector


def read_place(entry: Section, key: str, frame: Frame | None) -> Vector | None:
    """In the axis's own frame."""
    if frame is None or key not in entry:
        return entry.vector(key)
    place = frame.place(_vector_as(entry, key, schema.PLACE))
    what = f"this is more than {schema.POINT.most / 1000:g} m from the centre of the blocks"
    for length in place:
        entry.require(np.abs(length) <= schema.POINT.most, key, what, "Check it and 'origin'.")
    return place


def read_drive(top: Section, frame: Frame | None) -> tuple[Number, Number] | None:
    """The y and z of the drive's line, in the axis's own frame."""
    if frame is None:
        drive = top.section("drive")
        drive.require("x" not in drive, "x", "the drive acts along x", "Give only its y and z.")
        return (given(drive.number("y"), 0.0), given(drive.number("z"), 0.0)) if drive.raw else None
    if isinstance(top.value("drive"), Mapping):
        drive = top.section("drive")
        for key in "xyz":
            remedy = "Give a point on the screw or belt, as drive = [x, y, z] in the assembly."
            drive.require(key in drive, key, "this is missing", remedy)
        top = Section({"drive": [drive.raw[key] for key in "xyz"]}, "", top.keys, top.reading)
    place = read_place(top, "drive", frame)
    return place and place[1:]


def _direction(section: Section, key: str) -> Triple:
    value = section.value(key)
    if not isinstance(value, str) or value.count(",") + value.count(";") > 1:
        section.require(
            isinstance(value, str | list | tuple | np.ndarray),
            key,
            f"{quoted(value)} is not a direction",
            _DIRECTION_REMEDY,
        )
        slant = np.array(_vector_as(section, key, _SLANT))
        section.require(np.linalg.norm(slant) > 1e-9, key, "this points nowhere", _DIRECTION_REMEDY)
        return _unit(slant)
    text = value.casefold().replace("−", "-").replace(" ", "")
    if (direction := DIRECTIONS.get(text) or DIRECTIONS.get(f"+{text}")) is None:
        raise section.error(key, f"{quoted(text)} is not a direction", _DIRECTION_REMEDY)
    return direction


def _vector_as(section: Section, key: str, spec: schema.Key) -> Vector:
    return (
        Section(section.raw, section.path, {**section.keys, key: spec}, section.reading).vector(key)
        or ORIGIN
    )


def _unit(vector: np.ndarray) -> Triple:
    x, y, z = (vector / np.linalg.norm(vector) + 0.0).tolist()
    return (x, y, z)
