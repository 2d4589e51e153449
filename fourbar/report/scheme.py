"""Kinematic schemes, drawn from computed poses. Labels find their own clear place."""

import re
from itertools import pairwise
from typing import Any, cast

import numpy as np
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Polygon
from matplotlib.textpath import TextToPath
from numpy.typing import ArrayLike

from fourbar.arrays import Real, Vector, Vectors
from fourbar.kinematics import Motion
from fourbar.report.charts import BLUE, GREY, RED, blank, inches, style

_LINES: dict[str, dict[str, Any]] = {
    "link": {"color": "black", "linewidth": 1.9, "zorder": 3},
    "ghost": {"color": GREY, "linewidth": 1.0, "dashes": (4, 2.5)},
    "thin": {"color": GREY, "linewidth": 0.6},
    "path": {"color": GREY, "linewidth": 0.7, "dashes": (1, 2.5)},
    "angle": {"color": BLUE, "linewidth": 0.8},
    "vector": {"color": RED, "linewidth": 1.2, "zorder": 4},
}
_AROUND: Vectors = np.exp(2j * np.pi * np.arange(24) / 24)
_MEASURE = TextToPath()


def joints(pose: Motion) -> list[complex]:
    """O1, A, B and O2: places in one pose, or arrays of them in many."""
    a, b = (pose.coupler.point(at).position for at in (0, pose.linkage.coupler))
    return cast(list[complex], [0j, a, b, pose.linkage.pivot])


