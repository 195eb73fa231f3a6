"""`require.running_parallelism`. The figures are HIWIN's table 2-1-11 and NSK's table 4."""

import numpy as np
import pandas as pd
import pytest

import selector

AXIS = {"mass": [{"mass": 20, "at": [0, 0, 50]}], "motion": {"stroke": 500, "speed": 0.2}}
LAYOUT = {"rails": 2, "blocks_per_rail": 2}


def axis(um, length=1000, **guide):
    layout = LAYOUT | ({"rail_length": length} if length else {})
    require = {"running_parallelism": um} if um else {}
    return AXIS | {"layout": layout, "require": require, "guide": guide}


@pytest.mark.parametrize(
    ("um", "grade"), [(24, "C"), (23.9, "H"), (16, "H"), (9, "P"), ("0.006 mm", "SP"), (3, "UP")]
)
def test_the_lowest_grade_that_meets_it_is_ordered(um, grade):
    design = selector.check("HGH25CA", axis(um)).design
    assert (design.passes, design.accuracy_class) == (True, grade)
    assert design.order_code == f"HGH25CA2R1000Z0{grade}II"


def test_it_fails_beyond_the_best_grade_and_beyond_the_table():
    assert selector.check("HGH25CA", axis(2.9)).design.failed == ("accuracy",)
    assert selector.check("HGH25CA", axis(99, 4000)).design.passes
    design = selector.check("HGH25CA", axis(99, 4060)).design
    assert design.failed == ("accuracy",) and "ends at 4,000 mm" in design.reasons[0]


def test_the_grade_must_be_sold_with_the_preload():
    # NSK sells Z3 from P6 up, and ZZ only in PC and PH. HIWIN sells ZF only in C.
    grades = [
        selector.check("NH25AN", axis(um, preload=preload)).design.accuracy_class
        for um, preload in ((20, "Z1"), (20, "Z3"), (10, "ZZ"), (10, "Z1"))
    ]
    assert grades == ["PN", "P6", "PH", "P5"]
    assert selector.check("MGN15H", axis(20, preload="ZF")).design.failed == ("accuracy",)


def test_a_named_grade_is_kept_and_judged():
    assert selector.check("HGH25CA", axis(24, accuracy="sp")).design.accuracy_class == "SP"
    assert selector.check("HGH25CA", axis(15, accuracy="H")).design.failed == ("accuracy",)
    assert selector.check("HGH25CA", axis(None, accuracy="h")).design.accuracy_class == "H"
    assert selector.check("HGH25CA", axis(None)).design.accuracy_class is None


def test_a_series_with_no_table_is_left_out_and_counted():
    parts = selector.load_catalog().parts
    found = selector.select(axis(50, series=["HG", "ME"]), top=500)
    assert {design.series for design in found.designs} == {"HG"}
    counts = [n for why, n in found.left_out.items() if "running parallelism" in why]
    assert counts == [np.count_nonzero(parts.series == "ME")]
    assert selector.check("ME20", axis(50)).design.failed == ("no_accuracy",)


def test_the_remedy_is_the_best_that_is_made():
    remedies = selector.select(axis(1, series="HG")).remedies
    assert ("require.running_parallelism", 3) in [(r.key, r.value) for r in remedies]


def test_a_free_span_stops_where_the_grade_does():
    """UP gives 2 µm up to 700 mm, so the span may not grow as it otherwise would."""
    free = axis(None, None, parts=["HGH15CA"]) | {"mass": [{"mass": 120, "at": [700, 0, 0]}]}
    free["layout"] |= {"block_span": {"min": 125, "max": 600}, "rail_span": 200}
    assert selector.select(free).best.rail_length_mm > 700
    assert selector.select(free | {"require": {"running_parallelism": 2}}).best is None
    assert selector.select(free | {"require": {"running_parallelism": 4}}).best.passes


def test_a_sweep_agrees_with_select():
    random, guide = np.random.default_rng(8), {"series": ["HG", "SHS", "NS", "MGN", "ME"]}
    cases = pd.DataFrame(
        {
            "stroke": random.integers(50, 3500, 14),
            "running_parallelism": [None, *random.choice([2, 3, 4.5, 6, 11, 25], 13)],
        }
    )
    swept = selector.sweep(cases, base=axis(None, None, **guide))
    rows = swept[["part", "accuracy_class"]].astype(object).where(swept.notna(), None)
    assert rows.accuracy_class.nunique() > 2 and rows.part.isna().any()
    for (stroke, um), row in zip(cases.to_numpy(), rows.to_numpy().tolist(), strict=True):
        one = axis(np.nan_to_num(um), None, **guide) | {"motion": {"stroke": stroke, "speed": 0.2}}
        best = selector.select(one).best
        assert row == ([best.part, best.accuracy_class] if best else [None, None])
