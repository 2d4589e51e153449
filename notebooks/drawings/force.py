"""The force lesson's torque and worked pose, and the words that its other modules share."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from fourbar.arrays import Reals
from fourbar.drive import Lobes
from fourbar.experiment.rig import CLOCKWISE, Rig, Run
from fourbar.report.charts import CRANK_AXIS, GREY, chart
from fourbar.report.drawing import Items, Picture, Table, drawing
from fourbar.report.labels import N_, _, formula, joined, significant
from fourbar.report.statements import Assumed, Headline
from fourbar.report.tables import Column, decimals_for

MOMENT_AXIS = N_(r"Counter-clockwise moment $M$ (N·m)")
# As the CSV files name the four numbers of a run, and as a reader sees them.
LOBES = {
    "mean_positive": N_("positive mean"),
    "mean_negative": N_("negative mean"),
    "maximum": N_("maximum"),
    "minimum": N_("minimum"),
}
LOBE_TITLES = {
    "mean_positive": N_("mean positive moment"),
    "mean_negative": N_("mean negative moment"),
    "maximum": N_("largest positive moment"),
    "minimum": N_("largest negative moment"),
}
# What a worked pose may hold: each name's symbol in TeX, and its meaning.
QUANTITIES = {
    "r": ("r", N_("length of the crank")),
    "l": ("l", N_("length of the coupler")),
    "h": ("h", N_("length of the rocker")),
    "ω_k": (r"\omega_k", N_("angular velocity of the crank")),
    "g": ("g", N_("acceleration of gravity")),
    "m_A": ("m_A", N_("mass at the pin $A$")),
    "m_3": ("m_3", N_("mass of the rocker")),
    "O₂C₃": ("O_2C_3", N_("coordinate of the rocker's centre of mass")),
    "J_O₂": ("J_{O_2}", N_("moment of inertia of the rocker about $O_2$")),
    "m_S": ("m_S", N_("mass of the bar")),
    "O₂S": ("O_2S", N_("coordinate of the bar's centre of mass")),
    "m_2": ("m_2", N_("mass of the coupler")),
    "AC₂": ("AC_2", N_("coordinate of the coupler's centre of mass")),
    "J_C₂": ("J_{C_2}", N_("moment of inertia of the coupler about $C_2$")),
    "γ": (r"\gamma", N_("angle of the coupler")),
    "ψ": (r"\psi", N_("angle of the rocker")),
    "ω_AB": (r"\omega_{AB}", N_("angular velocity of the coupler")),
    "ε_AB": (r"\varepsilon_{AB}", N_("angular acceleration of the coupler")),
    "ε_h": (r"\varepsilon_h", N_("angular acceleration of the rocker")),
    "a_x": ("a_x", N_("acceleration of $C_2$ along $x$")),
    "a_y": ("a_y", N_("acceleration of $C_2$ along $y$")),
    "F_2x": ("F_{2x}", N_("inertia force of the coupler along $x$")),
    "F_2y": ("F_{2y}", N_("inertia force and weight of the coupler along $y$")),
    "M_2": ("M_2", N_("moment of the coupler's inertia forces about $C_2$")),
    "M_3": ("M_3", N_("moment of the rocker's and the bar's loads about $O_2$")),
    "r_1": ("r_1", N_("distance from $A$ to the instant centre $P_2$")),
    "h_1": ("h_1", N_("distance from $B$ to the instant centre $P_2$")),
    "c_1": ("c_1", N_("ratio of the coupler's virtual rotation to the crank's")),
    "c_2": ("c_2", N_("ratio of the rocker's virtual rotation to the crank's")),
    "C₂D": ("C_2D", N_("lever arm of $F_{2x}$ about $P_2$")),
    "DP₂": ("DP_2", N_("lever arm of $F_{2y}$ about $P_2$")),
    "M_P₂": ("M_{P_2}", N_("moment of $F_{2x}$ and $F_{2y}$ about $P_2$")),
    "M_O₁": ("M_{O_1}", N_("moment of the weight of the pin $A$ about $O_1$")),
    "M_y": ("M_y", N_("driving torque")),
}
# The parameters that are among them.
QUANTITY_OF = {
    "bar_centre_mm": "O₂S",
    "bar_mass_kg": "m_S",
    "coupler_centre_mm": "AC₂",
    "coupler_inertia_kgm2": "J_C₂",
    "coupler_mass_kg": "m_2",
    "pin_mass_kg": "m_A",
    "rocker_centre_mm": "O₂C₃",
    "rocker_inertia_kgm2": "J_O₂",
    "rocker_mass_kg": "m_3",
}
# The units that a worked pose may use, named here for the catalogues.
UNITS = (
    N_("m"),
    N_("kg"),
    N_("m/s²"),
    N_("rad/s"),
    N_("rad/s²"),
    N_("N"),
    N_("N·m"),
    N_("kg·m²"),
    N_("°"),
    N_("–"),
)


def setting(run: Run) -> str:
    return _("$r$ = {r:g} mm and $n_k$ = {n:g} rpm", r=run.r_mm, n=run.rpm)


def idle(run: Run) -> str:
    return _("{setting}, with no load or friction", setting=setting(run))


def load_in_theory(rig: Rig) -> str:
    """A sentence for a caption that sets the theory beside measurements."""
    if not rig.load_nm:
        return _("The theory is for no load.")
    if rig.turning == CLOCKWISE:
        return _(
            "The theory is for a load of {load:g} N·m, with the crank turning clockwise.",
            load=rig.load_nm,
        )
    return _(
        "The theory is for a load of {load:g} N·m, with the crank turning counter-clockwise.",
        load=rig.load_nm,
    )


def assumed_of_coupler(rig: Rig, cranks: Iterable[float]) -> str:
    """What a caption must add, if the coupler's data for a crank are neither given nor printed."""
    by_crank = {r_mm: rig.assumed(r_mm) for r_mm in sorted(set(cranks)) if rig.assumed(r_mm)}
    if not by_crank:
        return ""
    names = dict.fromkeys(name for assumed in by_crank.values() for name in assumed)
    return " " + _(
        "For $r$ = {cranks} mm, the coupler's data ({symbols}) are assumed, in the proportions of "
        "the published couplers.",
        cranks=joined("; ", [significant(r_mm, 6) for r_mm in by_crank]),
        symbols=joined(", ", [as_symbol(QUANTITY_OF[name]) for name in names]),
    )


