"""One assembly of the six-bar, followed as its crank turns."""

import cmath
import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fourbar._checks import LinkageError, finite
from fourbar.arrays import Reals, Vectors
from fourbar.link import Link, Point
from fourbar.sixbar.assembly import assemblies
from fourbar.sixbar.mechanism import SixBar, all_angles, analogues, correction, equations, wrap

Node = tuple[float, float, float]  # φ, ψ3 and ψ6


@dataclass(frozen=True)
class Motion:
    """One row for each crank angle, with ψ3…ψ6 or their derivatives by φ in the columns."""

    angles: Reals
    velocities: Reals
    accelerations: Reals
    _six: SixBar = field(repr=False)
    phi: Reals = field(repr=False)

    @property
    def joints(self) -> tuple[Vectors, ...]:
        """A, B, C, D and E."""
        return self._six.joints(self.phi, self.angles)

    def point(self, link: int, at: ArrayLike) -> Point:
        """A point on link 3, 4, 5 or 6, whose frames run along A→B, B→D, C→E and F→D."""
        if link not in (3, 4, 5, 6):
            raise LinkageError(f"link must be 3, 4, 5 or 6, not {link!r}")
        six = self._six
        rates = list(zip(self.angles.T, self.velocities.T, self.accelerations.T, strict=True))
        abc = Link(*rates[0], six.oa, Link(self.phi, np.ones(()), np.zeros(()), 0))
        bd, ce = Link(*rates[1], six.ab, abc), Link(*rates[2], six.corner_c, abc)
        return {3: abc, 4: bd, 5: ce, 6: Link(*rates[3], six.pivot)}[link].point(at)


def crank_range(six: SixBar, phi: float, start: ArrayLike) -> tuple[float, float]:
    """How far the crank can turn from `phi` in the assembly `start`; (−inf, inf) if for ever."""
    path, closed = _trace(six, phi, start)
    return (-math.inf, math.inf) if closed else (float(path[0, 0]), float(path[-1, 0]))


def motion(six: SixBar, phis: ArrayLike, start: ArrayLike) -> Motion:
    """The motion through the crank angles `phis`, in the assembly that is `start` at `phis[0]`."""
    phis = np.atleast_1d(finite("phis", phis))
    if phis.ndim != 1 or not phis.size:
        raise LinkageError("phis must be a list of one or more crank angles")
    return _along(six, phis, *_trace(six, phis[0], start))


def sweep(six: SixBar, phi: float, start: ArrayLike, count: int = 241) -> Motion:
    """The motion over all that an assembly reaches, in smaller steps near its ends, or over a turn."""
    path, closed = _trace(six, phi, start)
    if closed:
        return _along(six, phi + np.linspace(0, 2 * np.pi, count), path, closed)
    share = np.sin(np.linspace(0.002, np.pi / 2 - 0.002, count)) ** 2
    return _along(six, path[0, 0] + (path[-1, 0] - path[0, 0]) * share, path, closed)


def _along(six: SixBar, phis: Reals, path: Reals, closed: bool) -> Motion:
    """Newton's method at each of `phis`, from guesses read off the traced `path`."""
    whole = path[-1] - path[0]
    laps = np.floor((phis - phis[0]) / whole[0]) if closed else np.zeros_like(phis)
    beyond = (phis < path[0, 0]) | (phis > path[-1, 0])
    if not closed and (beyond.any() or len(path) == 1):
        low, high, asked = np.degrees([path[0, 0], path[-1, 0], phis[beyond.argmax()]])
        raise LinkageError(
            f"the crank cannot move through φ = {asked:.4f}° in this assembly, which exists "
            f"from {low:.4f}° to {high:.4f}° and meets another assembly at each end"
        )
    within = phis - laps * whole[0]
    guess = np.transpose([np.interp(within, path[:, 0], column) for column in path.T[1:]])
    guess += np.outer(laps, whole[1:])
    crank, psi3, psi6 = np.exp(1j * phis), guess[:, 0], guess[:, 3]
    for _ in range(12):
        rows = equations(six, crank, np.exp(1j * psi3), np.exp(1j * psi6))
        step3, step6 = correction(rows, rows[0][0], rows[1][0])
        psi3, psi6 = psi3 + step3, psi6 + step6
        if max(abs(step3).max(), abs(step6).max()) < 1e-10:
            break
    angles = guess + wrap(all_angles(six, phis, psi3, psi6) - guess)
    return Motion(angles, *analogues(six, crank, np.exp(1j * psi3), np.exp(1j * psi6)), six, phis)


