"""The suspects of the gap: each is planted in a plan, and must be found at its size."""

from dataclasses import replace

import numpy as np
import pytest
from conftest import ROOT
from numpy.testing import assert_allclose
from rig import TURN
from rig_plans import SETTINGS, idle, loaded, plan, study, with_charge, with_masses_times
from scipy import signal, stats

import fourbar as fb
from fourbar import experiment
from fourbar.experiment import comparison, gap, search
from fourbar.experiment.gap import Cause, Suspect
from fourbar.experiment.rig import FINE_TURN
from fourbar.report.parameters import papers_rig

RIG = papers_rig()
PAPERS = comparison.Study(experiment.read_plan(ROOT / "data/force/measurements.csv"))


def suspects(table, rig=RIG):
    return gap.Suspects(study(table), rig)


def rubbing(radius_mm, way, rig=RIG):
    def moment(r_mm, rpm):
        run = rig.run(r_mm, way * rpm)
        return -fb.loads(run.motion, *run.bodies, friction_radius=radius_mm / 1000).torque

    return moment


def ringing(r_mm, rpm, natural_hz=12):
    """The force in a damped spring that holds a shaken mass, by stepping through six turns."""
    natural, moment = 2 * np.pi * natural_hz, idle(r_mm, rpm)[::10]
    spring = [2 * 0.1 * natural, natural**2]
    times = np.arange(6 * 360) / 360 * 60 / rpm
    return signal.lsim((spring, [1, *spring]), np.tile(moment, 6), times)[1][-360:]


@pytest.mark.parametrize(
    ("cause", "size", "moment"),
    [
        ("load", 60, loaded(60)),
        ("load", 200, loaded(200)),
        ("load backward", 25, loaded(-25)),
        ("friction", 0.5, rubbing(0.5, 1)),
        ("friction backward", 0.5, rubbing(0.5, -1)),
        ("offset", -1.5, lambda r, n: idle(r, n) - 1.5),
        ("inertia", 2, lambda r, n: idle(r, n, [(2, 0, 0, 2, 0)])),
        ("elastic", 12, ringing),
    ],
)
def test_a_planted_cause_is_found_at_its_size(cause, size, moment):
    trial = suspects(plan(moment)).test(cause)
    assert trial.size == pytest.approx(size, rel=0.01)
    assert trial.error < 0.002
    assert (trial.scale, trial.at_bound, trial.raised_by) == (1, False, None)


def test_a_load_that_leaves_only_slivers_of_the_braking_lobes_is_found():
    assert suspects(plan(loaded(900))).test("load").size == pytest.approx(900, rel=0.02)


def test_a_lobe_that_theory_lacks_is_missed_only_if_it_was_measured():
    """This linkage never brakes under such a load. Its strokes are far from equal, too."""
    rig = replace(RIG, coupler_mm=900, pivot_y_mm=-300, reach_mm=500).as_measured(900)
    settings = [(95, 150), (80, 150), (95, 90)]
    table = plan(lambda r, n: rig.run(r, n, FINE_TURN).moment, settings=settings)
    table = table.drop(columns="maximum")
    assert list(table.mean_positive > 0) == [False, False, True]
    table.loc[1, "mean_positive"] = 5
    assert_allclose(suspects(table, rig).test().squares[:, 0], [0, 1, 0], atol=0.003)


@pytest.mark.parametrize("turning", ["clockwise", "counter-clockwise"])
def test_the_sharp_peaks_of_a_load_are_met_at_both_dead_points(turning):
    rig = replace(RIG, coupler_mm=700, pivot_y_mm=300).as_measured(200, turning)
    table = plan(lambda r, n: rig.run(r, n, FINE_TURN).moment, settings=[(150, 60), (90, 150)])
    assert suspects(table, rig).test().error < 0.002


def test_two_planted_causes_are_found_together():
    trial = suspects(plan(loaded(60), scale=2.5)).test("load", scaled=True)
    assert (trial.size, trial.scale) == pytest.approx((60, 2.5), rel=0.002)
    trial = suspects(plan(scale=0.1, raised=0.8)).test("peaks", scaled=True)
    assert (trial.size, trial.scale) == pytest.approx((0.8, 0.1), rel=0.005)
    assert not trial.at_bound
    trial = suspects(plan(ringing, raised=0.6)).test("elastic", raised=True)
    assert (trial.size, trial.raised_by) == pytest.approx((12, 0.6), rel=0.02)