def guesses(rig: Rig, cranks: Iterable[float]) -> Items:
    """What is assumed of the coupler for each crank."""
    for r_mm in sorted(set(cranks)):
        body, assumed = rig.coupler(r_mm), rig.assumed(r_mm)
        parts = {
            "coupler_centre_mm": f"its centre at {significant(1000 * float(np.abs(body.centre)), 4)} mm from A",
            "coupler_inertia_kgm2": f"an inertia of {significant(float(body.inertia), 4)} kg·m²",
        }
        if assumed:
            yield Assumed(
                f"For the crank of {r_mm:g} mm, the coupler has "
                f"{' and '.join(parts[name] for name in assumed)}, in the proportions of the "
                f"paper's couplers. To state your own, give {' and '.join(assumed)}."
            )


def pin_has_weight(rig: Rig) -> bool:
    return rig.pin_mass_kg > 0 and rig.gravity > 0


def as_symbol(name: str) -> str:
    """A name of the worked pose, such as F_2x or M_P₂, as a formula. Any other stays as it is."""
    return formula(QUANTITIES[name][0]) if name in QUANTITIES else name


def meaning(name: str) -> str:
    return _(QUANTITIES[name][1]) if name in QUANTITIES else ""


def data_of(pose: Run) -> dict[str, float]:
    """The machine's own numbers."""
    rig, linkage = pose.rig, pose.motion.linkage
    given = {
        "r (m)": linkage.crank,
        "l (m)": linkage.coupler,
        "h (m)": linkage.rocker,
        "ω_k (rad/s)": pose.motion.crank.velocity,
        "g (m/s²)": rig.gravity,
        "m_A (kg)": rig.pin_mass_kg,
        "m_3 (kg)": rig.rocker_mass_kg,
        "O₂C₃ (m)": rig.rocker_centre_mm / 1000,
        "J_O₂ (kg·m²)": rig.rocker_inertia_kgm2,
        "m_S (kg)": rig.bar_mass_kg,
        "O₂S (m)": rig.bar_centre_mm / 1000,
        "m_2 (kg)": rig.coupler_mass_kg,
    }
    return {name: float(value) for name, value in given.items()}


