"""One notebook through papermill, and the executed copy that is kept beside its figures."""

import copy
import re
import threading
from collections.abc import Callable, Mapping
from pathlib import Path

import nbformat
import papermill
from nbformat import NotebookNode

from fourbar.builder import outputs, sources
from fourbar.builder.kernels import Kernel
from fourbar.report import parameters, project
from fourbar.report.notices import PROGRESS
from fourbar.report.project import ReportError

_PLAIN_ERRORS = (
    "ReportError",
    "LinkageError",
    "DataError",
)  # their messages need no code beside them
_LONGEST_START = 600  # seconds; a busy computer may need minutes, and a death is noticed at once
_INJECTED = "injected-parameters"  # papermill's tag


class NotebookRun:
    """Runs the notebook `name` with `values`, leaving its files in `stage`/`name`."""

    executed: NotebookNode

    def __init__(
        self,
        name: str,
        values: Mapping[str, object],
        kernel: Kernel,
        stage: Path,
        tell: Callable[[str], None],
    ) -> None:
        self.name = name
        self.warnings: list[str] = []
        self._values, self._kernel, self._stage, self._tell = values, kernel, stage, tell
        self._stopped = threading.Event()
        self._cell: NotebookNode | None = None
        self._quarters_told = 0
        self._source = self._edited_source()

    def execute(self) -> None:
        self.executed = self._through_papermill()
        folder = self._stage / self.name
        if not (folder / "claims.csv").exists():
            raise ReportError(f"{self.name} never called report.finish(): its claims are unchecked")
        self._make_repeatable()
        self.warnings += outputs.warnings(self.executed)
        _save(self.executed, folder / f"{self.name}.ipynb")

    def files_read(self) -> list[Path]:
        return [self._source, *self._kernel.files_read()]

    def stop(self) -> None:
        self._stopped.set()
        self._kernel.kill()

    def write(self, printed: str) -> None:
        """Papermill hands over what the notebook prints, as it comes."""
        for news in re.findall(f"{re.escape(PROGRESS)}(.*)", printed):
            self._tell(f"{self.name}: {news}")

    def flush(self) -> None:
        """Papermill expects this of a file."""

    def _edited_source(self) -> Path:
        source, state = sources.edited(project.root() / "notebooks" / self.name)
        if state == "both":
            self.warnings.append(
                f"both of its files were edited; the newer one was run, {source.name}"
            )
        elif state == "one":
            self._tell(f"{self.name}: its two files are out of step; running {source.name}")
        return source

    def _through_papermill(self) -> NotebookNode:
        notebook = sources.with_solutions(sources.read(self._source))
        del notebook.metadata["jupytext"]  # or Jupyter would pair the executed copy
        self._cell_count = len(notebook.cells)
        prepared = self._kernel.folder / f"{self.name}.ipynb"
        nbformat.write(notebook, prepared)
        try:
            executed: NotebookNode = papermill.execute_notebook(
                prepared,
                None,
                {**self._values, "out_dir": str(self._stage)},
                progress_bar=False,
                start_timeout=_LONGEST_START,
                km=self._kernel.manager,
                on_cell_start=self._on_cell,
                stdout_file=self,
            )
        except papermill.PapermillExecutionError as error:
            raise ReportError(self._explain(error.ename, error.evalue)) from None
        except RuntimeError as error:  # the kernel died
            raise ReportError(self._explain(type(error).__name__, str(error))) from None
        return executed

    def _on_cell(self, cell: NotebookNode, cell_index: int) -> None:
        if self._stopped.is_set():
            raise RuntimeError("stopped")
        self._cell = cell
        quarters = 4 * cell_index // self._cell_count
        if self._quarters_told < quarters < 4:
            self._quarters_told = quarters
            self._tell(f"{self.name}: {25 * quarters} %")

    def _explain(self, kind: str, message: str) -> str:
        if self._cell is None:
            return f"{self.name}: the kernel did not start: {message}"
        where = f"{self.name}, {self._cell.id.replace('-', ' ')}"
        changed = parameters.changes(self.name, dict(self._values))
        if kind in _PLAIN_ERRORS and changed:
            named = [key for key in changed if re.search(rf"\b{key}\b", self._cell.source)]
            given = (
                f"{key} = {parameters.describe(self._values[key])}" for key in named or changed
            )
            return f"{self.name}, with {', '.join(given)}: {message}"
        if kind in ("ClaimError", *_PLAIN_ERRORS):
            return f"{where}: {message}"
        listing = "".join(f"\n    {line}" for line in self._cell.source.splitlines())
        return f"{where} failed with {kind}: {message}{listing}"

    def _make_repeatable(self) -> None:
        """Take out all that differs from one run to the next: times, paths and random ids."""
        notebook = self.executed
        notebook.metadata.pop("papermill", None)
        if not self._values:
            notebook.cells = [c for c in notebook.cells if _INJECTED not in c.metadata.tags]
        for cell in notebook.cells:
            if _INJECTED in cell.metadata.tags:
                cell.id, cell.source = "injected", self._values_as_code()
            cell.metadata = {
                k: v for k, v in cell.metadata.items() if k in ("tags", "jupyter") and v
            }
            if cell.cell_type == "code":
                cell.outputs = _joined(cell.outputs)

    def _values_as_code(self) -> str:
        rows = parameters.schema(self.name)
        lines = ["# Parameters of this run"]
        for key, value in self._values.items():
            is_path = rows[key]["rule"] == "file" and value
            lines.append(f"{key} = {Path(str(value)).name if is_path else value!r}")
        return "\n".join(lines)


def _save(executed: NotebookNode, path: Path) -> None:
    """The solutions and the players are for the page alone."""
    notebook = copy.deepcopy(executed)
    notebook.cells = [c for c in notebook.cells if "solution" not in c.metadata.get("tags", [])]
    for cell in notebook.cells:
        cell.source = re.sub(r"\]\((\w+)\.ipynb\)", r"](../\1/\1.ipynb)", cell.source)
        for output in cell.get("outputs", []):
            output.get("metadata", {}).get("fourbar", {}).pop("player", None)
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def _joined(pieces: list[NotebookNode]) -> list[NotebookNode]:
    """Printed text arrives in pieces whose sizes depend on timing. Progress is not worth keeping."""
    joined: list[NotebookNode] = []
    for output in pieces:
        if output.output_type == "stream" and joined and joined[-1].get("name") == output.name:
            joined[-1].text += output.text
        else:
            joined.append(output)
    for output in joined:
        if output.output_type == "stream":
            output.text = re.sub(f"{re.escape(PROGRESS)}.*\n", "", output.text)
    return [output for output in joined if output.get("text") != ""]
