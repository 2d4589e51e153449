from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from statsmodels.stats.anova import anova_lm

from fourbar import experiment
from fourbar.experiment.comparison import Study
from fourbar.experiment.plan import lobe_of

FACTORS = ["r_mm", "n_rpm"]
PAPER = experiment.read_plan(Path(__file__).parents[1] / "data/force/measurements.csv")


@pytest.mark.parametrize(
    ("response", "coded", "fisher", "cochran"),
    [
        (
            "mean_positive",
            [6.037346, 2.791606, 3.794101, 1.667236, 0.569370, 0.644102],
            3.10705,
            0.3140,
        ),
        (
            "mean_negative",
            [-5.451599, -1.962552, -2.848674, -1.078478, -0.238757, -0.532759],
            2.81767,
            0.1900,
        ),
    ],
)
def test_the_papers_regressions(response, coded, fisher, cochran):
    fit = experiment.fit_plan(PAPER, FACTORS, response)
    assert_allclose(fit.coded, coded, atol=1e-6)
    assert_allclose([fit.fisher.statistic, fit.fisher.critical], [fisher, 3.15991], atol=1e-5)
    assert_allclose([fit.cochran.statistic, fit.cochran.critical], [cochran, 0.47749], atol=5e-5)
    assert fit.fisher.passed and fit.cochran.passed
    assert experiment.fit_plan(PAPER, FACTORS, "maximum").fisher.passed is False


def plan_from(tmp_path, text):
    (tmp_path / "plan.csv").write_text(text, encoding="utf-8")
    return experiment.read_plan(tmp_path / "plan.csv")


@pytest.fixture
def composite():
    """Three factors, star points at ±1.682, and one to three repeats."""
    rng = np.random.default_rng(1)
    runs = np.vstack(
        [list(product([-1, 1], repeat=3)), *np.multiply.outer([1.682, -1.682], np.eye(3)), [0] * 3]
    )
    x = runs.repeat(rng.integers(1, 4, len(runs)), axis=0)
    table = pd.DataFrame(np.c_[x, x * [15, 30, 0.1] + [80, 120, 2]], columns=[*"uvw", *"abc"])
    return table.assign(y=5 + x[:, 0] * x[:, 1] + x[:, 2] ** 2 + rng.normal(0, 0.3, len(x)))


def test_against_statsmodels(composite):
    fit = experiment.fit_plan(composite, list("abc"), "y")
    formula = (
        "y ~ {0} + {1} + {2} + {0}:{1} + {0}:{2} + {1}:{2} + I({0}**2) + I({1}**2) + I({2}**2)"
    )
    coded, natural = (smf.ols(formula.format(*names), composite).fit() for names in ("uvw", "abc"))
    assert_allclose([fit.coded, fit.errors, fit.p_values], [coded.params, coded.bse, coded.pvalues])
    assert_allclose(fit.natural, natural.params, rtol=1e-6)
    assert_allclose(fit.predict(composite), coded.fittedvalues)
    means = smf.ols("y ~ C(run)", composite.assign(run=composite.groupby(list("abc")).ngroup()))
    assert fit.fisher.statistic == pytest.approx(anova_lm(coded, means.fit())["F"][1])
    assert fit.cochran.passed is None and "unequal" in fit.cochran.reason


def test_one_factor_with_no_repeats():
    table = pd.DataFrame({"x": [0, 1, 3, 4], "y": [1, 6, 34, 57]})
    fit = experiment.fit_plan(table, ["x"], "y")
    assert_allclose(fit.natural, [1, 2, 3])
    assert fit.fisher.reason == fit.cochran.reason == "no run was repeated"