def kinematics_of(pose: Run) -> dict[str, float]:
    body, coupler, rocker = pose.bodies[1], pose.motion.coupler, pose.motion.rocker
    found = {
        "AC₂ (m)": np.abs(body.centre),
        "J_C₂ (kg·m²)": body.inertia,
        "γ (°)": np.degrees(coupler.angle),
        "ψ (°)": np.degrees(rocker.angle),
        "ω_AB (rad/s)": coupler.velocity,
        "ε_AB (rad/s²)": coupler.acceleration,
        "ε_h (rad/s²)": rocker.acceleration,
    }
    return {name: float(value) for name, value in found.items()}


@drawing
def worked_pose(pose: Run, steps: Mapping[str, float]) -> Items:
    """`steps` are named like a_x (m/s²): a letter, its index and its unit."""
    given = data_of(pose)
    worked = kinematics_of(pose) | {name: float(value) for name, value in steps.items()}
    # A reader needs the data first. In the CSV they go last, so that its rows keep their places.
    data = pd.DataFrame((worked | given).items(), columns=["quantity", "value"])
    shown = given | worked
    names, units = zip(*(key.rstrip(")").split(" (") for key in shown), strict=True)
    places = [decimals_for([value], 5) for value in shown.values()]
    layout = [
        Column(_("quantity"), map(meaning, names)),
        Column(_("symbol"), map(as_symbol, names)),
        Column(_("value"), shown.values(), digits=5, places=places),
        Column(_("unit"), map(_, units)),
    ]
    caption = _(
        r"Calculation of the driving torque $M_y$ at $\varphi_k$ = {phi:g}°, for {setting}.",
        phi=np.degrees(pose.motion.crank.angle),
        setting=idle(pose),
    )
    caption += assumed_of_coupler(pose.rig, [pose.r_mm])
    yield Table("extra-worked-pose", caption, data, layout)


@drawing
def torque(run: Run, balanced: Reals, lobes: Lobes) -> Items:
    data = pd.DataFrame({"phi_deg": np.degrees(run.motion.crank.angle), "moment_nm": run.moment})
    data = data.assign(balanced_crank_nm=balanced)[::10]
    curves = {"moment_nm": _("moment")}
    if pin_has_weight(run.rig):
        curves = {"moment_nm": _("unbalanced crank"), "balanced_crank_nm": _("balanced crank")}
    axes = chart(data, _(CRANK_AXIS), _(MOMENT_AXIS), curves)
    for side, hatch, name in ((np.maximum, "////", "$S_1$"), (np.minimum, "\\\\\\\\", "$S_2$")):
        area = side(data.moment_nm, 0)
        axes.fill_between(data.phi_deg, area, hatch=hatch, fc="none", ec=GREY, lw=0.4, label=name)
    positive, negative = (_(LOBE_TITLES[lobe]) for lobe in ("mean_positive", "mean_negative"))
    axes.hlines(lobes.mean_positive, 0, 360, "black", ":", lw=0.8, label=positive)
    axes.hlines(lobes.mean_negative, 0, 360, "black", "-.", lw=0.8, label=negative)
    caption = _(
        "The moment on the crank, $M$ = −$M_y$, over one turn, for {setting}. "
        "$S_1$ and $S_2$ are the areas under the positive and the negative moment.",
        setting=idle(run),
    )
    yield Picture("fig10-torque", caption, axes, data)


@drawing
def lobe_table(run: Run, lobes: Lobes) -> Items:
    data = pd.DataFrame({"quantity": LOBES.values(), "moment (N·m)": vars(lobes).values()})
    data["power (W)"] = data["moment (N·m)"] * run.motion.crank.velocity
    layout = [
        Column(_("quantity"), map(_, LOBE_TITLES.values())),
        Column(_("moment (N·m)"), data["moment (N·m)"], digits=4),
        Column(_("power (W)"), data["power (W)"], digits=4),
    ]
    caption = _(
        "The means and the peaks of the moment, and their power, for {setting}.",
        setting=idle(run),
    )
    yield Table("extra-lobes", caption, data, layout)
    yield Headline(
        "Peak torque, idle, driving or braking",
        float(np.maximum(lobes.maximum, -lobes.minimum)),
        "N·m",
    )