@pytest.mark.parametrize("turning", ["clockwise", "counter-clockwise"])
def test_a_load_is_found_whole_whatever_load_was_stated(turning):
    trial = suspects(plan(loaded(60)), RIG.as_measured(20, turning)).test("load")
    assert trial.size == pytest.approx(60, rel=0.002)


@pytest.mark.parametrize("turning", ["clockwise", "counter-clockwise"])
def test_friction_in_one_direction_takes_the_stated_load_with_it(turning):
    under_load = suspects(plan(loaded(60)), RIG.as_measured(60, turning))
    assert under_load.test("friction").error < 0.002
    assert under_load.test("friction backward").error > 0.5


def test_a_size_that_cannot_go_further_is_marked():
    too_small = suspects(plan(scale=0.9))
    for cause, size in (("inertia", 0), ("peaks", 0), ("elastic", np.inf)):
        trial = too_small.test(cause)
        assert (trial.size, trial.at_bound) == (size, True)
    # No friction circle can be larger than the shortest crank.
    trial = suspects(plan(loaded(3000))).test("friction")
    assert (trial.size, trial.at_bound) == (pytest.approx(65), True)
    assert not too_small.test(scaled=True).at_bound


def test_an_unknown_suspect_is_refused():
    with pytest.raises(ValueError, match="unknown cause 'fricton'; choose from 'friction'"):
        gap.Suspects(PAPERS, RIG).test("fricton")


def test_a_run_that_is_left_out_has_no_say():
    measured = np.array([[1.0], [1.0], [4.0]])
    found = search.cross_validate(
        lambda sizes: measured / sizes[:, None, None], [search.Range(0.5, 9, 0.1, 30)], False
    )
    # The least Σ(y/s − 1)² lies at s = Σy²/Σy.
    assert found.sizes[0] == pytest.approx(18 / 6, rel=1e-3)
    assert_allclose(found.squares.ravel(), [(5 / 17 - 1) ** 2] * 2 + [9], rtol=1e-3)
    by_scale = search.cross_validate(lambda sizes: measured[None], [search.ZERO], True)
    assert_allclose(by_scale.squares.ravel(), [(5 / 17 - 1) ** 2] * 2 + [9])
    assert by_scale.scale == pytest.approx(3)


def test_a_missing_k_has_no_say_in_the_scale():
    k = np.array([[[2.0, np.nan], [2.0, 2.0]]])
    assert search.cross_validate(lambda sizes: k, [search.ZERO], True).scale == pytest.approx(2)


def test_the_papers_nine_runs():
    """The expected figures were computed apart from this module, on plain grids."""
    trials = gap.Suspects(PAPERS, RIG).test_all()
    found = {trial.suspect: trial for trial in trials}
    bare, scale = trials[0], found[Suspect(Cause.NOTHING, scaled=True)]
    peaks, elastic = found[Suspect(Cause.PEAKS)], found[Suspect(Cause.ELASTIC)]
    both = found[Suspect(Cause.PEAKS, scaled=True)]
    best, simplest, rivals = gap.rank(trials)
    assert best is simplest is found[Suspect(Cause.ELASTIC, raised=True)]
    errors = [100 * trial.error for trial in (bare, peaks, scale, both, elastic, best)]
    assert_allclose(errors, [14.5, 8.6, 7.7, 6.4, 9.1, 5.3], atol=0.05)
    sizes = [peaks.size, scale.scale, both.size * both.scale, elastic.size, best.size]
    assert_allclose([*sizes, best.raised_by], [1.47, 1.12, 0.81, 13.4, 15.7, 1.01], rtol=0.005)
    assert scale.explains(bare) == pytest.approx(1 - (7.7 / 14.5) ** 2, abs=0.005)
    assert both in rivals and bare not in rivals and best not in rivals
    assert PAPERS.scatter() == pytest.approx(0.019, abs=5e-4)
    drawn = np.random.default_rng(0).integers(0, 9, (4000, 9))
    bootstrap = np.sqrt(both.squares[drawn].mean(axis=(1, 2))).std()
    assert both.uncertainty == pytest.approx(bootstrap, rel=0.15)


