"""A four-bar's motion in time. The mathematics of each pose is in `triangles`."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from fourbar import reach
from fourbar._checks import common_shape, finite
from fourbar.arrays import Reals
from fourbar.link import Link
from fourbar.linkage import FourBar
from fourbar.triangles import Pose

_BLOCK = 12_000  # poses whose intermediate arrays fit in a processor's cache


@dataclass(frozen=True)
class Motion:
    """The crank's angle φ runs clockwise from +y; the coupler's γ counter-clockwise from +x;
    the rocker's ψ counter-clockwise from straight down."""

    linkage: FourBar
    crank: Link
    coupler: Link
    rocker: Link
    transmission_angle: Reals  # the angle ABO2, between 0 and π
    ratios: tuple[Reals, Reals] = field(repr=False)  # dγ/dφ and dψ/dφ


def motion(
    linkage: FourBar, phi: ArrayLike, speed: ArrayLike = 1.0, acceleration: ArrayLike = 0.0
) -> Motion:
    """The motion at crank angles `phi`. All arguments broadcast, the linkage's lengths too."""
    phi, omega = finite("phi", phi), finite("speed", speed)
    epsilon, triangles = finite("acceleration", acceleration), linkage.triangles
    shape = common_shape(linkage=triangles.noise, phi=phi, speed=omega, acceleration=epsilon)
    if shape != getattr(phi, "shape", ()):
        phi = np.broadcast_to(phi, shape)
    pose = (_solve if math.prod(shape) <= _BLOCK else _solve_in_blocks)(linkage, phi)
    if triangles.has_change_point:
        reach.warn_of_change_point(linkage, phi)

    def in_time(ratio: Reals, slope: Reals) -> tuple[Reals, Reals]:
        steady = slope * omega**2
        return ratio * omega, steady + ratio * epsilon if speeds_up else steady

    speeds_up = isinstance(epsilon, np.ndarray) or epsilon != 0
    crank = Link(phi, omega, epsilon, 0, None, 1j, -1)
    coupler = Link(pose.gamma, *in_time(pose.d_gamma, pose.dd_gamma), linkage.crank, crank)
    rocker = Link(pose.psi, *in_time(pose.d_psi, pose.dd_psi), linkage.pivot, None, -1j)
    return Motion(linkage, crank, coupler, rocker, pose.mu, (pose.d_gamma, pose.d_psi))


def _solve(linkage: FourBar, phi: Reals) -> Pose:
    triangles = linkage.triangles
    k, dk, w2 = triangles.diagonal(phi)
    if np.count_nonzero(stuck := w2 <= triangles.noise):
        reach.refuse(linkage, phi, stuck, out_of_reach=w2 < -triangles.noise)
    return triangles.pose(phi, k, dk, w2)


def _solve_in_blocks(linkage: FourBar, phi: Reals) -> Pose:
    """`_solve`, a few rows at a time, which is faster and needs less memory."""
    result = np.empty((len(Pose._fields), *phi.shape))
    step = max(1, _BLOCK * len(phi) // phi.size)
    sizes = {name: getattr(linkage, name) for name in ("crank", "coupler", "rocker", "pivot")}
    by_row = {n: s for n, s in sizes.items() if np.ndim(s) == phi.ndim and len(s) > 1}
    for row in range(0, len(phi), step):
        rows = slice(row, row + step)
        designs = replace(linkage, **{n: s[rows] for n, s in by_row.items()}) if by_row else linkage
        for whole, block in zip(result, _solve(designs, phi[rows]), strict=True):
            whole[rows] = block
    return Pose(*result)
