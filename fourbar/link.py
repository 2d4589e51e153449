"""A rigid link in motion, and the points that it carries."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fourbar._checks import common_shape, vector
from fourbar.arrays import Reals, Vector, Vectors


@dataclass(frozen=True)
class Point:
    position: Vectors
    velocity: Vectors
    acceleration: Vectors


@dataclass(frozen=True)
class Link:
    """A link's angle, and its first and second derivatives."""

    angle: Reals
    velocity: Reals
    acceleration: Reals
    _joint: Vector = field(repr=False)  # the first joint: on `_base`, or else on the frame
    _base: "Link | None" = field(default=None, repr=False)
    _zero: complex = field(default=1, repr=False)  # where the link points at angle 0
    sense: int = field(default=1, repr=False)  # −1 if the angle grows clockwise

    def point(self, at: ArrayLike) -> Point:
        """The point `at`: origin at the link's first joint, real axis toward its second."""
        at = vector("at", at)
        common_shape(at=at, motion=self.angle)
        position, velocity, acceleration = (
            vars(self._base.point(self._joint)).values() if self._base else (self._joint, 0, 0)
        )
        turn = 1j * self.sense
        arm = at * self._zero * np.exp(turn * self.angle)
        return Point(
            position + arm,
            velocity + turn * self.velocity * arm,
            acceleration + (turn * self.acceleration - self.velocity**2) * arm,
        )
