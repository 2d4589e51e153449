"""Reduced fits, triple products, and a study's own sums, against statsmodels."""

import designs
import numpy as np
import pandas as pd
import pytest
import rig_plans
import statsmodels.formula.api as smf
from designs import NAMES, USUAL
from numpy.testing import assert_allclose
from statsmodels.stats.anova import anova_lm

from fourbar import experiment
from fourbar.experiment import DataError, DataWarning, terms
from fourbar.experiment.comparison import Study
from fourbar.experiment.matrix import DesignMatrix, PlanPart
from fourbar.report.parameters import papers_rig

pytestmark = pytest.mark.filterwarnings(
    "error::fourbar.experiment.DataWarning", "ignore:.*cannot determine"
)

FACTORS = NAMES[:3]


def measured(x, formula, repeats=2):
    """A plan with its coded levels a, b and c, and y by `formula` plus noise of 0.1."""
    table = designs.table(x, repeats).drop(columns="power")
    table[[*"abc"]] = np.repeat(x, repeats, axis=0)
    noise = np.random.default_rng(5).normal(0, 0.1, len(table))
    return table.assign(y=table.eval(formula) + noise, run=table.groupby(FACTORS).ngroup())


def assert_agrees(fit, formula, table):
    ols = smf.ols(formula, table).fit()
    assert_allclose([fit.coded, fit.errors, fit.p_values], [ols.params, ols.bse, ols.pvalues])
    assert (fit.variance, fit.freedom) == pytest.approx((ols.scale, ols.df_resid))
    assert_allclose(fit.predict(table), ols.fittedvalues)
    return ols


def test_a_reduced_fit_is_fitted_and_tested_again():
    table = measured(USUAL["rotatable 3"], "10 + 2*a + b + a*c + 0.5*b**2").drop([0, 17])
    full = experiment.fit_plan(table, FACTORS, "y")
    fit = full.reduced()
    assert list(fit.coded.index) == ["1", "x1", "x2", "x1x3", "x2²"]
    ols = assert_agrees(fit, "y ~ a + b + a:c + I(b**2)", table)
    lack = anova_lm(ols, smf.ols("y ~ C(run)", table).fit()).iloc[1]
    assert fit.fisher.statistic == pytest.approx(lack["F"])
    assert fit.fisher.freedom == (lack["df_diff"], lack["df_resid"])
    assert fit.cochran == full.cochran

    # Multiplying out x1x3 brings back the charge, though x3 was dropped.
    assert list(fit.natural.index) == ["1", *FACTORS, "r_mm·charge", "n_rpm²"]
    r, n, m = table[FACTORS].to_numpy().T
    assert_allclose(np.c_[r**0, r, n, m, r * m, n**2] @ fit.natural, ols.fittedvalues)


def test_a_term_is_dropped_at_the_five_per_cent_level():
    table = measured(USUAL["3³"], "10 + a + b + c", repeats=1)
    fit = experiment.fit_plan(table, FACTORS, "y")
    student = 2.110  # two-sided, for 17 degrees of freedom
    for share, stays in ((0.99, False), (1.01, True)):
        shift = share * student * fit.errors["x1x2"] - fit.coded["x1x2"]
        moved = experiment.fit_plan(
            table.assign(y=table.y + shift * table.a * table.b), FACTORS, "y"
        )
        assert ("x1x2" in moved.reduced().coded) == stays


def test_a_reduced_fit_keeps_its_constant_and_its_blocks():
    table = measured(USUAL["3³"], "3*a").assign(day=[0, 1] * 27)
    noise = np.random.default_rng(0).normal(
        0, 0.1, 27
    )  # opposite in the two blocks, so that no other term gains
    table["y"] = 3 * table.a + (2 * table.day - 1) * (1 + noise.repeat(2))
    full = experiment.fit_plan(table, FACTORS, "y", blocks="day")
    assert full.p_values["1"] > 0.05
    fit = full.reduced()
    ols = smf.ols("y ~ a + C(day, Sum)", table).fit()
    assert_allclose(fit.errors, ols.bse[["Intercept", "a"]])


def test_with_no_freedom_only_zero_terms_are_dropped():
    table = pd.DataFrame(designs.factorial(2), columns=[*"ab"]).eval("y = 5 + a + 0.001*a*b")
    fit = experiment.fit_plan(table, [*"ab"], "y")
    assert fit.errors.isna().all()
    assert fit.reduced().coded.to_dict() == pytest.approx({"1": 5, "x1": 1, "x1x2": 0.001})


