"""A scheme's strokes and labels, in printer's points."""

import functools
import re
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Polygon
from matplotlib.textpath import TextToPath

from fourbar.arrays import Vectors
from fourbar.report.charts import BLUE, GREY, LINE_WIDTH, RED, inches
from fourbar.report.lettering import Lettering, Target

_LINES: dict[str, dict[str, Any]] = {
    "link": {"color": "black", "linewidth": 1.9, "zorder": 3},
    "ghost": {"color": GREY, "linewidth": 1.0, "dashes": (4, 2.5)},
    "thin": {"color": GREY, "linewidth": 0.6},
    "frame": {"color": "black", "linewidth": 0.7},
    "path": {"color": GREY, "linewidth": 0.7, "dashes": (1, 2.5)},
    "angle": {"color": BLUE, "linewidth": 0.8},
    "vector": {"color": RED, "linewidth": 1.2, "zorder": 4},
}
_HINGE = 5.5
_LEAST_HEIGHT = 7  # of a label's box, so that a small letter keeps the distance of a capital
_SHORTEST_DIMENSION = 22  # a shorter one has its arrows outside
_PRIMED = re.compile(r"(?:_(\w|\{[^{}]*\}))?(''?)")
_TYPESETTER = TextToPath()


class Pen:
    def __init__(self, axes: Axes, hinge_size: float = _HINGE) -> None:
        self._axes, self._hinge_size = axes, hinge_size
        self.lettering = Lettering()

    def line(self, path: Vectors, style: str) -> None:
        look = {"linestyle": "-", **_LINES[style]}
        look["linewidth"] *= rcParams["lines.linewidth"] / LINE_WIDTH  # an author's sheet wins
        self._axes.plot(path.real, path.imag, **look)
        self.lettering.add_line(path)

    def plate(self, corners: Vectors) -> None:
        self._fill(corners, "#e6e6e6", zorder=1)

    def point(self, at: complex, size: float, hinge: bool) -> None:
        size, face = (self._hinge_size, "white") if hinge else (size, "black")
        self._axes.plot(at.real, at.imag, "o", ms=size, mfc=face, mec="black", zorder=5)
        self.lettering.add_dot(at, size)

    def support(self, at: complex, side: complex) -> None:
        """A triangle on a hatched base."""
        self.line(at + side * np.array([0, 10 + 5j, 10 - 5j, 0]), "frame")
        self.line(at + side * np.array([10 + 9j, 10 - 9j]), "frame")
        hatching = [[10 + 1j * foot, 13.5 + 1j * (foot - 3.5), np.nan] for foot in range(-6, 10, 3)]
        self.line(at + side * np.ravel(hatching), "frame")

    def arrow(self, path: Vectors, style: str) -> None:
        tip = path[-1]
        shaft = path[abs(path - tip) > 5]
        way = np.exp(1j * np.angle(tip - (shaft[-1] if len(shaft) else path[0])))
        # With no colour to tell it by, a vector that lies along a link shows only by its head.
        barb = -8 + 3j if inches(0) and style == "vector" else -6.5 + 2j
        head = tip + way * np.array([0, barb, barb.conjugate(), 0])
        self.line(np.append(shaft, tip - 4 * way), style)
        self._fill(head, _LINES[style]["color"], zorder=4)
        self.lettering.add_line(head)

    def dimension(self, path: Vectors, style: str) -> None:
        """A line with an arrowhead at each end."""
        start, end = path
        outward = (end - start) / abs(end - start)
        tail = 11 if abs(end - start) < _SHORTEST_DIMENSION else -8
        self.line(path, style)
        self.arrow(np.array([end + tail * outward, end]), style)
        self.arrow(np.array([start - tail * outward, start]), style)

    def write(
        self,
        target: Target,
        label: str,
        style: str,
        rivals: Vectors,
        edges: tuple[float, float] = (-np.inf, np.inf),
    ) -> None:
        """Put `label` by its `target` and between the `edges`. Other labels name the `rivals`."""
        label = _PRIMED.sub(_full_size_prime, label)
        width, height, descent = _measured(label, FontProperties())
        size = complex(width, max(height, _LEAST_HEIGHT))
        _cost, middle, leader = self.lettering.place(target, size, rivals, edges)
        if leader:
            self.line(np.array(leader), "thin")
        baseline, colour = middle.imag - height / 2 + descent, _LINES[style]["color"]
        self._axes.text(middle.real, baseline, label, ha="center", va="baseline", color=colour)
        self.lettering.add_label(middle, size)

    def _fill(self, corners: Vectors, colour: str, zorder: int) -> None:
        xy = np.column_stack([corners.real, corners.imag])
        self._axes.add_artist(Polygon(xy, facecolor=colour, linewidth=0, zorder=zorder))


@functools.lru_cache(maxsize=1000)
def _measured(label: str, font: FontProperties) -> tuple[float, float, float]:
    """Setting a formula is slow, and most labels come again in the next scheme."""
    return _TYPESETTER.get_text_width_height_descent(label, font, ismath=True)


def _full_size_prime(found: re.Match[str]) -> str:
    """Matplotlib makes a superscript of the font's prime, which is small and raised already."""
    index, primes = found.groups()
    prime = "′" if len(primes) == 1 else "″"
    return rf"{prime}_{{\!\!{index}}}" if index else prime
