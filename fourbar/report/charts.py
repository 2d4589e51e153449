"""One style for every figure: print size, and lines that differ by dash as well as by colour."""

import contextlib
import functools
import io
import logging
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple, cast

import matplotlib.style
import numpy as np
import pandas as pd
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, MultipleLocator
from numpy.typing import ArrayLike
from PIL import Image

from fourbar.report import captions, contour_labels, palette, printing, style_sheet, svg
from fourbar.report.curves import CLEARING
from fourbar.report.labels import N_, _, edition, significant
from fourbar.report.words import Words

DPI, PRINT_DPI = 220, 600
LINE_WIDTH = 1.4  # points
BLUE, RED, GREY = "#17508c", "#b5451b", "#666666"
CRANK_AXIS = N_(r"Crank angle $\varphi_k$ (°)")
_PANEL_LETTERS = N_("abcdefghijklmnopqrstuvwxyz")
_TINTS = LinearSegmentedColormap.from_list("tints", ["#f7fbff", "#8fbbdf"])
# In inches. The tallest figure leaves a page room for its caption, unless that would squeeze its
# panels under the least size. Even then it stays within 4,000 pixels on a page.
_TALLEST, _LEAST_PANEL, _TALLEST_OF_MANY = 7.0, 1.15, 18.0

_STYLE: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Serif"],
    "font.size": 10,
    "mathtext.fontset": "stix",
    "axes.prop_cycle": cycler(
        color=[BLUE, RED, "black", "#2e7d4f", "#7a4b9c", GREY],
        linestyle=["-", "--", ":", "-.", (0, (6, 1.5, 1, 1.5, 1, 1.5)), (0, (9, 3))],
    ),
    "axes.formatter.limits": (-4, 6),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.linewidth": 0.6,
    "axes.titlesize": "medium",
    "axes.titley": 1.0,
    "grid.color": "#e2e2e2",
    "grid.linewidth": 0.5,
    "hatch.linewidth": 0.4,
    "lines.linewidth": LINE_WIDTH,
    "figure.labelsize": "medium",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "legend.columnspacing": 1.4,
    "legend.handlelength": 2.4,
    "pdf.fonttype": 42,  # journals refuse Type 3
    "svg.fonttype": "none",  # lettering stays text, for an author to edit
    "svg.hashsalt": "fourbar",  # the same ids in every build
}


class _Canvas(FigureCanvasAgg):
    """All figures share one parser of formulas, and with it what it has parsed."""

    parser = RendererAgg(1, 1, 72).mathtext_parser  # type: ignore[no-untyped-call]

    def get_renderer(self) -> RendererAgg:
        renderer: RendererAgg = super().get_renderer()  # type: ignore[no-untyped-call]
        renderer.mathtext_parser = self.parser
        return renderer


@functools.cache
def _authors_sheet(path: str | None) -> dict[str, Any]:
    if path is None:
        return {}
    # The build has warned of a missing font once, and Matplotlib would do so for every label.
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    return style_sheet.with_symbols_to_match(style_sheet.read(Path(path)))


def _sheets() -> list[Any]:
    # An index is set at 70 %, so 10 pt keeps all of a manuscript's lettering at 7 pt or more.
    in_print = {"legend.fontsize": "medium"} if edition().is_manuscript else {}
    return ["default", _STYLE, in_print, _authors_sheet(edition().style)]


def _authors_colours() -> set[printing.Colour]:
    return style_sheet.colours(_authors_sheet(edition().style))


def inches(usual: float) -> float:
    """A figure's width: the manuscript's, or else the `usual` one."""
    width_mm = edition().width_mm
    return usual if width_mm is None else width_mm / 25.4


def legible(label: str) -> str:
    """In a manuscript, an index on an index would be too small to print, so both share a level."""
    return re.sub(r"(_\{\w)_", r"\1", label) if edition().is_manuscript else label


