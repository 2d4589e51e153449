"""Which turns of a record are kept, and how much of a turn each sample stands for."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fourbar.records.steady import Rotation
from fourbar.records.turns import Turns, sound_turns


def test_a_sample_stands_for_half_of_the_step_on_either_side():
    angle = np.array([0, 0.1, 0.4, 0.6])
    turns = Turns(angle, np.zeros(4), angle, np.array([True]))
    assert_allclose(turns.shares(), [0.1, 0.2, 0.25, 0.2])


@pytest.mark.parametrize(("first_after", "lost"), [(299, [2]), (300, [2]), (301, [2, 3])])
def test_a_gap_costs_only_the_turns_that_lose_a_sample(first_after, lost):
    time = np.r_[0:260, first_after:600] / 100  # a turn has 100 samples, and takes a second
    turns = sound_turns(time, np.sin(2 * np.pi * time), Rotation.uniform(0, 6, 60), 6, [])
    assert list(np.flatnonzero(~turns.kept)) == lost
