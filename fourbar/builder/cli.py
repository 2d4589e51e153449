"""The `fourbar` command."""

import argparse
import contextlib
import gc
import io
import logging
import os
import signal
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from fourbar.builder import launcher
from fourbar.report import project
from fourbar.report.labels import Edition

_Command = Callable[[argparse.Namespace], int]  # it returns the exit status

_USUAL_LANGUAGE, _USUAL_WIDTH_MM = "en", 130.0
_COLUMN_MM, _PAGE_MM = 80, 170  # the narrowest and the widest figure of a journal


def _width(given: str) -> float:
    with contextlib.suppress(ValueError):
        width = float(given.lower().removesuffix("mm").replace(",", "."))
        if _COLUMN_MM <= width <= _PAGE_MM:
            return width
    raise argparse.ArgumentTypeError(
        f"give millimetres from {_COLUMN_MM} to {_PAGE_MM}, not {given!r}"
    )


def _path(given: str) -> Path:
    return Path(os.path.expanduser(given))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fourbar", description="Reproducible notebooks on four papers about planar linkages."
    )
    parser.add_argument("--version", action="version", version=version("fourbar"))
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, run: _Command, purpose: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose)
        added.set_defaults(run=run)
        return added

    reports = command("reports", _reports, "regenerate the figures, tables and pages")
    _add_build_options(reports, "reports, or scratch/FILE with --params")

    manuscript = command("manuscript", _manuscript, "figures and tables for a journal")
    _add_build_options(manuscript, "scratch/manuscript-LABELS")
    _add_edition_options(manuscript, _USUAL_LANGUAGE, f"{_USUAL_WIDTH_MM:g}")

    check = command("check", _check, "compare reports or a manuscript with a new build")
    _add_build_options(check, "where `reports` or, with --labels, `manuscript` writes")
    _add_edition_options(check, "the manuscript's own", "the manuscript's own")

    init = command("init", _init, "copy the notebooks and data out, for editing")
    init.add_argument("folder", type=_path, metavar="DIR")
    simulate = command("simulate", _simulate, "write simulated records of the force paper's plan")
    simulate.add_argument("folder", type=_path, metavar="DIR")
    return parser


def _add_build_options(command: argparse.ArgumentParser, usual_out: str) -> None:
    add = command.add_argument
    add("notebooks", nargs="*", metavar="NOTEBOOK", help="default: all of them")
    add("--params", type=_path, metavar="FILE", help="a YAML file of your own values")
    add("--out", type=_path, metavar="DIR", help=f"default: {usual_out}")


def _add_edition_options(command: argparse.ArgumentParser, language: str, width: str) -> None:
    add = command.add_argument
    add("--labels", help=f"en, ru, be, or a language of your own; default: {language}")
    add("--width", type=_width, metavar="MM", help=f"of the figures; default: {width}")
    add("--style", type=_path, metavar="FILE", help="a Matplotlib style sheet that wins over ours")


def main(argv: list[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console may lack the letters of a path
            stream.reconfigure(errors="backslashreplace")
    given = _parser().parse_args(argv)
    os.environ.pop(project.VARIABLE, None)  # it is for a build's kernels alone
    logging.disable(logging.ERROR)  # papermill would log each failure that the build explains
    # nbformat loads jsonschema, which would spend seconds on a grammar that no notebook needs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    gc.set_threshold(*launcher.RARE_COLLECTIONS)
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    run: _Command = given.run
    try:
        return run(given)
    except (ValueError, OSError) as error:
        print(f"fourbar: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("fourbar: interrupted; the earlier reports are untouched", file=sys.stderr)
        return 128 + signal.SIGINT  # as a shell reports it


# Each command imports what it needs by itself, so that --help answers at once.


def _init(given: argparse.Namespace) -> int:
    count = project.copy_out(given.folder)
    print(f"Copied {count} files. In {given.folder}, run: fourbar reports")
    return 0


def _simulate(given: argparse.Namespace) -> int:
    from fourbar.experiment import read_table, simulation
    from fourbar.report.parameters import papers_rig

    levels = read_table(project.root() / "data" / "force" / "measurements.csv")
    count = simulation.write_experiment(papers_rig(), levels, given.folder)
    print(f"Wrote {count} simulated records, their plan, and {given.folder / 'lab.yaml'}")
    return 0


def _reports(given: argparse.Namespace) -> int:
    out = _build(given, Edition())
    print(f"Open {out / 'index.html'}")
    return 0


def _manuscript(given: argparse.Namespace) -> int:
    out = _build(given, _edition(given, Edition(_USUAL_LANGUAGE, _USUAL_WIDTH_MM)))
    print(f"Open {out}")
    return 0


def _build(given: argparse.Namespace, edition: Edition) -> Path:
    start = time.monotonic()
    from fourbar.builder import pipeline
    from fourbar.builder.job import Job

    def tell(news: str) -> None:
        # One write for the line and its end, since several threads tell.
        print(f"[{time.monotonic() - start:3.0f} s] {news}\n", end="", flush=True)

    job = Job.of(given.notebooks, given.params, _out(given, edition), edition)
    print(*pipeline.build(job, tell), sep="\n")
    return job.out


def _check(given: argparse.Namespace) -> int:
    from fourbar.builder import checking, pipeline
    from fourbar.builder.job import Job

    usual = Edition(_USUAL_LANGUAGE, _USUAL_WIDTH_MM)
    means_manuscript = given.labels or given.width or given.style
    out = _out(given, _edition(given, usual) if means_manuscript else Edition())
    names = checking.notebooks_in(out)
    edition = checking.edition_of(out, usual)
    if edition.is_manuscript:
        edition = _edition(given, edition)
    elif means_manuscript:
        raise project.ReportError(f"{out} holds reports, which have no labels, width or style")
    job = Job.of(given.notebooks or names, given.params, out, edition)
    if faults := pipeline.check(job):
        print(f"{out} is not what a build makes now:", *faults, sep="\n")
        return 1
    print(f"{out} holds what a build makes now: {', '.join(job.names)}")
    return 0


def _edition(given: argparse.Namespace, usual: Edition) -> Edition:
    style = str(given.style.absolute()) if given.style else None
    return Edition(given.labels or usual.language, given.width or usual.width_mm, style)


def _out(given: argparse.Namespace, edition: Edition) -> Path:
    if given.out:
        return Path(given.out)
    home = project.root() if Path.cwd().is_relative_to(project.root()) else Path.cwd()
    words = [given.params.stem] if given.params else []
    if edition.is_manuscript:
        words += ["manuscript", edition.language]
    return home / "scratch" / "-".join(words) if words else home / "reports"
