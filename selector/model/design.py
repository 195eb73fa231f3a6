"""What the searches return."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from selector.notebook import html_table

JSON_FORMAT = 1
DEFLECTION_KEYS = ("deflection_x_um", "deflection_y_um", "deflection_z_um")


class Caution(NamedTuple):
    """A warning or an objection, which rejects nothing."""

    code: str
    message: str


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """One part in one layout, with its results. An unknown figure is None.

    An unbounded life or static safety is `math.inf` here, and null in JSON.
    """

    maker: str | None
    series: str | None
    part: str
    kind: str
    source: str
    rails: int
    blocks_per_rail: int
    rail_span_mm: float | None
    block_span_mm: float | None
    preload_class: str | None
    rail_length_mm: float | None
    height_mm: float | None
    width_mm: float | None
    length_mm: float | None
    mass_kg: float | None
    moving_mass_kg: float | None
    cost: float | None
    cost_unit: str | None
    life_km: float | None
    life_h: float | None
    life_cycles: float | None
    life_days: float | None
    life_years: float | None
    static_safety: float | None
    mean_load_N: float | None
    peak_load_N: float | None  # the largest load of the cycle, without the [[peak]] events
    deflection_um: tuple[float, float, float] | None
    shaft_sag_mm: float | None
    thrust_N: float | None
    thrust_rms_N: float | None
    relubricate_h: float | None
    order_code: str | None
    accuracy_class: str | None  # as named, or as a running parallelism needs
    passes: bool
    failed: tuple[str, ...]  # codes of limits
    reasons: tuple[str, ...]  # the same, as sentences
    warnings: tuple[Caution, ...]
    objections: tuple[Caution, ...]  # rules of good practice that it breaks
    variants: tuple[str, ...]  # other parts with the same ratings and envelope
    # The largest static load, with the [[peak]] events. Static safety rests on it.
    static_load_N: float | None = field(default=None, kw_only=True)
    # What this part had to reach: the axis's figure, or more where its maker asks for more.
    required_static_safety: float | None = field(default=None, kw_only=True)
    # What the deflection rests on: "published", "estimated" or "shafts_alone".
    stiffness_basis: str | None = field(default=None, kw_only=True)
    # What finds this part again: `part`, after its maker or series if others have that name too.
    unique_name: str = field(default="", kw_only=True)
    # What the cost rests on: "price_list", or for the index "tier", "no_tier" or "guess".
    cost_basis: str | None = field(default=None, kw_only=True)

    def to_dict(self) -> dict[str, Any]:
        return plain(vars(self))

    def _repr_html_(self) -> str:
        return html_table(*design_rows([self]))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Design) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self.part, self.rails, self.blocks_per_rail))

    def __repr__(self) -> str:
        verdict = "passes" if self.passes else f"fails {', '.join(self.failed)}"
        return f"<Design {self.part} {self.rails} × {self.blocks_per_rail}: {verdict}>"


class Reserve(NamedTuple):
    """How far one input can grow before a requirement fails."""

    factor: float  # infinite if nothing fails however far it grows
    fails: str | None  # the code of the first limit to fail


class Sensitivity(NamedTuple):
    input: str  # as `--set` names it
    change: float  # the share by which the input changes, the way that shortens the life
    life_change: float  # the share by which the life then changes


class Headroom(NamedTuple):
    """A reserve is None where the axis has no such input, or the design fails as it is."""

    payload: Reserve | None
    force: Reserve | None
    accel: Reserve | None
    sensitivity: tuple[Sensitivity, ...]


class Remedy(NamedTuple):
    """One change that lets a design pass."""

    key: str  # as `--set` names it
    value: Any
    message: str
    part: str  # the design that then ranks first


def plain(value: Any) -> Any:
    """Results as JSON has them: no tuples, and null for what is unknown or unbounded."""
    if hasattr(value, "to_dict"):
        return value.to_dict()
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return float(value) + 0.0 if math.isfinite(value) else None
    return value


def design_rows(designs: Sequence[Design]) -> tuple[list[str], list[list[Any]]]:
    """Designs as a flat table. Lists become text, and the deflection three columns."""
    lists = ("deflection_um", "failed", "reasons", "warnings", "objections", "variants")
    columns = fields(designs[0] if designs else Design)  # a replacement has some more
    keys = [column.name for column in columns if column.name not in lists]
    header = [*keys, *DEFLECTION_KEYS, "failed", "warnings", "variants", "objections"]
    return header, [
        [
            *(getattr(design, key) for key in keys),
            *(design.deflection_um or (None,) * 3),
            " ".join(design.failed),
            " ".join(dict.fromkeys(warning.code for warning in design.warnings)),
            " ".join(name.replace(" ", ":") for name in design.variants),
            " ".join(objection.code for objection in design.objections),
        ]
        for design in designs
    ]