def trial_of(squares, cause=Cause.NOTHING, scaled=False):
    return gap.Trial(cause, scaled, 0, 1, np.array(squares, float)[:, None])


def test_the_paired_test_is_students_and_two_sided():
    base, scatter = np.full(9, 10.0), np.linspace(-1, 1, 9)
    chances = []
    for shift in np.linspace(0.3, 0.7, 41):
        worse = base + scatter + shift
        chances.append(stats.ttest_rel(worse, base).pvalue)
        assert trial_of(worse).worse_than(trial_of(base)) == (chances[-1] < 0.05)
        assert not trial_of(base).worse_than(trial_of(worse))
    assert min(chances) < 0.025 and max(chances) > 0.1


def test_to_lose_on_every_run_is_worse_if_the_runs_are_enough():
    assert trial_of([2] * 5 + [1000]).worse_than(trial_of([1] * 6))
    assert not trial_of([2] * 4 + [1000]).worse_than(trial_of([1] * 5))
    assert not trial_of([1 + 1e-14] * 6).worse_than(trial_of([1] * 6))


def test_a_second_size_must_gain_more_than_a_standard_error():
    squares = np.linspace(0.5, 1.5, 9)  # an error of 1 ± 0.057
    best = trial_of(squares, Cause.LOAD, scaled=True)
    near, far = (trial_of(squares * error**2, scaled=True) for error in (1.05, 1.07))
    assert gap.rank([near, best])[:2] == (best, near)
    assert gap.rank([far, best])[:2] == (best, best)


def test_too_few_runs_are_not_ranked():
    assert not suspects(plan(settings=SETTINGS[:5])).can_be_ranked
    assert suspects(plan(settings=SETTINGS[:6])).can_be_ranked


def test_runs_that_differ_in_a_further_factor_count_as_one():
    found = gap.Suspects(with_charge(plan(settings=SETTINGS[:4]), 0.2), RIG)
    trial = found.test(scaled=True)
    assert (trial.scale, len(trial.squares)) == (pytest.approx(1.2, rel=1e-3), 4)
    assert not found.can_be_ranked


def test_a_lost_measurement_counts_for_nothing():
    table = plan(loaded(30))
    table.loc[0, "maximum"] = table.loc[4, table.columns[2:]] = np.nan
    trial = suspects(table).test("load", scaled=True)
    assert (trial.size, trial.scale) == pytest.approx((30, 1), rel=0.002)
    assert len(trial.squares) == 8 and trial.error < 0.002


def test_peaks_are_not_tried_where_none_were_measured():
    trials = suspects(plan(settings=SETTINGS[:3]).drop(columns=["maximum", "minimum"])).test_all()
    assert len(trials) == len(gap.SUSPECTS) - 3
    assert not any(trial.cause == "peaks" or trial.raised_by is not None for trial in trials)


def test_an_elastic_drive_lags_and_is_five_times_as_strong_at_resonance():
    sensed = gap.through_elastic_drive(1 + np.sin(2 * TURN), 0.5)
    assert_allclose(sensed, 1 + np.sin(2 * TURN) - 5 * np.cos(2 * TURN), atol=1e-9)


def test_a_range_is_even_below_its_small_size_and_geometric_above():
    sizes = search.Range(-1000, 1000, 0.01, 100).at(np.linspace(0, 1, 101))
    assert_allclose(sizes[[0, 50, 100]], [-1000, 0, 1000], atol=1e-9)
    assert sizes[100] / sizes[99] == pytest.approx(sizes[80] / sizes[79], rel=1e-5)
    assert sizes[52] / sizes[51] == pytest.approx(2, rel=0.05)


@pytest.mark.parametrize("size", [1e-4, 1e4])
def test_a_cause_is_found_on_a_machine_of_any_weight(size):
    rig = with_masses_times(RIG, size)
    rubbed = rubbing(0.5, 1, rig)
    assert suspects(plan(rubbed), rig).test("friction").size == pytest.approx(0.5, rel=0.03)
    offset = plan(lambda *run: rig.run(*run).moment + 0.8 * size)
    assert suspects(offset, rig).test("offset").size == pytest.approx(0.8 * size, rel=0.01)
