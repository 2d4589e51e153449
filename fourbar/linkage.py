"""A four-bar's dimensions, and what they alone decide: its kind."""

from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fourbar._checks import LinkageError, common_shape, first, positive, vector
from fourbar.arrays import Real, Vector
from fourbar.triangles import Triangles


@dataclass(frozen=True)
class FourBar:
    """Crank O1A, coupler AB and rocker O2B, with O1 at the origin and O2 at `pivot`.

    `branch` is +1 if B lies to the right of the line A→O2, and −1 if to the left.
    """

    crank: Real
    coupler: Real
    rocker: Real
    pivot: Vector
    branch: int = 1

    def __post_init__(self) -> None:
        lengths = {key: positive(key, getattr(self, key)) for key in ("crank", "coupler", "rocker")}
        sizes: dict[str, Vector] = {**lengths, "pivot": vector("pivot", self.pivot)}
        common_shape(**sizes)
        for name, value in sizes.items():
            object.__setattr__(self, name, value)
        if np.ndim(self.branch) or self.branch not in (1, -1):
            raise LinkageError(f"branch must be +1 or -1, not {self.branch!r}")
        positive("the distance from O1 to the pivot", self.ground)
        total = self.crank + self.coupler + self.rocker + self.ground
        for name in ("crank", "coupler", "rocker", "ground"):
            length = getattr(self, name)
            if np.any(bad := 2 * length >= total * (1 - 1e-14)):
                raise LinkageError(
                    f"the linkage cannot be assembled: the {name} ({first(length, bad):g}) must be "
                    f"shorter than the other three links together ({first(total - length, bad):g})"
                )

    @classmethod
    def chain_unit(cls, crank: ArrayLike, reach: ArrayLike, rocker: ArrayLike) -> "FourBar":
        """The papers' drive: with the crank upright, the rocker hangs plumb at x = `reach`."""
        r, c, h = positive("crank", crank), positive("reach", reach), positive("rocker", rocker)
        common_shape(crank=r, reach=c, rocker=h)
        return cls(r, np.hypot(r, c), h, c + 1j * h)

    @classmethod
    def from_ratios(cls, rho: ArrayLike, lam: ArrayLike) -> "FourBar":
        """The chain unit with coupler 1, crank `rho` and rocker `lam`."""
        rho, lam = positive("rho", rho), positive("lam", lam)
        if np.any(bad := rho >= 1):
            raise LinkageError(f"rho = crank/coupler must be below 1, not {first(rho, bad):g}")
        common_shape(rho=rho, lam=lam)
        return cls(rho, 1.0, lam, np.sqrt(1 - rho**2) + 1j * lam)

    @cached_property
    def ground(self) -> Real:
        """The distance O1O2."""
        return cast(Real, abs(self.pivot))

    @property
    def kind(self) -> str | NDArray[np.str_]:
        """Grashof's kind, as a string, or an array of them for an array of designs."""
        folded, stretched = self.triangles.folded, self.triangles.stretched
        kinds = {
            "change-point": (folded == 0) | (stretched == 0),
            "triple rocker": (folded > 0) != (stretched > 0),
            "crank-rocker": (folded > 0) & (self.crank < self.ground),
            "drag link": folded > 0,
            "rocker-crank": self.rocker < self.coupler,
        }
        names = np.select(list(kinds.values()), list(kinds), "double rocker")
        return names if names.ndim else str(names)

    @cached_property
    def triangles(self) -> Triangles:
        """The constants of the pose equations, worked out on first use."""
        return Triangles(self.crank, self.coupler, self.rocker, self.pivot, self.branch)
