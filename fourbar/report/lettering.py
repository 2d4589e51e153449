"""Where a scheme's label stands, in printer's points.

A label may stand beside any of its anchors, which are points on what it names. Of the places where
its box holds no ink it takes the cheapest: near its anchor, and nearer to that than to what other
labels name. If the place is far off, or a line parts it from the anchor, the label gets a leader.
A leader crosses no label, and no later label stands on it.
"""

from typing import NamedTuple

import numpy as np

from fourbar.arrays import Flags, Reals, Vectors

_INK_STEP = 1.5
_CLEARANCE = 2.2  # from a label to the middle of a line; the thickest is 1 to either side
_WORD_SPACE = 4.0  # more than that between two labels in a row, or they read as one
_NEAR_GAPS = np.arange(0.5, 9, 1.5)  # between an anchor and its label's box
_FAR_GAPS = np.r_[7:30:3, 30:90:6]  # the same for a label with a leader
_AROUND: Vectors = np.exp(2j * np.pi * np.arange(24) / 24)
_AT_ANCHOR = 0.6  # a line this close to the anchor runs through it, and parts nothing from it
_NOISE = 1e-6
_CLOSE = 4.0  # from an anchor or a label, other things at this distance leave a doubt

# What a place costs, as so many points of gap.
_LEADER = 13.0
_CROSSING = 7.0  # for each line that a leader crosses
_OVER_A_LABEL = 1000.0
_CROWDED_ANCHOR = 12.0  # with lines close by on all sides
_RIVAL = 2.0  # for each point by which something else is too near
_NEXT_ANCHOR = 0.5
_WRONG_SIDE = 3.0


class Target(NamedTuple):
    """What a label names: `anchors` on it, the best first, each with the side that is preferred."""

    anchors: Vectors
    sides: Vectors  # 0 where any side will do


class Place(NamedTuple):
    cost: float
    middle: complex
    leader: tuple[complex, complex] | None


class Lettering:
    """The ink so far: strokes as rows of their two ends, and points along them and in the labels."""

    def __init__(self) -> None:
        self.ink: Vectors = np.empty(0, complex)
        self._strokes: Vectors = np.empty((0, 2), complex)
        self._label_sides: Vectors = np.empty((0, 2), complex)

    def add_line(self, path: Vectors) -> None:
        """A nan in `path` lifts the pen."""
        strokes = _strokes(path)
        self._strokes = np.vstack([self._strokes, strokes])
        counts = (abs(strokes[:, 1] - strokes[:, 0]).round(6) / _INK_STEP).astype(int) + 2
        steps = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
        starts, ends = np.repeat(strokes, counts, axis=0).T
        self.ink = np.r_[self.ink, starts + (ends - starts) * steps / np.repeat(counts - 1, counts)]

    def add_dot(self, at: complex, size: float) -> None:
        self.ink = np.r_[self.ink, at + _AROUND * size / 2]

    def add_label(self, middle: complex, size: complex) -> None:
        """`size` is the width and the height."""
        across, down = size.real / 2 + 1, size.imag / 2 + 1
        corners = across * np.array([-1, 1, 1, -1, -1]) + 1j * down * np.array([-1, -1, 1, 1, -1])
        self._label_sides = np.vstack([self._label_sides, _strokes(middle + corners)])
        row = np.linspace(-1, 1, 15) * (size.real / 2 + _WORD_SPACE)
        box = row + 1j * down * np.linspace(-1, 1, 5)[:, None]
        self.ink = np.r_[self.ink, middle + box.ravel()]

    def place(
        self, target: Target, size: complex, rivals: Vectors, edges: tuple[float, float]
    ) -> Place:
        """The best place between the `edges`. `rivals` are the anchors of the other labels."""
        search = _Search(target, size, edges, self.ink, self._strokes, self._label_sides)
        best = search.beside(rivals)
        if best.cost > _LEADER + _FAR_GAPS[0]:
            best = min(best, search.with_leader(), key=lambda place: place.cost)
        return best


