"""The manual's page on the built-in catalog says what the data holds."""

import re
from collections import Counter

import numpy as np
from built_in import PARTS
from support import ROOT

PAGE = " ".join((ROOT / "docs" / "built-in-catalog.md").read_text("utf-8").split())
KINDS = {
    "rail": "profile_rail",
    "bushing": "bushing",
    "spline": "ball_spline",
    "table": "slide_table",
}


def test_the_totals():
    rails, bushings, splines, tables = ((PARTS.kind == kind).sum() for kind in KINDS.values())
    assert (
        f"{len(PARTS.part):,} parts of {len(set(PARTS.maker))} makers: {rails:,} profile-rail "
        f"blocks, {bushings:,} bushings, {splines:,} ball splines and {tables:,} slide tables"
    ) in PAGE


def test_each_makers_counts_and_series():
    rows = re.findall(rf"\| ([\w ]+) \| ({'|'.join(KINDS)}) \| (\d+) \| ([^|]+) \|", PAGE)
    counts = {(maker, KINDS[kind]): int(count) for maker, kind, count, _ in rows}
    assert counts == Counter(zip(PARTS.maker, PARTS.kind, strict=True))
    for maker, kind, _, listed in rows:
        series = re.findall(r"[\w-]+", re.sub(r"[\w ]+:", "", listed))
        held = PARTS.series[(PARTS.maker == maker) & (PARTS.kind == KINDS[kind])]
        assert sorted(series) == np.unique(held).tolist(), (maker, kind)


def test_every_file_is_described():
    for path in (ROOT / "catalogs").iterdir():
        if path.is_dir() or path.suffix == ".csv":
            assert f"`{path.name}{'/*.csv' * path.is_dir()}`" in PAGE
