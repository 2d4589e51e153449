"""The library's error, and the checks that every argument passes through."""

import math
from typing import Any, TypeAlias

import numpy as np

# A number or an array of numbers. NumPy's stubs cannot follow broadcasting between the two.
Values: TypeAlias = Any


class LinkageError(ValueError):
    """A mechanism that cannot be built, or cannot do what was asked of it."""


class LinkageWarning(UserWarning):
    """A result that is correct, but may not be the motion that was meant."""


def finite(name: str, value: Values, kind: type = float) -> Values:
    """`value` as a number or a fresh array of `kind`, with no NaN or infinity in it."""
    if type(value) is kind is float and math.isfinite(value):
        return value
    array = np.asarray(value)
    if array.dtype.kind not in ("iufc" if kind is complex else "iuf"):
        wanted = "a number x + iy" if kind is complex else "a real number"
        raise LinkageError(f"{name} must be {wanted}, not {value!r}")
    if np.count_nonzero(np.isfinite(array)) < array.size:
        raise LinkageError(f"{name} must be finite, not {first(array, ~np.isfinite(array))}")
    return array.astype(kind) if array.ndim else kind(array)


def positive(name: str, value: Values, *, or_zero: bool = False) -> Values:
    value = finite(name, value)
    bad = value < 0 if or_zero else value <= 0
    if np.any(bad):
        wanted = "zero or positive" if or_zero else "positive"
        raise LinkageError(f"{name} must be {wanted}, not {first(value, bad):g}")
    return value


def common_shape(**values: Values) -> tuple[int, ...]:
    try:
        return np.broadcast(*values.values()).shape
    except ValueError:
        shapes = ", ".join(f"{name} {np.shape(value)}" for name, value in values.items())
        raise LinkageError(f"these shapes do not broadcast together: {shapes}") from None


def first(values: Values, where: Values) -> Values:
    """The first of `values` at which `where` holds: the one to name in a message."""
    values, where = np.broadcast_arrays(values, where)
    return values.flat[np.argmax(where)].item()
