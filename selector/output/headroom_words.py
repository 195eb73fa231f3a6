"""How much more a design can take, and what shortens its life, in sentences."""

from __future__ import annotations

import math
import re

from selector.figures import at_least, figure
from selector.model.axis import Axis
from selector.model.design import Headroom, Reserve, Sensitivity
from selector.output.phrases import Pairs

_MOST_SENSITIVITIES = 3
# What happens at the end of a reserve, by the code of the limit.
_THEN = {
    "life": "its life falls short",
    "static_safety": "its static safety falls short",
    "load_ratio": "the load passes half its rating",
    "rating_ratio": "its rating is too low for the load",
    "off_centre": "it fails with the load off centre",
    "deflection": "it deflects too far",
    "shaft": "the shaft bends or twists too far",
    "accel": "it reaches its limit on acceleration",
    "speed": "it reaches its limit on speed",
    "no_stiffness": "it loses its preload",
}
_OF_MOTION = {"speed": "speed", "accel": "acceleration", "trace": "load in the trace"}
_OF_A_LOAD = re.compile(r"(mass|force)(?:\.(.+?))??\.(?:\1|at\.([xyz]))", re.DOTALL)


def headroom_pairs(headroom: Headroom, axis: Axis) -> Pairs:
    ramps = [ramp for move in axis.motion.moves for ramp in (move.accel, move.decel)]
    accel = max((float(ramp) for ramp in ramps if ramp < math.inf), default=0.0)
    reserves = {
        "Mass": (headroom.payload, sum(float(mass.mass_kg) for mass in axis.masses), "kg"),
        "Force": (headroom.force, 0.0, ""),
        "Acceleration": (headroom.accel, accel, "m/s²"),
    }
    pairs = [(name, _reserve(r, now, unit)) for name, (r, now, unit) in reserves.items() if r]
    for number, one in enumerate(headroom.sensitivity[:_MOST_SENSITIVITIES]):
        loss = figure(-100 * one.life_change, 2)
        pairs.append(("" if number else "Life", f"{_change(one)} shortens life by {loss} %."))
    return pairs


def _reserve(reserve: Reserve, now: float, unit: str) -> str:
    if reserve.fails is None:
        return "No limit is within reach."
    factor = reserve.factor
    more = f"{at_least(100 * (factor - 1), 2)} % more"
    more = f"{at_least(factor)} times as much" if factor >= 3 else more
    amount = f", up to {at_least(now * factor)} {unit}," if now else ""
    return f"It can take {more}{amount} before {_THEN.get(reserve.fails, 'it fails')}."


def _change(one: Sensitivity) -> str:
    """The subject of a sentence, from the key that `--set` has for the input."""
    share, rises = f"{abs(100 * one.change):.0f} %", one.change > 0
    section, _, key = one.input.partition(".")
    if section == "layout":
        return f"A {share} {'longer' if rises else 'shorter'} {key.replace('_', ' ')}"
    more = f"{share} {'more' if rises else 'less'}"
    if not (load := _OF_A_LOAD.fullmatch(one.input)):
        return f"{more} {_OF_MOTION.get(key, key)}"
    _, name, letter = load.groups()
    named = name and (f"{section} {name}" if name.isdigit() else f"'{name}'")
    if letter is None:
        return f"{more} {section}" + (f" in {named}" if named else "")
    way = "farther out" if rises else "closer in"
    return f"Moving {named or f'the {section}'} {share} {way} along {letter}"
