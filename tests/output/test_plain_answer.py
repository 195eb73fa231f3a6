"""The first screen of `select`: what it holds, and that what it says decides is true."""

import pytest
from samples import cut_catalog, random_axis
from support import run, run_json

import selector
from selector.explain.deciding import kept_out
from selector.model.design import Headroom, Sensitivity
from selector.output.headroom_words import headroom_pairs
from selector.rules import cautions, limits

PARTS = [
    *("MGN7H", "MGN9C", "MGN9H", "MGN12H", "MGN15H", "HGH15CA", "HGH20CA", "HGH30CA"),
    *("LM12", "LM20", "LM30", "LT20X", "SVT3130"),
]
MOVING = "--stroke 700 --speed 0.5 --accel 5"


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return cut_catalog(tmp_path_factory.mktemp("c") / "c.csv", PARTS)


def said(*arguments):
    """What is printed, on one line."""
    return " ".join(run(*" ".join(map(str, arguments)).split()).stdout.split())


def decided_by(*arguments):
    return said("select", *arguments).partition("Decided by ")[2].partition(" Order code")[0]


@pytest.mark.parametrize(
    "query",
    [
        f"--mass 45 --at 30,0,60 {MOVING}",
        "--mass 300 --stroke 1500 --speed 0.2 --cpm 0.01 --by cost",
        "--mass 1 --stroke 10 --speed 0.05 --cpm 30",
        f"--mass 80 --at 0,0,150 {MOVING} --application router",
    ],
)
def test_the_first_screen_holds_what_a_designer_needs(query):
    found = run_json("select", *query.split())
    lines = run("select", *query.split()).stdout.splitlines()[:24]
    screen, best = " ".join(" ".join(lines).split()), found["designs"][0]
    assert max(map(len, lines)) <= 80 and "Decided by" in screen
    named = [best, found["cheapest"], found["bare_minimum"], found["standard_rail"]]
    named += [each for each in found["by_kind"] if each["kind"] == "profile_rail"]
    wanted = [design["part"] for design in named if design]
    wanted += [each["message"] for each in (*best["warnings"], *best["objections"])]
    wanted += [best["order_code"] or "not known"]
    assert [words for words in wanted if words not in screen] == []
    assert ("Add --application" in screen) == ("--application" not in query)


@pytest.mark.parametrize("by", ["size", "cost"])
@pytest.mark.parametrize("seed", range(12))
def test_our_limits_are_blamed_just_when_lifting_them_changes_the_winner(path, seed, by):
    """Against a second whole search, with the user's own switches thrown."""
    catalog, axis = selector.load_catalog(path), random_axis(seed)
    lifted = axis | {
        "conditions": axis.get("conditions", {}) | {"min_eccentricity": 0},
        "shaft": axis.get("shaft", {}) | {"max_sag": 100},
    }
    found, other = (selector.select(each, by=by, catalog=catalog) for each in (axis, lifted))
    names = [
        best and (best.part, best.rails, best.blocks_per_rail) for best in (found.best, other.best)
    ]
    rival = kept_out(found)
    blamed = rival and (rival.design.part, rival.design.rails, rival.design.blocks_per_rail)
    assert blamed == (None if names[0] == names[1] else names[1])


@pytest.mark.parametrize(
    ("flags", "cause", "switch"),
    [
        ("--mass 2 --application router", "the application 'router'", "guide.min_size"),
        ("--mass 2 --set min_size=12", "the least size", "at least 12 is required"),
        (
            "--mass 10 --kind bushing --life 100 --formulas-only",
            "our limit on sag",
            "shaft.max_sag",
        ),
        ("--mass 300 --by cost --kind rail --life 1", "good practice", "bare minimum"),
    ],
)
def test_what_decides_is_named(flags, cause, switch):
    words = decided_by(flags, MOVING, "--series MGN,HG,LM")
    assert cause in words and switch in words


def test_an_application_is_blamed_only_if_it_changes_the_winner(path):
    catalog, seen = selector.load_catalog(path), set()
    for seed in range(12):
        plain = selector.select(random_axis(seed), catalog=catalog).best
        found = selector.select(random_axis(seed, application="automation"), catalog=catalog)
        if plain and found.best:
            rival = kept_out(found)
            differs = any(
                getattr(plain, key) != getattr(found.best, key)
                for key in ("part", "rails", "blocks_per_rail")
            )
            assert differs == bool(rival and rival.rule == "the application 'automation'"), seed
            seen.add(differs)
    assert seen == {True, False}


