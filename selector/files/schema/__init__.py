"""The keys of an axis file. Each is one record, a `Key`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from selector.files.schema import loads, settings
from selector.files.schema.key import (
    ACCEL,
    ANGLE,
    CHOICE,
    DEFLECTION,
    FILE,
    FORCE,
    LENGTH,
    MOMENT,
    OTHER,
    PLACE,
    POINT,
    SAMPLE_TIME,
    SPAN,
    SPEED,
    TEXT,
    THIRD,
    Key,
    Label,
)
from selector.files.schema.loads import RECORDED
from selector.model import axis
from selector.model.frame import DIRECTIONS

__all__ = [
    "ACCEL",
    "DEFLECTION",
    "FORCE",
    "LENGTH",
    "MOMENT",
    "OTHER",
    "PLACE",
    "POINT",
    "RECORDED",
    "SAMPLE_TIME",
    "SPAN",
    "SPEED",
    "Key",
    "Label",
]

FORMAT = 1

SECTIONS: dict[str, Mapping[str, Key]] = {
    "drive": loads.DRIVE,
    "mass": loads.MASS,
    "force": loads.FORCES,
    "peak": loads.PEAK,
    "motion": loads.MOTION,
    "move": loads.MOVE,
    "layout": settings.LAYOUT,
    "conditions": settings.CONDITIONS,
    "require": settings.REQUIRE,
    "deflection": settings.GAUGE,
    "shaft": settings.SHAFT,
    "guide": settings.GUIDE,
}
LISTS = ("mass", "force", "peak", "move")  # the sections that a file may have many of
# The sections that are read key by key from their records, each into the axis's field of its name.
PLAIN: dict[str, Any] = {
    "layout": axis.Layout,
    "conditions": axis.Conditions,
    "require": axis.Requirements,
    "shaft": axis.Shaft,
    "guide": axis.GuideChoice,
}
WEIGHED = {key: loads.MASS[key] for key in ("mass", "weight")}


def _direction(text: str, meaning: str) -> Key:
    said = f"{meaning} Give +x, -y and so on, or a slanting one as [1, 0, 1]."
    return OTHER.called(text, said, choices=tuple(DIRECTIONS), width=THIRD, group="cad")


FRAME = {
    "travel": _direction("Travel", "The direction of forward."),
    "normal": _direction("Normal", "From the rails towards the table."),
    "down": _direction("Down", "The direction of gravity."),
    "origin": PLACE.called("Centre of the blocks", "In the assembly's coordinates.", group="cad"),
}
_NO_WEIGHT = "Gravity acts on masses alone: forces are in the axis's frame, with -z onto the rails."
TOP = {
    "name": TEXT.called("Name", "The title of the report.", first=True),
    "application": CHOICE.called(  # its choices are the rows of catalogs/applications.csv
        "Application",
        "The kind of machine. It sets the usual margins, least size and preload.",
        first=True,
    ),
    "mounting": CHOICE.called(
        "Mounting",
        "How the rails lie. Choose 'not set' when CAD coordinates give it.",
        tries=("wall", "vertical"),
        tested=True,
        hint=_NO_WEIGHT,
        default="horizontal",
        choices=axis.MOUNTINGS,
        first=True,
        control="pictures",
    ),
    "incline": ANGLE.called(
        "Incline",
        "Of a horizontal axis; forward is uphill.",
        tested=True,
        hint=_NO_WEIGHT,
        field="incline_deg",
        default=0,
        width=THIRD,
    ),
    "bank": ANGLE.called(
        "Bank",
        "Of a horizontal axis; the +y rail is higher.",
        tested=True,
        hint=_NO_WEIGHT,
        field="bank_deg",
        default=0,
        width=THIRD,
    ),
    "gravity": Key(("accel",), 0, 100, "Did you mean '{same} mm/s²'?").called(
        "Gravity",
        "Standard gravity, unless given.",
        tested=True,
        hint=_NO_WEIGHT,
        default=axis.STANDARD_GRAVITY,
        width=THIRD,
    ),
    "format": OTHER.called("File format", "The version of the axis file's format.", width=THIRD),
    **FRAME,
    "masses": FILE.called(
        "Table of masses",
        "Name, mass, x, y and z, as CAD exports them. Its rows add to the masses above.",
        group="cad",
    ),
    **{
        key: loads.MOTION[key].placed(group="motion", only_if_given=True)
        for key in ("trace", "cycles_per_minute")
    },
    **dict.fromkeys(SECTIONS, OTHER),
}


def keys_of(section: str) -> Mapping[str, Key]:
    """The keys of a section, or with "", those at the top of the file that are no section."""
    if section:
        return SECTIONS[section]
    return {key: spec for key, spec in TOP.items() if key not in SECTIONS}


class Group(NamedTuple):
    """A panel of the form."""

    title: str
    help: str = ""
    is_open: bool = False
    entry: str = ""  # what one of a list is called


# In the order of the form. "" is the top of the file.
GROUPS = {
    "": Group("Axis", is_open=True),
    "mass": Group("Masses", is_open=True, entry="mass"),
    "motion": Group("Motion", is_open=True),
    "require": Group("Requirements", is_open=True),
    "force": Group("Forces", "Cutting, pressing or spring forces on the table.", entry="force"),
    "move": Group("Moves", "A cycle of several moves, in place of one stroke.", entry="move"),
    "peak": Group("Peaks", "Rare events, which count for strength and not for life.", entry="peak"),
    "layout": Group("Layout", "Leave these empty, and the search chooses."),
    "deflection": Group("Stiffness"),
    "guide": Group("Filters", "Leave these empty to search the whole catalog."),
    "conditions": Group("Conditions"),
    "drive": Group("Drive", "Where the screw or the belt pulls."),
    "shaft": Group("Shafts", "For bushings and ball splines."),
    "cad": Group("CAD coordinates", "Give places and forces in your assembly's coordinates."),
    "files": Group("Your catalogs, prices and standards"),
}

# How the page's uploads are read. These are flags, and no keys of the file.
READING = {
    "encoding": Label("Text encoding", "Of your text files, such as cp1252. It is guessed."),
    "sheet": Label("Sheet", "The sheet to read from a workbook that has several."),
    "catalog_column": Label(
        "Catalog columns", "Your own headers, such as C=Cdyn (kN); roll=Mx; rating_km=50 km."
    ),
}
