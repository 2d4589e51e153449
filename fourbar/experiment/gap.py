"""What could explain the gap between theory and measurement, judged on runs left out of the fit."""

from dataclasses import dataclass

import numpy as np

import fourbar as fb
from fourbar.arrays import Reals
from fourbar.experiment.comparison import Study
from fourbar.experiment.rig import TURN, Rig


@dataclass(frozen=True)
class Trial:
    """One suspect's best size and scale on all runs, and what it misses on runs left out."""

    cause: str
    scaled: bool
    size: float
    scale: float
    squares: Reals  # (k − 1)², by run and response

    @property
    def error(self) -> float:
        """The rms of k − 1."""
        return float(np.sqrt(np.nanmean(self.squares)))


def leave_one_out(measured: Reals, candidates: Reals) -> tuple[Reals, int]:
    """Each run's (k − 1)² under the candidate that the other runs choose, and the best for all."""
    squares = (measured / np.where(candidates, candidates, 1e-9) - 1) ** 2
    by_run = np.nansum(squares, axis=2)
    chosen = (by_run.sum(axis=1, keepdims=True) - by_run).argmin(axis=0)
    return squares[chosen, np.arange(len(chosen))], int(by_run.sum(axis=1).argmin())


class Suspects:
    """Each cause adds a moment of known shape and unknown size to the model's."""

    def __init__(self, study: Study, rig: Rig) -> None:
        self._study = study
        by_run = [_shapes(rig, r_mm, rpm) for r_mm, rpm in study.measured.index]
        self._shapes = {cause: np.array([run[cause] for run in by_run]) for cause in by_run[0]}

    def test(self, cause: str = "", *, scaled: bool = False) -> Trial:
        """Try `cause`, or none, with or without a common scale on top of it."""
        base, lobes = self._shapes["model"], self._study.lobes
        shape, sizes = self._shapes.get(cause, 0 * base), np.zeros(1)
        if cause:  # up to the size whose moment is 40 % of the model's own
            sizes = np.linspace(0, 0.4, 81) * np.sqrt((base**2).sum() / (shape**2).sum())
        scales = np.arange(0.5, 2, 0.01) if scaled else np.ones(1)
        found = fb.lobes(base + sizes[:, None, None] * shape)
        candidates = np.stack([getattr(found, lobe) for lobe in lobes.values()], axis=2)
        measured = self._study.measured[list(lobes)].to_numpy()
        squares, best = leave_one_out(measured, np.concatenate([s * candidates for s in scales]))
        return Trial(cause, scaled, sizes[best % len(sizes)], scales[best // len(sizes)], squares)


def _shapes(rig: Rig, r_mm: float, rpm: float) -> dict[str, Reals]:
    """Counter-clockwise moments, for 1 mm of friction radius, 1 N·m of load and 1 kg·m²."""
    run, backward = (rig.run(r_mm, speed, TURN[::10]) for speed in (rpm, -rpm))
    load = -np.sign(run.motion.rocker.velocity)
    return {
        "model": run.moment,
        "friction": -100 * (run.loads(friction_radius=1e-5).torque + run.moment),
        "friction backward": -100 * (backward.loads(friction_radius=1e-5).torque + run.moment),
        "load": -fb.loads(run.motion, gravity=0, rocker_torque=load).torque,
        "inertia": -fb.loads(run.motion, rocker=fb.Body(inertia=1)).torque,
    }
