"""Crank-rockers that swing equally far to both sides of the vertical."""

import numpy as np
from numpy.typing import ArrayLike

from fourbar._checks import LinkageError, common_shape, first, positive
from fourbar.arrays import Reals
from fourbar.linkage import FourBar


def equal_swing(
    rocker: ArrayLike,
    reach: ArrayLike,
    *,
    angle: ArrayLike | None = None,
    crank: ArrayLike | None = None,
) -> FourBar:
    """The linkage with its pivot at (`reach`, `rocker`) whose swing is equal.

    Give the `angle` of swing to each side, or the `crank` that is to be kept.
    """
    h, c = positive("rocker", rocker), positive("reach", reach)
    # At this swing the rocker would point straight at O1.
    widest = np.arctan2(c, h)
    if angle is None and crank is not None:
        r = positive("crank", crank)
        common_shape(rocker=h, reach=c, crank=r)
        _require_below("crank", r, h * np.sin(widest), "")
        # Eqs (4) and (5) of the asymmetry paper leave a quadratic in e, the height that B gains.
        e = r**2 / (h + np.sqrt(h**2 - c**2 * r**2 / (c**2 - r**2)))
        return FourBar(r, np.sqrt(c**2 - r**2 + 2 * h * e), h, c + 1j * h)
    if angle is None or crank is not None:
        raise LinkageError("equal_swing needs either angle or crank, and not both")
    psi = positive("angle", angle)
    common_shape(rocker=h, reach=c, angle=psi)
    _require_below("angle", np.degrees(psi), np.degrees(widest), "°")
    p, e = h * np.sin(psi), h * (1 - np.cos(psi))
    stretched, folded = np.hypot(c + p, e), np.hypot(c - p, e)
    return FourBar((stretched - folded) / 2, (stretched + folded) / 2, h, c + 1j * h)


def _require_below(name: str, value: Reals, limit: Reals, unit: str) -> None:
    if np.any(bad := value >= limit):
        raise LinkageError(
            f"no equal swing exists with {name} = {first(value, bad):g}{unit}: for this rocker "
            f"and reach the {name} must be below {first(limit, bad):g}{unit}"
        )
