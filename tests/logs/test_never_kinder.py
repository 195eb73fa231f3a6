"""Repeating a cycle, adding a column or sampling more slowly never improves the answer unsaid.

Every motion has its acceleration in closed form, and the expected loads are derived from that.
"""

from typing import NamedTuple

import numpy as np
import pytest
from logs.recorder import HEADER, logged, out_and_back, phases, speeds, trapezoids, write
from pytest import approx

import selector
from selector.model.alerts import alerts_of

RATES = [10, 25, 50, 100, 250, 500, 1000, 2000, 4000]


class Cycle:
    """Random moves with a rest at each end. Some have a hard stop, and some ring after one."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        speed, ramp_s = rng.uniform(0.1, 2), 10 ** rng.uniform(-1.6, -0.3)
        stroke = 1000 * speed * ramp_s * rng.uniform(0.7, 4)
        out, back = out_and_back(stroke, speed, speed / ramp_s, dwell=0.3)
        if seed % 3 == 1:
            out["decel"] = min(speed / rng.uniform(0.005, 0.02), 200)
        self.moves = [out | {"distance": 1e-12, "dwell": 0.2}, out, back]
        self.edges, self.accels = phases(self.moves)
        self.moves[-1]["dwell"] += -self.edges[-1] % 0.2  # whole rows at every rate
        self.seconds = phases(self.moves)[0][-1]
        self.omega = 2 * np.pi * rng.uniform(30, 130)
        self.ring_m_s2 = (seed % 3 == 2) * speed / ramp_s * rng.uniform(2, 6)
        self.count_mm, self.offset = rng.choice([0.0001, 0.001, 0.005]), rng.random()

    def _ringing(self, time):
        """A swing that builds up and dies away after the first move, in mm, and in m/s²."""
        since, radius = np.maximum(time - self.edges[7], 0), self.ring_m_s2 / self.omega**2
        poles = self.omega * np.array([-0.05, -0.05 + 1j, -0.5, -0.5 + 1j])
        terms = radius * np.array([1, -1, -1, 1]) * np.exp(np.outer(since, poles))
        return 1000 * terms.sum(axis=1).real, (terms @ poles**2).real

    def position(self, time):
        return trapezoids(self.moves, time) + self._ringing(time)[0]

    def commanded_accel(self, time):
        phase = np.searchsorted(self.edges, time, "right") - 1
        return self.accels[np.minimum(phase, len(self.accels) - 1)]

    def accel(self, time):
        return self.commanded_accel(time) + self._ringing(time)[1]

    def times(self, hertz):
        return (np.arange(round(self.seconds * hertz)) + self.offset) / hertz

    def counted(self, time):
        return np.round(self.position(time) / self.count_mm) * self.count_mm

    def exact(self):
        time = self.times(50_000)
        return Loads.of(self.accel(time), np.abs(np.gradient(self.position(time))), self.seconds)


class Loads(NamedTuple):
    """What a tall mass makes of a motion: the static safety goes with 1/peak, and the life in
    hours with 1/wear³."""

    peak: float
    wear: float

    @classmethod
    def of(cls, accel, distance, seconds):
        return cls(np.abs(accel).max(), (np.abs(accel) ** 3 @ distance / seconds) ** (1 / 3))

    def is_no_kinder_than(self, other, within):
        return all(own >= (1 - within) * its for own, its in zip(self, other, strict=True))


def read(path):
    return selector.load_axis(
        {"mass": [{"mass": 5, "at": [0, 0, 500]}], "motion": {"trace": str(path)}}
    )


def outcome(path, header, *columns):
    """The loads, or None for a refusal, and whether the user is told of a doubt."""
    try:
        axis = read(write(path, header, *columns))
    except selector.InputError as error:
        assert "Hz or more" in str(error)
        return None, True
    trace = axis.motion.trace
    return Loads.of(trace.rows.accel, trace.rows.distance_mm, trace.seconds), bool(alerts_of(axis))


@pytest.mark.parametrize("seed", range(18))
def test_no_rate_gives_a_kinder_answer_than_the_real_motion_unsaid(tmp_path, seed):
    cycle, is_said = Cycle(seed), {}
    for hertz in RATES:
        time = cycle.times(hertz)
        loads, is_said[hertz] = outcome(tmp_path / "a.csv", HEADER, time, cycle.counted(time))
        # Ringing that falls wholly between the rows leaves no sign in them.
        can_show = not cycle.ring_m_s2 or hertz > cycle.omega / np.pi
        assert is_said[hertz] or not can_show or loads.is_no_kinder_than(cycle.exact(), 0.15), hertz
    assert seed % 3 or not (is_said[1000] or is_said[4000])


@pytest.mark.parametrize("hertz", RATES)
@pytest.mark.parametrize("seed", range(3))
def test_repeating_a_cycle_changes_neither_the_answer_nor_the_warning(tmp_path, hertz, seed):
    cycle, repeats = Cycle(100 * hertz + seed), 40 if hertz < 1000 else 10
    position = cycle.counted(cycle.times(hertz))
    (once, is_said), (often, is_still_said) = (
        outcome(tmp_path / "a.csv", HEADER, np.arange(len(rows)) / hertz, rows)
        for rows in (position, np.tile(position, repeats))
    )
    assert is_still_said == is_said and (once is None) == (often is None)
    assert once is None or tuple(often) == approx(tuple(once), rel=0.05)


@pytest.mark.parametrize("hertz", RATES)
@pytest.mark.parametrize("seed", range(3))
def test_adding_a_column_never_improves_the_answer_unsaid(tmp_path, hertz, seed):
    cycle = Cycle(100 * hertz + seed)
    time, path = cycle.times(hertz), tmp_path / "a.csv"
    position, accel = cycle.counted(time), cycle.accel(time)
    alone, is_said = outcome(path, HEADER, time, position)
    columns = [
        ("SetAcc (m/s2)", np.clip(cycle.commanded_accel(time), *cycle.accels[[8, 4]])),
        ("ActAcc (m/s2)", np.convolve(accel, np.ones(5) / 5, "same")),
        ("acc", 0.8 * accel),
        ("acc (m/s2)", 0 * accel),
        ("ActVelo (mm/s)", np.gradient(position, time)),
        ("SetPos (mm)", 0.5 * position),
    ]
    for header, column in columns:
        loads, is_still_said = outcome(path, f"{HEADER},{header}", time, position, column)
        assert is_still_said >= is_said, header
        assert alone is None or loads.is_no_kinder_than(alone, 1e-9), header


def test_one_hard_stop_in_many_cycles_counts_beside_a_commanded_acceleration(tmp_path):
    usual, stopped = out_and_back(300, 0.9, 10), out_and_back(300, 0.9, 10)
    stopped[1]["decel"] = 90
    time, position = logged(usual * 7 + stopped, 1000, 0.001, offset=0)
    edges, accels = phases(usual * 7 + stopped)
    commanded = np.clip(accels[np.searchsorted(edges, time, "right") - 1], -10, 10)
    path = write(tmp_path / "a.csv", f"{HEADER},SetAcc (m/s2)", time, position, commanded)
    assert read(path).motion.trace.top_accel == approx(90, rel=0.03)


def test_a_hard_stop_in_the_speeds_counts_beside_commanded_positions(tmp_path):
    usual, stopped = out_and_back(300, 0.9, 10), out_and_back(300, 0.9, 10)
    stopped[1]["decel"] = 90
    time, commanded = logged(usual)
    speed = np.gradient(trapezoids(stopped, time), time)
    path = write(tmp_path / "a.csv", "t (s),SetPos (mm),ActVelo (mm/s)", time, commanded, speed)
    assert read(path).motion.trace.top_accel == approx(90, rel=0.03)


def test_too_few_rows_are_refused_and_the_rate_that_is_named_serves(tmp_path):
    moves, path = out_and_back(50, 0.9, 20, dwell=0.47) * 10, tmp_path / "a.csv"
    with pytest.raises(selector.InputError, match=r"at 25 Hz .* Log at 250 Hz or more"):
        read(write(path, HEADER, *logged(moves, 25)))
    loads, is_said = outcome(path, HEADER, *logged(moves, 250))
    assert loads.peak == approx(20, rel=0.01) and not is_said


def test_a_slow_log_of_slow_ramps_draws_no_warning(tmp_path):
    log = logged(out_and_back(800, 0.3, 0.4, dwell=1), 10, 0.005)
    loads, is_said = outcome(tmp_path / "a.csv", HEADER, *log)
    assert loads.peak == approx(0.4, rel=0.01) and not is_said


@pytest.mark.parametrize("column", ["position (mm)", "speed (mm/s)"])
@pytest.mark.parametrize("seed", range(30))
def test_a_brief_stop_is_read_at_its_height_or_warned_of(tmp_path, seed, column):
    rng = np.random.default_rng(seed)
    speed, hertz = rng.uniform(0.2, 0.8), rng.choice([250, 500, 1000])
    moves = out_and_back(200 * speed, speed, speed / 0.06)
    moves[0]["decel"] = stop = speed / rng.uniform(0.004, 0.012)
    time, values = logged(moves, hertz, offset=rng.random())
    if column.startswith("speed"):
        values = speeds(moves, time)
    else:
        values = np.round(values / 0.005 + rng.normal(size=len(time))) * 0.005
    loads, is_said = outcome(tmp_path / "a.csv", f"time (s),{column}", time, values)
    assert is_said or loads.peak > 0.93 * stop


@pytest.mark.parametrize("column", ["position (mm)", "speed (mm/s)"])
def test_a_stop_that_runs_into_the_start_back_is_read_at_its_height_or_warned_of(tmp_path, column):
    signal = speeds if column.startswith("speed") else trapezoids
    for seed in range(30):
        rng = np.random.default_rng(seed)
        hertz, speed = rng.choice([10, 15, 20]), rng.uniform(0.02, 0.3)
        stop_rows = rng.uniform(1.3, 2) if seed % 5 else rng.uniform(4, 6)
        accel = speed * hertz / stop_rows / rng.uniform(2, 3)
        out, back = out_and_back(3000 * speed**2 / accel, speed, accel, dwell=1)
        out |= {"decel": speed * hertz / stop_rows, "dwell": rng.uniform(0, 0.6) / hertz}
        moves = [back | {"distance": 1e-12}, out, back]
        time = logged(moves, hertz)[0] + rng.random() / hertz
        loads, is_said = outcome(tmp_path / "a.csv", f"t (s),{column}", time, signal(moves, time))
        assert is_said or loads.peak > 0.95 * out["decel"], seed
        assert stop_rows < 4 or not is_said, seed


@pytest.mark.parametrize("step", [0, 0.015])
def test_logged_speeds_give_the_life_of_the_real_motion(tmp_path, step):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        hertz, speed = rng.choice([100, 250]), rng.uniform(0.2, 2)
        ramp_s = rng.choice([6, 6.5, 7.5]) / hertz
        moves = out_and_back(1350 * speed * ramp_s, speed, speed / ramp_s, dwell=0.1)
        moves = [moves[0] | {"distance": 1e-12}, *moves * 3]
        time = logged(moves, hertz)[0] + rng.random() / hertz
        values = speeds(moves, time)
        if step:  # as a drive that reports its speed in coarse steps
            values = np.round(values / (1000 * step * speed)) * (1000 * step * speed)
        loads, is_said = outcome(tmp_path / "a.csv", "t (s),speed (mm/s)", time, values)
        edges, accels = phases(moves)
        exact = Loads.of(accels, np.abs(np.diff(trapezoids(moves, edges))), edges[-1])
        assert not is_said and (exact.wear / loads.wear) ** 3 < 1.1, seed


@pytest.mark.parametrize("offset", [0, 0.25, 0.5])
def test_ramps_of_two_rows_are_warned_of_and_those_of_one_are_refused(tmp_path, offset):
    moves, path = out_and_back(200, 0.5, 5, dwell=0.5) * 3, tmp_path / "a.csv"
    loads, is_said = outcome(path, HEADER, *logged(moves, 20, offset=offset))
    # A second difference keeps at least 7/8 of a ramp of two rows.
    assert is_said and 4.37 < loads.peak < 5.01
    assert outcome(path, HEADER, *logged(moves, 10, offset=offset)) == (None, True)


@pytest.mark.parametrize("every", [1.1, 1.25, 2, 2.5, 3.3, 4, 4.01, 10, 16.67])
def test_a_fast_axis_that_is_logged_faster_than_it_is_updated_keeps_its_motion(tmp_path, every):
    moves, rows = out_and_back(600, 1, 5, dwell=0.3), np.arange(2200)
    updated_s = np.floor(rows / every + 1e-9) * every / 1000
    position = np.round(trapezoids(moves, updated_s), 3)
    loads, is_said = outcome(tmp_path / "a.csv", HEADER, rows / 1000, position)
    assert loads.peak == approx(5, rel=0.1) and is_said == (every % 1 > 0)
    # Four ramps of 100 mm at 5 m/s², in 2.2 s.
    assert loads.wear == approx(5 * (400 / 2.2) ** (1 / 3), rel=0.05)


def test_updates_that_come_unsteadily_are_read_with_a_warning(tmp_path):
    moves, time = out_and_back(600, 1, 5, dwell=0.3), np.arange(2200) / 1000
    updates = np.append(0, np.cumsum(np.random.default_rng(0).uniform(0.003, 0.006, 800)))
    position = trapezoids(moves, updates[np.searchsorted(updates, time, "right") - 1])
    loads, is_said = outcome(tmp_path / "a.csv", HEADER, time, np.round(position, 3))
    assert is_said and loads.peak > 4.5


def test_an_axis_that_really_moves_in_steps_keeps_its_ramps(tmp_path):
    step = {"speed": 0.2, "accel": 20, "dwell": 0.02}
    moves = [step | {"distance": 2}] * 40 + [step | {"distance": -2}] * 40
    loads, is_said = outcome(tmp_path / "a.csv", HEADER, *logged(moves, 2000, 0.0001))
    assert loads.peak == approx(20, rel=0.1) and not is_said
