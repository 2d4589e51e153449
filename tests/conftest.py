import os
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock

from fourbar.report import project

ROOT = Path(__file__).parents[1]
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the test processes share the cores already
BIN = Path(sys.executable).parent


def fourbar(*arguments, cwd=ROOT):
    command = [BIN / "fourbar", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=600)


def succeed(*arguments, **options):
    result = fourbar(*arguments, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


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


@pytest.fixture
def copy(tmp_path):
    """A project of one's own, as `fourbar init` makes it."""
    project.copy_out(tmp_path / "my project")
    return tmp_path / "my project"
