"""Whose k they are, whether they hold a load, and what the force lesson's drawings say of them."""

import functools
from dataclasses import replace

import numpy as np
import pytest
from conftest import ROOT
from numpy.testing import assert_allclose
from rig_plans import SETTINGS, idle, loaded, plan, study, with_charge

import fourbar as fb
from fourbar import experiment
from fourbar.experiment import DataWarning, comparison, design, influence, overlay, ripple
from fourbar.report import project, tables, words
from fourbar.report.drawing import Picture, Table
from fourbar.report.parameters import papers_rig
from fourbar.report.statements import Assumed, Choice, Headline

project.find_drawings()
from drawings import force, force_design, force_drive, force_gap, force_records  # noqa: E402

pytestmark = pytest.mark.filterwarnings("error")

RIG = papers_rig()
RUN = RIG.run(80, 120)
PAPERS = comparison.Study(experiment.read_plan(ROOT / "data/force/measurements.csv"))
PAPERS_K = pytest.approx((1.23, 1.29), abs=0.005)
SMALL = replace(
    RIG,
    reach_mm=50,
    rocker_mm=60,
    coupler_mass_kg=0.02,
    rocker_mass_kg=0.025,
    rocker_centre_mm=30,
    rocker_inertia_kgm2=3e-5,
    bar_mass_kg=0,
    pin_mass_kg=0,
    gravity=0,
)


def only(items, kind):
    return [item for item in items if isinstance(item, kind)]


def cells(table):
    return [[words.to_plain(cell) for cell in row] for row in tables.body(table.layout)]


def motor(found, run=RUN, load_nm=20, given=()):
    work = force_drive.Work(run, load_nm, 0, dict.fromkeys(given, 1).get)
    torque = design.working_loads(run, load_nm, 0).torque
    return force_drive.motor(work, design.size_motor(run, torque, *found.largest_k), found)


@functools.cache
def under_an_unstated_load():
    return influence.Influence(study(plan(loaded(60), noise=0.01)), RIG)


def test_with_another_geometry_the_papers_plan_stays_on_the_papers_rig():
    found = influence.compare(PAPERS, SMALL)
    assert found.largest_k == PAPERS_K
    assert_allclose(found.theory.iloc[8], [5.6509, -5.3004, 12.1062, -9.6070], atol=1e-3)
    table = only(force_gap.coefficients(found, SMALL.run(10, 1500)), Table)[0]
    assert len(table.data) == 36
    assert "those of the paper's rig" in table.caption and "what-if" not in table.caption
    assert "borrowed" in motor(found, SMALL.run(10, 1500), 0.05)[0].caption


def test_with_other_masses_table_4_is_a_what_if_and_k_is_borrowed():
    found = influence.compare(PAPERS, replace(RIG, bar_mass_kg=40).as_measured(60))
    assert found.rig.load_nm == 0
    assert found.k.max().max() < 1 and found.largest_k == PAPERS_K
    assert "what-if" in only(force_gap.coefficients(found, RUN), Table)[0].caption
    assert "borrowed" in motor(found)[0].caption


def test_the_papers_k_are_borrowed_only_outside_the_papers_plan():
    found = influence.compare(PAPERS, RIG.as_measured(60))
    assert found.largest_k == PAPERS_K
    settings = (65, 90), (95, 150), (64, 120), (96, 120), (80, 89), (80, 151)
    assert [found.lends_k_to(RIG.run(*at)) for at in settings] == [False] * 2 + [True] * 4
    assert "borrowed" not in motor(found)[0].caption
    assert "does not apply" in only(force_gap.coefficients(found, RUN), str)[0]


@pytest.mark.parametrize(("load", "turning"), [(60, "clockwise"), (-15, "counter-clockwise")])
def test_a_load_that_was_not_stated_is_named(load, turning):
    measured = study(plan(loaded(load), scale=1.1, noise=0.05))
    with pytest.warns(DataWarning, match=f"set plan_load_nm: .* and plan_turning: {turning}\\."):
        found = influence.compare(measured, RIG)
    assert found.unstated_load.size == pytest.approx(abs(load), rel=0.1)
    assert np.isnan(found.largest_k).all()
    stated = influence.compare(measured, RIG.as_measured(abs(load), turning))
    assert stated.k.mean().mean() == pytest.approx(1.1, abs=0.02)


def test_a_small_load_is_named_if_the_paired_test_bears_it_out():
    with pytest.warns(DataWarning, match="plan_turning: counter-clockwise"):
        found = influence.compare(study(plan(loaded(-8), noise=0.05)), RIG)
    assert found.unstated_load.size == pytest.approx(8, abs=1.5)


