"""The library's error, and the checks that every argument passes through."""

import math
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from fourbar.arrays import Reals, Vectors


class LinkageError(ValueError):
    """A mechanism that cannot be built, or cannot do what was asked of it."""


class LinkageWarning(UserWarning):
    """A result that is correct, but may not be the motion that was meant."""


def finite(name: str, value: ArrayLike) -> Reals:
    """`value` as a float or a fresh array of them, with no NaN or infinity in it."""
    plain = type(value) is float and math.isfinite(value)
    return cast(Reals, value if plain else _checked(name, value, float))


def vector(name: str, value: ArrayLike) -> Vectors:
    return cast(Vectors, _checked(name, value, complex))


def _checked(name: str, value: ArrayLike, kind: type[complex]) -> object:
    wanted = "a number x + iy" if kind is complex else "a real number"
    try:
        array = np.asarray(value)
    except ValueError:
        raise LinkageError(f"{name} must be {wanted}, or an array with even rows") from None
    if array.dtype.kind not in ("iufc" if kind is complex else "iuf"):
        raise LinkageError(f"{name} must be {wanted}, not {value!r}")
    if np.count_nonzero(good := np.isfinite(array)) < array.size:
        raise LinkageError(f"{name} must be finite, not {first(array, ~good)}")
    return array.astype(kind) if array.ndim else kind(array)


def positive(name: str, value: ArrayLike, *, or_zero: bool = False) -> Reals:
    number = finite(name, value)
    if np.any(bad := number < 0 if or_zero else number <= 0):
        wanted = "zero or positive" if or_zero else "positive"
        raise LinkageError(f"{name} must be {wanted}, not {first(number, bad):g}")
    return number


def common_shape(**values: ArrayLike) -> tuple[int, ...]:
    try:
        return np.broadcast(*values.values()).shape
    except ValueError:
        shapes = ", ".join(f"{name} {np.shape(value)}" for name, value in values.items())
        raise LinkageError(f"these shapes do not broadcast together: {shapes}") from None


def first(values: ArrayLike, where: ArrayLike) -> float:
    """The first of `values` at which `where` holds: the one to name in a message."""
    every, holds = np.broadcast_arrays(values, where)
    return cast(float, every.flat[np.argmax(holds)].item())
