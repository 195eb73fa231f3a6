"""A block's stiffness, its play and the loss of its preload. Expected values are derived here."""

import numpy as np
import pytest
from mechanics.bench import BUSHING, SPLINE, TABLE, axis_with, check, codes, design, down
from pytest import approx

import selector
from selector.mechanics import preload
from selector.mechanics.guides import guides_of
from selector.mechanics.stiffness import block_stiffness

SIZE, C0 = 20, 16_000  # of the bench's part
CATALOG = selector.load_catalog()


def within(force, size=SIZE, c0=C0):
    return 1 / (size * (2.7 / (3 * force ** (1 / 3) * c0 ** (2 / 3)) + 1.1 / c0))


def beyond(load, force=0, size=SIZE, c0=C0):
    return size * (2.7 * ((load / c0) ** (2 / 3) - (force / c0) ** (2 / 3)) + 1.1 * load / c0)


def pushed(x=0, y=0, z=0, **more):
    return {"force": [x, y, z], **more}


def built_in(part, preload_class, **changes):
    axis = axis_with(guide={"preload": preload_class}, **changes)
    return selector.check(part, axis).design


def figures_of(part):
    (row,) = np.flatnonzero(CATALOG.parts.part == part)
    return CATALOG.parts.take(np.array([row]))


def test_the_two_laws_for_an_hgh25ca():
    assert block_stiffness.within_preload(25, 52_820, 2443) == approx(585.7, abs=0.05)
    assert block_stiffness.beyond_preload_um(25, 52_820, 0, 1000) == approx(5.315, abs=0.0005)


@pytest.mark.parametrize(
    ("part", "um", "basis"),
    [
        ({}, beyond(250) / 0.6, "estimated"),
        ({"rolling_element": "roller"}, beyond(250) / 0.6, "estimated"),
        ({"preload_N": 89}, 250 / (0.6 * within(89)), "estimated"),
        ({"preload_N": 88}, beyond(250, 88) / 0.6, "estimated"),
        ({"stiffness_N_per_um": 500}, 0.5, "published"),
        ({"stiffness_N_per_um": 500, "preload_N": 89}, 0.5, "published"),
        ({"stiffness_N_per_um": 500, "preload_N": 88}, beyond(250, 88) / 0.6, "estimated"),
        ({"stiffness_N_per_um": 10, "preload_N": 88}, 25 / 0.75**0.5, "estimated"),
    ],
)
def test_four_blocks_under_250_n_each(part, um, basis):
    """A preload of 88.4 N is just lost at that load."""
    result = design(part)
    assert (result.deflection_um, result.stiffness_basis) == (approx((0, 0, -um)), basis)
    is_lost = "stiffness_N_per_um" in part and basis == "estimated"
    assert ("preload_lost" in codes(result)) == is_lost
    limits = {"conditions": {"min_eccentricity": 0}}
    assert design(part, require={"deflection": um * 1.001}, **limits).passes
    assert design(part, require={"deflection": um * 0.999}, **limits).failed == ("deflection",)


def test_the_secant_is_at_the_most_loaded_block():
    """1 kN over one rail loads its two blocks with 500 N, and the other two not at all."""
    result = design(force=[down(1000, (0, 100, 0))])
    assert result.deflection_um[2] == approx(-beyond(500) / 0.6)


def test_a_peak_does_not_stiffen_the_secant():
    assert design(peak=[down(9000)]).deflection_um == approx(design().deflection_um)


@pytest.mark.parametrize(("factor", "softer"), [(2, 4), (1, 1), (0.8, 1)])
def test_sideways_the_stiffness_is_over_the_square_of_the_static_lateral_factor(factor, softer):
    part = {"stiffness_N_per_um": 100, "static_lateral_factor": factor}
    assert design(part, force=[pushed(y=400, z=-400)]).deflection_um == approx((0, softer, -1))


