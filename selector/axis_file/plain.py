"""The plain sections of an axis file: each key is read as its record in the schema says."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from selector.axis_file.section import Section
from selector.errors import InputError, did_you_mean, quoted
from selector.files import schema
from selector.files.quantities.lists import with_shared_unit
from selector.mechanics import factors
from selector.model.axis import BLOCK_STYLES, Conditions, Span, given
from selector.model.columns import Number

Fields: TypeAlias = "dict[str, Any]"  # of a record of `model.axis`, by name

_HIGHEST_RELIABILITY = 0.9999


def read_plain_sections(top: Section) -> Fields:
    """Every plain section, under the name that the `Axis` has for it."""
    records = {}
    for name, record in schema.PLAIN.items():
        section, fields = top.section(name), dict[str, Any]()
        for key in section.raw:
            fields |= read_key(name, section, key)
        records[name] = record(**fields)
    _check_published_factors(top.section("conditions"), records["conditions"])
    return records


def read_key(name: str, section: Section, key: str) -> Fields:
    """The fields that one key of the plain section `name` fills."""
    if irregular := _IRREGULAR.get((name, key)):
        return irregular(section, key)
    return {section.keys[key].field or key: read_value(section, key)}


def read_value(section: Section, key: str) -> Any:
    """A key's value, by the kind that its record gives."""
    spec = section.keys[key]
    match spec.kind:
        case "quantity":
            return section.word(key) or section.number(key)
        case "vector":
            return section.vector(key)
        case "span":
            return _span(section, key)
        case "flag":
            return section.yes_or_no(key)
        case "choice":
            return section.choice(key, spec.choices)
        case "names":
            return section.texts(key)
        case "counts":
            return section.counts(key, int(spec.most))
        case "text":
            return section.text(key)
    raise NotImplementedError(f"{key} is of the kind {spec.kind}, and needs a reader of its own")


def _span(layout: Section, key: str) -> Number | Span | None:
    value, spec, ends = layout.value(key), layout.keys[key], []
    if isinstance(value, dict):
        limits = layout.section(key, dict.fromkeys(("min", "max"), spec))
        ends = [limits.number("min"), limits.number("max")]
        layout.doubt_mixed_units(list(value.values()), spec, layout.where(key))
    elif isinstance(value, str) and ":" in value:
        texts = with_shared_unit(value.split(":", 1))
        layout.doubt_mixed_units(texts, spec, layout.where(key))
        ends = [layout.checked(text, spec, layout.where(key))[0] for text in texts]
    elif isinstance(value, str) and re.fullmatch(r"\d{2,3},\d{3}", value):
        what = f"{quoted(value)} could be one length or two"
        raise layout.error(key, what, f"Did you mean the range {value.replace(',', ':')}?")
    if not ends:
        return layout.number(key)
    if ends[1] is None:
        raise layout.error(key, "the range has no max", "Write it like { min = 80, max = 300 }.")
    span = Span(given(ends[0], spec.least), ends[1])
    layout.require(span.least_mm <= span.most_mm, key, "min is above max", "Swap them.")
    return span


def _block_span(section: Section, key: str) -> Fields:
    touching = section.word(key) is not None
    return {"block_span": None if touching else _span(section, key), "touching": touching}


def _reliability(section: Section, key: str) -> Fields:
    """A bare 95 is 95 %."""
    share = section.measured(key)[0]
    share = share / np.where(share > 1, 100, 1)
    known = (share >= 0.5) & (share <= _HIGHEST_RELIABILITY + 1e-12)
    remedy = f"Give from 50 % to {100 * _HIGHEST_RELIABILITY:g} %."
    section.require(known, key, "no life can be given at this reliability", remedy)
    return {"reliability": share}


def _base(section: Section, key: str) -> Fields:
    base = section.choice(key, (*section.keys[key].choices, "aluminum"))
    return {"base": "aluminium" if base == "aluminum" else base}


def _styles(section: Section, key: str) -> Fields:
    where, spellings = section.where(key), {word: own for own, word in BLOCK_STYLES.items()}
    styles = [spellings.get(text.casefold(), text.casefold()) for text in section.texts(key)]
    if unknown := [style for style in styles if style not in BLOCK_STYLES]:
        raise InputError(
            where, f"{quoted(unknown[0])} is unknown", did_you_mean(unknown[0], BLOCK_STYLES)
        )
    return {"styles": tuple(styles)}


def _life(section: Section, key: str) -> Fields:
    if section.word(key):
        return {"strength_only": True}
    life, unit = section.measured(key)
    return {"life": life, "life_unit": unit}


_IRREGULAR: dict[tuple[str, str], Callable[[Section, str], Fields]] = {
    ("layout", "block_span"): _block_span,
    ("conditions", "reliability"): _reliability,
    ("conditions", "base"): _base,
    ("require", "life"): _life,
    ("guide", "styles"): _styles,
}


def _check_published_factors(section: Section, conditions: Conditions) -> None:
    if conditions.hardness is not None and conditions.hardness_factor is None:
        what = f"there is no published factor below {factors.SOFTEST_HRC:g} HRC"
        remedy = "Give conditions.hardness_factor, from the shaft's maker."
        section.require(conditions.hardness >= factors.SOFTEST_HRC, "hardness", what, remedy)
    if conditions.temperature is not None and conditions.temperature_factor is None:
        what = f"there is no published factor above {factors.HOTTEST_C:g} °C"
        remedy = "Give conditions.temperature_factor, from the guide's maker."
        section.require(conditions.temperature <= factors.HOTTEST_C, "temperature", what, remedy)
