"""A second-order response surface through a planned experiment, and the tests of it."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, product

import numpy as np
import pandas as pd
from scipy import special  # scipy.stats gives the same, but is slow to import

from fourbar.experiment.errors import DataError, ExtrapolationWarning
from fourbar.experiment.table import Array

_ALPHA = 0.05


@dataclass(frozen=True)
class Test:
    """A test at the 5 % level. If it cannot be made, all is None and `reason` says why."""

    statistic: float | None = None
    critical: float | None = None
    reason: str = ""

    @property
    def passed(self) -> bool | None:
        if self.statistic is None or self.critical is None:
            return None
        return self.statistic < self.critical


@dataclass(frozen=True)
class Fit:
    coded: pd.Series  # in the order 1, x1, x2, x1x2, x1², x2²
    natural: pd.Series  # the same surface in the factors' own units
    errors: pd.Series  # standard errors of `coded`, from the scatter about the surface
    p_values: pd.Series  # two-sided, by Student's t; NaN if the surface leaves no scatter
    cochran: Test  # do all runs scatter alike?
    fisher: Test  # does the surface miss the runs' means by no more than that scatter?
    levels: pd.DataFrame  # each factor's centre and step: x = (value − centre)/step
    _runs: Array = field(repr=False)  # coded

    def predict(self, table: pd.DataFrame) -> pd.Series:
        """The surface at each row of `table`, with a warning for rows outside the plan."""
        values = _numbers(table, list(self.levels.index))
        x = (values - self.levels["centre"].to_numpy()) / self.levels["step"].to_numpy()
        outside = ((x < self._runs.min(0) - 1e-9) | (x > self._runs.max(0) + 1e-9)).any(1)
        outside |= (x**2).sum(1) > (self._runs**2).sum(1).max() + 1e-9
        if outside.any():
            pairs = zip(self.levels.index, values[outside][0], strict=True)
            warnings.warn(
                f"{outside.sum()} of {len(x)} points lie outside the plan, where the surface is "
                f"a guess; the first is {', '.join(f'{n} = {v:g}' for n, v in pairs)}",
                ExtrapolationWarning,
                stacklevel=2,
            )
        return pd.Series(_design(x) @ self.coded.to_numpy(), table.index, name=self.coded.name)


def fit_plan(table: pd.DataFrame, factors: Sequence[str], response: str) -> Fit:
    """Least squares over a table with one row per repeat, for any number of factors."""
    factors = [factors] if isinstance(factors, str) else list(factors)
    if not factors:
        raise DataError("a plan needs at least one factor")
    values, y = _numbers(table, factors), _numbers(table, [response])[:, 0]
    for name, column in zip(factors, values.T, strict=True):
        if (count := len(np.unique(column))) < 3:
            raise DataError(f"a second-order surface needs 3 levels of {name!r}; there are {count}")
    centre, step = _coding(values)
    x = (values - centre) / step
    design = _design(x)
    runs, run, repeats = np.unique(x.round(9), axis=0, return_inverse=True, return_counts=True)
    terms = design.shape[1]
    if np.linalg.matrix_rank(design) < terms:
        raise DataError(f"these {len(runs)} runs cannot determine the surface's {terms} terms")
    solver = np.linalg.pinv(design)
    coded = solver @ y
    means = np.bincount(run, y) / repeats
    scatter = np.bincount(run, (y - means[run]) ** 2)
    scatter[scatter < 1e-26 * (y**2).max()] = 0
    misfit = float(((means[run] - design @ coded) ** 2).sum())
    spare = len(y) - terms
    errors = np.sqrt((solver**2).sum(1) * ((misfit + scatter.sum()) / spare if spare else np.nan))
    with np.errstate(divide="ignore", invalid="ignore"):
        p_values = 2 * special.stdtr(spare, -abs(coded / errors))

    labels = _labels([f"x{i + 1}" for i in range(len(factors))], "")
    return Fit(
        coded=pd.Series(coded, labels, name=response),
        natural=pd.Series(_decode(coded, centre, step), _labels(factors, "·"), name=response),
        errors=pd.Series(errors, labels),
        p_values=pd.Series(p_values, labels),
        cochran=_cochran(scatter, repeats),
        fisher=_fisher(misfit, len(runs) - terms, scatter.sum(), len(y) - len(runs)),
        levels=pd.DataFrame({"centre": centre, "step": step}, index=factors),
        _runs=runs,
    )


def _numbers(table: pd.DataFrame, names: list[str]) -> Array:
    columns = []
    for name in names:
        alike = [c for c in table.columns if str(c).strip().casefold() == str(name).casefold()]
        if name not in table.columns and len(alike) != 1:
            raise DataError(f"no column {name!r} among {', '.join(map(repr, table.columns))}")
        cells = table[name if name in table.columns else alike[0]]
        columns.append(pd.to_numeric(cells, errors="coerce").to_numpy(float, na_value=np.nan))
        if (bad := ~np.isfinite(columns[-1])).any():
            row = bad.argmax()
            raise DataError(f"{name!r} has no number in row {cells.index[row]}: {cells.iloc[row]}")
    return np.column_stack(columns)


def _coding(values: Array) -> tuple[Array, Array]:
    """±1 is at the corners of a composite plan, and otherwise at a factor's extremes."""
    middle = np.array([np.median(np.unique(column)) for column in values.T])
    corners = values[(values != middle).all(1)]
    composite = all(len(np.unique(column)) == 2 for column in corners.T)
    span = corners if composite else values
    return (span.max(0) + span.min(0)) / 2, np.ptp(span, axis=0) / 2


