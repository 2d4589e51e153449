"""Part III of the force lesson: bearings, motor, flywheel, and a drive that needs less."""

from collections.abc import Sequence
from dataclasses import astuple

import numpy as np
import pandas as pd

import fourbar as fb
from drawings.force import MOMENT_AXIS, for_schemes, redrawn, setting
from drawings.force_experiment import mark
from fourbar.arrays import Reals
from fourbar.balancing import Balance
from fourbar.dynamics import Reactions
from fourbar.experiment.comparison import Study
from fourbar.experiment.design import Price
from fourbar.experiment.rig import Run
from fourbar.report.charts import BLUE, CRANK_AXIS, RED, canvas, chart
from fourbar.report.drawing import Items, Picture, Table, drawing
from fourbar.report.labels import N_, _
from fourbar.report.scheme import Scheme, joints
from fourbar.report.tables import Column, Symbol

MASSES = {
    "bar_centre_mm": N_("bar: centre"),
    "bar_mass_kg": N_("bar: mass"),
    "coupler_centre_mm": N_("coupler: centre"),
    "coupler_inertia_kgm2": N_("coupler: inertia"),
    "coupler_mass_kg": N_("coupler: mass"),
    "pin_mass_kg": N_("pin A: mass"),
    "rocker_centre_mm": N_("rocker: centre"),
    "rocker_inertia_kgm2": N_("rocker: inertia"),
    "rocker_mass_kg": N_("rocker: mass"),
}
DRIVES = N_("as built"), N_("best for this speed"), N_("best from rest to this speed")
PRICES = (
    N_("rms torque (N·m)"),
    N_("peak torque (N·m)"),
    N_("peak torque at rest (N·m)"),
    N_("peak force in A (N)"),
    N_("peak force in O₂ (N)"),
    N_("peak shaking force (N)"),
    N_("flywheel (kg·m²)"),
    N_("the spring's peak moment (N·m)"),
)


def working(run: Run, load_nm: float, friction_mm: float) -> str:
    return _(
        "{setting}, with an assumed load of {load:g} N·m and friction radius of {radius:g} mm",
        setting=setting(run),
        load=load_nm,
        radius=friction_mm,
    )


@drawing
def free_bodies(run: Run) -> Items:
    pose = for_schemes(run)
    (o1, a, b, o2), pins = joints(pose.motion), pose.loads().reactions
    scheme, apart = Scheme(abs(o2) * 1.35), 0.1 * abs(o2)
    for start, end, shift, ends in (
        (o1, a, -apart, (("O_1", pins.o1, "R_{O1}"), ("A", -pins.a, "-R_A"))),
        (a, b, -0.42j * abs(o2), (("A", pins.a, "R_A"), ("B", -pins.b, "-R_B"))),
        (o2, b, apart, (("O_2", pins.o2, "R_{O2}"), ("B", pins.b, "R_B"))),
    ):
        scheme.line(start + shift, end + shift, style="link")
        for at, (name, force, label) in zip((start, end), ends, strict=True):
            scheme.point(at + shift, name, hinge=True)
            scheme.arrow(at + shift, force, label, 26, "angle")
    c2 = complex(pose.c2.position) - 0.42j * abs(o2)
    scheme.arrow(a - apart, pins.a - pins.o1, "F_1", 26)
    scheme.spin(o1 - apart, -1j, 1, "M", 20)
    scheme.point(c2, "C_2")
    scheme.arrow(c2, pose.f2, "F_2", 34)
    scheme.spin(c2, -0.3 - 1j, pose.m2, "M_2", 18)
    scheme.arrow(o2 + apart, -pins.b - pins.o2, "F_3", 34)
    scheme.spin(o2 + apart, b - o2, pose.m3, "M_3", 62)
    caption = _("The three links cut apart, with the forces in their joints and their own loads.")
    yield redrawn("extra-free-bodies", caption, scheme, pose)


@drawing
def joint_forces(run: Run, pins: Reactions, assumed: str) -> Items:
    curves = {
        "o1_n": "$O_1$",
        "a_n": "$A$",
        "b_n": "$B$",
        "o2_n": "$O_2$",
        "shaking_n": _("shaking force"),
    }
    sizes = {column: abs(getattr(pins, column.removesuffix("_n"))) for column in curves}
    data = pd.DataFrame({"phi_deg": np.degrees(run.motion.crank.angle), **sizes})[::10]
    axes = chart(data, _(CRANK_AXIS), _("Size of the force (N)"), curves)
    caption = _(
        "The forces in the four joints, and the shaking force on the frame, for {assumed}.",
        assumed=assumed,
    )
    yield Picture("extra-joint-forces", caption, axes, data)


