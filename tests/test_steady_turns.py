"""Which turns count as steady, for cranks whose every turn has a known speed."""

import numpy as np
import pytest

from fourbar.io.errors import DataError
from fourbar.records.columns import from_angle
from fourbar.records.steady import Rotation, longest_run, steady_part

STEADY = [120] * 10


def turning(rpms, error=0.0):
    time = np.r_[0, np.cumsum(60 / np.array(rpms))]
    return Rotation(time, np.arange(len(time), dtype=float), error)


@pytest.mark.parametrize(
    ("rpms", "first", "last"),
    [
        (STEADY, 0, 10),
        # The turn next to a ramp goes too, if three remain.
        ([40, 80, *STEADY], 3, 12),
        ([*STEADY, 80, 40], 0, 9),
        ([40, *STEADY, 40], 2, 10),
        ([40, 120, 120, 120], 1, 4),
        ([120, 120, 120, 40], 0, 3),
        # Within 10 % of the usual speed, but not yet settled.
        ([40, 112, 117, 119, *STEADY], 5, 14),
        ([*STEADY, 119, 117, 112, 40], 0, 9),
        ([114, *STEADY], 2, 11),
        ([*STEADY, 114], 0, 9),
        ([118, *STEADY, 118], 0, 12),
        # Another speed, above or below, and a short return to the usual one.
        ([60] * 6 + STEADY, 7, 16),
        ([150] * 6 + STEADY, 7, 16),
        (STEADY + [150] * 6, 0, 9),
        ([120, 120, 100, *STEADY], 4, 13),
        ([20, 30, 40, 50, 60, 70, 80, *STEADY], 8, 17),
        ([*STEADY, 160, 190, 220, 250, 280, 310, 340], 0, 9),
        # A steady drift has no ends to cut, and two turns cannot outvote each other.
        (np.linspace(114, 126, 12), 0, 12),
        ([60, 120], 0, 2),
    ],
)
def test_the_steady_stretch(rpms, first, last):
    whole = turning(rpms)
    part = steady_part(whole)
    assert (part.start, part.stop) == pytest.approx(whole.time[[first, last]])
    assert part.count == pytest.approx(last - first)
    assert (part.late, part.early) == (first > 0, last < len(rpms))


def test_speeds_that_are_known_only_roughly_cut_nothing():
    rpms = [104, *STEADY[:5], 136]
    assert steady_part(turning(rpms)).is_part
    assert not steady_part(turning(rpms, error=0.03)).is_part


@pytest.mark.parametrize(
    ("wobble", "error", "is_straight"),
    [(0.0005, 0, True), (0.002, 0, False), (0.014, 0.01, True), (0.018, 0.01, False)],
)
def test_a_wobble_within_the_error_is_straightened(wobble, error, is_straight):
    time = np.arange(41.0)
    turns = time + wobble * (-1) ** time
    straightened = Rotation(time, turns, error).straightened()
    assert straightened.turns == pytest.approx(time if is_straight else turns)


def test_a_rotation_is_carried_on_to_a_near_end_and_not_to_a_far_one():
    stretched = Rotation.uniform(10, 15, 120).stretched(9.75, 16, most_turns=0.7)
    assert (stretched.start, stretched.stop, stretched.count) == (9.75, 15, 10.5)
    assert (stretched.late, stretched.early) == (False, True)
    stretched = Rotation.uniform(10, 15, 120).stretched(9, 15.25, most_turns=0.7)
    assert (stretched.start, stretched.stop, stretched.count) == (10, 15.25, 10.5)
    assert (stretched.late, stretched.early) == (True, False)


@pytest.mark.parametrize(("bridging", "longest"), [(0, (8, 12)), (1, (0, 6)), (2, (0, 12))])
def test_the_longest_run_bridges_short_breaks(bridging, longest):
    assert longest_run(np.array([c == "x" for c in "xxx.xx..xxxx"]), bridging) == longest


@pytest.mark.parametrize(("before", "after", "start"), [(8, 4, 0), (4, 8, 5)])
def test_of_two_stretches_of_an_encoder_the_one_with_more_turns_is_taken(before, after, start):
    knots = np.cumsum([0, before / 2, 3, after / 2])
    time = np.arange(0, knots[-1], 0.002)
    turns = np.interp(time, knots, [0, before, before, before + after])
    steady = from_angle(time, 2 * np.pi * turns).steady
    assert start - 0.01 <= steady.start <= start + 0.51
    assert steady.count > min(before, after)


def test_an_angle_that_jumps_once_is_no_turning():
    time = np.arange(100.0)
    with pytest.raises(DataError, match="under one turn"):
        from_angle(time, np.where(time > 50, 100.0, 0))
