"""A picture in 256 colours, which makes its file a third of the size."""

import numpy as np
from PIL import Image


def reduced(image: Image.Image) -> Image.Image:
    """A drawing is mostly long runs of one colour, so only each run's first pixel is looked up."""
    pixels = np.frombuffer(image.tobytes("raw", "RGBX"), np.uint32)
    starts = np.flatnonzero(np.r_[True, pixels[1:] != pixels[:-1]])
    firsts = Image.frombytes("RGB", (len(starts), 1), pixels[starts].tobytes(), "raw", "RGBX")
    chosen = firsts.quantize(256, Image.Quantize.MAXCOVERAGE)
    entries = np.repeat(np.asarray(chosen)[0], np.diff(starts, append=len(pixels)))
    result = Image.frombytes("P", image.size, entries.tobytes())
    result.putpalette(chosen.getpalette() or [])
    return result
