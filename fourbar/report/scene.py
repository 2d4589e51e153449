"""A mechanism beside one of its curves, over the crank's range."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure

from fourbar.arrays import Reals, Vector, Vectors
from fourbar.kinematics import Motion
from fourbar.report import charts
from fourbar.report.scheme import joints


@dataclass(frozen=True)
class Scene:
    """Each chain is a list of joints; a joint is one place if fixed, or a place for each `phi`."""

    phi: Reals
    chains: Sequence[Sequence[Vector]]
    traced: Vectors  # the point whose path is shown
    curve: Reals
    label: str

    @classmethod
    def of(cls, motion: Motion, curve: Reals, label: str) -> "Scene":
        chain = joints(motion)
        return cls(motion.crank.angle, [chain], np.asarray(chain[2]), curve, label)

    def paths(self) -> list[Vectors]:
        return [np.array(np.broadcast_arrays(self.phi, *chain)[1:]).T for chain in self.chains]

    def _fixed(self) -> Vectors:
        return np.array([joint for chain in self.chains for joint in chain if not np.ndim(joint)])

    @charts.style()
    def still(self, degrees: float | None = None) -> Figure:
        """The pose nearest to `degrees`, with a cursor on the curve."""
        angles, paths = np.degrees(self.phi), self.paths()
        at = (
            len(angles) // 6
            if degrees is None
            else abs((angles - degrees + 180) % 360 - 180).argmin()
        )
        figure = charts.blank(7.2, 2.9)
        figure.set_dpi(110)
        left, right = (
            figure.add_axes((0.01, 0.03, 0.43, 0.94)),
            figure.add_axes((0.55, 0.17, 0.43, 0.78)),
        )
        everywhere = np.hstack([path.ravel() for path in paths])
        left.update_datalim(np.column_stack([everywhere.real, everywhere.imag]))
        left.plot(self.traced.real, self.traced.imag, ":", color=charts.RED)
        for path in paths:
            left.plot(path[at].real, path[at].imag, "k-o", linewidth=2, markerfacecolor="white")
        fixed = self._fixed()
        left.plot(fixed.real, fixed.imag, "ks")
        left.plot(self.traced[at].real, self.traced[at].imag, "o", color=charts.RED)
        left.set_aspect("equal", "datalim")
        left.set_axis_off()
        right.plot(angles, self.curve)
        right.plot(angles[at], self.curve[at], "o", color=charts.RED)
        right.set(xlabel="Crank angle (°)", ylabel=self.label, xlim=(angles[0], angles[-1]))
        return figure
