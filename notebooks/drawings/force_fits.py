"""Part II of the force lesson: the fitted equations, and the tests of them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np
import pandas as pd

from drawings.force import LOBES
from drawings.force_experiment import (
    coded_symbols,
    named,
    origin,
    product,
    remark,
    spread,
    symbols,
    term_in_csv,
    titled,
)
from fourbar.experiment import terms
from fourbar.experiment.adequacy import Obstacle, Test
from fourbar.experiment.comparison import Study
from fourbar.experiment.fit import Fit
from fourbar.experiment.terms import Term
from fourbar.io.headings import split_unit
from fourbar.report.drawing import Items, Polynomial, Table, drawing
from fourbar.report.labels import N_, _, formula, joined, numeral, power_of_ten
from fourbar.report.tables import Column, decimals_for
from fourbar.report.text import plain

PAPERS_NUMBERS = {"mean_positive": ("6", "8"), "mean_negative": ("7", "9")}  # coded, and real
OBSTACLES = {
    Obstacle.NO_REPEATS: N_("not made: no run was repeated"),
    Obstacle.UNEQUAL_REPEATS: N_("not made: the runs have unequal numbers of repeats"),
    Obstacle.NO_SCATTER: N_("not made: the repeats of every run are identical"),
    Obstacle.SATURATED: N_("not made: the equation has as many terms as the plan has runs"),
}
ROUNDING = 1e-9  # as a share of the largest coded coefficient
SMALLEST_P = 0.001
MOST_DECIMALS = 6  # a column that needs more takes powers of ten


class Criterion(NamedTuple):
    in_csv: str
    title: str
    passed: str
    failed: str


ADEQUATE = N_("the model is adequate"), N_("the model is not adequate")
COCHRAN = Criterion(
    "Cochran",
    N_("Cochran"),
    N_("the variances are homogeneous"),
    N_("the variances are not homogeneous"),
)
FISHER = Criterion("Fisher", N_("Fisher"), *ADEQUATE)
FISHER_REDUCED = Criterion("Fisher, reduced", N_("Fisher, for the significant terms"), *ADEQUATE)
CURVATURE = Criterion(
    "no curvature", N_("curvature"), N_("no curvature is seen"), N_("the surface is curved")
)


class Surface(NamedTuple):
    """One surface, in one of its two forms."""

    form: str
    result: str  # in TeX, as are the next
    letters: Sequence[str]
    numerals: Mapping[Term, str]
    units: str = ""

    def polynomial(self, title: str, number: str) -> Polynomial:
        each = [
            (size, [formula(self.letters[i]) for i in term]) for term, size in self.numerals.items()
        ]
        return Polynomial(title, formula(self.result), each, number)

    def markdown(self) -> str:
        """Each term is a formula of its own, so that a long equation can break into lines."""
        line = f"{formula(self.result)} = {self.numerals[()]}"
        for term, size in self.numerals.items():
            if term:
                sign = "−" if size.startswith("−") else "+"
                line += f" {sign}\u00a0{size.lstrip('−')}\u00a0{product(term, self.letters)}"
        return line


def reduced_fits(study: Study) -> dict[str, Fit]:
    """Of a user's responses that have a term to drop. The paper keeps all of its own."""
    found = {name: fit.reduced() for name, fit in study.fits.items() if study.file}
    return {name: fit for name, fit in found.items() if fit.terms != study.fits[name].terms}


@drawing
def regressions(study: Study) -> Items:
    caption = _("The coefficients of the regression equations, in coded factors.")
    yield _coefficients(study, study.fits, "extra-regressions", caption)
    if study.plan.index.name == "block":
        yield (
            "The plan has blocks. Each gets its own shift in the fit, and the surface is that of "
            "their mean."
        )
    if not study.file:
        yield from _papers_equations(study)
        return
    if reduced := reduced_fits(study):
        caption = _("The coefficients of the significant terms, fitted again without the others.")
        yield _coefficients(study, reduced, "extra-reduced", caption)
    yield from _own_equations(study, reduced)


