import os
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from filelock import FileLock

from fourbar.report import project

ROOT = Path(__file__).parents[1]
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the test processes share the cores already
sys.modules.setdefault("rfc3987_syntax", None)  # as the command does: it takes seconds to import
BIN = Path(sys.executable).parent


def fourbar(*arguments, cwd=ROOT, env=None):
    command = [BIN / "fourbar", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, timeout=600)


def succeed(*arguments, **options):
    result = fourbar(*arguments, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


def program(*names):
    """An outside program that a test needs. Without it the test is skipped, but not in CI."""
    if not (found := next(filter(None, map(shutil.which, names)), None)):
        stop = pytest.fail if os.environ.get("REQUIRE_PROGRAMS") else pytest.skip
        stop(f"{names[0]} is not installed, so what needs it is not tested")
    return found


def blocks(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return [textwrap.dedent(b) for b in re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)]


def contents(folder):
    files = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    """`once(name, make)` is a folder that `make` fills one time, for all the test processes."""
    shared = tmp_path_factory.getbasetemp()
    shared = shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared

    def made(name, make):
        with FileLock(shared / f"{name}.lock"):
            if not (shared / name).exists():
                make(draft := tmp_path_factory.mktemp("draft"))
                draft.rename(shared / name)  # as a reader might move it
        return shared / name

    return made


@pytest.fixture(scope="session")
def built(once):
    return once("moved reports", lambda folder: succeed("reports", "--out", folder))


@pytest.fixture(scope="session")
def russian_manuscript(once):
    options = "--labels", "ru", "--width", "80"
    return once("ru", lambda out: succeed("manuscript", *options, "--out", out))


@pytest.fixture(scope="session")
def simulated_lab(once):
    """The records of `fourbar simulate` in lab/, and the force reports of them in results/."""

    def make(folder):
        succeed("simulate", "lab", cwd=folder)
        succeed("reports", "force", "--params", "lab/lab.yaml", "--out", "results", cwd=folder)

    return once("simulated lab", make)


@pytest.fixture
def copy(tmp_path):
    """A project of one's own, as `fourbar init` makes it."""
    project.copy_out(tmp_path / "my project")
    return tmp_path / "my project"


@pytest.fixture
def tiny(copy):
    """A project with the manual's fifth paper, which builds in a moment."""
    with (copy / "data/papers.csv").open("a") as papers:
        papers.write("slider,Slider,A title,A citation.\n")
    (data := copy / "data/slider").mkdir()
    (data / "parameters.csv").write_text(
        "name,value,rule,group,source\nrho,0.5,fraction,a,printed\n"
    )
    (data / "claims.csv").write_text(
        "id,where,quantity,published,expected,depends,tolerance,gap,note\n"
        "eta,Fig. 1,asymmetry,0.56,reproduced,a,,,\n"
    )
    (copy / "notebooks/slider.py").write_text(blocks("docs/maintaining.md", "python")[0])
    return copy
