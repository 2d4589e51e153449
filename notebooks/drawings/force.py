"""Part I of the force lesson: the schemes and the torque. Parts II and III have their own modules."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

import fourbar as fb
from fourbar.arrays import Reals
from fourbar.drive import Lobes
from fourbar.experiment.rig import Rig, Run
from fourbar.report.charts import CRANK_AXIS, GREY, chart
from fourbar.report.drawing import Items, Picture, Table, drawing
from fourbar.report.labels import N_, _
from fourbar.report.scene import Scene
from fourbar.report.scheme import Scheme, joints
from fourbar.report.tables import Column, Symbol

MOMENT_AXIS = N_(r"Counter-clockwise moment $M$ (N·m)")
LOBES = {
    "mean_positive": N_("positive mean"),
    "mean_negative": N_("negative mean"),
    "maximum": N_("maximum"),
    "minimum": N_("minimum"),
}
# The units that a worked pose may use, named here for the catalogues.
UNITS = (
    N_("m"),
    N_("m/s²"),
    N_("rad/s"),
    N_("rad/s²"),
    N_("N"),
    N_("N·m"),
    N_("kg·m²"),
    N_("°"),
    N_("–"),
)
ARROWS = N_(
    "The crank's torque is drawn in its positive sense, and the other loads as they act here."
)
DEGREES = np.radians(np.arange(0, 361, 2))


def opening() -> Scene:
    motion = fb.motion(fb.FourBar.chain_unit(0.08, 0.54, 0.585), DEGREES, 4 * np.pi)
    return Scene.of(motion, motion.rocker.acceleration, "Rocker acceleration (rad/s²)")


def scene(rig: Rig, crank_mm: float, speed_rpm: float) -> Scene:
    run = rig.run(crank_mm, speed_rpm, DEGREES)
    return Scene.of(run.motion, run.loads().torque, "Driving torque (N·m)")


def setting(run: Run) -> str:
    return _("r = {r:g} mm at {n:g} rpm", r=run.r_mm, n=run.rpm)


def guesses(rig: Rig, cranks: Iterable[float]) -> Items:
    for r_mm in sorted(filter(rig.guess, set(cranks))):
        body = rig.coupler(r_mm)
        yield (
            f"The paper gives no coupler for a crank of {r_mm:g} mm and a reach of {rig.reach_mm:g} mm, "
            f"so its data are **{rig.guess(r_mm)}**: the centre is at {1000 * body.centre:.1f} mm, "
            f"and the inertia is {body.inertia:.4f} kg·m²."
        )


def for_schemes(run: Run) -> Run:
    """One pose of `run`, with a crank long enough for its angles to be seen."""
    longest = 0.35 * min(run.rig.reach_mm, run.rig.rocker_mm)
    return run.rig.run(max(run.r_mm, min(2.5 * run.r_mm, longest)), run.rpm, np.radians(27))


def redrawn(name: str, caption: str, scheme: Scheme, pose: Run) -> Picture:
    remark = _(
        "Redrawn from the computed pose, with a crank of {r:.0f} mm for clarity.", r=pose.r_mm
    )
    return Picture(name, f"{caption} {remark}", scheme)


@drawing
def linkage(run: Run) -> Items:
    yield from guesses(run.rig, [run.r_mm])
    if not (50 <= run.r_mm <= 110 and run.rpm <= 487):
        yield "This run is beyond the paper's rig, which takes cranks of 50 to 110 mm, up to 487 rpm."
    pose, scheme = for_schemes(run), Scheme(run.motion.linkage.ground * 1.1)
    scheme.linkage(pose.at(0.0).motion, "0", ghost=True)
    o1, a, b, o2 = scheme.linkage(pose.motion)
    scheme.axes(1.35 * o2.real, 0.8 * o2.imag)
    scheme.line(o1, o2, label=r"b\ (4)")
    for start, end, name in ((o1, a, r"r\ (1)"), (a, b, r"l\ (2)"), (o2, b, r"h\ (3)")):
        scheme.label(0.4 * start + 0.6 * end, name, (1j if start else -1j) * (end - start))
    scheme.label(o2.real / 2, "c", -1j)
    scheme.arc(o1, 1j, -pose.motion.crank.angle, r"\varphi_k", 34)
    scheme.angle(o2, -1j, b - o2, r"\psi", 100)
    scheme.line(a, a + 0.5 * abs(b - a))
    scheme.angle(a, 1, b - a, r"\gamma", 70)
    scheme.spin(o1, -1 + 0.4j, -1, "n_k", 24)
    caption = _(
        "Crank (1), coupler (2), rocker (3) and frame (4); the starting pose is dashed. "
        "Here the coupler slopes down, so γ is negative."
    )
    yield redrawn("fig03-linkage", caption, scheme, pose)


def loaded(pose: Run) -> Scheme:
    p2, c2, force = complex(pose.p2), complex(pose.c2.position), complex(pose.f2)
    scheme = Scheme(abs(p2) * 1.1)
    o1, a, b, o2 = scheme.linkage(pose.motion)
    scheme.line(a, p2, label="r_1")
    scheme.line(b, p2)
    scheme.point(p2, "P_2")
    scheme.point(c2, "C_2")
    scheme.arrow(c2, force.real, "F_{2x}", 34)
    scheme.arrow(c2, 1j * force.imag, "F_{2y}", 34)
    scheme.spin(c2, -0.45 + 1j, -pose.motion.coupler.acceleration, "M_2", 24)
    scheme.spin(o2, b - o2, pose.m3, "M_3", 40)
    scheme.spin(o1, -1 + 0.3j, -1, "M_y", 22)
    return scheme


@drawing
def virtual_work(run: Run) -> Items:
    pose = for_schemes(run)
    scheme, (o1, a, b, o2), p2 = loaded(pose), joints(pose.motion), complex(pose.p2)
    scheme.label((b + p2) / 2, "h_1 = BP_2", 1)
    scheme.arrow(a, -1j * a, r"\delta s_A", 30, "angle")
    scheme.arrow(b, 1j * (b - o2), r"\delta s_B", 30, "angle")
    scheme.arc(o1, a, -0.6, r"\delta\varphi_k", 32)
    scheme.arc(p2, a - p2, 0.3, r"\delta\varphi_2", 62)
    scheme.arc(o2, b - o2, 0.2, r"\delta\psi", 110)
    caption = (
        _("The loads, the virtual displacements (marked δ) and the instant centre.")
        + " "
        + _(ARROWS)
    )
    yield redrawn("fig04-virtual-work", caption, scheme, pose)


@drawing
def instant_centre(run: Run) -> Items:
    pose = for_schemes(run)
    (o1, a, b, o2), p2 = joints(pose.motion), complex(pose.p2)
    scheme = Scheme(abs(p2) * 1.1)
    scheme.linkage(pose.motion)
    scheme.line(a, p2, label="r_1")
    scheme.line(b, p2)
    scheme.label(0.6 * b + 0.4 * p2, "h_1", 1)
    scheme.point(p2, "P_2")
    scheme.line(a, a + 0.6 * abs(b - a))
    scheme.line(o1, 0.9j * abs(a))
    scheme.line(o2, o2 - 0.6j * abs(b - o2))
    scheme.angle(o1, 1j, a, r"\varphi_k", 30)
    scheme.angle(o2, -1j, b - o2, r"\psi", 70)
    scheme.angle(a, 1, b - a, r"\gamma", 75)
    scheme.angle(a, b - a, p2 - a, r"\angle A", 24)
    scheme.angle(b, p2 - b, a - b, r"\angle B", 22)
    scheme.angle(p2, a - p2, b - p2, r"\varphi_k + \psi", 50)
    caption = _(
        "The triangle ABP₂, in which ∠A = 90° − φₖ − γ and ∠B = 90° − ψ + γ. Here γ is negative."
    )
    yield redrawn("extra-instant-centre", caption, scheme, pose)


@drawing
def accelerations(run: Run) -> Items:
    pose, scheme = for_schemes(run), Scheme(run.motion.linkage.ground * 1.1)
    o1, a, b, o2 = scheme.linkage(pose.motion)
    c2, coupler, rocker = pose.c2, pose.motion.coupler, pose.motion.rocker
    scheme.point(c2.position, "C_2")
    scheme.arrow(c2.position, c2.acceleration, "a_{C_2}", 55)
    scheme.arrow(c2.position, a - b, "a_{C_2A}^n", 32)
    scheme.arrow(c2.position, 1j * (b - a) * coupler.acceleration, r"a_{C_2A}^\tau", 32)
    scheme.arrow(a, -a, "a_A", 36)
    scheme.spin(o1, -1 + 0.3j, -1, r"\omega_k", 22)
    scheme.spin(a, 1j + 0.5, coupler.velocity, r"\omega_{AB}", 20)
    scheme.spin(a, 1j + 0.5, coupler.acceleration, r"\varepsilon_{AB}", 46)
    scheme.spin(o2, b - o2, rocker.velocity, r"\omega_h", 40)
    scheme.spin(o2, b - o2, rocker.acceleration, r"\varepsilon_h", 75)
    caption = _(
        "The directions of the links' rates, and of the acceleration of the coupler's centre."
    )
    yield redrawn("fig05-accelerations", caption, scheme, pose)


@drawing
def coupler_loads(run: Run) -> Items:
    pose, mass = for_schemes(run), run.rig.coupler_mass_kg
    (a, b), c2 = joints(pose.motion)[1:3], complex(pose.c2.position)
    force, inertia = complex(pose.f2), complex(-mass * pose.c2.acceleration)
    scheme = Scheme(abs(b - a))
    scheme.line(a, b, style="link")
    scheme.point(a, "A", hinge=True)
    scheme.point(b, "B", hinge=True)
    scheme.point(c2, "C_2")
    per_newton = 110 / max(abs(inertia), abs(force), mass * run.rig.gravity)
    for name, vector in {r"\Phi_2": inertia, "G_2": force - inertia, "F_2": force}.items():
        scheme.arrow(c2, vector, name, per_newton * abs(vector))
    tip = inertia * per_newton * abs(b - a) / 270  # the scheme's size spans 270 points
    scheme.line(c2 + 1j * tip.imag, c2 + tip, style="ghost", label=r"\Phi_2^x")
    scheme.line(c2 + tip, c2 + tip.real, style="ghost", label=r"\Phi_2^y")
    scheme.line(c2 + 1j * tip.imag, c2, c2 + tip.real)
    scheme.arrow(c2, pose.c2.acceleration, "a_{C_2}", 55, "angle")
    scheme.angle(c2, 1, inertia, r"\alpha", 42)
    scheme.spin(c2, -1 + 1j, -pose.motion.coupler.acceleration, "M_2", 30)
    caption = _("The loads on the coupler at {n:g} rpm, with the forces to one scale.", n=run.rpm)
    yield redrawn("fig06-coupler-loads", caption, scheme, pose)


@drawing
def lever_arms(run: Run) -> Items:
    pose = for_schemes(run)
    p2, c2, force = complex(pose.p2), complex(pose.c2.position), complex(pose.f2)
    scheme, corner = Scheme(abs(p2) * 1.1), complex(c2.real, p2.imag)
    o1, a, b, _o2 = scheme.linkage(pose.motion)
    scheme.line(a, p2, b)
    scheme.line(c2, corner, p2, c2)
    for at, name in ((p2, "P_2"), (c2, "C_2"), (corner, "D")):
        scheme.point(at, name)
    scheme.arrow(c2, force.real, "F_{2x}", 34)
    scheme.arrow(c2, 1j * force.imag, "F_{2y}", 34)
    scheme.angle(p2, a - p2, c2 - p2, r"\beta", 90)
    scheme.angle(c2, 1j, p2 - c2, r"\eta", 75)
    scheme.spin(c2, -0.45 + 1j, -pose.motion.coupler.acceleration, "M_2", 24)
    scheme.line(o1, 0.6j * abs(a))
    scheme.angle(o1, 1j, a, r"\varphi_k", 28)
    yield redrawn("fig07-lever-arms", _("The lever arms about the instant centre."), scheme, pose)


@drawing
def rocker_loads(run: Run) -> Items:
    pose, rig = for_schemes(run), run.rig
    (b, o2), rocker = joints(pose.motion)[2:], pose.motion.rocker
    scheme = Scheme(rig.rocker_mm / 1000 * 1.4)
    scheme.line(o2, b, style="link")
    scheme.line(o2, o2 - 1j * (rig.rocker_mm / 1000))
    scheme.support(o2, "O_2", 1j)
    scheme.point(b, "B", hinge=True)
    across = -1j * (b - o2) * rocker.acceleration

    def mark(name: str, distance_mm: float) -> complex:
        scheme.line(o2, at := complex(rocker.point(distance_mm / 1000).position))
        scheme.point(at, name)
        return at

    caption = _("Weights and inertia forces on the rocker.")
    if rig.rocker_mass_kg:
        scheme.arrow(mark("C_3", rig.rocker_centre_mm), -1j, "G_3", 42)
    if rig.percussion_mm:
        scheme.arrow(mark("K", rig.percussion_mm), across, r"\Phi_3^\tau", 42)
        caption += " " + _(
            "The rocker's inertia force acts in K, {k:.1f} mm from O₂.", k=rig.percussion_mm
        )
    if rig.bar_mass_kg:
        scheme.arrow(bar := mark(_("S"), rig.bar_centre_mm), -1j, _("G_S"), 42)
        scheme.arrow(bar, across, _(r"\Phi_S^\tau"), 42)
    scheme.angle(o2, -1j, b - o2, r"\psi", 80)
    scheme.spin(o2, 1 - 0.4j, rocker.acceleration, r"\varepsilon_h", 30)
    scheme.spin(o2, -1 - 0.4j, pose.m3, "M_3", 30)
    yield redrawn("fig08-rocker-loads", caption, scheme, pose)


@drawing
def unbalanced_crank(run: Run) -> Items:
    pose = for_schemes(run)
    scheme, (o1, a) = loaded(pose), joints(pose.motion)[:2]
    scheme.arrow(a, -1j, "G_A", 32)
    scheme.line(a, a.real, o1)
    scheme.point(a.real, "E", size=2.5)
    scheme.point(a, size=8)
    yield redrawn(
        "fig09-unbalanced-crank",
        _("The loads with a mass in the pin A.") + " " + _(ARROWS),
        scheme,
        pose,
    )


@drawing
def worked_pose(pose: Run, steps: Mapping[str, float]) -> Items:
    """`steps` are named like a_x (m/s²): a letter, its index and its unit."""
    names, units = zip(*(key.rstrip(")").split(" (") for key in steps), strict=True)
    symbols = [Symbol(*name.split("_")) for name in names]
    data = pd.DataFrame({"quantity": list(steps), "value": np.array(list(steps.values()), float)})
    layout = [
        Column(_("quantity"), symbols),
        Column(_("value"), data["value"], 4),
        Column(_("unit"), map(_, units)),
    ]
    caption = _(
        "From accelerations to the driving torque at a crank angle of {phi:g}°, for {setting}.",
        phi=np.degrees(pose.motion.crank.angle),
        setting=setting(pose),
    )
    yield Table("extra-worked-pose", caption, data, layout)


@drawing
def torque(run: Run, balanced: Reals, lobes: Lobes) -> Items:
    data = pd.DataFrame({"phi_deg": np.degrees(run.motion.crank.angle), "moment_nm": run.moment})
    data = data.assign(balanced_crank_nm=balanced)[::10]
    curves = {"moment_nm": _("with $m_A$"), "balanced_crank_nm": _("balanced crank")}
    axes = chart(data, _(CRANK_AXIS), _(MOMENT_AXIS), curves)
    for side, hatch, name in ((np.maximum, "////", "$S_1$"), (np.minimum, "\\\\\\\\", "$S_2$")):
        area = side(data.moment_nm, 0)
        axes.fill_between(data.phi_deg, area, hatch=hatch, fc="none", ec=GREY, lw=0.4, label=name)
    means = [lobes.mean_positive, lobes.mean_negative]
    axes.hlines(means, 0, 360, "black", ":", lw=1, label=_("lobe means"))
    caption = _("The moment on the crank over one turn, for {setting}.", setting=setting(run))
    yield Picture("fig10-torque", caption, axes, data)


@drawing
def lobe_table(run: Run, lobes: Lobes) -> Items:
    data = pd.DataFrame({"quantity": LOBES.values(), "moment (N·m)": vars(lobes).values()})
    data["power (W)"] = data["moment (N·m)"] * run.motion.crank.velocity
    layout = [
        Column(_("quantity"), map(_, LOBES.values())),
        Column(_("moment (N·m)"), data["moment (N·m)"], 2),
        Column(_("power (W)"), data["power (W)"], 1),
    ]
    caption = _("Lobe means, peaks and power for {setting}.", setting=setting(run))
    yield Table("extra-lobes", caption, data, layout)
