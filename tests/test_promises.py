"""What was released keeps working: programs, report files, stored files and copied projects."""

import io
import subprocess
import sys
import tarfile

import pytest
from conftest import ROOT, fourbar

from fourbar import experiment
from fourbar.report import parameters, project

RELEASE = "38c97d5"
FILES = project.records(ROOT / "tests/release/reports.csv")


def columns(path):
    return list(project.records(path)[0])


@pytest.fixture
def released(tmp_path):
    """notebooks/ and data/, as the release's `fourbar init` copied them out."""
    command = ["git", "archive", RELEASE, "notebooks", "data"]
    try:
        archive = subprocess.check_output(command, cwd=ROOT, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"no git history here, so the project of release {RELEASE} is not tried")
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(tmp_path, filter="data")
    return tmp_path


def test_a_program_that_uses_every_documented_name(copy):
    subprocess.run([sys.executable, ROOT / "tests/release/program.py"], cwd=copy, check=True)
    assert (copy / "out/asymmetry/fig05-chart.pdf").exists()


def assert_has_the_released_files(folder):
    for row in FILES:
        for kind in row["formats"].split():
            assert (folder / f"{row['file']}.{kind}").is_file()
        if row["columns"]:
            promised = row["columns"].split("|")
            assert columns(folder / f"{row['file']}.csv")[: len(promised)] == promised


def test_report_files_keep_their_names_and_columns(built):
    assert_has_the_released_files(built)


def test_a_project_copied_out_by_the_release_builds(released):
    result = fourbar("reports", cwd=released)
    assert "236 claims: 154 reproduced, 60 close, 11 differs" in result.stdout, result.stderr
    assert_has_the_released_files(released / "reports")


def test_the_released_parameter_file_plan_and_record_open_whole(released):
    given = parameters.read_file(released / "data/example/my-rig.yaml")
    assert [len(section) for section in given.values()] == [2, 3, 7, 1]
    assert (given["kinematics"]["rho"], given["force"]["fluctuation"]) == ([0.18, 0.3], 0.03)
    plan = experiment.read_plan(given["force"]["plan_file"])
    assert list(plan) == ["r_mm", "n_rpm", "torque"] and len(plan) == 27
    assert plan.iloc[-1].tolist() == [90, 160, 14.36]
    trace = experiment.read_trace(given["force"]["trace_file"])
    assert len(trace) == 3000 and trace.iloc[1].tolist() == [0.001, -32.91]
    assert experiment.reduce_trace(trace).rpm == pytest.approx(178.6, rel=0.002)
