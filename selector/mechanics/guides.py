"""Catalog figures in the form that the calculation uses."""

from __future__ import annotations

import numpy as np

from selector.mechanics import factors
from selector.mechanics.accuracy import GradeTables
from selector.model.catalog import Parts, has_style
from selector.model.columns import Flags, Floats, Ints, Texts, numbered
from selector.model.rating_basis import life_exponent

STEEL_KG_PER_MM3 = 7.85e-6
# No published pair of blocks takes a moment worse than this, against a single one.
PAIR_GAIN, BUSHING_PAIR_GAIN = 4.0, 2.9
# In block lengths. The makers say only "in close contact".
CLOSE_PITCH = 1.25
_SMALLEST_BLOCK = 2.0  # nominal sizes
SMALLEST_JOINTED_SIZE = 15.0
WIDE_SIZE_SHARE = 0.75  # a wide block is named by its height, and a size 15 is about 20 mm high
# NB gives 2 to 5 N a block where no figure is published.
DEFAULT_SEAL_DRAG_N = 5.0
# For a kind of which no part publishes a limit. Both are ours.
ASSUMED_TOP_SPEED, ASSUMED_TOP_ACCEL = 3.0, 50.0
# Of a round bar's I and Z, for a spline with no published section. They are ours, and below every
# shaft in THK's tables, where the least are 0.43 and 0.51.
SPLINE_I_SHARE, SPLINE_Z_SHARE = 0.4, 0.5


class Guides(Parts):
    """Parts, with what follows from their figures. Coefficients are 1/mm, NaN where unknown."""

    row: Ints  # of the catalog's parts
    preload_class: Texts  # whose force and stiffness it has; empty where no class counts
    is_rail: Flags
    is_bushing: Flags
    is_table: Flags
    on_shaft: Flags
    is_open: Flags
    is_double: Flags  # a bushing of double length, which is made to take a moment
    is_rigid: Flags  # a bushing that cannot follow a bent shaft
    is_miniature: Flags
    is_roller: Flags
    is_preferred: Flags  # by guide.preferred; every part is, unless that is given
    jointable: Flags
    exponent: Floats
    straddle_factor: Floats
    roll_coefficient: Floats
    static_roll_coefficient: Floats
    pitch_coefficient: Floats
    yaw_coefficient: Floats
    pair_pitch_coefficient: Floats
    pair_yaw_coefficient: Floats
    class_size: Floats  # as most makers would name it
    rail_step_mm: Floats  # the pitch that a rail's length is rounded up to
    longest_rail_mm: Floats
    # Between centres. A part with no dimensions takes what its size is known to need.
    least_block_pitch_mm: Floats
    least_rail_pitch_mm: Floats
    narrowest_style_mm: Floats  # the least width of the blocks that run on its rail
    rail_mass_kg_per_m: Floats
    cross_section_mm2: Floats
    # The part's own limits, or else the highest of its kind.
    speed_limit_m_s: Floats
    accel_limit_m_s2: Floats
    # The shaft's section as the calculation takes it.
    second_moment_mm4: Floats
    section_modulus_mm3: Floats
    polar_moment_mm4: Floats
    polar_modulus_mm3: Floats
    # These come with the preload class; see preload.py.
    preload_is_assumed: Flags  # `preload_N` is our upper figure, for life alone
    stiffness_preload_N: Floats  # NaN where nothing tells when the preload is lost
    stiffness_size_mm: Floats  # the S of the estimate; NaN for a part that gets none
    lateral_share: Floats  # of the radial stiffness
    clearance_um: Floats
    has_play: Flags  # its class is of the level "clearance"
    may_estimate: Flags
    shafts_alone: Flags  # its blocks count as rigid
    # No design counts as stiffer, whatever its load. NaN for a guide with no stiffness.
    most_stiffness_N_per_um: Floats
    most_lateral_stiffness_N_per_um: Floats
    # Where an application has builders choose otherwise; see search/ranking.py.
    is_last_resort: Flags  # ranks after the others, in every order
    is_special: Flags  # ranks after the others of its section
    # From the makers' mounting tables; see rules/bolts.py and rules/alignment.py. NaN with none.
    holds_sideways_N: Floats  # these three are for one block, into steel
    holds_lifting_N: Floats
    holds_roll_Nm: Floats
    parallelism_um: Floats  # allowed between two rails
    # Only where a running parallelism is required; see rules/accuracy.py.
    grade_table: Ints
    grade_tables: GradeTables


