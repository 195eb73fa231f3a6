"""From a machine file to a `Machine`."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from selector.axis_file import reader as axis_file
from selector.axis_file.document import Document, Source, Standards, laid_over, read_document
from selector.axis_file.frame import read_down, read_drive, read_frame
from selector.axis_file.loads import read_mass
from selector.axis_file.motion import out_and_back
from selector.axis_file.plain import read_plain_sections
from selector.axis_file.section import Reading, Section, entries
from selector.axis_file.standards import read_standards, with_defaults
from selector.errors import did_you_mean, quoted
from selector.files import caps, schema
from selector.files.schema import OTHER, PLACE, Key
from selector.model.axis import ORIGIN, STANDARD_GRAVITY, Axis, Motion, given
from selector.model.columns import Vector
from selector.model.frame import DIRECTIONS, Triple
from selector.model.machine import (
    Body,
    Couplings,
    Machine,
    MachineAxis,
    Operation,
    Placement,
)

_SHARED = tuple(name for name in schema.PLAIN if name != "layout")
# The whole machine's limit on deflection is `tool_deflection`.
_OWN_REQUIREMENTS = tuple(key for key in schema.SECTIONS["require"] if key != "deflection")
_PLACING = ("on", "travel", "normal", "origin", "drive", "range", "rails_move", "motion", "masses")
_LISTS_AND_TABLES = ("tool", "work", "operation", "peak", "mass", "axis", "cost", *_SHARED)
_TOP = {
    **dict.fromkeys(("format", "name", "application", "down", "poses", *_LISTS_AND_TABLES), OTHER),
    "gravity": schema.TOP["gravity"],
}
_AXIS = {
    **dict.fromkeys(("name", "application", "file", "quantity", *schema.PLAIN, *_PLACING), OTHER),
    "origin": PLACE,
    "drive": PLACE,
}
_MOTION = {
    key: spec for key, spec in schema.SECTIONS["motion"].items() if key not in schema.RECORDED
}
_REQUIRE = {
    **{key: schema.SECTIONS["require"][key] for key in _OWN_REQUIREMENTS},
    "tool_deflection": schema.DEFLECTION,
    "max_part_numbers": OTHER,
    "same_maker": OTHER,
}
_PEAK = {"name": OTHER, "force": schema.FORCE, "moment": schema.MOMENT}
_OPERATION = {**_PEAK, "share": Key(("share",), 1e-6, 1e6)}
_BODY = {"name": OTHER, "on": OTHER, "at": PLACE, **schema.WEIGHED}
_MOST_OF_AN_AXIS = 100_000


def load_machine(
    source: Source,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    standards: Source | None = None,
) -> Machine:
    """Read a machine from a TOML or JSON file, or from a dict of the same shape.

    `sheet` names the sheet of a workbook of masses. `standards` is a piece of an axis file, whose
    keys are defaults for every axis.
    """
    document = read_document(source, encoding, sheet)
    return read_machine(document._replace(standards=read_standards(standards, encoding)))


def read_machine(document: Document) -> Machine:
    reading, standards = Reading(document.name), document.standards
    top = Section(document.values, "", _TOP, reading)
    gravity = {"gravity": top.raw["gravity"]} if "gravity" in top else {}
    usual = Section(with_defaults(gravity, standards, Reading(""))[0], "", schema.TOP, reading)
    reading.gravity = given(usual.number("gravity"), STANDARD_GRAVITY)
    sections = top.sections("axis", caps.AXES, _AXIS)
    if not sections:
        raise top.error(
            "axis", "the machine has no axes", "'selector init machine' prints a template."
        )
    names = _names(sections)
    placed = [name for name, section in zip(names, sections, strict=True) if "file" not in section]
    down = read_down(top) if placed or "down" in top else DIRECTIONS["-z"]
    require = top.section("require", _REQUIRE)
    shared = {key: top.section(key).raw for key in _SHARED if key != "require"}
    shared["require"] = {key: require.raw[key] for key in _OWN_REQUIREMENTS if key in require}
    if "application" in top:
        shared["application"] = top.raw["application"]
    # Read once by themselves, so that faults are named where they are.
    _unloaded_axis(Section(shared, "", schema.TOP, reading), None)
    axes = [
        _of_file(name, section, shared, document)
        if "file" in section
        else _placed(name, section, shared | gravity, placed, down, standards)
        for name, section in zip(names, sections, strict=True)
    ]
    _refuse_cycles(axes, sections)
    tool = top.section("tool", {"on": OTHER, "at": PLACE})
    work = top.section("work", {"on": OTHER})
    machine = Machine(
        axes=tuple(axes),
        name=top.text("name") or "",
        down=down,
        gravity=float(reading.gravity),
        worst_poses=top.choice("poses", ("worst", "as_drawn")) != "as_drawn",
        tool_on=_carrier(tool, placed),
        tool_at=_floats(tool.vector("at") or ORIGIN) if "at" in tool else None,
        work_on=_carrier(work, placed),
        bodies=_bodies(top, placed),
        operations=_operations(top, "operation", _OPERATION),
        peaks=_operations(top, "peak", _PEAK),
        couplings=_couplings(require, top.section("cost", {"per_part_number": Key(("money",))})),
    )
    _check_whole(machine, top, tool, require, sections)
    unused = _unused(machine, top, shared, sections)
    return replace(machine, notes=(*document.notes, *reading.notes, *unused))


def _unused(
    machine: Machine, top: Section, shared: Mapping[str, Any], sections: list[Section]
) -> Iterator[str]:
    """Notes on what the file gives and no axis is handed."""
    if not any(axis.placement for axis in machine.axes):
        for key in filter(top.__contains__, ("down", "gravity", "poses")):
            yield f"{key} has no effect, as every axis comes from a file of its own."
    for peak in machine.peaks:
        if not peak.has_load:
            yield f"The peak '{peak.name}' has no effect, as it has no force or moment."
    for table, keys in shared.items():
        for key in keys if isinstance(keys, Mapping) else ():
            if all(key in (section.value(table) or ()) for section in sections):
                yield f"{table}.{key} has no effect, as every axis has its own."


def _names(sections: list[Section]) -> list[str]:
    names: list[str] = []
    for section in sections:
        name = (
            section.text("name")
            or os.path.splitext(os.path.basename(section.text("file") or ""))[0]
        )
        if not name or name in names:
            what = f"there are two axes named {quoted(name)}" if name else "the axis has no name"
            raise section.error("name", what, "Give each axis a name of its own.")
        names.append(name)
    return names


def _with_shared(section: Section, shared: Mapping[str, Any]) -> dict[str, Any]:
    return laid_over(
        shared,
        {key: section.raw[key] for key in (*schema.PLAIN, "application") if key in section},
    )


def _of_file(
    name: str, section: Section, shared: Mapping[str, Any], document: Document
) -> MachineAxis:
    for key in _PLACING:
        what = "an axis from a file shares only parts with the others"
        section.require(key not in section, key, what, "Leave this key out, or leave out 'file'.")
    own = read_document(
        os.path.join(document.folder, section.text("file") or ""),
        document.encoding,
        document.mass_sheet,
    )
    values = laid_over(laid_over(shared, own.values), _with_shared(section, {}))
    axis = axis_file.read_axis(own._replace(values=values, standards=document.standards))
    return MachineAxis(name, axis, quantity=section.count("quantity", _MOST_OF_AN_AXIS) or 1)


def _placed(
    name: str,
    section: Section,
    shared: Mapping[str, Any],
    placed: list[str],
    down: Triple,
    standards: Standards | None,
) -> MachineAxis:
    frame = read_frame(section, down)
    own = {"travel": section.raw["travel"], "motion": section.section("motion", _MOTION).raw}
    noted = Reading(section.reading.name)
    values, defaults = with_defaults(_with_shared(section, shared) | own, standards, noted)
    merged = Section(values, section.path, schema.TOP, section.reading)
    axis = _unloaded_axis(merged, merged.section("motion", _MOTION))
    axis = axis._replace(name=name, notes=tuple(noted.notes), defaults=defaults)
    # A table of y and z alone is in the axis's own frame, as in a plain axis file.
    is_own = isinstance(drive := section.value("drive"), Mapping) and "x" not in drive
    mounting, incline, bank = frame.mounting()
    axis = axis._replace(
        mounting=mounting,
        incline_deg=incline,
        bank_deg=bank,
        drive=read_drive(section, None if is_own else frame),
    )
    placement = Placement(
        on=_carrier(section, placed),
        frame=frame,
        range_mm=_range(section, float(axis.motion.moves[0].distance_mm)),
        rails_move=bool(section.yes_or_no("rails_move")),
    )
    return MachineAxis(name, axis, placement, section.count("quantity", _MOST_OF_AN_AXIS) or 1)


def _unloaded_axis(section: Section, motion: Section | None) -> Axis:
    plain = read_plain_sections(section)
    return Axis(
        motion=Motion() if motion is None else out_and_back(motion, plain["require"].strength_only),
        gravity=section.reading.gravity,
        application=axis_file.read_application(section),
        **plain,
    )


def _range(section: Section, stroke_mm: float) -> tuple[float, float]:
    if "range" not in section:
        return -stroke_mm / 2, stroke_mm / 2
    where = section.where("range")
    items = entries(section.value("range"), where, 3)
    section.doubt_mixed_units(items, PLACE, where)
    ends = [float(section.checked(end, PLACE, where)[0]) for end in items]
    remedy = "Give [min, max] about the pose drawn, such as [-300, 0]."
    section.require(len(ends) == 2 and ends[0] <= ends[1], "range", "this is not a range", remedy)
    within = ends[1] - ends[0] <= stroke_mm * (1 + 1e-9)
    section.require(within, "range", "the range is longer than the stroke", "Make them agree.")
    return ends[0], ends[1]


def _floats(vector: Vector | tuple[float, ...]) -> Triple:
    x, y, z = map(float, vector)
    return (x, y, z)


def _carrier(section: Section, placed: Collection[str]) -> str | None:
    name = section.text("on")
    if name is not None and name not in placed:
        remedy = did_you_mean(name, placed) if placed else "An axis from a file carries nothing."
        raise section.error("on", f"there is no axis {quoted(name)} to carry this", remedy)
    return name


def _refuse_cycles(axes: list[MachineAxis], sections: list[Section]) -> None:
    under = {axis.name: axis.placement.on if axis.placement else None for axis in axes}
    for axis, section in zip(axes, sections, strict=True):
        path = [axis.name]
        while (below := under[path[-1]]) is not None and below not in path:
            path.append(below)
        if below is not None:
            what = f"the axes carry each other in a cycle: {' on '.join([*path, below])}"
            raise section.error("on", what, "Leave 'on' out of the axis that stands on the frame.")


def _bodies(top: Section, placed: list[str]) -> tuple[Body, ...]:
    bodies = []
    for number, entry in enumerate(top.sections("mass", caps.LOADS, _BODY), 1):
        for key in ("on", "at"):
            remedy = "A mass needs 'on', the axis that moves it, and 'at', its centre."
            entry.require(key in entry, key, "this is missing", remedy)
        name, at = entry.text("name") or f"mass {number}", _floats(entry.vector("at") or ORIGIN)
        bodies.append(Body(name, _carrier(entry, placed) or "", float(read_mass(entry)), at))
    return tuple(bodies)


def _operations(top: Section, key: str, keys: Mapping[str, Key]) -> tuple[Operation, ...]:
    sections = top.sections(key, caps.OPERATIONS, keys)
    shares = [float(entry.number("share") or 0.0) for entry in sections]
    if blanks := shares.count(0.0):
        # Those with no share of their own divide what is left.
        left = (1 - sum(shares)) / blanks
        what = "the shares that are given leave nothing for the other operations"
        top.require(
            left > 1e-9, key, what, "Give every operation a share, or keep their sum below 1."
        )
        shares = [share or left for share in shares]
    operations: dict[str, Operation] = {}
    for number, (entry, share) in enumerate(zip(sections, shares, strict=True), 1):
        name = entry.text("name") or f"{key} {number}"
        entry.require(name not in operations, "name", "this name is used twice", "Rename one.")
        force, moment = (_floats(entry.vector(load) or ORIGIN) for load in ("force", "moment"))
        operations[name] = Operation(name, force, moment, share / sum(shares))
    return tuple(operations.values())


def _couplings(require: Section, cost: Section) -> Couplings:
    limit = None
    if isinstance(require.value("tool_deflection"), list):
        limit = _floats(require.vector("tool_deflection") or ORIGIN)
    elif "tool_deflection" in require:
        limit = _floats((float(require.measured("tool_deflection")[0]),) * 3)
    return Couplings(
        tool_deflection_um=limit,
        max_part_numbers=require.count("max_part_numbers", caps.AXES),
        same_maker=bool(require.yes_or_no("same_maker")),
        per_part_number=float(given(cost.number("per_part_number"), 0.0)),
    )


def _check_whole(
    machine: Machine, top: Section, tool: Section, require: Section, sections: list[Section]
) -> None:
    pushes = any(op.has_load for op in (*machine.operations, *machine.peaks))
    if pushes:
        tool.require(
            "at" in tool, "at", "the tool's force has no place", "Give [tool] at = [x, y, z]."
        )
        what, remedy = "no axis bears the tool's force", 'Give [tool] on = "NAME", or [work] on.'
        tool.require(bool(machine.in_force_loop()), "on", what, remedy)
    if machine.couplings.tool_deflection_um is not None:
        cuts = any(op.has_load for op in machine.operations)
        require.require(
            cuts, "tool_deflection", "nothing deflects the tool", "Give an [[operation]] a force."
        )
    for axis, section in zip(machine.axes, sections, strict=True):
        if axis.placement is None:
            continue
        what = f"this axis moves with more than {caps.LINKED_AXES - 1} others"
        section.require(
            len(machine.linked_to(axis.name)) <= caps.LINKED_AXES, "", what, "Split the machine."
        )
        loaded = any(axis.name in machine.chain(body.on) for body in machine.bodies)
        loaded |= pushes and axis.name in machine.in_force_loop()
        section.require(
            loaded, "", "the axis has no load", f"Add a [[mass]] with on = {quoted(axis.name)}."
        )
