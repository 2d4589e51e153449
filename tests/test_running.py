"""What a build takes from its command line and its surroundings, and the copy that it leaves."""

import argparse
import errno
import hashlib
import os
from pathlib import Path

import nbformat
import pytest
import toy_lesson
from conftest import edit, fourbar, succeed

from fourbar.builder import cli, locking, provenance, sources
from fourbar.report import project
from fourbar.report.labels import Edition

PROBES = """import os, sys, time
warnings.warn("heard")
print("asserts run:", __debug__, flush=True)
time.sleep(0.5)
print("and again")
print("hashes are random:", bool(sys.flags.hash_randomization))
print("date:", os.environ.get("SOURCE_DATE_EPOCH"))
report.finish()"""


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    """What the command said and the executed copy, from a shell that is set up against them."""
    root = toy_lesson.write_project(tmp_path_factory.mktemp("toy"))
    edit(root / "notebooks/toy.py", "report.finish()", PROBES)
    edit(root / "data/toy/parameters.csv", "label,,text", "label,,file")
    (root / "notes.txt").write_text("a user's file")
    (root / "my.yaml").write_text("toy:\n  label: notes.txt\n")
    shell = {"PYTHONOPTIMIZE": "1", "PYTHONWARNINGS": "ignore", project.VARIABLE: "elsewhere"}
    shell |= {"PYTHONHASHSEED": "random", "SOURCE_DATE_EPOCH": "1"}
    told = succeed("reports", "--params", "my.yaml", cwd=root, env=os.environ | shell)
    return told, nbformat.read(root / "scratch/my/toy/toy.ipynb", 4)


def test_a_shell_changes_no_assert_warning_hash_or_date(build):
    told, executed = build
    assert "Warning, toy: heard" in told
    printed = [
        out.text for cell in executed.cells for out in cell.get("outputs", []) if "text" in out
    ]
    assert "asserts run: True\nand again\nhashes are random: False\ndate: None\n" in printed


def test_the_executed_copy_stands_by_itself(build):
    executed = build[1]
    assert not {"jupytext", "papermill"} & set(executed.metadata)
    assert not any(cell.source.startswith("@report.solution") for cell in executed.cells)
    assert executed.cells[-1].source.endswith("(../toy/toy.ipynb)")
    assert '"player":' not in nbformat.writes(executed)
    (injected,) = (cell.source for cell in executed.cells if cell.id == "injected")
    assert injected == "# Parameters of this run\nlabel = 'notes.txt'"


@pytest.mark.parametrize("changed", [".py", ".ipynb"])
def test_the_edited_file_of_a_pair_wins_though_the_other_is_newer(tmp_path, changed):
    script = toy_lesson.write_project(tmp_path) / "notebooks/toy.py"
    notebook = sources.read(script)
    notebook.metadata[sources.PAIRED] = sources.fingerprint(notebook)
    nbformat.write(notebook, script.with_suffix(".ipynb"))
    assert sources.edited(script.with_suffix("")) == (script, "neither")
    edit(script.with_suffix(changed), "side = 2", "side = 3")
    os.utime(script.with_suffix(changed), (1e9, 1e9))
    assert sources.edited(script.with_suffix("")) == (script.with_suffix(changed), "one")


@pytest.mark.parametrize("newer", [".py", ".ipynb"])
def test_a_pair_without_a_fingerprint_goes_by_time_and_claims_no_second_edit(tmp_path, newer):
    script = toy_lesson.write_project(tmp_path) / "notebooks/toy.py"
    nbformat.write(sources.read(script), script.with_suffix(".ipynb"))
    edit(script, "side = 2", "side = 3")
    os.utime(script.with_suffix(newer), (4e9, 4e9))
    assert sources.edited(script.with_suffix("")) == (script.with_suffix(newer), "one")


def test_a_refusal_names_only_the_changed_values_that_its_cell_uses(tmp_path):
    root = toy_lesson.write_project(tmp_path)
    refusal = 'import fourbar\nraise fourbar.LinkageError(f"{side:g} is too long")'
    edit(root / "notebooks/toy.py", "area = side**2", refusal)
    (root / "my.yaml").write_text("toy:\n  side: 3\n  marks: [4, 5]\n")
    result = fourbar("reports", "--params", "my.yaml", cwd=root)
    assert result.stderr == "fourbar: toy, with side = 3: 3 is too long\n"


def parsed(*options):
    return cli._parser().parse_args(["manuscript", *options])


def test_a_width_is_read_as_people_write_it():
    assert [parsed("--width", w).width for w in ("80", "84,5", "170MM")] == [80, 84.5, 170]
    for wrong in ("79.9", "170.1", "nan", "wide"):
        with pytest.raises(argparse.ArgumentTypeError, match="from 80 to 170"):
            cli._width(wrong)


def test_a_tilde_that_no_shell_expanded_is_the_home_folder():
    assert parsed("--out", "~/paper").out == Path.home() / "paper"


def test_a_build_from_a_subfolder_writes_into_the_project(copy, monkeypatch):
    monkeypatch.chdir(copy / "notebooks")
    assert cli._out(parsed(), Edition()) == copy / "reports"
    mine = cli._out(parsed("--params", "lab/my.yaml"), Edition("be", 80))
    assert mine == copy / "scratch/my-manuscript-be"


def test_only_text_is_hashed_with_plain_line_ends():
    assert provenance.digest(b"a\r\nb") == hashlib.sha256(b"a\nb").hexdigest()
    assert provenance.digest(b"\0\r\n") == hashlib.sha256(b"\0\r\n").hexdigest()


def test_the_hash_of_our_code_follows_the_modules_and_not_the_lessons(tmp_path, monkeypatch):
    monkeypatch.setattr(project, "PACKAGE", tmp_path)
    hashes = []
    for name in ("link.py", "io/text.py", "bundled/lesson.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("one")
        hashes.append(provenance._own_code.__wrapped__())
    (tmp_path / "link.py").write_text("two")
    assert hashes[0] != hashes[1] == hashes[2] != provenance._own_code.__wrapped__()


def never_waits(news):
    pytest.fail(news)


def test_a_disk_without_locks_does_not_stop_a_build(tmp_path, monkeypatch):
    def refuse(*_arguments):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    with locking.alone_in(tmp_path, never_waits):
        assert (tmp_path / ".fourbar-lock").exists()


@pytest.mark.skipif(os.name != "posix", reason="Windows removes no file that is open")
def test_a_lock_on_a_file_that_was_replaced_meanwhile_does_not_count(tmp_path, monkeypatch):
    path, take = tmp_path / ".fourbar-lock", locking._take

    def take_too_late(file):
        path.unlink()
        path.touch()
        return take(file)

    monkeypatch.setattr(locking, "_take", take_too_late)
    assert locking._locked(path) is None


def test_another_users_lock_file_is_opened_for_reading(tmp_path, monkeypatch):
    (tmp_path / ".fourbar-lock").touch()
    plain_open = Path.open

    def read_only(path, mode):
        if mode != "rb":
            raise PermissionError(errno.EACCES, "Permission denied")
        return plain_open(path, mode)

    monkeypatch.setattr(Path, "open", read_only)
    with locking.alone_in(tmp_path, never_waits):
        assert locking._locked(tmp_path / ".fourbar-lock") is None
