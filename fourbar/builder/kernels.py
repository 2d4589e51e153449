"""A build's kernels: of this very environment and project, with none of the user's settings."""

import contextlib
import os
import signal
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from jupyter_client.connect import LocalPortCache, port_names
from jupyter_client.launcher import launch_kernel
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning.local_provisioner import LocalProvisioner

from fourbar.builder import launcher, reads
from fourbar.report import project

# Settings of the user's that would change what a kernel computes, checks or shows.
_UNSET = "PYTHONSTARTUP", "PYTHONWARNINGS", "PYTHONOPTIMIZE", "SOURCE_DATE_EPOCH"
_LONGEST_FOLDER = 70  # bytes; a socket's whole path may have about 100
_CAN_FORK = sys.platform == "linux"  # on macOS, the system's libraries do not survive a fork


class _Launched(LocalProvisioner):
    """Tells papermill whether a kernel still runs. Its `process` is the launcher's."""

    ended: Path

    async def poll(self) -> int | None:
        return 1 if self.ended.exists() else await super().poll()


class Kernel:
    """One notebook's kernel. `folder` is its own, for settings, sockets and scratch files."""

    def __init__(self, folder: Path, *, has_sockets: bool) -> None:
        self.folder = folder
        (folder / "profile_default").mkdir(parents=True)
        self.manager = AsyncKernelManager(connection_file=str(folder / launcher.CONNECTION))
        if has_sockets:
            self.manager.transport, self.manager.ip = "ipc", f"{folder}/k"
        else:
            for name in port_names:  # the cache gives no port to two kernels
                port = LocalPortCache.instance().find_available_port(self.manager.ip)
                setattr(self.manager, name, port)
        self.manager.write_connection_file()
        self.manager.provisioner = self.launched = _Launched()
        self.launched.ended = folder / launcher.ENDED

    def files_read(self) -> list[Path]:
        logged = reads.logged(self.folder / launcher.READS)
        return [path for path in logged if not path.is_relative_to(self.folder.parent)]

    def kill(self) -> None:
        """End this kernel, and all that share its launcher."""
        if (process := self.launched.process) is None:
            return
        with contextlib.suppress(OSError):  # gone already
            if sys.platform == "win32":
                process.kill()
            else:
                os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@contextlib.contextmanager
def started(names: list[str]) -> Iterator[dict[str, Kernel]]:
    """A kernel for each notebook. They are still starting up, and will not outlive this block."""
    sockets = _socket_folder()
    with contextlib.ExitStack() as stack:
        # On Windows, a killed kernel holds its files for a moment longer.
        scratch = tempfile.TemporaryDirectory(dir=sockets, ignore_cleanup_errors=True)
        home = Path(stack.enter_context(scratch))
        (home / "matplotlibrc").touch()
        kernels = {}
        for number, name in enumerate(sorted(names, key=_length, reverse=True)):
            kernels[name] = Kernel(home / str(number), has_sockets=sockets is not None)
            stack.callback(kernels[name].kill)
        together = list(kernels.values())
        for group in [together] if _CAN_FORK else [[kernel] for kernel in together]:
            _launch(group, home)
        yield kernels


def _length(name: str) -> int:
    files = (project.root() / "notebooks").glob(f"{name}.*")
    return min((path.stat().st_size for path in files), default=0)


def _launch(kernels: list[Kernel], home: Path) -> None:
    environment = {name: value for name, value in os.environ.items() if name not in _UNSET}
    environment |= {
        project.VARIABLE: str(project.root()),
        "MATPLOTLIBRC": str(home),
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "PYTHONHASHSEED": "0",  # SymPy orders terms by hash, which shows in the last digit
    }
    # The kernels share the cores already; threads inside each would only wait for one another.
    environment.setdefault("OPENBLAS_NUM_THREADS", "1")
    command = [sys.executable, "-P", launcher.__file__, *(str(k.folder) for k in kernels)]
    process = launch_kernel(command, env=environment)
    for kernel in kernels:
        kernel.launched.process = process


def _socket_folder() -> str | None:
    """Where sockets can be made; if nowhere, the kernel takes ports, which may collide."""
    folders = (tempfile.gettempdir(), "/tmp") if os.name == "posix" else ()
    short = (f for f in folders if len(os.fsencode(f)) < _LONGEST_FOLDER and os.access(f, os.W_OK))
    return next(short, None)