def test_a_part_of_your_own_may_have_a_sideways_stiffness():
    part = {"stiffness_N_per_um": 100, "lateral_stiffness_N_per_um": 80, "static_lateral_factor": 2}
    assert design(part, force=[pushed(y=400, z=-400)]).deflection_um == approx((0, 1.25, -1))
    alone = check({"lateral_stiffness_N_per_um": 80})
    assert "not used without a radial stiffness" in str(alone.to_dict())


def test_a_published_sideways_stiffness_wins():
    """NSK publishes 380 N/µm vertically and 284 sideways for NH25 in Z3."""
    result = built_in("NH25AN", "Z3", force=[pushed(y=4 * 284, z=-4 * 380)])
    assert (result.deflection_um, result.stiffness_basis) == (approx((0, 1, -1)), "published")


def test_a_block_that_is_weaker_when_lifted_is_softer_then():
    part = {"static_lift_factor": 2}
    assert design(part).deflection_um[2] == approx(-beyond(250) / 0.6)
    assert design(part, force=[down(-1000)]).deflection_um[2] == approx(beyond(500) / 0.6)


def test_thks_interference_gives_the_force_for_stiffness():
    """THK prints −14 to −8 µm for SHS25 in C1."""
    c0 = figures_of("SHS25C").C0_N[0]
    k = 0.6 * within(c0 * (11 / (5.4 * 25)) ** 1.5, 25, c0)
    assert built_in("SHS25C", "C1").deflection_um[2] == approx(-250 / k)


def test_ikos_wide_miniatures_count_at_half_their_size():
    c0 = figures_of("MLF18").C0_N[0]
    moved = built_in("MLF18", "standard").deflection_um[2]
    assert moved == approx(-beyond(250, 0, 9, c0) / 0.6)


@pytest.mark.parametrize(
    ("back", "at", "play"),
    [
        (pushed(z=-500), (0, 0, 0), 0),
        (pushed(z=500), (0, 0, 0), 10),
        (pushed(z=500), (300, 300, 0), 10),  # the table stays level
    ],
)
def test_play_counts_where_the_load_reverses(back, at, play):
    """HIWIN prints up to 10 µm for ZF, and Z0 is the same block with none."""
    axis = {"force": [down(1000, during="forward"), back | {"during": "return"}]}
    loose, snug = (
        built_in("MGN15H", name, deflection={"at": list(at)}, **axis) for name in ("ZF", "Z0")
    )
    assert np.subtract(loose.deflection_um, snug.deflection_um) == approx([0, 0, -play], abs=1e-9)


def test_play_under_a_reversing_moment_tilts_the_table():
    """Each end moves 10 µm, at 125 mm from the middle, so a point at 500 mm moves 40."""
    turns = [pushed(moment=[0, m, 0], during=d) for m, d in ((20, "forward"), (-9, "return"))]
    loose, snug = (
        built_in("MGN15H", name, force=turns, deflection={"at": [500, 0, 0]}).deflection_um[2]
        for name in ("ZF", "Z0")
    )
    assert loose - snug == approx(-40)


def test_a_class_with_no_published_force_costs_life_and_says_so():
    """8 % of C is our upper figure for a medium class, and the load adds 250 N to each block."""
    rating = figures_of("SVR25R").C_N[0]
    load = 0.08 * rating * (1 + 250 / (8**0.5 * 0.08 * rating)) ** 1.5
    result = built_in("SVR25R", "C0")
    assert result.life_km == approx(50 * (rating / load) ** 3)
    assert "assumed_preload" in codes(result)
    free = built_in("SVR25R", "normal")
    assert free.life_km == approx(50 * (rating / 250) ** 3)
    assert not codes(free) & {"assumed_preload", "unchecked"}


@pytest.mark.parametrize("part", [BUSHING, SPLINE, TABLE, {"size": None}])
def test_only_a_rail_of_known_size_gets_an_estimate(part):
    layout = {"rails": 1, "blocks_per_rail": 1} if part is TABLE else {}
    result = design(part, force=[down(50)], layout=layout, require={"deflection": 1e5})
    assert (result.deflection_um, result.stiffness_basis) == (None, None)
    assert "no_stiffness" in result.failed


