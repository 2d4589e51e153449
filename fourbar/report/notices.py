"""What a kernel tells the build that started it: warnings, and its progress through long work."""

import warnings
from typing import TextIO

from IPython.display import display

from fourbar.report import text

PROGRESS = "[progress] "


def progress(done: int, total: int, file: str) -> None:
    print(f"{PROGRESS}record {done} of {total}, {file}", flush=True)


def report_warnings() -> None:
    """Put each warning on the page without its source's path, and mark it for the build."""

    def show(
        message: Warning | str,
        category: type[Warning],
        filename: str,
        lineno: int,
        file: TextIO | None = None,
        line: str | None = None,
    ) -> None:
        bundle = {
            "text/markdown": f"**Warning:** {text.plain(str(message))}",
            "text/plain": str(message),
        }
        display(bundle, metadata={"warning": str(message)}, raw=True)

    warnings.showwarning = show
