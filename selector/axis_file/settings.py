"""Changing an axis file from outside: by flags, `--set` and the columns of a table of cases."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from selector.axis_file.document import Document, with_masses
from selector.axis_file.section import Given, Reading, components, entries
from selector.axis_file.standards import with_defaults
from selector.errors import InputError, did_you_mean, quoted
from selector.files import caps, schema
from selector.files.schema import Key

_NOT_SET_AT_THE_TOP = ("format", "masses", *schema.SECTIONS, *schema.SECTIONS["motion"])
_AT_THE_TOP = tuple(key for key in schema.TOP if key not in _NOT_SET_AT_THE_TOP)
# Short names, as flags and columns have them, and the keys that they stand for.
SHORT_NAMES = {
    "mass": "mass.mass",
    "load": "mass.weight",
    "force": "force.force",
    "force_at": "force.at",
    "at": "mass.at",
    **{axis: f"mass.at.{axis}" for axis in "xyz"},
    **{name: f"motion.{name}" for name in schema.SECTIONS["motion"]},
    "cpm": "motion.cycles_per_minute",
    **{name: f"layout.{name}" for name in schema.SECTIONS["layout"]},
    **{name: f"conditions.{name}" for name in schema.SECTIONS["conditions"]},
    **{name: f"require.{name}" for name in schema.SECTIONS["require"]},
    **{name: f"guide.{name}" for name in schema.SECTIONS["guide"]},
    **{name: f"guide.{name}s" for name in ("maker", "kind", "part")},
    **{name: name for name in _AT_THE_TOP},
}
# Setting one of a pair replaces the other.
_RIVALS = {"mass": "weight", "accel": "accel_time", "decel": "decel_time"}
_RIVALS |= {second: first for first, second in _RIVALS.items()}
_PARTS_OF_A_VECTOR, _ENDS = ("x", "y", "z"), ("min", "max")


class Setting(NamedTuple):
    name: str  # a short name or a dotted key
    value: object
    where: str


class _Path(NamedTuple):
    section: str  # empty at the top of the file
    entry: str | None  # of a list such as [[mass]]: its name or number
    key: str
    part: str | None  # x, y or z of a vector; min or max of a span; a column of a trace


def key_of(name: str, where: str) -> Key:
    """What the named setting holds."""
    path = _path(name, where)
    key = (schema.SECTIONS[path.section] if path.section else schema.TOP)[path.key]
    return key._replace(kind="quantity") if path.part and key.dimensions else key


def changed(document: Document, settings: Iterable[Setting]) -> Document:
    """A copy of the document with the settings in it."""
    placed = []
    for setting in settings:
        if setting.name == "masses":
            document = with_masses(document, setting.value, setting.where)
        else:
            placed.append((_path(setting.name, setting.where), setting))
    values = dict(document.values)
    # A load comes before its place, and a whole vector before its parts.
    placed.sort(key=lambda pair: (pair[0].key == "at", pair[0].part is not None))
    given = {setting.name for _, setting in placed}
    second_load = next((s for _, s in placed if s.name == "load" and "mass" in given), None)
    for path, setting in placed:
        if setting is not second_load:
            _apply(values, _redirected(path, setting, values), setting)
    if second_load is not None:
        # With both --mass and --load, both count, at the one place.
        twin = {k: v for k, v in values["mass"][0].items() if k != "mass"}
        weight = Given(second_load.value, second_load.where)
        values["mass"] = [*values["mass"], twin | {"name": "load", "weight": weight}]
    return document._replace(values=values)


def value_in(document: Document, name: str, where: str) -> object:
    """What the document has for a setting, or None."""
    setting = Setting(name, None, where)
    values = with_defaults(document.values, document.standards, Reading(document.name))[0]
    path = _redirected(_path(name, where), setting, values)
    value = _table(values, path, setting).get(path.key)
    value = value.value if isinstance(value, Given) else value
    if path.part in _PARTS_OF_A_VECTOR and value is not None:
        value = components(value, where)[_PARTS_OF_A_VECTOR.index(path.part)]
    elif path.part is not None:
        value = value.get(path.part) if isinstance(value, Mapping) else None
    return value.value if isinstance(value, Given) else value


def _path(name: str, where: str) -> _Path:
    words = SHORT_NAMES.get(name.replace("-", "_"), name).split(".")
    if name in _AT_THE_TOP:
        return _Path("", None, name, None)
    if name in (f"origin.{part}" for part in _PARTS_OF_A_VECTOR):
        return _Path("", None, "origin", words[1])
    if words[0] == "force_at" and len(words) == 2:
        words = ["force", "at", words[1]]
    if len(words) == 1 or words[0] not in schema.SECTIONS:
        choices = SHORT_NAMES if len(words) == 1 else schema.SECTIONS
        raise InputError(where, f"unknown key {quoted(name)}", did_you_mean(words[0], choices))
    section, rest = words[0], words[1:]
    keys, part = schema.SECTIONS[section], None
    has_vectors = any(spec.vector for spec in keys.values())
    if rest[-1] in _PARTS_OF_A_VECTOR and rest[-1] not in keys and has_vectors:
        *rest, part = rest
        if not rest or rest[-1] not in keys or not keys[rest[-1]].vector:
            rest.append("force" if section == "force" and not rest else "at")
    elif len(rest) == 2 and rest[0] in keys:
        kind = keys[rest[0]].kind
        if kind == "table" or (kind == "span" and rest[1] in _ENDS):
            *rest, part = rest
    if rest[-1] not in keys or (len(rest) > 1 and section not in schema.LISTS):
        raise InputError(where, f"unknown key {quoted(name)}", did_you_mean(rest[-1], keys))
    return _Path(section, ".".join(rest[:-1]) or None, rest[-1], part)


def _redirected(path: _Path, setting: Setting, values: dict[str, Any]) -> _Path:
    """With a force and no mass, a place is the force's."""
    is_place = setting.name in ("at", *_PARTS_OF_A_VECTOR)
    only_forces = values.get("force") and not values.get("mass")
    return path._replace(section="force") if is_place and only_forces else path