def _terms(count: int) -> list[tuple[int, ...]]:
    """Each term as the factors that it multiplies."""
    each = range(count)
    return [(), *((i,) for i in each), *combinations(each, 2), *((i, i) for i in each)]


def _design(x: Array) -> Array:
    return np.column_stack([x[:, list(term)].prod(1) for term in _terms(x.shape[1])])


def _labels(names: list[str], times: str) -> list[str]:
    spelled = [times.join(str(names[i]) for i in term) for term in _terms(len(names))]
    return ["1", *spelled[1 : -len(names)], *(f"{name}²" for name in names)]


def _decode(coded: Array, centre: Array, step: Array) -> list[float]:
    """Multiply out each term's factors (value − centre)/step."""
    natural = dict.fromkeys(_terms(len(centre)), 0.0)
    for term, coefficient in zip(natural, coded, strict=True):
        choices = [(((i,), 1 / step[i]), ((), -centre[i] / step[i])) for i in term]
        for choice in product(*choices):
            powers = tuple(i for factor, _ in choice for i in factor)
            natural[powers] += coefficient * np.prod([weight for _, weight in choice])
    return list(natural.values())


def _cochran(scatter: Array, repeats: Array) -> Test:
    if repeats.max() == 1:
        return Test(reason="no run was repeated")
    if repeats.min() != repeats.max():
        return Test(reason=f"the repeats are unequal: {repeats.min()} to {repeats.max()} a run")
    if not scatter.any():
        return Test(reason="the repeats of every run are identical")
    runs, freedom = len(repeats), repeats[0] - 1
    f = special.fdtri(freedom, freedom * (runs - 1), 1 - _ALPHA / runs)
    return Test(float(scatter.max() / scatter.sum()), float(f / (f + runs - 1)))


def _fisher(misfit: float, misfit_freedom: int, scatter: float, scatter_freedom: int) -> Test:
    if not scatter_freedom:
        return Test(reason="no run was repeated")
    if not misfit_freedom:
        return Test(reason="the surface has as many terms as the plan has runs")
    if not scatter:
        return Test(reason="the repeats of every run are identical")
    statistic = (misfit / misfit_freedom) / (scatter / scatter_freedom)
    return Test(float(statistic), float(special.fdtri(misfit_freedom, scatter_freedom, 1 - _ALPHA)))
