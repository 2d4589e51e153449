"""How far a four-bar's crank can turn, and what to say of an angle at which it cannot."""

import warnings
from typing import NoReturn

import numpy as np

from fourbar._checks import LinkageError, LinkageWarning, first
from fourbar.arrays import Flags, Reals
from fourbar.linkage import FourBar

_CHANGE_POINT = (
    "all four links lie in one line there, and the linkage can go on in either of two ways "
    "(a parallelogram can stay one or turn crossed)"
)


def crank_range(linkage: FourBar) -> list[tuple[float, float]]:
    """The one or two intervals of φ that the crank can reach; `[(-inf, inf)]` if it turns fully."""
    triangles = linkage.triangles
    if triangles.folded.ndim:
        raise LinkageError("crank_range takes one linkage, not an array of designs")
    folded, stretched = float(triangles.folded), float(triangles.stretched)
    span, middle = triangles.span_of_k, float(triangles.toward_pivot)
    near = 2 * float(np.arcsin(np.sqrt(max(-folded, 0) / span)))
    far = 2 * float(np.arccos(np.sqrt(max(-stretched, 0) / span)))
    if folded >= 0:
        return [(-np.inf, np.inf)] if stretched >= 0 else [(middle - far, middle + far)]
    if stretched >= 0:
        return [(middle + near, middle + 2 * np.pi - near)]
    return [(middle - far, middle - near), (middle + near, middle + far)]


def refuse(linkage: FourBar, phi: Reals, stuck: Flags, out_of_reach: Flags) -> NoReturn:
    """Explain the first of the poses that are `stuck`."""
    sizes = linkage.crank, linkage.coupler, linkage.rocker, linkage.pivot
    r, coupler, rocker, pivot = (first(size, stuck) for size in sizes)
    one, angle = FourBar(r, coupler, rocker, pivot), first(phi, stuck)
    where = f"φ = {np.degrees(angle):.3f}° (θ2 = {90 - np.degrees(angle):.3f}°)"
    if linkage.triangles.folded.ndim:
        where += f" with crank {r:g}, coupler {coupler:g}, rocker {rocker:g} and pivot {pivot:g}"
    reach = " and ".join(
        f"φ from {low:.3f}° to {high:.3f}° (θ2 from {90 - high:.3f}° to {90 - low:.3f}°)"
        for low, high in np.degrees(crank_range(one))
    )
    if first(out_of_reach, stuck):
        raise LinkageError(f"the crank cannot reach {where}: it reaches {reach}")
    if one.triangles.has_change_point and abs(np.sin(angle - one.triangles.toward_pivot)) < 1e-3:
        raise LinkageError(f"{where} is a change point, with no definite rates: {_CHANGE_POINT}")
    raise LinkageError(
        f"{where} is a toggle: coupler and rocker lie in one line, and their rates are unbounded. "
        f"The crank reaches {reach}"
    )


def warn_of_change_point(linkage: FourBar, phi: Reals) -> None:
    low, high = np.min(phi, initial=np.inf), np.max(phi, initial=-np.inf)
    triangles = linkage.triangles
    for margin, side in ((triangles.folded, 0), (triangles.stretched, np.pi)):
        angle = triangles.toward_pivot + side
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
