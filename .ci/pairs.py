"""Check that each notebook's two files are in step and free of outputs; mend them with --write."""

import sys
from pathlib import Path

import jupytext
import nbformat

from fourbar.builder import sources
from fourbar.report import project


def main(write: bool) -> int:
    faults = []
    for name in project.papers():
        stem = project.root() / "notebooks" / name
        script, ipynb = stem.with_suffix(".py"), stem.with_suffix(".ipynb")
        if write:
            source, _ = sources.newer(stem)
            notebook = sources.read(source)
            nbformat.write(notebook, ipynb)
            if source != script:
                jupytext.write(notebook, script, fmt="py:percent")
            script.touch()  # Jupyter refuses a pair whose .ipynb is the newer file
        elif not ipynb.exists() or cells(ipynb) != cells(script):
            faults.append(f"{name}.ipynb has outputs, or is out of step with {name}.py")
    for fault in faults:
        print(f"{fault}: run `make pairs`", file=sys.stderr)
    return len(faults)


def cells(path: Path) -> list[object]:
    return [
        (cell.cell_type, cell.source, cell.metadata.get("tags") or [], cell.get("outputs"))
        for cell in jupytext.read(path).cells
    ]


if __name__ == "__main__":
    sys.exit(main("--write" in sys.argv))
