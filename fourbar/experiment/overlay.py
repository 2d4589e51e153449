"""One sensor record, real or simulated, reduced and laid over the model."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

import fourbar as fb
from fourbar import experiment
from fourbar.arrays import Reals
from fourbar.drive import Lobes
from fourbar.experiment.reduction import Reduction
from fourbar.experiment.rig import FINE_TURN, TURN, Run


@dataclass(frozen=True)
class Overlay:
    """A record's mean turn and the model at the record's speed, at each degree of the crank."""

    record: Reals
    model: Reals
    upside_down: bool  # it would fit better with the other sign
    model_lobes: Lobes


@dataclass(frozen=True)
class Recording:
    file: str  # its name without the folder; empty if the record is simulated
    trace: pd.DataFrame
    reduction: Reduction
    overlay: Overlay


def simulate(run: Run, seconds: float = 30, rate_hz: float = 5000, seed: int = 0) -> pd.DataFrame:
    """The model plus noise of 2 % of its peak. A slow crank gets a longer time, for ten turns."""
    time = np.arange(seconds * rate_hz) / rate_hz * max(1, 600 / seconds / run.rpm)
    clean = np.interp(time * run.motion.crank.velocity, TURN, run.at(TURN).moment, period=2 * np.pi)
    noise = np.random.default_rng(seed).normal(0, 0.02 * run.at(FINE_TURN).moment.max(), len(time))
    return pd.DataFrame({"time": time, "torque": clean + noise})


def lay_over(reduction: Reduction, run: Run) -> Overlay:
    """A record does not say where the crank was, so its mean turn slides to where it fits best."""
    model = run.rig.run(run.r_mm, reduction.rpm, FINE_TURN).moment
    fit = np.array([np.roll(reduction.turn, lag) @ model[::100] for lag in range(360)])
    shifted = np.roll(reduction.turn, fit.argmax())
    return Overlay(shifted, model[::100], -fit.min() > 1.02 * fit.max(), fb.lobes(model))


def examine(run: Run, file: str | None, rpm: float | None = None, sign: int = 1) -> Recording:
    """Reduce the record of `run` in `file`, or a simulated one if there is no file."""
    if file:
        trace = experiment.read_trace(file)
        trace["torque"] *= sign
    else:
        trace, rpm = simulate(run), None
    reduction = experiment.reduce_trace(trace, rpm)
    return Recording(Path(file or "").name, trace, reduction, lay_over(reduction, run))