def test_a_load_is_named_on_too_few_runs_for_a_paired_test():
    table = plan(loaded(60), noise=0.01, settings=SETTINGS[::4])[["r_mm", "n_rpm", "minimum"]]
    with pytest.warns(DataWarning, match="plan_load_nm"):
        influence.compare(study(table), RIG)


def test_a_lobe_that_the_theory_lacks_has_no_k():
    rig = replace(RIG, coupler_mm=900, pivot_y_mm=-300, reach_mm=500).as_measured(900)
    found = influence.Influence(study(plan(settings=[(95, 150)])), rig)
    assert list(found.k.iloc[0].isna()) == [True, False, False, False]


def test_a_load_that_was_stated_but_is_not_there_is_named():
    with pytest.warns(DataWarning, match="with no load.* for 60 N·m.* plan_load_nm: 0\\."):
        influence.compare(study(plan(noise=0.01)), RIG.as_measured(60))


@pytest.mark.parametrize(
    "table",
    [
        lambda: PAPERS.plan,
        lambda: PAPERS.plan[["r_mm", "n_rpm", "minimum"]],
        lambda: plan(scale=2.5, noise=0.01),
        lambda: plan(noise=0.08),
        lambda: plan(loaded(1)),
        lambda: plan(lambda r, n: idle(r, n) - 1.5, noise=0.01),
    ],
    ids=["the paper's", "one sign", "a scale", "scatter", "too small to matter", "an offset"],
)
def test_another_fault_is_not_taken_for_a_load(table):
    assert influence.compare(study(table()), RIG).unstated_load is None


def test_a_k_that_holds_a_load_is_kept_from_the_motor():
    table, remark, *_headlines = motor(under_an_unstated_load(), load_nm=60)
    assert table.data["working times k"].isna().all() and len(table.layout) == 3
    assert "plan_load_nm" in remark


@pytest.mark.parametrize(("load", "braking"), [(60, "maximum"), (-60, "minimum")])
def test_under_a_stated_load_the_motor_takes_the_k_of_the_driving_lobes(load, braking):
    table = plan(loaded(load))
    table[braking] *= 1.05
    rig = RIG.as_measured(60, "clockwise" if load > 0 else "counter-clockwise")
    found = influence.compare(study(table), rig)
    assert found.largest_k == pytest.approx((1, 1), abs=0.002)
    sizes = motor(found, load_nm=60)[0].data.set_index("at the crank")
    # 60 N·m through the swing of 15.72°, there and back, twice a second.
    power = 60 * np.radians(15.72) * 4
    assert sizes.loc["mean power (W)", "working times k"] == pytest.approx(power, rel=0.003)
    items = force_gap.coefficients(found, RUN)
    assert Choice("Load while measuring", f"60 N·m, turning {rig.turning}") in items
    assert f"60 N·m, with the crank turning {rig.turning}." in only(items, Table)[0].caption


def test_a_further_factor_that_moves_k_may_be_a_load():
    found = influence.compare(with_charge(plan(), 0.3), RIG)
    assert np.isnan(found.largest_k).all()
    table = only(force_gap.coefficients(found, RUN), Table)[0]
    assert "includes only r and n_k" in words.to_plain(table.caption)
    assert list(table.data.columns[-2:]) == ["k", "charge"]
    harmless = influence.compare(with_charge(plan(), 0.01), RIG)
    stated = influence.compare(with_charge(plan(loaded(60)), 0.3), RIG.as_measured(60))
    assert_allclose([harmless.largest_k, stated.largest_k], [[1.02] * 2, [1.6] * 2], rtol=0.002)


def test_a_plan_without_a_torque_gets_one_line():
    table = plan()[["r_mm", "n_rpm"]].assign(throughput=400.0)
    found = influence.compare(study(table), RIG)
    assert len(force_gap.coefficients(found, RUN) + force_gap.suspects(found)) == 1
    assert len(motor(found)[0].layout) == 3


def test_the_gaps_table_gives_the_load_and_marks_a_bound():
    table, *remarks = force_gap.suspects(under_an_unstated_load())
    sizes = table.data.set_index("suspect")["best size"]
    load = sizes["a load on the rocker, turning clockwise"]
    assert float(load.split()[1]) == pytest.approx(60, abs=0.5) and load.endswith("N·m")
    assert sizes["a load on the rocker, turning counter-clockwise"] == "load 0 N·m*"
    assert "bound" in table.key and sizes["more inertia on the rocker"].startswith("inertia +")
    assert len({len(cell.partition(".")[2]) for row in cells(table) for cell in row[2:]}) == 1
    assert [column.group for column in table.layout[2:]] == ["rms error (%)"] * 2
    assert "a load on the rocker, turning clockwise." in remarks[-1]


