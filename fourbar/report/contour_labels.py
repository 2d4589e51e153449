"""Where a contour line carries its value: clear of the frame, the marks, other values and other lines.

Lengths are in printer's points.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet

from fourbar.arrays import Reals, Vector, Vectors

_AXIS_ROOM = np.array([48, 44])  # what the ticks, labels and title will take of a panel
_LETTER = 0.44 + 0.8j  # the width and the height of a small digit, in font sizes
_MARK = 3.0  # a mark's radius
_LEAST_ROOM, _ENOUGH_ROOM = 1.0, 9.0  # round a value; a line with less than the least goes without
_STUB = 50  # a shorter piece of a line gets no value if a longer one does
_SAMPLES = 60  # along a line


def places(
    axes: Axes, lines: ContourSet, values: Sequence[str], low: Reals, high: Reals, clear_of: Reals
) -> Iterator[tuple[str, Reals]]:
    """The levels' `values` with their places. The plot runs from `low` to `high`, with marks `clear_of`."""
    size = _likely_size(axes)

    def on_paper(points: Reals) -> Vectors:
        return np.asarray((points - low) / (high - low) * size @ [1, 1j])

    pieces = [
        (value, _evenly(on_paper(piece)))
        for value, segments in zip(values, lines.allsegs, strict=True)
        for piece in segments
        if len(piece) > 1
    ]
    # A short line has least choice, and goes first.
    pieces.sort(key=lambda piece: _length(piece[1]))
    longest = {value: _length(path) for value, path in pieces}
    taken = on_paper(clear_of)
    halves = np.full(len(taken), _MARK * (1 + 1j))
    for value, path in pieces:
        if _length(path) < min(_STUB, longest[value]):
            continue
        half = rcParams["font.size"] * complex(len(value) * _LETTER.real, _LETTER.imag) / 2
        to_frame = np.minimum(
            np.minimum(path.real, size[0] - path.real) - half.real,
            np.minimum(path.imag, size[1] - path.imag) - half.imag,
        )
        room = np.minimum(to_frame, _gaps(path, taken, half + halves))
        others = np.hstack([path[:0], *(other for _value, other in pieces if other is not path)])
        on_a_line = np.minimum(_gaps(path, others, half), 1)
        merit = np.minimum(room, _ENOUGH_ROOM) + 2 * on_a_line + 0.02 * room
        if room.max() >= _LEAST_ROOM:
            best = path[np.where(room >= _LEAST_ROOM, merit, -np.inf).round(6).argmax()]
            taken, halves = np.append(taken, best), np.append(halves, half)
            yield value, low + (high - low) * [best.real, best.imag] / size


def _likely_size(axes: Axes) -> Reals:
    """The plot's width and height, before the figure is laid out."""
    place = axes.get_subplotspec()
    down, across = place.get_gridspec().get_geometry() if place else (1, 1)
    panel = np.divide(axes.figure.bbox.size, [across, down]) * 72 / axes.figure.dpi
    return np.asarray(np.maximum(panel - _AXIS_ROOM, panel / 2))


def _gaps(path: Vectors, others: Vectors, reach: Vector) -> Reals:
    """From each point of `path` to the nearest of `others`, less their `reach` across and up."""
    off = path[:, None] - others
    gaps = np.maximum(abs(off.real) - reach.real, abs(off.imag) - reach.imag)
    return np.asarray(gaps.min(axis=1, initial=np.inf))


def _length(path: Vectors) -> float:
    return round(float(abs(np.diff(path)).sum()), 6)


def _evenly(corners: Vectors) -> Vectors:
    along = np.r_[0, np.cumsum(abs(np.diff(corners)))]
    return np.asarray(np.interp(np.linspace(0, along[-1], _SAMPLES), along, corners))
