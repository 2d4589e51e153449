"""A plan's design matrix, as textbooks print it beside the measurements."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from fourbar.arrays import Reals
from fourbar.experiment import terms as polynomial
from fourbar.experiment.terms import Term

_OFF_CENTRE = 1e-9


class PlanPart(Enum):
    """The part of a plan that a run belongs to."""

    CENTRE = auto()
    STAR = auto()  # off the centre in one factor
    EDGE = auto()  # in several, but not in all, as in a Box–Behnken plan
    FACTORIAL = auto()  # in all


@dataclass(frozen=True)
class DesignMatrix:
    """A row for each run, and a column for each term but the constant.

    Each square has its mean taken off, which makes the columns of an orthogonal plan orthogonal.
    """

    terms: list[Term]
    values: Reals
    shifts: dict[Term, float]  # what was taken off each square
    parts: list[PlanPart]

    @classmethod
    def of(cls, x: Reals, interactions: int = 2) -> "DesignMatrix":
        """`x` has the coded levels of each run."""
        factors = x.shape[1]
        terms = [
            t for order in range(interactions) for t in polynomial.products(factors, order + 1)
        ]
        squares = polynomial.squares(factors)
        means = (x**2).mean(axis=0)
        values = np.c_[polynomial.columns(x, terms), x**2 - means]
        shifts = dict(zip(squares, map(float, means), strict=True))
        return cls(terms + squares, values, shifts, [_part(run) for run in x])

    def star_levels(self) -> Reals:
        """Each factor's lowest and highest star point, coded, in two rows. NaN is none, or one at ±1."""
        x = self.values[:, : len(self.shifts)]
        stars = x[[part is PlanPart.STAR for part in self.parts]]
        levels = np.array([stars.min(axis=0, initial=0), stars.max(axis=0, initial=0)])
        is_plain = (abs(levels) < _OFF_CENTRE) | (abs(abs(levels) - 1) < _OFF_CENTRE)
        return np.where(is_plain, np.nan, levels)


def _part(run: Reals) -> PlanPart:
    off_centre = np.count_nonzero(abs(run) > _OFF_CENTRE)
    if off_centre == len(run):
        return PlanPart.FACTORIAL
    if off_centre > 1:
        return PlanPart.EDGE
    return PlanPart.STAR if off_centre else PlanPart.CENTRE
