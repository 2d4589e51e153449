"""Part II of the force lesson: the plan, its measurements, and the words for what it holds."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby

import numpy as np
import pandas as pd

from drawings.force import LOBE_TITLES, LOBES
from fourbar.arrays import Reals
from fourbar.experiment import terms
from fourbar.experiment.coding import Anchoring
from fourbar.experiment.comparison import Study
from fourbar.experiment.matrix import DesignMatrix, PlanPart
from fourbar.experiment.plan_columns import TORQUE_UNIT
from fourbar.experiment.terms import Term
from fourbar.io.headings import split_unit
from fourbar.io.reading import Role
from fourbar.report import captions, words
from fourbar.report.drawing import Items, Table, drawing
from fourbar.report.labels import N_, _, formula, joined, significant
from fourbar.report.statements import Choice
from fourbar.report.tables import Cell, Column, decimals_as_given, decimals_for
from fourbar.report.words import Span, Words

FACTOR_TITLES = {"r_mm": N_("crank length $r$ (mm)"), "n_rpm": N_("crank speed $n_k$ (rpm)")}
FACTORS_IN_CSV = {"r_mm": "crank r (mm)", "n_rpm": "speed n (rpm)"}
# As in Table 4, a peak of either sign is a "max". A bare sign is too small to see in Word.
LOBE_SYMBOLS = {
    "mean_positive": r"M_\mathrm{mean}^{(+)}",
    "mean_negative": r"M_\mathrm{mean}^{(-)}",
    "maximum": r"M_\mathrm{max}^{(+)}",
    "minimum": r"M_\mathrm{max}^{(-)}",
}
POSITIVE = "mean_positive", "maximum"
CODINGS = {
    Anchoring.STATED: "as stated",
    Anchoring.CORNERS: "±1 at the corners",
    Anchoring.HEXAGON: "a hexagon in the unit circle",
    Anchoring.EXTREMES: "±1 at the extremes",
}
PARTS = {
    PlanPart.FACTORIAL: N_("corners"),
    PlanPart.EDGE: N_("middles of the edges"),
    PlanPart.STAR: N_("star points"),
    PlanPart.CENTRE: N_("centre"),
}
SIGNS = {1: "+", 0: "0", -1: "−"}
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
MOST_LISTED = 7  # repeats side by side, or levels in one cell: more do not fit across a page


def named(study: Study, response: str) -> str:
    """One of the paper's four quantities in words, or the user's own heading. No N·m is in it."""
    quantity = study.quantity(response)
    if quantity in LOBE_TITLES:
        return _(LOBE_TITLES[quantity])
    return _with_italic_symbol(study.title(response).removesuffix(TORQUE_UNIT))


def titled(study: Study, column: str) -> str:
    """A factor or a response, with its unit."""
    if column in FACTOR_TITLES:
        return _(FACTOR_TITLES[column])
    if column in study.lobes or study.title(column).endswith(TORQUE_UNIT):
        return _("{name} (N·m)", name=named(study, column))
    return _with_italic_symbol(study.title(column))


def around_symbol(title: str) -> tuple[str, str, str]:
    """`Power P (W)` as `Power `, `P` and ` (W)`. A heading with no symbol is all in the first."""
    name = split_unit(title)[0]
    before, space, symbol = name.rpartition(" ")
    # A letter that the catalogue replaces, as it does the bar's S, would not stay the user's.
    is_symbol = len(symbol) == 1 and symbol.isalpha() and formula(symbol) == f"${symbol}$"
    if is_symbol and title.startswith(name):
        return before + space, symbol, title.removeprefix(name)
    return title, "", ""


def _with_italic_symbol(title: str) -> str:
    before, symbol, after = around_symbol(title)
    if not symbol:
        return title
    return Words(title, [Span(before), Span(symbol, words.is_italic(symbol)), Span(after)])


def explained(study: Study, column: str) -> str:
    """`titled`, for a key that already shows the symbol."""
    title = titled(study, column)
    before, symbol, after = around_symbol(title)
    return before.rstrip() + after if before and symbol == symbols(study)[column] else title


def symbols(study: Study) -> dict[str, str]:
    """A symbol of its own for each factor and response, in TeX: the heading's, as in `Power N`."""
    found = {"r_mm": "r", "n_rpm": "n_k"}
    spare = {name: f"X_{number}" for number, name in enumerate(study.factors, 1)}
    spare |= {name: f"Y_{{{number}}}" for number, name in enumerate(study.responses, 1)}
    for name in [*study.further_factors, *study.responses]:
        symbol = around_symbol(study.title(name))[1] or spare[name]
        if name in study.lobes:
            symbol = LOBE_SYMBOLS[study.lobes[name]]
        found[name] = spare[name] if symbol in found.values() else symbol
    return found


