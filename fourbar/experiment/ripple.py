"""The crank's speed when a steady motor torque and a flywheel leave it free to vary."""

from dataclasses import replace

import numpy as np
from scipy.integrate import odeint

import fourbar as fb
from fourbar.arrays import Reals
from fourbar.drive import Lobes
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


def sensed_lobes(run: Run, fluctuation: float) -> Lobes:
    """What a sensor between an idle crank and a rigid drive reads, if the speed ripples so much."""
    steady, omega = run.loads(), run.rpm * np.pi / 30
    wheel = float(fb.flywheel(steady.torque, omega, fluctuation, steady.inertia))
    speeds, step = free_speed(run, steady, wheel), np.radians(1)
    gains = speeds * (np.roll(speeds, -1) - np.roll(speeds, 1)) / (2 * step)
    motion = fb.motion(run.motion.linkage, np.arange(360) * step, speeds, gains)
    moment = replace(run, motion=motion).moment
    times = np.cumsum(1 / speeds)  # a sensor samples evenly in time, not in angle
    return fb.lobes(np.interp(np.linspace(0, times[-1], 36_000), times, moment, period=times[-1]))
