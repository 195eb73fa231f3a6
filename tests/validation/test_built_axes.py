"""The size selected against the size that was built, as docs/validation.md reports it."""

import shlex
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, run_json

import selector
from selector.mechanics.guides import guides_of

SIZES = np.array([2, 3, 5, 7, 9, 12, 15, 20, 25, 30, 35, 45, 55, 65, 85])
LINES = Path(__file__).with_name("built_axes.txt").read_text(encoding="utf-8").splitlines()
AXES = [line.split(" | ") for line in LINES if line[0] not in "#>"]


def step(size):
    return int(np.abs(np.log(SIZES / size)).argmin())


def steps_above_built(flags, built, guides):
    best = run_json("select", *flags, "--top", 1)["designs"][0]
    is_it = (guides.part == best["part"]) & (guides.series == best["series"])
    return step(guides.class_size[is_it][0]) - step(float(built))


@pytest.mark.parametrize(
    ("title", "more"),
    [
        ("With its application", "--application {}"),
        ("With its application and `--formulas-only`", "--application {} --formulas-only"),
        ("With no application", ""),
    ],
)
def test_the_page_counts_the_built_axes_by_how_far_off_the_size_is(title, more):
    guides = guides_of(selector.load_catalog().parts)
    off = [
        steps_above_built(shlex.split(f"{flags} {more.format(application)}"), size, guides)
        for _, application, _, size, flags, _ in AXES
    ]
    counts = np.bincount(np.clip(off, -2, 2) + 2, minlength=5)
    within_one = counts[1:4].sum()
    row = " | ".join([title, *map(str, counts), f"{within_one} of {len(AXES)}"])
    assert f"| {row} |" in (ROOT / "docs" / "validation.md").read_text(encoding="utf-8"), row
    assert more != "--application {}" or within_one >= 0.9 * len(AXES)
