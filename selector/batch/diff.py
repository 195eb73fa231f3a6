"""What changed between two sweeps."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from selector.batch.results.winners import Outcome, Winners, read_winners
from selector.batch.solving.solve import ERROR, NONE, OK
from selector.errors import InputError, quoted
from selector.files.quantities.units import read_quantity
from selector.model.design import JSON_FORMAT

# The most serious first.
CHANGES = (
    "no_longer_passes",
    "now_error",
    "winner_changed",
    "cost_moved",
    "margin_moved",
    "newly_passes",
    "no_longer_error",
    "removed",
    "added",
)
_NEW_STATUS = {OK: "newly_passes", ERROR: "now_error"}
_ABSENT = Outcome("", "", "", None, None, "")


class Change(NamedTuple):
    case: str
    change: str  # one or more of CHANGES, with spaces between
    old_status: str | None
    new_status: str | None
    old_design: str | None
    new_design: str | None
    old_cost: float | None
    new_cost: float | None
    old_margin: float | None
    new_margin: float | None
    message: str | None  # of a case that is now an error


class Difference(NamedTuple):
    changes: list[Change]
    compared: int  # cases in either
    threshold: float
    notes: list[str]
    alerts: tuple[str, ...] = ()

    def counts(self) -> dict[str, int]:
        codes = [code for change in self.changes for code in change.change.split()]
        return {code: count for code in CHANGES if (count := codes.count(code))}

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": JSON_FORMAT,
            "compared": self.compared,
            "threshold": self.threshold,
            "counts": self.counts(),
            "changes": [
                {key: None if value == math.inf else value for key, value in c._asdict().items()}
                for c in self.changes
            ],
            "notes": self.notes,
        }

    def _rows(self) -> tuple[list[str], list[list[Any]]]:
        return list(Change._fields), [list(change) for change in self.changes]


def difference(
    old_source: Any, new_source: Any, threshold: float | str, encoding: str | None = None
) -> Difference:
    """In the new sweep's order, with the removed cases last."""
    share = _share(threshold)
    old, new = read_winners(old_source, "old", encoding), read_winners(new_source, "new", encoding)
    same_unit = not (old.cost_unit and new.cost_unit) or old.cost_unit == new.cost_unit
    keys, changes = new.outcomes | old.outcomes, []
    for key in keys:
        before, after = old.outcomes.get(key, _ABSENT), new.outcomes.get(key, _ABSENT)
        if before.design == after.design and "" != before.series != after.series != "":
            before, after = (o._replace(design=f"{o.design} ({o.series})") for o in (before, after))
        if before != after and (codes := " ".join(_codes(before, after, share, same_unit))):
            changes.append(_change(codes, before, after, same_unit))
    return Difference(changes, len(keys), share, list(_notes(old, new, same_unit)))


def _share(threshold: float | str) -> float:
    share, _, has_unit = read_quantity(threshold, ("share",), "threshold")
    if share < 0 or (share >= 1 and not has_unit):
        what = f"{quoted(threshold)} is not a share"
        raise InputError("threshold", what, "Write it like 5% or 0.05.")
    return share


def _codes(old: Outcome, new: Outcome, share: float, same_unit: bool) -> Iterator[str]:
    if old is _ABSENT or new is _ABSENT:
        yield "added" if old is _ABSENT else "removed"
    elif old.status != new.status and new.status == NONE:
        yield "no_longer_passes" if old.status == OK else "no_longer_error"
    elif old.status != new.status:
        yield _NEW_STATUS[new.status]
    elif new.status == OK:
        if old.design != new.design:
            yield "winner_changed"
        if same_unit and _moved(old.cost, new.cost, share):
            yield "cost_moved"
        if _moved(old.margin, new.margin, share):
            yield "margin_moved"


def _moved(old: float | None, new: float | None, share: float) -> bool:
    if old is None or new is None or math.isinf(old) or math.isinf(new):
        return old != new
    # A price rise of just 5 % is not past 5 %, whatever the last bit.
    return abs(new - old) > (share + 1e-12) * abs(old)


def _change(codes: str, old: Outcome, new: Outcome, same_unit: bool) -> Change:
    return Change(
        case=new.case or old.case,
        change=codes,
        old_status=old.status or None,
        new_status=new.status or None,
        old_design=old.design or None,
        new_design=new.design or None,
        old_cost=old.cost if same_unit else None,
        new_cost=new.cost if same_unit else None,
        old_margin=old.margin,
        new_margin=new.margin,
        message=new.message if new.status == ERROR else None,
    )


def _notes(old: Winners, new: Winners, same_unit: bool) -> Iterator[str]:
    yield from dict.fromkeys((*old.notes, *new.notes))
    if old.version and new.version and old.version != new.version:
        yield f"The program's version changed from {old.version} to {new.version}."
    if old.fingerprint and new.fingerprint and old.fingerprint != new.fingerprint:
        yield f"The catalog's fingerprint changed from {old.fingerprint} to {new.fingerprint}."
    if not same_unit:
        yield f"Costs are not compared: they were in {old.cost_unit}, and are in {new.cost_unit}."
    if any(earlier for winners in (old, new) for _, earlier in winners.outcomes):
        yield "Cases that share a name are matched in their order."
