"""Check that each notebook's two files are in step and free of outputs; mend them with --write."""

import sys

import jupytext
import nbformat

from fourbar.builder import sources
from fourbar.report import project


def main(write: bool) -> int:
    faults = []
    for name in project.papers():
        stem = project.root() / "notebooks" / name
        script, ipynb = stem.with_suffix(".py"), stem.with_suffix(".ipynb")
        source, state = sources.edited(stem)
        if state == "both":
            faults.append(
                f"{script.name} and {ipynb.name} differ, and both have changed since the last "
                "`make pairs`. Bring your edits into one, delete the other, and run `make pairs`"
            )
        elif write:
            notebook = sources.read(source)
            if source != script:
                jupytext.write(notebook, script, fmt="py:percent")
            notebook.metadata[sources.PAIRED] = sources.fingerprint(notebook)
            nbformat.write(notebook, ipynb)
            script.touch()  # Jupyter refuses a pair whose .ipynb is the newer file
        elif state == "one" or any(cell.get("outputs") for cell in jupytext.read(ipynb).cells):
            faults.append(
                f"{ipynb.name} has outputs, or is out of step with {script.name}: run `make pairs`"
            )
    for fault in faults:
        print(fault, file=sys.stderr)
    return len(faults)


if __name__ == "__main__":
    sys.exit(main("--write" in sys.argv))
