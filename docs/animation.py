"""Draw the README's animation: `make animation`."""

import io
from pathlib import Path

import numpy as np
from PIL import Image

import fourbar as fb
from fourbar.report.charts import to_png
from fourbar.report.scene import Scene

motion = fb.motion(fb.FourBar.from_ratios(0.35, 0.8), np.radians(np.arange(361)))
scene = Scene.of(motion, motion.rocker.velocity, "Rocker speed / crank speed")
stills = (to_png(scene.still(degrees)) for degrees in range(0, 360, 6))
first, *rest = (Image.open(io.BytesIO(png)).convert("RGB") for png in stills)
first.save(
    Path(__file__).with_suffix(".gif"), save_all=True, append_images=rest, duration=50, loop=0
)
