"""The keys of the plain sections, each of which fills one record of `model.axis`."""

from __future__ import annotations

from selector.files.schema.key import (
    CHOICE,
    COUNTS,
    DEFLECTION,
    FACTOR,
    FLAG,
    LENGTH,
    NAMES,
    NUMBER,
    OFFSET,
    POINT,
    SPAN,
    TEXT,
    THIRD,
    Key,
)
from selector.files.schema.loads import FROM_CENTRE, IN_ASSEMBLY
from selector.mechanics import cases, factors
from selector.mechanics.shafts import shaft
from selector.model import axis
from selector.model.catalog import KINDS, ROLLING_ELEMENTS

_OR_A_RANGE = "A length, or a range such as 80:300 for the search to choose from."
_NO_DEFLECTION = "A deflection needs a part with a stiffness figure."


def _tested(keys: dict[str, Key], but: tuple[str, ...] = ()) -> dict[str, Key]:
    """A section in which the answer names any key that has no effect."""
    return {key: spec._replace(tested=key not in but) for key, spec in keys.items()}


_LAYOUT = {
    "rails": COUNTS.called("Rails", "Tick each count to try.", most=axis.MOST_RAILS),
    "blocks_per_rail": COUNTS.called(
        "Blocks on each rail", "Tick each count to try.", most=axis.MOST_BLOCKS_PER_RAIL
    ),
    "rail_span": SPAN.called(
        "Rail span",
        f"Between the outer rails' centres. {_OR_A_RANGE}",
        tries=(45, 333, "40:400"),
        kind="span",
    ),
    "block_span": SPAN.called(
        "Block span",
        f"Between the outer blocks, or 'touching'. {_OR_A_RANGE}",
        tries=(60, 333, "40:400", "touching"),
        kind="span",
        words=("touching",),
    ),
    "rail_length": LENGTH.called(
        "Rail length",
        "Of a rail or shaft that you own or buy from stock.",
        field="rail_length_mm",
        least=1,
    ),
    "overtravel": LENGTH.called(
        "Overtravel", "Extra rail, both ends together.", field="overtravel_mm", default=0, least=0
    ),
    "joints": FLAG.called("Jointed rails", "Whether a long rail may be made of pieces."),
}

_CONDITIONS = {
    "hours_per_day": Key(("hours",), 0.001, 24).called(
        "Hours a day",
        "For a life in days or years.",
        tries=(2,),
        default=cases.HOURS_PER_DAY,
        unit="",
        first=True,
    ),
    "days_per_year": Key(("days",), 0.001, 366).called(
        "Days a year",
        "For a life in years.",
        tries=(30,),
        default=cases.DAYS_PER_YEAR,
        unit="",
        first=True,
    ),
    "load_factor": Key(("number",), 1, 10, words=tuple(factors.LOAD_FACTORS)).called(
        "Load factor",
        "For shock and vibration: a number, or a maker's table.",
        tries=(1, 4, "nb"),
        default=factors.DEFAULT_LOAD_FACTORS,
        first=True,
    ),
    "temperature": Key(("temperature",), -273, 1000).called(
        "Temperature",
        "Of the guides.",
        tries=(-15, 75, 140),
        default=cases.ROOM_TEMPERATURE_C,
        first=True,
    ),
    "reliability": Key(("share",), 0.5, 100).called(
        "Reliability",
        "The share that reach the life, as 95 %.",
        tries=(0.5, 0.99),
        default=factors.RATED_RELIABILITY,
        first=True,
    ),
    "base": CHOICE.called(
        "Base",
        "What the rails are bolted into.",
        default=axis.DEFAULT_BASE,
        choices=axis.BASES,
        first=True,
    ),
    "alignment": Key(("deflection",), 0.1, 1e4, "A bare number is in µm.").called(
        "Alignment",
        "How parallel you can set two rails.",
        tries=(1, 500),
        field="alignment_um",
        hint="One rail needs no aligning, but the key still rules out designs with more.",
    ),
    "formulas_only": FLAG.called(
        "Makers' formulas only",
        "No objections, and loads exactly where they are given.",
        first=True,
    ),
    "min_eccentricity": OFFSET.called(
        "Least off-centre",
        "A design must also pass with its load this far off.",
        tries=(0, 300),
        least=0,
        first=True,
    ),
    "hardness": Key(("hardness",), 1, 72).called(
        "Hardness",
        "Of the raceway or the shaft.",
        tries=(45,),
        hint="conditions.hardness_factor takes the place of the hardness.",
    ),
    "hardness_factor": FACTOR.called("Hardness factor", "In place of the published one."),
    "temperature_factor": FACTOR.called("Temperature factor", "In place of the published one."),
    "contact_factor": FACTOR.called("Contact factor", "For blocks in close contact."),
    "mean_load_fraction": Key(("share",), 0.01, 1, "Did you mean '{same} %'?").called(
        "Mean load", "As a share of the largest, for an unknown duty, such as 70 %.", tries=(0.3, 1)
    ),
    "ball_rows_straddle": FLAG.called(
        "Ball rows straddle", "Whether two rows of a bushing's balls share the load."
    ),
    "cost_tiers": FLAG.called(
        "Cost by brand", "Whether an estimated cost allows for the maker's price level."
    ),
}