def test_an_application_that_works_through_an_objection_is_not_said_to_work_by_preload():
    """A bushing has no preload classes. The push leaves LBBR12 between 2 and a printer's 3."""
    axis = "--mass 5 --at 0,0,175 --stroke 150 --speed 0.015 --mounting vertical --by cost"
    words = decided_by(axis, "--application printer --set guide.parts=LBBR12,SM12")
    assert "LBBR12 is cheaper, but a push by hand" in words and "preload" not in words
    eased = said("select", axis, "--application printer --set guide.parts=LBBR12,SM12")
    assert eased.startswith("NB SM12")
    switch = "--application printer --set guide.parts=LBBR12,SM12 --static-safety 2"
    assert said("select", axis, switch).startswith("SKF LBBR12")


def test_where_nothing_passes_one_rule_that_is_enough_is_blamed_alone(tmp_path):
    blank = cut_catalog(tmp_path / "c.csv", ["LM8", "HGH20CA"], temp_max_C=["", ""])
    words = said("select --mass 1", MOVING, "--set temperature=90 --catalog", blank)
    assert "decided by our assumed limit on temperature. HIWIN HGH20CA" in words


def test_a_design_is_not_called_the_stiffest_when_none_has_a_stiffness():
    words = decided_by("--mass 5", MOVING, "--series LM --by stiffness")
    assert "stiffest" not in words and "has a known deflection" in words


def test_with_no_answer_all_that_an_application_holds_against_a_part_is_said():
    words = said("select --mass 1", MOVING, "--series MGN --application router")
    assert "guide.min_size" in words and "it is not made with a medium preload" in words


def test_a_weak_part_with_a_housing_does_not_hide_what_decides():
    """SC8 is the next cross-section down, but LM16 is the one that all but passes."""
    axis = "--mass 20 --stroke 300 --speed 0.1 --set deflection=100 --set shaft.bending_alone=true"
    words = decided_by(axis, "--formulas-only --set guide.parts=SC8,LM16,LM20")
    assert words.startswith("the deflection") and "LM16" in words


def test_a_peak_is_said_to_be_off_centre_by_its_own_distance():
    """e = 4 mm × ∛kg: 8 mm for 8 kg, and 40 mm with a peak that makes it 1,000 kg."""
    axis = "check HGH30CA --life none --set peak.force=0,0,-9728"
    assert "the load at least 8 mm off centre and a peak 40 mm, its" in said(axis, "--mass 8")
    assert "with a peak 40 mm off centre. This rule is ours" in said(axis)


def test_a_machine_prints_a_default_span_as_the_least(tmp_path):
    (tmp_path / "a.toml").write_text(
        "mass = [{mass = 20}]\nmotion = {stroke = 300, speed = 0.1}\n"
        "layout = {block_span = 200}\nguide = {parts = ['HGH15CA']}"
    )
    (tmp_path / "m.toml").write_text("axis = [{name = 'X', file = 'a.toml'}]")
    assert "block span 200 mm, rail span at least 102 mm" in said("machine", tmp_path / "m.toml")


def test_a_part_that_cannot_be_placed_is_refused_for_that():
    axis = ["--mass", 20, *MOVING.split(), "--set", "running_parallelism=20"]
    assert "give block_span and rail_span" in run("check", "LY55", *axis).stderr


@pytest.mark.parametrize("part", ["HGH15CA", "MSA20S", "SKS15", "SHS15V", "MGN15H"])
def test_a_design_is_warned_just_when_its_own_order_code_would_fail(part):
    """Against `check` on the code, which counts the class that the code names."""
    seen = set()
    for kg in (10 * 1.15**step for step in range(16)):
        axis = {
            "mass": [{"mass": kg}],
            "motion": {"stroke": 1000, "speed": 2, "accel": 10},
            "layout": {"rails": 2, "blocks_per_rail": 2, "rail_span": 300, "block_span": 300},
            "require": {"life": 600_000},
        }
        if (design := selector.check(part, axis).design).passes:
            ordered = selector.check(design.order_code.removesuffix(" (unconfirmed)"), axis).design
            warned = "ordered_preload" in [warning.code for warning in design.warnings]
            assert warned != ordered.passes
            seen.add(warned)
    assert max(seen) == (part != "MGN15H")  # whose class Z0 has no preload


