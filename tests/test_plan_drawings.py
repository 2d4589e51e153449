"""What the page and the manuscript are given of a plan: tables, equations, maps and statements."""

import re
import runpy
import sys
from dataclasses import replace

import designs
import numpy as np
import pandas as pd
import pytest
import yaml
from conftest import ROOT, blocks
from designs import USUAL
from numpy.testing import assert_allclose

from fourbar.experiment.campaign import read_campaign
from fourbar.experiment.comparison import Study
from fourbar.report.drawing import Picture, Polynomial, Table
from fourbar.report.parameters import papers_rig
from fourbar.report.tables import body
from fourbar.report.words import to_html, to_plain

sys.path.insert(0, str(ROOT / "notebooks"))
from drawings import force_experiment, force_fits, force_surfaces

EXAMPLE = ROOT / "data/example/next-experiment.csv"
RUN = papers_rig().run(80, 120)


def study_of(path, is_own=True):
    lab = read_campaign(path)
    return Study(lab.plan, "mean", str(path) if is_own else None, lab.factors)


@pytest.fixture(scope="module")
def example():
    return study_of(EXAMPLE)


@pytest.fixture(scope="module")
def paper():
    return study_of(ROOT / "data/force/measurements.csv", is_own=False)


@pytest.fixture
def study(tmp_path):
    def saved_and_studied(table):
        table.to_csv(tmp_path / "plan.csv", index=False)
        return study_of(tmp_path / "plan.csv")

    return saved_and_studied


def only(kind, items):
    return [item for item in items if isinstance(item, kind)]


def lines(table):
    headings = [to_plain(column.heading) for column in table.layout]
    return [headings, *([to_plain(cell) for cell in row] for row in body(table.layout))]


