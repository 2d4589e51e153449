"""A figure as a PDF, the same bytes every time."""

from pathlib import Path

from matplotlib.figure import Figure


def save(figure: Figure, path: Path) -> None:
    figure.savefig(path, metadata={"CreationDate": None})