@pytest.mark.parametrize("point", [(80, 120, 2.2), (104, 168, 2.16)])
def test_predicting_outside_the_plan_warns(composite, point):
    fit = experiment.fit_plan(composite, list("abc"), "y")
    with pytest.warns(experiment.ExtrapolationWarning, match=f"a = {point[0]}"):
        fit.predict(pd.DataFrame([point], columns=list("abc")))


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (PAPER.query("r_mm == 80"), "2 levels of 'r_mm'"),
        (PAPER.query("n_rpm == 2 * r_mm - 40"), "'r_mm' or 'n_rpm', which changes only along"),
        (PAPER.set_index(PAPER.r_mm.rename("block")), "effect of 'r_mm'.* or the block"),
        (PAPER.query("r_mm == 80 or n_rpm == 120"), "5 runs cannot determine"),
        (PAPER.drop(columns="n_rpm"), "no column 'n_rpm'"),
        (PAPER.assign(maximum=PAPER.maximum.drop(4)), "no number in row 4"),
    ],
)
def test_a_plan_that_cannot_be_fitted(table, cause):
    with pytest.raises(experiment.DataError, match=cause):
        experiment.fit_plan(table, FACTORS, "maximum")


@pytest.mark.parametrize(
    "text",
    [
        "run,r_mm,n_rpm,torque\n1,65,90,1\n1,65,90,2\n2,80,90,3\n",
        "r_mm,n_rpm,y1,y2,mean\n65,90,1,2,1.5\n80,90,3,,3\n",
        "r_mm,n_rpm,1,2\n65,90,1,2\n80,90,3\n",
        "Опыт;n, об/мин;x1;Длина кривошипа r, м;Момент 1, Н·м;Момент 2, Н·м\n1;90;-1;0,065;1;2\n2;90;0;0,08;3;\n",
    ],
)
def test_both_layouts_give_one_row_per_repeat(tmp_path, text):
    plan = plan_from(tmp_path, text)
    assert plan.to_numpy().tolist() == [[65, 90, 1], [65, 90, 2], [80, 90, 3]]


