"""What we rely on HiGHS for. .ci/oldest repeats these on the oldest highspy allowed."""

import numpy as np

from selector.machine.clock import Clock
from selector.machine.solver import Program


def cheapest_of_three(**listeners):
    program = Program()
    choices = program.add(3)
    program.exactly_one(choices)
    return program, program.minimise(Clock(), (choices, np.array([5.0, 2.0, 7.0])), **listeners)


def test_highs_hands_over_each_solution_as_it_finds_it():
    """Before highspy 1.11, a callback's solution is no array."""
    found = []
    cheapest_of_three(on_solution=found.append)
    assert found[-1].tolist() == [0, 1, 0]


def test_highs_does_not_presolve():
    """Presolve heeds neither the time limit nor Ctrl-C, and PuLP must pass the option on."""
    program, _ = cheapest_of_three()
    assert program._problem.solverModel.getOptions().presolve == "off"
