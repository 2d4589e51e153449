"""A torque sensor's record, reduced over whole turns as the force paper does it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fourbar.drive import lobes
from fourbar.experiment.errors import DataError
from fourbar.experiment.phase import turns_from_torque
from fourbar.experiment.table import Array
from fourbar.experiment.trace import time_fault


@dataclass(frozen=True)
class Reduction:
    rpm: float
    revolutions: int
    mean_positive: float
    mean_negative: float
    maximum: float  # the mean of each turn's highest value
    minimum: float
    power_positive: float  # lobe mean × angular speed, W
    power_negative: float
    power_mean: float
    turn: Array  # the mean turn, at each degree from the record's start


def reduce_trace(trace: pd.DataFrame, rpm: float | None = None) -> Reduction:
    """The speed is `rpm` if given, else the record's own column, else found from the torque."""
    try:
        return _reduce(trace, rpm)
    except DataError as error:
        raise DataError(f"{trace.attrs.get('source', 'the record')}: {error}") from None


def _reduce(trace: pd.DataFrame, rpm: float | None) -> Reduction:
    if not {"time", "torque"} <= set(trace.columns):
        raise DataError("the columns 'time' and 'torque' are needed")
    time, torque = trace["time"].to_numpy(float), trace["torque"].to_numpy(float)
    if not np.isfinite(time + torque).all():
        raise DataError("time or torque is missing in some row")
    if fault := time_fault(time):
        raise DataError(fault[0])
    if len(time) < 2:
        raise DataError("a single sample is under one turn")
    if rpm is None and "rpm" not in trace:
        turns = turns_from_torque(time, torque)
    else:
        speed = abs(trace["rpm"].to_numpy(float)) if rpm is None else np.full(len(time), rpm)
        if not (np.isfinite(speed) & (speed > 0)).all():
            at = time[np.argmin(np.isfinite(speed) & (speed > 0))]
            raise DataError(f"the speed must be a positive number, and is not at {at:g} s")
        turns = np.r_[0, np.cumsum(np.diff(time) * (speed[1:] + speed[:-1]) / 120)]

    # The last sample stands for one more step.
    end_time, end_turns = 2 * time[-1] - time[-2], 2 * turns[-1] - turns[-2]
    whole = int(end_turns + 1e-3)
    if whole < 1:
        raise DataError(f"the record holds under one turn ({end_turns:.2f})")
    if np.diff(turns).max() > 1 / 8:
        at = time[np.diff(turns).argmax()]
        raise DataError(f"the samples are more than 1/8 of a turn apart at {at:g} s")
    last = min(whole, end_turns)
    duration = np.interp(last, np.r_[turns, end_turns], np.r_[time, end_time]) - time[0]
    omega = 2 * np.pi * last / duration

    *starts, stop = np.searchsorted(turns, np.arange(whole + 1) - 1e-9)
    even = np.interp(np.arange(stop) * whole / stop, turns, torque) if _uneven(time) else torque
    means = lobes(even[:stop])
    degrees = np.arange(whole * 360) / 360
    return Reduction(
        rpm=float(omega * 30 / np.pi),
        revolutions=whole,
        mean_positive=float(means.mean_positive),
        mean_negative=float(means.mean_negative),
        maximum=float(np.maximum.reduceat(torque[:stop], starts).mean()),
        minimum=float(np.minimum.reduceat(torque[:stop], starts).mean()),
        power_positive=float(means.mean_positive * omega),
        power_negative=float(means.mean_negative * omega),
        power_mean=float(even[:stop].mean() * omega),
        turn=np.interp(degrees, turns, torque).reshape(whole, 360).mean(0),
    )


def _uneven(time: Array) -> bool:
    """Whether a plain mean over the samples would favour some part of the record."""
    steps = np.diff(time)
    return bool(steps.max() > 1.5 * steps.min())
