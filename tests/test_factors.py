"""Which columns of a plan are factors, and how they are coded."""

import designs
import numpy as np
import pandas as pd
import pytest
from designs import CENTRE, NAMES, STEP, USUAL
from numpy.testing import assert_allclose

from fourbar import experiment
from fourbar.experiment import DataError, DataWarning
from fourbar.experiment.coding import find_coding
from fourbar.experiment.comparison import Study

pytestmark = pytest.mark.filterwarnings("error::fourbar.experiment.DataWarning")

NINE = designs.table(USUAL["3²"], repeats=3)
THREE = designs.table(USUAL["Box–Behnken 3"], repeats=2)


@pytest.fixture
def read(tmp_path):
    def saved_and_read(table, **options):
        table.to_csv(tmp_path / "plan.csv", index=False)
        return experiment.read_plan(tmp_path / "plan.csv", **options)

    return saved_and_read


def without_each_run(x):
    return [x[(x != lost).any(axis=1)] for lost in np.unique(x, axis=0)[:: 1 + len(x) // 20]]


@pytest.mark.parametrize("name", USUAL)
def test_the_factors_of_a_usual_plan_are_found(read, name):
    table = designs.table(USUAL[name])
    plan = read(table)
    assert plan.attrs["factors"] == list(table.columns[:-1])
    assert_allclose(plan, table)


@pytest.mark.parametrize("name", ["2³", "rotatable 3", "Box–Behnken 3"])
def test_a_factor_is_still_found_when_a_run_is_lost(read, name):
    for x in without_each_run(USUAL[name])[::3]:
        assert read(designs.table(x, repeats=2)).attrs["factors"] == NAMES[:3]


@pytest.mark.parametrize("name", USUAL)
def test_a_usual_plan_gets_its_usual_coding_whichever_run_is_lost(name):
    count = USUAL[name].shape[1]
    for x in [USUAL[name], *without_each_run(USUAL[name])]:
        coding = find_coding(designs.table(x).to_numpy()[:, :-1], NAMES[:count])
        assert_allclose(coding.levels.T, [CENTRE[:count], STEP[:count]])
        assert not coding.doubts


def test_a_hexagon_may_stand_on_a_side():
    coding = find_coding(designs.table(USUAL["hexagon"][:, ::-1]).to_numpy()[:, :2], NAMES[:2])
    assert_allclose(coding.levels.T, [CENTRE[:2], STEP[:2]])


def test_a_grid_of_many_levels_is_coded_by_its_extremes():
    table = designs.table(designs.factorial(2, (-1, -0.8, -0.2, 0.1, 0.5, 1)))
    assert_allclose(experiment.fit_plan(table, NAMES[:2], "power").levels.T, [[80, 120], [15, 30]])


@pytest.mark.parametrize(
    "x",
    [
        np.random.default_rng(0).uniform(-1, 1, (12, 2)),
        np.vstack([designs.factorial(2, (-1, -0.3, 0.3, 1)), [10, 1]]),  # a mistyped level
    ],
)
def test_the_coding_of_an_unusual_plan_is_in_doubt_until_it_is_stated(x):
    table = designs.table(x)
    with pytest.warns(DataWarning, match=r"coding is in doubt.*plan_levels"):
        experiment.fit_plan(table, NAMES[:2], "power")
    stated = {"r_mm": (80, 60 if x.max() > 1 else 15), "n_rpm": (120, 30)}
    fit = experiment.fit_plan(table, NAMES[:2], "power", levels=stated)
    assert_allclose(fit.levels, list(stated.values()))


def test_a_stated_coding_scales_the_coefficients_and_leaves_the_surface():
    usual = experiment.fit_plan(NINE, NAMES[:2], "power")
    stated = experiment.fit_plan(NINE, NAMES[:2], "power", levels={"r_mm": (80, 30)})
    assert_allclose(stated.coded, usual.coded * [1, 2, 1, 2, 4, 1])
    assert_allclose(stated.natural, usual.natural)


@pytest.mark.parametrize("pair", [(0.08, 0.015), (60, 15), (100, 15), (80, 1), (80, 100)])
def test_a_stated_coding_that_the_levels_contradict(pair):
    (doubt,) = find_coding(NINE.to_numpy()[:, :2], NAMES[:2], {"r_mm": pair}).doubts
    assert "its levels run from 65 to 95" in doubt


@pytest.mark.parametrize(
    ("levels", "cause"),
    [
        ({"crank": (80, 15)}, "'crank', which is no factor"),
        *(
            ({"r_mm": bad}, "a centre and a step")
            for bad in [(80, 0), (80,), 80, "81", (np.nan, 1)]
        ),
    ],
)
def test_a_coding_that_cannot_be_used(levels, cause):
    with pytest.raises(DataError, match=cause):
        experiment.fit_plan(NINE, NAMES[:2], "power", levels=levels)


@pytest.mark.parametrize("heading", ["Crank (mm)", "crank", "r_mm"])
def test_a_study_takes_the_coding_under_the_files_heading(read, heading):
    plan = read(NINE.rename(columns={"r_mm": "Crank (mm)"}))
    assert Study(plan, levels={heading: (75, 10)}).coding.levels.loc["r_mm"].tolist() == [75, 10]


def test_a_crossed_factor_may_have_many_levels(read):
    x = np.array([[*corner, z] for corner in designs.factorial(2) for z in np.linspace(-1, 1, 12)])
    assert read(designs.table(x)).attrs["factors"] == NAMES[:3]


def drawn(*shape, seed=1):
    return np.random.default_rng(seed).uniform(-1, 1, shape)


@pytest.mark.parametrize(
    "table",
    [
        THREE.assign(charge=THREE.charge + 0.05 * drawn(len(THREE))),
        designs.table(np.vstack([np.c_[USUAL["3²"], np.zeros(9)], [[0, 0, -1], [0, 0, 1]]])),
        designs.table(drawn(12, 3), repeats=2),
        NINE.assign(charge=np.random.default_rng(2).choice([5, 10, 15], 27, p=[0.5, 0.3, 0.2])),
    ],
    ids=["read off a gauge", "varied at the centre only", "random levels", "unbalanced"],
)
def test_a_column_that_may_be_a_factor_warns_until_it_is_stated(read, table):
    with pytest.warns(DataWarning, match=r"'charge' is taken as a response.*plan_factors"):
        assert read(table).attrs["factors"] == NAMES[:2]
    assert read(table, factors=["charge"]).attrs["factors"] == NAMES[:3]
    assert read(table, factors=[]).attrs["factors"] == NAMES[:2]


def test_a_column_that_may_be_no_factor_warns(read):
    with pytest.warns(DataWarning, match="'Versuch' is taken as a factor, but may be none"):
        assert "Versuch" in read(NINE.assign(Versuch=[1, 2, 3] * 9)).attrs["factors"]
    uneven = pd.concat([designs.table(USUAL["2³"]), designs.table(USUAL["2³"][[0, 7]], seed=1)])
    with pytest.warns(DataWarning, match="'charge' is taken as a factor, but may be none"):
        assert "charge" in read(uneven).attrs["factors"]


def test_a_factor_in_words(read):
    table = designs.table(USUAL["2³"]).assign(charge=["chalk", "marl"] * 4)
    with pytest.warns(DataWarning, match="'charge' looks like a factor, but holds words"):
        read(table)
    with pytest.raises(DataError, match="write its levels as numbers"):
        read(table, factors=["charge"])


def test_a_coarse_response_is_no_factor(read):
    table = NINE.assign(current=(NINE.power / 20).round())
    assert table.current.nunique() <= 7
    assert Study(read(table)).responses == ["power", "current"]


def test_coded_levels_and_their_products_are_neither_factors_nor_responses(read):
    a, b, c = np.repeat(USUAL["Box–Behnken 3"], 2, axis=0).T
    plan = read(THREE.assign(A=a, B=b, C=c, AB=a * b, x3=c, belt=THREE.n_rpm / 9.55, room=20))
    assert plan.attrs["factors"] == NAMES[:3]
    assert Study(plan, factors=NAMES[:3]).responses == ["power"]


def test_a_factor_that_is_given_only_coded(read):
    table = THREE.assign(charge=(THREE.charge - 10) / 4).rename(columns={"charge": "x3"})
    assert read(table).attrs["factors"] == [*NAMES[:2], "x3"]


@pytest.mark.parametrize(
    "stated", [["Charge (kg)"], ["charge"], "charge", ["r_mm", "CHARGE", "charge"]]
)
def test_a_factor_is_named_with_or_without_its_unit(read, stated):
    plan = read(THREE.rename(columns={"charge": "Charge (kg)"}), factors=stated)
    assert plan.attrs["factors"] == [*NAMES[:2], "Charge (kg)"]


def test_factors_that_cannot_be_used(read):
    with pytest.raises(DataError, match=r"'mass', which is not the heading.*'charge'"):
        read(THREE, factors=["mass"])
    with pytest.raises(DataError, match="line 5: no value for the factor 'charge'"):
        read(THREE.assign(charge=THREE.charge.drop(3)), factors=["charge"])
    seven = designs.table(designs.factorial(6)).assign(seventh=designs.half(7)[:, 6] + 3)
    with pytest.raises(DataError, match=r"may have 4 factors besides crank and speed.* has 5"):
        read(seven)


def test_a_fit_that_leaves_out_a_factor_of_the_plan_warns(read):
    with pytest.warns(DataWarning, match="'charge' is a factor of this plan, but not of the fit"):
        experiment.fit_plan(read(THREE), NAMES[:2], "power")


def test_responses_with_repeats_across_keep_their_units(read):
    table = designs.table(USUAL["3²"])[NAMES[:2]]
    for repeat in (1, 2):
        table[f"Power {repeat} (W)"] = 100 + np.arange(9) + repeat / 4
        table[f"Output {repeat} (kg/h)"] = 300 + np.arange(9) + repeat / 2
    study = Study(read(table))
    assert list(map(study.title, study.responses)) == ["Power (W)", "Output (kg/h)"]
    assert_allclose(study.measured.iloc[0], [100.375, 300.75])
    assert not study.lobes


def test_a_count_of_repeats_under_its_usual_heading_is_no_factor(read):
    assert list(read(NINE.assign(repeat=[1, 2, 3] * 9))) == [*NAMES[:2], "power"]


def test_a_fit_may_leave_out_a_factor_whose_column_was_dropped_or_is_constant(read):
    plan = read(designs.table(USUAL["3³"]))
    for part in (plan.drop(columns="charge"), plan.query("charge == 10")):
        assert len(experiment.fit_plan(part, NAMES[:2], "power").coded) == 6


def test_a_composite_plan_with_an_arm_of_two_is_no_hexagon():
    table = designs.table(designs.composite(designs.factorial(2), 2))
    assert_allclose(experiment.fit_plan(table, NAMES[:2], "power").levels.step, [15, 30])


def test_a_grid_on_two_levels_is_not_in_doubt_for_its_few_runs():
    runs = np.array([[65, 90], [65, 110], [65, 150], [65, 130], [95, 90], [95, 110], [95, 150]])
    assert not find_coding(runs.astype(float), NAMES[:2]).doubts


def test_a_factor_on_two_levels_is_not_in_doubt_for_a_single_run_at_one():
    x = np.vstack([np.c_[USUAL["3²"], -np.ones(9)], [0, 0, 1]])
    coding = find_coding(designs.table(x).to_numpy()[:, :3], NAMES[:3])
    assert_allclose(coding.levels.T, [CENTRE[:3], STEP[:3]])
    assert not coding.doubts


def test_a_plan_with_two_sets_of_star_points_is_no_usual_one():
    x = np.vstack([designs.composite(designs.factorial(2), arm) for arm in (1.5, 2)])
    (doubt,) = find_coding(designs.table(x).to_numpy()[:, :2], NAMES[:2]).doubts
    assert "'r_mm' has the centre 80 and the step 30" in doubt


def test_a_factor_with_a_rounded_middle_level_is_found_when_a_run_is_lost(read):
    table = THREE.replace({"charge": {10: 10.1}}).query("not (r_mm == 65 and charge == 6)")
    assert len(table) == len(THREE) - 2
    assert read(table).attrs["factors"] == NAMES[:3]


def test_a_response_does_not_restate_a_crank_that_is_new_in_every_run(read):
    runs = {"r_mm": [65, 75, 85, 95], "n_rpm": [90, 150, 150, 90]}
    table = pd.DataFrame(runs).assign(torque=[2.1, 7.3, 9.2, 4.4], power=[31, 120, 152, 55])
    assert Study(read(table)).responses == ["torque", "power"]


def test_a_response_that_was_not_read_at_one_crank_is_kept(read):
    table = NINE.assign(stroke=(2.1 * NINE.r_mm).where(NINE.r_mm > 65))
    assert Study(read(table, factors=[])).responses == ["power", "stroke"]


def test_a_factor_far_from_zero_must_be_as_balanced_as_any(read):
    charge = 1000 + np.random.default_rng(2).choice([5, 10, 15], 27, p=[0.5, 0.3, 0.2])
    with pytest.warns(DataWarning, match="'charge' is taken as a response"):
        read(NINE.assign(charge=charge))


def test_a_response_is_kept_though_it_looks_a_little_like_bookkeeping(read):
    odd = {"drift": np.repeat([-1, 1, 3, 0.5, 2, 7, 4, -2, 6], 3), "rare": NINE.r_mm.drop(0) / 10}
    assert Study(read(NINE.assign(**odd), factors=[])).responses == ["power", "drift", "rare"]
    assert Study(read(NINE.assign(power=NINE.r_mm * 2), factors=[])).responses == ["power"]


def test_each_column_is_reported_with_its_role(read):
    reading = read(THREE.assign(torque=THREE.power / 9, note="dry")).attrs["reading"]
    roles = ["crank", "speed", "factor", "response", "torque", "not used"]
    assert [column.role for column in reading.columns] == roles


def test_a_column_is_still_in_doubt_after_a_factor_was_found(read):
    table = designs.table(USUAL["3³"])
    table["moisture"] = np.random.default_rng(2).choice([5, 10, 15], 27, p=[0.5, 0.3, 0.2])
    with pytest.warns(DataWarning, match="'moisture' is taken as a response"):
        assert read(table).attrs["factors"] == NAMES[:3]


def test_a_response_that_rises_in_one_corner_is_no_factor(read):
    is_heavy = (NINE.r_mm - 80) / 15 + (NINE.n_rpm - 120) / 30 > 0
    assert Study(read(NINE.assign(current=2 + is_heavy))).responses == ["power", "current"]


def test_a_response_with_both_signs_in_one_run_is_not_parted(read):
    table = NINE.assign(power=NINE.power.mask(NINE.index == 0, -1))
    assert_allclose(read(table), table)


def test_a_letter_m_in_a_heading_makes_no_torque(read):
    sag = NINE.power / 50
    assert_allclose(read(NINE.assign(**{"Sag at M (mm)": sag}))["Sag at M (mm)"], sag)


def test_blocks_may_be_named_by_numbers_and_words_together(read):
    assert set(read(NINE.assign(block=["1", "2", "spare"] * 9)).index) == {"1", "2", "spare"}


def test_a_response_read_once_is_kept_beside_repeats_across(read):
    table = designs.table(USUAL["3²"]).rename(columns={"power": "Power 1"})
    table = table.assign(**{"Power 2": table["Power 1"] + 1, "noise": 70 + drawn(9)})
    assert Study(read(table)).responses == ["power", "noise"]
    with pytest.raises(DataError, match="broken"):
        read(table.assign(**{"Power 2": "broken"}))


def test_two_factors_of_one_name_are_told_apart_by_their_units(read):
    table = designs.table(designs.factorial(4))
    plan = read(table.rename(columns={NAMES[2]: "Charge (kg)", NAMES[3]: "Charge (%)"}))
    study = Study(plan, factors=plan.attrs["factors"], levels={"charge (kg)": (10, 5)})
    assert study.coding.levels.loc["Charge (kg)"].tolist() == [10, 5]


def test_star_points_on_one_axis_make_no_hexagon_unless_they_are_its_vertices():
    x = np.vstack([designs.factorial(2), [[-1.4, 0], [1.4, 0], [0, 0]]])
    assert_allclose(
        find_coding(designs.table(x).to_numpy()[:, :2], NAMES[:2]).levels.step, [15, 30]
    )


@pytest.mark.parametrize("centre", [68, 92])
def test_a_stated_coding_may_reach_far_on_either_side(centre):
    runs = NINE.to_numpy()[:, :2]
    assert not find_coding(runs, NAMES[:2], {"r_mm": (centre, 10)}).doubts
    assert find_coding(runs, NAMES[:2], {"r_mm": (centre, 8)}).doubts  # 27 mm is over three steps


def test_levels_that_fill_little_of_their_grid_are_in_doubt():
    band = [(a, b) for a in range(7) for b in range(7) if abs(a - b) <= 1]
    (doubt,) = find_coding(np.array(band, float), NAMES[:2]).doubts
    assert "no usual plan" in doubt


def test_a_study_takes_the_coding_under_a_heading_with_a_unit_that_the_file_lacks(read):
    plan = read(NINE.rename(columns={"r_mm": "Crank"}))
    levels = Study(plan, levels={"Crank (mm)": (75, 10)}).coding.levels
    assert levels.loc["r_mm"].tolist() == [75, 10]


def test_of_two_headings_that_look_alike_the_exact_one_is_the_factor(read):
    table = THREE.rename(columns={"charge": "q (kg)", "power": "Q (kg)"})
    assert read(table, factors=["q (kg)"]).attrs["factors"] == [*NAMES[:2], "q (kg)"]


def test_a_note_on_some_rows_is_no_factor_in_words(read):
    table = designs.table(USUAL["2³"]).assign(charge=["", "wet"] * 4)
    assert read(table).attrs["factors"] == NAMES[:2]


def test_a_column_with_a_blank_is_no_factor(read):
    table = THREE.assign(charge=THREE.charge.where(THREE.index != 3))
    assert read(table).attrs["factors"] == NAMES[:2]


def test_a_response_that_falls_into_wide_clusters_is_not_in_doubt(read):
    table = designs.table(USUAL["2³"], repeats=8)
    spread = np.tile(np.linspace(0, 3, 8), 8)  # the steps are narrow, but the cluster is not
    table["charge"] = np.where(table.charge > 10, 10 + spread, spread / 30)
    table["charge"] += np.arange(len(table)) / 1000
    assert read(table).attrs["factors"] == NAMES[:2]


def test_a_column_of_numbers_that_only_names_the_blocks_is_no_factor(read):
    table = pd.concat([NINE.assign(block=1, day=12), NINE.assign(block=2, day=15)])
    assert read(table).attrs["factors"] == NAMES[:2]


def test_a_torque_that_follows_the_crank_alone_is_kept(read):
    plan = read(NINE.assign(**{"Torque (Nm)": NINE.r_mm / 10}))
    assert Study(plan).responses == ["power", "torque"]


@pytest.mark.parametrize("middle", [0, 1000])
def test_levels_read_off_a_gauge_get_a_warning_however_far_from_zero(read, middle):
    table = pd.DataFrame(
        [
            (crank, rpm, level)
            for crank in (60, 80, 100)
            for rpm in (120, 150, 180)
            for level in (-10, 0, 10)
        ],
        columns=["r_mm", "rpm", "Tension"],
    )
    rng = np.random.default_rng(0)
    table["Tension"] = table["Tension"] + middle + rng.uniform(-0.3, 0.3, len(table))
    table["Torque"] = table["r_mm"] * table["rpm"] / 100 + rng.normal(0, 1, len(table))
    with pytest.warns(DataWarning, match="Tension"):
        read(table)
