"""A six-bar with a class IV Assur group: its assemblies, and the motion along one of them.

The crank OA (link 2) drives the triangle ABC (3), which the bars BD (4) and CE (5) tie to the
triangle FDE (6), pivoted at F. The angles ψ3…ψ6 of AB, BD, CE and FD, and the crank's φ, run
counter-clockwise from +x. Only ψ3 and ψ6 are unknown: each bar must have its length.
"""

import cmath
import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fourbar._checks import LinkageError, Values, finite, positive
from fourbar.link import Link, Point

__all__ = ["SixBar", "assemblies", "crank_range", "motion"]

_LENGTHS = "oa", "ab", "ac", "bc", "bd", "ce", "fd", "fe", "de"
_CLOSED = 2e-14  # a loop's gap that is only rounding, as a share of the mechanism's size


@dataclass(frozen=True)
class SixBar:
    """C lies to the right of A→B and E to the left of F→D, unless flipped."""

    oa: float
    ab: float
    ac: float
    bc: float
    bd: float
    ce: float
    fd: float
    fe: float
    de: float
    pivot: complex
    flip_c: bool = False
    flip_e: bool = False

    def __post_init__(self) -> None:
        for name in (*_LENGTHS, "pivot"):
            value = getattr(self, name)
            if np.ndim(value):
                raise LinkageError(f"{name} must be one number, not an array")
            value = finite(name, value, complex) if name == "pivot" else positive(name, value)
            object.__setattr__(self, name, value)
        for link, names in (("3 (ABC)", _LENGTHS[1:4]), ("6 (FDE)", _LENGTHS[6:])):
            sides = [getattr(self, name) for name in names]
            if 2 * max(sides) > sum(sides) * (1 + 1e-14):
                given = ", ".join(f"{n} = {s:g}" for n, s in zip(names, sides, strict=True))
                raise LinkageError(f"the triangle of link {link} cannot close: {given}")

    @cached_property
    def corner_c(self) -> complex:
        """C in the frame of link 3."""
        return _corner(self.ab, self.ac, self.bc, left=self.flip_c)

    @cached_property
    def corner_e(self) -> complex:
        """E in the frame of link 6."""
        return _corner(self.fd, self.fe, self.de, left=not self.flip_e)

    @cached_property
    def _loops(self) -> tuple[tuple[complex, complex, float], ...]:
        """For each bar: its end on link 3, its end on link 6, and its length."""
        return (self.ab, self.fd, self.bd), (self.corner_c, self.corner_e, self.ce)

    @cached_property
    def _size(self) -> float:
        return float(max(abs(self.pivot), *(getattr(self, name) for name in _LENGTHS)))


@dataclass(frozen=True)
class Motion:
    """One row for each crank angle, with ψ3…ψ6 or their derivatives by φ in the columns."""

    angles: Values
    velocities: Values
    accelerations: Values
    _six: SixBar = field(repr=False)
    _phi: Values = field(repr=False)

    def point(self, link: int, at: Values) -> Point:
        """A point on link 3, 4, 5 or 6, whose frames run along A→B, B→D, C→E and F→D."""
        if link not in (3, 4, 5, 6):
            raise LinkageError(f"link must be 3, 4, 5 or 6, not {link!r}")
        six = self._six
        rates = list(zip(self.angles.T, self.velocities.T, self.accelerations.T, strict=True))
        abc = Link(*rates[0], six.oa, Link(self._phi, 1.0, 0.0, 0))
        bd, ce = Link(*rates[1], six.ab, abc), Link(*rates[2], six.corner_c, abc)
        return {3: abc, 4: bd, 5: ce, 6: Link(*rates[3], six.pivot)}[link].point(at)


