"""What a paper's drawing module hands to `Report.show`."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import ParamSpec, TypeAlias

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fourbar.report import charts
from fourbar.report.scheme import Scheme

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
    """`data` goes to the CSV, without its index."""

    name: str
    caption: str
    data: pd.DataFrame
    digits: int = 5
    source: str = ""


Item: TypeAlias = Picture | Table | str  # a string is a remark in Markdown
Items: TypeAlias = Iterator[Item]


def drawing(function: Callable[_Given, Items]) -> Callable[_Given, list[Item]]:
    """Run `function` in the house style, and note it as the source of all that it yields."""
    source = f"{function.__module__}.{function.__name__}"

    @functools.wraps(function)
    def styled(*arguments: _Given.args, **named: _Given.kwargs) -> list[Item]:
        with charts.style():
            items = list(function(*arguments, **named))
        return [i if isinstance(i, str) else replace(i, source=source) for i in items]

    return styled
