"""The force paper's test rig: its links and masses, for any crank and speed."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import fourbar as fb
from fourbar.arrays import Reals, Vectors
from fourbar.balancing import Balance
from fourbar.dynamics import Loads
from fourbar.kinematics import Motion
from fourbar.link import Point

TURN = np.radians(np.arange(3600) / 10)
FINE_TURN = np.radians(np.arange(36_000) / 100)  # a lobe's mean needs its ends found closely
_PAPERS_REACH_MM = 540


@dataclass(frozen=True, eq=False)
class Rig:
    """The fields are the force notebook's parameters, and `couplers` the paper's table of them."""

    couplers: pd.DataFrame
    reach_mm: float
    rocker_mm: float
    coupler_mass_kg: float
    coupler_centre_mm: float | None
    coupler_inertia_kgm2: float | None
    rocker_mass_kg: float
    rocker_centre_mm: float
    rocker_inertia_kgm2: float
    bar_mass_kg: float
    bar_centre_mm: float
    pin_mass_kg: float
    gravity: float

    @classmethod
    def of(cls, parameters: Mapping[str, Any], couplers: pd.DataFrame) -> "Rig":
        return cls(couplers, *(parameters[field.name] for field in fields(cls)[1:]))

    @cached_property
    def rocker(self) -> fb.Body:
        """The twin rocker with its bar, which counts as a point mass."""
        centre = self.rocker_centre_mm / 1000
        own_inertia = self.rocker_inertia_kgm2 - self.rocker_mass_kg * centre**2
        if own_inertia < 0:
            raise fb.LinkageError(
                "rocker_inertia_kgm2 is about O2, so it is at least mass × centre²"
            )
        bar = fb.Body(self.bar_mass_kg, self.bar_centre_mm / 1000)
        return fb.Body(self.rocker_mass_kg, centre, own_inertia) + bar

    @property
    def percussion_mm(self) -> float | None:
        """How far from O2 the rocker's own inertia forces act, if they add up to a force at all."""
        first_moment = self.rocker_mass_kg * self.rocker_centre_mm / 1000
        return 1000 * self.rocker_inertia_kgm2 / first_moment if first_moment else None

    @cached_property
    def _tabled(self) -> Reals:
        return self.couplers[["crank_mm", "centre_mm", "inertia_kgm2"]].to_numpy(float)

    def coupler(self, r_mm: float) -> fb.Body:
        """As given, or else on the straight line through the two nearest of `couplers`."""
        nearest = self._tabled[np.argsort(abs(self._tabled[:, 0] - r_mm))[:2]]
        slope, offset = np.polyfit(nearest[:, 0], nearest[:, 1:], 1)
        stretch = np.hypot(r_mm, self.reach_mm) / np.hypot(r_mm, _PAPERS_REACH_MM)
        centre, inertia = (slope * r_mm + offset) * [stretch, stretch**2]
        centre = centre if self.coupler_centre_mm is None else self.coupler_centre_mm
        inertia = inertia if self.coupler_inertia_kgm2 is None else self.coupler_inertia_kgm2
        return fb.Body(self.coupler_mass_kg, centre / 1000, inertia)

    def guess(self, r_mm: float) -> str:
        """Whether that coupler is "interpolated" or "extrapolated"; empty if it is known."""
        cranks = self._tabled[:, 0]
        if None not in (self.coupler_centre_mm, self.coupler_inertia_kgm2):
            return ""
        if self.reach_mm != _PAPERS_REACH_MM or not cranks.min() <= r_mm <= cranks.max():
            return "extrapolated"
        return "" if r_mm in cranks else "interpolated"

    def run(self, r_mm: float, rpm: float, phi: ArrayLike = TURN) -> "Run":
        """The rig at a steady speed. Of the crank, only the pin A has a mass that counts."""
        linkage = fb.FourBar.chain_unit(r_mm / 1000, self.reach_mm / 1000, self.rocker_mm / 1000)
        bodies = fb.Body(self.pin_mass_kg, r_mm / 1000), self.coupler(r_mm), self.rocker
        return Run(self, r_mm, rpm, fb.motion(linkage, phi, rpm * np.pi / 30), bodies)


@dataclass(frozen=True, eq=False)
class Run:
    """One crank at one speed, with the loads under the paper's names."""

    rig: Rig
    r_mm: float
    rpm: float
    motion: Motion
    bodies: tuple[fb.Body, fb.Body, fb.Body]
    spring: float = 0.0

    def at(self, phi: ArrayLike) -> "Run":
        return replace(self, motion=fb.motion(self.motion.linkage, phi, self.motion.crank.velocity))

    def at_speeds(self, rpms: ArrayLike) -> "Run":
        """The same machine with a row for each speed, sampled once a degree."""
        speeds = np.asarray(rpms)[..., None] * np.pi / 30
        return replace(self, motion=fb.motion(self.motion.linkage, TURN[::10], speeds))

    def fitted_with(self, balance: Balance, radius: float) -> "Run":
        """With the spring, and with the counterweight as a point mass at `radius`."""
        place = radius * np.exp(1j * np.angle(balance.counterweight))
        crank = self.bodies[0] + fb.Body(abs(balance.counterweight) / radius, place)
        return replace(self, bodies=(crank, *self.bodies[1:]), spring=balance.spring)

    def loads(self, rocker_torque: ArrayLike = 0.0, friction_radius: float = 0.0) -> Loads:
        on_rocker = np.asarray(rocker_torque) - self.spring * self.motion.rocker.angle
        return fb.loads(self.motion, *self.bodies, self.rig.gravity, on_rocker, friction_radius)

    @cached_property
    def moment(self) -> Reals:
        """The counter-clockwise moment on the idle crank, as the paper's tables count it."""
        return -self.loads().torque

    @property
    def p2(self) -> Vectors:
        """The coupler's instant centre, where the lines of crank and rocker cross."""
        a, along = self.motion.coupler.point(0).position, np.exp(1j * self.motion.rocker.angle) / 1j
        centre: Vectors = a * (self.motion.linkage.pivot / along).imag / (a / along).imag
        return centre

    @property
    def c2(self) -> Point:
        return self.motion.coupler.point(self.bodies[1].centre)

    @property
    def f2(self) -> Vectors:
        """The coupler's weight and inertia force."""
        return (-1j * self.rig.gravity - self.c2.acceleration) * self.rig.coupler_mass_kg

    @property
    def m2(self) -> Reals:
        return -self.motion.coupler.acceleration * self.bodies[1].inertia

    @property
    def m3(self) -> Reals:
        """The moment about O2 of the weights and inertia forces of rocker and bar."""
        body, link = self.rig.rocker, self.motion.rocker
        centre = np.abs(body.centre)
        weight = body.mass * centre * self.rig.gravity * np.sin(link.angle)
        moment: Reals = -weight - (body.inertia + body.mass * centre**2) * link.acceleration
        return moment
