"""The build: run the notebooks side by side in a staging folder, then publish all or nothing."""

import contextlib
import os
import shutil
import signal
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from fourbar.builder import pages
from fourbar.builder.runner import Run
from fourbar.report import parameters, project, text
from fourbar.report.ledger import Ledger
from fourbar.report.project import ReportError

_GALLERY = "index.html", "README.md", "claims.csv"


def build(names: list[str], params: Path | None, out: Path, tell: Callable[[str], None]) -> str:
    """Regenerate the reports of `names`, or of all notebooks, in `out`. Returns the tally."""
    papers = list(project.papers())
    for name in names:
        if name not in papers:
            raise parameters.unknown("notebook", name, papers)
    names = [name for name in papers if name in names or not names]
    values = parameters.read_file(params) if params else {}
    if params:
        project.protect_published(out)
    out = out.resolve()
    _require_ours(out, names)
    with tempfile.TemporaryDirectory() as staging:
        stage = Path(staging)
        linked = [name for name in papers if name in names or (out / name / "index.html").exists()]
        runs = [Run(name, values.get(name, {}), stage, tell) for name in names]
        for name, notebook in _side_by_side(runs, tell):
            _require_defaults(name, values.get(name, {}), stage / name)
            pages.write_page(notebook, stage / name, linked)
        folders = {name: (stage if name in names else out) / name for name in papers}
        tally = pages.write_gallery(
            {name: f for name, f in folders.items() if (f / "contents.csv").exists()}, stage
        )
        out.mkdir(parents=True, exist_ok=True)
        # Copy first, so that a full disk stops the build before any file is replaced.
        with _uninterrupted(), tempfile.TemporaryDirectory(prefix=".fourbar-", dir=out) as near:
            _publish(shutil.copytree(stage, Path(near) / "new"), out, names)
    return tally


def _side_by_side(runs: list[Run], tell: Callable[[str], None]) -> Iterator[tuple[str, Any]]:
    tell(f"Running {', '.join(run.name for run in runs)}")
    # The kernels share the cores already; threads inside each would only wait for one another.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ["PYTHONHASHSEED"] = "0"  # SymPy orders terms by hash, which shows in the last digit
    with ThreadPoolExecutor(len(runs)) as pool:
        futures = {pool.submit(run.execute): run.name for run in runs}
        try:
            for future in as_completed(futures):
                yield futures[future], future.result()
                tell(f"{futures[future]}: done")
        finally:
            for run in runs:
                run.stop()


def _require_defaults(name: str, values: dict[str, Any], folder: Path) -> None:
    """A notebook whose own defaults left the paper's would drop claims without anyone asking."""
    if not (folder / "changes.csv").exists():
        return
    for key, default, given in text.read_csv(folder / "changes.csv")[1:]:
        if key not in values:
            group = parameters.schema(name)[str(key)]["group"]
            lost = Ledger(name, {group}).left_out
            raise ReportError(
                f"{name}: {key} is {given} in the notebook but {default} in its parameters.csv"
                + (f", which leaves these claims unchecked: {', '.join(lost)}" if lost else "")
                + ". Other values belong in a parameter file"
            )


def _require_ours(out: Path, names: list[str]) -> None:
    """Refuse a folder in which the build would replace something that it did not write."""
    if not (nearest := next(path for path in (out, *out.parents) if path.exists())).is_dir():
        raise ReportError(f"{nearest} is a file, not a folder")
    readme = out / "README.md"
    if not (readme.is_file() and readme.read_bytes().startswith(pages.GALLERY_MARK.encode())):
        for name in (*_GALLERY, *names):
            if (out / name).exists() and not (out / name / "contents.csv").exists():
                raise ReportError(f"{out / name} was not written by fourbar; choose another folder")


def _publish(stage: Path, out: Path, names: list[str]) -> None:
    """Move the new files in. Of the old ones, only those that a build wrote are removed."""
    for name in names:
        (folder := out / name).mkdir(exist_ok=True)
        old = project.records(path) if (path := folder / "contents.csv").exists() else []
        made = {f"{row['name']}.{kind}" for row in old for kind in pages.FORMATS}
        stale = {*made, "changes.csv", "source.html"} - {
            file.name for file in (stage / name).iterdir()
        }
        for file in (stage / name).iterdir():
            file.replace(folder / file.name)
        for file in folder.iterdir():
            if file.name in stale:
                file.unlink()
    for name in _GALLERY:
        (stage / name).replace(out / name)


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    handlers = {s: signal.signal(s, signal.SIG_IGN) for s in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
