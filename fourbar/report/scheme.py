"""Kinematic schemes, drawn from computed poses, at a size that does not depend on the machine's."""

from typing import Literal, NamedTuple, cast

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from fourbar.arrays import Real, Vector, Vectors
from fourbar.kinematics import Motion
from fourbar.report.charts import blank, inches, legible, style
from fourbar.report.labels import formula
from fourbar.report.lettering import Target
from fourbar.report.pen import Pen

# All in printer's points.
SCHEME_POINTS = 270
_LEAST, _MOST = 100, 520  # the longer side of a mechanism, whatever `size` was asked for
_MARGIN = 6
_LABEL_ROOM = 18  # on either side of a manuscript's scheme
_TALLEST_IN_PRINT = 300
_SHORTEST_ARROW = 14  # a shorter arc has no room for a head
_MOST_ZOOM = 1.3

# Where a label may stand, as shares of the way along what it names. The best come first.
_ALONG = np.array([0.5, 0.6, 0.4, 0.7, 0.3, 0.8, 0.2])
_ALONG_AN_ARC = np.r_[_ALONG, 0.9, 0.1]
_ALONG_AN_ARROW = np.array([1, 0.8, 0.6])


def joints(pose: Motion) -> list[complex]:
    """O1, A, B and O2: places in one pose, or arrays of them in many."""
    a, b = (pose.coupler.point(at).position for at in (0, pose.linkage.coupler))
    return cast(list[complex], [0j, a, b, pose.linkage.pivot])


class _Path(NamedTuple):
    """Places on the mechanism, in its units, each moved by an offset in points."""

    places: Vector
    offsets: Vector = 0j

    def on_paper(self, scale: float, zoom: float = 1) -> Vectors:
        return np.atleast_1d(np.asarray((self.places * scale + self.offsets) * zoom, complex))


class _Line(NamedTuple):
    path: _Path
    style: str
    form: Literal["line", "arrow", "dimension"] = "line"


class _Label(NamedTuple):
    at: _Path
    text: str
    toward: Vector
    style: str
    can_wait: bool = False  # for the others to take their places


