"""The installation block in words, for the terminal, the report and any other page."""

from __future__ import annotations

from collections.abc import Iterator

from selector.figures import as_given, at_least, counted, figure
from selector.model.design import Design
from selector.model.installation import Installation
from selector.rules.wording import carriers

_BASES = {
    "steel": "steel or iron",
    "iron": "iron or steel",
    "cast_iron": "cast iron",
    "aluminium": "aluminium",
}
_MOST_JOINTS = 12


def installation_pairs(design: Design, block: Installation) -> list[tuple[str, str]]:
    """Labels and their sentences."""
    rail, carriage = carriers(design.kind)
    carriage = "table" if design.kind == "slide_table" else carriage
    said = [
        ("Parallelism", _parallelism(block)),
        ("Level", _level(design, block)),
        ("Preload", _preload(design, block)),
        ("Accuracy", _accuracy(design, block)),
        ("Base bolts" if design.kind == "slide_table" else f"{rail.title()} bolts", _bolts(block)),
        (f"{rail.title()} holes", _holes(block, rail)),
        *_joints(block, rail),
        (f"{carriage.title()} holes", _bolt_pattern(block)),
        ("Bolts hold", _holding(block)),
        ("Not known", _blanks(design, block)),
        *(("Note", note) for note in block.notes),
        ("Tables from", "; ".join(block.sources)),
    ]
    nothing = [("Not known", "the catalog has no mounting figures for it; see the maker's drawing")]
    return [(label, words) for label, words in said if words] or nothing


def _parallelism(block: Installation) -> str:
    if block.parallelism_um is None:
        return ""
    return f"the rails must be parallel within {as_given(block.parallelism_um)} µm"


def _level(design: Design, block: Installation) -> str:
    if block.level_um is None:
        return ""
    span = as_given(design.rail_span_mm)
    return f"the rails must be level within {at_least(block.level_um)} µm at their {span} mm span"


def _preload(design: Design, block: Installation) -> str:
    if block.preload_class is None or (block.parallelism_um is None and block.level_um is None):
        return ""
    assumed = ", as none is named" * (not design.preload_class)
    return f"these tolerances are for class {block.preload_class}{assumed}"


def _accuracy(design: Design, block: Installation) -> str:
    if block.accuracy_class is None:
        return ""
    words = f"grade {block.accuracy_class}{' (assumed)' * (not design.accuracy_class)}"
    if block.running_parallelism_um is None:
        return words
    return (
        f"{words}: a block runs parallel to its rail within "
        f"{as_given(block.running_parallelism_um)} µm over the {as_given(design.rail_length_mm)} mm"
    )


def _bolts(block: Installation) -> str:
    if block.rail_bolt is None or block.bolt_torque_Nm is None:
        return block.rail_bolt or ""
    strength = f" of class {block.bolt_class}" if block.bolt_class else ""
    torque, base = figure(block.bolt_torque_Nm), _BASES[block.base]
    return f"{block.rail_bolt}{strength}, tightened to {torque} N·m into {base}"


def _holes(block: Installation, rail: str) -> str:
    if block.hole_count is None or block.end_distances_mm is None:
        return ""
    first, last = map(as_given, block.end_distances_mm)
    if block.hole_count == 1 and first == last:
        return f"one, in the middle of each {rail}"
    ends = "each end" if first == last else f"the rear (−x) end and ending {last} mm from the front"
    return (
        f"{block.hole_count:,} along each {rail}, {as_given(block.hole_pitch_mm)} mm apart, "
        f"starting {first} mm from {ends}"
        + "; they may be in pairs side by side, so see the maker's drawing"
        * block.holes_may_be_paired
    )


def _joints(block: Installation, rail: str) -> Iterator[tuple[str, str]]:
    for number, joints in enumerate(block.joints_mm, 1):
        places = [as_given(mm) for mm in joints[:_MOST_JOINTS]]
        places += [f"{len(joints) - _MOST_JOINTS:,} more places"] * (len(joints) > _MOST_JOINTS)
        yield (
            f"Joints, {rail} {number}" if len(block.joints_mm) > 1 else "Joints",
            f"{counted(len(joints) + 1, 'piece')}, meeting at {_listed(places, '; ')} mm from the "
            "rear (−x) end",
        )


def _bolt_pattern(block: Installation) -> str:
    across, along, circle = block.bolt_across_mm, block.bolt_along_mm, block.bolt_circle_mm
    if block.holes_in_flange and (across or along):
        apart = " by ".join(as_given(mm) for mm in (across, along) if mm)
        pattern = f"{apart} mm apart in the face of the flange"
    elif across and along:
        pattern = f"{as_given(across)} mm apart across the travel and {as_given(along)} mm along it"
    elif across or along:
        way = "across" if across else "along"
        pattern = f"{as_given(across or along)} mm apart {way} the travel"
    else:
        pattern = f"on a circle of {as_given(circle)} mm" if circle else ""
    return ", ".join(filter(None, [block.block_bolt, pattern]))


def _holding(block: Installation) -> str:
    if block.holds_sideways_N is None:
        return ""
    whose = "the maker's figures" if block.holds_basis == "published" else "our estimate"
    return (
        f"{at_least(block.holds_sideways_N)} N sideways without a shoulder and "
        f"{at_least(block.holds_lifting_N)} N of lift at each block ({whose})"
    )


def _blanks(design: Design, block: Installation) -> str:
    """What such a design has, and the catalog lacks."""
    several = design.rails > 1
    lacks = {"the parallelism allowed": several and block.parallelism_um is None}
    lacks["the level allowed"] = several and block.level_um is None
    if design.kind == "profile_rail":
        lacks["the running parallelism of this rail"] = block.running_parallelism_um is None
        lacks["the rail's bolt"] = block.rail_bolt is None
        lacks["the rail's holes"] = block.hole_count is None
        lacks["the block's holes"] = not _bolt_pattern(block)
    if design.kind == "profile_rail" or block.rail_bolt:
        lacks[f"the torque into {_BASES[block.base]}"] = block.bolt_torque_Nm is None
    names = [name for name, is_blank in lacks.items() if is_blank]
    return f"the catalog does not have {_listed(names, ', ', 'or')}; ask the maker" * bool(names)


def _listed(items: list[str], between: str, last: str = "and") -> str:
    return f" {last} ".join(filter(None, [between.join(items[:-1]), *items[-1:]]))
