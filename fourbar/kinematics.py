"""Angles, velocities and accelerations of a four-bar, in closed form.

The diagonal AO2 cuts the linkage into the triangles O1AO2 and ABO2. Their angles depend on
φ only through k = AO2², so k and its derivatives k′ and k″ by φ give the rates as well.
"""

import math
import warnings
from dataclasses import dataclass, field, replace
from typing import NoReturn

import numpy as np

from fourbar._checks import LinkageError, LinkageWarning, Values, common_shape, finite, first
from fourbar.link import Link
from fourbar.linkage import FourBar, crank_range

_BLOCK = 12_000  # poses whose intermediate arrays fit in a processor's cache
_CHANGE_POINT = (
    "all four links lie in one line there, and the linkage can go on in either of two ways "
    "(a parallelogram can stay one or turn crossed)"
)


@dataclass(frozen=True)
class Motion:
    """The crank's angle φ runs clockwise from +y; the coupler's γ counter-clockwise from +x;
    the rocker's ψ counter-clockwise from straight down."""

    linkage: FourBar
    crank: Link
    coupler: Link
    rocker: Link
    transmission_angle: Values  # the angle ABO2, between 0 and π
    _ratios: tuple[Values, Values] = field(repr=False)  # dγ/dφ and dψ/dφ


def motion(
    linkage: FourBar, phi: Values, speed: Values = 1.0, acceleration: Values = 0.0
) -> Motion:
    """The motion at crank angles `phi`. All arguments broadcast, the linkage's lengths too."""
    phi, speed = finite("phi", phi), finite("speed", speed)
    acceleration = finite("acceleration", acceleration)
    shape = common_shape(linkage=linkage._rounding, phi=phi, speed=speed, acceleration=acceleration)
    if shape != getattr(phi, "shape", ()):
        phi = np.broadcast_to(phi, shape)
    solve = _solve if math.prod(shape) <= _BLOCK else _solve_in_blocks
    mu, gamma, psi, d_gamma, d_psi, dd_gamma, dd_psi = solve(linkage, phi)
    if linkage._has_change_point:
        _warn_of_change_point(linkage, phi)

    def in_time(ratio: Values, slope: Values) -> tuple[Values, Values]:
        steady = slope * speed**2
        return ratio * speed, steady + ratio * acceleration if speeds_up else steady

    speeds_up = isinstance(acceleration, np.ndarray) or acceleration != 0
    crank = Link(phi, speed, acceleration, 0, None, 1j, -1)
    coupler = Link(gamma, *in_time(d_gamma, dd_gamma), linkage.crank, crank)
    rocker = Link(psi, *in_time(d_psi, dd_psi), linkage.pivot, None, -1j)
    return Motion(linkage, crank, coupler, rocker, mu, (d_gamma, d_psi))


def _solve(linkage: FourBar, phi: Values) -> tuple[Values, ...]:
    """μ, γ and ψ, then the first and the second derivatives of γ and ψ by φ."""
    k, dk, area = _triangles(linkage, phi)
    c = linkage._terms
    across = c.l2_plus_h2 - k  # 2lh cos μ, as `area` is 2lh sin μ
    mu = np.arctan2(area, across)  # the angle at B, with the branch's sign
    gamma = _diagonal_angle(linkage, phi, k, dk) - np.arctan2(area, k + c.l2_less_h2)
    psi = gamma - mu + np.pi / 2

    # Eq. (10) of the kinematics paper in these terms, then its derivative.
    d_mu = dk / area
    dd_mu = (c.b2_plus_r2 - k - across * d_mu * d_mu) / area
    excess, twice_k = k - c.l2_less_h2, k + k
    d_gamma = (c.b2_less_r2 - k + d_mu * excess) / twice_k
    d_psi = d_gamma - d_mu
    dd_gamma = (dd_mu * excess - dk * (d_gamma + d_psi) - dk) / twice_k
    return mu if linkage.branch > 0 else -mu, gamma, psi, d_gamma, d_psi, dd_gamma, dd_gamma - dd_mu


