"""Bar charts: each axis's share of the tool's deflection, and how often designs pass."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.figure import Figure

from selector.figures import at_least
from selector.machine.results import MachineSelection
from selector.output.content import Picture
from selector.output.phrases import rounded_um
from selector.output.report.charts.svg import ALARM, INK, LIGHT, chart
from selector.output.text import shortened

_MOST_OPERATIONS, _MOST_DESIGNS = 6, 12


def deflection_chart(result: MachineSelection) -> Picture:
    """A row of panels for each operation whose deflection is known, the largest first."""
    totals = {name: um for name, um in result.tool_deflection_um.items() if um and any(um)}
    if not totals:
        return Picture([], "")
    operations = sorted(totals, key=lambda name: -max(map(abs, totals[name])))[:_MOST_OPERATIONS]
    limits, by_axis = (
        result.internal.machine.couplings.tool_deflection_um,
        result.deflection_by_axis_um,
    )
    estimated = {axis.name for axis in result.axes if axis.stiffness_basis == "estimated"}
    names = [*(shortened(name, 16) + " (est.)" * (name in estimated) for name in by_axis), "total"]

    def draw(picture: Figure) -> None:
        panels = picture.subplots(len(operations), 3, sharex=True, sharey=True, squeeze=False)
        for row, operation in zip(panels, operations, strict=True):
            shares = [own[operation] or (0.0, 0.0, 0.0) for own in by_axis.values()]
            for way, axes in enumerate(row):
                values = [um[way] for um in (*shares, totals[operation])]
                colours = [LIGHT] * len(shares) + [INK]
                bars = axes.barh(range(len(names)), values, color=colours, ec=INK, linewidth=0.6)
                labels = [f"{value:.1f}" for value in rounded_um(values)]
                backing = {"facecolor": "white", "linewidth": 0, "pad": 0.5}
                axes.bar_label(bars, labels, padding=3, bbox=backing)
                axes.axvline(0, color="#555", linewidth=0.6)
                for limit in (-limits[way], limits[way]) if limits else ():
                    axes.axvline(limit, color=ALARM, linestyle="--", linewidth=0.9)
                axes.set_title(f"{shortened(operation, 22)}: in {'xyz'[way]}", loc="left")
                axes.use_sticky_edges = False
                axes.margins(x=0.3)
        panels[0, 0].set_yticks(range(len(names)), names)
        panels[0, 0].invert_yaxis()
        picture.supxlabel("Tool deflection, µm", fontsize=8)

    height = min(0.45 + len(operations) * (0.35 + 0.2 * len(names)), 9.0)
    caption = "Each axis's share, in the machine's frame, at the pose where the total is worst."
    caption += " Dashed lines are the limit." * bool(limits)
    caption += " Only the largest operations are drawn." * (len(totals) > len(operations))
    return Picture([chart("Each axis's share of the tool deflection", height, draw)], caption)


def pass_share_chart(shares: Sequence[tuple[str, float]], confidence: float) -> Picture:
    shares = shares[:_MOST_DESIGNS]

    def draw(picture: Figure) -> None:
        axes, percents = picture.subplots(), [100 * share for _, share in shares]
        colours = [INK if share >= confidence - 1e-12 else LIGHT for _, share in shares]
        bars = axes.barh(range(len(shares)), percents, 0.6, color=colours, ec=INK, linewidth=0.6)
        axes.axvline(100 * confidence, color=ALARM, linestyle="--")
        for bar, percent in zip(bars, percents, strict=True):
            axes.text(102, bar.get_y() + 0.3, f"{at_least(percent, 4)} %", va="center")
        axes.set_yticks(range(len(shares)), [shortened(name, 48) for name, _ in shares])
        axes.set(xlim=(0, 114), ylim=(len(shares) - 0.4, -0.6), xlabel="Samples passed, %")

    drawn = [chart("Share of samples passed", 0.6 + 0.25 * len(shares), draw)] if shares else []
    return Picture(drawn, "The dashed line is the share required.")
