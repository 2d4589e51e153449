"""The torque that drives a four-bar through a given motion, and the forces in its joints."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, cast

import numpy as np
from numpy.typing import ArrayLike

from fourbar._checks import LinkageError, common_shape, finite, first, positive, vector
from fourbar.arrays import Real, Reals, Vector, Vectors
from fourbar.kinematics import Motion
from fourbar.link import Link

_LINKS = "crank", "coupler", "rocker"


@dataclass(frozen=True)
class Body:
    """A mass, its centre in the link's frame, and its moment of inertia about that centre."""

    mass: Real = 0.0
    centre: Vector = 0.0
    inertia: Real = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "mass", positive("mass", self.mass, or_zero=True))
        object.__setattr__(self, "inertia", positive("inertia", self.inertia, or_zero=True))
        check = vector if np.iscomplexobj(self.centre) else finite
        object.__setattr__(self, "centre", check("centre", self.centre))

    def __add__(self, other: "Body") -> "Body":
        """Two bodies fixed to one link, joined by the parallel-axis theorem."""
        if not isinstance(other, Body):
            return NotImplemented
        mass = self.mass + other.mass
        share = other.mass / np.where(mass > 0, mass, 1)
        gap = other.centre - self.centre
        inertia = self.inertia + other.inertia + self.mass * share * np.abs(gap) ** 2
        return Body(mass, self.centre + share * gap, inertia)


@dataclass(frozen=True)
class Force:
    """An outside force on a link: `at` in the link's frame, and `value` in the fixed axes."""

    link: Literal["crank", "coupler", "rocker"]
    at: ArrayLike
    value: ArrayLike

    def __post_init__(self) -> None:
        if not isinstance(self.link, str) or self.link not in _LINKS:
            raise LinkageError(f"a force's link must be one of {_LINKS}, not {self.link!r}")
        for name in ("at", "value"):
            object.__setattr__(self, name, vector(f"a force's `{name}`", getattr(self, name)))


@dataclass(frozen=True)
class Reactions:
    """The Newton–Euler solution. Each force is x + iy."""

    o1: Vectors  # of the frame on the crank
    a: Vectors  # of the crank on the coupler
    b: Vectors  # of the coupler on the rocker
    o2: Vectors  # of the frame on the rocker
    shaking: Vectors  # of the mechanism on the frame, less its steady weight
    torque: Reals  # on the crank, from the crank's own balance of moments


@dataclass(frozen=True)
class Loads:
    torque: Reals  # by virtual work; positive the way φ grows
    power: Reals
    reactions: Reactions
    inertia: Reals  # of all three links, reduced to the crank