def assemblies(six: SixBar, phi: float) -> Values:
    """Every way to assemble `six` at one crank angle: rows of ψ3…ψ6 in (−π, π], sorted by ψ3."""
    if np.ndim(phi := finite("phi", phi)):
        raise LinkageError("assemblies takes one crank angle, not an array")
    psi3, psi6 = _candidates(six, phi)
    best = np.stack([np.full_like(psi3, np.inf), psi3, psi6])
    with np.errstate(all="ignore"):  # a candidate that is no assembly may run off to NaN
        for _ in range(50):
            rows = _equations(six, *np.exp(1j * np.array([phi + 0 * psi3, psi3, psi6])))
            miss = np.maximum(abs(rows[0][0]), abs(rows[1][0]))
            best = np.where(miss < best[0], [miss, psi3, psi6], best)
            step3, step6 = _solve(rows, rows[0][0], rows[1][0])
            psi3, psi6 = _wrap(psi3 + step3), _wrap(psi6 + step6)
    found: list[Values] = []
    for miss, *pair in best.T[np.argsort(best[0])]:
        if miss < _CLOSED * six._size and not any(_same(six, phi, pair, old) for old in found):
            found.append(np.array(pair))
    angles = _wrap(_all_angles(six, phi, *np.reshape(found, (-1, 2)).T))
    return angles[np.lexsort((angles[:, 3], angles[:, 0].round(10)))]


def crank_range(six: SixBar, phi: float, start: Values) -> tuple[float, float]:
    """How far the crank can turn from `phi` in the assembly `start`; (−inf, inf) if for ever."""
    path, closed = _trace(six, phi, start)
    return (-math.inf, math.inf) if closed else (float(path[0, 0]), float(path[-1, 0]))


def motion(six: SixBar, phis: Values, start: Values) -> Motion:
    """The motion through the crank angles `phis`, in the assembly that is `start` at `phis[0]`."""
    phis = np.atleast_1d(finite("phis", phis))
    if phis.ndim != 1 or not phis.size:
        raise LinkageError("phis must be a list of one or more crank angles")
    path, closed = _trace(six, phis[0], start)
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
        rows = _equations(six, crank, np.exp(1j * psi3), np.exp(1j * psi6))
        step3, step6 = _solve(rows, rows[0][0], rows[1][0])
        psi3, psi6 = psi3 + step3, psi6 + step6
        if max(abs(step3).max(), abs(step6).max()) < 1e-10:
            break
    angles = guess + _wrap(_all_angles(six, phis, psi3, psi6) - guess)
    return Motion(angles, *_analogues(six, crank, np.exp(1j * psi3), np.exp(1j * psi6)), six, phis)


def _corner(base: float, side: float, opposite: float, *, left: bool) -> complex:
    x = (base**2 + side**2 - opposite**2) / (2 * base)
    return complex(x, math.sqrt(max(side**2 - x**2, 0)) * (1 if left else -1))


def _wrap(angle: Values) -> Values:
    wrapped = np.pi - (np.pi - angle) % (2 * np.pi)
    return np.where(wrapped < 1e-14 - np.pi, np.pi, wrapped)


def _bars(six: SixBar, crank: Values, z3: Values, z6: Values) -> list[tuple[Values, ...]]:
    """For each loop, the vectors OA, AB or AC, FD or FE, and BD or CE; z stands for exp(iψ)."""
    oa = six.oa * crank
    arms = [(on3 * z3, on6 * z6) for on3, on6, _ in six._loops]
    return [(oa, arm3, arm6, six.pivot + arm6 - oa - arm3) for arm3, arm6 in arms]


def _equations(six: SixBar, crank: Values, z3: Values, z6: Values) -> list[tuple[Values, ...]]:
    """For each bar: by how much it is too long, and the slopes of that by φ, ψ3 and ψ6."""
    rows = []
    for (oa, arm3, arm6, bar), loop in zip(_bars(six, crank, z3, z6), six._loops, strict=True):
        along = bar.conjugate() / loop[2]
        miss = ((along * bar).real - loop[2]) / 2
        rows.append((miss, (along * oa).imag, (along * arm3).imag, -(along * arm6).imag))
    return rows