def test_the_off_centre_rule_names_its_switch_wherever_it_decides():
    """Centred, one MGN9C bears 10 kg with ease; 8.6 mm off, its roll rating does not."""
    axis = f"--mass 10 {MOVING} --rails 1 --blocks-per-rail 1"
    assert "--formulas-only" in said("check MGN9C", axis).partition("As understood")[0]
    assert "our off-centre rule" in decided_by(axis, "--series MGN")
    alone = f"select {axis} --set guide.parts=MGN9C"
    assert "decided by our off-centre rule" in said(alone)
    remedies = {remedy["key"]: remedy for remedy in run_json(*alone.split())["remedies"]}
    assert remedies["conditions.formulas_only"]["value"] is True
    assert run(*alone.split(), "--formulas-only").exit_code == 0
    given = said("check MGN9C", axis, "--set min_eccentricity=9")
    assert "FAILS" in given and "--formulas-only" not in given


def test_an_assumed_limit_says_how_to_replace_it(tmp_path):
    blank = cut_catalog(tmp_path / "c.csv", ["HGH20CA"], temp_max_C=[""])
    words = said("select --mass 5", MOVING, "--set temperature=90 --catalog", blank)
    assert "our assumed limit on temperature" in words and "temp_max" in words


def test_an_objection_is_shown_by_every_command(tmp_path):
    axis = "--mass 20 --stroke 200 --speed 0.2 --life 1 --rails 2 --blocks-per-rail 2"
    hanging = "--mass 170 --mounting inverted --rail-span 200 --block-span 200"
    checked = said("check MGN7H --stroke 200 --speed 0.2 --life 1", hanging)
    assert "passes, but is not recommended" in checked and "Objection" in checked
    assert "--formulas-only turns objections off" in checked
    small = f"{axis} --series MGN --max-height 8"
    listed = said("select", small)
    assert " * " in listed and "* Draws an objection: it is too delicate" in listed
    assert "too delicate for the load" in said("study", small, "--vary mass=10,20")
    (tmp_path / "cases.csv").write_text("mass\n0.5\n20\n")
    swept = run(
        "sweep", tmp_path / "cases.csv", *small.split(), "-o", tmp_path / "o.csv", "--workers", 1
    )
    assert "speaks against 1 design" in swept.stderr


def test_only_default_spans_are_a_least():
    words = said("check HGH20CA --mass 20", MOVING, "--rail-span 200")
    assert "block span at least 155 mm, rail span 200 mm" in words  # two lengths of 77.5 mm


def test_slide_tables_are_offered_for_a_short_stroke_only(path):
    flags = f"--mass 1 --speed 0.05 --catalog {path}"
    assert "Slide tables are made for" in said("select --stroke 10", flags)
    assert "Slide tables are made for" not in said("select --stroke 80", flags)


@pytest.mark.parametrize(
    ("key", "change", "words"),
    [
        ("mass.mass", 0.1, "10 % more mass"),
        ("mass.2.mass", 0.1, "10 % more mass in mass 2"),
        ("mass.at.x", 0.1, "Moving the mass 10 % farther out along x"),
        ("mass.v1.2 mass.at.z", -0.1, "Moving 'v1.2 mass' 10 % closer in along z"),
        ("force.cut.force", -0.1, "10 % less force in 'cut'"),
        ("motion.accel", 0.1, "10 % more acceleration"),
        ("layout.rail_span", -0.1, "A 10 % shorter rail span"),
    ],
)
def test_inputs_are_named_as_the_user_did(key, change, words):
    headroom = Headroom(None, None, None, (Sensitivity(key, change, -0.25),))
    pairs = headroom_pairs(headroom, selector.load_axis(random_axis(0)))
    assert pairs == [("Life", f"{words} shortens life by 25 %.")]


def test_rules_that_share_a_code_share_its_words():
    assert all(limit.subject == limits.LIMIT_SUBJECTS[limit.code] for limit in limits.LIMITS)
    assert all(rule.gist == cautions.WARNING_GISTS[rule.code] for rule in cautions.RULES)


def test_a_machine_takes_the_switch_that_its_answer_names(path, tmp_path):
    axis = "name = 'X'\ntravel = '+x'\nnormal = '+z'\norigin = [0, 0, 0]"
    text = f"[[axis]]\n{axis}\n[axis.motion]\nstroke = 300\nspeed = 0.1\n"
    (tmp_path / "m.toml").write_text(text + "[[mass]]\non = 'X'\nmass = 30\nat = [0, 0, 0]\n")
    machine = f"machine {tmp_path / 'm.toml'} --catalog {path}"
    assert "--formulas-only turns it off" in said(machine)
    assert "Only the formulas count" in said(machine, "--formulas-only")