def coded_symbols(study: Study) -> list[str]:
    return [f"x_{number}" for number in range(1, len(study.factors) + 1)]


def product(term: Term, letters: Sequence[str]) -> str:
    """A term that is not the constant, such as x₁x₂ or r², from its factors' symbols in TeX."""
    if terms.is_square(term):
        return formula(letters[term[0]] + "^2")
    return formula("".join(letters[i] for i in term))


def term_in_csv(term: Term) -> str:
    return terms.coded_labels([term])[0].translate(SUBSCRIPTS) if term else "constant"


def mark(simulated: bool) -> str:
    return " " + _("The data are simulated.") if simulated else ""


def origin(study: Study) -> str:
    """What the caption itself must say of the measurements."""
    return mark(study.simulated)


def remark(study: Study) -> str:
    """Our note on whose measurements these are."""
    return "" if study.file else _("The measurements are the paper's, made on the paper's rig.")


def spread(runs: Sequence[Cell] | Reals, lines: int) -> list[Cell]:
    """What belongs to a whole run stands on the first of its lines, for a merged column."""
    return [cell for value in runs for cell in (value, *[None] * (lines - 1))]


def quantity_column(study: Study, names: Sequence[str | None], runs: int) -> list[Column]:
    """The paper's quantities go without saying, by their signs. Any others are named."""
    if all(study.quantity(name) in LOBES for name in names if name):
        return []
    return [Column(_("quantity"), [name and named(study, name) for name in names] * runs)]


def key_to_rows(study: Study, *columns: Sequence[str]) -> str:
    """Which of a run's two rows has which sign, if all the `columns` of responses agree on that."""
    lobes = [[study.quantity(name) for name in names] for names in columns if names]
    if max(map(len, lobes)) != 2 or any(lobe not in LOBES for each in lobes for lobe in each):
        return ""
    signs = {(row, lobe in POSITIVE) for each in lobes for row, lobe in enumerate(each)}
    if signs == {(0, True), (1, False)}:
        return _("Upper row: positive moment; lower row: negative moment")
    if signs == {(0, False), (1, True)}:
        return _("Upper row: negative moment; lower row: positive moment")
    return ""


@drawing
def choices(study: Study) -> Items:
    """How a user's plan was understood."""
    if not study.file:
        return
    reading = study.plan.attrs["reading"]
    sheet = "" if reading.sheet is None else f", sheet {reading.sheet!r}"
    yield Choice("Plan", f"{reading.file}{sheet}: {len(study.measured)} runs")
    yield Choice("Factors", "; ".join(map(study.title, study.factors)))
    yield Choice("Responses", "; ".join(map(study.title, study.responses)))
    if block := reading.column(Role.BLOCK):
        yield Choice("Blocks", f"{block.heading}: {study.plan.index.nunique()} blocks")
    if unused := [c.heading for c in reading.columns if c.role is Role.UNUSED and c.heading]:
        yield Choice("Columns of the plan that were not used", "; ".join(unused))
    coding = study.coding
    for number, (name, centre, step) in enumerate(coding.levels.itertuples(), 1):
        yield Choice(
            f"Coding of x{number}",
            f"{study.title(name)} has the centre {centre:g} and the step {step:g} "
            f"({CODINGS[coding.kinds[name]]})",
        )


