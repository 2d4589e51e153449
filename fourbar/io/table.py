"""The one reader of users' tables: their columns by name, as text or as numbers, and their units."""

import math
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import dropwhile, islice
from os import PathLike
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fourbar.io import clock, headings, notes, units
from fourbar.io.body import TableBody
from fourbar.io.cells import Array, Row, Text
from fourbar.io.errors import DataError, DataWarning, argument, refusal
from fourbar.io.files import SAMPLE_ROWS
from fourbar.io.formats import labview, lgraph, transposed
from fourbar.io.formats.grid import Grid
from fourbar.io.formats.opening import first_rows, read_grid
from fourbar.io.outline import Outline, find_outline
from fourbar.io.reading import ColumnRead, Reading, Role
from fourbar.io.spelling import words
from fourbar.io.units import Unit, unit_factor

_FIRST_ROWS = 20  # enough to show a table's width, or that a column holds timestamps
_ANGULAR_SPEED = {"omega", "ω", "угловая", "angular"}  # such a speed is in rad/s by custom


def read_table(path: str | PathLike[str], *, sheet: str | int | None = None) -> pd.DataFrame:
    """A text table or a workbook. Columns of numbers become floats, with NaN for an empty cell.

    `sheet` is a workbook's sheet, by its name or by its number from 1. `attrs["reading"]` of the
    result tells where the table was found.
    """
    table = read_raw_table(path, sheet=sheet)
    frame = pd.DataFrame(
        {
            name: table.numbers(name, blanks=True)
            if table.is_numeric(name)
            else table.text(name).tolist()
            for name in table.places
        }
    )
    frame.attrs["reading"] = table.reading(dict.fromkeys(table.places, Role.DATA))
    return frame


@dataclass(frozen=True)
class RawTable:
    """A table still as text, which knows the line that each row came from.

    A column's name is its heading; one with no heading of its own is named like `column 3`.
    """

    grid: Grid
    outline: Outline
    body: TableBody
    row_count: int | None = None  # if only the first rows are meant

    @property
    def path(self) -> Path:
        return self.grid.path

    @property
    def places(self) -> dict[str, int]:
        """Where each column stands, from 0."""
        return self.body.places

    @property
    def lines(self) -> NDArray[np.int64]:
        return self.body.lines[: self.row_count]

    @property
    def columns(self) -> dict[str, Text]:
        return {name: cells[: self.row_count] for name, cells in self.body.columns.items()}

    def head(self, row_count: int) -> Self:
        return replace(self, row_count=row_count)

    def heading(self, name: str) -> str:
        return Row(self.outline.header_line, self.outline.headings).cell(self.places[name])

    def text(self, name: str) -> Text:
        return self.body.text(name)[: self.row_count]

    def numbers(self, name: str, *, blanks: bool = False) -> Array:
        """With `blanks`, a cell with no value gives NaN and not an error."""
        return self.body.numbers(name, blanks, self.row_count)

    def is_numeric(self, name: str) -> bool:
        return self.body.is_numeric(name)

    def is_clock(self, name: str) -> bool:
        first = self.body.sample[name][:_FIRST_ROWS].tolist()
        return 2 * sum(map(clock.is_stamp, first)) >= len(first)

    def is_empty(self, name: str) -> bool:
        return bool((self.body.sample[name] == "").all())

    # Messages

    def error(self, cause: str, row: int | None = None) -> DataError:
        line = self.outline.header_line if row is None else self.lines[row]
        return refusal(self.path, line, cause)

    def warn(self, doubt: str, line: int | None = None) -> None:
        # Warnings are printed on pages, which must not depend on where the file was.
        where = f"{self.path.name}, line {line or self.outline.header_line}"
        warnings.warn(f"{where}: {doubt}", DataWarning, stacklevel=4)

    # Columns by what they mean

    def named(self, quantity: str) -> list[str]:
        """The columns headed by a word for time, torque, speed, angle or crank length."""
        names, in_fitting_unit = [], []
        for name in self.places:
            title, unit = headings.split_unit(self.heading(name))
            if headings.means(title, quantity):
                names.append(name)
                if not unit or unit_factor(quantity, unit):
                    in_fitting_unit.append(name)
        names = in_fitting_unit or names
        # A bare n or m may be a row number or a mass, so it yields to a fuller heading.
        return [name for name in names if len(self.heading(name)) > 1] or names

    def find(self, quantity: str) -> str | None:
        if len(names := self.named(quantity)) > 1:
            raise self.error(f"{names[0]!r} and {names[1]!r} could both be the {quantity}")
        return names[0] if names else None

    def require(self, quantity: str, example: str) -> str:
        if (name := self.find(quantity)) is None:
            found = ", ".join(map(repr, self.places))
            raise self.error(f"no {quantity} column among {found}; head one {example!r}")
        return name

    # Units

    def units(self, name: str, quantity: str) -> dict[str, int]:
        """The units that a column's heading and the rows in line with it give, with their lines."""
        in_heading = headings.stated_units(self.heading(name), quantity)
        stated = dict.fromkeys(in_heading, self.outline.header_line)
        if in_line := self.outline.units.get(self.places[name]):
            stated[in_line.unit] = in_line.line
        return stated

    def units_or_noted(self, name: str, quantity: str) -> dict[str, int]:
        """The column's own units; failing those, what the notes give for its quantity."""
        return self.units(name, quantity) or notes.plain_units(self.outline.notes, quantity)

    def unit(self, name: str, quantity: str, advice: str = "") -> Unit:
        """The unit in which to read the column. `advice` ends the refusal of an unknown one."""
        if stated := self.units_or_noted(name, quantity):
            return self.agreed_unit(name, quantity, stated, advice)
        return _assumed_unit(name, quantity)

    def factor(self, name: str, quantity: str, advice: str = "") -> float:
        """What turns the column into seconds, newton metres, rpm, radians or millimetres."""
        return self.unit(name, quantity, advice).factor

    def agreed_unit(self, name: str, quantity: str, stated: dict[str, int], advice: str) -> Unit:
        """The one unit that all the statements come to."""
        known = [Unit(unit, factor) for unit in stated if (factor := unit_factor(quantity, unit))]
        if not known:
            spelling, line = next(iter(stated.items()))
            cause = f"{spelling!r} in {name!r} is not a known unit of {quantity}{advice}"
            raise refusal(self.path, line, cause)
        unit = known[0]
        for other in known:
            if not math.isclose(other.factor, unit.factor):
                raise self.error(
                    f"{name!r} is in {unit.spelling!r} by line {stated[unit.spelling]}, but in "
                    f"{other.spelling!r} by line {stated[other.spelling]}"
                    f"{advice or '; correct one of them'}"
                )
        for spelling, line in stated.items():
            is_unscaled = units.is_raw(spelling) or units.has_multiplier(spelling)
            if is_unscaled and not unit_factor(quantity, spelling):
                doubt = f"{name!r} is read in {unit.spelling!r}, though {spelling!r} is given too"
                self.warn(doubt, line)
        return unit

    # The account

    def reading(self, roles: Mapping[str, Role], used: Mapping[str, Unit] | None = None) -> Reading:
        """The account of this table. `used` has any units that the caller has settled itself."""
        columns = []
        for name, place in self.places.items():
            role = roles.get(name, Role.UNUSED)
            unit = used[name] if used and name in used else self._unit_shown(name, role)
            columns.append(
                ColumnRead(place + 1, self.heading(name), role, unit.spelling, unit.assumed)
            )
        header_line = self.outline.header_line if self.outline.headings else None
        first, last = map(int, self.lines[[0, -1]])
        return Reading(self.path.name, self.grid.sheet, header_line, first, last, tuple(columns))

    def _unit_shown(self, name: str, role: Role) -> Unit:
        if role not in units.USUAL:
            return Unit(next(iter(self.units(name, role)), ""), 1.0)
        for spelling in self.units_or_noted(name, role):
            if factor := unit_factor(role, spelling):
                return Unit(spelling, factor)
        return _assumed_unit(name, role)