@pytest.mark.parametrize(
    ("runs", "said"), [(5, "too few runs to judge"), (9, "no suspect is needed")]
)
def test_no_cause_is_named_without_grounds(runs, said):
    found = influence.compare(study(plan(noise=0.01, settings=SETTINGS[:runs])), RIG)
    (remark,) = only(force_gap.suspects(found), str)
    assert said in remark


@pytest.mark.parametrize("given", [(), ("load_nm",), ("load_nm", "friction_radius_mm")])
def test_only_what_was_not_given_is_called_assumed(given):
    work = force_drive.Work(RUN, 20, 1, dict.fromkeys(given, 1).get)
    items = force_drive.joint_forces(work, RUN.loads().reactions)
    assert only(items, Picture)[0].caption.count("assumed") == 2 - len(given)
    assert len(only(items, Assumed)) == 2 - len(given)
    assert only(items, Headline)[0].amount == "281.3 N"


def test_a_small_machine_keeps_its_digits_and_lacks_what_it_lacks():
    run = SMALL.run(10, 1500)
    loads, work = run.loads(), force_drive.Work(run, 0, 0, {}.get)
    wheel = fb.flywheel(loads.torque, 50 * np.pi, 0.05, loads.inertia)
    items = force_drive.flywheel(work, ripple.free_speed(run, loads, wheel), wheel, 0.05)
    assert "fluctuation is assumed to be 5 %" in only(items, Picture)[0].caption
    assert "·10⁻⁵ kg·m² the speed fluctuates by 5.00 %" in only(items, str)[0]

    drives = [design.as_built(run), design.balance(run), design.balance(run)]
    machines = [run.fitted_with(drive, 0.01) for drive in drives]
    assert "with a spring" in force_design.balanced_torque(run, machines[1])[0].caption
    costs = [design.price(machine, 0.05) for machine in machines]
    (table,) = force_design.prices(work, drives, costs, 10, 0.05)
    assert len(table.data) == 12 and "counterweight" not in f"{table.caption} {cells(table)}"
    assert all(row[2].strip("0.") for row in cells(table))


def test_a_slow_machine_gets_no_spring():
    run = RIG.run(80, 20)
    best = design.balance(run)
    balanced = run.fitted_with(best, 0.15)
    assert "with a counterweight, for" in force_design.balanced_torque(run, balanced)[0].caption
    work = force_drive.Work(run, 0, 0, {"counterweight_radius_mm": 150, "fluctuation": 0.05}.get)
    (table,) = force_design.prices(work, [best] * 3, [design.price(balanced, 0.05)] * 3, 150, 0.05)
    assert "spring" not in str(cells(table)) and "assumed" not in table.caption


def test_a_caption_says_whether_the_machine_is_loaded():
    idle_items = force.torque(RUN, RUN.moment, fb.lobes(RUN.moment))
    idle_items += force_design.sensitivities(RUN, design.sensitivities(RUN))
    assert all("no load or friction" in item.caption for item in idle_items)
    for load, said in ((0, "for no load"), (60, "for a load of 60 N·m")):
        run = RIG.as_measured(load).run(80, 120)
        recording = overlay.examine(run, None, None, None)
        items = force_records.record(run, recording) + force_records.reduction(run, recording)
        assert all(said in item.caption and "80 mm" in item.caption for item in items)


def test_the_motors_k_is_said_to_be_the_largest_at_its_load():
    assert "largest in the plan, with no load" in motor(influence.compare(PAPERS, RIG))[0].caption
    table = plan(loaded(60))
    table["mean_positive"] *= 1.02
    caption = motor(influence.Influence(study(table), RIG.as_measured(60)))[0].caption
    assert "at a load of 60 N·m" in caption and "braking moment are left out" in caption


@pytest.mark.parametrize(("r_mm", "is_assumed"), [(80, False), (100, True)])
def test_the_worked_pose_names_its_rows_and_what_is_assumed(r_mm, is_assumed):
    (table,) = force.worked_pose(RIG.run(r_mm, 120, 1.0), {"my own (N)": 1.5})
    assert ("data (AC₂, J_C2) are assumed" in words.to_plain(table.caption)) == is_assumed
    assert ["acceleration of gravity", "g", "9.81", "m/s²"] in cells(table)
    assert cells(table)[-1] == ["", "my own", "1.5", "N"]


def test_one_response_that_moves_with_a_further_factor_is_enough_to_withhold_k():
    table = with_charge(plan(), 0).plan
    table["maximum"] *= 1 + 0.3 * table.charge
    assert np.isnan(influence.Influence(study(table, ["charge"]), RIG).largest_k).all()


@pytest.mark.parametrize("change", [{"reach_mm": 500}, {"bar_mass_kg": 10}])
def test_either_another_geometry_or_other_masses_borrow_the_papers_k(change):
    assert influence.Influence(PAPERS, replace(RIG, **change)).is_borrowed
    assert not influence.Influence(PAPERS, RIG).is_borrowed