def loads(
    motion: Motion,
    crank: Body | None = None,
    coupler: Body | None = None,
    rocker: Body | None = None,
    gravity: ArrayLike = 9.81,
    rocker_torque: ArrayLike = 0.0,
    friction_radius: ArrayLike = 0.0,
    forces: Iterable[Force] = (),
) -> Loads:
    """What it takes to keep up `motion`. A link without a body is massless.

    `rocker_torque` acts on the rocker from outside, positive the way ψ grows. Each pin resists
    turning with a moment of `friction_radius` (coefficient × pin radius) times its force.
    """
    gravity, load = finite("gravity", gravity), finite("rocker_torque", rocker_torque)
    radius = positive("friction_radius", friction_radius, or_zero=True)
    outside = list(forces) if (listed := isinstance(forces, Iterable)) else []
    if not listed or not all(isinstance(force, Force) for force in outside):
        raise LinkageError(f"forces must be a list of Force, not {forces!r}")
    given = {f"forces[{i}].{k}": vars(f)[k] for i, f in enumerate(outside) for k in ("at", "value")}
    common_shape(
        motion=motion.crank.angle, gravity=gravity, rocker_torque=load, friction=radius, **given
    )
    bodies = [body or Body() for body in (crank, coupler, rocker)]
    a, b = motion.coupler.point(0).position, motion.rocker.point(motion.linkage.rocker).position
    joints = 0, a, motion.linkage.pivot
    # Per unit of φ: how far each link's first joint moves, and the link turns counter-clockwise.
    shifts: tuple[Vector, ...] = 0, -1j * a, 0
    turns: tuple[Real, ...] = -1, *motion.ratios

    totals, moments = [], []  # all that loads each link, with its moment about the first joint
    work = inertia = np.zeros(())
    for name, body, joint, shift, turn in zip(_LINKS, bodies, joints, shifts, turns, strict=True):
        link: Link = getattr(motion, name)
        centre = link.point(body.centre)
        arm = centre.position - joint
        force = cast(Vectors, body.mass * (-1j * gravity - centre.acceleration))
        moment = _cross(arm, force) - body.inertia * link.sense * link.acceleration
        for push in (push for push in outside if push.link == name):
            value = np.asarray(push.value)
            force, moment = (
                force + value,
                moment + _cross(link.point(push.at).position - joint, value),
            )
        totals.append(force)
        moments.append(moment)
        work = work + (np.conj(shift) * force).real + moment * turn
        inertia = (
            inertia + body.mass * np.abs(shift + 1j * turn * arm) ** 2 + body.inertia * turn**2
        )
    moments[2] = moments[2] + load

    # In O1, A, B and O2, per unit of φ.
    slips: tuple[Real, ...] = -1, turns[1] + 1, turns[2] - turns[1], turns[2]
    drags = [-radius * np.sign(slip * motion.crank.velocity) for slip in slips]
    pins, friction = _pin_forces(motion, b - a, b - joints[2], totals, moments, drags)
    torque = -(work + load * turns[2] + sum(m * s for m, s in zip(friction, slips, strict=True)))
    balance = moments[0] - _cross(a, pins[1]) + friction[0] - friction[1]
    shaking = totals[0] + totals[1] + totals[2] + 1j * gravity * sum(body.mass for body in bodies)
    o1, on_coupler, on_rocker, o2 = pins
    reactions = Reactions(o1, on_coupler, on_rocker, o2, shaking, balance)
    return Loads(torque, torque * motion.crank.velocity, reactions, inertia)


def _pin_forces(
    motion: Motion,
    ab: Vectors,
    o2b: Vectors,
    forces: list[Vectors],
    moments: list[Reals],
    drags: list[Reals],
) -> tuple[list[Vectors], list[Real]]:
    """The forces in O1, A, B and O2, and the friction moments that go with them.

    Friction depends on the forces and changes them, so the balance is repeated until it settles.
    """
    friction: list[Real] = [0.0] * 4
    determinant, scale = (
        _cross(ab, o2b),
        sum(abs(m) + abs(f * ab) for m, f in zip(moments, forces, strict=True)),
    )
    for _ in range(300):
        about_a = moments[1] + friction[1] - friction[2]  # equals AB × (force in B)
        about_o2 = -(moments[2] + friction[2] + friction[3])  # equals O2B × (force in B)
        b = (about_a * o2b - about_o2 * ab) / determinant
        a = b - forces[1]
        pins = [a - forces[0], a, b, -b - forces[2]]
        used, friction = friction, [drag * abs(pin) for drag, pin in zip(drags, pins, strict=True)]
        change = sum(np.abs(new - old) for new, old in zip(friction, used, strict=True))
        if not np.any(unsettled := change > 1e-13 * (scale + sum(map(np.abs, used)))):
            return pins, used
        if np.any(runaway := change > 1e12 * scale):
            unsettled = runaway
            break
    raise LinkageError(
        f"friction jams the linkage, or nearly, at φ = "
        f"{np.degrees(first(motion.crank.angle, unsettled)):.3f}°: friction_radius is too large"
    )


def _cross(arm: Vectors, force: Vectors) -> Reals:
    return (np.conj(arm) * force).imag
