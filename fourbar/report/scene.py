"""A mechanism beside one of its curves: with sliders in JupyterLab, as an animation on a page."""

import html
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fourbar import LinkageError
from fourbar.kinematics import Motion
from fourbar.report import charts
from fourbar.report.scheme import joints

Slider = tuple[float, float, float]  # value, least, most


@dataclass(frozen=True)
class Scene:
    """Each chain is a list of joints; a joint is one place if fixed, or a place for each `phi`."""

    phi: Any
    chains: Sequence[Sequence[Any]]
    traced: Any  # the point whose path is shown
    curve: Any
    label: str

    @classmethod
    def of(cls, motion: Motion, curve: Any, label: str) -> "Scene":
        chain = joints(motion)
        return cls(motion.crank.angle, [chain], chain[2], curve, label)

    def _paths(self) -> list[Any]:
        return [np.array(np.broadcast_arrays(self.phi, *chain)[1:]).T for chain in self.chains]

    def _fixed(self) -> Any:
        return np.array([joint for chain in self.chains for joint in chain if not np.ndim(joint)])

    @charts.style()
    def still(self, degrees: float | None = None) -> Figure:
        """The pose nearest to `degrees`, with a cursor on the curve."""
        angles, paths = np.degrees(self.phi), self._paths()
        at = (
            len(angles) // 6
            if degrees is None
            else abs((angles - degrees + 180) % 360 - 180).argmin()
        )
        figure = charts.blank(7.2, 2.9)
        figure.set_dpi(110)
        left, right = (
            figure.add_axes((0.01, 0.03, 0.43, 0.94)),
            figure.add_axes((0.55, 0.17, 0.43, 0.78)),
        )
        everywhere = np.hstack([path.ravel() for path in paths])
        left.update_datalim(np.column_stack([everywhere.real, everywhere.imag]))
        left.plot(self.traced.real, self.traced.imag, ":", color=charts.RED)
        for path in paths:
            left.plot(path[at].real, path[at].imag, "k-o", linewidth=2, markerfacecolor="white")
        fixed = self._fixed()
        left.plot(fixed.real, fixed.imag, "ks")
        left.plot(self.traced[at].real, self.traced[at].imag, "o", color=charts.RED)
        left.set_aspect("equal", "datalim")
        left.set_axis_off()
        right.plot(angles, self.curve)
        right.plot(angles[at], self.curve[at], "o", color=charts.RED)
        right.set(xlabel="Crank angle (°)", ylabel=self.label, xlim=(angles[0], angles[-1]))
        return figure

    def frames(self) -> dict[str, Any]:
        """What a page's player needs, in the coordinates of two pictures of 400 by 300."""
        angles, paths = np.degrees(self.phi), self._paths()
        everywhere = np.hstack([self.traced, *(path.ravel() for path in paths)])
        x, y = everywhere.real, everywhere.imag
        middle = complex(x.max() + x.min(), y.max() + y.min()) / 2
        scale = min(370 / np.ptp(x), 270 / np.ptp(y))

        def pixels(z: Any) -> Any:
            return np.stack([z.real, z.imag], -1).round(1).tolist()

        def drawn(z: Any) -> Any:
            return pixels(np.conj(z - middle) * scale + 200 + 150j)

        levels = np.asarray(MaxNLocator(5).tick_values(self.curve.min(), self.curve.max()))
        marks = np.asarray(MaxNLocator(6, steps=[1, 3, 6, 9]).tick_values(angles[0], angles[-1]))
        marks = marks[(marks > angles[0] - 1e-6) & (marks < angles[-1] + 1e-6)]

        def across(angle: Any) -> Any:
            return np.interp(angle, angles[[0, -1]], [62, 385]).round(1)

        def up(value: Any) -> Any:
            return np.interp(value, levels[[0, -1]], [250, 12]).round(1)

        return {
            "label": self.label,
            "angles": angles.round(1).tolist(),
            "values": [f"{value:.3g}" for value in np.round(self.curve, 9) + 0],
            "chains": [drawn(path) for path in paths],
            "fixed": drawn(self._fixed()),
            "traced": drawn(self.traced),
            "curve": pixels(across(angles) + 1j * up(self.curve)),
            "marks": [(float(across(mark)), f"{mark:g}") for mark in marks],
            "levels": [(float(up(level)), f"{level:g}") for level in levels],
            "closed": bool(all(np.allclose(path[0], path[-1]) for path in paths)),
        }


def with_sliders(scene: Callable[..., Scene], sliders: Mapping[str, Slider]) -> Any:
    """A widget that calls `scene` with the sliders' values and draws what it returns."""
    import ipywidgets  # only a live notebook needs it

    def slider(name: str, value: float, least: float, most: float) -> Any:
        least, most = min(least, value), max(most, value)
        return ipywidgets.FloatSlider(
            value,
            min=least,
            max=most,
            step=(most - least) / 180,
            description=name,
            readout_format=".4g",
            continuous_update=False,
            style={"description_width": "8em"},
            layout={"width": "28em"},
        )

    angle = slider("crank angle (°)", 60, 0, 360)
    sizes = {name: slider(name, *limits) for name, limits in sliders.items()}
    picture, message = (
        ipywidgets.Image(layout={"max_width": "100%", "width": "792px"}),
        ipywidgets.HTML(),
    )

    def redraw(_: object = None) -> None:
        try:
            current = scene(**{name: size.value for name, size in sizes.items()})
        except LinkageError as error:
            message.value = f"<b>This mechanism cannot run:</b> {html.escape(str(error))}."
            picture.layout.visibility = "hidden"
            return
        low, high = np.degrees(current.phi[[0, -1]])
        reached = (angle.value - low) % 360 <= high - low + 1e-6
        message.value = "" if reached else f"The crank reaches only {low:.1f}° to {high:.1f}°."
        picture.value = charts.to_png(current.still(angle.value))
        picture.layout.visibility = "visible"

    for control in (angle, *sizes.values()):
        control.observe(redraw, "value")
    redraw()
    return ipywidgets.VBox([angle, *sizes.values(), message, picture])
