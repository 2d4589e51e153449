"""What the rig's masses do to its torque, and what balancing them saves and costs."""

from dataclasses import dataclass, fields, replace

import numpy as np
import pandas as pd

import fourbar as fb
from fourbar.arrays import Reals
from fourbar.balancing import Balance
from fourbar.experiment.rig import Run


def sensitivities(run: Run) -> pd.Series:
    """The per cent by which 1 % more of each mass, centre and inertia raises the rms torque."""
    coupler = run.bodies[1]
    centre, inertia = 1000 * float(np.abs(coupler.centre)), float(coupler.inertia)
    rig = replace(run.rig, coupler_centre_mm=centre, coupler_inertia_kgm2=inertia)

    def rms(name: str, factor: float) -> float:
        changed = replace(rig, **{name: factor * getattr(rig, name)})
        return float(fb.duty(changed.run(run.r_mm, run.rpm).moment, 1).rms_torque)

    def change(name: str) -> float:
        try:
            return 100 * (rms(name, 1.01) / rms(name, 1) - 1)
        except fb.LinkageError:  # a rocker that is a point mass cannot have its centre further out
            return 100 * (1 - rms(name, 0.99) / rms(name, 1))

    names = [f.name for f in fields(rig) if f.name.endswith(("_kg", "_centre_mm", "_kgm2"))]
    return pd.Series({name: change(name) for name in names}).sort_values(key=abs, ascending=False)


def as_built(run: Run) -> Balance:
    return Balance(0, 0, run.loads().torque)


@dataclass(frozen=True)
class Price:
    """What an idle run asks of the motor, the bearings and the frame."""

    rms_torque: float
    peak_torque: float
    peak_at_rest: float
    force_in_a: float
    force_in_o2: float
    shaking: float
    flywheel: float
    spring_moment: float


def price(run: Run, fluctuation: float) -> Price:
    loads, omega = run.loads(), run.rpm * np.pi / 30
    duty, pins = fb.duty(loads.torque, omega), loads.reactions
    wheel = fb.flywheel(loads.torque, omega, fluctuation, loads.inertia)
    peaks = (abs(curve).max() for curve in (run.at_speeds(0).moment, pins.a, pins.o2, pins.shaking))
    spring = run.spring * abs(run.motion.rocker.angle).max()
    return Price(*map(float, (duty.rms_torque, duty.peak_torque, *peaks, wheel, spring)))


def break_even(rpms: Reals, before: Reals, after: Reals) -> float:
    """The speed below which `after` is more than `before`, or 0 if it is not so at rest."""
    gain = before - after
    if gain[0] >= 0 or not (gain > 0).any():
        return 0.0
    last = int((gain > 0).argmax())
    return float(np.interp(0, gain[last - 1 : last + 1], rpms[last - 1 : last + 1]))