def _coefficients(study: Study, fits: Mapping[str, Fit], name: str, caption: str) -> Table:
    data = pd.concat([_rows(study, response, fit) for response, fit in fits.items()])
    letters, decimals = coded_symbols(study), max(0, *map(_decimals, fits.values()))
    quantities, shown_terms, p_values = [], [], []
    for response, fit in fits.items():
        quantities += spread([titled(study, response)], len(fit.terms))
        shown_terms += [product(term, letters) if term else _("constant") for term in fit.terms]
        p_values += [numeral(f"<{SMALLEST_P}") if p < SMALLEST_P else p for p in fit.p_values]
    coded = data.dropna(subset="coded")
    digits = 4 if decimals > MOST_DECIMALS else None
    layout = [
        Column(_("quantity"), quantities, merged=True),
        Column(_("term"), shown_terms),
        Column(_("coefficient"), coded["coded"], decimals, digits=digits),
        Column(_("standard error"), coded["error"], decimals, digits=digits),
        Column(formula("p"), p_values, 3),
    ]
    caption += " " + _variance(fits) + origin(study)
    return Table(name, caption, data, layout, note=remark(study))


def _variance(fits: Mapping[str, Fit]) -> str:
    if not any(fit.variance > 0 for fit in fits.values()):
        return _("The equations pass through every measurement, so they have no standard errors.")
    return _(
        "The standard errors rest on the residual variance of all the measurements about the surface."
    )


def _rows(study: Study, response: str, fit: Fit) -> pd.DataFrame:
    """A row for each term. Undoing the coding can bring back one that was dropped."""
    letters = ["r", "n", *(f"X{i}" for i in range(3, len(study.factors) + 1))]
    coded = dict(zip(fit.terms, zip(fit.coded, fit.errors, fit.p_values, strict=True), strict=True))
    rows = []
    for term, natural in zip(fit.natural_terms, fit.natural, strict=True):
        coefficient, error, p = coded.get(term, (np.nan, np.nan, None))
        natural_term = terms.label(term, letters) if term else "constant"
        rows.append([term_in_csv(term), coefficient, error, _p_in_csv(p), natural_term, natural])
    table = pd.DataFrame(rows, columns=["term", "coded", "error", "p", "natural term", "natural"])
    table.insert(0, "quantity", LOBES.get(response, response))
    return table


def _p_in_csv(p: float | None) -> str:
    if p is None:
        return ""
    if np.isnan(p):
        return "no test"
    return f"<{SMALLEST_P}" if p < SMALLEST_P else f"{p:.3f}"


def _decimals(fit: Fit) -> int:
    """Those that give the smallest standard error two digits, or else the coefficients four."""
    error = fit.errors.min()
    if error > ROUNDING * fit.coded.abs().max():
        return 1 - math.floor(math.log10(error))
    return decimals_for(fit.coded, 4)


def _equations(study: Study, response: str, fit: Fit) -> tuple[Surface, Surface]:
    """Coded and in real units. A real term keeps the digits that its factors' size calls for."""
    letters, decimals = symbols(study), _decimals(fit)
    noise = ROUNDING * fit.coded.abs().max()
    coded = {
        term: _numeral(value, decimals) if abs(value) > noise else "0"
        for term, value in zip(fit.terms, fit.coded, strict=True)
    }
    largest, real = study.plan[list(study.factors)].abs().max().to_numpy(), {}
    for term, value in zip(fit.natural_terms, fit.natural, strict=True):
        size = largest[list(term)].prod()
        places = decimals + math.ceil(math.log10(size))
        real[term] = _numeral(value, places) if abs(value) * size > noise else "0"
    real_letters = [letters[name] for name in study.factors]
    return (
        Surface(_("in coded factors"), "y", coded_symbols(study), coded),
        Surface(_("in real units"), letters[response], real_letters, real, _units(study)),
    )


def _units(study: Study) -> str:
    """Of the factors that have one, in brackets."""
    letters = symbols(study)
    units: dict[str, str] = {"r_mm": _("mm"), "n_rpm": _("rpm")}
    units |= {name: split_unit(study.title(name))[1] for name in study.further_factors}
    each = [
        _("{symbol} in {unit}", symbol=formula(letters[name]), unit=units[name])
        for name in study.factors
        if units[name]
    ]
    return " (" + joined(", ", each) + ")"


def _numeral(value: float, decimals: int) -> str:
    """To so many `decimals`, but with one digit at least."""
    value = round(value, decimals) or value
    return power_of_ten(value, max(1, decimals + 1 + math.floor(math.log10(abs(value)))))


