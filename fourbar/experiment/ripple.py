"""The crank's speed when a steady motor torque and a flywheel leave it free to vary."""

import numpy as np
from scipy.integrate import odeint

import fourbar as fb
from fourbar.arrays import Reals
from fourbar.dynamics import Loads
from fourbar.experiment.rig import Run


def free_speed(run: Run, steady: Loads, wheel: float) -> Reals:
    """ω at each degree, from (J_f + J) d(ω²/2)/dφ + J′ ω²/2 = M_motor − Q.

    `steady` holds the loads of `run`, over a turn. Friction stays as it is at that steady speed.
    """
    phi, omega = run.motion.crank.angle, run.motion.crank.velocity
    slope = 2 * fb.loads(run.motion, *run.bodies, gravity=0).torque / omega**2
    surplus = steady.torque.mean() - (steady.torque - slope * omega**2 / 2)

    def rate(energy: Reals, angle: float) -> Reals:
        inertia, growth, net = (np.interp(angle, phi, c) for c in (steady.inertia, slope, surplus))
        return (net - growth * energy) / (wheel + inertia)

    start = omega**2 / 2
    for _ in range(6):  # adjust the starting speed until the speeds lie evenly about ω
        energy = odeint(rate, start, np.radians(np.arange(360)), rtol=1e-10)
        speeds: Reals = np.sqrt(2 * energy[:, 0].clip(0))
        start = start * (2 * omega / (speeds.max() + speeds.min())) ** 2
    return speeds