def test_triple_products():
    table = measured(USUAL["2³"], "10 + 2*a + a*b*c", repeats=3)
    with pytest.warns(
        DataWarning, match=r"fails Fisher's test.*x1x2x3.*interactions=3 in fit_plan\)$"
    ):
        experiment.fit_plan(table, FACTORS, "y")
    with pytest.warns(DataWarning, match="cannot determine x1², x2², x3², so"):
        fit = experiment.fit_plan(table, FACTORS, "y", interactions=3)
    assert_agrees(fit, "y ~ a + b + c + a:b + a:c + b:c + a:b:c", table)
    real = smf.ols("y ~ (r_mm + n_rpm + charge)**3", table).fit()
    assert_allclose(fit.natural, real.params, rtol=1e-6)
    assert "as many terms" in fit.fisher.reason
    with pytest.raises(DataError, match="must be 2 or 3"):
        experiment.fit_plan(table, FACTORS, "y", interactions=4)


@pytest.mark.parametrize(
    ("formula", "advice"),
    [("10 + 2*a**2", "three-level or composite"), ("10 + 2*a**2 + a*b*c", "would still fail")],
)
def test_triple_products_are_not_promised_to_mend_curvature(formula, advice):
    with pytest.warns(DataWarning, match=advice):
        fit = experiment.fit_plan(measured(USUAL["2³ with a centre"], formula), FACTORS, "y")
    assert fit.fisher.passed is fit.curvature.passed is False


def test_a_half_plan_is_told_to_fill_its_core():
    with pytest.warns(DataWarning, match=r"cannot determine x1x2, .*round a full factorial"):
        fit = experiment.fit_plan(designs.table(USUAL["half of 2⁴"], 2), NAMES[:4], "power")
    assert list(fit.coded.index) == ["1", "x1", "x2", "x3", "x4"]


@pytest.mark.parametrize(
    ("x", "blocks", "reason"),
    [
        (USUAL["Box–Behnken 3"], None, "no corners"),
        (USUAL["2³ with a centre"][1:], None, "a corner is missing"),
        (USUAL["2³ with a centre"], "at_centre", "the blocks part"),
    ],
)
def test_why_curvature_cannot_be_tested(x, blocks, reason):
    table = measured(x, "a").eval("at_centre = a == 0")
    fit = experiment.fit_plan(table, FACTORS, "y", blocks=blocks)
    assert reason in fit.curvature.reason and fit.curvature_size is None


def test_identical_repeats_allow_no_test():
    table = measured(USUAL["3³"], "a", repeats=1).iloc[np.repeat(range(27), 3)]
    fit = experiment.fit_plan(table, FACTORS, "y")
    assert fit.fisher.reason == fit.cochran.reason == "the repeats of every run are identical"


def test_the_matrix_of_an_orthogonal_plan_is_orthogonal():
    arm = np.sqrt((np.sqrt(8 * 15) - 8) / 2)
    matrix = DesignMatrix.of(designs.composite(designs.factorial(3), arm)[:15], interactions=3)
    products = matrix.values.T @ matrix.values
    assert products.shape == (10, 10)
    assert_allclose(products, np.diag(np.diag(products)), atol=1e-12)
    assert_allclose(list(matrix.shifts.values()), 0.73, atol=5e-4)
    assert matrix.parts == [PlanPart.FACTORIAL] * 8 + [PlanPart.STAR] * 6 + [PlanPart.CENTRE]
    assert_allclose(matrix.star_levels(), [[-arm] * 3, [arm] * 3])


@pytest.mark.parametrize("name", ["face-centred 3", "Box–Behnken 3"])
def test_a_plan_with_no_star_levels(name):
    assert np.isnan(DesignMatrix.of(USUAL[name]).star_levels()).all()


def test_a_section_holds_the_other_factor_at_its_centre():
    table = measured(USUAL["rotatable 3"], "0").eval("y = 5 + a + 2*b + 3*c + a*c + 4*b**2")
    section = Study(table[[*FACTORS, "y"]], factors=FACTORS).section(["r_mm", "charge"], 4)
    assert list(section) == ["r_mm", "charge", "y", "n_rpm"]
    a, c = (section.r_mm - 80) / 15, (section.charge - 10) / 4
    assert_allclose([a[:4], c[::4]], [np.linspace(-1.682, 1.682, 4)] * 2)
    assert_allclose(section.y, 5 + a + 3 * c + a * c)
    assert (section.n_rpm == 120).all()


def test_the_scatter_is_the_relative_error_of_a_runs_mean():
    rows = [(65, 90, 9), (65, 90, 11), (95, 150, 17), (95, 150, 20), (95, 150, 23), (80, 90, 5)]
    study = Study(pd.DataFrame(rows, columns=[*NAMES[:2], "torque"]))
    assert study.scatter() == pytest.approx(np.sqrt((1 / 10**2 + 3 / 20**2) / 2))
    assert_allclose(study.repeats("torque"), [[9, 11, np.nan], [17, 20, 23], [5, np.nan, np.nan]])


