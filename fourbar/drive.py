"""What a torque curve asks of the drive. The last axis holds even samples of whole turns."""

from dataclasses import dataclass

import numpy as np

from fourbar._checks import LinkageError, Values, finite, first, positive


@dataclass(frozen=True)
class Lobes:
    mean_positive: Values
    mean_negative: Values
    maximum: Values
    minimum: Values


@dataclass(frozen=True)
class Duty:
    """Peaks are magnitudes, whether the motor drives or brakes."""

    peak_torque: Values
    rms_torque: Values
    mean_torque: Values
    peak_power: Values
    rms_power: Values
    mean_power: Values


def lobes(torque: Values) -> Lobes:
    """The extremes, and the mean over the samples of each sign (zero if there are none)."""
    torque = _samples(torque)
    up, down = (
        (torque * side).sum(-1) / np.maximum(side.sum(-1), 1) for side in (torque > 0, torque < 0)
    )
    return Lobes(up, down, torque.max(-1), torque.min(-1))


def duty(torque: Values, speed: Values) -> Duty:
    """The figures that a motor is chosen by, at a steady `speed`."""
    torque = _samples(torque)

    def summary(x: Values) -> tuple[Values, Values, Values]:
        return abs(x).max(-1), np.sqrt((x**2).mean(-1)), x.mean(-1)

    return Duty(*summary(torque), *summary(torque * finite("speed", speed)))


def flywheel(torque: Values, speed: float, fluctuation: float, inertia: Values = 0.0) -> Values:
    """The inertia to add on the crank so that (ω_max − ω_min)/`speed` equals `fluctuation`.

    `torque` holds the steady `speed` through exactly one turn, and the motor is taken to supply
    its mean. `inertia` is the linkage's own, `Loads.inertia`. Zero means that none is needed.
    """
    torque, own = _samples(torque), positive("inertia", inertia, or_zero=True)
    speed = positive("the size of speed", abs(finite("speed", speed)))
    delta = positive("fluctuation", fluctuation)
    if np.any(bad := delta >= 2):
        raise LinkageError(f"fluctuation must be below 2, not {first(delta, bad):g}")
    surplus = torque.mean(-1, keepdims=True) - torque
    energy = (np.cumsum(surplus, -1) - surplus / 2) * 2 * np.pi / torque.shape[-1]
    # Wittenbauer's construction: the linkage's own inertia stores some of that energy.
    fast, slow = (
        energy / speed**2 - own * ((1 + change) ** 2 - 1) / 2 for change in (delta / 2, -delta / 2)
    )
    return np.maximum(fast.max(-1) - slow.min(-1), 0) / delta


def _samples(torque: Values) -> Values:
    torque = finite("torque", torque)
    if np.ndim(torque) == 0 or torque.shape[-1] == 0:
        raise LinkageError("torque must be an array of samples over whole turns")
    return torque
