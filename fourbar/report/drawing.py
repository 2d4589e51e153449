"""What a paper's drawing module hands to `Report.show`."""

import functools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ParamSpec, TypeAlias

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fourbar.report import charts
from fourbar.report.scheme import Scheme
from fourbar.report.tables import Layout, Symbol

_Given = ParamSpec("_Given")


@dataclass(frozen=True)
class Picture:
    """`name` is like fig05-… or extra-…, and `data` holds the plotted numbers."""

    name: str
    caption: str
    drawn: Axes | Figure | Scheme
    data: pd.DataFrame | None = None
    source: str = ""


@dataclass(frozen=True)
class Table:
    """`data` goes to the CSV, for programs. Readers get `layout`, or else `digits` of the data."""

    name: str
    caption: str
    data: pd.DataFrame
    layout: Layout = ()
    digits: int = 5
    source: str = ""


@dataclass(frozen=True)
class Polynomial:
    """A fitted equation, for a manuscript. Each term is a numeral, and the symbols it multiplies."""

    title: str
    result: Symbol
    terms: Sequence[tuple[str, Sequence[Symbol]]]
    number: str = ""


Item: TypeAlias = Picture | Table | Polynomial | str  # a string is a remark in Markdown
Items: TypeAlias = Iterator[Item]


def drawing(function: Callable[_Given, Items]) -> Callable[_Given, list[Item]]:
    """Run `function` in the house style, and note it as the source of all that it yields."""
    source = f"{function.__module__}.{function.__name__}"

    @functools.wraps(function)
    def styled(*arguments: _Given.args, **named: _Given.kwargs) -> list[Item]:
        with charts.style():
            items = list(function(*arguments, **named))
        return [replace(i, source=source) if isinstance(i, Picture | Table) else i for i in items]

    return styled
