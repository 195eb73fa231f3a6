"""A logged motion against the same motion typed as moves, and against closed forms."""

from math import pi

import numpy as np
import pytest
from logs.recorder import HEADER, logged, out_and_back, phases, trapezoids, write
from mechanics.bench import TABLE, G, axis_with, catalog_of, check, part_with
from pytest import approx

import selector
from selector.mechanics.duty import motion

TALL = [{"mass": 30, "at": [20, 10, 400]}]
NO_MOTION = {"stroke": None, "speed": None}
BY_SPEED = {"load_factor": None}


def typed(moves, part=None, **more):
    return check(part, **{"mass": TALL, "motion": NO_MOTION, "move": moves} | more)


def traced(path, part=None, keys=None, **more):
    return check(
        part, **{"mass": TALL, "motion": NO_MOTION | {"trace": str(path)} | (keys or {})} | more
    )


def tops(sheet):
    cycle = motion.cycle(sheet._problem.axis.motion)
    return cycle.top_speed, cycle.top_accel


def lives(sheet):
    return sheet.design.life_h, sheet.design.static_safety


def random_moves(rng):
    """Two to five moves that come back, with ramps of 25 ms or more. Some are triangular."""
    places = rng.uniform(0, 1, rng.integers(1, 5)) * 10 ** rng.uniform(1.5, 3)
    moves = []
    for distance in np.diff([0, *(places + 10 * np.arange(1, len(places) + 1)), 0]):
        speed = float(rng.choice([0.1, 0.25, 0.6, 1, 2, 3]))
        hardest = min(speed / 0.025, abs(distance) / 1000 / 0.025**2 / 1.5, 50)
        accel = hardest * 10 ** rng.uniform(-1.2, 0)
        decel = accel * rng.choice([1, 0.5])
        # No log tells so short a flat top from a tip, which may be in the next load factor's band.
        if 0 < abs(distance) / 1000 / speed - speed / accel / 2 - speed / decel / 2 < 0.01:
            speed *= 0.9
        move = {"distance": distance, "speed": speed, "accel": accel, "decel": decel}
        moves.append(move | {"dwell": rng.choice([0, 0.2])})
    return moves


@pytest.mark.parametrize("hertz", [250, 500, 1000, 2000, 4000])
@pytest.mark.parametrize("seed", range(10))
def test_life_and_static_safety_are_within_15_per_cent_of_the_typed_motion(tmp_path, hertz, seed):
    rng = np.random.default_rng([hertz, seed])
    moves, step = random_moves(rng), rng.choice([0.005, 0.005, 20 / 4096, 0.001, 0.0001])
    path = write(tmp_path / "log.csv", HEADER, *logged(moves, hertz, step, rng.random()))
    axis = {"conditions": BY_SPEED} | (
        {"mass": [{"mass": 30, "at": [0, 0, 900]}]} if seed % 2 else {}
    )
    assert lives(traced(path, **axis)) == approx(lives(typed(moves, **axis)), rel=0.15)


@pytest.mark.parametrize("speed", [0.25, 1, 2])
@pytest.mark.parametrize("hertz", [250, 4000])
def test_encoder_steps_do_not_tip_a_speed_into_the_next_load_factor(tmp_path, speed, hertz):
    log = logged(out_and_back(600, speed, 10), hertz, 20 / 4096)
    assert 0.98 * speed < tops(traced(write(tmp_path / "a.csv", "t,pos", *log)))[0] <= speed


def test_noise_at_a_standstill_is_neither_travel_nor_fretting(tmp_path):
    moves = out_and_back(200, 0.5, 5, dwell=2)
    time, position = logged(moves, 4000)
    position += np.random.default_rng(1).normal(0, 0.003, len(time))
    sheet = traced(write(tmp_path / "a.csv", HEADER, time, position))
    assert lives(sheet) == approx(lives(typed(moves)), rel=0.1)
    assert not sheet.design.warnings and not sheet.alerts


def test_a_short_hard_stop_in_a_gentle_cycle_keeps_its_height(tmp_path):
    moves = out_and_back(300, 0.5, 1)
    moves[0]["decel"] = 80  # for 6 ms
    path = write(tmp_path / "a.csv", HEADER, *logged(moves, 4000, 0.005))
    assert tops(traced(path))[1] == approx(80, rel=0.08)


