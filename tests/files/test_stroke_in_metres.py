"""A bare stroke that is far too short for its speed is asked whether it is in metres."""

import pytest

import selector


def alerts(**motion):
    return selector.check("HGH20CA", {"mass": {"mass": 5}, **motion}).alerts


@pytest.mark.parametrize("ramp", [{"accel": 5}, {"accel": "none"}, {"accel_time": 0.2}])
def test_a_stroke_of_1_2_at_1_m_per_s_is_questioned_and_still_answered(ramp):
    (alert,) = alerts(motion={"stroke": 1.2, "speed": 1, **ramp})
    assert alert.startswith("motion.stroke: ") and "Did you mean '1.2 m'?" in alert


@pytest.mark.parametrize(
    "motion",
    [
        {"stroke": "1.2 mm", "speed": 1, "accel": 5},
        {"stroke": "1.2 m", "speed": 1, "accel": 5},
        {"stroke": 1.2, "speed": 0.01},
        {"stroke": 20, "speed": 1, "accel": 5},
        {"stroke": 5, "speed": 0.5, "accel": 100},  # its ramps take v²/a = 2.5 mm
        {"stroke": 1.2, "cycles_per_minute": 600},
    ],
)
def test_a_short_stroke_that_makes_sense_is_not(motion):
    assert alerts(motion=motion) == ()


def test_of_several_moves_only_the_longest_is_questioned():
    motion = {"speed": 1, "accel": 5}
    (alert,) = alerts(motion=motion, move=[{"distance": d} for d in (0.4, 0.8, -1.2)])
    assert alert.startswith("move.3.distance: ") and "'-1.2 m'" in alert
    assert alerts(motion=motion, move=[{"distance": d} for d in (300, 2, -302)]) == ()
