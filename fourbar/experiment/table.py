"""The one reader of users' tables: it finds the header, and turns cells into numbers."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fourbar.experiment import headers
from fourbar.experiment.errors import DataError
from fourbar.experiment.files import MAX_COLUMNS, SAMPLE_ROWS, Row, looks_numeric, read_rows

Array = np.ndarray[Any, Any]

_MAYBE_THOUSANDS = re.compile(r"[-+−–]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'’ ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_SMALL_UNITS = "ms", "мс", "us", "μs", "мкс", "nmm", "нмм"
_BLOCK = 20_000  # rows held as Python strings at one time


def read_table(path: str | PathLike[str]) -> pd.DataFrame:
    """A CSV, TSV or xlsx file. Columns of numbers become floats, with NaN for an empty cell."""
    sheet = read_sheet(path)
    return pd.DataFrame(
        {
            name: sheet.numbers(name, blanks=True) if sheet.is_numeric(name) else cells.tolist()
            for name, cells in sheet.columns.items()
        }
    )


@dataclass(frozen=True)
class Sheet:
    """A table still as text, which knows the line that each row came from."""

    path: Path
    delimiter: str
    header_line: int
    lines: Array
    columns: dict[str, Array]

    def error(self, cause: str, row: int | None = None) -> DataError:
        line = self.header_line if row is None else self.lines[row]
        return DataError(f"{self.path}, line {line}: {cause}")

    def is_numeric(self, name: str) -> bool:
        sample = [cell for cell in self.columns[name][:SAMPLE_ROWS].tolist() if cell]
        return 2 * sum(map(looks_numeric, sample)) >= len(sample)

    def find(self, quantity: str) -> str | None:
        """The column that holds time, torque, speed or crank length, if there is one."""
        names = [n for n in self.columns if headers.means(headers.split_unit(n)[0], quantity)]
        units = {name: headers.split_unit(name)[1] for name in names}
        names = [
            n for n in names if not units[n] or headers.unit_factor(quantity, units[n])
        ] or names
        # A bare n or m may be a row number or a mass, so it yields to a fuller heading.
        names = [name for name in names if len(name) > 1] or names
        if len(names) > 1:
            raise self.error(f"{names[0]!r} and {names[1]!r} could both be the {quantity}")
        return names[0] if names else None

    def require(self, quantity: str, example: str) -> str:
        if (name := self.find(quantity)) is None:
            found = ", ".join(map(repr, self.columns))
            raise self.error(f"no {quantity} column among {found}; head one {example!r}")
        return name

    def factor(self, name: str, quantity: str) -> float:
        """What turns the column into seconds, newton metres, rpm or millimetres."""
        symbol, unit = headers.split_unit(name)
        if not unit and headers.squeeze(symbol) in ("omega", "ω", "угловаяскорость"):
            unit = "rad/s"
        if (factor := headers.unit_factor(quantity, unit) if unit else 1.0) is None:
            raise self.error(f"{unit!r} in {name!r} is not a known unit of {quantity}")
        return factor

    def numbers(self, name: str, *, blanks: bool = False) -> Array:
        cells, parts = self.columns[name], []
        other = "," if self._decimal_mark == "." else "."
        for start in range(0, len(cells), _BLOCK):
            block = cells[start : start + _BLOCK].tolist()
            text = "\0".join(block).replace("−", "-")
            try:
                values = np.array(list(map(float, text.replace(",", ".").split("\0"))))
                plain = other not in text and "_" not in text and np.isfinite(values).all()
            except ValueError:
                plain = False
            if not plain:
                rows = enumerate(block, start)
                values = np.array([self._number(c, name, row, blanks) for row, c in rows])
            parts.append(values)
        return np.concatenate(parts)

    @cached_property
    def _decimal_mark(self) -> str:
        """The mark that the file's numbers use, judged first by those that leave no doubt."""
        sure: Counter[str] = Counter()
        doubtful: Counter[str] = Counter()
        may_group = self.delimiter in (",", "")
        for name, cells in self.columns.items():
            sample = list(filter(looks_numeric, cells[:: len(cells) // 300 + 1].tolist()))
            # Between tabs, 3,660 may be thousands if it stands with 850, or in a small unit.
            if self.delimiter == "\t" and any(map(_MAYBE_THOUSANDS.fullmatch, sample)):
                unit = headers.squeeze(headers.split_unit(name)[1])
                may_group |= unit in _SMALL_UNITS or any(c.lstrip("-−").isdigit() for c in sample)
            for cell in sample:
                marks = re.findall("[.,]", cell)
                if marks and marks.count(marks[-1]) == 1:
                    (doubtful if _MAYBE_THOUSANDS.fullmatch(cell) else sure)[marks[-1]] += 1
        if not sure and may_group:
            return "."
        votes = sure or doubtful
        return "," if votes[","] > votes["."] else "."

    def _number(self, cell: str, name: str, row: int, blanks: bool) -> float:
        if not cell:
            if blanks:
                return np.nan
            raise self.error(f"no value under {name!r}", row)
        text = re.sub(r"^([-+]) ", r"\1", re.sub(r"\s", " ", re.sub("[−–]", "-", cell)))
        if _MAYBE_THOUSANDS.fullmatch(text):
            if self._decimal_mark not in text:
                raise self.error(
                    f"{cell!r} under {name!r} could hold a decimal mark or a thousands separator; "
                    f"write decimals with {self._decimal_mark!r} and leave thousands unmarked",
                    row,
                )
        elif grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped[1], "")
        text = text.replace(",", ".")
        if not _NUMBER.fullmatch(text) or not np.isfinite(value := float(text)):
            raise self.error(f"{cell[:40]!r} under {name!r} is not a number", row)
        return value


def read_sheet(source: str | PathLike[str]) -> Sheet:
    path = Path(source)
    every, delimiter = read_rows(path)
    rows = (row for row in every if "".join(row[1]).strip())
    sample = [(line, [cell.strip() for cell in cells]) for line, cells in islice(rows, SAMPLE_ROWS)]
    if not sample:
        raise DataError(f"{path}: the file is empty")
    if wide := [line for line, cells in sample if any(cells[MAX_COLUMNS:])]:
        raise DataError(f"{path}, line {wide[0]}: more columns than the limit of {MAX_COLUMNS}")
    header_line, names, first = _header(sample, delimiter, path)
    blocks = list(_blocks(chain(sample[first:], rows), len(names), path))
    lines, *cells = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
    columns: dict[str, Array] = {}
    for number, (name, column) in enumerate(zip(names, cells, strict=True), 1):
        if name in columns:
            raise DataError(f"{path}, line {header_line}: two columns are headed {name!r}")
        if name or (column != "").any():
            columns[name or f"column {number}"] = column
    return Sheet(path, delimiter, header_line, lines, columns)


def _header(sample: list[Row], delimiter: str, path: Path) -> tuple[int, list[str], int]:
    """The header's line, its names, and the index of the first row below it."""
    numeric = [{i for i, cell in enumerate(cells) if looks_numeric(cell)} for _, cells in sample]
    counts = Counter(chain.from_iterable(numeric))
    if not counts:
        raise DataError(f"{path}: no row of numbers in the first {SAMPLE_ROWS} rows")
    data = {column for column, count in counts.items() if count > max(counts.values()) / 2}
    words = [
        [cell for i, cell in enumerate(cells) if i in data - numbers and cell]
        for (_, cells), numbers in zip(sample, numeric, strict=True)
    ]
    first = next(
        (i for i, row in enumerate(numeric) if 2 * len(row & data) > len(data) and not words[i]),
        len(sample) - 1,
    )
    if not any(words[:first]):
        raise DataError(f"{path}, line {sample[first][0]}: no header above this row of numbers")
    units = sample[first - 1][1]
    is_units = all(headers.is_unit(c) or re.fullmatch(r"-?|[(\[].*[)\]]", c) for c in units)
    is_units |= any(map(headers.is_unit, units)) and any(
        map(headers.is_heading, sample[first - 2][1])
    )
    has_units = is_units and first > 1 and len(words[first - 2]) >= len(words[first - 1])
    # Titles fill fewer of the data's columns than the header does; `n/a, n/a` repeats itself.
    index = max(range(first - has_units), key=lambda i: (len(set(words[i])), i))
    line, names = sample[index]
    names = [" ".join(name.split()) for name in names]
    if has_units and index == first - 2:
        units = [unit.strip("-()[]") for unit in units] + [""] * len(names)
        names = [
            name
            if headers.squeeze(unit) in ("", headers.squeeze(headers.split_unit(name)[1]))
            else f"{name}, {unit}"
            for name, unit in zip(names, units, strict=False)
        ]
        index += 1
    while delimiter == "," and len(names) > len(sample[first][1]):
        # `Время, с` without quotes arrives as two cells.
        if not (at := next((i for i in range(1, len(names)) if headers.is_unit(names[i])), 0)):
            break
        names[at - 1 : at + 1] = [f"{names[at - 1]}, {names[at]}"]
    while not names[-1]:
        names.pop()
    return line, names, index + 1


def _blocks(rows: Iterator[Row], width: int, path: Path) -> Iterator[list[Array]]:
    """Line numbers and columns of text, a block of rows at a time."""
    while True:
        lines, flat = [], []
        for line, cells in islice(rows, _BLOCK):
            if len(cells) != width:
                if "".join(cells[width:]).strip():
                    raise DataError(
                        f"{path}, line {line}: {len(cells)} cells under {width} headings; "
                        "is a heading missing, or a decimal comma used between commas?"
                    )
                cells = (cells + [""] * width)[:width]
            lines.append(line)
            flat += cells
        if not lines:
            return
        text = np.array(list(map(str.strip, flat)), dtype=np.dtypes.StringDType())
        yield [np.array(lines), *text.reshape(-1, width).T]