def _solve(rows: Values, first: Values, second: Values) -> tuple[Values, Values]:
    """The changes in ψ3 and ψ6 that cancel the errors `first` and `second` in the two bars."""
    (_, _, a, b), (_, _, c, d) = rows
    determinant = a * d - b * c
    return (b * second - d * first) / determinant, (c * first - a * second) / determinant


def _all_angles(six: SixBar, phi: Values, psi3: Values, psi6: Values) -> Values:
    bd, ce = (
        loop[3] for loop in _bars(six, np.exp(1j * phi), np.exp(1j * psi3), np.exp(1j * psi6))
    )
    return np.stack([psi3, np.angle(bd), np.angle(ce), psi6], axis=-1)


def _analogues(six: SixBar, crank: Values, z3: Values, z6: Values) -> tuple[Values, Values]:
    """The first and second derivatives of ψ3…ψ6 by φ."""
    rows, loops = _equations(six, crank, z3, z6), _bars(six, crank, z3, z6)
    w3, w6 = _solve(rows, rows[0][1], rows[1][1])
    spins, pulls, errors = [], [], []
    for oa, arm3, arm6, bar in loops:
        spins.append(((w6 * arm6 - oa - w3 * arm3) / bar).real)
        pulls.append(oa + w3**2 * arm3 - w6**2 * arm6)
        errors.append(abs(bar) * ((pulls[-1] / bar).real + spins[-1] ** 2))
    e3, e6 = _solve(rows, *errors)
    e4, e5 = (
        ((pull + 1j * (e6 * arm6 - e3 * arm3)) / bar).imag
        for pull, (_, arm3, arm6, bar) in zip(pulls, loops, strict=True)
    )
    return np.stack([w3, *spins, w6], axis=-1), np.stack([e3, e4, e5, e6], axis=-1)


def _same(six: SixBar, phi: float, one: Values, other: Values) -> bool:
    """Rounding splits a multiple root into a cluster, within which the loops close everywhere."""
    between = _wrap(one - other)
    if abs(between).max() > 1e-3:
        return False
    rows: Values = np.array(_equations(six, *np.exp(1j * np.r_[phi, other + between / 2])))
    # Only the part of the gap counts that no small turn of links 3 and 6 could close.
    stubborn = np.linalg.svd(rows[:, 2:])[0][:, 1]
    return bool(abs(stubborn @ rows[:, 0]) < 2 * _CLOSED * six._size)


def _candidates(six: SixBar, phi: float) -> tuple[Values, Values]:
    """Pairs (ψ3, ψ6) that include every assembly, from the roots of one polynomial in exp(iψ3).

    Each bar's condition is 2 Re(p̄ z6) = m, which is linear in z6 and its conjugate. Solving the
    two for z6 and asking that |z6| = 1 leaves a trigonometric polynomial of degree three in ψ3.
    """

    def conditions(z3: Values) -> list[tuple[Values, Values]]:
        pairs = []
        for on3, on6, length in six._loops:
            end = six.oa * cmath.exp(1j * phi) + on3 * z3 - six.pivot
            pairs.append((end * on6.conjugate(), abs(end) ** 2 + abs(on6) ** 2 - length**2))
        return pairs

    (p, m), (q, n) = conditions(np.exp(2j * np.pi * np.arange(7) / 7))
    samples = abs(m * q - n * p) ** 2 - 4 * (p.conj() * q).imag ** 2
    if abs(samples).max() > 1e-14 * (abs(m * q) + abs(n * p) + abs(p * q)).max() ** 2:
        coefficients = np.fft.fftshift(np.fft.fft(samples))[::-1]
        coefficients[abs(coefficients) < 1e-14 * abs(coefficients).max()] = 0
        psi3 = np.angle(np.roots(coefficients))
    elif (distance := abs(six.oa * cmath.exp(1j * phi) - six.pivot)) > six.ab + six.bd + six.fd:
        psi3 = np.empty(0)
    else:
        raise LinkageError(
            f"at φ = {math.degrees(phi):.4f}°, with AF = {distance:g}, the two loops repeat one "
            "condition: links 3 to 6 are not held in place, so their assemblies cannot be listed"
        )
    # Both solutions of both loops are tried, since two assemblies can share one ψ3.
    psi6 = [
        np.angle(p) + side * np.arctan2(np.sqrt(np.maximum(4 * abs(p) ** 2 - m**2, 0)), m)
        for p, m in conditions(np.exp(1j * psi3))
        for side in (1, -1)
    ]
    return np.tile(psi3, 4), np.concatenate(psi6)


