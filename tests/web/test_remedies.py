"""Every kind of remedy is shown as a button, and the button gives the part that it promises."""

import html
import json
import re

import numpy as np
import pytest
from web.serving import do, work_of

import selector
from selector.catalog.load import load_catalog
from selector.explain import remedies
from selector.model.axis import Span
from selector.rules import limits
from selector.search.problem import Problem
from selector.search.standings import Standings

TWO_BY_TWO = {"layout.rails": ["2"], "layout.blocks_per_rail": ["2"], "application": ""}
HG = TWO_BY_TWO | {"guide.series": "HG"}
SMALL = TWO_BY_TWO | {"guide.parts": "MGN9H"}
BUSHING = TWO_BY_TWO | {"guide.kinds": ["bushing"], "guide.makers": ["NB"], "guide.series": "SM"}
CENTRED = {"mass.0.at": ["0", "0", "0"], "layout.rails": ["1"], "layout.blocks_per_rail": ["1"]}
# Edits with which nothing passes, by the keys of the remedies that they must draw.
CASES = {
    "application guide.max_length layout.rails": {
        "guide.max_length": "50",
        "mass.0.mass": "150",
        "motion.speed": "1",
    },
    "guide.max_height guide.series": HG | {"guide.max_height": "20"},
    "guide.max_width guide.makers": TWO_BY_TWO
    | {"guide.makers": ["PMI"], "guide.max_width": "25", "mass.0.mass": "1"},
    "require.life mass.mass guide.parts layout.block_span layout.blocks_per_rail": SMALL,
    "layout.rail_span": SMALL | {"mass.0.at": ["0", "300", "0"], "mass.0.mass": "15"},
    "layout.rail_span.max layout.block_span.max": SMALL
    | {"mass.0.at": ["100", "100", "0"], "mass.0.mass": "14"}
    | {"layout.rail_span": "40:60", "layout.block_span": "70:80"},
    "motion.accel": SMALL | {"mass.0.mass": "15", "motion.accel": "60", "motion.speed": "2"},
    "require.static_safety": SMALL | {"mass.0.mass": "5", "require.static_safety": "200"},
    "require.rating_ratio": SMALL | {"mass.0.mass": "5", "require.rating_ratio": "200"},
    "require.deflection": HG | {"require.deflection": "0.01"},
    "require.running_parallelism": HG | {"require.running_parallelism": "0.2"},
    "layout.rail_length": HG | {"layout.rail_length": "720"},
    "layout.joints": HG | {"motion.stroke": "9000", "layout.joints": "false"},
    "conditions.temperature": HG | {"conditions.temperature": "95"},
    "guide.min_size": SMALL | {"mass.0.mass": "2", "guide.min_size": "15"},
    "guide.preload": SMALL | {"mass.0.mass": "2", "guide.preload": "heavy"},
    "guide.kinds": TWO_BY_TWO | {"guide.series": "HG", "guide.kinds": ["bushing"]},
    "guide.rolling_element": HG | {"guide.rolling_element": ["roller"]},
    "guide.stiffness": TWO_BY_TWO
    | {"guide.series": "SRS", "mass.0.mass": "2", "require.deflection": "500"}
    | {"guide.stiffness": "published"},
    "conditions.formulas_only": SMALL | CENTRED | {"mass.0.mass": "15", "motion.accel": "1"},
    "shaft.max_sag shaft.support": TWO_BY_TWO | {"guide.parts": "SM12", "mass.0.mass": "5"},
    "shaft.bending_alone": BUSHING | {"mass.0.mass": "5", "require.deflection": "2000"},
    "shaft.max_twist": CENTRED
    | {"application": "", "guide.parts": "SSP20", "mass.0.at": ["0", "50", "0"]}
    | {"mass.0.mass": "2", "motion.stroke": "100", "shaft.max_twist": "0.1"},
}
EVERYTHING_GIVEN = {
    "application": "automation",
    "mass": {"mass": 5},
    "motion": {"stroke": 100, "speed": 0.5, "accel": 5},
    "layout": {"rails": 2, "blocks_per_rail": 2, "rail_length": 900, "joints": False},
    "conditions": {"temperature": 95},
    "require": {"deflection": 5, "running_parallelism": 5, "rating_ratio": 5},
    "guide": {"makers": "NB", "series": "SM", "kinds": "bushing", "parts": "SM12"}
    | {"rolling_element": "ball", "preload": "any", "stiffness": "any"}
    | {"max_height": 99, "max_width": 99, "max_length": 99},
}


def buttons_of(work):
    reply = do("answer", work)
    assert "mistake" not in reply, reply
    found = re.findall(
        r"data-change=\"remedy\" data-asked='([^']*)'>([^<]*)", reply["parts"]["verdict"]
    )
    return [(json.loads(asked), html.unescape(words)) for asked, words in found]


def test_the_cases_draw_every_kind_that_there_is():
    """The kinds are those tried on an axis that has every setting, and that fails every limit."""
    kinds, failing = set(), np.zeros((len(limits.LIMITS), 1))
    axis = selector.select(EVERYTHING_GIVEN).internal.axis
    ranges = axis.changed("guide.stiffness", "published")
    for name in ("rail_span", "block_span"):
        ranges = ranges.changed(f"layout.{name}", Span(50.0, 300.0))
    for each in (axis, ranges):
        problem = Problem(each, load_catalog())
        kinds |= {dial.key for dial in remedies._dials(problem, Standings(problem).candidates)}
        kinds |= {change.key for some in remedies._switches(problem, failing) for change in some}
    assert kinds == {key for keys in CASES for key in keys.split()}


@pytest.mark.parametrize("keys", CASES)
def test_each_remedy_is_a_button_that_gives_the_part_that_it_promises(keys):
    work = work_of(edits=CASES[keys])
    buttons = buttons_of(work)
    assert set(keys.split()) <= {asked["key"] for asked, _ in buttons}
    for asked, words in buttons:
        assert not re.search(r"--|[a-z][._][a-z]", words)
        reply = do("answer", do("remedy", work, **asked)["work"])
        assert reply.get("passes"), (asked, reply.get("mistake") or reply["headline"])
        assert words.partition(" passes if you ")[0] in reply["headline"]


@pytest.mark.parametrize(("speed", "gentlest"), [(None, 4 * 0.7 / 0.3**2), (4, 4 / 0.125)])
def test_a_gentler_ramp_still_makes_the_cycle_rate(speed, gentlest):
    """700 mm in 0.3 s takes a = 4s/t² at least, and a = v/(t − s/v) at a given speed."""

    def answer(mass, accel):
        motion = {"stroke": 700, "cycles_per_minute": 100, "accel": accel}
        axis = {
            "mass": {"mass": mass, "at": [0, 0, 60]},
            "motion": motion | ({"speed": speed} if speed else {}),
            "layout": {"rails": 2, "blocks_per_rail": 2, "block_span": 100, "rail_span": 100},
            "guide": {"parts": "HGH15CA"},
            "require": {"life": "20000 h"},
        }
        return selector.select(axis)

    offered = 0
    for mass in np.geomspace(8, 80, 14).tolist():
        for remedy in answer(mass, 48).remedies:
            if remedy.key == "motion.accel":
                offered += 1
                assert remedy.value >= gentlest
                assert answer(mass, remedy.value).best is not None
    assert offered
