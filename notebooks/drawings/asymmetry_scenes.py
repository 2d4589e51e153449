"""The moving pictures of the asymmetry lesson."""

from dataclasses import replace

import numpy as np

import fourbar as fb
from drawings.kinematics_scenes import TURN, WORKED
from fourbar.kinematics import Motion
from fourbar.report.scene import Angle, Circle, Line, Scene
from fourbar.report.scheme import joints

ROCKER_AXIS = "Rocker angle (°)"


def from_vertical(motion: Motion) -> list[Line | Angle]:
    *_, b, o2 = joints(motion)
    foot = complex(o2.real)
    return [Line([o2, foot]), Angle("ψ", o2, foot, b)]


def family(rho: float = 0.5, lam: float = 2 / 3) -> Scene:
    motion = fb.motion(fb.FourBar.from_ratios(rho, lam), TURN)
    psi = np.degrees(motion.rocker.angle)
    return Scene.of(motion, psi, ROCKER_AXIS, marks=from_vertical(motion), still_deg=130)


def falling_into_line() -> Scene:
    motion = fb.motion(WORKED, TURN)
    o1, a, b, _o2 = joints(motion)
    stretched, folded = WORKED.coupler + WORKED.crank, WORKED.coupler - WORKED.crank
    marks: list[Line | Circle] = [Line([o1, a, b], "shaded", "blue"), Line([o1, b], colour="blue")]
    marks += [Circle(o1, stretched), Circle(o1, folded)]
    return Scene.of(
        motion,
        np.abs(b),
        "Length (mm)",
        marks=marks,
        curve_name="O₁B",
        curves={"stretched": stretched, "folded": folded},
        still_deg=50,
    )


def levelling(linkage: fb.FourBar, coupler_mm: float) -> Scene:
    """`linkage`, in millimetres, with another coupler."""
    changed = replace(linkage, coupler=coupler_mm)
    motion, swing = fb.motion(changed, TURN), fb.swing(changed)
    *_, ends, o2 = joints(fb.motion(changed, [swing.crank_right, swing.crank_left]))
    limits = [Line([o2, end], colour="red") for end in np.asarray(ends)]
    return Scene.of(
        motion,
        np.degrees(motion.rocker.angle),
        ROCKER_AXIS,
        marks=[*from_vertical(motion), *limits],
        curve_name="ψ",
        curves={
            "right swing": np.degrees(swing.right),
            "left swing": np.degrees(swing.left),
        },
    )