def _assumed_unit(name: str, quantity: str) -> Unit:
    if quantity == "speed" and _ANGULAR_SPEED.intersection(words(name)):
        return Unit("rad/s", 30 / math.pi, assumed=True)
    return units.USUAL[quantity]


def read_raw_table(
    source: str | PathLike[str],
    *,
    sheet: str | int | None = None,
    parameter_prefix: str = "plan",
    by_number: bool = False,
) -> RawTable:
    """With `by_number`, headings may be missing or repeated, as the caller can count columns.

    Messages name the parameter that chooses the sheet, which begins with `parameter_prefix`.
    """
    grid = read_grid(Path(source), sheet, argument("sheet", parameter_prefix))
    sample = first_rows(grid)
    if lgraph.is_lgraph(sample):
        outline = lgraph.outline(grid, sample)
    else:
        preamble = labview.preamble(sample)
        outline = find_outline(sample, grid.delimiter, grid.first_lines, grid.path, preamble)
    if not outline.headings:
        transposed.refuse_short_rows(sample, grid.path)
    if not outline.headings and not by_number:
        quoted = ", quoted if it holds a space" if grid.delimiter == " " else ""
        raise refusal(
            grid.path,
            outline.header_line,
            f"no header above this row of numbers; "
            f"add a line with a heading for each column{quoted}",
        )
    if not by_number:
        _refuse_repeated_headings(outline, grid.path)
    if labview.has_more_headers(grid, outline.notes):
        return joined_segments(grid, outline)

    top = sample[outline.start :]

    def rows() -> Iterator[Row]:
        return dropwhile(lambda row: row.line < top[0].line, grid.rows())

    long_text = grid.text if len(sample) == SAMPLE_ROWS else b""
    places = _places(outline, top)
    body = TableBody(grid.path, grid.delimiter, places, len(outline.headings), top, rows, long_text)
    return RawTable(grid, outline, body)


def joined_segments(grid: Grid, outline: Outline, only: int | None = None) -> RawTable:
    """A LabVIEW file's table; with `only`, at the times of the channel in that place."""

    def rows() -> Iterator[Row]:
        return labview.joined(grid, only)

    with warnings.catch_warnings(action="ignore", category=DataWarning):  # given with the rest
        top = list(islice(rows(), SAMPLE_ROWS))
    if not top:
        raise refusal(grid.path, outline.header_line, "no row of numbers below the headers")
    body = TableBody(
        grid.path, grid.delimiter, _places(outline, top), len(outline.headings), top, rows
    )
    return RawTable(grid, outline, body)


def _refuse_repeated_headings(outline: Outline, path: Path) -> None:
    for place, name in enumerate(outline.headings):
        is_repeated = name and name in outline.headings[:place]
        # Some loggers repeat the time before each channel.
        if is_repeated and "time" not in headings.quantities(name):
            raise refusal(path, outline.header_line, f"two columns are headed {name!r}")


def _places(outline: Outline, top: list[Row]) -> dict[str, int]:
    """The columns that have a heading or a value."""
    places: dict[str, int] = {}
    names = outline.headings or [""] * max(len(row.cells) for row in top[:_FIRST_ROWS])
    for place, name in enumerate(names):
        if name and name not in places:
            places[name] = place
        elif name or any(row.cell(place).strip() for row in top):
            places[f"column {place + 1}"] = place
    return places
