"""The units that are understood. A test holds this table against pint."""

from __future__ import annotations

import math
from functools import cache, lru_cache
from typing import NamedTuple

BASE_UNITS: dict[str, str] = {
    "length": "mm",
    "mass": "kg",
    "force": "N",
    "moment": "N·m",
    "speed": "m/s",
    "accel": "m/s²",
    "time": "s",
    "temperature": "°C",
    "angle": "°",
    "hours": "h",
    "distance": "km",
    "cycles": "cycles",
    "years": "years",
    "days": "days",
    "deflection": "µm",
    "rate": "/min",
    "share": "",
    "number": "",
    "hardness": "HRC",
    "stiffness": "N/µm",
    "linear_density": "kg/m",
    "per_length": "1/mm",
    "second_moment": "mm⁴",
    "section_modulus": "mm³",
    "twist": "°/m",
    "money": "",
}

_GRAVITY = 9.80665
_POUND = 0.45359237
_LBF = _POUND * _GRAVITY

# Each key lists the spellings of one unit.
_MM = {
    "mm millimeter millimeters millimetre millimetres": 1.0,
    "cm centimeter centimeters centimetre centimetres": 10.0,
    "m meter meters metre metres": 1e3,
    "um micron microns micrometer micrometers micrometre micrometres": 1e-3,
    'in inch inches "': 25.4,
    "ft foot feet '": 304.8,
    "thou mil mils": 0.0254,
}
_SECONDS = {
    "s sec secs second seconds": 1.0,
    "min mins minute minutes": 60.0,
    "h hr hrs hour hours": 3600.0,
}
_NEWTONS = {
    "N newton newtons": 1.0,
    "kN kilonewton kilonewtons": 1e3,
    "daN": 10.0,
    "kgf kp": _GRAVITY,
    "gf": _GRAVITY / 1e3,
    "tf": _GRAVITY * 1e3,
    "lbf lb lbs pound pounds": _LBF,
    "ozf oz": _LBF / 16,
    "kip kips": _LBF * 1e3,
}
_KILOGRAMS = {
    "kg kgs kilo kilos kilogram kilograms": 1.0,
    "g gram grams": 1e-3,
    "t tonne tonnes": 1e3,
    "lb lbs lbm lbmass pound pounds": _POUND,
    "oz ounce ounces": _POUND / 16,
}
_METRES = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "in inch": 0.0254, "ft": 0.3048}
_LEVER_FORCES = {
    "N": 1.0,
    "kN": 1e3,
    "daN": 10.0,
    "kgf kg kp": _GRAVITY,  # makers print kg-m for kgf·m
    "lbf lb lbs": _LBF,
    "ozf oz": _LBF / 16,
}
_SIMPLE = {
    "length": _MM,
    "mass": _KILOGRAMS,
    "force": _NEWTONS,
    "time": {**_SECONDS, "ms msec": 1e-3, "us usec": 1e-6, "ns nsec": 1e-9},
    "temperature": {"°C C degC celsius": 1.0, "°F F degF fahrenheit": 5 / 9, "K kelvin": 1.0},
    "angle": {"° deg degree degrees": 1.0, "rad radian radians": 180 / math.pi},
    "hours": {**{names: size / 3600 for names, size in _SECONDS.items()}, "kh": 1e3},
    "distance": {
        "km kilometer kilometers kilometre kilometres": 1.0,
        "m meter meters metre metres": 1e-3,
        "mi mile miles": 1.609344,
        "in inch inches": 25.4e-6,
        "ft foot feet": 304.8e-6,
    },
    "cycles": {"cycles cycle cyc": 1.0},
    "years": {
        "years year yr yrs y": 1.0,
        "months month mo": 1 / 12,
        "weeks week wk wks": 7 / 365.25,
    },
    "days": {"days day d days/year d/y": 1.0},
    "deflection": {names: size * 1e3 for names, size in _MM.items()},
    "rate": {
        "/min cpm 1/min min^-1 /minute cycles/min cycles/minute": 1.0,
        "Hz /s 1/s s^-1 /second cycles/s cycles/second": 60.0,
        "/h cph 1/h h^-1 /hr /hour cycles/h cycles/hr cycles/hour": 1 / 60,
    },
    "share": {"% percent pct": 1e-2},
    "hardness": {"HRC": 1.0},
    "per_length": {"1/mm /mm mm^-1": 1.0, "1/m /m m^-1": 1e-3, "1/in /in in^-1": 1 / 25.4},
    "second_moment": {"mm⁴ mm4": 1.0, "cm⁴ cm4": 1e4, "m⁴ m4": 1e12, "in⁴ in4": 25.4**4},
    "section_modulus": {"mm³ mm3": 1.0, "cm³ cm3": 1e3, "m³ m3": 1e9, "in³ in3": 25.4**3},
    "twist": {"°/m deg/m": 1.0, "°/ft deg/ft": 1 / 0.3048, "rad/m": 180 / math.pi},
}
_ZERO_CELSIUS = {"°F F degF fahrenheit": 32.0, "K kelvin": 273.15}
# Units that only their letter case tells apart.
_CASED = {
    "force": {"mN": 1e-3, "MN": 1e6},
    "moment": {"mNm": 1e-3, "MNm": 1e6},
    "deflection": {"nm": 1e-3},
}
_PLAIN = str.maketrans({"µ": "u", "μ": "u", "Μ": "u", "²": "2"} | dict.fromkeys(" ·⋅•∙・*×-.^_"))