class Scheme:
    """Places are complex numbers in the mechanism's units, and `size` of those span 270 points.

    Radii and lengths of arrows are in printer's points. Labels are formulas, without the $.
    """

    def __init__(self, size: Real) -> None:
        self._figure = blank(1, 1)
        self._axes = self._figure.add_axes((0, 0, 1, 1))
        self._axes.set_axis_off()
        self._scale = 270 / float(size)
        self._ink: list[Vectors] = []  # points on everything drawn, for the labels to avoid
        self._words: list[Vectors] = [np.empty(0, complex)]  # those of them that are on labels
        self._zoom, self._edges = 1.0, (-np.inf, np.inf)
        self._labels: list[tuple[complex, str, complex, str]] = []

    def line(self, *points: Vector, style: str = "thin", label: str = "") -> None:
        """A line through `points`: a `link`, a dashed `ghost`, a `thin` aid or a dotted `path`."""
        path = np.hstack(points) * self._scale
        self._stroke(path, style)
        self._name((path[0] + path[1]) / 2, label, 1j * (path[1] - path[0]))

    def plate(self, *corners: complex, label: str = "") -> None:
        self._fill(np.array(corners) * self._scale, "#e6e6e6")
        self.line(*corners, corners[0], style="link")
        self.label(sum(corners) / len(corners), label)

    def label(self, at: complex, text: str, toward: complex = 0) -> None:
        self._name(at * self._scale, text, toward)

    def point(self, at: Vector, label: str = "", *, hinge: bool = False, size: float = 4) -> None:
        at = complex(at) * self._scale
        size, face = (5.5, "white") if hinge else (size, "black")
        self._axes.plot(at.real, at.imag, "o", ms=size, mfc=face, mec="black", zorder=5)
        self._ink.append(_AROUND * (size / 2) + at)
        self._name(at, label, first=True)

    def support(self, at: complex, label: str = "", side: complex = -1j) -> None:
        """A hinge on the frame, whose foot points toward `side`."""
        foot = at * self._scale + side * np.array([0, 10 + 5j, 10 - 5j, 0, 10 + 9j, 10 - 9j])
        self._stroke(foot[:4], "thin")
        self._stroke(foot[4:], "link")
        self.point(at, label, hinge=True)

    def linkage(self, pose: Motion, index: str = "", *, ghost: bool = False) -> list[complex]:
        """Draw a four-bar's pose, naming its joints, and return O1, A, B and O2."""
        o1, a, b, o2 = joints(pose)
        self.line(o1, a, b, o2, style="ghost" if ghost else "link")
        for at, name in ((a, "A"), (b, "B")):
            self.point(at, f"{name}_{index}" if index else name, hinge=True)
        if not any(text == "O_1" for _, text, *_ in self._labels):
            self.support(o1, "O_1")
            self.support(o2, "O_2", 1j)
        return [o1, a, b, o2]

    def arrow(
        self, at: Vector, toward: ArrayLike, label: str, length: float = 42, style: str = "vector"
    ) -> None:
        at, toward = complex(at), complex(np.asarray(toward))
        if abs(toward) > 1e-12:
            way = toward / abs(toward)
            self._arrow(at * self._scale + way * np.array([0, length]), style)
            self._name(at * self._scale + way * length, label, way, style)

    def axes(self, x: float, y: float) -> None:
        self.arrow(0, 1, "x", x * self._scale, "thin")
        self.arrow(0, 1j, "y", y * self._scale, "thin")

    def angle(self, at: complex, start: complex, end: complex, label: str, radius: float) -> None:
        """The arc about `at` from the direction `start` to the direction `end`, the short way."""
        self.arc(at, start, float(np.angle(end / start)), label, radius)

    def arc(
        self,
        at: complex,
        start: complex,
        sweep: Real,
        label: str,
        radius: float,
        style: str = "angle",
    ) -> None:
        """An arc of `sweep` radians, counter-clockwise. As a `vector` it shows a moment or a spin."""
        sweep = float(sweep)
        ways = start / abs(start) * np.exp(1j * np.linspace(0, sweep, 31))
        path = at * self._scale + radius * ways
        (self._arrow if abs(sweep) * radius > 14 else self._stroke)(path, style)
        self._name(path[15], label, ways[15], style)

    def spin(self, at: complex, around: complex, sense: Real, label: str, radius: float) -> None:
        """A short turning arrow across the direction `around`, counter-clockwise if `sense` > 0."""
        sweep = np.copysign(min(34 / radius, 2.4), sense)
        self.arc(at, around * complex(np.exp(-0.5j * sweep)), sweep, label, radius, "vector")

    @property
    @style()
    def figure(self) -> Figure:
        """The finished drawing."""
        ink, page = np.hstack(self._ink), inches(0) * 72
        if page and self._labels:  # the drawing shrinks or grows to the page, but not its lettering
            self._zoom = min((page - 36) / np.ptp(ink.real), 300 / np.ptp(ink.imag), 1.3)
            middle, half = (ink.real.min() + ink.real.max()) / 2, page / self._zoom / 2
            self._edges = middle - half, middle + half
        while self._labels:
            self._place(*self._labels.pop(0))
        ink = np.hstack(self._ink)
        x, y = ((part.min() - 6, part.max() + 6) for part in (ink.real, ink.imag))
        x = self._edges if np.isfinite(self._edges[0]) else x
        self._axes.set(xlim=x, ylim=y)
        self._figure.set_size_inches(*(np.ptp([x, y], axis=1) * self._zoom / 72))
        return self._figure

    def _name(
        self, at: complex, text: str, toward: complex = 0, style: str = "link", first: bool = False
    ) -> None:
        if text:
            label = at, text, toward, _LINES[style]["color"]
            self._labels.insert(0 if first else len(self._labels), label)

    def _stroke(self, path: Vectors, style: str) -> None:
        self._axes.plot(path.real, path.imag, **{"linestyle": "-", **_LINES[style]})
        self._ink += [np.linspace(a, b, int(abs(b - a) / 1.5) + 2) for a, b in pairwise(path)]

    def _fill(self, corners: Vectors, colour: str, zorder: int = 1) -> None:
        xy = np.column_stack([corners.real, corners.imag])
        self._axes.add_artist(Polygon(xy, facecolor=colour, linewidth=0, zorder=zorder))

    def _arrow(self, path: Vectors, style: str) -> None:
        shaft = path[abs(path - path[-1]) > 5]
        way = np.exp(1j * np.angle(path[-1] - shaft[-1])) if len(shaft) else 1
        # With no colour to tell it by, a vector that lies along a link shows only by its head.
        barb = -9 + 3.6j if inches(0) and style == "vector" else -6.5 + 2j
        head = path[-1] + way * np.array([0, barb, barb.conjugate()])
        self._stroke(np.append(shaft, path[-1] - 4 * way), style)
        self._fill(head, _LINES[style]["color"], zorder=4)
        self._ink.append(head)

    def _place(self, at: complex, text: str, toward: complex, colour: str) -> None:
        """Put a label in the nearest clear place, on the side `toward` if that costs little."""
        if np.isfinite(self._edges[0]):  # an index on an index would be too small to print
            text = re.sub(r"(_\{\w)_", r"\1", text)
        text = f"${text}$"
        width, height, _ = _MEASURE.get_text_width_height_descent(text, FontProperties(), True)
        half_x, half_y = ((size / 2 + 1.8) / self._zoom for size in (width, max(height, 8)))
        ways = _AROUND * np.exp(1j * np.angle(toward))
        with np.errstate(divide="ignore"):
            to_edge = np.minimum(half_x / abs(ways.real), half_y / abs(ways.imag))
        gaps = np.r_[1:20:2, 22:120:5][:, None]
        places = (at + (gaps + to_edge) * ways).ravel()
        cost = (gaps + (4 if toward else 0.5) * (1 - _AROUND.real)).ravel()
        left, right = self._edges
        cost[(places.real - half_x < left) | (places.real + half_x > right)] = np.inf
        ink, words = np.hstack(self._ink), np.hstack(self._words)
        fallback = None
        for index in np.argsort(cost, kind="stable")[: max(1, np.isfinite(cost).sum())]:
            place, gap = places[index], gaps.flat[index // len(ways)]
            leader = at + ways[index % len(ways)] * np.arange(gap if gap > 12 else 0)
            off = ink - place
            if not ((abs(off.real) < half_x) & (abs(off.imag) < half_y)).any():
                fallback = fallback or (place, leader)
                if (abs(leader[:, None] - words) > 2).all():
                    break
        else:  # every leader would cross another label
            place, leader = fallback or (place, leader)
        if len(leader):  # too far to tell what it names
            self._stroke(leader[[0, -1]], "thin")
        self._axes.text(place.real, place.imag, text, ha="center", va="center", color=colour)
        x, y = np.meshgrid(np.linspace(-half_x, half_x, 15), np.linspace(-half_y, half_y, 5))
        self._words.append(place + (x + 1j * y).ravel())
        self._ink.append(self._words[-1])
