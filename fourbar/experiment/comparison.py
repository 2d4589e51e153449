"""A plan's measurements against the rig's theory."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

import fourbar as fb
from fourbar.experiment.fit import Fit, fit_plan
from fourbar.experiment.plan import lobe_of
from fourbar.experiment.rig import FINE_TURN, TURN, Rig
from fourbar.experiment.simulation import is_simulated

FACTORS = ["r_mm", "n_rpm"]


@dataclass(frozen=True, eq=False)
class Study:
    """`plan` is as `read_plan` gives it. `unnamed` says what a bare `torque` holds."""

    plan: pd.DataFrame
    unnamed: str = "mean"
    file: str | None = None  # None for the paper's own plan

    @cached_property
    def simulated(self) -> bool:
        return is_simulated(self.file) if self.file else False

    @property
    def responses(self) -> list[str]:
        return list(self.plan.columns[2:])

    @cached_property
    def measured(self) -> pd.DataFrame:
        """The mean of the repeats, with a row for each run in the plan's order."""
        return self.plan.groupby(FACTORS, sort=False).mean()

    @cached_property
    def lobes(self) -> dict[str, str]:
        """The responses that are torques of the model, each with its field of `fourbar.lobes`."""
        found = {name: lobe_of(self.plan[name], self.unnamed) for name in self.responses}
        return {name: lobe for name, lobe in found.items() if lobe}

    def quantity(self, response: str) -> str:
        """The paper's name for a response that is headed just `torque` or `y`; else its own."""
        bare = re.fullmatch("(torque|y)(_positive|_negative)?", response)
        lobe = self.lobes.get(response, response)
        return lobe if bare and list(self.lobes.values()).count(lobe) == 1 else response

    @property
    def peaks(self) -> list[str]:
        return [name for name, lobe in self.lobes.items() if lobe in ("maximum", "minimum")]

    @cached_property
    def fits(self) -> dict[str, Fit]:
        return {n: fit_plan(self.plan.dropna(subset=[n]), FACTORS, n) for n in self.responses}

    def theory(self, rig: Rig) -> pd.DataFrame:
        """What the model gives for each run and each of `lobes`."""
        by_run = [fb.lobes(rig.run(r, n, FINE_TURN).moment) for r, n in self.measured.index]
        columns = {n: [getattr(one, lobe) for one in by_run] for n, lobe in self.lobes.items()}
        return pd.DataFrame(columns, self.measured.index)

    def scatter(self) -> float:
        """The rms relative error that the repeats leave in a run's mean; NaN without repeats."""
        by_run = self.plan.groupby(FACTORS, sort=False)[list(self.lobes)]
        squares = ((by_run.sem() / by_run.mean()) ** 2).to_numpy().ravel()
        return float(np.sqrt(pd.Series(squares).mean()))

    def largest_k(self, own_rig: Rig, papers_rig: Rig) -> tuple[float, float]:
        """Of the means and of the peaks, on the rig that was measured; NaN if there are none."""
        theory = self.theory(own_rig if self.file else papers_rig)
        k = (self.measured[theory.columns] / theory).max()
        return k[~k.index.isin(self.peaks)].max(), k[k.index.isin(self.peaks)].max()

    def theory_with_moved_weights(self, rig: Rig) -> pd.DataFrame:
        """The same with the rocker's weight at h/2 and the bar's at h, sampled once a degree."""
        moved = (rig.rocker_mass_kg / 2 + rig.bar_mass_kg) * rig.rocker_mm / 1000
        moved -= float(np.real(rig.rocker.mass * rig.rocker.centre))
        rows = []
        for r_mm, rpm in self.measured.index:
            run = rig.run(r_mm, rpm, TURN[::10])
            loads = run.loads(-moved * rig.gravity * np.sin(run.motion.rocker.angle))
            rows.append(
                {n: getattr(fb.lobes(-loads.torque), lobe) for n, lobe in self.lobes.items()}
            )
        return pd.DataFrame(rows, self.measured.index)


def misses(theory: pd.DataFrame, printed: pd.DataFrame) -> list[float]:
    """The peaks' worst miss, in N·m and in per cent; the means' median and worst, in per cent."""
    miss = abs(theory.to_numpy() - printed.to_numpy())
    share = 100 * miss / abs(printed.to_numpy())
    return [miss[:, 2:].max(), share[:, 2:].max(), np.median(share[:, :2]), share[:, :2].max()]
