"""What a torque curve asks of the drive. The last axis holds even samples of whole turns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fourbar._checks import LinkageError, finite, first, positive
from fourbar.arrays import Reals


@dataclass(frozen=True)
class Lobes:
    mean_positive: Reals
    mean_negative: Reals
    maximum: Reals
    minimum: Reals


@dataclass(frozen=True)
class Duty:
    """Peaks are magnitudes, whether the motor drives or brakes."""

    peak_torque: Reals
    rms_torque: Reals
    mean_torque: Reals
    peak_power: Reals
    rms_power: Reals
    mean_power: Reals


def lobes(torque: ArrayLike) -> Lobes:
    """The extremes, and the mean over the samples of each sign (zero if there are none)."""
    torque = _samples(torque)
    up, down = (
        (torque * side).sum(-1) / np.maximum(side.sum(-1), 1) for side in (torque > 0, torque < 0)
    )
    return Lobes(up, down, torque.max(-1), torque.min(-1))


def duty(torque: ArrayLike, speed: ArrayLike) -> Duty:
    """The figures that a motor is chosen by, at a steady `speed`."""
    torque = _samples(torque)

    def summary(x: Reals) -> tuple[Reals, Reals, Reals]:
        return abs(x).max(-1), np.sqrt((x**2).mean(-1)), x.mean(-1)

    return Duty(*summary(torque), *summary(torque * finite("speed", speed)))


def flywheel(
    torque: ArrayLike, speed: float, fluctuation: float, inertia: ArrayLike = 0.0
) -> Reals:
    """The inertia to add on the crank so that (ω_max − ω_min)/`speed` equals `fluctuation`.

    `torque` holds the steady `speed` through exactly one turn, and the motor is taken to supply
    its mean. `inertia` is the linkage's own, `Loads.inertia`. Zero means that none is needed.
    """
    torque, own = _samples(torque), positive("inertia", inertia, or_zero=True)
    omega = positive("the size of speed", abs(finite("speed", speed)))
    delta = positive("fluctuation", fluctuation)
    if np.any(bad := delta >= 2):
        raise LinkageError(f"fluctuation must be below 2, not {first(delta, bad):g}")
    surplus = torque.mean(-1, keepdims=True) - torque
    energy = (np.cumsum(surplus, -1) - surplus / 2) * 2 * np.pi / torque.shape[-1]
    # Wittenbauer's construction: the linkage's own inertia stores some of that energy.
    fast, slow = (
        energy / omega**2 - own * ((1 + change) ** 2 - 1) / 2 for change in (delta / 2, -delta / 2)
    )
    wheel: Reals = np.maximum(fast.max(-1) - slow.min(-1), 0) / delta
    return wheel


def _samples(torque: ArrayLike) -> Reals:
    torque = finite("torque", torque)
    if np.ndim(torque) == 0 or torque.shape[-1] == 0:
        raise LinkageError("torque must be an array of samples over whole turns")
    return torque
