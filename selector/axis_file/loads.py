"""The masses, forces and peaks of an axis file."""

from __future__ import annotations

from typing import Any

from selector.axis_file.frame import read_place, read_vector
from selector.axis_file.motion import MoveNames
from selector.axis_file.section import Given, Section
from selector.files import caps
from selector.model.axis import ORIGIN, SHAPES, Force, Mass, Peak
from selector.model.columns import Number, Vector
from selector.model.frame import Frame

_PLACE_FLAGS = {"mass": "--at ", "force": "--force-at ", "peak": "--set peak.at="}


def read_loads(
    top: Section, frame: Frame | None, moves: MoveNames, level: Any
) -> tuple[tuple[Mass, ...], tuple[Force, ...], tuple[Peak, ...]]:
    """`level` says, for each case, whether a load may be taken to sit at the origin."""

    def each(key: str) -> list[tuple[str, Section]]:
        sections = enumerate(top.sections(key, caps.LOADS), 1)
        return [(entry.text("name") or f"{key} {number}", entry) for number, entry in sections]

    def during(entry: Section) -> tuple[str, ...] | None:
        names = (entry.text("during"),) if entry.value("during") in moves else entry.texts("during")
        return tuple(moves.check(name or "", entry.where("during")) for name in names) or None

    def place(name: str, entry: Section, *needed_by: str) -> Vector:
        if "at" not in entry and any(key in entry for key in needed_by):
            what = "on a wall, vertical or steep axis the load's place decides the result"
            flag = _PLACE_FLAGS[entry.path.partition(".")[0]]
            entry.require(level, "at", what, f"Give it with {flag}X,Y,Z, or at = [x, y, z].")
            entry.reading.note(
                f"'{name}' has no place given, and acts at the centre of the blocks."
            )
        return read_place(entry, "at", frame) or ORIGIN

    masses = tuple(
        Mass(
            name,
            read_mass(e),
            place(name, e, "mass", "weight"),
            read_place(e, "at_end", frame),
            during(e),
            bool(e.yes_or_no("exact")),
        )
        for name, e in each("mass")
    )
    forces = []
    for name, entry in each("force"):
        _require_any(entry, "force", "moment", "force_end")
        force = Force(
            name=name,
            force_N=read_vector(entry, "force", frame) or ORIGIN,
            at=place(name, entry, "force", "force_end"),
            moment_Nm=read_vector(entry, "moment", frame) or ORIGIN,
            at_end=read_place(entry, "at_end", frame),
            force_end_N=read_vector(entry, "force_end", frame),
            shape=entry.choice("shape", SHAPES) or "constant",
            during=during(entry),
            exact=bool(entry.yes_or_no("exact")),
        )
        forces.append(force)
    peaks = []
    for name, entry in each("peak"):
        _require_any(entry, "accel", "force", "moment")
        if "accel" in entry and not masses:
            remedy = "Give the load as a [[mass]], or the peak as a force and its place."
            raise entry.error("accel", "there is no mass for this to act on", remedy)
        force_N, moment_Nm = (
            read_vector(entry, "force", frame) or ORIGIN,
            read_vector(entry, "moment", frame) or ORIGIN,
        )
        at = place(name, entry, "force")
        peaks.append(Peak(name, entry.number("accel"), force_N, at, moment_Nm, during(entry)))
    return masses, tuple(forces), tuple(peaks)


def read_mass(entry: Section) -> Number:
    """In kg, from `mass` or `weight`, whichever kind of unit either carries."""
    entry.only_one("mass", "weight")
    _require_any(entry, "mass", "weight")
    key = "mass" if "mass" in entry else "weight"
    value, dimension = entry.measured(key)
    if dimension == "mass":
        if key == "weight":
            entry.reading.note("A mass was given where a weight is asked for, and is weighed.")
        return value
    if key == "mass":
        entry.reading.note("A weight was given where a mass is asked for, and is divided by g.")
    gravity = entry.reading.gravity
    entry.require(gravity > 1e-3, key, "a weight means nothing with no gravity", "Give it in kg.")
    return value / gravity


def _require_any(entry: Section, *keys: str) -> None:
    if not any(key in entry for key in keys):
        flags = [key for key, value in entry.raw.items() if isinstance(value, Given)]
        what = f"there is no {keys[0]} for this" if flags else "this is missing"
        raise entry.error((flags or keys)[0], what, f"Give {' or '.join(keys)}.")
