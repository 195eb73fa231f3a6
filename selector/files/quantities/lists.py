"""The units in a list or a range whose items do not all have one."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Real

from selector.errors import InputError, quoted
from selector.files import caps
from selector.files.quantities.numerals import read_numeral, tidy
from selector.files.quantities.unit_table import BASE_UNITS
from selector.files.quantities.units import MULTIPLIERS, ListItem, read_quantity
from selector.model.alerts import Alert


class Shared(ListItem):
    """An item that was bare, with the unit from the end of its list."""

    unit: str

    def note(self, where: str) -> str:
        return (
            f"{where}: the unit {quoted(self.unit)} at the end of the list is taken for every item."
        )


def with_shared_unit(items: Sequence[str]) -> list[str]:
    """The pieces of one text. A unit after a space at its end, if it is the only one, serves all.

    >>> with_shared_unit(["1", "0", "2 in"]), with_shared_unit(["1", "0", "2in"])
    (['1 in', '0 in', '2 in'], ['1', '0', '2in'])
    """
    *others, last = items
    unit = _typed_unit(last)
    is_set_off = unit and tidy(last).endswith(f" {unit}")
    # In "10,20k h" or "5 ft 6 in", what follows the number is more than a unit.
    is_plain = (
        unit
        and unit.split()[0] not in MULTIPLIERS
        and not any(map(_starts_number, unit.split()[1:]))
    )
    if not (is_set_off and is_plain) or any(
        not _is_bare(item) and _starts_number(item) for item in others
    ):
        return list(items)
    return [*(_given_unit(item, unit or "") if _is_bare(item) else item for item in others), last]


def mixed_units(
    items: Sequence[object], dimensions: tuple[str, ...], where: str, unit: str = ""
) -> Alert | None:
    """A warning if bare items, which are read in `unit`, stand beside one in another unit."""
    bare = [item for item in items if _is_bare(item) and not _is_zero(item)]
    for item in items if bare else ():
        if _is_bare(item) or not (typed := _typed_unit(item)):
            continue
        try:
            one, own = (
                read_quantity(text, dimensions, where, unit=unit) for text in (f"1 {typed}", "1")
            )
        except InputError:
            continue  # for the caller to refuse
        if one[:2] != own[:2]:
            base = unit or BASE_UNITS[dimensions[0]]
            return Alert(
                f"{where}: {quoted(str(item).strip())} has a unit but "
                f"{quoted(str(bare[0]).strip())} has none, and is read "
                f"{f'in {base}' if base else 'as a plain number'}. Give every item its unit if "
                "that is not what you mean."
            )
    return None


def _given_unit(item: str, unit: str) -> Shared:
    shared = Shared(f"{item.strip()} {unit}")
    shared.unit = unit
    return shared


def _typed_unit(item: object) -> str | None:
    """What follows an item's number; None if it has no number."""
    if not isinstance(item, str):
        return "" if isinstance(item, Real) else None
    numeral = read_numeral(tidy(item[: caps.QUANTITY_CHARACTERS]))
    return None if numeral is None else numeral.rest


def _starts_number(item: object) -> bool:
    return _typed_unit(item) is not None


def _is_bare(item: object) -> bool:
    return _typed_unit(item) in ("", "k")


def _is_zero(item: object) -> bool:
    numeral = read_numeral(tidy(item)) if isinstance(item, str) else None
    return item == 0 or (numeral is not None and numeral.value == 0)