@contextlib.contextmanager
def style() -> Iterator[None]:
    """The house style on Matplotlib's defaults, with the user's own settings back afterwards."""
    with matplotlib.style.context(_sheets()):
        yield


def adopt_style() -> None:
    """The same for good, for notebooks that draw in their own cells."""
    matplotlib.style.use(_sheets())


@style()
def blank(width: float, height: float, layout: Literal["constrained"] | None = None) -> Figure:
    """An empty figure in the house style; sizes are in inches."""
    figure = Figure((width, height), DPI, facecolor="white", layout=layout)
    _Canvas(figure)
    return figure


@style()
def canvas(xlabel: str, ylabel: str, height: float = 3.1) -> Axes:
    """Labelled axes on a figure 130 mm wide, or as wide as the manuscript's."""
    width = inches(5.12)
    figure = blank(width, height * (width / 5.12) ** 0.35, "constrained")
    return figure.add_subplot(xlabel=xlabel, ylabel=ylabel)


@style()
def panels(
    count: int, across: int, width: float, height: float, fewest: int = 1
) -> tuple[Figure, list[Axes]]:
    """`count` axes of that size in rows of `across`, or of as few as `fewest` in a narrow column."""
    whole = inches(width * min(across, count))
    across = min(across, count, max(fewest, int(whole / (0.7 * width))))
    most_across = max(across, int(whole / _LEAST_PANEL))
    while across < most_across and math.ceil(count / across) * _LEAST_PANEL > _TALLEST:
        across += 1
    down = math.ceil(count / across)
    tallest = np.clip(_LEAST_PANEL * down, _TALLEST, _TALLEST_OF_MANY)
    figure = blank(whole, min(height * down, tallest), "constrained")
    return figure, [figure.add_subplot(down, across, number + 1) for number in range(count)]


@style()
def chart(
    data: pd.DataFrame,
    xlabel: str,
    ylabel: str,
    curves: Mapping[str, str],
    right: tuple[str, str, str] | None = None,
) -> Axes:
    """Columns of `data` against its first. `curves` maps a column to its name in the legend.

    `right` is a column, its name and an axis label, for one dashed curve on a second axis.
    """
    axes, x = canvas(xlabel, ylabel), data.iloc[:, 0]
    for column, label in curves.items():
        axes.plot(x, data[column], label=label)
    if right:
        twin = axes.twinx()
        dashes = (4, 2) if len(curves) == 1 else (7, 2, 1, 2)
        column, name, axis_label = right
        thinner = 0.7 * matplotlib.rcParams["lines.linewidth"]
        twin.plot(x, data[column], color=GREY, dashes=dashes, linewidth=thinner, label=name)
        twin.set_ylabel(axis_label)
        twin.grid(False)
        _align_zeros(axes, twin)
    axes.margins(x=0)
    if xlabel == _(CRANK_AXIS):
        axes.set_xlim(0, 360)
        axes.xaxis.set_major_locator(MultipleLocator(60))
    return axes


def _align_zeros(*pair: Axes) -> None:
    """Give two y axes the limits that put both zeros on one line."""
    spans = [(min(axes.dataLim.ymin, 0), max(axes.dataLim.ymax, 0)) for axes in pair]
    below = sum(low / (low - high or 1) for low, high in spans) / 2
    for axes, (low, high) in zip(pair, spans, strict=True):
        for_low = -low / below if low else 0
        for_high = high / (1 - below) if high else 0
        height = 1.08 * max(for_low, for_high) or 1
        axes.set_ylim(-below * height, (1 - below) * height)


