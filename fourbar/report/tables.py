"""A table as a reader sees it: columns with one number of decimals, under grouped headings."""

import html
import json
import math
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import asdict, dataclass
from fractions import Fraction
from itertools import groupby
from numbers import Real
from pathlib import Path
from typing import NamedTuple, TypeAlias

from fourbar.report.labels import numeral


class Symbol(NamedTuple):
    """An italic letter with its indices. Any other text in a table is set just as it is."""

    base: str
    sub: str = ""
    sup: str = ""

    def __str__(self) -> str:
        return self.base + self.sub + (f" {self.sup}" if self.sup.isalpha() else self.sup)


Text: TypeAlias = str | Symbol
Cell: TypeAlias = Text | float | None


@dataclass(init=False)
class Column:
    """Neighbours of one `group` share a heading above their own."""

    heading: Text
    cells: list[Cell]
    decimals: int
    group: str
    signs: bool  # as in a plan's matrix: +, −, 0 and +1/3

    def __init__(
        self,
        heading: Text,
        cells: Iterable[object],
        decimals: int | None = None,
        group: str = "",
        signs: bool = False,
    ) -> None:
        self.heading, self.cells, self.group = heading, list(map(_cell, cells)), group
        self.signs = signs
        self.decimals = decimals_for(self.cells) if decimals is None else decimals

    @property
    def texts(self) -> list[Text]:
        return [
            self._numeral(cell) if isinstance(cell, float) else cell or "" for cell in self.cells
        ]

    def _numeral(self, value: float) -> str:
        if not self.signs:
            return numeral(f"{value:.{self.decimals}f}")
        size = Fraction(round(3 * abs(value)), 3)
        return ("+" if value > 0 else "−") + ("" if size == 1 else str(size)) if size else "0"

    @property
    def numeric(self) -> bool:
        """Whether it is set flush right, and never broken."""
        number = re.compile(r"[-+−<]?[\d.,/]*")
        return all(number.fullmatch(str(text)) for text in self.texts)


Layout: TypeAlias = Sequence[Column]


def _cell(value: object) -> Cell:
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value) if math.isfinite(value) else None
    return value if value is None or isinstance(value, Symbol) else str(value)


def decimals_for(values: Iterable[object], digits: int = 5) -> int:
    """Enough for `digits` of the largest number and two of the smallest, less any that are all 0."""
    sizes = [abs(cell) for cell in map(_cell, values) if isinstance(cell, float) and cell]
    sizes = [size for size in sizes if size > 1e-9 * max(sizes)] or [1.0]
    largest, smallest = (math.floor(math.log10(pick(sizes))) for pick in (max, min))
    most = max(0, digits - 1 - largest, min(1 - smallest, digits + 1 - largest))
    return next(n for n in range(most + 1) if all(round(s, n) == round(s, most) for s in sizes))


def decimals_as_given(values: Iterable[object]) -> int:
    """Those that measurements were written with; four digits if they were computed."""
    values = list(values)
    written = decimals_for(values, 10)
    return written if written <= 6 else decimals_for(values, 4)


def plain_layout(rows: Sequence[Sequence[object]], digits: int) -> Layout:
    """For a table that has no layout of its own. The first of `rows` holds the headings."""
    return [
        Column(str(heading), cells, decimals_for(cells, digits))
        for heading, *cells in zip(*rows, strict=True)
    ]


def groups(layout: Layout) -> list[tuple[str, int]]:
    """The upper row of headings, each with the number of columns under it; empty if there is none."""
    spans = [(group, len(list(under))) for group, under in groupby(c.group for c in layout)]
    return spans if any(group for group, _ in spans) else []


def body(layout: Layout) -> list[tuple[Text, ...]]:
    return list(zip(*(column.texts for column in layout), strict=True))


def to_html(layout: Layout) -> str:
    def tagged(tag: str, text: Text, column: Column) -> str:
        if isinstance(text, Symbol):
            base, sub, sup = map(html.escape, text)
            words = f"<i>{base}</i>" + (sub and f"<sub>{sub}</sub>") + (sup and f"<sup>{sup}</sup>")
        else:
            words = html.escape(text).replace("$", "<span>$</span>")  # or MathJax pairs them
        return f'<{tag} class="{"number" if column.numeric else "text"}">{words}</{tag}>'

    def line(tag: str, texts: Collection[Text]) -> str:
        return "<tr>" + "".join(tagged(tag, *pair) for pair in zip(texts, layout, strict=True))

    above = "".join(
        f'<th colspan="{span}" class="{"group" if group else "text"}">{html.escape(group)}</th>'
        for group, span in groups(layout)
    )
    head = (above and f"<tr>{above}") + line("th", [column.heading for column in layout])
    rows = "\n".join(line("td", row) for row in body(layout))
    return f"<table><thead>{head}</thead>\n<tbody>{rows}</tbody></table>"


def write_layouts(path: Path, layouts: dict[str, Layout]) -> None:
    stored = {name: [asdict(column) for column in layout] for name, layout in layouts.items()}
    path.write_text(json.dumps(stored, ensure_ascii=False), encoding="utf-8")


def read_layouts(path: Path) -> dict[str, Layout]:
    def revived(value: Cell | list[str]) -> Cell:
        return Symbol(*value) if isinstance(value, list) else value

    stored = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    return {
        name: [
            Column(
                Symbol(*c["heading"]) if isinstance(c["heading"], list) else c["heading"],
                map(revived, c["cells"]),
                c["decimals"],
                c["group"],
                c["signs"],
            )
            for c in columns
        ]
        for name, columns in stored.items()
    }