class Scheme:
    """Places are complex numbers in the mechanism's units, and `size` of those span 270 points.

    Radii and lengths of arrows are in printer's points. Labels are formulas, without the $.
    Nothing is drawn until `figure` is asked for, since the scale depends on all of it.
    """

    def __init__(self, size: Real) -> None:
        self._scale = SCHEME_POINTS / float(size)
        self._lines: list[_Line] = []
        self._plates: list[_Path] = []
        self._points: list[tuple[_Path, float, bool]] = []
        self._supports: list[tuple[_Path, complex]] = []
        self._labels: list[_Label] = []

    def line(self, *points: Vector, style: str = "thin", label: str = "") -> None:
        """A line through `points`: a `link`, a dashed `ghost`, a `thin` aid or a dotted `path`."""
        path = np.hstack(points)
        self._lines.append(_Line(_Path(path), style))
        self.label_along(path[0], path[1], label)

    def dimension(self, start: complex, end: complex, label: str) -> None:
        self._lines.append(_Line(_Path(np.array([start, end])), "thin", "dimension"))
        self.label_along(start, end, label)

    def plate(self, *corners: complex, label: str = "") -> None:
        self._plates.append(_Path(np.array(corners)))
        self.line(*corners, corners[0], style="link")
        self.label(sum(corners) / len(corners), label)

    def label(self, at: complex, text: str, toward: complex = 0) -> None:
        self._name(_Path(at), text, toward)

    def label_along(self, start: complex, end: complex, text: str) -> None:
        """Name a line where there is room, if possible on its left as seen from `start`."""
        if text:
            along = _Path(start + (end - start) * _ALONG)
            self._labels.append(_Label(along, formula(text), 1j * (end - start), "link", True))

    def point(self, at: Vector, label: str = "", *, hinge: bool = False, size: float = 4) -> None:
        place = _Path(complex(at))
        self._points.append((place, size, hinge))
        if label:  # the names of points get the first choice of places
            self._labels.insert(0, _Label(place, formula(label), 0, "link"))

    def support(self, at: complex, label: str = "", side: complex = -1j) -> None:
        """A hinge on the frame, whose foot points toward `side`."""
        self._supports.append((_Path(at), side))
        self.point(at, label, hinge=True)

    def linkage(self, pose: Motion, index: str = "", *, ghost: bool = False) -> list[complex]:
        """Draw a four-bar's pose, naming its joints, and return O1, A, B and O2."""
        o1, a, b, o2 = joints(pose)
        self.line(o1, a, b, o2, style="ghost" if ghost else "link")
        for at, name in ((a, "A"), (b, "B")):
            self.point(at, f"{name}_{index}" if index else name, hinge=True)
        if not any(label.text == formula("O_1") for label in self._labels):
            self.support(o1, "O_1")
            self.support(o2, "O_2", 1j if o2.imag > b.imag else -1j)
        return [o1, a, b, o2]

    def arrow(
        self, at: Vector, toward: ArrayLike, label: str, length: float = 42, style: str = "vector"
    ) -> None:
        """A vector of no size, which has no direction, is left out."""
        at, toward = complex(at), complex(np.asarray(toward))
        if abs(toward) > 1e-12:
            way = toward / abs(toward)
            self._lines.append(_Line(_Path(at, way * np.array([0, length])), style, "arrow"))
            self._name(_Path(at, way * length * _ALONG_AN_ARROW), label, way, style)

    def axes(self, x: float, y: float) -> None:
        for end, name in ((complex(x), "x"), (1j * y, "y")):
            self._lines.append(_Line(_Path(np.array([0, end])), "thin", "arrow"))
            self._name(_Path(end), name, end, "thin")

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
        ways, named = (
            start / abs(start) * np.exp(1j * sweep * shares)
            for shares in (np.linspace(0, 1, 31), _ALONG_AN_ARC)
        )
        has_head = abs(sweep) * radius > _SHORTEST_ARROW
        self._lines.append(_Line(_Path(at, radius * ways), style, "arrow" if has_head else "line"))
        self._name(_Path(at, radius * named), label, named, style)

    def spin(self, at: complex, around: complex, sense: Real, label: str, radius: float) -> None:
        """A short turning arrow across the direction `around`, counter-clockwise if `sense` > 0."""
        sweep = np.copysign(min(34 / radius, 2.4), sense)
        self.arc(at, around * complex(np.exp(-0.5j * sweep)), sweep, label, radius, "vector")

    @property
    @style()
    def figure(self) -> Figure:
        """The finished drawing. In a manuscript it shrinks or grows to the page, but not its lettering."""
        figure, page = blank(1, 1), inches(0) * 72
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        pen, scale = Pen(axes), self._bounded_scale()
        zoom = self._zoom(scale, page) if page else 1
        self._draw(pen, scale, zoom)
        ink = pen.lettering.ink
        middle = (ink.real.min() + ink.real.max()) / 2
        edges = (middle - page / 2, middle + page / 2) if page else (-np.inf, np.inf)
        self._letter(pen, scale, zoom, edges)
        ink = pen.lettering.ink
        x, y = ((part.min() - _MARGIN, part.max() + _MARGIN) for part in (ink.real, ink.imag))
        x = edges if page else x
        axes.set(xlim=x, ylim=y)
        figure.set_size_inches(*(np.ptp([x, y], axis=1) / 72))
        return figure

    def _name(self, at: _Path, text: str, toward: Vector = 0j, style: str = "link") -> None:
        if text:
            self._labels.append(_Label(at, formula(text), toward, style))

    def _paths(self) -> list[_Path]:
        lines, points = [line.path for line in self._lines], [at for at, *_ in self._points]
        return [*lines, *points, *(label.at for label in self._labels)]

    def _bounded_scale(self) -> float:
        places = np.hstack([path.places for path in self._paths()])
        extent = float(max(np.ptp(places.real), np.ptp(places.imag)))
        return min(max(self._scale, _LEAST / extent), _MOST / extent) if extent else self._scale

    def _zoom(self, scale: float, page: float) -> float:
        ink = np.hstack([path.on_paper(scale) for path in self._paths()])
        across, down = (
            np.ptp(ink.real) / (page - 2 * _LABEL_ROOM),
            np.ptp(ink.imag) / _TALLEST_IN_PRINT,
        )
        return 1 / float(max(across, down, 1 / _MOST_ZOOM))

    def _draw(self, pen: Pen, scale: float, zoom: float) -> None:
        for corners in self._plates:
            pen.plate(corners.on_paper(scale, zoom))
        forms = {"line": pen.line, "arrow": pen.arrow, "dimension": pen.dimension}
        for path, kind, form in self._lines:
            forms[form](path.on_paper(scale, zoom), kind)
        for at, side in self._supports:
            pen.support(at.on_paper(scale, zoom)[0], side)
        for at, size, hinge in self._points:
            pen.point(at.on_paper(scale, zoom)[0], size, hinge)

    def _letter(self, pen: Pen, scale: float, zoom: float, edges: tuple[float, float]) -> None:
        labels = sorted(self._labels, key=lambda label: label.can_wait)
        anchors = [label.at.on_paper(scale, zoom) for label in labels]
        for number, (label, own) in enumerate(zip(labels, anchors, strict=True)):
            target = Target(own, np.broadcast_to(label.toward, own.shape))
            rivals = np.hstack([own[:0], *anchors[:number], *anchors[number + 1 :]])
            pen.write(target, legible(label.text), label.style, rivals, edges)
