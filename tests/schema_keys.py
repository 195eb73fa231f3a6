"""Every key of the schema with the values that its record offers, for tests that try them all."""

import copy

from selector.files import schema

KEYS = {
    ".".join(filter(None, (section, key))): spec
    for section in ("", *schema.SECTIONS)
    for key, spec in schema.keys_of(section).items()
}
# Names, files and the assembly's frame, which have tests of their own.
_NOT_TRIED = {"name", "format", "masses", "trace", "columns", "sample_time", *schema.FRAME}
_OF_THE_CATALOG = {"application": ("machine_tool", "printer")}
VALUES = {
    name: tuple(dict.fromkeys((*spec.far_off, *spec.choices, *_OF_THE_CATALOG.get(name, ()))))
    for name, spec in KEYS.items()
    if name.rpartition(".")[2] not in _NOT_TRIED and name != "drive.x"
}


def with_key(axis, name, value):
    """A copy with the key set, in the first entry of a list. None takes the key out."""
    axis, (section, _, key) = copy.deepcopy(axis), name.rpartition(".")
    if section in schema.LISTS:
        holder = axis[section][0] if axis.get(section) else {}
    else:
        holder = axis.setdefault(section, {}) if section else axis
    holder[key] = value
    if value is None:
        del holder[key]
    return axis
