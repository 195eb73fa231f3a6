"""A firm's standards: a piece of an axis file whose keys are defaults for every axis.

They are merged when an axis is read, and so after its flags and its cells of a table of cases.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from typing import Any

from selector.axis_file.document import Source, Standards, read_document
from selector.axis_file.plain import read_plain_sections
from selector.axis_file.section import Given, Reading, Section, entries
from selector.catalog.applications import applications
from selector.catalog.names.name_messages import listed
from selector.catalog.names.part_filter import standard_name
from selector.files import caps, schema
from selector.mechanics import factors
from selector.model.alerts import Alert, Tally
from selector.model.axis import MOUNTINGS, Defaults

_TILT = ("mounting", "incline", "bank")
_MOTION = tuple(key for key in schema.SECTIONS["motion"] if key not in schema.RECORDED)
_AT_THE_TOP = ("application", "gravity", *_TILT)

_ACCEL = ("motion.accel", "motion.accel_time")
_DECEL = ("motion.decel", "motion.decel_time")
_RAMPS = (*_ACCEL, *_DECEL, "move.accel", "move.accel_time")
_RATE = ("motion.cycles_per_minute",)
_FORMULAS_ONLY, _NO_LIFE, _SHOCK, _NOT_RAILS = "formulas only", "no life", "shock", "not rails"
# A default gives way to the axis's own key, and also to these, which settle the same thing.
_GIVES_WAY_TO: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(_TILT, (*_TILT, *schema.FRAME)),
    "motion.stroke": ("motion.trace", "move"),
    **dict.fromkeys(("motion.speed", "motion.dwell"), ("motion.trace", *_RATE)),
    "motion.cycles_per_minute": ("motion.trace", "motion.speed", "motion.dwell", "move", _NO_LIFE),
    **dict.fromkeys(_ACCEL, ("motion.trace", *_ACCEL)),
    **dict.fromkeys(_DECEL, ("motion.trace", *_RAMPS)),  # a stop is like the start, unless given
    "layout.rails": ("layout.rail_span",),
    "layout.blocks_per_rail": ("layout.block_span",),
    "layout.rail_length": ("shaft.length",),
    "shaft.length": ("layout.rail_length",),
    "conditions.hardness": ("conditions.hardness_factor",),
    "conditions.hardness_factor": ("conditions.hardness",),
    "conditions.temperature_factor": ("conditions.temperature",),
    "conditions.min_eccentricity": (_FORMULAS_ONLY,),
    "conditions.cost_tiers": (_FORMULAS_ONLY,),
    "require.rating_ratio": (_NO_LIFE,),
    "guide.parts": ("guide.makers", "guide.series", "guide.kinds", "guide.rolling_element"),
    "guide.series": ("guide.parts", "guide.makers", "guide.rolling_element", _NOT_RAILS),
    **dict.fromkeys(("guide.makers", "guide.kinds"), ("guide.parts", "guide.series")),
    **dict.fromkeys(
        ("guide.rolling_element", "guide.styles"), ("guide.parts", "guide.series", _NOT_RAILS)
    ),
    "guide.preload": ("guide.parts", "application", _NOT_RAILS),
    "guide.accuracy": ("guide.parts", "require.running_parallelism", _NOT_RAILS),
    "require.running_parallelism": ("guide.accuracy", _NOT_RAILS),
}


def read_standards(source: Source | None, encoding: str | None = None) -> Standards | None:
    """They are read once by themselves, so that a fault is named even where it gives way."""
    if source is None:
        return None
    document = read_document(source, encoding)
    top = Section(document.values, "", schema.TOP, Reading(document.name or "standards"))
    read_plain_sections(top)
    top.section("motion")
    given = dict(_keys_in(top.raw))
    for name in given:
        section, _, key = name.rpartition(".")
        is_setting = section in schema.PLAIN or (section == "motion" and key in _MOTION)
        if not (is_setting or name in (*_AT_THE_TOP, "name", "format")):
            what = "this belongs to one axis, and cannot be a standard"
            raise top.error(name, what, "Move it to the axis file.")
    top.choice("application", applications())
    top.choice("mounting", MOUNTINGS)
    values = {n: Given(v, top.where(n)) for n, v in given.items() if n not in ("name", "format")}
    for name, value in values.items():
        section, _, key = name.rpartition(".")
        if section not in schema.PLAIN and (keys := schema.keys_of(section))[key].dimensions:
            alone = Section({key: value}, section, keys, top.reading)
            _ = alone.word(key) or alone.number(key)
    notes = (*document.notes, *top.reading.notes)
    name = os.path.basename(document.name) or "standards"
    if not values:  # as a failed copy or export leaves it
        notes += (Alert(f"The standards in {name} hold no default. Check that file."),)
    return Standards(name, values, notes)


def with_defaults(
    values: Mapping[str, Any], standards: Standards | None, reading: Reading
) -> tuple[dict[str, Any], Defaults]:
    """An axis file with the defaults that it leaves room for. `reading` gets notes on which."""
    merged = dict(values)
    if standards is None:
        return merged, Defaults()
    own = dict(_keys_in(values))
    settled = _settled_by(own, reading)
    taken, passed_over = [], []
    for name, default in standards.values.items():
        section, _, key = name.rpartition(".")
        # A section that is no table is left for the reader to refuse.
        is_given = name in own or own.get(section) is not None
        gives_way = is_given or settled.intersection(_GIVES_WAY_TO.get(name, ()))
        if gives_way or _is_kinder(name, default, own, settled, reading):
            passed_over.append(name)
        else:
            taken.append(name)
            merged |= (
                {section: {**(merged.get(section) or {}), key: default}}
                if section
                else {key: default}
            )
    for note in (Tally(f"The standards in {standards.name} apply."), *standards.notes):
        reading.note(note)
    if taken:
        reading.note(f"The standards in {standards.name} give {listed(taken)}.")
    if passed_over:
        reading.note(
            f"The axis overrules the standards in {standards.name} on {listed(passed_over)}."
        )
    return merged, Defaults(standards.name, tuple(taken))


def for_formulas_only(standards: Standards | None) -> Standards | None:
    """Without the defaults that would undo `formulas_only`, where that is set after reading."""
    if standards is None:
        return None
    kept = (n for n in standards.values if _FORMULAS_ONLY not in _GIVES_WAY_TO.get(n, ()))
    return standards._replace(values={name: standards.values[name] for name in kept})


def _keys_in(values: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Each key by its dotted name, in its usual spelling. A list such as [[mass]] is one key."""
    for name, value in values.items():
        if name in schema.SECTIONS and name not in schema.LISTS and isinstance(value, Mapping):
            yield from ((f"{name}.{key}", item) for key, item in value.items())
        else:
            yield f"motion.{name}" if name in schema.SECTIONS["motion"] else name, value