def test_the_negative_lobe_on_a_second_line(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_text("r_mm,n_rpm,y1,y2\n65,90,1,2\n,,-3,-4\n80,90,5,6\n,,-7,-8\n")
    plan = experiment.read_plan(path)
    assert plan["y_positive"].tolist() == [1, 2, 5, 6]
    assert plan["y_negative"].tolist() == [-3, -4, -7, -8]
    path.write_text("r_mm,n_rpm,y1,y2\n65,90,1,2\n80,90,1,2\n,,3,4\n")
    with pytest.raises(experiment.DataError, match="line 4: no value"):
        experiment.read_plan(path)


@pytest.mark.parametrize(
    ("heading", "cell"), [("minimum", "high"), ("load", "(1.5)"), ("load", "1.5-")]
)
def test_a_botched_column_is_not_taken_for_notes(tmp_path, heading, cell):
    text = f"r_mm,n_rpm,torque,{heading}\n65,90,1,{cell}\n80,90,2,{cell}\n"
    with pytest.raises(experiment.DataError, match=r"line 2: .* is not a number"):
        plan_from(tmp_path, text)


def test_headings_in_words_and_columns_of_notes(tmp_path):
    text = "Date,Crank (cm),Speed,Mean Positive (kNm),Note\n21.12.2026,6.5,90,0.002,cold start\n"
    plan = plan_from(tmp_path, text)
    assert plan.to_dict("list") == {"r_mm": [65], "n_rpm": [90], "mean_positive": [2]}


@pytest.mark.parametrize(
    ("headings", "value", "lobe"),
    [
        ("y1 (kgf·m),y2 (kgf·m)", 19.6133, "mean_positive"),
        ("y1 (кгс·м),y2 (кгс·м)", 19.6133, "mean_positive"),
        ("y1 (кг·см),y2 (кгс·см)", 0.196133, "mean_positive"),
        ("y1 (W),y2 (W)", 2, None),
        ("y1(Mmax),y2(Mmax)", 2, "maximum"),
        ("Avg torque (Nm),Test No.", 2, "mean_positive"),
        ("Min torque (Nm),Note 1", 2, None),
    ],
)
def test_what_a_response_measures(tmp_path, headings, value, lobe):
    text = f"r_mm,n_rpm,{headings},Day,Start\n65,90,2,2,12.03.2024,10:30\n"
    (response,) = (column for _, column in plan_from(tmp_path, text).iloc[:, 2:].items())
    assert (response[0], lobe_of(response)) == (pytest.approx(value), lobe)


def test_a_torque_in_an_unknown_unit_is_refused(tmp_path):
    text = "r_mm,n_rpm,Mean torque (furlongs)\n65,90,2\n"
    with pytest.raises(experiment.DataError, match="not a known unit"):
        plan_from(tmp_path, text)


def test_repeats_follow_their_numbers_in_any_column_order(tmp_path):
    text = "y10,n_rpm,y2,r_mm,y1\n3,90,2,65,1\n"
    assert plan_from(tmp_path, text)["y"].tolist() == [1, 2, 3]


def test_the_degrees_of_freedom():
    fit = experiment.fit_plan(PAPER, FACTORS, "maximum")
    assert (fit.fisher.freedom, fit.cochran.freedom, fit.left_out) == ((3, 18), (2, 9), ())


@pytest.mark.parametrize("given", ["column", "level", "index"])
def test_blocks_against_statsmodels(composite, given):
    table = composite.assign(day=np.resize(["mon", "tue", "wed", "wed"], len(composite)))
    table["y"] += table.day.map({"mon": 0, "tue": 3, "wed": -1})
    indexed = table.set_index("day")
    source = {"column": table, "level": indexed, "index": indexed.rename_axis("block")}[given]
    fit = experiment.fit_plan(source, list("abc"), "y", blocks=None if given == "index" else "day")
    formula = "y ~ C(day, Sum) + u + v + w + u:v + u:w + v:w + I(u**2) + I(v**2) + I(w**2)"
    ols = smf.ols(formula, table).fit()
    expected = [values.filter(regex="^[^C]") for values in (ols.params, ols.bse, ols.pvalues)]
    assert_allclose([fit.coded, fit.errors, fit.p_values], expected)
    means = smf.ols("y ~ C(run)", table.assign(run=table.groupby([*"abc", "day"]).ngroup())).fit()
    lack = anova_lm(ols, means).iloc[1]
    assert fit.fisher.statistic == pytest.approx(lack["F"])
    assert fit.fisher.freedom == (lack["df_diff"], lack["df_resid"])


def two_level(centre_points, repeats=1):
    x = np.array(list(product([-1, 1], repeat=2)) * repeats + [(0, 0)] * centre_points, float)
    table = pd.DataFrame(np.c_[x, x * [15, 30] + [80, 120]], columns=["u", "v", *FACTORS])
    noise = np.random.default_rng(3).normal(0, 0.05, len(x))
    return table.assign(y=6 + x @ [1, 2] + 0.3 * x.prod(1) + 0.5 * x[:, 0] ** 2 + noise)


@pytest.mark.parametrize(("centre_points", "repeats"), [(0, 2), (4, 1), (1, 3)])
def test_a_two_level_plan_gets_the_terms_that_it_determines(centre_points, repeats):
    table = two_level(centre_points, repeats)
    with pytest.warns(experiment.DataWarning, match="cannot determine x1², x2²"):
        fit = experiment.fit_plan(table, FACTORS, "y")
    ols = smf.ols("y ~ u * v", table).fit()
    assert (list(fit.coded.index), fit.left_out) == (["1", "x1", "x2", "x1x2"], ("x1²", "x2²"))
    assert_allclose([fit.coded, fit.errors, fit.p_values], [ols.params, ols.bse, ols.pvalues])
    assert_allclose(fit.natural, smf.ols("y ~ r_mm * n_rpm", table).fit().params)
    assert_allclose(fit.predict(table), ols.fittedvalues)
    if not centre_points:
        assert (fit.curvature.reason, fit.curvature_size) == ("the plan has no centre points", None)


@pytest.mark.filterwarnings("ignore::fourbar.experiment.DataWarning")
@pytest.mark.parametrize("blocked", [False, True])
def test_curvature_against_statsmodels(blocked):
    table = two_level(5, 2).drop(0).assign(day=[1] * 3 + [2] * 4 + [1, 1, 1, 2, 2])
    table["y"] += blocked * table.day
    fit = experiment.fit_plan(table, FACTORS, "y", blocks="day" if blocked else None)
    curved = smf.ols("y ~ u * v + I(u**2)" + " + C(day)" * blocked, table).fit()
    runs = table.groupby(["u", "v", *["day"] * blocked]).ngroup()
    pure = smf.ols("y ~ C(run)", table.assign(run=runs)).fit()
    assert fit.curvature_size == pytest.approx(curved.params["I(u ** 2)"])
    f = curved.tvalues["I(u ** 2)"] ** 2 * curved.scale / pure.scale
    assert fit.curvature.statistic == pytest.approx(f)
    assert (fit.curvature.freedom, fit.curvature.passed) == ((1, pure.df_resid), False)


@pytest.mark.parametrize(
    ("table", "blocks", "left_out"),
    [
        (PAPER.query("r_mm != 80").assign(y=PAPER.maximum), None, ("x1²",)),
        (two_level(0, 2).eval("day = u * v"), "day", ("x1x2", "x1²", "x2²")),
    ],
)
def test_other_terms_that_a_plan_cannot_determine(table, blocks, left_out):
    with pytest.warns(experiment.DataWarning, match=", ".join(left_out)):
        assert experiment.fit_plan(table, FACTORS, "y", blocks=blocks).left_out == left_out


@pytest.mark.parametrize(
    "headings",
    [
        "StdOrder,RunOrder,CenterPt,Blocks,r_mm,n_rpm",
        "Std,Run,Space Type,Block,A:Crank (mm),B:Speed (rpm)",
        "run.no.in.std.order,run.order,Pattern,Block,r_mm,n_rpm",
        "Exp No,Run Order,A,Блок,r_mm,n_rpm",
    ],
)
@pytest.mark.parametrize("blocks", [[1, 1, 1], [1, 2, 1], ["Day 1", "Day 2", "Day 1"]])
def test_bookkeeping_is_no_response_and_blocks_are_the_index(tmp_path, headings, blocks):
    rows = "1,3,-1,{},65,90,5\n2,1,1,{},95,90,6\n3,2,0,{},80,120,7\n".format(*blocks)
    text = f"{headings},Power\n{rows}"
    plan = plan_from(tmp_path, text)
    assert plan.to_dict("list") == {
        "r_mm": [65, 95, 80],
        "n_rpm": [90, 90, 120],
        "Power": [5, 6, 7],
    }
    several = len(set(blocks)) > 1
    assert (plan.index.name, list(plan.index)) == (
        ("block", blocks) if several else (None, [0, 1, 2])
    )


def test_a_counter_under_any_heading_is_no_response(tmp_path):
    rows = [f"{number},65,90,2.5" for number in (3, 1, 6, 2, 5, 4)]
    text = "\n".join(["Versuch,r_mm,n_rpm,y", *rows])
    with pytest.warns(experiment.DataWarning, match="'Versuch' only numbers the rows"):
        assert list(plan_from(tmp_path, text)) == [*FACTORS, "y"]


def test_repeats_across_may_be_headed_as_runs(tmp_path):
    text = "r_mm,n_rpm,Run 1,Run 2\n65,90,1.5,2.5\n"
    assert plan_from(tmp_path, text)["run"].tolist() == [1.5, 2.5]


def test_a_unit_in_a_note_holds_for_bare_responses(tmp_path):
    text = "Torque unit: N-mm\nr_mm,n_rpm,y1,y2\n65,90,1500,2500\n"
    assert plan_from(tmp_path, text)["y"].tolist() == [1.5, 2.5]


@pytest.mark.parametrize("mark", ["", "*", ".", "NA"])
def test_a_lost_run_is_left_out(tmp_path, mark):
    text = f"r_mm,n_rpm,y\n65,90,1.5\n80,90,{mark}\n95,90,3.5\n"
    with pytest.warns(experiment.DataWarning, match="line 3: this row holds no measurement"):
        plan = plan_from(tmp_path, text)
    assert plan.to_dict("list") == {"r_mm": [65, 95], "n_rpm": [90, 90], "y": [1.5, 3.5]}


@pytest.mark.parametrize(
    "headings", ["Random Block,Pred Formula Y,Residual Y", "$BlockV,FITS1,RESI1"]
)
def test_other_names_for_blocks_and_a_stored_fit(tmp_path, headings):
    text = f"r_mm,n_rpm,y,{headings}\n65,90,1.5,1,1.4,0.1\n95,90,3.5,2,3.6,-0.1\n"
    plan = plan_from(tmp_path, text)
    assert (list(plan), plan.index.tolist()) == ([*FACTORS, "y"], [1, 2])


@pytest.mark.parametrize("levels", [(-1, 1), (0.065, 0.095)])
def test_coded_levels_and_bare_metres_get_a_warning(tmp_path, levels):
    text = "Crank,Speed,y\n{},90,1.5\n{},90,3.5\n".format(*levels)
    with pytest.warns(experiment.DataWarning, match="'Crank' is read in mm"):
        assert tuple(plan_from(tmp_path, text).r_mm) == levels


def test_a_row_marked_as_excluded_gets_a_warning(tmp_path):
    text = "Incl/Excl,r_mm,n_rpm,y\nIncl,65,90,1.5\nExcl,95,90,50\n"
    with pytest.warns(experiment.DataWarning, match="line 3: this row is marked 'Excl'"):
        assert plan_from(tmp_path, text).y.tolist() == [1.5, 50]


@pytest.mark.parametrize(
    ("maximum", "minimum", "lobes"),
    [
        (-0.3, -20, ["maximum", "minimum"]),
        (20, 0.3, ["maximum", "minimum"]),
        (12, 9, ["maximum"]),  # sizes, with the sign left out
    ],
)
def test_peaks_of_one_sign_under_a_heavy_load(maximum, minimum, lobes):
    plan = pd.DataFrame([[80, 120, maximum, minimum]], columns=[*FACTORS, "Mmax", "Mmin"])
    assert list(Study(plan).lobes.values()) == lobes


@pytest.mark.parametrize(
    ("name", "value", "unnamed", "lobe", "quantity"),
    [
        ("torque", 2, "peak", "maximum", "maximum"),
        ("y", -2, "mean", "mean_negative", "mean_negative"),
        ("mean torque", -2, "peak", "mean_negative", "mean torque"),
        ("Максимум момента", -2, "mean", "minimum", "Максимум момента"),
        ("torque_positive", -2, "mean", None, "torque_positive"),
        ("torque_negative", 2, "mean", None, "torque_negative"),
    ],
)
def test_a_torque_is_known_by_its_name_and_sign(name, value, unnamed, lobe, quantity):
    study = Study(pd.DataFrame([[80, 120, value]], columns=[*FACTORS, name]), unnamed)
    assert (study.lobes.get(name), study.quantity(name)) == (lobe, quantity)


def test_the_levels_are_converted_to_millimetres_and_rpm(tmp_path):
    plan = plan_from(tmp_path, "Crank (m),Speed (rad/s),y\n0.08,3.14159265,5\n0.1,6.2831853,7\n")
    assert_allclose(plan[FACTORS], [[80, 30], [100, 60]], rtol=1e-7)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("r_mm,n_rpm\n65,90\n80,120\n", "no column of measurements"),
        ("block,r_mm,n_rpm,y\n,65,90,1.5\n1,80,120,2.5\n2,95,90,4.5\n", "no value under 'block'"),
        ("r_mm,n_rpm,M (stone)\n65,90,1.5\n80,120,2.5\n", "stone"),
    ],
)
def test_a_plan_that_cannot_be_read(tmp_path, text, cause):
    with pytest.raises(experiment.DataError, match=cause):
        plan_from(tmp_path, text)


@pytest.mark.parametrize("heading", ["M (kg)", "Torque limiter (mm)"])
def test_a_heading_that_only_resembles_a_torques_keeps_its_unit(tmp_path, heading):
    plan = plan_from(tmp_path, f"r_mm,n_rpm,{heading}\n65,90,1.5\n80,120,2.5\n")
    assert plan[heading].tolist() == [1.5, 2.5]


@pytest.mark.parametrize("unit", [0.001, 1])
def test_a_row_without_levels_is_no_second_lobe_if_its_sign_is_the_same(tmp_path, unit):
    rows = [f"{r},{rpm},{unit * r:g}" for r, rpm in product((60, 80, 100), (120, 150, 180))]
    rows.insert(2, f",,{unit * 70:g}")
    text = "\n".join(["r_mm,rpm,Torque", *rows])
    with pytest.raises(experiment.DataError, match="no value for the crank length or the speed"):
        plan_from(tmp_path, text)
