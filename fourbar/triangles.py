"""The mathematics of a four-bar's pose and rates, as in the kinematics paper.

The diagonal AO2, of length a, cuts the linkage into two triangles: O1AO2 with the sides r and b,
and ABO2 with l and h. Count φ from the line O1O2, and let a prime be a derivative by it.

1. The law of cosines in O1AO2 gives k = a² = r² + b² − 2rb cos φ. So k′ = 2rb sin φ, and
   k″ = r² + b² − k.
2. The diagonal leans from O1O2 by the paper's ψ1, with tan ψ1 = f5 = k′/(k + b² − r²).
3. Heron's formula gives w = √(4a²l² − q⁴), four times the area of ABO2. That triangle's angles
   are α at A, with tan α = w/(k + l² − h²), and μ at B, with tan μ = w/(l² + h² − k).
4. The coupler lies α below the diagonal, which is eq. (1). The rocker meets it at μ.
5. Differentiating 2lh cos μ = l² + h² − k gives μ′ = k′/w. With it, eq. (10) shrinks to
   2k γ′ = b² − r² − k + μ′(k − l² + h²), and eq. (18) to ψ′ = γ′ − μ′.
6. Differentiating those once more gives eqs (14) and (22).

Every angle comes from a two-argument arctangent, so none loses its sign.
"""

from typing import NamedTuple

import numpy as np

from fourbar.arrays import Real, Reals, Vector


class Pose(NamedTuple):
    """μ, γ and ψ, then the first and the second derivatives of γ and ψ by φ."""

    mu: Reals
    gamma: Reals
    psi: Reals
    d_gamma: Reals
    d_psi: Reals
    dd_gamma: Reals
    dd_psi: Reals


class Triangles:
    """One linkage's constants, kept as arrays because NumPy is slower with plain floats."""

    def __init__(self, r: Real, l: Real, h: Real, pivot: Vector, branch: int) -> None:
        b, array = np.abs(pivot), np.asarray
        self.branch, self.any_long_crank = branch, bool(np.any(r > b))
        self.toward_pivot: Reals = array(np.pi / 2 - np.angle(pivot))  # the paper's φ0
        # The rocker stands roughly square to O1→O2. That line's angle gets the whole turns that put
        # this position between −π and π, so a hanging rocker has ψ near 0 and not near 2π.
        self.bearing: Reals = array(np.angle(pivot * -1j * branch) + branch * np.pi / 2)
        self.least_k, self.span_of_k = array((b - r) ** 2), array(4 * r * b)
        self.b2_plus_r2, self.b2_less_r2 = array(b * b + r * r), array(b * b - r * r)
        self.l2_plus_h2, self.l2_less_h2 = array(l**2 + h**2), array(l**2 - h**2)
        # What k has to spare before coupler and rocker fold up, and before they stretch out. The
        # crank can point at O2 if the first is positive, and away from O2 if the second is.
        folded, stretched = (b - r) ** 2 - (l - h) ** 2, (l + h) ** 2 - (b + r) ** 2
        rounding = 1e-15 * (r + l + h + b) ** 2
        self.folded: Reals = array(folded * (abs(folded) > rounding))
        self.stretched: Reals = array(stretched * (abs(stretched) > rounding))
        self.has_change_point = bool(np.any((self.folded == 0) | (self.stretched == 0)))
        self.noise: Reals = array(4 * l * h * rounding)  # a w² below this cannot be told from zero

    def diagonal(self, crank_angle: Reals) -> tuple[Reals, Reals, Reals]:
        """Step 1: k and k′, and with them w². Where w² is negative, the links cannot reach."""
        # One tangent of the half angle replaces a sine and a cosine, and keeps its digits in line
        # with O1O2, where 1 − cos would lose them.
        tangent = np.tan((crank_angle - self.toward_pivot) * 0.5)
        below_most = self.span_of_k / (1.0 + tangent * tangent)  # (b + r)² − k
        dk = tangent * below_most
        above_least = tangent * dk  # k − (b − r)²
        w2 = (above_least + self.folded) * (below_most + self.stretched)
        return above_least + self.least_k, dk, w2

    def direction(self, crank_angle: Reals, k: Reals, dk: Reals) -> Reals:
        """Step 2: the angle of A→O2 from +x, the paper's α1."""
        lean = np.arctan2(dk, k + self.b2_less_r2)
        if self.any_long_crank:  # the diagonal then circles, where otherwise it sways
            turned = self.branch * np.pi - (crank_angle - self.toward_pivot)
            lean = np.where(self.b2_less_r2 < 0, turned - np.arctan2(dk, k - self.b2_less_r2), lean)
        alpha1: Reals = self.bearing + lean
        return alpha1

    def pose(self, crank_angle: Reals, k: Reals, dk: Reals, w2: Reals) -> Pose:
        """Steps 3 to 6. The other branch is the mirror image of ABO2, with a negative area."""
        w = np.sqrt(w2) if self.branch > 0 else -np.sqrt(w2)
        across = self.l2_plus_h2 - k  # 2lh cos μ, as w is 2lh sin μ
        mu, alpha = np.arctan2(w, across), np.arctan2(w, k + self.l2_less_h2)
        gamma = self.direction(crank_angle, k, dk) - alpha
        psi = gamma - mu + np.pi / 2

        q1_squared, twice_k = k - self.l2_less_h2, k + k
        d_mu = dk / w
        d_gamma = (self.b2_less_r2 - k + d_mu * q1_squared) / twice_k
        d_psi = d_gamma - d_mu

        dd_mu = (self.b2_plus_r2 - k - across * d_mu * d_mu) / w
        dd_gamma = (dd_mu * q1_squared - dk * (d_gamma + d_psi) - dk) / twice_k
        dd_psi = dd_gamma - dd_mu
        return Pose(mu if self.branch > 0 else -mu, gamma, psi, d_gamma, d_psi, dd_gamma, dd_psi)
