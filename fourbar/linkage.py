"""A four-bar's dimensions, and what they alone decide: its kind and the crank's reach."""

from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace

import numpy as np

from fourbar._checks import LinkageError, Values, common_shape, finite, first, positive


@dataclass(frozen=True)
class FourBar:
    """Crank O1A, coupler AB and rocker O2B, with O1 at the origin and O2 at `pivot`.

    `branch` is +1 if B lies to the right of the line A→O2, and −1 if to the left.
    """

    crank: Values
    coupler: Values
    rocker: Values
    pivot: Values
    branch: int = 1

    def __post_init__(self) -> None:
        sizes = {key: positive(key, getattr(self, key)) for key in ("crank", "coupler", "rocker")}
        sizes["pivot"] = finite("pivot", self.pivot, complex)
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
    def chain_unit(cls, crank: Values, reach: Values, rocker: Values) -> "FourBar":
        """The papers' drive: with the crank upright, the rocker hangs plumb at x = `reach`."""
        r, c, h = positive("crank", crank), positive("reach", reach), positive("rocker", rocker)
        common_shape(crank=r, reach=c, rocker=h)
        return cls(r, np.hypot(r, c), h, c + 1j * h)

    @classmethod
    def from_ratios(cls, rho: Values, lam: Values) -> "FourBar":
        """The chain unit with coupler 1, crank `rho` and rocker `lam`."""
        rho, lam = positive("rho", rho), positive("lam", lam)
        if np.any(bad := rho >= 1):
            raise LinkageError(f"rho = crank/coupler must be below 1, not {first(rho, bad):g}")
        common_shape(rho=rho, lam=lam)
        return cls(rho, 1.0, lam, np.sqrt(1 - rho**2) + 1j * lam)

    @cached_property
    def ground(self) -> Values:
        """The distance O1O2."""
        return abs(self.pivot)

    @property
    def kind(self) -> Values:
        """Grashof's kind, as a string, or an array of them for an array of designs."""
        folded, stretched = self._margins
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
    def _toward_pivot(self) -> Values:
        """The crank angle φ at which the crank points at O2."""
        return np.pi / 2 - np.angle(self.pivot)

    @cached_property
    def _rounding(self) -> Values:
        """A squared length below this cannot be told from zero."""
        return 1e-15 * (self.crank + self.coupler + self.rocker + self.ground) ** 2

    @cached_property
    def _margins(self) -> tuple[Values, Values]:
        """What AO2² has to spare before coupler and rocker fold up, and before they stretch out.

        The crank can point at O2 if the first is positive, and away from O2 if the second is.
        """
        folded = (self.ground - self.crank) ** 2 - (self.coupler - self.rocker) ** 2
        stretched = (self.coupler + self.rocker) ** 2 - (self.ground + self.crank) ** 2
        noise = self._rounding
        return folded * (abs(folded) > noise), stretched * (abs(stretched) > noise)

    @cached_property
    def _has_change_point(self) -> bool:
        return bool(np.any(self.kind == "change-point"))

    @cached_property
    def _terms(self) -> SimpleNamespace:
        """The constants of the pose equations, as arrays: NumPy is slower with plain floats."""
        r, b, l2, h2 = self.crank, self.ground, self.coupler**2, self.rocker**2
        # The rocker stands roughly square to O1→O2. That line's angle gets the whole turns that put
        # this position between −π and π, so a hanging rocker has ψ near 0 and not near 2π.
        bearing = np.angle(self.pivot * -1j * self.branch) + self.branch * np.pi / 2
        terms = {
            "bearing": bearing,
            "toward_pivot": self._toward_pivot,
            "folded": self._margins[0],
            "stretched": self._margins[1],
            "noise": 4 * self.coupler * self.rocker * self._rounding,
            "least_k": (b - r) ** 2,
            "span_of_k": 4 * r * b,
            "b2_plus_r2": b * b + r * r,
            "b2_less_r2": b * b - r * r,
            "l2_plus_h2": l2 + h2,
            "l2_less_h2": l2 - h2,
        }
        arrays = {name: np.asarray(term) for name, term in terms.items()}
        return SimpleNamespace(**arrays, any_long_crank=bool(np.any(r > b)))


def crank_range(linkage: FourBar) -> list[tuple[float, float]]:
    """The one or two intervals of φ that the crank can reach; `[(-inf, inf)]` if it turns fully."""
    folded, stretched = linkage._margins
    if np.ndim(folded):
        raise LinkageError("crank_range takes one linkage, not an array of designs")
    span, middle = 4 * linkage.crank * linkage.ground, float(linkage._toward_pivot)
    near = 2 * float(np.arcsin(np.sqrt(max(-folded, 0) / span)))
    far = 2 * float(np.arccos(np.sqrt(max(-stretched, 0) / span)))
    if folded >= 0:
        return [(-np.inf, np.inf)] if stretched >= 0 else [(middle - far, middle + far)]
    if stretched >= 0:
        return [(middle + near, middle + 2 * np.pi - near)]
    return [(middle - far, middle - near), (middle + near, middle + far)]
