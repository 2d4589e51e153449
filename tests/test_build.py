import csv
import os
import shutil
import signal
import subprocess
import time

import psutil
import pytest
from conftest import BIN, ROOT, contents, edit, fourbar, program

from fourbar.builder import ownership
from fourbar.report import project
from fourbar.report.project import read_rows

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
    tracked = [*built.rglob("*.png"), *built.rglob("*.csv"), *built.rglob("*.md")]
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


def test_git_tracks_the_kinds_of_file_that_a_check_asks_for(built, tmp_path):
    git = program("git")
    shutil.copytree(built, tmp_path / "reports")
    shutil.copy(ROOT / ".gitignore", tmp_path)
    subprocess.run([git, "init", "-q"], cwd=tmp_path, check=True)
    listed = subprocess.check_output(
        [git, "ls-files", "-o", "--exclude-standard"], cwd=tmp_path / "reports", text=True
    )
    assert set(listed.split()) == {n for n in contents(built) if n.endswith(ownership.TRACKED)}
    assert "force/README.md" in listed and "provenance" not in listed


@pytest.mark.parametrize(
    ("notebook", "file", "old", "new", "told"),
    [
        ("asymmetry", "notebooks/asymmetry.py", "h**2 - l * r", "h**2 - 2 * l * r", "claim eq1"),
        ("force", "data/force/couplers.csv", "0.297", "0.298", "claim theory-maximum-2"),
    ],
)
def test_a_wrong_formula_or_datum_fails_its_claim(copy, notebook, file, old, new, told):
    edit(copy / file, old, new)
    result = fourbar("reports", notebook, cwd=copy)
    assert result.returncode == 1 and told in result.stderr
    assert not (copy / "reports").exists()


FINISH = "report.finish()"
PROSE = FINISH + "\n\n# %% [markdown]\n# "
SOLUTION = "<details>\n#\n# ```python\n# assert rho > 1\n# ```\n#\n# </details>"


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        (
            "rho = 0.5",
            "rho = 0.4",
            "0.5 in its parameters.csv, which leaves these claims unchecked: eta",
        ),
        ("report.check(", "print(", "never checked these claims: eta"),
        (FINISH, "", "never called report.finish()"),
        (FINISH, "1 / 0", "cell 3 failed with ZeroDivisionError: division by zero\n    report = "),
        (FINISH, PROSE + r"$\arcos x$", r"unknown macro \arcos"),
        (FINISH, PROSE + SOLUTION, "solution failed"),
    ],
    ids=["default", "unchecked", "unfinished", "error", "macro", "solution"],
)
def test_a_faulty_notebook_fails_the_build_and_leaves_the_reports(built, tiny, old, new, told):
    shutil.copytree(built, tiny / "reports")
    edit(tiny / "notebooks/slider.py", old, new)
    result = fourbar("reports", "slider", cwd=tiny)
    assert result.returncode == 1
    assert told in result.stderr and "slider" in result.stderr and "Traceback" not in result.stderr
    assert contents(tiny / "reports") == contents(built)


def started(*arguments, cwd):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([BIN / "fourbar", *arguments], cwd=cwd, text=True, **pipes)


def read_until(build, news):
    assert any(news in line for line in build.stdout), build.stderr.read()


def hold(project):
    """Make the slider's notebook wait, at its end, for a file called `go`."""
    wait = (
        "import os, time\nfrom fourbar.report.notices import progress\nprogress(1, 2, 'held')\n"
        "while not os.path.exists('go'):\n    time.sleep(0.05)\n"
    )
    edit(project / "notebooks/slider.py", FINISH, wait + FINISH)


def add_twin(project):
    with (project / "data/papers.csv").open("a") as papers:
        papers.write("twin,Twin,A title,A citation.\n")
    shutil.copytree(project / "data/slider", project / "data/twin")
    twin = shutil.copy(project / "notebooks/slider.py", project / "notebooks/twin.py")
    edit(twin, "slider", "twin")


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def assert_all_end(processes):
    assert processes
    for _ in range(600):
        if not any(map(is_running, processes)):
            return
        time.sleep(0.1)
    pytest.fail("a kernel has outlived its build")


