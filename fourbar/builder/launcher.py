"""The program that a build's kernels run: ipykernel, less what a build has no use for.

It is started by its path, with a folder for each kernel, the longest notebook's first.
For several kernels it imports the large libraries once, and then forks.
"""

import gc
import importlib
import logging
import os
import signal
import sys
import time
from pathlib import Path

CONNECTION, READS, ENDED = "connection.json", "reads", "ended"  # the files in a kernel's folder
# A build makes millions of small objects, and Python would look for cycles after every 700.
RARE_COLLECTIONS = 500_000, 3

# Not pandas, which asks on import whether it runs in a kernel, and sets its display by the answer.
_SHARED = (
    "ipykernel.kernelapp",
    "sympy.physics.units",  # which `simplify` imports
    "matplotlib.figure",
    "matplotlib.backends.backend_pdf",
    "matplotlib.backends.backend_svg",
    "fontTools.subset",
)
_GIVING_WAY = 10  # the niceness at which a kernel gets a tenth of another's time
_PAUSE = 0.2  # seconds between two looks at the kernels


def main(*folders: Path) -> None:
    gc.set_threshold(*RARE_COLLECTIONS)
    for editors_aid in ("debugpy", "jedi"):  # ipykernel and IPython then go without them
        sys.modules[editors_aid] = None  # type: ignore[assignment]
    # These speak of this computer's fonts and caches, and would end up in the lesson's README.
    for name in ("matplotlib", "matplotlib.font_manager"):
        logging.getLogger(name).addFilter(lambda record: record.levelno >= logging.ERROR)
    if len(folders) == 1:
        _serve(folders[0])
    else:
        _fork(folders)


def _serve(folder: Path) -> None:
    # IPython searches the current folder, where another `fourbar` may lie, so ours is loaded first.
    sys.path.insert(0, str(Path(__file__).parents[2]))
    from fourbar.builder import reads

    del sys.path[0]
    from ipykernel.kernelapp import IPKernelApp

    from fourbar.report import notices

    os.environ["IPYTHONDIR"] = str(folder)
    kernel = IPKernelApp.instance()
    quiet = "--HistoryManager.enabled=False", "--log-level=ERROR"
    kernel.initialize(["-f", str(folder / CONNECTION), *quiet])
    notices.report_warnings()
    reads.watch(folder / READS)
    kernel.start()


def _fork(folders: tuple[Path, ...]) -> None:
    for library in _SHARED:
        importlib.import_module(library)
    gc.freeze()  # or looking for cycles would copy the shared pages into every kernel
    # The longest notebooks keep a core each, or one of them would run on alone at the end.
    longest = folders[: os.cpu_count()]
    running = {}
    for folder in folders:
        if (pid := os.fork()) == 0:
            os.nice(0 if folder in longest else _GIVING_WAY)
            _serve(folder)
            return
        running[pid] = folder
    _watch(running)


def _watch(running: dict[int, Path]) -> None:
    """Mark the folder of each kernel that ends. If the build itself is killed, end them all."""
    build = int(os.environ["JPY_PARENT_PID"])
    while running and os.getppid() == build:
        time.sleep(_PAUSE)
        if pid := os.waitpid(-1, os.WNOHANG)[0]:
            (running.pop(pid) / ENDED).touch()
    os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
