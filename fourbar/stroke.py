"""The two extremes of a crank-rocker's stroke."""

from dataclasses import dataclass

import numpy as np

from fourbar._checks import LinkageError, first
from fourbar.arrays import Real, Reals
from fourbar.kinematics import motion
from fourbar.linkage import FourBar


@dataclass(frozen=True)
class Swing:
    right: Reals  # ψ1, the greatest ψ
    left: Reals  # ψ2, the least ψ, counted positive to the left
    crank_right: Reals  # φ1, the crank angle at ψ1, in [0, 2π)
    crank_left: Reals  # φ2, likewise

    @property
    def asymmetry(self) -> Reals:
        """η = ψ2/ψ1, which is 1 for an equal swing."""
        if np.any(self.right == 0):
            raise LinkageError("the rocker turns back at the vertical, so ψ2/ψ1 has no value")
        return self.left / self.right

    @property
    def time_ratio(self) -> Reals:
        """The slower stroke's time over the quicker one's, at a steady crank speed."""
        offset = abs(abs(self.crank_left - self.crank_right) - np.pi)
        return (np.pi + offset) / (np.pi - offset)


def swing(linkage: FourBar) -> Swing:
    """The rocker turns back where crank and coupler lie in one line, stretched out or folded."""
    if np.any(bad := linkage.kind != "crank-rocker"):
        kind = str(first(linkage.kind, bad))
        named = {"drag link": "drag link (double crank)", "change-point": "change-point linkage"}
        raise LinkageError(f"only a crank-rocker has a swing; this is a {named.get(kind, kind)}")

    def extreme(distance: Real, turn: float) -> tuple[Reals, Reals]:
        b, h = linkage.ground, linkage.rocker
        at_o1 = np.arccos((distance**2 + b**2 - h**2) / (2 * distance * b))
        phi = (linkage.triangles.toward_pivot + linkage.branch * at_o1 + turn) % (2 * np.pi)
        return phi, motion(linkage, phi).rocker.angle

    stretched = extreme(linkage.coupler + linkage.crank, 0)
    folded = extreme(linkage.coupler - linkage.crank, np.pi)
    right, left = (stretched, folded) if linkage.branch > 0 else (folded, stretched)
    return Swing(right[1], -left[1], right[0], left[0])
