"""The program that a build's kernels run: ipykernel, less what a build has no use for.

It is started by its path, with a folder for each kernel, the longest notebook's first.
For several kernels it imports the large libraries once, and then forks.
"""

import gc
import importlib
import logging
import os
import sys
from pathlib import Path

CONNECTION, READS, ENDED = "connection.json", "reads", "ended"  # the files in a kernel's folder

# Not pandas, which asks on import whether it runs in a kernel, and sets its display by the answer.
_SHARED = (
    "ipykernel.kernelapp",
    "sympy",
    "matplotlib.figure",
    "matplotlib.backends.backend_pdf",
    "matplotlib.backends.backend_svg",
    "fontTools.subset",
)
_GIVING_WAY = 10  # the niceness at which a kernel gets a tenth of another's time


def main(*folders: Path) -> None:
    # Plots and SymPy make millions of small objects, and Python looks for cycles after every 700.
    gc.set_threshold(500_000, 3)
    for editors_aid in ("debugpy", "jedi"):  # ipykernel and IPython then go without them
        sys.modules[editors_aid] = None  # type: ignore[assignment]
    # These speak of this computer's fonts and caches, and would end up in the lesson's README.
    for name in ("matplotlib", "matplotlib.font_manager"):
        logging.getLogger(name).addFilter(lambda record: record.levelno >= logging.ERROR)
    if len(folders) == 1:
        _serve(folders[0])
    elif sys.platform == "linux":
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
    """Start a kernel in each folder, and mark the folder when its kernel ends."""
    for library in _SHARED:
        importlib.import_module(library)
    from ipykernel.kernelapp import IPKernelApp
    from ipykernel.parentpoller import ParentPollerUnix

    gc.freeze()  # or looking for cycles would copy the shared pages into every kernel
    # The longest notebooks keep a core each, or one of them would run on alone at the end.
    longest = folders[: os.cpu_count()]
    launcher, running = os.getpid(), {}
    for folder in folders:
        if (pid := os.fork()) == 0:
            os.nice(0 if folder in longest else _GIVING_WAY)
            IPKernelApp.instance(parent_handle=launcher)
            _serve(folder)
            return
        running[pid] = folder
    ParentPollerUnix(os.getppid()).start()  # this process ends with the build, and its kernels too
    while running:
        pid, _status = os.wait()
        (running.pop(pid) / ENDED).touch()


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
