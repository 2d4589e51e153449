"""The crank's turns as a record's own angle or speed column gives them.

1. Count the turns: unwrap the angle, or integrate the speed.
2. Keep the stretch in which the crank moves, and of that the steady part.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from fourbar.arrays import Reals
from fourbar.io.errors import DataError
from fourbar.records.steady import Rotation, end_of, runs, seconds, steady_part, weighted_median

_GAP_STEPS = 5  # across a step so many times the usual one, a wrapped angle may have lost turns
_PAUSE = 3  # the crank has paused if an angle took so many times its usual time,
_PAUSE_SLACK = 0.1  # and that of this much of a turn besides
_CRAWL = 0.25  # of the usual speed: below this, the crank is only starting or stopping


class Turning(NamedTuple):
    whole: Rotation  # through all the record, rest included
    steady: Rotation


def from_angle(time: Reals, angle: Reals) -> Turning:
    """Each new value of the angle is a knot, so that a coarse encoder's stairs become a slope."""
    _require_numbers(time, angle)
    turns = _onward_turns(time, angle)
    is_new = np.r_[True, np.diff(turns) > 0]
    knots, turns = time[is_new], turns[is_new]
    if len(knots) < 3 or turns[-1] < 0.5:  # a little under one turn is judged later, more exactly
        raise DataError("it makes under one turn")

    steps, intervals = np.diff(turns), np.diff(knots)
    turn_time = weighted_median(intervals / steps, steps)
    moving = intervals < _PAUSE * (steps + _PAUSE_SLACK) * turn_time
    is_stepped = not is_new[1]
    if is_stepped:
        moving[0] = False  # the record may begin anywhere on a stair
    starts, stops = runs(moving)
    if not len(starts):
        raise DataError("it makes under one turn")
    longest = (turns[stops] - turns[starts]).argmax()
    kept = slice(starts[longest], stops[longest] + 1)
    # A stair's edge is known to one sample.
    error = 0.0 if is_new.all() else np.median(np.diff(time)) / turn_time / np.sqrt(12)
    rotation = Rotation(knots[kept], turns[kept] - turns[kept][0], error)
    reach = 2 * np.median(steps) + _PAUSE_SLACK
    whole, rotation = (
        each.stretched(time[0], end_of(time), reach) for each in (Rotation(knots, turns), rotation)
    )
    return Turning(whole, steady_part(rotation))


def _onward_turns(time: Reals, angle: Reals) -> Reals:
    """The furthest that the crank has turned by each sample, in whichever way it mostly turns."""
    has_wrapped = np.ptp(angle) < 2.01 * np.pi
    steps = np.diff(np.unwrap(angle) if has_wrapped else angle) / (2 * np.pi)
    intervals = np.diff(time)
    gaps = intervals > _GAP_STEPS * np.median(intervals)
    rate = steps[~gaps].sum() / intervals[~gaps].sum()
    lost = gaps & (abs(steps) <= 0.5)
    steps[lost] += np.round(rate * intervals[lost] - steps[lost])
    turns = np.r_[0, np.cumsum(steps)]
    # A median of three leaves a steady rise as it is, and takes out a single wild reading.
    turns = median_filter(turns, 3, mode="nearest")
    return np.maximum.accumulate(turns if turns.max() >= -turns.min() else -turns)


def from_speed(time: Reals, rpm: Reals) -> Turning:
    """The integral of the speed, by the trapezoid rule."""
    _require_numbers(time, rpm)
    if not rpm.any():
        raise DataError("it is all zero")
    time, rpm = np.r_[time, end_of(time)], abs(np.r_[rpm, rpm[-1]])
    turns = np.r_[0, np.cumsum(np.diff(time) * (rpm[1:] + rpm[:-1]) / 2 / 60)]
    # The noise of a turn's samples adds up as a random walk.
    error = np.diff(rpm).std() / rpm.mean() * np.sqrt(turns[-1] / len(time)) / 2
    whole = Rotation(time, turns, error)
    moving = time[rpm > _CRAWL * weighted_median(rpm, rpm)]
    if len(moving) < 2:
        raise DataError("it makes under one turn")
    return Turning(whole, steady_part(whole.between(moving[0], moving[-1])))


def _require_numbers(time: Reals, values: Reals) -> None:
    if (missing := ~np.isfinite(values)).any():
        raise DataError(f"it is not a number at {seconds(time[missing.argmax()])}")