REQUIRE = {
    "life": Key(("hours", "distance", "cycles", "years", "days"), 1e-6, 1e18).called(
        "Life",
        "In h, km, cycles, days or years. 'none' sizes for strength alone.",
        tries=(100, "900000 km", "3 years", "none"),
        words=("none",),
        first=True,
    ),
    "static_safety": Key(("number",), 0, 1e6, words=tuple(factors.STATIC_SAFETY)).called(
        "Static safety",
        "A number, or the service: normal, smooth or impact.",
        tries=(0.5, 60, "impact"),
        first=True,
    ),
    "rating_ratio": NUMBER.called(
        "Rating over load",
        "The dynamic rating for 100 km over the largest moving load.",
        tries=(60,),
        unit="times the largest moving load",
        most=1000,
    ),
    "running_parallelism": Key(("deflection",), 0.1, 1e4, "A bare number is in µm.").called(
        "Running parallelism",
        "It picks the accuracy grade.",
        tries=(5,),
        field="running_parallelism_um",
    ),
    "deflection": DEFLECTION.called(
        "Largest deflection",
        "Of the guides, at the point measured.",
        field="deflection_um",
        group="deflection",
    ),
}

_GAUGE = {
    "relative_to": TEXT.called(
        "Relative to the move",
        "The move whose loads are its zero.",
        tries=("return",),
        hint=_NO_DEFLECTION,
    ),
    "at": POINT.called("Point measured", FROM_CENTRE, help_in_cad=IN_ASSEMBLY, hint=_NO_DEFLECTION),
}

_SHAFT = {
    "support": CHOICE.called("Support", "How the shafts are held.", choices=axis.SUPPORTS),
    "length": LENGTH.called(
        "Length",
        "Between the supports; the rail length, unless given.",
        hint="Give layout.rail_length (--rail-length) for a profile rail.",
        field="length_mm",
        least=1,
    ),
    "max_sag": LENGTH.called(
        "Largest sag",
        "A thousandth of the length, unless given.",
        tries=(0.02, 30),
        field="max_sag_mm",
    ),
    "max_twist": Key(("twist",), 1e-4, 360).called(
        "Largest twist",
        "Of a ball spline's shaft.",
        tries=(0.01, 9),
        default=shaft.DEFAULT_TWIST_DEG_PER_M,
    ),
    "bending_alone": FLAG.called(
        "Count bending alone", "Take the shafts' bending as the deflection of a design on bushings."
    ),
}

GUIDE = {
    "makers": NAMES.called(
        "Makers", "Tick those that you would buy from.", tries=("THK", "IKO"), control="several"
    ),
    "kinds": NAMES.called("Kinds", "Tick those that you would build with.", choices=KINDS),
    "rolling_element": NAMES.called("Rolling on", "Balls or rollers.", choices=ROLLING_ELEMENTS),
    "series": NAMES.called("Series", "Such as HG, SHS.", tries=("HSR",)),
    "parts": NAMES.called("Parts", "Names or order codes, such as HGH20CA.", tries=("HGH20CA",)),
    "styles": NAMES.called(
        "Block styles",
        "Tick those that you would build with. Only profile rails have them.",
        choices=tuple(axis.BLOCK_STYLES),
    ),
    "preferred": NAMES.called(
        "Preferred", "Makers, series or parts. Any other draws an objection.", tries=("THK", "HG")
    ),
    "preload": NAMES.called(
        "Preload class",
        "A maker's class such as ZA, or a level such as light.",
        tries=("clearance", "heavy"),
        tested=True,
    ),
    "accuracy": TEXT.called(
        "Accuracy grade", "A maker's grade, such as H.", tries=("H", "P"), tested=True
    ),
    "max_height": SPAN.called(
        "Max. height", "Of the block on its rail.", tries=(14, 30), width=THIRD
    ),
    "max_width": SPAN.called("Max. width", "Of one block.", tries=(20, 45), width=THIRD),
    "max_length": SPAN.called("Max. length", "Of one block.", tries=(30, 60), width=THIRD),
    "min_size": Key(("length",), 0, 1000).called(
        "Least size", "The nominal size, such as 15.", tries=(30,), unit=""
    ),
    "stiffness": CHOICE.called(
        "Stiffness figures",
        "'published' leaves out the parts whose stiffness is our estimate.",
        default="any",
        choices=axis.STIFFNESS_CHOICES,
        group="deflection",
    ),
}

LAYOUT = _tested(_LAYOUT, but=("rails", "blocks_per_rail"))
CONDITIONS = _tested(_CONDITIONS, but=("formulas_only", "cost_tiers"))
GAUGE = _tested(_GAUGE)
SHAFT = _tested(_SHAFT)
