"""Draws stiffness.svg for the validation page: python docs/draw_stiffness.py"""

from __future__ import annotations

from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

import selector
from selector.mechanics.stiffness.block_stiffness import TRUSTED_SHARE, within_preload

_MARKERS = "os^Dv"


def draw(path: Path) -> None:
    catalog = selector.load_catalog()
    classes = catalog.preloads
    parts = catalog.parts.take(classes.part)
    published = classes.stiffness_N_per_um
    estimate = within_preload(np.fmin(parts.size, parts.usual_size), parts.C0_N, classes.preload_N)
    known, names = ~np.isnan(published + estimate), parts.maker + " " + parts.series

    figure = Figure(figsize=(6.4, 4.6), layout="constrained")
    axes = figure.subplots()
    for number, name in enumerate(dict.fromkeys(names[known])):
        rows, marker = known & (names == name), _MARKERS[number % len(_MARKERS)]
        style = {"fillstyle": "none", "markersize": 5}
        axes.plot(estimate[rows], published[rows], marker, label=name, **style)
    ends = np.array([0.8 * estimate[known].min(), 1.25 * estimate[known].max()])
    axes.plot(ends, ends, color="#555", linewidth=0.9, label="the estimate")
    counted = f"{TRUSTED_SHARE:g} of it, which is what counts"
    axes.plot(ends, TRUSTED_SHARE * ends, "--", color="black", linewidth=0.9, label=counted)
    axes.set(xscale="log", yscale="log", xlim=ends)
    axes.set(xlabel="Estimated stiffness, N/µm", ylabel="Published stiffness, N/µm")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_ticks([100, 200, 500, 1000, 2000], ["100", "200", "500", "1,000", "2,000"])
        axis.set_ticks([], minor=True)
    axes.grid(color="#e5e5e5")
    axes.legend(loc="upper left")
    # With no date and no random names, the same catalog always gives the same file.
    with mpl.rc_context({"svg.hashsalt": "stiffness", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


if __name__ == "__main__":
    draw(Path(__file__).with_name("stiffness.svg"))
