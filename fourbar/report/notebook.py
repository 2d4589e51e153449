"""What a notebook talks to: its parameters, its figures and tables, and its paper's claims."""

import base64
import html
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import IPython
import pandas as pd
from IPython.display import display

from fourbar.report import charts, ledger, parameters, project, text
from fourbar.report.scene import Scene, Slider, with_sliders

_NAME = re.compile(r"(?:(fig|table)0*(\d+)|extra)-[a-z0-9-]+")


def say(markdown: str) -> None:
    """Show a sentence that holds computed numbers. Pass users' text through `text.plain`."""
    markdown = re.sub(r"(?<= )-(?=\d)", "−", markdown)
    _show({"text/markdown": markdown, "text/plain": markdown})


class Report:
    """Writes to `out_dir`/`name`. `namespace` is the notebook's `globals()`."""

    def __init__(self, name: str, namespace: Mapping[str, Any]) -> None:
        rows = parameters.schema(name)
        self.parameters = {
            key: parameters.convert(key, namespace.get(key), row) for key, row in rows.items()
        }
        self.changed = parameters.changes(name, self.parameters)
        self._data = project.root() / "data" / name
        self._folder = Path(str(namespace["out_dir"])) / name
        self.changed_groups = {rows[key]["group"] for key in self.changed}
        self._ledger = ledger.Ledger(name, self.changed_groups)
        self._contents: dict[str, dict[str, Any]] = {}
        self._changes = [["parameter", "default", "this run"]] + [
            [key, *map(parameters.describe, pair)] for key, pair in self.changed.items()
        ]
        if self.changed:
            project.protect_published(self._folder)
            left_out = len(self._ledger.left_out)
            say(
                "**This run does not use the paper's values.** These parameters differ"
                + (f", so {left_out} claims no longer apply and are left out:" if left_out else ":")
            )
            _show({"text/html": text.html_table(self._changes)})
        self._folder.mkdir(parents=True, exist_ok=True)

    def data(self, filename: str) -> Path:
        """One of the files that hold what the paper prints."""
        return self._data / filename

    def figure(
        self, drawing: Any, name: str, caption: str, data: pd.DataFrame | None = None
    ) -> None:
        """Save and show axes, a figure or a scheme. `data` holds the plotted numbers."""
        entry = self._enter(name, "figure", caption)
        figure = drawing.figure
        png = charts.save(figure, self._folder / name)
        if data is not None:
            text.write_csv(self._folder / f"{name}.csv", _rows(data))
        entry["width"] = round(figure.get_figwidth() * 120)
        bundle = {"image/png": base64.b64encode(png).decode(), "text/plain": caption}
        _show(bundle, {"image/png": {"width": entry["width"]}, "fourbar": {"item": name}})
        _show({"text/html": _caption(entry)}, {"fourbar": {}})

    def table(self, table: pd.DataFrame, name: str, caption: str, digits: int = 5) -> None:
        """Save and show a table, without its index. The CSV keeps ten digits."""
        entry, rows = self._enter(name, "table", caption), _rows(table)
        entry["digits"] = digits
        text.write_csv(self._folder / f"{name}.csv", rows)
        latex = text.latex_table(rows, digits, caption)
        (self._folder / f"{name}.tex").write_text(latex, encoding="utf-8")
        shown = _caption(entry) + text.html_table(rows, digits)
        _show({"text/html": shown, "text/plain": caption}, {"fourbar": {"item": name}})

    def explore(self, scene: Callable[..., Scene], caption: str, **sliders: Slider) -> None:
        """Sliders in a live notebook. In a batch run, a still, which its page sets in motion."""
        if _is_live():
            display(with_sliders(scene, sliders))
            return
        shown = scene(**{name: slider[0] for name, slider in sliders.items()})
        png = base64.b64encode(charts.to_png(shown.still())).decode()
        player = {**shown.frames(), "caption": caption}
        _show({"image/png": png, "text/plain": caption}, {"fourbar": {"player": player}})

    def title(self, claim: str) -> str:
        row = self._ledger.claims[claim]
        return f"{row['where']}, {row['quantity']}:"

    def record(self, values: Mapping[str, Any]) -> None:
        """Enter recomputed values in the ledger. An unexpected verdict stops the notebook."""
        self._ledger.check(values)

    def check(self, values: Mapping[str, Any]) -> None:
        """`record`, and show the verdicts: one by one if few, or else as a tally."""
        rows = self._ledger.check(values)
        if len(rows) > 12:
            say(f"Against the paper, {ledger.tally(rows)}.")
        elif rows:
            _show_claims(rows, "quantity", "published", "recomputed", "verdict")
        for reason in dict.fromkeys(row["note"] for row in rows if row["verdict"] == "close"):
            say(f"*Close:* {text.plain(reason)}")

    def finish(self) -> None:
        """Close the ledger, and list what the notebook made."""
        rows = self._ledger.close()
        claims = pd.DataFrame(rows, columns=list(ledger.COLUMNS))
        text.write_csv(self._folder / "claims.csv", _rows(claims))
        text.write_csv(self._folder / "contents.csv", _rows(pd.DataFrame(self._contents.values())))
        if self.changed:
            text.write_csv(self._folder / "changes.csv", self._changes)
        say(f"**{ledger.tally(rows)}.**")
        if errata := [row for row in rows if row["verdict"] == "differs"]:
            _show_claims(errata, "where", "note")

    def _enter(self, name: str, kind: str, caption: str) -> dict[str, Any]:
        if not (match := _NAME.fullmatch(name)):
            raise ValueError(f"{name!r} is not named like fig05-…, table4-… or extra-…")
        label = {"fig": f"Fig. {match[2]}", "table": f"Table {match[2]}", None: "Extra"}[match[1]]
        entry = {"name": name, "kind": kind, "label": label, "caption": caption}
        self._contents[name] = {**entry, "width": "", "digits": ""}
        return self._contents[name]


def _is_live() -> bool:
    """JupyterLab offers to answer `input()`; papermill does not."""
    kernel = getattr(IPython.get_ipython(), "kernel", None)
    return bool(kernel and kernel.get_parent()["content"].get("allow_stdin"))


def _show(bundle: dict[str, str], metadata: dict[str, Any] | None = None) -> None:
    display(bundle, metadata=metadata or {}, raw=True)


def _show_claims(rows: list[dict[str, Any]], *columns: str) -> None:
    _show({"text/html": text.html_table([columns, *([row[c] for c in columns] for row in rows)])})


def _rows(table: pd.DataFrame) -> list[Any]:
    return [list(table.columns), *table.itertuples(index=False)]


def _caption(entry: dict[str, Any]) -> str:
    return f"<p><b>{entry['label']}.</b> {html.escape(entry['caption'])}</p>"
