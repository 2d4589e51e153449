"""The types of the library's numbers. A planar vector is a complex number, x + iy."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

# Results. Where every argument was a single number, a result has no dimensions.
Reals: TypeAlias = NDArray[np.float64]
Vectors: TypeAlias = NDArray[np.complex128]
Flags: TypeAlias = NDArray[np.bool_]

# What is kept as it was given: one number, or an array with one for each design.
Real: TypeAlias = float | Reals
Vector: TypeAlias = complex | Reals | Vectors
