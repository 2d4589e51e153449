"""The `fourbar` command."""

import argparse
import logging
import signal
import sys
import time
from importlib.metadata import version
from pathlib import Path

from fourbar.report import project


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="fourbar", description="Reproducible notebooks on four papers about planar linkages."
    )
    parser.add_argument("--version", action="version", version=version("fourbar"))
    commands = parser.add_subparsers(dest="command", required=True)
    reports = commands.add_parser("reports", help="regenerate the figures, tables and pages")
    reports.add_argument("notebooks", nargs="*", metavar="NOTEBOOK", help="default: all of them")
    reports.add_argument(
        "--params", type=Path, metavar="FILE", help="a YAML file of your own values"
    )
    reports.add_argument(
        "--out", type=Path, metavar="DIR", help="default: reports, or scratch/FILE with --params"
    )
    init = commands.add_parser("init", help="copy the notebooks and data out, for editing")
    init.add_argument("folder", type=Path, metavar="DIR")
    given = parser.parse_args(argv)

    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    try:
        if given.command == "init":
            count = project.copy_out(given.folder.expanduser())
            print(f"Copied {count} files. In {given.folder}, run: fourbar reports")
        else:
            _reports(given.notebooks, given.params, given.out)
    except (ValueError, OSError) as error:
        print(f"fourbar: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("fourbar: interrupted; the earlier reports are untouched", file=sys.stderr)
        return 130
    return 0


def _reports(names: list[str], params: Path | None, out: Path | None) -> None:
    from fourbar.builder.pipeline import build  # slow to import, and --help does not need it

    start = time.monotonic()
    logging.disable(logging.ERROR)  # papermill would log each failure that the build explains

    def tell(news: str) -> None:
        print(f"[{time.monotonic() - start:3.0f} s] {news}\n", end="", flush=True)

    home = project.root() if Path.cwd().is_relative_to(project.root()) else Path.cwd()
    out = out.expanduser() if out else home / (f"scratch/{params.stem}" if params else "reports")
    tally = build(names, params.expanduser() if params else None, out, tell)
    print(f"{tally}\nOpen {out.resolve() / 'index.html'}")
