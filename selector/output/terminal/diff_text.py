"""The difference between two sweeps, for a terminal or a cron mail."""

from __future__ import annotations

from typing import TYPE_CHECKING

from selector.figures import at_least, counted, figure
from selector.output.text import bullets, labelled, paragraph, section

if TYPE_CHECKING:
    from selector.batch.diff import Change, Difference

_MOST_OF_A_KIND = 20
_TITLES = {
    "no_longer_passes": "No longer pass",
    "now_error": "Now an error",
    "winner_changed": "Winner changed",
    "cost_moved": "Cost moved",
    "margin_moved": "Margin moved",
    "newly_passes": "Newly pass",
    "no_longer_error": "No longer an error, but nothing passes",
    "removed": "Removed",
    "added": "Added",
}
_MARGIN = "A margin is that of the design's tightest limit: at 1 it has nothing to spare."
_WITHOUT_A_DESIGN = {"none": "nothing passes", "error": "error"}


def diff_lines(found: Difference) -> list[str]:
    total, threshold = counted(found.compared, "case"), figure(100 * found.threshold)
    verdict = (
        f"{len(found.changes):,} of {total} changed" if found.changes else f"No change in {total}"
    )
    rule = f" A cost or a margin counts if it moved by over {threshold} %." * bool(found.threshold)
    lines = paragraph(f"{verdict}.{rule}")
    for code, count in found.counts().items():
        shown = [change for change in found.changes if code in change.change.split()]
        listed = labelled(
            (change.case, _detail(change, code)) for change in shown[:_MOST_OF_A_KIND]
        )
        if count > _MOST_OF_A_KIND:
            listed.append(f"  and {count - _MOST_OF_A_KIND:,} more; --format csv lists them all.")
        lines += section(f"{_TITLES[code]} ({count:,})", listed)
    notes = [*found.notes, *[_MARGIN] * ("margin_moved" in found.counts())]
    return lines + section("Notes", bullets(notes))


def _detail(change: Change, code: str) -> str:
    if code == "cost_moved":
        return f"{figure(change.old_cost, 4)} → {figure(change.new_cost, 4)}"
    if code == "margin_moved":
        return f"{at_least(change.old_margin)} → {at_least(change.new_margin)}"
    if code == "now_error":
        return change.message or "error"
    sides = ((change.old_design, change.old_status), (change.new_design, change.new_status))
    return " → ".join(design or _WITHOUT_A_DESIGN[status] for design, status in sides if status)