def value_of(equation, **values):
    total = 0
    for size, factors in equation.terms:
        number = to_plain(size).translate(str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789"))
        total += float(number.replace("·10", "e")) * np.prod([values[to_plain(f)] for f in factors])
    return total


def test_the_example_is_what_its_script_makes():
    script = runpy.run_path(str(EXAMPLE.with_name("next_experiment.py")))
    assert script["plan_text"]() == EXAMPLE.read_text(encoding="utf-8")


def test_the_example_gives_back_the_throughput_that_it_was_made_from(example):
    fit = example.fits["Throughput Q (kg/h)"].reduced()
    true = pd.Series({"1": 400, "x1": 50, "x2": 70, "x3": 100, "x1x3": 15, "x3²": -25})
    assert (abs(fit.coded - true) < 2 * fit.errors).all() and fit.fisher.passed


def test_the_choices_are_stated(example, paper):
    said = {choice.what: choice.which for choice in force_experiment.choices(example)}
    assert said["Factors"] == "Crank (mm); Speed (rpm); Charge m (kg)"
    assert said["Responses"].endswith("Minimum (N·m); Power P (W); Throughput Q (kg/h)")
    assert "the centre 10 and the step 5 (±1 at the corners)" in said["Coding of x3"]
    assert said["Columns of the plan that were not used"] == "Run"
    assert not force_experiment.choices(paper)


def test_table_1_has_the_star_levels_and_a_dash_for_a_lost_one(study):
    x = designs.composite(designs.factorial(2), 1.4)
    (table,) = force_experiment.levels(study(designs.table(x[x[:, 1] < 1.4])))
    assert [line[2:] for line in lines(table)] == [
        ["step", "−α", "−1", "0", "+1", "+α", "star arm α"],
        ["15", "59", "65", "80", "95", "101", "1.4"],
        ["30", "78", "90", "120", "150", "–", "1.4"],
    ]


def test_table_1_lists_levels_that_the_coding_does_not_show(study):
    (table,) = force_experiment.levels(study(designs.table(USUAL["hexagon"])))
    assert lines(table)[2][-1] == "94.02; 120; 145.98"


def test_the_papers_table_2_has_its_matrix_in_merged_cells(paper):
    means, _peaks = force_experiment.measurements(paper)
    assert lines(means)[0][2:8] == ["x₀", "x₁", "x₂", "x₁x₂", "x₁² − 2/3", "x₂² − 2/3"]
    assert lines(means)[9][:9] == [
        "star points",
        "5",
        "+",
        "+",
        "0",
        "0",
        "+1/3",
        "−2/3",
        "9.28471",
    ]
    assert all(column.heights == [2, 0] * 9 for column in means.layout[1:8])
    assert "paper's rig" in means.note and "paper" not in means.caption


def test_each_response_keeps_its_digits_and_its_unit(example):
    means, peaks = force_experiment.measurements(example)
    first = pd.read_csv(EXAMPLE, skiprows=1).iloc[:3]
    assert lines(means)[2][5:9] == ["P", *(f"{power:.1f}" for power in first["Power P (W)"])]
    assert "Q – Throughput (kg/h)" in to_plain(means.key) and "N·m" not in means.caption
    assert_allclose(peaks.data.loc[0, ["y1", "y2", "y3"]].tolist(), first["Minimum (Nm)"])
    assert all("simulated" in table.caption and not table.note for table in (means, peaks))


def test_no_response_is_padded_to_anothers_digits(example):
    means, _peaks = force_experiment.measurements(example)
    decimals = {
        (row[5], len(cell.partition(".")[2])) for row in lines(means)[1:] for cell in row[6:]
    }
    assert decimals == {("M_mean^(−)", 2), ("P", 1), ("Q", 1)}


def test_a_star_level_has_its_sign_and_the_digits_of_table_1(study):
    own = study(designs.table(designs.composite(designs.factorial(2), 1.4)))
    (table,) = force_experiment.measurements(own)
    x1 = next(column for column in table.layout if to_plain(column.heading) == "x₁")
    assert set(x1.texts) == {"+", "−", "0", "+1.4", "−1.4"}


def test_the_two_rows_of_a_run_are_explained(paper):
    means, peaks = force_experiment.measurements(paper)
    assert means.key == peaks.key == "Upper row: positive moment; lower row: negative moment"
    assert force_experiment.key_to_rows(paper, ["minimum", "maximum"]).startswith("Upper row: neg")
    assert not force_experiment.key_to_rows(paper, ["minimum", "maximum"], ["mean_positive"])


def test_a_users_symbol_slopes_and_the_words_stay_text(study):
    heading = "$a$ mass m (kg)"
    own = study(designs.table(USUAL["Box–Behnken 3"]).rename(columns={"charge": heading}))
    title = to_html(force_experiment.titled(own, heading))
    assert title == "<span>$</span>a<span>$</span> mass <i>m</i> (kg)"
    first, second, *_rest = force_surfaces.surfaces(own, RUN)
    assert "plan: <i>m</i> = 10 kg" in to_html(first.caption)
    assert second.drawn.axes[0].get_ylabel() == r"\$a\$ mass $m$ (kg)"
    real = only(Polynomial, force_fits.regressions(own))[1]
    assert "(r in mm, n_k in rpm, m in kg)" in to_plain(real.title)


def test_many_repeats_are_summed_up_for_a_reader_and_kept_for_a_program(study):
    plan = designs.table(USUAL["3²"], repeats=30)
    (table,) = force_experiment.measurements(study(plan))
    first = plan.power[:30]
    assert lines(table)[1][-3:] == ["30", f"{first.mean():.2f}", f"{first.std():#.3g}"]
    assert table.data["y30"][0] == first[29]


def test_a_russian_torque_behaves_as_an_english_one(study):
    plan = designs.table(USUAL["3²"]).rename(columns={"power": "a"}).eval("b = a + r_mm / 50")
    drawn = []
    for heading in ("Torque {} (Nm)", "Момент {}, Н·м"):
        one = study(plan.rename(columns={"a": heading.format(1), "b": heading.format(2)}))
        items = force_experiment.measurements(one) + force_fits.regressions(one)
        stray = force_experiment.quantity_column(one, one.responses, 9)
        drawn.append([stray, *map(lines, only(Table, items)), *only(Polynomial, items)])
    assert drawn[0] == drawn[1] and drawn[0][0] == []


def test_the_papers_equations_keep_their_numbers_and_are_not_reduced(paper):
    items = force_fits.regressions(paper)
    numbered = {equation.number: equation for equation in only(Polynomial, items)}
    assert set(numbered) == {"", "6", "7", "8", "9"} and len(only(Table, items)) == 1
    assert to_plain(numbered["8"].terms[-1][0]) == "7.1567·10⁻⁴"
    assert value_of(numbered["9"], r=80, n_k=120) == pytest.approx(-5.4516, abs=2e-3)


def test_the_printed_equations_give_the_surface(example):
    items = force_fits.regressions(example)
    equations = [one for one in only(Polynomial, items) if "Throughput" in one.title]
    full = example.fits["Throughput Q (kg/h)"]
    point = pd.DataFrame([[95, 90, 15]], columns=example.factors)
    expected = np.repeat([full.predict(point)[0], full.reduced().predict(point)[0]], 2)
    values = {"x₁": 1, "x₂": -1, "x₃": 1, "r": 95, "n_k": 90, "m": 15}
    assert_allclose([value_of(one, **values) for one in equations], expected, atol=0.3)
    assert [to_plain(one.result) for one in equations] == ["y", "Q", "y", "Q"]
    (on_the_page,) = [text for text in only(str, items) if "Throughput" in text]
    assert re.search(r"Significant terms, in real units: \$Q\$ = −\d+", on_the_page)
    assert all("residual variance" in table.caption for table in only(Table, items))


def test_the_reduced_surface_is_tested_too(example):
    (table,) = force_fits.tests(example)
    throughput = [line[1:3] + line[5:] for line in lines(table)[-3:]]
    assert throughput == [
        ["Cochran", "2; 15", "the variances are homogeneous"],
        ["Fisher", "5; 30", "the model is adequate"],
        ["Fisher, for the significant terms", "9; 30", "the model is adequate"],
    ]


def test_a_test_that_is_not_made_has_dashes_and_a_reason(study):
    (table,) = force_fits.tests(study(designs.table(USUAL["3²"])))
    assert lines(table)[1][2:] == ["–", "–", "–", "not made: no run was repeated"]


def test_surfaces_say_where_the_other_factors_are_held(study):
    own = study(designs.table(USUAL["Box–Behnken 3"]).rename(columns={"charge": "Mass (kg)"}))
    *pictures, predicted = force_surfaces.surfaces(own, RUN)
    held = [re.search(r"plan: (.*?)\.", to_plain(picture.caption))[1] for picture in pictures]
    assert held == ["Mass = 10 kg", "n_k = 120 rpm", "r = 80 mm"]
    assert pictures[2].name == "extra-surfaces-x2-x3"
    assert pictures[2].drawn.axes[0].get_ylabel() == "Mass (kg)"
    assert float(re.search(r"power = ([\d.]+\d)", predicted)[1]) == pytest.approx(200, abs=2)
    (line,) = force_surfaces.power_surfaces(own)
    assert "No response is a torque" in line


def test_the_power_is_the_torque_times_the_speed(paper):
    (picture,) = force_surfaces.power_surfaces(paper)
    centre = picture.data.iloc[len(picture.data) // 2].to_dict()
    watts = {"mean_positive_w": 6.037 * 4 * np.pi, "mean_negative_w": -5.451 * 4 * np.pi}
    assert centre == pytest.approx({"r_mm": 80, "n_rpm": 120} | watts, rel=2e-4)


def test_the_papers_surfaces_predict_nothing_for_another_linkage(paper):
    other = replace(papers_rig(), reach_mm=600).run(80, 120)
    (picture,) = force_surfaces.surfaces(paper, other)
    assert isinstance(picture, Picture) and picture.key.count("fails Fisher's test") == 2
    assert "extrapolations" in force_surfaces.surfaces(paper, papers_rig().run(100, 120))[-1]


def test_the_walk_through_quotes_what_the_example_gives(example):
    page = "docs/next-experiment.md"
    assert blocks(page, "text")[0] in EXAMPLE.read_text(encoding="utf-8")
    parameters = EXAMPLE.with_suffix(".yaml").read_text(encoding="utf-8")
    assert yaml.safe_load(blocks(page, "yaml")[0]) == yaml.safe_load(parameters)
    said = {f"force, {choice.what}: {choice.which}" for choice in force_experiment.choices(example)}
    assert set(blocks(page, "console")[0].splitlines()[:3]) <= said

    quoted = re.search(r"> y = (.*)", (ROOT / page).read_text(encoding="utf-8"))[1]
    coefficients = re.findall(r"-?[0-9.]+", quoted.replace("− ", "-"))
    reduced = example.fits["Throughput Q (kg/h)"].reduced()
    assert_allclose(np.array(coefficients, float), reduced.coded, atol=0.05)
    verdicts = [(fit.cochran.passed, fit.fisher.passed) for fit in example.fits.values()]
    assert verdicts == [(True, False), (False, True), (True, True), (True, True)]


def test_the_samples_in_the_manual_are_read(tmp_path, monkeypatch):
    for sample, first in zip(blocks("docs/plans.md", "text"), (6.26, -2.11), strict=True):
        (tmp_path / "plan.csv").write_text(sample, encoding="utf-8")
        assert read_campaign(tmp_path / "plan.csv").plan.iloc[0].tolist() == [65, 90, 2.21, first]
    monkeypatch.chdir(ROOT)
    exec(blocks("docs/plans.md", "python")[0], names := {})
    assert len(names["short"].coded) == 6