@style()
def contours(
    axes: Axes,
    x: ArrayLike,
    y: ArrayLike,
    z: ArrayLike,
    clear_of: ArrayLike = (),
    above: float = -math.inf,
    dashed: float | None = None,
) -> None:
    """Lines of equal `z`, each with its value on it. A page also tints them, darker for larger.

    The values keep `clear_of` these points, given as rows of x and y. Only the lines `above` that
    value are drawn, and one that is `dashed`.
    """
    heights = np.ma.masked_invalid(np.asarray(z, float))
    axes.grid(False)
    if not heights.count() or heights.min() == heights.max():
        return
    levels = MaxNLocator(9, steps=[1, 2, 2.5, 4, 5, 10]).tick_values(heights.min(), heights.max())
    tints = _TINTS if heights.mean() > 0 else _TINTS.reversed()
    axes.contourf(x, y, heights, levels, cmap=tints).set_gid(printing.TINT)
    digits = 2 + math.ceil(math.log10(np.abs(levels).max() / (levels[1] - levels[0])))
    drawn = np.union1d(
        np.compress(np.greater(levels, above), levels), [] if dashed is None else [dashed]
    )
    width = matplotlib.rcParams["lines.linewidth"]
    widths = [width if level == dashed else width / 2 for level in drawn]
    dashes = ["--" if level == dashed else "-" for level in drawn]
    lines = axes.contour(x, y, heights, drawn, colors="black", linewidths=widths, linestyles=dashes)
    values = [significant(level, digits) for level in drawn]
    low, high = np.array([np.min(x), np.min(y)]), np.array([np.max(x), np.max(y)])
    marks = np.reshape(clear_of, (-1, 2))
    for value, place in contour_labels.places(axes, lines, values, low, high, marks):
        text = axes.text(place[0], place[1], value, ha="center", va="center")
        text.set(fontsize="small", in_layout=False, bbox=CLEARING)


@style()
def lettered(grid: Sequence[Axes], meanings: Sequence[str]) -> Words:
    """Put a letter on each panel, and return the key to them. A lone panel needs no letter."""
    if len(grid) == 1:
        return Words() + meanings[0]
    alphabet = _(_PANEL_LETTERS)
    enough = len(grid) <= len(alphabet)
    letters = [alphabet[n] if enough else str(n + 1) for n in range(len(grid))]
    for axes, letter in zip(grid, letters, strict=True):
        axes.set_title(f"{letter})", loc="left", style="italic")
    return captions.key(dict(zip(letters, meanings, strict=True)))


def literal(text: str) -> str:
    """`text` for a label, with no formula made of it."""
    return text.replace("$", r"\$")


def _finish(figure: Figure) -> str:
    """Add the legend, and fit a manuscript's figure for print. Returns the key to numbered curves."""
    if edition().is_manuscript:
        figure.set_dpi(PRINT_DPI)
        return printing.prepare(figure, inches(0), _authors_colours())
    named = printing.named_artists(figure)
    if len(named) > 1 and not figure.legends:
        printing.widest_legend(figure, named)
    return ""


class Saved(NamedTuple):
    png: bytes
    key: str  # to the curves, if they were numbered


@style()
def save(figure: Figure, stem: Path) -> Saved:
    """Finish the figure, and write it as PNG, SVG and PDF, the same bytes every time."""
    key = _finish(figure)
    png = to_png(figure)
    figure.set_layout_engine(None)  # the layout is done, and need not be found again
    stem.with_suffix(".png").write_bytes(png)
    stem.with_suffix(".svg").write_bytes(
        svg.to_svg(figure, cast(_Canvas, figure.canvas).get_renderer()).encode()
    )
    figure.savefig(stem.with_suffix(".pdf"), metadata={"CreationDate": None})
    return Saved(png, key)


@style()
def to_png(figure: Figure) -> bytes:
    agg: Any = figure.canvas
    agg.draw()
    image = Image.frombuffer("RGBA", agg.get_width_height(), agg.buffer_rgba()).convert("RGB")
    buffer = io.BytesIO()
    is_grey = edition().is_manuscript and not _authors_colours()
    image = image.convert("L") if is_grey else palette.reduced(image)
    image.save(buffer, "PNG", dpi=(figure.dpi,) * 2)
    return buffer.getvalue()
