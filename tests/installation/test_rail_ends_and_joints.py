"""End distances and the limits on jointed rails. Expected figures are the makers' published ones:
IKO CAT-1578E, PMI's catalog of 2022, Rexroth R999000353 and HIWIN G99TE20-1808."""

import numpy as np
import pandas as pd
import pytest
from built_in import PARTS, row_of

import selector


def checked(part, stroke=20, **layout):
    axis = {"mass": [{"mass": 0.1}], "motion": {"stroke": stroke, "speed": 0.1}, "layout": layout}
    return selector.check(part, axis)


@pytest.mark.parametrize(
    ("part", "length", "count", "end"),
    [
        ("MH25", 1035, 17, 37.5),  # IKO's range is from 9 to under 39
        ("MH25", 1038, 18, 9),
        ("MSA25A", 1035, 18, 7.5),  # PMI's least is 7
        ("MSA25A", 1033, 17, 36.5),
        ("MSA45A", 1072, 11, 11),
        ("FNS35", 1020, 25, 30),  # Rexroth's least is 16
        ("QHW35CA", 1000, 13, 20),
    ],
)
def test_end_distances_keep_to_the_makers_least(part, length, count, end):
    block = checked(part, rail_length=length).installation
    assert (block.hole_count, block.end_distances_mm) == (count, (end, end))


# By size, the "below" row of IKO's tables: half a pitch above the least, which the catalog holds.
IKO_BELOW = {
    "ML LWL MLV": "2=6.5 3=8 5=11.5 7=12 9=14.5 12=17.5 15=25.5 20=38 25=39",
    "MLF LWLF": "4=8.5 6=12 10=14.5 14=20.5 18=20.5 24=26.5 30=26.5 42=26.5",
    "ME LWE MV": "15=36 20=38 25=39 30=49 35=50 45=64.5",
    "MH LWH": "8=14.5 10=17.5 12=25.5 15=37 20=38 25=39 30=50 35=50 45=65 55=75 65=92",
    "MX LRX": "10=17.5 12=25.5 15=37 20=38 25=39 30=50 35=50 45=65 55=75 65=92 85=113 100=104",
    "LWF": "33=27 37=32 40=38 42=37 60=50 69=49 90=50",
}


def test_every_iko_rail_has_ikos_range_of_end_distances():
    below = {
        (series, float(pair.split("=")[0])): float(pair.split("=")[1])
        for names, pairs in IKO_BELOW.items()
        for series in names.split()
        for pair in pairs.split()
    }
    for row in np.flatnonzero((PARTS.maker == "IKO") & (PARTS.kind == "profile_rail")):
        top = PARTS.min_end_distance_mm[row] + PARTS.hole_pitch_mm[row] / 2
        assert top == below[PARTS.series[row], PARTS.size[row]], PARTS.part[row]


@pytest.mark.parametrize(
    ("parts", "least"),
    [
        ("MSA15E MSA20E MSA25E MSA30E MSA35E MSA45E MSA55E MSA65E", [5, 6, 7, 8, 8, 11, 13, 14]),
        ("MSB15S MSB20S MSB25S MSB30S MSB35S MSB45S", [5, 6, 7, 7, 8, 11]),
        ("RSHP:FNS25 RSHP:FNS30 RSHP:FNS35 RSHP:FNS45", [13, 16, 16, 18]),
    ],
)
def test_least_end_distances(parts, least):
    assert [
        PARTS.min_end_distance_mm[row_of(part.replace(":", " "))] for part in parts.split()
    ] == least


def test_every_drilled_rail_has_its_usual_end_distance():
    """SKF alone prints none: it makes the two ends equal, whatever the length."""
    blank = (PARTS.hole_pitch_mm > 0) & np.isnan(PARTS.end_distance_mm)
    assert set(PARTS.maker[blank & (PARTS.kind == "profile_rail")]) == {"SKF"}
    assert not (PARTS.min_end_distance_mm > PARTS.end_distance_mm).any()


@pytest.mark.parametrize(
    ("parts", "most_pieces", "longest"),
    [
        ("ML5 LWL5B", 5, 915),
        ("ML7 LWL7B", 7, 1905),
        ("ML9 LWL9B", 2, 1660),
        ("ML12 LWL12B", 2, 1925),
        ("ML15 LWL15B", 2, 1880),
        ("ML20 LWL20B ML25 LWL25B", 2, 1740),
        ("MLF10 LWLF10B", 7, 1840),
        ("MLF14 LWLF14B", 8, 1950),
        ("MLF18 LWLF18B", 3, 1920),
        ("MLF24 LWLF24B MLF30 LWLF30B MLF42 LWLF42B", 3, 1840),
    ],
)
def test_a_jointed_rail_stops_at_ikos_limit(parts, most_pieces, longest):
    for part in parts.split():
        for length in (longest, longest - 1, longest - 7, longest - 13):
            sheet = checked(part, joints=True, rail_length=length)
            assert "rail_length" not in sheet.design.failed
            assert all(0 < len(each) < most_pieces for each in sheet.installation.joints_mm)
        beyond = checked(part, joints=True, rail_length=longest + 1)
        assert "rail_length" in beyond.design.failed and not beyond.installation.joints_mm
        assert f"with joints is {longest:,} mm" in " ".join(beyond.design.reasons)


@pytest.mark.parametrize(
    "part", ["LWL2", "LWL3", "ML3", "LWLF4", "LWLF6", "MLF6", "MLV9", "MHD12", "LWHT12"]
)
def test_a_rail_that_iko_does_not_joint(part):
    """MLV has no option /A, and MH12 has it only in stainless steel."""
    one_piece = PARTS.max_rail_length_mm[row_of(part)]
    assert "rail_length" not in checked(part, joints=True, rail_length=one_piece).design.failed
    design = checked(part, joints=True, rail_length=one_piece + 1).design
    assert "does not joint it" in " ".join(design.reasons)


@pytest.mark.parametrize("by", ["size", "cost"])
def test_select_and_sweep_agree_on_the_limit(by):
    strokes = [100, 700, 1500, 1600, 1650, 1750, 1800, 1850, 5000]
    base = {"mass": [{"mass": 2}], "motion": {"speed": 0.1}, "layout": {"joints": True}}
    base["guide"] = {"series": ["ML", "MLV", "MLF"]}
    swept = selector.sweep(pd.DataFrame({"stroke": strokes}), base=base, by=by, workers=1)
    answers = (
        selector.select(base | {"motion": {"speed": 0.1, "stroke": stroke}}, by=by, top=1).designs
        for stroke in strokes
    )
    selected = [designs[0].part if designs else None for designs in answers]
    assert [row.part if row.status == "ok" else None for row in swept.itertuples()] == selected
    assert selected[2] and not selected[-1]
