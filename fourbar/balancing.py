"""The counterweight and the spring that leave the motor the least to do."""

from dataclasses import dataclass

import numpy as np

from fourbar._checks import LinkageError
from fourbar.arrays import Reals
from fourbar.dynamics import Body, loads
from fourbar.kinematics import Motion


@dataclass(frozen=True)
class Balance:
    counterweight: complex  # mass × place, in kg·m, in the crank's frame
    spring: float  # on the rocker, in N·m/rad, slack at ψ = 0
    torque: Reals  # what is left


def balance(
    motion: Motion,
    crank: Body | None = None,
    coupler: Body | None = None,
    rocker: Body | None = None,
    gravity: float = 9.81,
) -> Balance:
    """The least rms torque over all the samples of `motion`, which may be at several speeds.

    The torque is linear in the counterweight and in the spring, so this is least squares.
    """
    if np.any(motion.crank.acceleration):
        raise LinkageError(
            "balance needs steady speeds, at which a counterweight acts by weight alone"
        )
    torque = loads(motion, crank, coupler, rocker, gravity).torque
    if np.size(torque) < 3:
        raise LinkageError("balance needs samples over a turn, not one or two poses")
    # One kg·m along the crank, or across it, asks for its weight times the rate at which it rises.
    along, across = (-gravity * motion.crank.point(at).position.real for at in (1, 1j))
    spring = motion.rocker.angle * motion.ratios[1]
    units = np.stack(np.broadcast_arrays(along, across, spring, torque)[:3], axis=-1)
    sizes = np.linalg.lstsq(units.reshape(-1, 3), -torque.ravel(), rcond=1e-9)[0]
    if sizes[2] <= 0:  # a spring cannot push the other way, so the best is none
        sizes[:] = *np.linalg.lstsq(units.reshape(-1, 3)[:, :2], -torque.ravel(), rcond=1e-9)[0], 0
    return Balance(complex(sizes[0], sizes[1]), float(sizes[2]), torque + units @ sizes)