def _settled_by(own: Mapping[str, Any], reading: Reading) -> set[str]:
    """The axis's keys, and those of its values that defaults give way to."""

    def text(name: str) -> str:
        value = own.get(name)
        value = value.value if isinstance(value, Given) else value
        return "" if value is None else str(value).strip().casefold()

    settled = {name for name, value in own.items() if value is not None}
    moves = (m for m in entries(own.get("move"), "move", caps.MOVES) if isinstance(m, Mapping))
    settled |= {f"move.{key}" for move in moves for key in move}
    kinds = Section({"kinds": own.get("guide.kinds")}, "guide", schema.SECTIONS["guide"], reading)
    holds = {
        _FORMULAS_ONLY: text("conditions.formulas_only") in ("true", "yes", "1"),
        _NO_LIFE: text("require.life") == "none",
        _SHOCK: text("require.static_safety") == factors.SHOCK_SERVICE,
        _NOT_RAILS: any(standard_name("kind", k) != "profile_rail" for k in kinds.texts("kinds")),
    }
    return settled | {name for name, is_so in holds.items() if is_so}


def _is_kinder(
    name: str, default: Given, own: Mapping[str, Any], settled: set[str], reading: Reading
) -> bool:
    """Whether a default would lower a figure that the axis's application or service asks for."""
    least = {"conditions.load_factor": factors.SHOCK_LOAD_FACTOR} if _SHOCK in settled else {}
    top = Section({"application": own.get("application")}, "", schema.TOP, reading)
    if application := top.choice("application", applications()):
        usual = applications()[application]
        least["require.static_safety"] = usual.static_safety
        least["require.rating_ratio"] = usual.rating_ratio
        least["guide.min_size"] = usual.min_size
    if name not in least:
        return False
    section, key = name.split(".")
    alone = Section({key: default}, section, schema.SECTIONS[section], reading)
    word = alone.word(key)  # a maker's table of load factors is raised under shock anyway
    value = factors.STATIC_SAFETY.get(word, least[name]) if word else alone.measured(key)[0]
    return bool(value < least[name])