def _trace(six: SixBar, phi: float, start: Values) -> tuple[Values, bool]:
    """Rows of φ, ψ3…ψ6 along the whole assembly, and whether its last row repeats its first."""
    start, found = finite("start", start), assemblies(six, phi)
    if np.shape(start) != (4,):
        raise LinkageError("start must be one row of assemblies(): the four angles ψ3…ψ6")
    distance = abs(_wrap(found - start)).max(axis=1)
    if distance.min(initial=np.inf) > 0.02:
        raise LinkageError(
            f"start is not one of the {len(found)} assemblies at φ = {math.degrees(phi):.4f}°"
        )
    start = start + _wrap(found[distance.argmin()] - start)
    origin = float(phi), float(start[0]), float(start[3])
    ahead, closed = _follow(six, origin, 1)
    behind = [] if closed else _follow(six, origin, -1)[0][:0:-1]
    nodes = np.array(behind + ahead)
    angles = np.unwrap(_all_angles(six, *nodes.T), axis=0)
    return np.column_stack([nodes[:, 0], angles + start - angles[len(behind)]]), closed


def _follow(six: SixBar, origin: Values, direction: int) -> tuple[list[Values], bool]:
    """Poses (φ, ψ3, ψ6) from `origin` up to the assembly's end, or until it comes round.

    A step is half of σ/L, where σ bounds the Jacobian's least singular value from below and L the
    equations' curvature from above. By Kantorovich's theorem no other assembly is that near.
    """
    arms = [(six.oa, abs(on3), abs(on6), bar) for on3, on6, bar in six._loops]
    curvature = math.hypot(*(math.hypot(*a) ** 2 / bar + max(a) for *a, bar in arms))
    (phi, psi3, psi6), path, turns = origin, [], 1
    clear = origin, math.inf
    for _ in range(1_000_000):
        for _ in range(8):
            rows = _equations(six, cmath.rect(1, phi), cmath.rect(1, psi3), cmath.rect(1, psi6))
            (miss1, slope1, a, b), (miss2, slope2, c, d) = rows
            if max(abs(miss1), abs(miss2)) < 2e-15 * six._size or a * d == b * c:
                break
            step3, step6 = _solve(rows, miss1, miss2)
            psi3, psi6 = psi3 + step3, psi6 + step6
        path.append((phi, psi3, psi6))
        sigma = abs(a * d - b * c) / (math.hypot(a, b, c, d) or 1)
        if sigma > 1e-6 * six._size:
            clear = path[-1], sigma
        elif sigma < 5e-8 * six._size:
            # Rounding stops the walk short of a crossing of two assemblies; σ shows what is left.
            rest = 0.9 * np.subtract(path[-1], clear[0]) * sigma / (clear[1] - sigma)
            return [*path, tuple(path[-1] + rest)] if abs(rest[0]) > 1e-8 else path, False
        if phi == origin[0] + direction * 2 * math.pi * turns:
            if abs(_wrap(np.subtract(path[-1], origin))).max() < 1e-6:
                return path, True
            turns += 1
        w3, w6 = _solve(rows, slope1, slope2)
        step = direction * sigma / (2 * curvature * math.hypot(1, w3, w6))
        full_turn = origin[0] + direction * 2 * math.pi * turns
        following = full_turn if abs(step) >= abs(full_turn - phi) else phi + step
        if following == phi:
            return path, False
        phi, psi3, psi6 = following, psi3 + w3 * (following - phi), psi6 + w6 * (following - phi)
    raise LinkageError("this assembly stays too close to another one to be followed")