@pytest.mark.skipif(os.name != "posix", reason="Windows sends no signal to a single process")
@pytest.mark.parametrize(("stop", "status"), [("SIGINT", 130), ("SIGTERM", 130), ("SIGKILL", -9)])
def test_an_interrupted_build_leaves_the_reports_and_no_kernel(built, tiny, stop, status):
    shutil.copytree(built, tiny / "reports")
    add_twin(tiny)
    hold(tiny)
    with started("reports", "slider", "twin", cwd=tiny) as build:
        read_until(build, "slider: record 1 of 2, held")
        kernels = psutil.Process(build.pid).children(recursive=True)
        build.send_signal(getattr(signal, stop))
        assert_all_end(kernels)
        _, errors = build.communicate(timeout=60)
    assert build.returncode == status and "Traceback" not in errors
    if stop == "SIGKILL":
        (tiny / "reports/.fourbar-lock").unlink()
    assert contents(tiny / "reports") == contents(built)


def test_a_kernel_that_crashes_is_named_and_stops_the_others(tiny):
    add_twin(tiny)
    hold(tiny)
    edit(tiny / "notebooks/twin.py", FINISH, "import os; os._exit(1)")
    result = fourbar("reports", "slider", "twin", cwd=tiny)
    assert result.returncode == 1 and "Traceback" not in result.stderr
    assert "twin, cell 3 failed with DeadKernelError" in result.stderr
    assert not (tiny / "reports").exists()


def test_two_builds_at_once_both_reach_the_gallery(tiny):
    add_twin(tiny)
    hold(tiny)
    with started("reports", "slider", cwd=tiny) as first:
        try:
            read_until(first, "held")
            second = started("reports", "twin", cwd=tiny)
            read_until(second, "Waiting for another build")
        finally:
            (tiny / "go").touch()
        assert "1 claims" in first.communicate()[0] and "2 claims" in second.communicate()[0]
    assert [row["paper"] for row in read_rows(tiny / "reports/claims.csv")] == ["slider", "twin"]
    assert "record 1 of 2" not in (tiny / "reports/slider/slider.ipynb").read_text(encoding="utf-8")


def test_a_folder_of_other_files_is_refused(tmp_path):
    (tmp_path / "README.md").write_text("mine")
    assert "not written by fourbar" in fourbar("reports", "--out", tmp_path).stderr
    assert contents(tmp_path) == {"README.md": b"mine"}


def test_plain_papermill_takes_text_and_keeps_out_of_the_reports(copy):
    command = [BIN / "papermill", "notebooks/asymmetry.ipynb", "out.ipynb"]
    given = "-p", "rho_range", "[0.2,0.4]", "-p", "lam", "0,8"
    subprocess.run([*command, *given], cwd=copy, check=True)
    assert "λ = 0.8." in (copy / "scratch/asymmetry/contents.csv").read_text(encoding="utf-8")
    plotted = read_rows(copy / "scratch/asymmetry/fig03-swing.csv")
    assert [float(plotted[row]["rho"]) for row in (0, -1)] == [0.2, 0.4]
    assert not (copy / "reports").exists()


def test_init_overwrites_nothing(copy):
    shutil.rmtree(copy / "data")
    before = contents(copy)
    result = fourbar("init", copy)
    assert result.returncode == 1 and "exists already" in result.stderr
    assert contents(copy) == before


def test_init_copies_every_folder_of_data(copy):
    ours = {
        name: data for name, data in contents(ROOT / "data").items() if "__pycache__" not in name
    }
    assert contents(copy / "data") == ours


def test_init_leaves_out_what_pip_has_compiled(tmp_path, monkeypatch):
    (compiled := tmp_path / "package/data/example/__pycache__").mkdir(parents=True)
    (compiled / "example.pyc").touch()
    (compiled.parent / "example.py").touch()
    monkeypatch.setattr(project, "SHIPPED", tmp_path / "package")
    project.copy_out(tmp_path / "copy")
    assert list(contents(tmp_path / "copy")) == ["data/example/example.py"]
