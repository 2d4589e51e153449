"""The six-bar's dimensions, its joints, and the two equations that close its loops."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from fourbar._checks import LinkageError, finite, positive, vector
from fourbar.arrays import Real, Reals, Vectors

_LENGTHS = "oa", "ab", "ac", "bc", "bd", "ce", "fd", "fe", "de"

# The equations serve arrays of poses, and also plain numbers, which are faster for one pose.
Turns = TypeVar("Turns", complex, Vectors)  # exp(iψ)
Number = TypeVar("Number", float, Reals)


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
            value = vector(name, value) if name == "pivot" else positive(name, value)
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
    def loops(self) -> tuple[tuple[complex, complex, float], ...]:
        """For each bar: its end on link 3, its end on link 6, and its length."""
        return (self.ab, self.fd, self.bd), (self.corner_c, self.corner_e, self.ce)

    @cached_property
    def size(self) -> float:
        return float(max(abs(self.pivot), *(getattr(self, name) for name in _LENGTHS)))

    def joints(self, phi: ArrayLike, angles: ArrayLike) -> tuple[Vectors, ...]:
        """A, B, C, D and E, for crank angles and the rows of ψ3…ψ6 that go with them."""
        turns = np.exp(1j * finite("angles", angles))
        a, z3, z6 = self.oa * np.exp(1j * finite("phi", phi)), turns[..., 0], turns[..., 3]
        on_link6 = self.pivot + self.fd * z6, self.pivot + self.corner_e * z6
        return a, a + self.ab * z3, a + self.corner_c * z3, *on_link6


def _corner(base: float, side: float, opposite: float, *, left: bool) -> complex:
    x = (base**2 + side**2 - opposite**2) / (2 * base)
    return complex(x, math.sqrt(max(side**2 - x**2, 0)) * (1 if left else -1))


def wrap(angle: Reals) -> Reals:
    wrapped = np.pi - (np.pi - angle) % (2 * np.pi)
    return np.where(wrapped < 1e-14 - np.pi, np.pi, wrapped)


def _bars(six: SixBar, crank: Turns, z3: Turns, z6: Turns) -> list[tuple[Turns, ...]]:
    """For each loop, the vectors OA, AB or AC, FD or FE, and BD or CE; z stands for exp(iψ)."""
    oa = six.oa * crank
    arms = [(on3 * z3, on6 * z6) for on3, on6, _ in six.loops]
    return [(oa, arm3, arm6, six.pivot + arm6 - oa - arm3) for arm3, arm6 in arms]


@overload
def equations(six: SixBar, crank: complex, z3: complex, z6: complex) -> list[tuple[float, ...]]: ...
@overload
def equations(six: SixBar, crank: Vectors, z3: Vectors, z6: Vectors) -> list[tuple[Reals, ...]]: ...
def equations(six: SixBar, crank: Turns, z3: Turns, z6: Turns) -> Sequence[tuple[Real, ...]]:
    """For each bar: by how much it is too long, and the slopes of that by φ, ψ3 and ψ6."""
    rows = []
    for (oa, arm3, arm6, bar), loop in zip(_bars(six, crank, z3, z6), six.loops, strict=True):
        along = bar.conjugate() / loop[2]
        miss = ((along * bar).real - loop[2]) / 2
        rows.append((miss, (along * oa).imag, (along * arm3).imag, -(along * arm6).imag))
    return rows


def correction(
    rows: list[tuple[Number, ...]], first: Number, second: Number
) -> tuple[Number, Number]:
    """The changes in ψ3 and ψ6 that cancel the errors `first` and `second` in the two bars."""
    (_, _, a, b), (_, _, c, d) = rows
    determinant = a * d - b * c
    return (b * second - d * first) / determinant, (c * first - a * second) / determinant


def all_angles(six: SixBar, phi: Real, psi3: Reals, psi6: Reals) -> Reals:
    bd, ce = (
        loop[3] for loop in _bars(six, np.exp(1j * phi), np.exp(1j * psi3), np.exp(1j * psi6))
    )
    return np.stack([psi3, np.angle(bd), np.angle(ce), psi6], axis=-1)


def analogues(six: SixBar, crank: Vectors, z3: Vectors, z6: Vectors) -> tuple[Reals, Reals]:
    """The first and second derivatives of ψ3…ψ6 by φ."""
    rows, loops = equations(six, crank, z3, z6), _bars(six, crank, z3, z6)
    w3, w6 = correction(rows, rows[0][1], rows[1][1])
    spins, pulls, errors = [], [], []
    for oa, arm3, arm6, bar in loops:
        spins.append(((w6 * arm6 - oa - w3 * arm3) / bar).real)
        pulls.append(oa + w3**2 * arm3 - w6**2 * arm6)
        errors.append(abs(bar) * ((pulls[-1] / bar).real + spins[-1] ** 2))
    e3, e6 = correction(rows, *errors)
    e4, e5 = (
        ((pull + 1j * (e6 * arm6 - e3 * arm3)) / bar).imag
        for pull, (_, arm3, arm6, bar) in zip(pulls, loops, strict=True)
    )
    return np.stack([w3, *spins, w6], axis=-1), np.stack([e3, e4, e5, e6], axis=-1)
