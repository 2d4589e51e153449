"""A table's rows of data, sorted into columns.

There are two ways. A long text goes through pandas' parser, if each line is a row and each number
is plain. Anything else goes cell by cell, which is slower but knows more forms, and names the line
of a fault. Both give the same result.
"""

import io
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fourbar.io import cells
from fourbar.io.cells import NO_VALUE, Array, Row, Text
from fourbar.io.errors import DataError, refusal
from fourbar.io.files import MAX_CELLS

_BLOCK = 20_000  # rows held as Python strings at one time
_FOOTER = "delete the line if it is a note or a footer"
_LONGEST_QUOTE = 40  # characters of a bad cell that a message shows


class Sorted(NamedTuple):
    lines: NDArray[np.int64]
    columns: dict[str, Text]


@dataclass(frozen=True)
class TableBody:
    path: Path
    delimiter: str  # empty for a workbook
    places: dict[str, int]  # of the columns, from 0
    heading_count: int  # 0 with no header
    top: list[Row]  # the first rows
    rows: Callable[[], Iterator[Row]]  # all of them
    long_text: bytes = b""  # the file, if it is a long one with nothing but these rows at its end

    @property
    def lines(self) -> NDArray[np.int64]:
        if self._frame is None:
            return self._sorted.lines
        return self.top[0].line + np.arange(len(self._frame))

    @property
    def columns(self) -> dict[str, Text]:
        return self._sorted.columns

    @cached_property
    def sample(self) -> dict[str, Text]:
        """The columns of the first rows."""
        return self._sort(iter(self.top)).columns

    @cached_property
    def decimal_mark(self) -> str:
        if self._frame is None:
            return cells.find_decimal_mark(self.columns, self.delimiter)
        return self._mark_of_sample

    def is_numeric(self, name: str) -> bool:
        filled = [cell for cell in self.sample[name].tolist() if cell not in NO_VALUE]
        return 2 * sum(map(cells.looks_numeric, filled)) >= len(filled)

    def length(self, name: str) -> int:
        """How many rows there are up to the column's last value."""
        if (values := self._parsed_numbers(name)) is not None:
            filled = np.flatnonzero(~np.isnan(values))
            return int(filled[-1]) + 1 if len(filled) else 0
        column = self.columns[name] if self._frame is None else self._frame[self.places[name]].array
        length = len(column)
        while length and str(column[length - 1]).strip() in NO_VALUE:
            length -= 1
        return length

    def text(self, name: str) -> Text:
        if self._frame is None or self._parsed_numbers(name) is not None:
            return self.columns[name]
        return _as_text(self._frame[self.places[name]].tolist())

    def numbers(self, name: str, blanks: bool, count: int | None) -> Array:
        """The first `count` of them. With `blanks`, a cell with no value gives NaN."""
        if (values := self._parsed_numbers(name)) is not None:
            values = values[:count]
            is_bad = np.isinf(values) if blanks else ~np.isfinite(values)
            if not is_bad.any():
                return values.copy()
        column, parts = self.columns[name][:count], []
        for start in range(0, len(column), _BLOCK):
            block = column[start : start + _BLOCK].tolist()
            values = cells.plain_numbers(block, self.decimal_mark)
            if values is None:
                numbered = enumerate(block, start)
                values = np.array([self._number(cell, name, row, blanks) for row, cell in numbered])
            parts.append(values)
        return np.concatenate(parts)

    @property
    def _width(self) -> int:
        return max(self.heading_count, max(self.places.values()) + 1)

    # The fast way

    @cached_property
    def _mark_of_sample(self) -> str:
        return cells.find_decimal_mark(self.sample, self.delimiter)

    def _parsed_numbers(self, name: str) -> Array | None:
        if self._frame is None or (column := self._frame[self.places[name]]).dtype != float:
            return None
        return column.to_numpy(float)

    @cached_property
    def _frame(self) -> pd.DataFrame | None:
        """The columns by place; None unless pandas has surely read them as the slow way would."""
        if not self.long_text:
            return None
        last_line = self.long_text.rstrip(b"\n").count(b"\n") + 1
        row_count = last_line - self.top[0].line + 1
        widest = max(self._width, *(len(row.cells) for row in self.top))
        if row_count * widest > MAX_CELLS:
            return None
        numeric = [place for name, place in self.places.items() if self.is_numeric(name)]
        spare = range(self._width, widest + 1)  # where a cell too many would land
        frame = self._read_csv(widest + 1, floats={*numeric, *spare})
        if frame is None or len(frame) != row_count:
            return None
        if any(frame[place].notna().any() for place in spare):
            return None
        if all(frame[place].hasnans for place in numeric):  # there may be an empty row
            return None
        last = frame[self._width - 1]
        if self.delimiter == " " and (last.hasnans or (last == "").any()):  # a cell is missing
            return None
        return frame

    def _read_csv(self, width: int, floats: set[int]) -> pd.DataFrame | None:
        stream = io.BytesIO(self.long_text)
        for _ in range(1, self.top[0].line):
            stream.readline()
        try:
            with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
                frame = pd.read_csv(
                    stream,
                    sep=r"\s+" if self.delimiter == " " else self.delimiter,
                    decimal=self._mark_of_sample,
                    names=[str(i) for i in range(width)],
                    index_col=False,
                    skipinitialspace=True,
                    dtype={str(i): float if i in floats else object for i in range(width)},
                    keep_default_na=False,
                    na_values={str(i): NO_VALUE for i in floats},
                )
        except (ValueError, pd.errors.ParserWarning):
            return None
        frame.columns = pd.RangeIndex(width)
        return frame

    # The slow way

    @cached_property
    def _sorted(self) -> Sorted:
        return self._sort(self.rows())

    def _sort(self, rows: Iterator[Row]) -> Sorted:
        lines: list[NDArray[np.int64]] = []
        blocks: list[Text] = []
        width = self._width
        while block := list(islice(rows, _BLOCK)):
            flat: list[str] = []
            for row in block:
                flat += row.cells if len(row.cells) == width else self._fitted(row, width)
            lines.append(np.array([row.line for row in block]))
            blocks.append(_as_text(flat).reshape(-1, width))
            if len(blocks) * _BLOCK * width > MAX_CELLS:
                raise DataError(f"{self.path}: more cells than the limit of {MAX_CELLS:,}")
        columns = {
            name: np.concatenate([text[:, place] for text in blocks])
            for name, place in self.places.items()
        }
        return Sorted(np.concatenate(lines), columns)

    def _fitted(self, row: Row, width: int) -> list[str]:
        has_too_many = "".join(row.cells[width:]).strip()
        # Between spaces, a missing cell would shift the next one into its place.
        has_too_few = self.delimiter == " " and len(row.cells) < width
        if not (has_too_many or has_too_few):
            return (row.cells + [""] * width)[:width]
        if not any(map(cells.looks_numeric, row.cells[:2])):
            advice = _FOOTER
        elif self.delimiter == " ":
            advice = "between spaces no cell may be empty, and a text with a space needs quotes"
        else:
            advice = "is a heading missing, or a decimal comma used between commas?"
        what = "headings" if self.heading_count else "columns"
        raise refusal(self.path, row.line, f"{len(row.cells)} cells under {width} {what}; {advice}")

    def _number(self, cell: str, name: str, row: int, blanks: bool) -> float:
        if blanks and cell in NO_VALUE:
            return np.nan
        if not cell:
            cause = f"no value under {name!r}{self._advice_on(row)}"
        elif cells.is_ambiguous(cell, self.decimal_mark):
            cause = (
                f"{cell!r} under {name!r} could hold a decimal mark or a thousands separator; "
                f"write decimals with {self.decimal_mark!r} and leave thousands unmarked"
            )
        elif np.isfinite(value := cells.number(cell)):
            return value
        else:
            cause = (
                f"{cell[:_LONGEST_QUOTE]!r} under {name!r} is not a number{self._advice_on(row)}"
            )
        raise refusal(self.path, self.lines[row], cause)

    def _advice_on(self, row: int) -> str:
        if not any(cells.is_value(column[row]) for column in self.columns.values()):
            return f"; {_FOOTER}"
        if row == len(self.lines) - 1:
            return "; delete this last line if it was cut off"
        return ""


def _as_text(strings: list[str]) -> Text:
    return np.array(list(map(str.strip, strings)), dtype=np.dtypes.StringDType())
