"""A notebook's two files, the py:percent source and its output-free .ipynb."""

import re
from pathlib import Path
from typing import Any

import jupytext
import nbformat

from fourbar.report.project import ReportError


def read(path: Path) -> Any:
    """The notebook in either file, with no outputs and with ids that follow the cells' order."""
    try:
        notebook = jupytext.read(path)
    except (OSError, ValueError) as error:
        raise ReportError(f"cannot read {path}: {error}") from None
    for number, cell in enumerate(notebook.cells, 1):
        cell.id = f"cell-{number}"
        cell.metadata = {k: v for k, v in cell.metadata.items() if k in ("tags", "jupyter")}
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    notebook.nbformat_minor = 5
    notebook.metadata = {
        "jupytext": {
            # With these filters, JupyterLab adds nothing of its own to the .py when it saves.
            "cell_metadata_filter": "tags,jupyter,-all",
            "formats": "ipynb,py:percent",
            "notebook_metadata_filter": "-kernelspec,-jupytext.text_representation",
        },
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    }
    return notebook


def newer(stem: Path) -> tuple[Path, bool]:
    """The file of a pair to go by, and whether the two are in step."""
    script, ipynb = stem.with_suffix(".py"), stem.with_suffix(".ipynb")
    if not (script.exists() and ipynb.exists()):
        return ipynb if ipynb.exists() else script, False
    one, other = ([(c.cell_type, c.source) for c in read(p).cells] for p in (script, ipynb))
    if one == other:
        return script, True
    return max(script, ipynb, key=lambda path: path.stat().st_mtime), False


def with_solutions(notebook: Any) -> Any:
    """After each exercise, add a cell that runs the code of its folded solution."""
    cells = []
    for cell in notebook.cells:
        cells.append(cell)
        folded = cell.source.partition("<details")[2] if cell.cell_type == "markdown" else ""
        if blocks := re.findall(r"(?ms)^```python\n(.*?)^```", folded):
            solution = nbformat.v4.new_code_cell("\n".join(blocks), id=f"{cell.id}-solution")
            solution.metadata["tags"] = ["solution"]
            cells.append(solution)
    notebook.cells = cells
    return notebook
