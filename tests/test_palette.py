import numpy as np
from PIL import Image

from fourbar.report import palette


def reduced(pixels):
    return np.asarray(palette.reduced(Image.fromarray(pixels)).convert("RGB")).astype(int)


def test_a_picture_of_few_colours_keeps_every_pixel():
    random = np.random.default_rng(0)
    colours = random.integers(0, 256, (40, 3), np.uint8)
    pixels = colours[random.integers(0, 40, (30, 17)).repeat(3, axis=1)]
    assert (reduced(pixels) == pixels).all()


def test_a_picture_of_many_colours_stays_close_and_on_white():
    pixels = np.full((80, 70, 3), 255, np.uint8)
    pixels[8:72, 3:67, 0], pixels[8:72, 3:67, 1] = np.mgrid[:64, :64] * 2
    found = reduced(pixels)
    assert (found[0] == 255).all()
    assert abs(found - pixels).max() <= 8  # 256 colours on a square of 128 levels lie 8 apart