def _apply(values: dict[str, Any], path: _Path, setting: Setting) -> None:
    table, value = _table(values, path, setting), Given(setting.value, setting.where)
    old = table.get(path.key)
    old = old.value if isinstance(old, Given) else old
    if old is None and path.key in ("at", "at_end"):  # the centre of the blocks
        old = values.get("origin")
        old = old.value if isinstance(old, Given) else old
    if path.section == "motion":
        _check_moves_follow(values, path.key, setting.where)
    if setting.value == "" and path.part is None and setting.where.startswith("--set"):
        table[path.key] = None  # which takes out a standard's default too
        if path.section in schema.LISTS:
            del table[path.key]
    elif path.part in _PARTS_OF_A_VECTOR:
        vector = [0.0] * 3 if old is None else components(old, setting.where)
        vector[_PARTS_OF_A_VECTOR.index(path.part)] = value
        table[path.key] = vector
    elif path.part is not None:
        table[path.key] = {**(old if isinstance(old, Mapping) else {}), path.part: value}
    else:
        table[path.key] = value
        rival = _RIVALS.get(path.key)
        table.pop(rival, None)


def _check_moves_follow(values: dict[str, Any], key: str, where: str) -> None:
    """A move's own figure would silently win over the one being set."""
    moves = [m for m in entries(values.get("move"), where, caps.MOVES) if isinstance(m, Mapping)]
    if any(key in move or _RIVALS.get(key) in move for move in moves):
        what = f"the file's moves have their own {key}"
        raise InputError(where, what, f"Change one with --set move.NAME.{key}=…")


def _table(values: dict[str, Any], path: _Path, setting: Setting) -> dict[Any, Any]:
    """The table that holds the key, put into `values` as a copy that may be changed."""
    if not path.section:
        return values
    holder: Any = values
    index: int | str = path.section
    if path.section in schema.LISTS:
        holder = values[path.section] = entries(values.get(path.section), path.section, caps.LOADS)
        index = _entry(holder, path, setting)
    table = holder[index] if isinstance(index, int) else values.get(index) or {}
    if path.section == "drive" and isinstance(table, str | list | tuple):
        table = dict(zip(_PARTS_OF_A_VECTOR, components(table, "drive"), strict=True))
    if not isinstance(table, Mapping):
        raise InputError(path.section, f"{quoted(table)} is not a table", "Mend it in the file.")
    holder[index] = dict(table)
    return holder[index]


def _entry(items: list[Any], path: _Path, setting: Setting) -> int:
    names = [str(item.get("name") or "") if isinstance(item, Mapping) else "" for item in items]
    labels = [name or str(number) for number, name in enumerate(names, 1)]
    if path.entry is None and len(items) > 1:
        key = ".".join(filter(None, (path.key, path.part)))
        remedy = f"Say which, with --set {path.section}.NAME.{key}=… for {', '.join(labels[:9])}."
        raise InputError(setting.where, f"the file has {len(items)} of [[{path.section}]]", remedy)
    if not items:
        items.append({} if path.entry is None else {"name": path.entry})
    if path.entry is None or not names:
        return 0
    if names.count(path.entry) == 1:
        return names.index(path.entry)
    if path.entry in map(str, range(1, len(items) + 1)):
        return int(path.entry) - 1
    what = f"there is no single {path.section} {quoted(path.entry)}"
    raise InputError(setting.where, what, did_you_mean(path.entry, labels))
