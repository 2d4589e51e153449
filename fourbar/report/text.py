"""Tables and text on their way out. In every format, text stays text."""

import csv
import html
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

Rows = Sequence[Sequence[Any]]  # the header first

_NUMBER = re.compile(r"[-+]?\d+\.?\d*(e[-+]?\d+)?")
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_LATEX = {
    **{c: f"\\{c}" for c in "&%$#_{}"},
    **{c: f"{{{c}}}" for c in "[]*"},  # after \\ or a rule they would start an argument
    **{c: f"$_{n}$" for n, c in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{c: f"\\text{n}{{}}" for c, n in {"\\": "backslash", "~": "asciitilde", "|": "bar"}.items()},
    **{c: f"\\text{n}{{}}" for c, n in {"^": "asciicircum", "<": "less", ">": "greater"}.items()},
    **{
        c: f"${m}$"
        for c, m in zip("−·±°²′", [r"-", r"\cdot", r"\pm", r"^\circ", r"^2", r"'"], strict=True)
    },
    **{c: f"$\\{unicodedata.name(c).split()[-1].lower()}$" for c in "αβγδηθμπρσψω"},
    **{"λ": r"$\lambda$", "φ": r"$\varphi$", "ε": r"$\varepsilon$", "–": "--", "\n": " "},
}


def plain(text: str) -> str:
    """`text` made safe to place in Markdown: no markup, link or formula can come of it."""
    return re.sub(r"([\\`*_\[\]<>|$&~#!])", r"\\\1", " ".join(text.split()))


def cell_text(value: Any, digits: int) -> str:
    if isinstance(value, Real) and not isinstance(value, bool):
        return "" if math.isnan(value) else f"{float(value) + 0:.{digits}g}"
    return "" if value is None else str(value)


def write_csv(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    """A cell that a spreadsheet would run as a formula gets a leading apostrophe."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        for row in rows:
            cells = (cell_text(value, 10) for value in row)
            writer.writerow(
                "'" + c if _FORMULA.match(c) and not _NUMBER.fullmatch(c) else c for c in cells
            )


def read_csv(path: Path) -> list[list[Any]]:
    """What `write_csv` wrote, with the numbers as numbers."""

    def value(cell: str) -> Any:
        if cell.startswith("'") and _FORMULA.match(cell[1:]):
            return cell[1:]
        return float(cell) if _NUMBER.fullmatch(cell) else cell

    with path.open(encoding="utf-8", newline="") as file:
        return [list(map(value, row)) for row in csv.reader(file)]


def _formatted(rows: Rows, digits: int) -> tuple[list[list[str]], list[bool]]:
    """The cells as text, and for each column whether it holds numbers."""
    cells = [[cell_text(value, digits) for value in row] for row in rows]
    numeric = [
        all(_NUMBER.fullmatch(c) for c in column[1:] if c) for column in zip(*cells, strict=True)
    ]
    return [
        [re.sub("^-", "−", c) if _NUMBER.fullmatch(c) else c for c in row] for row in cells
    ], numeric


def html_table(rows: Rows, digits: int = 7) -> str:
    cells, numeric = _formatted(rows, digits)

    def line(row: list[str], tag: str) -> str:
        opening = [f'<{tag} class="{"number" if n else "text"}">' for n in numeric]
        escaped = (
            html.escape(c).replace("$", "<span>$</span>") for c in row
        )  # or MathJax pairs them
        return "<tr>" + "".join(f"{o}{c}</{tag}>" for o, c in zip(opening, escaped, strict=True))

    body = "\n".join(line(row, "td") for row in cells[1:])
    return f"<table><thead>{line(cells[0], 'th')}</thead>\n<tbody>{body}</tbody></table>"


def latex_table(rows: Rows, digits: int, caption: str) -> str:
    cells, numeric = _formatted(rows, digits)
    escape = str.maketrans(_LATEX)
    header, *body = (" & ".join(c.translate(escape) for c in row) + r" \\" for row in cells)
    lines = [
        r"% Needs \usepackage{booktabs}.",
        r"\begin{table}",
        r"\centering\small",
        rf"\caption{{{caption.translate(escape)}}}",
        rf"\begin{{tabular}}{{{''.join('r' if n else 'l' for n in numeric)}}}",
        *(r"\toprule", header, r"\midrule", *body, r"\bottomrule"),
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