def _title(study: Study, response: str, fit: Fit, *details: str) -> str:
    title = joined(", ", [titled(study, response), *details])
    if fit.fisher.passed is False:
        title += ": " + _("fails Fisher's test")
    return title + "." + origin(study) if study.simulated else title


def _papers_equations(study: Study) -> Iterator[Polynomial]:
    for response, fit in study.fits.items():
        numbers = PAPERS_NUMBERS.get(response, ("", ""))
        for equation, number in zip(_equations(study, response, fit), numbers, strict=True):
            yield equation.polynomial(
                _title(study, response, fit, equation.form + equation.units), number
            )


def _own_equations(study: Study, reduced: Mapping[str, Fit]) -> Items:
    """Each full equation with the reduced one under it: for the page, and for a manuscript."""
    numbers = map(str, count(1))
    for response, full in study.fits.items():
        fits = {_("all terms"): full}
        if response in reduced:
            fits[_("significant terms")] = reduced[response]
        lines = [f"**{plain(titled(study, response))}**. {_scatter(full, response in reduced)}\n"]
        for which, fit in fits.items():
            failed = " (fails Fisher's test)" if fit.fisher.passed is False else ""
            for equation in _equations(study, response, fit):
                lines.append(
                    f"- {which.capitalize()}, {equation.form}{failed}: {equation.markdown()}"
                )
                title = _title(study, response, fit, which, equation.form + equation.units)
                yield equation.polynomial(title, next(numbers))
        yield "\n".join(lines)
    yield "The real units are those of Table 1."


def _scatter(fit: Fit, is_reduced: bool) -> str:
    if not fit.variance > 0:
        return "The surface passes through every measurement, so its terms cannot be tested."
    variance = (
        f"The residual variance is {_('{size:.3g}', size=fit.variance)}, "
        f"with {fit.freedom} degrees of freedom."
    )
    return variance if is_reduced else f"{variance} Every term is significant, so none is dropped."


@drawing
def tests(study: Study) -> Items:
    reduced, rows, quantities, shown = reduced_fits(study), [], [], []
    for response, fit in study.fits.items():
        made = {COCHRAN: fit.cochran, FISHER: fit.fisher}
        if response in reduced:
            made[FISHER_REDUCED] = reduced[response].fisher
        lacks_squares = sum(map(terms.is_square, fit.terms)) < len(study.factors)
        if lacks_squares and fit.curvature_size is not None:
            made[CURVATURE] = fit.curvature
            yield (
                f"For {plain(named(study, response))}, the corners' mean less the centre's is "
                f"{fit.curvature_size:.4g}."
            )
        quantities += spread([named(study, response)], len(made))
        for criterion, test in made.items():
            quantity = LOBES.get(response, response)
            rows.append([quantity, criterion.in_csv, test.statistic, test.critical, _in_csv(test)])
            freedom = "; ".join(map(str, test.freedom)) if test.freedom else np.nan
            shown.append((_(criterion.title), freedom, _verdict(criterion, test)))
    data = pd.DataFrame(rows, columns=["quantity", "test", "statistic", "critical", "result"])
    titles, freedoms, verdicts = zip(*shown, strict=True)
    layout = [
        Column(_("quantity"), quantities, merged=True),
        Column(_("test"), titles),
        Column(_("degrees of freedom"), freedoms),
        Column(_("statistic"), data["statistic"].astype(float), 3),
        Column(_("critical value"), data["critical"].astype(float), 3),
        Column(_("result"), verdicts),
    ]
    caption = _("Cochran's and Fisher's tests, at the 5 % level.")
    if any(fit.cochran.passed is False for fit in study.fits.values()):
        caption += " " + _("Where the variances are not homogeneous, Fisher's test is approximate.")
    yield Table("extra-tests", caption + origin(study), data, layout, note=remark(study))


def _in_csv(test: Test) -> str:
    if test.passed is None:
        return f"not made: {test.reason}"
    return "passed" if test.passed else "failed"


def _verdict(criterion: Criterion, test: Test) -> str:
    if test.obstacle:
        return _(OBSTACLES[test.obstacle])
    return _(criterion.passed if test.passed else criterion.failed)
