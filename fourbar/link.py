"""A rigid link in motion, and the points that it carries."""

from dataclasses import dataclass, field

import numpy as np

from fourbar._checks import Values, common_shape, finite


@dataclass(frozen=True)
class Point:
    position: Values
    velocity: Values
    acceleration: Values


@dataclass(frozen=True)
class Link:
    """A link's angle, and its first and second derivatives."""

    angle: Values
    velocity: Values
    acceleration: Values
    _joint: Values = field(repr=False)  # the first joint: on `_base`, or else on the frame
    _base: "Link | None" = field(default=None, repr=False)
    _zero: complex = field(default=1, repr=False)  # where the link points at angle 0
    _sense: int = field(default=1, repr=False)  # −1 if the angle grows clockwise

    def point(self, at: Values) -> Point:
        """The point `at`: origin at the link's first joint, real axis toward its second."""
        at = finite("at", at, complex)
        common_shape(at=at, motion=self.angle)
        joint = self._base.point(self._joint) if self._base else Point(self._joint, 0, 0)
        turn = 1j * self._sense
        arm = at * self._zero * np.exp(turn * self.angle)
        return Point(
            joint.position + arm,
            joint.velocity + turn * self.velocity * arm,
            joint.acceleration + (turn * self.acceleration - self.velocity**2) * arm,
        )
