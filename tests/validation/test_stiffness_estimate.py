"""The estimates against every published figure in the catalog, and against THK's three forces."""

import re
import runpy

import numpy as np
import pytest
from support import ROOT

import selector
from selector.mechanics import preload
from selector.mechanics.guides import guides_of
from selector.mechanics.stiffness.block_stiffness import TRUSTED_SHARE, within_preload

CATALOG = selector.load_catalog()
CLASSES = CATALOG.preloads
PARTS = guides_of(CATALOG.parts).take(CLASSES.part)
EVERY_CLASS = np.arange(len(CLASSES.part))
GUIDES = preload.in_classes(PARTS, CLASSES, EVERY_CLASS)
RATIO = CLASSES.stiffness_N_per_um / within_preload(PARTS.size, PARTS.C0_N, CLASSES.preload_N)
PAGE = (ROOT / "docs" / "validation.md").read_text("utf-8")


def test_no_published_stiffness_is_below_what_an_estimate_would_count():
    compared = ~np.isnan(RATIO)
    assert RATIO[compared].min() >= TRUSTED_SHARE
    assert RATIO[compared].max() < 2
    # The rest have no preload force to estimate from.
    others = ~np.isnan(CLASSES.stiffness_N_per_um) & ~compared
    assert set(PARTS.series[others]) == {"LU", "LY"}


def test_no_published_sideways_stiffness_is_below_what_an_estimate_would_count():
    blank = np.full(len(EVERY_CLASS), np.nan)
    hidden = CLASSES.replace(stiffness_N_per_um=blank, lateral_stiffness_N_per_um=blank)
    guides = preload.in_classes(PARTS, hidden, EVERY_CLASS)
    counted = TRUSTED_SHARE * within_preload(PARTS.size, PARTS.C0_N, CLASSES.preload_N)
    ratio = CLASSES.lateral_stiffness_N_per_um / (counted * guides.lateral_share)
    assert np.nanmin(ratio) >= 1


def test_the_page_has_every_series_with_its_figures():
    lines = []
    for series in dict.fromkeys(PARTS.series[~np.isnan(RATIO)]):
        rows = (PARTS.series == series) & ~np.isnan(RATIO)
        figures = " | ".join(f"{pick(RATIO[rows]):.2f}" for pick in (np.min, np.median, np.max))
        lines.append(f"| {PARTS.maker[rows][0]} {series} | {rows.sum()} | {figures} |")
    assert "\n".join(lines) in PAGE


def test_the_plot_has_a_mark_for_every_figure(tmp_path):
    def marks(path):
        return len(re.findall("<use ", path.read_text("utf-8")))

    runpy.run_path(str(ROOT / "docs" / "draw_stiffness.py"))["draw"](tmp_path / "new.svg")
    assert marks(ROOT / "docs" / "stiffness.svg") == marks(tmp_path / "new.svg")
    assert marks(tmp_path / "new.svg") >= np.count_nonzero(~np.isnan(RATIO))


# Published: THK 511RU, B1-9, B1-12 and B1-19. The last names no class, so it is the heaviest.
@pytest.mark.parametrize(
    ("part", "force_N"), [("SVR45LC", 11_110), ("HSR65LA", 15_700), ("HSR30A", 5_000)]
)
def test_thks_published_forces_lie_between_that_for_stiffness_and_that_for_life(part, force_N):
    (row,) = np.flatnonzero((PARTS.part == part) & (CLASSES.name == "C0"))
    low, high = GUIDES.stiffness_preload_N[row], GUIDES.preload_N[row]
    assert low < force_N <= high
    assert f"| {part} | {low:,.0f} | {force_N:,} | {high:,.0f} |" in PAGE


def test_no_maker_gives_a_class_more_force_than_our_upper_figure_for_its_level():
    hidden = CLASSES.replace(
        preload_N=np.full(len(EVERY_CLASS), np.nan), standard=np.zeros(len(EVERY_CLASS), bool)
    )
    upper = preload.in_classes(PARTS, hidden, EVERY_CLASS).preload_N
    assert not (CLASSES.preload_N > upper).any()


def test_no_maker_gives_a_class_more_play_than_we_assume():
    loose = PARTS.is_rail & (CLASSES.level == "clearance")
    assert np.nanmax(CLASSES.clearance_max_um[loose]) == preload.ASSUMED_CLEARANCE_UM


def test_every_preloaded_class_costs_life_but_nsks_own_examples():
    free = np.isin(CLASSES.level, ("light", "medium", "heavy")) & ~(GUIDES.preload_N > 0)
    assert set(PARTS.series[free]) == {"LU", "LY"}
