"""Seeded tables of cases, and bases that between them reach every bound of the search."""

import numpy as np
import pandas as pd

SIX_LAYOUTS = {"rails": [1, 2], "blocks_per_rail": [1, 2, 3]}
PUSH = {"force": [20, -40, 30], "at": [10, 20, 30]}

BASES = {
    "everything": {"layout": SIX_LAYOUTS},
    "bushings": {"guide": {"kinds": ["bushing"]}, "conditions": {"ball_rows_straddle": True}},
    "clamped splines": {"guide": {"kinds": ["spline"]}, "shaft": {"support": "clamped"}},
    "given shafts": {
        "guide": {"kinds": ["bushing", "spline"]},
        "shaft": {"length": 900, "max_sag": 0.4},
    },
    "stub shafts": {
        "guide": {"kinds": ["bushing", "spline"]},
        "shaft": {"length": 130, "max_sag": 0.01},
        "layout": {"rails": [1, 2], "blocks_per_rail": 1},
    },
    "slide tables": {"guide": {"kinds": ["table"]}, "layout": {"rails": 1, "blocks_per_rail": 1}},
    "direction factors": {"guide": {"series": ["SR", "SSR", "ME", "LWL", "RSR", "SRS"]}},
    "rollers": {"guide": {"rolling_element": "roller"}, "conditions": {"reliability": 0.99}},
    "preload": {"guide": {"preload": ["ZA", "T1", "C2"]}},
    "deflection": {"require": {"deflection": 2}},
    "deflection at a tool": {
        "require": {"deflection": 15},
        "deflection": {"at": [40, -60, 90], "relative_to": "return"},
        "force": [PUSH | {"during": "forward"}],
        "guide": {"series": ["EG", "SSR", "MGN", "NS"]},
    },
    "touching": {"layout": {"block_span": "touching", "rails": [1, 2], "blocks_per_rail": [2, 4]}},
    "nsk's rule": {
        "conditions": {"mean_load_fraction": 0.7, "contact_factor": 0.9, "min_eccentricity": 0}
    },
    "one-way force and peak": {"force": [PUSH | {"during": "return"}], "peak": [{"accel": 30}]},
    "sine force": {"force": [PUSH | {"shape": "sine"}], "guide": {"makers": ["NB", "IKO"]}},
    "static rules": {"require": {"static_safety": 40}, "layout": {"joints": False}},
    "formulas only": {"conditions": {"formulas_only": True}},
    "a router": {"application": "router"},
    "a given rail": {"layout": {"rail_length": 700}, "guide": {"max_height": 30}},
    "strength alone": {"require": {"life": "none"}},
    "cantilevers": {"guide": {"kinds": ["bushing"]}, "shaft": {"support": "cantilever"}},
    "one block": {"layout": {"rails": 1, "blocks_per_rail": 1}},
    "automation": {"application": "automation"},
    "a low precision stage": {"application": "precision", "guide": {"max_height": 30}},
}


def random_cases(seed, count, *, spans, short=False):
    random = np.random.default_rng(seed)

    def spread(least, most):
        return np.exp(random.uniform(np.log(least), np.log(most), count))

    mass = spread(0.3, 30 if short else 500)
    reach = 20 * np.cbrt(mass)
    cases = {
        "mass": mass,
        # A third of the offsets are exactly zero, where the off-centre rule has no sign to keep.
        **{
            axis: reach * random.normal(size=count) * (random.random(count) > 1 / 3)
            for axis in "xyz"
        },
        "mounting": random.choice(["horizontal", "inverted", "wall", "vertical"], count),
        "stroke": spread(5, 150 if short else 2500),
        "speed": spread(0.05, 2.5),
        "accel": spread(0.5, 40),
        "life": spread(10, 50_000),
    }
    if spans:
        cases |= {"block_span": spread(20, 400), "rail_span": spread(20, 400)}
    return pd.DataFrame(cases)


def cases_for(name, seed, count, spans):
    is_short = name in (
        "slide tables",
        "given shafts",
        "stub shafts",
        "a given rail",
        "cantilevers",
    )
    cases = random_cases(seed, count, spans=spans, short=is_short)
    unwanted = {"touching": "block_span", "strength alone": "life"}
    return cases.drop(columns=unwanted.get(name, []), errors="ignore")
