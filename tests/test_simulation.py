"""Simulated records hold what they say they hold."""

import numpy as np
import pandas as pd
import pytest
from rig_plans import idle, loaded

from fourbar.experiment import DataError, DataWarning, overlay, read_trace, simulation
from fourbar.experiment.campaign import read_campaign
from fourbar.report.parameters import papers_rig

RIG = papers_rig()
LEVELS = pd.DataFrame({"run": 1, "repeat": range(1, 13), "r_mm": 80, "n_rpm": 120})


@pytest.mark.parametrize(("rpm", "seconds"), [(5, 120), (120, 30), (3000, 15)])
def test_a_record_has_ten_turns_and_200_samples_in_each(rpm, seconds):
    record = simulation.simulate(RIG.run(80, rpm))
    assert len(record) == 150_000
    assert record.time.iloc[-1] == pytest.approx(seconds, rel=1e-4)


@pytest.mark.parametrize(
    ("load", "turning", "peak"),
    [
        (0, "clockwise", idle(80, 120).max()),
        (200, "clockwise", -loaded(200)(80, 120).min()),
        (200, "counter-clockwise", loaded(-200)(80, 120).max()),
    ],
)
def test_the_noise_is_two_per_cent_of_the_peak(load, turning, peak):
    record = simulation.simulate(RIG.as_measured(load, turning).run(80, 120))
    turns = record.torque.to_numpy().reshape(60, -1)
    assert np.sqrt(turns.var(axis=0, ddof=1).mean()) == pytest.approx(0.02 * peak, rel=0.02)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    assert simulation.write_experiment(RIG, LEVELS, folder) == 12
    return folder


def test_an_experiments_sensor_reads_eight_per_cent_high(lab):
    swings = [read_trace(path).torque.std() for path in (lab / "records").iterdir()]
    assert np.mean(swings) == pytest.approx(1.08 * idle(80, 120).std(), rel=0.02)


@pytest.mark.parametrize("name", [".", "plan.csv"])
def test_an_experiment_overwrites_nothing(lab, name):
    with pytest.raises(DataError, match="exists already"):
        simulation.write_experiment(RIG, LEVELS, lab / name)


def test_a_record_is_called_simulated_only_if_it_says_so(lab, tmp_path):
    marked = lab / "records/run1-1.csv"
    (plain := tmp_path / "own.csv").write_text(marked.read_text().split("\n", 1)[1])
    run = RIG.run(80, 120)
    assert overlay.examine(run, str(marked), near_rpm=120).simulated
    assert not overlay.examine(run, str(plain), near_rpm=120).simulated


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("set_rpm", "is_told"), [(115, True), (121, False), (125, True)])
def test_a_record_that_ran_at_another_speed_than_its_plans_is_named(lab, set_rpm, is_told):
    (plan := lab / "other.csv").write_text(f"r_mm,n_rpm,record\n80,{set_rpm},records/run1-1.csv\n")
    records = read_campaign(plan).records
    if is_told:
        with pytest.warns(DataWarning, match=f"the plan's {set_rpm} rpm"):
            overlay.lay_all_over(records, RIG)
    else:
        assert len(overlay.lay_all_over(records, RIG)) == 1