@drawing
def motor(
    study: Study, run: Run, idle: Reals, loaded: Reals, k_mean: float, k_max: float, assumed: str
) -> Items:
    """`idle` and `loaded` are the driving torques over a turn."""
    rows = {
        N_("peak torque (N·m)"): k_max,
        N_("rms torque (N·m)"): k_mean,
        N_("mean torque (N·m)"): k_mean,
        "peak power (W)": k_max,
        N_("rms power (W)"): k_mean,
        N_("mean power (W)"): k_mean,
        N_("peak driving torque (N·m)"): k_max,
        N_("peak braking torque (N·m)"): k_max,
        N_("peak driving power (W)"): k_max,
        N_("peak braking power (W)"): k_max,
    }
    data = pd.DataFrame({"at the crank": list(rows)})
    for case, torque in (("idle, no friction", idle), ("working", loaded)):
        duty = astuple(fb.duty(torque, run.motion.crank.velocity))
        peaks = np.maximum([torque.max(), -torque.min()], 0)
        data[case] = np.round([*duty, *peaks, *peaks * run.motion.crank.velocity], 9)
    data["k"] = list(rows.values())
    data["idle times k"], data["working times k"] = (data.iloc[:, i] * data["k"] for i in (1, 2))
    shown = data.iloc[[6, 7, 1, 2, 8, 9, 4, 5]]  # a peak of either sign would mislead
    layout = [
        Column(_("at the crank"), map(_, shown["at the crank"])),
        Column(_("idle"), shown["idle, no friction"], 1, _("theory")),
        Column(_("working"), shown["working"], 1, _("theory")),
        Column(Symbol("k"), shown["k"], 2),
        Column(_("idle"), shown["idle times k"], 1, _("theory times k")),
        Column(_("working"), shown["working times k"], 1, _("theory times k")),
    ]
    caption = _(
        "What the motor must give, for {assumed}. The k were measured on an idle rig.",
        assumed=assumed,
    )
    yield Table("extra-motor", caption + mark(study.simulated), data, layout)


@drawing
def flywheel(run: Run, speeds: Reals, wheel: float, fluctuation: float, assumed: str) -> Items:
    data = pd.DataFrame({"phi_deg": np.arange(360), "speed_rpm": speeds * 30 / np.pi})
    axes = chart(data, _(CRANK_AXIS), _("Crank speed (rpm)"), {"speed_rpm": _("integrated")})
    limits = run.rpm * (1 + np.array([-0.5, 0.5]) * fluctuation)
    axes.hlines(limits, 0, 360, RED, "--", lw=1, label=_("allowed"))
    caption = _(
        "The crank's speed under a steady motor torque, with a flywheel of {wheel:.3g} kg·m², for {assumed}.",
        wheel=wheel,
        assumed=assumed,
    )
    yield Picture("extra-flywheel", caption, axes, data)


@drawing
def sensitivities(run: Run, changes: pd.Series) -> Items:
    axes = canvas(_("Change of the rms torque (%)"), "", 2.7)
    axes.barh([_(MASSES[name]) for name in changes.index], changes, 0.6, color=BLUE)
    axes.axvline(0, color="black", linestyle="-", linewidth=0.6)
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    caption = _(
        "What one per cent more of each does to the rms torque, for {setting}.",
        setting=setting(run),
    )
    data = pd.DataFrame(
        {"parameter": changes.index.map(MASSES), "rms_change_percent": changes.to_numpy()}
    )
    yield Picture("extra-sensitivities", caption, axes, data)


@drawing
def balanced_torque(before: Run, after: Run) -> Items:
    data = pd.DataFrame(
        {"phi_deg": np.degrees(before.motion.crank.angle), "as_built_nm": before.moment}
    )
    data = data.assign(balanced_nm=after.moment)[::10]
    axes = chart(
        data,
        _(CRANK_AXIS),
        _(MOMENT_AXIS),
        {"as_built_nm": _("as built"), "balanced_nm": _("balanced")},
    )
    caption = _(
        "The moment without and with counterweight and spring, for {setting}.",
        setting=setting(before),
    )
    yield Picture("extra-balanced-torque", caption, axes, data)


@drawing
def against_speed(run: Run, rpms: Reals, before: Reals, after: Reals) -> Items:
    """`before` and `after` hold a turn of the torque for each speed."""
    data, curves = pd.DataFrame({"speed_rpm": rpms}), {}
    for kind, words in (("rms", _("rms")), ("peak", _("peak"))):
        for name, torque in ((N_("as built"), before), (N_("balanced"), after)):
            column = f"{name.replace(' ', '_')}_{kind}_nm"
            data[column], curves[column] = (
                getattr(fb.duty(torque, 1), f"{kind}_torque"),
                f"{_(name)}: {words}",
            )
    axes = chart(data, _("Crank speed (rpm)"), _("Torque (N·m)"), curves)
    axes.set_ylim(0, None)
    caption = _(
        "The torque at each steady speed, as built and balanced for {setting}.",
        setting=setting(run),
    )
    yield Picture("extra-balance-speeds", caption, axes, data)


@drawing
def prices(run: Run, drives: Sequence[Balance], costs: Sequence[Price], radius_mm: float) -> Items:
    """The three `DRIVES`, with the counterweight at `radius_mm`."""
    parts = (
        N_("counterweight (kg)"),
        N_("its angle from the pin A, counter-clockwise (°)"),
        N_("torsion spring (N·m/rad)"),
        N_("or a straight spring at B (N/mm)"),
    )
    data = pd.DataFrame({"quantity": [*parts, *PRICES]})
    for name, fit, price in zip(DRIVES, drives, costs, strict=True):
        mass, angle = (
            1000 * abs(fit.counterweight) / radius_mm,
            np.angle(fit.counterweight, deg=True) % 360,
        )
        data[name] = [
            mass,
            angle,
            fit.spring,
            1000 * fit.spring / run.rig.rocker_mm**2,
            *astuple(price),
        ]
    layout = [
        Column(_("quantity"), map(_, data["quantity"])),
        *(Column(_(name), data[name], 2) for name in DRIVES),
    ]
    caption = _(
        "What balancing takes, saves and costs, idle and without friction, for {setting}. "
        "The counterweight sits at an assumed radius of {radius:g} mm.",
        setting=setting(run),
        radius=radius_mm,
    )
    yield Table("extra-balance", caption, data, layout)