def test_bushings_may_be_judged_on_their_shafts_alone():
    """Two 20 mm shafts of 1 m, each with 50 N at its middle: F·L³ / (48·E·I), less its weight's."""
    axis = {
        "force": [down(100, during="forward")],
        "layout": {"blocks_per_rail": 1, "block_span": None},
        "shaft": {"length": 1000, "bending_alone": True},
        "deflection": {"relative_to": "return"},
        "conditions": {"min_eccentricity": 0},
    }
    um = 1000 * 50 * 1000**3 / (48 * 206_000 * np.pi * 20**4 / 64)
    sheet = check(BUSHING, require={"deflection": um * 0.99}, **axis)
    assert sheet.design.deflection_um == approx((0, 0, -um), abs=0.01)
    assert (sheet.design.stiffness_basis, "deflection" in sheet.design.failed) == (
        "shafts_alone",
        True,
    )
    assert "deflection" not in design(BUSHING, require={"deflection": um * 1.01}, **axis).failed
    assert any("Only the shafts' bending" in line for line in sheet.assumptions)


def test_a_supported_shaft_does_not_pass_for_want_of_bending():
    axis = {"shaft": {"bending_alone": True}, "require": {"deflection": 1}}
    assert design(BUSHING | {"style": "open"}, **axis).failed == ("no_stiffness",)


@pytest.mark.parametrize(
    ("part", "failed"),
    [
        ({}, ("no_stiffness",)),
        ({"stiffness_N_per_um": 500, "preload_N": 200}, ()),
        ({"stiffness_N_per_um": 500, "preload_N": 88}, ("no_stiffness",)),
    ],
)
def test_where_only_a_published_stiffness_will_do(part, failed):
    result = design(part, require={"deflection": 900}, guide={"stiffness": "published"})
    assert (result.failed, result.stiffness_basis) == (failed, None if failed else "published")


def every_class():
    classes = CATALOG.preloads
    parts = guides_of(CATALOG.parts).take(classes.part)
    guides = preload.in_classes(parts, classes, np.arange(len(classes.part)))
    return guides.take(np.flatnonzero(guides.is_rail))


def random_loads(guides, random):
    load = guides.C0_N * 10 ** random.uniform(-4, 0.5, len(guides.row))
    return block_stiffness.LargestLoad(load, load * random.choice([1, 1.5], len(load)))


def test_no_load_makes_a_block_stiffer_than_its_ceiling():
    guides, random = every_class(), np.random.default_rng(1)
    for _ in range(20):
        load = random_loads(guides, random)
        springs = block_stiffness.springs(guides, load)
        radial, lateral = (k * (1 - 1e-12) for k in springs[:2])
        assert (radial > 0).all()
        assert (radial <= guides.most_stiffness_N_per_um).all()
        assert (lateral <= guides.most_lateral_stiffness_N_per_um).all()
        assert (radial <= block_stiffness.most_stiffness(guides, load.largest_N * 1.3)).all()


def test_a_load_on_top_of_any_other_moves_a_block_no_more_than_is_counted():
    """For blocks with no preload, whose law is the same both ways."""
    guides, random = every_class(), np.random.default_rng(2)
    guides = guides.take(np.flatnonzero(guides.stiffness_preload_N == 0))
    size, c0 = guides.stiffness_size_mm, guides.C0_N

    def moved(load):
        return np.sign(load) * beyond(np.abs(load), 0, size, c0) / 0.6

    for _ in range(20):
        added = c0 * 10 ** random.uniform(-3, -0.5, len(c0))
        before = added * random.uniform(-2, 2, len(c0))
        springs = block_stiffness.springs_for_added_load(guides, added, np.ones(len(c0), bool))
        counted = added / springs.radial_N_per_um * (1 + 1e-9)
        assert (moved(before + added) - moved(before) <= counted).all()