@pytest.mark.parametrize(("hertz", "swings"), [(250, 2), (1000, 10), (4000, 0.5)])
def test_a_sine_peaks_at_its_amplitude_times_omega_squared(tmp_path, hertz, swings):
    time, omega = np.arange(2 * hertz + 1) / hertz, 2 * pi * swings
    position = np.round(10 * (1 - np.cos(omega * time)) / 0.005) * 0.005
    found = tops(traced(write(tmp_path / "a.csv", HEADER, time, position)))
    assert found == approx((0.01 * omega, 0.01 * omega**2), rel=0.04)


@pytest.mark.parametrize(
    "fault", ["jitter", "dropped rows", "rounded clock", "coarse clock", "held"]
)
def test_uneven_or_coarse_times_are_handled(tmp_path, fault):
    moves, rng = out_and_back(), np.random.default_rng(2)
    time = shown = logged(moves, 3000)[0]
    if fault == "jitter":
        time = shown = time + rng.uniform(0, 0.6, len(time)) / 3000
    elif fault == "dropped rows":
        time = shown = time[(rng.random(len(time)) < 0.7) | (np.arange(len(time)) % 3 == 0)]
    elif fault == "held":
        time = time[np.arange(len(time)) // 4 * 4]
    else:
        shown = np.round(time, 4 if fault == "rounded clock" else 3)
    path = write(tmp_path / "a.csv", HEADER, shown, np.round(trapezoids(moves, time), 3))
    sheet = traced(path)
    assert lives(sheet) == approx(lives(typed(moves)), rel=0.06) and not sheet.alerts


def test_speeds_alone_serve(tmp_path):
    moves = out_and_back()
    time, position = logged(moves, 1000, 0.001)
    path = write(tmp_path / "a.csv", "time,ActVelo [mm/s]", time[1:], np.diff(position) * 1000)
    sheet = traced(path)
    assert lives(sheet) == approx(lives(typed(moves)), rel=0.06)
    assert sheet._problem.axis.motion.trace.stroke_mm == approx(400, rel=1e-3)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (np.r_[:150, 260:983], "a gap while the axis moves"),
        (np.r_[:450], "not a whole cycle: it ends 400 mm from its start"),
        (np.r_[170:662], "not a whole cycle: it starts or ends in a move"),
    ],
)
def test_what_a_log_may_have_missed_is_named_at_the_top(tmp_path, rows, words):
    time, position = logged(out_and_back())
    sheet = traced(write(tmp_path / "a.csv", HEADER, time[rows], position[rows]))
    assert any(words in alert for alert in sheet.alerts)


@pytest.mark.parametrize(("header", "size"), [("acc", 1000), ("acc", -1), ("acc (g)", 1 / G)])
def test_a_given_acceleration_is_used_with_its_spike(tmp_path, header, size):
    moves = out_and_back()
    (time, position), (edges, accels) = logged(moves), phases(moves)
    accel = accels[np.searchsorted(edges, time + 0.0003, "right") - 1]
    accel[150] = 45
    path = write(tmp_path / "a.csv", f"{HEADER},{header}", time, position, accel * size)
    trace = traced(path)._problem.axis.motion.trace
    # A row at the end of a ramp is partly in it, as the positions show.
    differs = np.flatnonzero(~np.isclose(trace.rows.accel, accel, atol=1e-3))
    assert (
        trace.rows.accel[150] == approx(45)
        and (np.abs(trace.rows.accel) >= np.abs(accel) - 1e-6).all()
    )
    assert np.abs(time[differs, None] - edges).min(axis=1).max() < 0.002


def test_an_acceleration_column_of_zeros_does_not_hide_the_inertia(tmp_path):
    moves = out_and_back()
    time, position = logged(moves)
    header = f"{HEADER},acceleration,Fy,Fz,Mx,My,Mz"
    sheet = traced(write(tmp_path / "a.csv", header, time, position, *[0 * time] * 6))
    assert lives(sheet) == approx(lives(typed(moves)), rel=0.02)
    assert "does not agree" in sheet.alerts[0]


