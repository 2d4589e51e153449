"""Every way to put the six-bar together at one crank angle, with no guess."""

import cmath
import math

import numpy as np

from fourbar._checks import LinkageError, finite
from fourbar.arrays import Reals, Vectors
from fourbar.sixbar.mechanism import SixBar, all_angles, correction, equations, wrap

_CLOSED = 2e-14  # a loop's gap that is only rounding, as a share of the mechanism's size


def assemblies(six: SixBar, phi: float) -> Reals:
    """Every way to assemble `six` at one crank angle: rows of ψ3…ψ6 in (−π, π], sorted by ψ3."""
    if np.ndim(finite("phi", phi)):
        raise LinkageError("assemblies takes one crank angle, not an array")
    psi3, psi6 = _candidates(six, phi)
    best = np.stack([np.full_like(psi3, np.inf), psi3, psi6])
    with np.errstate(all="ignore"):  # a candidate that is no assembly may run off to NaN
        for _ in range(50):
            rows = equations(six, *np.exp(1j * np.array([phi + 0 * psi3, psi3, psi6])))
            miss = np.maximum(abs(rows[0][0]), abs(rows[1][0]))
            best = np.where(miss < best[0], [miss, psi3, psi6], best)
            step3, step6 = correction(rows, rows[0][0], rows[1][0])
            psi3, psi6 = wrap(psi3 + step3), wrap(psi6 + step6)
    found: list[Reals] = []
    for miss, *pair in best.T[np.argsort(best[0])]:
        if miss < _CLOSED * six.size and not any(
            _same(six, phi, np.array(pair), old) for old in found
        ):
            found.append(np.array(pair))
    angles = wrap(all_angles(six, phi, *np.reshape(found, (-1, 2)).T))
    return angles[np.lexsort((angles[:, 3], angles[:, 0].round(10)))]


def _same(six: SixBar, phi: float, one: Reals, other: Reals) -> bool:
    """Rounding splits a multiple root into a cluster, within which the loops close everywhere."""
    between = wrap(one - other)
    if abs(between).max() > 1e-3:
        return False
    rows = np.array(equations(six, *np.exp(1j * np.r_[phi, other + between / 2])))
    # Only the part of the gap counts that no small turn of links 3 and 6 could close.
    stubborn = np.linalg.svd(rows[:, 2:])[0][:, 1]
    return bool(abs(stubborn @ rows[:, 0]) < 2 * _CLOSED * six.size)


def _candidates(six: SixBar, phi: float) -> tuple[Reals, Reals]:
    """Pairs (ψ3, ψ6) that include every assembly, from the roots of one polynomial in exp(iψ3).

    Each bar's condition is 2 Re(p̄ z6) = m, which is linear in z6 and its conjugate. Solving the
    two for z6 and asking that |z6| = 1 leaves a trigonometric polynomial of degree three in ψ3.
    """

    def conditions(z3: Vectors) -> list[tuple[Vectors, Reals]]:
        pairs = []
        for on3, on6, length in six.loops:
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
