"""The player of a scene, for pages and JupyterLab alike: one script, with its designs stored in it.

A slider snaps from one stored design to the next, so the script needs no solver of its own.
"""

import base64
import html
import itertools
import json
import warnings
import zlib
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

from fourbar import LinkageError, LinkageWarning
from fourbar.arrays import Reals
from fourbar.report.scene import Scene

Slider = tuple[float, float, float]  # value, least, most

_ASSETS = Path(__file__).parent / "assets"
_STOPS = {1: 21, 2: 21, 3: 5}  # on each slider, by their number
_PER_PIXEL, _PER_DEGREE, _FULL_CURVE = 5, 10, 8000  # the steps of the stored whole numbers


def stops(slider: Slider, count: int) -> list[float]:
    """Even stops, of which the nearest gives way to the slider's own value."""
    value, least, most = slider
    even = [float(f"{stop:.4g}") for stop in np.linspace(least, most, count)]
    return sorted({value, *sorted(even, key=lambda stop: abs(stop - value))[1:]})


def player(scene: Callable[..., Scene], caption: str, sliders: Mapping[str, Slider]) -> str:
    """HTML that plays `scene` for every combination of the sliders' stops."""
    grid = {name: stops(slider, _STOPS.get(len(sliders), 3)) for name, slider in sliders.items()}
    first = scene(**{name: slider[0] for name, slider in sliders.items()})
    start = tuple(slider[0] for slider in sliders.values())
    designs: list[Scene | str] = []
    for values in itertools.product(*grid.values()):
        if values == start:
            designs.append(first)
            continue
        try:
            with warnings.catch_warnings(action="error", category=LinkageWarning):
                designs.append(scene(**dict(zip(grid, values, strict=True))))
        except (LinkageError, LinkageWarning) as error:
            designs.append(str(error))
    data = {
        "label": first.label,
        "chains": [[not np.ndim(joint) for joint in chain] for chain in first.chains],
        "sliders": [[name, grid[name], grid[name].index(sliders[name][0])] for name in grid],
        "steps": [_PER_PIXEL, _PER_DEGREE],
        **_packed(designs),
    }
    style, script = ((_ASSETS / f"player.{k}").read_text(encoding="utf-8") for k in ("css", "js"))
    stored = json.dumps(data, separators=(",", ":")).replace("<", r"\u003c")
    return (
        f'<figure class="player" data-lm-suppress-shortcuts><style>{style}</style>'
        f"<figcaption>{html.escape(caption)}</figcaption>"
        f'<script type="application/json">{stored}</script><script>{script}</script></figure>'
    )


def _packed(designs: list[Scene | str]) -> dict[str, object]:
    """Each design's angles, curve and places, as compressed second differences of 16 bits."""
    scenes = [design for design in designs if isinstance(design, Scene)]
    places = [np.vstack([scene.traced, *(path.T for path in scene.paths())]) for scene in scenes]
    # One scale serves all designs, or a change of size would not show.
    everywhere = np.hstack([place.ravel() for place in places])
    x, y = everywhere.real, everywhere.imag
    middle = complex(x.max() + x.min(), y.max() + y.min()) / 2
    scale = min(370 / np.ptp(x), 270 / np.ptp(y)) * _PER_PIXEL
    rows: list[Reals] = []
    found = []
    for scene, place in zip(scenes, places, strict=True):
        unit = float(f"{abs(scene.curve).max() / _FULL_CURVE or 1:.3g}")
        drawn = np.conj(place - middle) * scale
        rows += [np.degrees(scene.phi) * _PER_DEGREE, scene.curve / unit, *drawn.real, *drawn.imag]
        found.append([len(scene.phi), unit, bool(np.allclose(place[:, 0], place[:, -1]))])
    differences = np.diff(np.hstack(rows).round().astype(int), 2, prepend=[0, 0]).astype("<i2")
    listed = iter(found)
    return {
        "designs": [design if isinstance(design, str) else next(listed) for design in designs],
        "numbers": base64.b64encode(zlib.compress(differences.tobytes(), 6)).decode(),
    }