def guides_of(parts: Parts) -> Guides:
    rail, bushing = parts.kind == "profile_rail", parts.kind == "bushing"
    spline, table = parts.kind == "ball_spline", parts.kind == "slide_table"
    roller, is_open = parts.rolling_element == "roller", bushing & has_style(parts, "open")

    def coefficient(published: Floats, rating_Nm: Floats) -> Floats:
        return _known(published, parts.C0_N / (1000 * rating_Nm))

    pitch = coefficient(parts.E_pitch, parts.pitch_Nm)
    yaw = coefficient(parts.E_yaw, parts.yaw_Nm)
    gain = np.where(bushing, BUSHING_PAIR_GAIN, PAIR_GAIN)
    roll = coefficient(parts.E_roll, parts.roll_Nm)
    # A spline's torque ratings are its own measure of roll; a round shaft holds none.
    dynamic_roll = _known(parts.C_N / (1000 * parts.torque_dynamic_Nm), roll)
    static_roll = _known(parts.C0_N / (1000 * parts.torque_static_Nm), roll)
    shaft_kg_per_m = STEEL_KG_PER_MM3 * 1000 * np.pi / 4 * parts.size**2
    shortest, narrowest, longest, step = _of_its_size(parts)
    series = numbered(parts.maker, parts.series)
    kind = rail + 2 * bushing + 4 * spline + 8 * roller
    named_size = parts.size * np.where(parts.style == "wide", WIDE_SIZE_SHARE, 1.0)
    smallest = _SMALLEST_BLOCK * parts.size
    return Guides(
        _source=parts,
        _rows=None,
        row=np.arange(len(rail)),
        is_rail=rail,
        is_bushing=bushing,
        is_table=table,
        on_shaft=bushing | spline,
        is_open=is_open,
        is_double=bushing & has_style(parts, "double"),
        is_rigid=bushing & ~has_style(parts, "self_aligning"),
        is_miniature=rail & has_style(parts, "miniature"),
        is_roller=roller,
        is_preferred=np.ones(len(rail), bool),
        is_last_resort=np.zeros(len(rail), bool),
        is_special=np.zeros(len(rail), bool),
        jointable=(rail | is_open)
        & (parts.size >= SMALLEST_JOINTED_SIZE)
        & (parts.style != "miniature"),
        exponent=life_exponent(parts),
        straddle_factor=np.where(bushing & ~is_open, factors.straddle_factor(parts.ball_rows), 1.0),
        roll_coefficient=np.select([bushing, spline], [np.nan, dynamic_roll], roll),
        static_roll_coefficient=np.select([bushing, spline], [np.nan, static_roll], roll),
        pitch_coefficient=pitch,
        yaw_coefficient=yaw,
        pair_pitch_coefficient=_known(coefficient(parts.E_pitch2, parts.pitch2_Nm), pitch / gain),
        pair_yaw_coefficient=_known(coefficient(parts.E_yaw2, parts.yaw2_Nm), yaw / gain),
        # A slide table's own size is that of its rollers.
        class_size=np.where(table, parts.height_mm, np.fmin(parts.usual_size, named_size)),
        rail_step_mm=_known(parts.hole_pitch_mm, step),
        longest_rail_mm=_known(_longest_rails(parts, series), longest),
        least_block_pitch_mm=_known(parts.length_mm, np.fmax(CLOSE_PITCH * shortest, smallest)),
        least_rail_pitch_mm=_known(parts.width_mm, np.fmax(narrowest, smallest)),
        narrowest_style_mm=_narrowest_styles(parts, bushing, spline, series),
        # An open bushing's shaft has a support, which only its catalog can weigh.
        rail_mass_kg_per_m=np.select(
            [table, rail | is_open],
            [0.0, parts.rail_kg_per_m],
            _known(parts.rail_kg_per_m, shaft_kg_per_m),
        ),
        cross_section_mm2=np.round(parts.height_mm * parts.width_mm, 6),
        speed_limit_m_s=_or_highest_of_kind(parts, kind, parts.max_speed_m_s, ASSUMED_TOP_SPEED),
        accel_limit_m_s2=_or_highest_of_kind(parts, kind, parts.max_accel_m_s2, ASSUMED_TOP_ACCEL),
        **_section(parts, spline),
    )


