"""Where the pivot F must be for the six-bar's crank to turn fully."""

import math
from dataclasses import dataclass, replace

from fourbar.arrays import Reals
from fourbar.sixbar.assembly import assemblies
from fourbar.sixbar.following import crank_range
from fourbar.sixbar.mechanism import SixBar


@dataclass(frozen=True)
class FullTurn:
    six: SixBar
    start: Reals
    boundary: float | None  # the x of F at which the crank just turns; None if F did not move


def nearest_full_turn(six: SixBar, phi: float, start: Reals, step: float) -> FullTurn | None:
    """Move F sideways by up to 30 steps, until an assembly at `phi` turns fully."""

    def turning(x: float) -> FullTurn | None:
        trial = replace(six, pivot=complex(x, six.pivot.imag))
        options = sorted(assemblies(trial, phi), key=lambda angles: abs(angles - start).max())
        fully = (s for s in options if math.isinf(crank_range(trial, phi, s)[1]))
        return next((FullTurn(trial, angles, None) for angles in fully), None)

    tries = (turning(six.pivot.real + side * n * step) for n in range(31) for side in (-1, 1))
    if not (found := next(filter(None, tries), None)) or found.six == six:
        return found
    good = found.six.pivot.real
    bad = good + math.copysign(step, six.pivot.real - good)
    for _ in range(13):
        middle = (good + bad) / 2
        good, bad = (middle, bad) if turning(middle) else (good, middle)
    return replace(found, boundary=good)
