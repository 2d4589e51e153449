"""A picture in 256 colours."""

from PIL import Image


def reduced(image: Image.Image) -> Image.Image:
    return image.quantize(256, Image.Quantize.MAXCOVERAGE)
