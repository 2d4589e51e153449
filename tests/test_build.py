import csv
import os
import shutil
import signal
import subprocess

import pytest
from conftest import BIN, ROOT, contents, edit, fourbar

FIGURES = {
    "kinematics": [1, *range(3, 14)],
    "asymmetry": [2, 3, 4],
    "force": [*range(3, 11), 12],
    "class_iv": [1, 2],
}


def test_every_figure_and_table_is_there(built):
    for name, numbers in FIGURES.items():
        for kind in ("png", "svg", "pdf"):
            assert sorted(int(p.name[3:5]) for p in (built / name).glob(f"fig*.{kind}")) == numbers
    for kind in ("csv", "tex"):
        assert len(list(built.glob(f"force/table[1-4]-*.{kind}"))) == 4
    tracked = [*built.rglob("*.png"), *built.rglob("*.csv"), built / "README.md"]
    assert sum(path.stat().st_size for path in tracked) < 4e6
    assert max(path.stat().st_size for path in built.rglob("*.html")) < 1.5e6


def test_the_plotted_numbers(built):
    with (built / "kinematics/fig12-rocker-acceleration.csv").open() as file:
        values = [float(row["rocker_acceleration"]) for row in csv.DictReader(file)]
    assert [min(values), max(values)] == pytest.approx([-2.18485, 0.87266], abs=1e-3)


def test_no_output_names_a_folder_of_this_machine(built):
    for name, content in contents(built).items():
        assert os.fsencode(built.parent) not in content, name
        assert os.fsencode(ROOT / "fourbar") not in content, name


def test_one_notebook_on_a_fresh_clone_keeps_the_others_in_the_gallery(built, tmp_path):
    untracked = shutil.ignore_patterns("*.html", "*.svg", "*.pdf", "*.tex", "*.ipynb")
    out = shutil.copytree(built, tmp_path / "reports", ignore=untracked)
    assert fourbar("reports", "asymmetry", "--out", out).returncode == 0
    for name in ("README.md", "claims.csv"):
        assert (out / name).read_bytes() == (built / name).read_bytes()
    assert "force/index.html" not in (out / "index.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("notebook", "file", "old", "new", "told"),
    [
        ("asymmetry", "data/asymmetry/claims.csv", ",7.3,", ",7.4,", "claim growth-right"),
        ("asymmetry", "notebooks/asymmetry.py", "h**2 - l * r", "h**2 - 2 * l * r", "claim eq1"),
        ("force", "data/force/couplers.csv", "0.297", "0.298", "claim theory-maximum-2"),
        ("force", "data/force/parameters.csv", "12.749", "12.75", "theory-maximum-9"),
        ("force", "notebooks/force.py", "= 12.749", "= 12.75", "theory-maximum-9"),
        (
            "asymmetry",
            "notebooks/asymmetry.py",
            'eq.check("phi1"',
            "print(0",
            "never checked these claims: phi1",
        ),
        (
            "asymmetry",
            "notebooks/asymmetry.py",
            r"\arccos e_1",
            r"\arcos e_1",
            r"unknown macro \arcos",
        ),
        ("asymmetry", "notebooks/asymmetry.py", "[65.7, 31.5]", "[60, 30]", "solution failed"),
        (
            "asymmetry",
            "notebooks/asymmetry.py",
            "turn = np",
            "turn = 1 / 0 + np",
            "cell 10 failed with Zero",
        ),
    ],
)
def test_a_change_fails_the_build_and_leaves_the_reports(
    built, copy, notebook, file, old, new, told
):
    shutil.copytree(built, copy / "reports")
    edit(copy / file, old, new)
    result = fourbar("reports", notebook, cwd=copy)
    assert result.returncode == 1
    assert told in result.stderr and notebook in result.stderr and "Traceback" not in result.stderr
    assert contents(copy / "reports") == contents(built)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_build_leaves_the_reports(built, tmp_path, stop):
    out = shutil.copytree(built, tmp_path / "reports")
    (out / "asymmetry/index.html").write_text("the last good page")
    before = contents(tmp_path)
    command = [BIN / "fourbar", "reports", "asymmetry", "force", "--out", out]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as build:
        next(line for line in build.stdout if "25 %" in line)
        build.send_signal(stop)
        _, errors = build.communicate(timeout=60)
    assert build.returncode == 130 and "Traceback" not in errors
    assert contents(tmp_path) == before


def test_a_folder_of_other_files_is_refused(tmp_path):
    (tmp_path / "README.md").write_text("mine")
    assert "not written by fourbar" in fourbar("reports", "--out", tmp_path).stderr
    assert contents(tmp_path) == {"README.md": b"mine"}


def test_plain_papermill_takes_text_and_keeps_out_of_the_reports(copy):
    command = [BIN / "papermill", "notebooks/kinematics.ipynb", "out.ipynb"]
    subprocess.run(
        [*command, "-p", "rho", "[0.2,0.3,0.4]", "-p", "lam", "0,8"], cwd=copy, check=True
    )
    assert "λ = 0.8." in (copy / "scratch/kinematics/contents.csv").read_text(encoding="utf-8")
    assert (copy / "scratch/kinematics/extra-rocker-velocity-3.pdf").exists()
    assert not (copy / "reports").exists()


def test_init_overwrites_nothing(copy):
    shutil.rmtree(copy / "data")
    before = contents(copy)
    result = fourbar("init", copy)
    assert result.returncode == 1 and "exists already" in result.stderr
    assert contents(copy) == before
