"""A table as a reader sees it: columns of numbers or words, under grouped headings."""

import json
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from fourbar.report import words
from fourbar.report.labels import SMALLEST_PLAIN, formula, numeral, significant
from fourbar.report.words import Words

DASH = "–"  # for a value that does not apply
_NOISE = 1e-9  # this share of a column's largest number counts as zero
_NOTHING = 1e-12  # a column of no more is rounding noise, even on the smallest machine
_NUMBER = re.compile(r"[-+−<–]?[\d.,/]*(·10[⁻⁰¹²³⁴-⁹]+)?")


class Symbol(NamedTuple):
    """A letter with its indices. An index that is a word, such as max, is upright."""

    base: str
    sub: str = ""
    sup: str = ""

    def __str__(self) -> str:
        return self.base + self.sub + (f" {self.sup}" if self.sup.isalpha() else self.sup)


Text: TypeAlias = str | Symbol
Cell: TypeAlias = Text | float | None


def as_words(text: Text) -> str:
    """`text` with a Symbol turned into the Words that set it."""
    if not isinstance(text, Symbol):
        return text
    tex = text.base
    for sign, index in (("_", text.sub), ("^", text.sup)):
        if len(index) == 1:
            tex += sign + index
        elif index:
            tex += sign + (rf"{{\mathrm{{{index}}}}}" if index.islower() else f"{{{index}}}")
    return formula(tex)


@dataclass(init=False)
class Column:
    """Neighbours of one `group` share a heading above their own.

    Numbers have one count of `decimals`, or else each keeps so many significant `digits`.
    A column of unlike quantities has `places`: a count of decimals for each cell.
    NaN is a dash. None is blank, and in a `merged` column it joins the cell above.
    """

    heading: str
    cells: list[str | float | None]
    decimals: int
    group: str
    signs: bool  # as in a plan's matrix: +, −, 0 and +1/3
    digits: int | None
    merged: bool
    places: list[int] | None
    plus: bool  # a positive number shows its sign

    def __init__(
        self,
        heading: Text,
        cells: Iterable[object],
        decimals: int | None = None,
        group: str = "",
        signs: bool = False,
        *,
        digits: int | None = None,
        merged: bool = False,
        places: list[int] | None = None,
        plus: bool = False,
    ) -> None:
        self.heading, self.cells = as_words(heading), list(map(_cell, cells))
        self.group, self.signs, self.digits, self.merged = group, signs, digits, merged
        self.places, self.plus = places, plus
        self.decimals = decimals_for(self.cells) if decimals is None else decimals
        if not (signs or digits):
            self._keep_small_numbers()

    def _keep_small_numbers(self) -> None:
        """Decimals that suit the paper's machine would leave a small one with a column of zeros."""
        largest = max(_sizes(self.cells), default=0)
        if largest < _NOTHING:
            return
        if largest < SMALLEST_PLAIN:
            self.digits = 3
        elif largest < 10 ** (1 - self.decimals):  # it would show one digit, or none
            self.decimals = max(self.decimals, decimals_for([largest], 3))

    @property
    def texts(self) -> list[str]:
        return [
            self._numeral(cell, row) if isinstance(cell, float) else cell or ""
            for row, cell in enumerate(self.cells)
        ]

    def _numeral(self, value: float, row: int) -> str:
        if self.signs:
            size = Fraction(round(3 * abs(value)), 3)
            return ("+" if value > 0 else "−") + ("" if size == 1 else str(size)) if size else "0"
        if self.places:
            if 0 < abs(value) < SMALLEST_PLAIN:
                return significant(value, self.digits or 4)
            return numeral(f"{value:.{self.places[row]}f}")
        if self.digits:
            return significant(value, self.digits, zeros=True)
        sign = "+" if self.plus and round(value, self.decimals) > 0 else ""
        return sign + numeral(f"{value:.{self.decimals}f}")

    @property
    def numeric(self) -> bool:
        """Whether it is set flush right, and never broken."""
        return all(isinstance(c, float) or _NUMBER.fullmatch(c or "") for c in self.cells)

    @property
    def heights(self) -> list[int]:
        """How many rows each cell takes: 0 for one that is joined to the cell above."""
        heights, top = [1] * len(self.cells), 0
        for row, cell in enumerate(self.cells):
            if self.merged and cell is None and row:
                heights[top], heights[row] = heights[top] + 1, 0
            else:
                top = row
        return heights


Layout: TypeAlias = Sequence[Column]


def _cell(value: object) -> str | float | None:
    if isinstance(value, float | Real) and not isinstance(value, bool):
        return float(value) if math.isfinite(value) else DASH
    if isinstance(value, Symbol | Words):
        return as_words(value)
    return None if value is None else str(value)


def _sizes(values: Iterable[object]) -> list[float]:
    return [abs(cell) for cell in map(_cell, values) if isinstance(cell, float) and cell]


def decimals_for(values: Iterable[object], digits: int = 5) -> int:
    """Enough for `digits` of the largest number and two of the smallest, less any that are all 0."""
    sizes = _sizes(values) or [1.0]
    largest = max(sizes)
    sizes = [size for size in sizes if size > _NOISE * largest]
    first, last = (math.floor(math.log10(size)) for size in (largest, min(sizes)))
    most = max(0, digits - 1 - first, min(1 - last, digits + 1 - first))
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


def body(layout: Layout) -> list[tuple[str, ...]]:
    return list(zip(*(column.texts for column in layout), strict=True))


def to_html(layout: Layout) -> str:
    above = "".join(
        f'<th colspan="{span}" class="{"group" if group else "text"}">{words.to_html(group)}</th>'
        for group, span in groups(layout)
    )
    headings, columns = "", []
    for column in layout:
        kind = f'class="{"number" if column.numeric else "text"}"'
        headings += f"<th {kind}>{words.to_html(column.heading)}</th>"
        cells = []
        for text, height in zip(column.texts, column.heights, strict=True):
            rows = f' rowspan="{height}"' if height > 1 else ""
            cells.append(f"<td {kind}{rows}>{words.to_html(text)}</td>" if height else "")
        columns.append(cells)
    head = (above and f"<tr>{above}") + f"<tr>{headings}"
    lines = "\n".join("<tr>" + "".join(line) for line in zip(*columns, strict=True))
    return f"<table><thead>{head}</thead>\n<tbody>{lines}</tbody></table>"


def write_layouts(path: Path, layouts: dict[str, Layout]) -> None:
    def stored(column: Column) -> dict[str, object]:
        cells = [words.to_json(c) if isinstance(c, str) else c for c in column.cells]
        texts = {"heading": words.to_json(column.heading), "group": words.to_json(column.group)}
        return vars(column) | texts | {"cells": cells}

    every = {name: list(map(stored, layout)) for name, layout in layouts.items()}
    path.write_text(json.dumps(every, ensure_ascii=False), encoding="utf-8")


def read_layouts(path: Path) -> dict[str, Layout]:
    def revived(value: Any) -> Any:
        if isinstance(value, list):  # as release afbcdf7 stored a Symbol
            return Symbol(*value)
        return words.from_json(value) if isinstance(value, dict) else value

    def column(stored: dict[str, Any]) -> Column:
        stored |= {key: revived(stored[key]) for key in ("heading", "group")}
        stored["cells"] = map(revived, stored["cells"])
        return Column(**stored)

    every = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    return {name: list(map(column, columns)) for name, columns in every.items()}