@drawing
def levels(study: Study) -> Items:
    centre, step = study.coding.levels.centre, study.coding.levels.step
    stars = study.design_matrix().star_levels()
    coded = {"−1": -1, "0": 0, "+1": 1}
    has_stars = not np.isnan(stars).all()
    if has_stars:
        coded |= {"−α": stars[0], "+α": stars[1]}
    real = pd.DataFrame({level: centre + x * step for level, x in coded.items()})
    data = pd.DataFrame({"factor": [FACTORS_IN_CSV.get(name, name) for name in study.factors]})
    data["coded"] = [term_in_csv((i,)) for i in range(len(data))]
    data["step"] = step.to_numpy()
    data[[f"at {level}" for level in real]] = real.to_numpy()

    decimals = decimals_for([*step, *real.to_numpy().ravel()], 5)
    layout = [
        Column(_("factor"), [_with_symbol(study, name) for name in study.factors]),
        Column(_("coded"), map(formula, coded_symbols(study))),
        Column(_("step"), step, decimals),
    ]
    headings = {"−1": "−1", "0": "0", "+1": "+1"}
    if has_stars:
        headings = {"−α": formula(r"-\alpha"), **headings, "+α": formula(r"+\alpha")}
    layout += [
        Column(shown, real[level], decimals, _("levels")) for level, shown in headings.items()
    ]
    if has_stars:
        arms = np.fmax(*abs(stars))
        layout.append(Column(_(r"star arm $\alpha$"), arms, decimals_for(arms, 4)))
    layout += _other_levels(study, real)
    caption = _("The levels of the factors, and their steps.")
    yield Table("table1-levels", caption + origin(study), data, layout, note=remark(study))


def _with_symbol(study: Study, factor: str) -> str:
    """The equations call a factor X₃ if its heading has no symbol, so Table 1 must too."""
    symbol, title = symbols(study)[factor], titled(study, factor)
    return formula(symbol) + ": " + title if symbol.startswith("X_") else title


def _other_levels(study: Study, shown: pd.DataFrame) -> list[Column]:
    """A column of all the levels that were set, if the table would leave some out."""
    used = {name: np.unique(study.plan[name]) for name in study.factors}
    if all(np.isclose(used[name][:, None], shown.loc[name]).any(axis=1).all() for name in used):
        return []
    cells = [
        joined("; ", [significant(value, 6) for value in values])
        if len(values) <= MOST_LISTED
        else _("from {least:g} to {most:g}", least=values[0], most=values[-1])
        for values in used.values()
    ]
    return [Column(_("levels in the runs"), cells)]


@drawing
def measurements(study: Study) -> Items:
    matrix = study.design_matrix()
    if others := [name for name in study.responses if name not in study.peaks]:
        caption = _("The plan, and the results of its runs.")
        if set(others) <= set(study.lobes):
            caption = _("The plan, and the mean moments of its runs, in N·m.")
        yield _runs(study, matrix, others, "table2-means", caption)
    if study.peaks:
        caption = _("The plan, and the peak moments of its runs, in N·m.")
        yield _runs(study, matrix, study.peaks, "table3-peaks", caption)


def _runs(
    study: Study, matrix: DesignMatrix, responses: Sequence[str], name: str, caption: str
) -> Table:
    """A line for each response in each run."""
    runs, lines = len(matrix.values), len(responses)
    by_response = pd.concat([study.repeats(one).reset_index(drop=True) for one in responses])
    repeats = by_response.sort_index(kind="stable").reset_index(drop=True)

    data = pd.DataFrame({"run": np.repeat(range(1, runs + 1), lines)})
    data["quantity"] = [LOBES.get(one, one) for one in responses] * runs
    headings = [term_in_csv(term).replace("²", "*") for term in matrix.terms]
    data[headings] = matrix.values.round(3).repeat(lines, axis=0)
    data = data.join(repeats.add_prefix("y")).assign(mean=repeats.mean(axis=1))

    layout = _part_column(matrix, lines)
    layout.append(Column(_("run"), spread(range(1, runs + 1), lines), 0, merged=True))
    layout += _matrix_columns(study, matrix, lines)
    key = key_to_rows(study, responses)
    if lines == 1:
        key = captions.key({formula("y"): titled(study, responses[0])})
    elif any(study.quantity(one) not in LOBES for one in responses):
        letters = symbols(study)
        meanings: dict[str, str] = {
            formula(letters[one]): explained(study, one) for one in responses
        }
        key = captions.key(meanings)
        layout.append(Column(_("quantity"), [*meanings] * runs))
    layout += _repeat_columns(repeats, _decimals(study, responses) * runs)
    return Table(name, caption + origin(study), data, layout, key=key, note=remark(study))