def test_masses_add_their_inertia_to_recorded_loads(tmp_path):
    moves = out_and_back()
    time, position = logged(moves, 4000)
    loads = [0 * time + value for value in (0, -700, 0, 0, 0)]
    sheet = traced(write(tmp_path / "a.csv", f"{HEADER},Fy,Fz,Mx,My,Mz", time, position, *loads))
    pressed = typed(moves, force=[{"force": [0, 0, -700], "at": [0, 0, 0]}])
    assert lives(sheet) == approx(lives(pressed), rel=0.01)
    assert any("their weight and their inertia" in line for line in sheet.assumptions)


@pytest.mark.parametrize(("limit", "failed"), [(19, ("accel",)), (21, ())])
def test_the_parts_limit_on_acceleration_is_checked(tmp_path, limit, failed):
    path = write(tmp_path / "a.csv", HEADER, *logged(out_and_back(), 1000, 0.001))
    assert traced(path, {"max_accel_m_s2": limit}, require={"life": 1}).design.failed == failed


@pytest.mark.parametrize("last", [360, 358])
def test_a_cam_table_runs_at_the_cycle_rate(tmp_path, last):
    """A harmonic cam of radius r at ω peaks at rω and rω²."""
    angle = np.arange(0, last + 1, 2)
    lift = 30 - 30 * np.cos(np.radians(angle))
    path = write(tmp_path / "cam.csv", "angle (deg),lift (mm)", angle, lift, digits="%.4f")
    sheet, omega = traced(path, keys={"cycles_per_minute": 300}), 10 * pi
    assert tops(sheet) == approx((0.03 * omega, 0.03 * omega**2), rel=0.01)
    assert sheet.design.life_km / sheet.design.life_h == approx(120e-6 * 300 * 60)
    assert not sheet.alerts and "cycle_rate" not in {w.code for w in sheet.design.warnings}
    with pytest.raises(selector.InputError, match="--cpm"):
        traced(path)


def test_a_sweep_turns_a_cam_at_each_rows_rate(tmp_path):
    angle = np.arange(361)
    path = write(tmp_path / "cam.csv", "angle,position", angle, 30 - 30 * np.cos(np.radians(angle)))
    (tmp_path / "cases.csv").write_text("cpm\n100\n300\n")
    axis = axis_with(mass=TALL, motion=NO_MOTION | {"trace": str(path)}, require={"life": 1})
    swept = selector.sweep(tmp_path / "cases.csv", base=axis, catalog=catalog_of(part_with()))
    alone = [traced(path, keys={"cycles_per_minute": rate}).design.life_h for rate in (100, 300)]
    assert swept["life_h"].tolist() == approx(alone)


@pytest.mark.parametrize("seed", range(4))
def test_a_long_log_in_levels_is_never_kinder_than_its_rows(tmp_path, seed):
    """A mass that is said to move, by nothing, makes the calculation go through every row."""
    rng = np.random.default_rng(seed)
    time = np.arange(6000) / 2000
    position = sum(rng.uniform(5, 40) / n * np.sin(2 * pi * n * time + n) for n in (1, 2, 5))
    path = write(tmp_path / "a.csv", HEADER, time, position)
    axis = {"peak": [{"accel": 30}] * (seed % 2), "mounting": "vertical" if seed > 1 else "wall"}
    levels = traced(path, **axis)
    rows = traced(path, mass=[TALL[0] | {"at_end": TALL[0]["at"]}], **axis)
    assert levels._calculation.duty.cycle.stop < rows._calculation.duty.cycle.stop == 6000
    assert 1 - 1e-4 < levels.design.life_h / rows.design.life_h <= 1
    for figure in ("static_safety", "peak_load_N", "thrust_N", "thrust_rms_N"):
        assert getattr(levels.design, figure) == approx(getattr(rows.design, figure), rel=1e-4)


def test_a_slide_tables_load_travels_along_a_log(tmp_path):
    moves = out_and_back()
    path = write(tmp_path / "a.csv", HEADER, *logged(moves, 4000, 0.001))
    layout = {"rails": 1, "blocks_per_rail": 1, "rail_span": None, "block_span": None}
    both = typed(moves, TABLE, layout=layout), traced(path, TABLE, layout=layout)
    assert lives(both[1]) == approx(lives(both[0]), rel=0.03)