def _solve_in_blocks(linkage: FourBar, phi: Values) -> Values:
    """`_solve`, a few rows at a time, which is faster and needs less memory."""
    result = np.empty((7, *phi.shape))
    step = max(1, _BLOCK * len(phi) // phi.size)
    sizes = {name: getattr(linkage, name) for name in ("crank", "coupler", "rocker", "pivot")}
    by_row = {n: s for n, s in sizes.items() if np.ndim(s) == phi.ndim and len(s) > 1}
    for row in range(0, len(phi), step):
        rows = slice(row, row + step)
        designs = replace(linkage, **{n: s[rows] for n, s in by_row.items()}) if by_row else linkage
        for whole, block in zip(result, _solve(designs, phi[rows]), strict=True):
            whole[rows] = block
    return result


def _triangles(linkage: FourBar, phi: Values) -> tuple[Values, Values, Values]:
    """k, k′, and four times the area of ABO2 with the branch's sign."""
    c = linkage._terms
    # One tangent of the half angle replaces a sine and a cosine, and keeps its digits in line
    # with O1O2, where 1 − cos would lose them.
    tangent = np.tan((phi - c.toward_pivot) * 0.5)
    far = c.span_of_k / (1.0 + tangent * tangent)  # (b + r)² − k
    dk = tangent * far
    near = tangent * dk  # k − (b − r)²
    heron = (near + c.folded) * (far + c.stretched)
    if np.count_nonzero(stuck := heron <= c.noise):
        _refuse(linkage, phi, stuck, out_of_reach=first(heron < -c.noise, stuck))
    area = np.sqrt(heron)
    return near + c.least_k, dk, area if linkage.branch > 0 else -area


def _diagonal_angle(linkage: FourBar, phi: Values, k: Values, dk: Values) -> Values:
    """The direction of A→O2. It sways if the crank is shorter than O1O2, and circles if longer."""
    c = linkage._terms
    lean = np.arctan2(dk, k + c.b2_less_r2)
    if c.any_long_crank:
        turned = linkage.branch * np.pi - (phi - c.toward_pivot) - np.arctan2(dk, k - c.b2_less_r2)
        lean = np.where(c.b2_less_r2 < 0, turned, lean)
    return c.bearing + lean


def _refuse(linkage: FourBar, phi: Values, stuck: Values, out_of_reach: bool) -> NoReturn:
    sizes = linkage.crank, linkage.coupler, linkage.rocker, linkage.pivot
    r, coupler, rocker, pivot = (first(size, stuck) for size in sizes)
    one, angle = FourBar(r, coupler, rocker, pivot), first(phi, stuck)
    where = f"φ = {np.degrees(angle):.3f}° (θ2 = {90 - np.degrees(angle):.3f}°)"
    if np.ndim(linkage._rounding):
        where += f" with crank {r:g}, coupler {coupler:g}, rocker {rocker:g} and pivot {pivot:g}"
    reach = " and ".join(
        f"φ from {low:.3f}° to {high:.3f}° (θ2 from {90 - high:.3f}° to {90 - low:.3f}°)"
        for low, high in np.degrees(crank_range(one))
    )
    if out_of_reach:
        raise LinkageError(f"the crank cannot reach {where}: it reaches {reach}")
    if one._has_change_point and abs(np.sin(angle - one._toward_pivot)) < 1e-3:
        raise LinkageError(f"{where} is a change point, with no definite rates: {_CHANGE_POINT}")
    raise LinkageError(
        f"{where} is a toggle: coupler and rocker lie in one line, and their rates are unbounded. "
        f"The crank reaches {reach}"
    )


def _warn_of_change_point(linkage: FourBar, phi: Values) -> None:
    low, high = np.min(phi, initial=np.inf), np.max(phi, initial=-np.inf)
    for margin, side in zip(linkage._margins, (0, np.pi), strict=True):
        angle = linkage._toward_pivot + side
        angle = angle + 2 * np.pi * np.ceil((low - angle) / (2 * np.pi))
        if np.any(passed := (margin == 0) & (angle < high)):
            warnings.warn(
                f"the sweep passes a change point at φ = {np.degrees(first(angle, passed)):.3f}°: "
                f"{_CHANGE_POINT}. These poses keep branch {linkage.branch:+d}, so the velocities "
                "jump there; the smooth motion goes on in the other branch",
                LinkageWarning,
                stacklevel=3,
            )
            return