def test_the_scatter_leaves_out_the_shift_between_blocks():
    table = measured(USUAL["2³"], "100", repeats=3).assign(block=[0, 1, 2] * 8)
    table["y"] += 5 * (table.block - 1)
    study = Study(table.set_index("block")[[*FACTORS, "y"]], factors=FACTORS)
    variance = smf.ols("y ~ C(run) + C(block)", table).fit().scale
    assert study.scatter() == pytest.approx(np.sqrt(variance / 3) / 100, rel=2e-3)


def test_the_theory_knows_only_crank_and_speed():
    rows = [(95, 150, 5, 1, -1), (80, 120, 5, 1, -1), (95, 150, 9, 1, -1)]
    plan = pd.DataFrame(rows, columns=[*FACTORS, "torque", "peak torque"])
    theory = Study(plan, factors=FACTORS).theory(papers_rig())
    printed = [12.7129, -19.3624], [5.6509, -9.6070]  # recomputed apart from the library
    assert_allclose(theory, [*printed, printed[0]], atol=2e-3)


@pytest.mark.parametrize(("turning", "load_nm"), [("clockwise", 60), ("counter-clockwise", -60)])
def test_the_theory_under_a_load_at_every_speed(turning, load_nm):
    reference = rig_plans.plan(rig_plans.loaded(load_nm))
    theory = Study(reference).theory(papers_rig().as_measured(60, turning))
    assert_allclose(theory, reference.iloc[:, 2:], rtol=3e-3)


def test_star_points_are_neither_corners_nor_centre():
    table = measured(USUAL["rotatable 3"], "0").eval("y = a**2 + 2*b**2 + 4*c**2")
    assert experiment.fit_plan(table, FACTORS, "y").curvature_size == pytest.approx(7)


def test_rounding_about_an_exact_surface_is_not_tested():
    table = measured(USUAL["3³"], "0").eval("y = 0.1 + 0.7*a")
    fit = experiment.fit_plan(table, FACTORS, "y")
    assert fit.variance == 0 and fit.p_values.isna().all()
    assert list(fit.reduced().coded.index) == ["1", "x1"]


@pytest.mark.filterwarnings("error::fourbar.experiment.ExtrapolationWarning")
def test_a_prediction_warns_only_outside_the_plan():
    table = measured(USUAL["3³"], "a")
    fit = experiment.fit_plan(table, FACTORS, "y")
    assert len(fit.predict(table)) == len(table)
    with pytest.warns(experiment.ExtrapolationWarning, match="1 of 2 points.*r_mm = 64"):
        fit.predict(pd.DataFrame([[80, 120, 10], [64, 120, 10]], columns=FACTORS))


def test_a_row_with_no_block_is_refused():
    table = measured(USUAL["3³"], "a").assign(day=pd.Series([1, 2] * 27).drop(5))
    with pytest.raises(DataError, match="'day' has no block in row 5"):
        experiment.fit_plan(table, FACTORS, "y", blocks="day")


def test_one_factor_on_two_levels_gives_a_line():
    table = pd.DataFrame({"r_mm": [65, 65, 95, 95], "y": [1, 3, 7, 9]})
    assert experiment.fit_plan(table, ["r_mm"], "y").coded.tolist() == pytest.approx([5, 3])


@pytest.mark.parametrize("formula", ["0.7 + 0.7*a", "-0.7 - 0.7*a"])
def test_rounding_is_judged_by_the_largest_value_even_if_another_is_zero(formula):
    table = measured(USUAL["3³"], "0", repeats=3).eval(f"y = {formula}")
    table["y"] *= np.resize([1, 1 + 2e-16, 1 - 2e-16], len(table))
    fit = experiment.fit_plan(table, FACTORS, "y")
    assert fit.variance == 0
    assert fit.cochran.reason == "the repeats of every run are identical"


def test_star_points_on_the_faces_get_no_levels_of_their_own():
    matrix = DesignMatrix.of(designs.composite(designs.factorial(2), 1))
    assert np.isnan(matrix.star_levels()).all()


def test_a_term_of_zero_keeps_its_place_in_real_units():
    natural = terms.decoded(np.array([1, 0]), [(), (0,)], np.array([80]), np.array([15]))
    assert natural == {(): 1, (0,): 0}


def test_the_theory_of_a_plan_that_has_a_run_at_rest():
    table = rig_plans.plan(settings=[(80, 0), (80, 60), (80, 120), (65, 120)])
    theory = rig_plans.study(table).theory(papers_rig())
    assert_allclose(theory, table.iloc[:, 2:], rtol=3e-3)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_an_exact_surface_is_reduced_to_its_own_terms_in_any_unit(unit):
    table = pd.DataFrame([(a, b) for a in (-1, 0, 1) for b in (-1, 0, 1)], columns=["a", "b"])
    table["y"] = unit * (5.1 + 2.3 * table["a"] - 0.7 * table["a"] * table["b"])
    reduced = experiment.fit_plan(table, ["a", "b"], "y").reduced()
    assert_allclose(reduced.coded, unit * np.array([5.1, 2.3, -0.7]))