def _part_column(matrix: DesignMatrix, lines: int) -> list[Column]:
    """None for a plan whose parts are mixed, as in a random order of runs."""
    stretches = [(part, len(list(runs))) for part, runs in groupby(matrix.parts)]
    if not 1 < len(stretches) == len(set(matrix.parts)):
        return []
    cells = [cell for part, runs in stretches for cell in spread([_(PARTS[part])], runs * lines)]
    return [Column(_("part of the plan"), cells, merged=True)]


def _matrix_columns(study: Study, matrix: DesignMatrix, lines: int) -> list[Column]:
    """The paper's whole matrix for two factors. With more, only the factors fit across a page."""
    letters = coded_symbols(study)
    columns: dict[str, Reals] = {}
    is_whole = not study.further_factors
    if is_whole:
        columns[formula("x_0")] = np.ones(len(matrix.values))
    for term, values in zip(matrix.terms, matrix.values.T, strict=True):
        if len(term) == 1 or (is_whole and np.ptp(values) > 0):
            heading = product(term, letters)
            if term in matrix.shifts:
                heading += " − " + _shift(matrix.shifts[term])
            columns[heading] = values
    # The factors share their decimals, as their star arms do in Table 1.
    factors = [formula(letter) for letter in letters]
    levels = np.hstack([values for heading, values in columns.items() if heading in factors])
    return [
        _signs(heading, values, lines, levels if heading in factors else values)
        for heading, values in columns.items()
    ]


def _signs(heading: str, values: Reals, lines: int, alike: Reals) -> Column:
    """As a plan's matrix is printed: + and − for ±1, thirds as fractions, and the rest as numbers."""
    if _in_thirds(values):
        return Column(heading, spread(values, lines), 3, signs=True, merged=True)
    cells = [SIGNS.get(round(value, 9), value) for value in values]
    decimals = decimals_for(alike.round(3), 6)
    return Column(heading, spread(cells, lines), decimals, plus=True, merged=True)


def _shift(size: float) -> str:
    return str(Fraction(round(3 * size), 3)) if _in_thirds(size) else significant(round(size, 3), 6)


def _in_thirds(values: Reals | float) -> bool:
    return bool(np.allclose(3 * values, np.round(3 * values)))


def _decimals(study: Study, responses: Sequence[str]) -> list[int]:
    """Those that each response was written with. The torques all take the same."""
    decimals = [decimals_as_given(study.plan[name].dropna()) for name in responses]
    return [max(decimals)] * len(decimals) if set(responses) <= set(study.lobes) else decimals


def _repeat_columns(repeats: pd.DataFrame, decimals: list[int]) -> list[Column]:
    """`decimals` has a count for each line."""
    most, places = max(decimals), decimals if len(set(decimals)) > 1 else None
    mean = Column(formula(r"\bar{y}"), repeats.mean(axis=1), most, places=places)
    if len(repeats.columns) > MOST_LISTED:
        count = Column(_("repeats"), repeats.count(axis=1), 0)
        return [count, mean, Column(_("standard deviation"), repeats.std(axis=1), digits=3)]
    each = [
        Column(formula(f"y_{i}"), repeats[i], most, _("measurements"), places=places)
        for i in repeats
    ]
    return [*each, mean]