class Unit(NamedTuple):
    dimension: str
    size: float  # in the dimension's base unit
    zero: float = 0.0  # its reading at the base unit's zero


def find_unit(text: str, dimensions: tuple[str, ...]) -> Unit | None:
    """The unit that `text` spells in the first of the dimensions that has it."""
    for dimension in dimensions:
        if unit := _find(text, dimension):
            return unit
    return None


def spellings(dimension: str) -> list[str]:
    """The usual spelling of each of a dimension's units."""
    return [names.split()[0] for names in _sizes(dimension)]


@lru_cache(maxsize=1024)
def _find(text: str, dimension: str) -> Unit | None:
    if text == BASE_UNITS[dimension]:  # the common case builds no table
        return Unit(dimension, 1.0)
    if text == "M" and dimension == "distance":  # a life of 2M is no two metres
        return None
    if size := _CASED.get(dimension, {}).get(text.translate(_PLAIN)):
        return Unit(dimension, size)
    folded = f" {text.lower()}".replace("_per_", "/").replace(" per_", "/").replace(" per ", "/")
    folded = folded.strip()
    # A header writes m/s as m_s, and N·m as N_m.
    for spelt in (folded, folded.replace("_", "/").replace(" ", "/")):
        if unit := _units(dimension).get(spelt.translate(_PLAIN)):
            return unit
    return None


@cache
def _units(dimension: str) -> dict[str, Unit]:
    return {
        name: Unit(dimension, size, _ZERO_CELSIUS.get(names, 0.0))
        for names, size in _sizes(dimension).items()
        for name in (name.translate(_PLAIN) for name in names.lower().split())
    }


def _sizes(dimension: str) -> dict[str, float]:
    per_second = {"s sec second": 1.0, "min minute": 1 / 60}
    match dimension:
        case "moment":
            return _products(_LEVER_FORCES, "{}·{}", _METRES) | _products(
                {"in inch": 0.0254, "ft": 0.3048}, "{}·{}", {"lbf lb lbs": _LBF, "oz": _LBF / 16}
            )
        case "speed":
            named = {"ipm": 0.0254 / 60, "ips": 0.0254, "fpm": 0.3048 / 60, "fps": 0.3048}
            others = {"km/h": 1 / 3.6, "m·s^-1": 1.0}
            return _products(_METRES, "{}/{}", per_second) | named | others
        case "accel":
            squared = _products(_METRES, "{}/{}", {"s² sec² s/s sec/sec": 1.0})
            return squared | {"g": _GRAVITY, "m·s^-2": 1.0}
        case "stiffness":
            per_um = {"um micron": 1.0, "mm": 1e-3, "m": 1e-6, "in": 1 / 25400, "uin": 1 / 0.0254}
            return _products(_LEVER_FORCES, "{}/{}", per_um)
        case "linear_density":
            per_metre = {names: 1 / size for names, size in _METRES.items()} | {"100mm": 10.0}
            return _products({"kg": 1.0, "g": 1e-3, "lb lbs": _POUND}, "{}/{}", per_metre)
    return _SIMPLE.get(dimension, {})


def _products(left: dict[str, float], form: str, right: dict[str, float]) -> dict[str, float]:
    return {
        " ".join(form.format(a, b) for a in firsts.split() for b in seconds.split()): first * second
        for firsts, first in left.items()
        for seconds, second in right.items()
    }
