"""The coding of a plan's factors, x = (value − centre)/step, as its kind of plan usually has it.

1. Look for a *core*: a centre such that the runs which are off it in every factor stand on two
   levels of each. Those runs are the corners, at ±1. That codes a factorial plan on two or three
   levels, and a composite one with its star points at any distance. A lost run moves nothing,
   since the other corners still show both levels.
2. A hexagon looks like a core with star points at ±2 on one axis alone. Its corners lie on the
   unit circle, so they are at ±1/2 and ±√3/2.
3. With no core, as in a Box–Behnken plan or a grid of many levels, ±1 is at the extremes.
   That is in doubt unless the runs fill a grid.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import combinations, product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fourbar.arrays import Reals
from fourbar.io.errors import DataError

Levels = Mapping[str, Sequence[float]]  # a factor's name, and its centre and step

HOW_TO_STATE = "plan_levels (levels= in fit_plan)"

_MOST_COMPOSITE_LEVELS = 5
_MOST_CENTRES = 3**7  # the search is cut off there, as seven factors are beyond a composite plan
_LEVEL_ROUNDING = 0.03  # of a step: how far a level that could be set may lie from the ideal one
_STEP_ROUNDING = 0.005  # a hexagon's step, found from rounded levels, is rounded within this share
_FILLED_GRID = 2 / 3  # of the pairs of levels; a composite plan fills 9 of 25
_PLAUSIBLE_REACH = 0.5, 3  # the farthest coded level; a rotatable plan in six factors has 2.83


class Anchoring(Enum):
    """Where ±1 was put."""

    STATED = auto()
    CORNERS = auto()
    HEXAGON = auto()
    EXTREMES = auto()


@dataclass(frozen=True)
class Coding:
    levels: pd.DataFrame  # a row for each factor, with its centre and step
    kinds: dict[str, Anchoring]
    doubts: tuple[str, ...]

    def apply(self, values: Reals) -> Reals:
        centre, step = self.levels["centre"].to_numpy(), self.levels["step"].to_numpy()
        coded: Reals = ((values - centre) / step).round(12)
        return coded


def find_coding(values: Reals, factors: Sequence[str], stated: Levels | None = None) -> Coding:
    """`values` has a column for each of `factors`. What is not `stated` is inferred."""
    runs = np.unique(values, axis=0)
    for name, column in zip(factors, runs.T, strict=True):
        if (count := len(np.unique(column))) < 2:
            raise DataError(f"a surface needs 2 levels of {name!r} or more; there is {count}")
    centre, step, kind = _usual_coding(runs)
    levels = pd.DataFrame({"centre": centre, "step": step}, index=list(factors))
    kinds = dict.fromkeys(factors, kind)
    doubts = []
    for name, pair in (stated or {}).items():
        if name not in factors:
            among = ", ".join(map(repr, factors))
            raise DataError(f"{HOW_TO_STATE} names {name!r}, which is no factor among {among}")
        levels.loc[name], kinds[name] = _centre_and_step(name, pair), Anchoring.STATED
        column = runs[:, list(factors).index(name)]
        if doubt := _contradiction(name, column, *levels.loc[name]):
            doubts.append(doubt)
    guessed = [name for name in factors if kinds[name] is Anchoring.EXTREMES]
    if guessed and not _fills_a_grid(runs):
        taken = "; ".join(
            f"{name!r} has the centre {levels.centre[name]:g} and the step {levels.step[name]:g}"
            for name in guessed
        )
        doubts.append(
            "these runs form no usual plan, so the coding is in doubt. With −1 and +1 at the "
            f"extremes, {taken}. Check the levels, or state the coding in {HOW_TO_STATE}"
        )
    return Coding(levels, kinds, tuple(doubts))


def _usual_coding(runs: Reals) -> tuple[Reals, Reals, Anchoring]:
    corners = _corners(runs)
    span = runs if corners is None else runs[corners]
    centre, step = (span.max(axis=0) + span.min(axis=0)) / 2, np.ptp(span, axis=0) / 2
    if corners is None:
        return centre, step, Anchoring.EXTREMES
    if axes := _hexagons_axes((runs - centre) / step):
        through_vertices, through_sides = axes
        step[through_vertices] *= 2
        step[through_sides] = _roundest(step[through_sides] / (np.sqrt(3) / 2))
        return centre, step, Anchoring.HEXAGON
    return centre, step, Anchoring.CORNERS


def _corners(runs: Reals) -> NDArray[np.bool_] | None:
    """Which runs are the corners of the plan's core; None if it has no core."""
    levels = [np.unique(column) for column in runs.T]
    if max(map(len, levels)) > _MOST_COMPOSITE_LEVELS:
        return None
    # The centre is an inner level, or lies between the middle two if no run was made there.
    centres = [np.union1d(each[1:-1], np.median(each)) for each in levels]
    if np.prod([len(each) for each in centres], dtype=float) > _MOST_CENTRES:
        return None
    found = []
    for centre in product(*centres):
        is_corner = (runs != centre).all(axis=1)
        sides = [np.unique(column) for column in runs[is_corner].T]
        if all(len(two) == 2 and two[0] < c < two[1] for two, c in zip(sides, centre, strict=True)):
            found.append(is_corner)
    return max(found, key=np.count_nonzero, default=None)


