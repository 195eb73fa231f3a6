"""The codes of limits and warnings in a few words, for where there is no design to speak of."""

from __future__ import annotations

# Each completes "decided by …".
LIMIT_SUBJECTS = {
    "no_stiffness": "the want of a stiffness figure",
    "no_accuracy": "the want of an accuracy table",
    "moment_rating": "the want of a moment rating",
    "stroke": "the stroke",
    "fit": "the space given",
    "min_size": "the least size",
    "temperature": "the temperature",
    "speed": "the speed",
    "accel": "the acceleration",
    "rail_length": "the length of the rail",
    "accuracy": "the running parallelism",
    "shaft": "the shaft's strength or stiffness",
    "life": "the life",
    "static_safety": "the static safety",
    "load_ratio": "a load above half the rating",
    "rating_ratio": "the ratio of rating to load",
    "off_centre": "a load off centre",
    "deflection": "the deflection",
}

WARNING_GISTS = {
    "assumed_preload": "The preload force is our estimate",
    "bolts_lift": "The bolts may not hold the lift",
    "bolts_slip": "The bolts may slip under the side load",
    "cycle_rate": "The motion cannot make so many cycles",
    "doubtful_rating": "The catalog has a note on the part's figures",
    "eccentric_load": "The bushings take more load from moments than from force",
    "fretting": "So short a stroke can fret the raceways",
    "joints": "The rails must be jointed",
    "low_static_safety": "The maker asks for more static safety than you do",
    "mean_load_fraction": "The mean load given is less than that of the cycle",
    "near_contact": "The blocks are nearly in close contact",
    "no_effect": "A key that you gave has no effect on the design",
    "no_inertia": "Inertia is left out",
    "ordered_preload": "It fails with the preload that its order code assumes",
    "overhead": "The table hangs from its blocks, and needs a safety catch",
    "peak_load": "A moving load is above half the rating",
    "preload_lost": "The load overcomes the preload",
    "shaft_slope": "The bent shaft pinches the bushings",
    "short_stroke": "The stroke is too short for the life formula to be sure",
    "stock": "The price list has too few in stock",
    "unchecked": "A limit is unchecked, for want of a figure",
    "unloaded": "The guides carry no load",
}
