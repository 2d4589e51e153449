"""What could explain the gap between theory and measurement, judged on runs left out of the fit."""

from dataclasses import dataclass

import numpy as np
from scipy import special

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

    @property
    def uncertainty(self) -> float:
        """The standard error of `error`. A run's numbers err together, so only runs count."""
        return _standard_error(np.nanmean(self.squares, axis=1)) / (2 * self.error or 1)

    def worse_than(self, other: "Trial") -> bool:
        """By more than chance, in Student's paired test over the runs at the 5 % level."""
        excess = np.nanmean(self.squares - other.squares, axis=1)
        return bool(
            excess.mean() > special.stdtrit(len(excess) - 1, 0.975) * _standard_error(excess)
        )


def _standard_error(values: Reals) -> float:
    return float(values.std(ddof=1) / np.sqrt(len(values)))


def leave_one_out(measured: Reals, candidates: Reals) -> tuple[Reals, int]:
    """Each run's (k − 1)² under the candidate that the other runs choose, and the best for all."""
    squares = (measured / np.where(candidates, candidates, 1e-9) - 1) ** 2
    by_run = np.nansum(squares, axis=2)
    chosen = (by_run.sum(axis=1, keepdims=True) - by_run).argmin(axis=0)
    return squares[chosen, np.arange(len(chosen))], int(by_run.sum(axis=1).argmin())


class Suspects:
    """Each cause adds a moment of known shape and unknown size to the model's.

    The cause "peaks" has no shape: it pushes both peaks outward, and leaves the means.
    """

    def __init__(self, study: Study, rig: Rig) -> None:
        self._study = study
        by_run = [_shapes(rig, r_mm, rpm) for r_mm, rpm in study.measured.index]
        self._shapes = {cause: np.array([run[cause] for run in by_run]) for cause in by_run[0]}

    def test(self, cause: str = "", *, scaled: bool = False) -> Trial:
        """Try `cause`, or none, with or without a common scale on top of it."""
        base, lobes = self._shapes["model"], self._study.lobes
        shape, sizes = self._shapes.get(cause, 0 * base), np.zeros(1)
        if cause:  # up to the size whose moment is 40 % of the model's own
            most = 0.4 * np.sqrt((base**2).mean() / ((shape**2).mean() or 1))
            sizes = np.linspace(-most if cause == "offset" else 0, most, 81)
        scales = np.arange(0.5, 2, 0.01) if scaled else np.ones(1)
        found = fb.lobes(base + sizes[:, None, None] * shape)
        candidates = np.stack([getattr(found, lobe) for lobe in lobes.values()], axis=2)
        if cause == "peaks":
            outward = [{"maximum": 1, "minimum": -1}.get(lobe, 0) for lobe in lobes.values()]
            candidates += sizes[:, None, None] * outward
        measured = self._study.measured[list(lobes)].to_numpy()
        squares, best = leave_one_out(measured, np.concatenate([s * candidates for s in scales]))
        return Trial(cause, scaled, sizes[best % len(sizes)], scales[best // len(sizes)], squares)


def _shapes(rig: Rig, r_mm: float, rpm: float) -> dict[str, Reals]:
    """Counter-clockwise moments, for 1 mm of friction radius, 1 N·m of load or offset, and 1 kg·m²."""
    run, backward = (rig.run(r_mm, speed, TURN[::10]) for speed in (rpm, -rpm))
    load = -np.sign(run.motion.rocker.velocity)
    return {
        "model": run.moment,
        "offset": np.ones_like(run.moment),
        "friction": -100 * (run.loads(friction_radius=1e-5).torque + run.moment),
        "friction backward": -100 * (backward.loads(friction_radius=1e-5).torque + run.moment),
        "load": -fb.loads(run.motion, gravity=0, rocker_torque=load).torque,
        "inertia": -fb.loads(run.motion, rocker=fb.Body(inertia=1)).torque,
    }