def _trace(six: SixBar, phi: float, start: ArrayLike) -> tuple[Reals, bool]:
    """Rows of φ, ψ3…ψ6 along the whole assembly, and whether its last row repeats its first."""
    start, found = finite("start", start), assemblies(six, phi)
    if np.shape(start) != (4,):
        raise LinkageError("start must be one row of assemblies(): the four angles ψ3…ψ6")
    distance = abs(wrap(found - start)).max(axis=1)
    if distance.min(initial=np.inf) > 0.02:
        raise LinkageError(
            f"start is not one of the {len(found)} assemblies at φ = {math.degrees(phi):.4f}°"
        )
    start = start + wrap(found[distance.argmin()] - start)
    origin = float(phi), float(start[0]), float(start[3])
    ahead, closed = _follow(six, origin, 1)
    behind = [] if closed else _follow(six, origin, -1)[0][:0:-1]
    nodes = np.array(behind + ahead)
    angles = np.unwrap(all_angles(six, *nodes.T), axis=0)
    return np.column_stack([nodes[:, 0], angles + start - angles[len(behind)]]), closed


def _follow(six: SixBar, origin: Node, direction: int) -> tuple[list[Node], bool]:
    """Poses (φ, ψ3, ψ6) from `origin` up to the assembly's end, or until it comes round.

    A step is half of σ/L, where σ bounds the Jacobian's least singular value from below and L the
    equations' curvature from above. By Kantorovich's theorem no other assembly is that near.
    """
    arms = [(six.oa, abs(on3), abs(on6), bar) for on3, on6, bar in six.loops]
    curvature = math.hypot(*(math.hypot(*a) ** 2 / bar + max(a) for *a, bar in arms))
    (phi, psi3, psi6), path, turns = origin, [], 1
    clear = origin, math.inf
    for _ in range(1_000_000):
        for _ in range(8):
            rows = equations(six, cmath.rect(1, phi), cmath.rect(1, psi3), cmath.rect(1, psi6))
            (miss1, slope1, a, b), (miss2, slope2, c, d) = rows
            if max(abs(miss1), abs(miss2)) < 2e-15 * six.size or a * d == b * c:
                break
            step3, step6 = correction(rows, miss1, miss2)
            psi3, psi6 = psi3 + step3, psi6 + step6
        path.append((phi, psi3, psi6))
        sigma = abs(a * d - b * c) / (math.hypot(a, b, c, d) or 1)
        if sigma > 1e-6 * six.size:
            clear = path[-1], sigma
        elif sigma < 5e-8 * six.size:
            # Rounding stops the walk short of a crossing of two assemblies; σ shows what is left.
            rest = 0.9 * np.subtract(path[-1], clear[0]) * sigma / (clear[1] - sigma)
            return [*path, tuple(path[-1] + rest)] if abs(rest[0]) > 1e-8 else path, False
        if phi == origin[0] + direction * 2 * math.pi * turns:
            if abs(wrap(np.subtract(path[-1], origin))).max() < 1e-6:
                return path, True
            turns += 1
        w3, w6 = correction(rows, slope1, slope2)
        step = direction * sigma / (2 * curvature * math.hypot(1, w3, w6))
        full_turn = origin[0] + direction * 2 * math.pi * turns
        following = full_turn if abs(step) >= abs(full_turn - phi) else phi + step
        if following == phi:
            return path, False
        phi, psi3, psi6 = following, psi3 + w3 * (following - phi), psi6 + w6 * (following - phi)
    raise LinkageError("this assembly stays too close to another one to be followed")