def rail_size(guides: Guides) -> Floats:
    """A profile rail's size, or the usual name of it where that is less. NaN for other kinds."""
    return np.where(guides.is_rail, np.fmin(guides.usual_size, guides.size), np.nan)


def round_section(diameter_mm: Floats) -> Floats:
    """[I Z Ip Zp, design] of a solid round bar."""
    second_moment, modulus = np.pi / 64 * diameter_mm**4, np.pi / 32 * diameter_mm**3
    return np.stack([second_moment, modulus, 2 * second_moment, 2 * modulus])


def _section(parts: Parts, spline: Flags) -> dict[str, Floats]:
    """As published. A blank is a share of the round bar, and no more than any figure given is."""
    given = np.stack([parts.shaft_I_mm4, parts.shaft_Z_mm3, parts.shaft_Ip_mm4, parts.shaft_Zp_mm3])
    bar = round_section(parts.size)
    usual = np.where(spline, np.array([[SPLINE_I_SHARE], [SPLINE_Z_SHARE]] * 2), 1.0)
    section = _known(given, bar * np.fmin(usual, np.fmin.reduce(given / bar)))
    names = ("second_moment_mm4", "section_modulus_mm3", "polar_moment_mm4", "polar_modulus_mm3")
    return dict(zip(names, section, strict=True))


def _or_highest_of_kind(parts: Parts, kind: Ints, limit: Floats, otherwise: float) -> Floats:
    """Of its kind and rolling element. Built-in parts come first, so that one unusual part of the
    user's loosens none of them."""
    built_in = _over_groups(np.maximum, kind, np.where(parts.built_in, limit, np.nan))
    own = np.where(parts.built_in, np.nan, _over_groups(np.maximum, kind, limit))
    return _known(limit, np.nan_to_num(_known(built_in, own), nan=otherwise))


def _known(figure: Floats, otherwise: Floats) -> Floats:
    return np.where(np.isnan(figure), otherwise, figure)


def _of_its_size(parts: Parts) -> Floats:
    """For a part with no length: the shortest and narrowest block and the longest rail of its size.

    Unchecked, it would win wherever every part like it is too long, too wide or too short.
    A built-in rail whose document gives no longest length or hole pitch takes those of its size.
    """
    group = numbered(parts.kind, np.nan_to_num(parts.size))
    found = [
        _over_groups(np.minimum, group, parts.length_mm),
        _over_groups(np.minimum, group, parts.width_mm),
        _over_groups(np.maximum, group, parts.max_rail_length_mm),
        _over_groups(np.maximum, group, parts.hole_pitch_mm),
    ]
    no_length = np.isnan(parts.length_mm)
    built_in_rail = parts.built_in & (parts.kind == "profile_rail")
    wanted = np.array([no_length, no_length, no_length | built_in_rail, built_in_rail])
    return np.where(wanted & ~np.isnan(parts.size), found, np.nan)


def _narrowest_styles(parts: Parts, bushing: Flags, spline: Flags, series: Ints) -> Floats:
    """So that a flange earns no wider a default span. A shaft serves all its maker's series.

    A housed unit is no style of the sleeve inside it: it needs the room, and costs more.
    """
    on_shaft, housed = bushing | spline, bushing & has_style(parts, "housed")
    line = np.where(on_shaft, -1 - 2 * numbered(parts.maker) - spline, series)
    rail = np.nan_to_num(np.where(on_shaft, 0.0, parts.rail_width_mm))
    group = numbered(line, np.nan_to_num(parts.size), np.where(housed, -1.0, rail))
    alone = (parts.series == "") | np.isnan(parts.size + parts.width_mm)
    return np.where(alone, parts.width_mm, _over_groups(np.minimum, group, parts.width_mm))


def _longest_rails(parts: Parts, series: Ints) -> Floats:
    """A blank takes the shortest figure in its series."""
    shortest = _over_groups(np.minimum, series, parts.max_rail_length_mm)
    return _known(parts.max_rail_length_mm, np.where(parts.series == "", np.nan, shortest))


def _over_groups(pick: np.ufunc, group: Ints, figure: Floats) -> Floats:
    """For each part, the least or the greatest known figure in its group."""
    known = ~np.isnan(figure)
    groups, figures = group[known], figure[known]
    picked = np.full(group.max(initial=0) + 1, np.nan)
    picked[groups] = figures  # any one of them, to start from
    pick.at(picked, groups, figures)
    return picked[group]