def _hexagons_axes(x: Reals) -> tuple[int, int] | None:
    """The factors along which a hexagon has vertices and sides. `x` has the corners at ±1."""
    curved = [i for i, column in enumerate(x.T) if len(np.unique(column)) > 2]
    if len(curved) != 2:
        return None
    for along, across in (curved, curved[::-1]):
        on_axis = x[abs(x[:, across]) < _LEVEL_ROUNDING, along]
        reach = abs(on_axis[abs(on_axis) > _LEVEL_ROUNDING])
        has_vertices = len(reach) > 0 and np.allclose(reach, 2, atol=2 * _LEVEL_ROUNDING)
        above_centre = x[abs(x[:, along]) < _LEVEL_ROUNDING, across]
        if has_vertices and (abs(above_centre) < _LEVEL_ROUNDING).all():
            return along, across
    return None


def _roundest(step: float) -> float:
    """30 for 29.9991."""
    candidates = (float(f"{step:.{digits}g}") for digits in range(1, 5))
    return next(near for near in candidates if abs(near / step - 1) < _STEP_ROUNDING)


def _fills_a_grid(runs: Reals) -> bool:
    """Whether every two factors meet in most pairs of their levels, and no extreme is a stray."""
    for first, second in combinations(runs.T, 2):
        pairs = len(np.unique(np.c_[first, second], axis=0))
        if pairs < _FILLED_GRID * len(np.unique(first)) * len(np.unique(second)):
            return False
    if runs.shape[1] == 1:
        return True
    for column in runs.T:
        counts = np.unique(column, return_counts=True)[1]
        if len(counts) > 2 and min(counts[0], counts[-1]) == 1:
            return False
    return True


def _centre_and_step(name: str, pair: Sequence[float]) -> tuple[float, float]:
    try:
        centre, step = map(float, pair)
    except (TypeError, ValueError):
        centre = step = np.nan
    if isinstance(pair, str) or not (np.isfinite([centre, step]).all() and step > 0):
        raise DataError(
            f"{HOW_TO_STATE} must give {name!r} a centre and a step above zero, not {pair!r}"
        )
    return centre, step


def _contradiction(name: str, column: Reals, centre: float, step: float) -> str | None:
    low, high = (column.min() - centre) / step, (column.max() - centre) / step
    least, most = _PLAUSIBLE_REACH
    if low < 0 < high and least <= max(-low, high) <= most:
        return None
    return (
        f"{HOW_TO_STATE} gives {name!r} the centre {centre:g} and the step {step:g}, but its "
        f"levels run from {column.min():g} to {column.max():g}, which codes them from {low:.3g} "
        f"to {high:.3g}; check those two numbers and their unit"
    )
