import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BIN = Path(sys.executable).parent


def fourbar(*arguments, cwd=ROOT):
    command = [BIN / "fourbar", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=600)


def contents(folder):
    files = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """One whole build, moved elsewhere afterwards as a reader might move it."""
    folder = tmp_path_factory.mktemp("built")
    result = fourbar("reports", "--out", folder / "first")
    assert result.returncode == 0, result.stderr
    return Path(shutil.move(folder / "first", folder / "moved reports"))


@pytest.fixture
def copy(tmp_path):
    """A project of one's own, from `fourbar init`."""
    assert fourbar("init", tmp_path / "my project").returncode == 0
    return tmp_path / "my project"