class _Search:
    """The places for one label. Arrays run over its anchors, the ways from each, and the gaps."""

    def __init__(
        self,
        target: Target,
        size: complex,
        edges: tuple[float, float],
        ink: Vectors,
        strokes: Vectors,
        label_sides: Vectors,
    ) -> None:
        self._edges, self._ink = edges, ink
        self._strokes, self._label_sides = strokes, label_sides
        self._half = half = size / 2 + _CLEARANCE * (1 + 1j)
        self._anchors = target.anchors[:, None, None]
        sides = target.sides[:, None, None]
        self._ways = ways = np.exp(1j * np.angle(sides)) * _AROUND[:, None]
        self._to_edge = 1 / np.maximum(abs(ways.real) / half.real, abs(ways.imag) / half.imag)
        crossings = self._crossings(np.vstack([strokes, label_sides]), np.r_[_CLOSE, _NEAR_GAPS])
        hemmed_in = (crossings[..., :1] > 0).mean(axis=1, keepdims=True)
        self._is_parted = crossings[..., 1:] > 0
        self._cost = (
            np.where(sides == 0, 0.5, _WRONG_SIDE) * (1 - _AROUND.real[:, None])
            + _NEXT_ANCHOR * np.arange(len(sides))[:, None, None]
            + _CROWDED_ANCHOR * (hemmed_in - hemmed_in.min())
        )

    def beside(self, rivals: Vectors) -> Place:
        middles = self._middles(_NEAR_GAPS)
        cost = self._cost + _NEAR_GAPS
        fits = self._is_free(middles) & ~self._is_parted
        own = self._distances(middles[fits], self._anchors.ravel())
        away = abs(rivals - self._anchors[:, 0]).min(axis=0)
        rivals = rivals[(away > _AT_ANCHOR) & (away < 2 * (abs(self._half) + _NEAR_GAPS[-1]))]
        too_near = own + _CLOSE / 2 - self._distances(middles[fits], rivals)
        cost[fits] += _RIVAL * np.maximum(too_near, 0)
        cost[~fits] = np.inf
        best = _cheapest(cost)
        return Place(cost[best], middles[best], None)

    def with_leader(self) -> Place:
        middles = self._middles(_FAR_GAPS)
        cost = self._cost + _LEADER + _FAR_GAPS[0] + 0.4 * (_FAR_GAPS - _FAR_GAPS[0])
        cost += _CROSSING * self._crossings(self._strokes, _FAR_GAPS)
        cost += _OVER_A_LABEL * self._crossings(self._label_sides, _FAR_GAPS)
        # A leader that runs along a line would be lost in it.
        cost += _CROSSING * _count_near(self._anchors + 6 * self._ways, self._ink, 2 + 2j).clip(
            0, 1
        )
        cost[~self._is_free(middles)] = np.inf
        best = _cheapest(cost)
        ends = self._anchors + _FAR_GAPS * self._ways
        return Place(cost[best], middles[best], (self._anchors[best[0], 0, 0], ends[best]))

    def _middles(self, gaps: Reals) -> Vectors:
        return np.asarray(self._anchors + (gaps + self._to_edge) * self._ways)

    def _is_free(self, middles: Vectors) -> Flags:
        (left, right), reach = self._edges, self._half.real
        on_page = (left <= middles.real - reach) & (middles.real + reach <= right)
        return np.asarray(on_page & (_count_near(middles, self._ink, self._half) == 0))

    def _crossings(self, strokes: Vectors, lengths: Reals) -> Reals:
        """How many `strokes` lie across each way, within each of the `lengths` from its anchor."""
        reach = abs(strokes[:, 1] - strokes[:, 0]) + lengths.max()
        strokes = strokes[abs(strokes[:, 0] - self._anchors[:, 0]).min(axis=0) <= reach]
        # Turned so that the way is the real axis.
        start, end = ((ends - self._anchors) * self._ways.conj() for ends in strokes.T)
        anchor, way, _stroke = across = np.nonzero((start.imag > _NOISE) != (end.imag > _NOISE))
        start, end = start[across], end[across]
        at = (start.real + (end - start).real * start.imag / (start - end).imag).round(4)[:, None]
        counts = np.zeros((*self._ways.shape[:2], len(lengths)))
        np.add.at(counts, (anchor, way), (at > _AT_ANCHOR) & (at < lengths))
        return counts

    def _distances(self, middles: Vectors, points: Vectors) -> Reals:
        """From the letters of a label at each of `middles` to the nearest of `points`."""
        off, half = points - middles[:, None], self._half - _CLEARANCE * (1 + 1j)
        across, down = abs(off.real) - half.real, abs(off.imag) - half.imag
        squares = np.maximum(across, 0) ** 2 + np.maximum(down, 0) ** 2
        return np.asarray(np.sqrt(squares.min(axis=1, initial=np.inf)))


def _strokes(path: Vectors) -> Vectors:
    pairs = np.column_stack([path[:-1], path[1:]])
    return np.asarray(pairs[np.isfinite(pairs).all(axis=1)])


def _cheapest(cost: Reals) -> tuple[np.intp, ...]:
    """Rounded, so that of two places of equal cost every processor takes the same."""
    return np.unravel_index(cost.round(4).argmin(), cost.shape)


def _count_near(middles: Vectors, ink: Vectors, half: complex) -> Reals:
    """How much `ink` lies in a box that reaches `half` to each side, to the nearest point."""
    origin = complex(middles.real.min(), middles.imag.min()) - half

    def cells(places: Vectors) -> Reals:
        off = places - origin
        return np.asarray(np.array([off.real, off.imag]).round(4).round().astype(int))

    (left, bottom), (right, top) = cells(middles - half), cells(middles + half) + 1
    x, y = cells(ink)
    inside = (x >= 0) & (x < right.max()) & (y >= 0) & (y < top.max())
    sums = np.zeros((right.max() + 1, top.max() + 1), np.int32)
    sums[x[inside] + 1, y[inside] + 1] = 1
    sums = sums.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)
    return np.asarray(sums[right, top] - sums[left, top] - sums[right, bottom] + sums[left, bottom])
