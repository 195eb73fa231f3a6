"""Phases, hours and thrust. Expected values are derived from the kinematics."""

from math import sqrt

import pytest
from mechanics.bench import G, check, design, down
from pytest import approx

NO_STROKE = {"stroke": None}
TALL = [{"mass": 40, "at": [0, 0, 100]}]


def km_per_hour(result):
    return result.life_km / result.life_h


def forward(sheet):
    """Each phase's distance and acceleration, for the mass TALL."""
    loads = [load for load in sheet.loads if load.move == "forward"]
    return [load.distance_mm for load in loads], [-load.force_N[0] / 40 for load in loads]


def test_a_short_move_is_triangular():
    """v² = 2·s·a·d/(a + d) = 0.3, so it never reaches 2 m/s and THK's second band applies."""
    motion = {"stroke": 100, "speed": 2, "accel": 2, "decel": 6}
    sheet = check(mass=TALL, motion=motion, conditions={"load_factor": None})
    assert forward(sheet) == (approx([75, 25]), approx([2, -6]))
    assert km_per_hour(sheet.design) == approx(3.6 * sqrt(0.3) / 2)
    assert sheet.factors["load_factor"] == 1.5


def test_a_cycle_rate_alone_gives_each_phase_a_third_of_the_time():
    """600 mm in 1.5 s: 0.6 m/s at the top, reached in 0.5 s."""
    sheet = check(mass=TALL, motion={"stroke": 600, "speed": None, "cycles_per_minute": 20})
    assert forward(sheet) == (approx([150, 300, 150]), approx([1.2, 0, -1.2]))
    assert km_per_hour(sheet.design) == approx(1.2e-3 * 20 * 60)


def test_a_cycle_rate_with_an_acceleration_and_a_dwell_sets_the_speed():
    """0.6 m in 2 − 0.55 s at 2 m/s² takes 0.5 m/s."""
    motion = {"stroke": 600, "speed": None, "cycles_per_minute": 15, "accel": 2, "dwell": 0.55}
    assert forward(check(mass=TALL, motion=motion))[0] == approx([62.5, 475, 62.5])


def test_dwell_adds_hours_and_no_distance():
    busy, idle = design(), design(motion={"dwell": 7.5})
    assert idle.life_km == approx(busy.life_km)
    assert idle.life_h == approx(4 * busy.life_h)


def test_moves_count_by_their_distance_and_repeats():
    moves = [
        {"name": "in", "distance": 400},
        {"name": "cut", "distance": 20, "repeat": 30, "speed": 0.05, "dwell": 0.1},
        {"name": "back", "distance": -20, "repeat": 30},
        {"name": "out", "distance": -400},
    ]
    result = design(motion=NO_STROKE, move=moves, force=[down(400), down(1600, during="cut")])
    assert result.mean_load_N**3 == approx((500**3 * 600 + 100**3 * 1400) / 2000)
    assert km_per_hour(result) == approx(2e-3 * 3600 / (1.4 / 0.2 + 0.6 / 0.05 + 3))
    assert result.rail_length_mm == 420 + 250 + 60


def test_moves_that_do_not_return_count_the_way_back():
    result = design(motion=NO_STROKE, move=[{"distance": 300}, {"distance": -100}])
    assert result.life_km / result.life_cycles == approx(600e-6)
    assert km_per_hour(result) == approx(0.72)


def test_steps_that_repeat_one_way_need_the_rail_for_all_of_them():
    result = design(motion=NO_STROKE, move=[{"distance": 10, "repeat": 50}])
    assert result.rail_length_mm == 500 + 250 + 60


@pytest.mark.parametrize("steps", [2, 5, 40])
def test_indexing_steps_equal_the_same_moves_written_out(steps):
    """The arm reaches farthest at the start, where only the first step is loaded."""

    def indexing(step_moves):
        return design(
            motion=NO_STROKE | {"accel": 3, "dwell": 0.2},
            move=[*step_moves, {"name": "home", "distance": -500}],
            mass=[{"mass": 40, "at": [-400, 0, 90], "at_end": [0, 0, 90], "during": "step"}],
            peak=[{"accel": 20}],
        )

    step = {"name": "step", "distance": 500 / steps}
    short, long = indexing([step | {"repeat": steps}]), indexing([step] * steps)
    for key in ("mean_load_N", "peak_load_N", "static_safety", "rail_length_mm", "thrust_rms_N"):
        assert getattr(short, key) == approx(getattr(long, key), rel=5e-4), key


@pytest.mark.parametrize(
    ("life", "km"),
    [
        ("1000 km", 1000),
        ("1000 h", 720),
        ("2000000 cycles", 2000),
        ("100 days", 100 * 8 * 0.72),
        ("2 years", 2 * 250 * 8 * 0.72),
    ],
)
def test_a_required_life_in_any_unit(life, km):
    sheet = check(require={"life": life}, conditions={"hours_per_day": 8, "days_per_year": 250})
    (margin,) = [each.margin for each in sheet.margins if each.code == "life"]
    assert margin**3 == approx(50 * (10_000 / 250) ** 3 / km)


def test_a_year_runs_round_the_clock_unless_told():
    result = design()
    assert result.life_h == approx(result.life_years * 24 * 365)


def test_thrust_on_a_level_axis():
    """m·a + µ·m·g + 4 seals. Each way: 0.1 s up, 0.9 s steady, 0.1 s down, 0.4 s at rest."""
    motion = {"speed": 0.5, "accel": 5, "dwell": 0.4}
    part, mass = {"friction": 0.004, "seal_drag_N": 3}, [{"mass": 40, "at": [0, 0, 0]}]
    result, drag = design(part, mass=mass, motion=motion), 0.004 * 40 * G + 12
    squares = 0.1 * (200 + drag) ** 2 + 0.9 * drag**2 + 0.1 * (200 - drag) ** 2
    assert (result.thrust_N, result.thrust_rms_N) == approx((200 + drag, sqrt(squares / 1.5)))


def test_thrust_on_a_lift_holds_the_weight_in_a_dwell():
    """With no figure in the catalog, each of the four seals drags 5 N."""
    mass, weight = [{"mass": 40, "at": [0, 0, 0]}], 40 * G
    result = design(mounting="vertical", mass=mass, motion={"dwell": 2.5})
    squares = (weight + 20) ** 2 + (weight - 20) ** 2 + 2 * weight**2
    assert (result.thrust_N, result.thrust_rms_N) == approx((weight + 20, sqrt(squares / 4)))


@pytest.mark.parametrize(
    ("overtravel", "length"), [(0, 820), (10, 820), (10.1, 880), (70, 880), (71, 940)]
)
def test_rail_length_is_whole_pitches_and_two_ends(overtravel, length):
    """The need is 500 + 250 + 60 + overtravel, and 13 pitches with the ends make 820."""
    holes = {"hole_pitch_mm": 60, "end_distance_mm": 20}
    assert design(holes, layout={"overtravel": overtravel}).rail_length_mm == length


@pytest.mark.parametrize(("speed", "hours"), [(0.2, 1000 / 0.72), (0.01, 24 * 365 / 2)])
def test_relubrication_is_after_1000_km_or_6_months(speed, hours):
    assert design(motion={"speed": speed}).relubricate_h == approx(hours)
