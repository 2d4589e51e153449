"""Part III of the force lesson: the links cut apart, and a drive that needs less."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd

import fourbar as fb
from drawings.force import MOMENT_AXIS, QUANTITY_OF, as_symbol, idle, meaning, setting
from drawings.force_drive import Work
from drawings.force_schemes import for_schemes, redrawn
from fourbar.arrays import Reals
from fourbar.balancing import Balance
from fourbar.experiment.design import Price, break_even
from fourbar.experiment.rig import Run
from fourbar.report import captions
from fourbar.report.charts import BLUE, CRANK_AXIS, canvas, chart, inches, legible
from fourbar.report.drawing import Items, Picture, Table, drawing
from fourbar.report.labels import N_, _, significant
from fourbar.report.scheme import Scheme, joints
from fourbar.report.statements import Assumed
from fourbar.report.tables import Column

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
NARROW = 4.5  # inches: in such a figure, names beside the bars would leave them no room
DRIVES = N_("as built"), N_("best for this speed"), N_("best from rest to this speed")
# The rows of extra-balance: each one's name in the CSV, and for a reader.
COUNTERWEIGHT_ROWS = {
    "mass": ("counterweight (kg)", N_("mass of the counterweight (kg)")),
    "angle": (
        "its angle from the pin A, counter-clockwise (°)",
        N_("its angle from the pin $A$, counter-clockwise (°)"),
    ),
}
SPRING_ROWS = {
    "torsion": ("torsion spring (N·m/rad)", N_("stiffness of a torsion spring (N·m/rad)")),
    "straight": (
        "or a straight spring at B (N/mm)",
        N_("stiffness of an equivalent linear spring at $B$ (N/mm)"),
    ),
}
PRICE_ROWS = {
    "rms_torque": ("rms torque (N·m)", N_("rms torque (N·m)")),
    "peak_torque": ("peak torque (N·m)", N_("peak torque (N·m)")),
    "peak_at_rest": ("peak torque at rest (N·m)", N_("peak torque at rest (N·m)")),
    "force_in_a": ("peak force in A (N)", N_("peak force at $A$ (N)")),
    "force_in_o2": ("peak force in O₂ (N)", N_("peak force at $O_2$ (N)")),
    "shaking": ("peak shaking force (N)", N_("peak shaking force (N)")),
    "flywheel": ("flywheel (kg·m²)", N_("moment of inertia of the flywheel (kg·m²)")),
    "spring_moment": ("the spring's peak moment (N·m)", N_("the spring's peak moment (N·m)")),
}


@drawing
def free_bodies(run: Run) -> Items:
    pose = for_schemes(run)
    (o1, a, b, o2), pins = joints(pose.motion), pose.loads().reactions
    pin, coupler, rocker = pose.bodies
    size = max(abs(o2), abs(b), abs(b - a), abs(b - o2))
    scheme = Scheme(1.35 * size)
    # Each link moves away from the others: the coupler across itself, and the other two along it.
    along = (b - a) / abs(b - a)
    to_crank, to_coupler, to_rocker = -0.1 * size * along, -0.42j * size * along, 0.1 * size * along

    def joint(at: complex, name: str, force: complex, label: str) -> None:
        scheme.point(at, name, hinge=True)
        scheme.arrow(at, force, label, 26, "angle")

    scheme.line(o1 + to_crank, a + to_crank, style="link")
    joint(o1 + to_crank, "O_1", complex(pins.o1), "R_{O1}")
    joint(a + to_crank, "A", -complex(pins.a), "-R_A")
    clear_side = -np.exp(
        1j * np.angle([a, complex(pins.o1)])
    ).sum()  # of both the crank and the reaction
    scheme.spin(o1 + to_crank, clear_side, 1, "M", 20)
    if pin.mass:
        scheme.arrow(a + to_crank, pins.a - pins.o1, "F_1", 26)

    scheme.line(a + to_coupler, b + to_coupler, style="link")
    joint(a + to_coupler, "A", complex(pins.a), "R_A")
    joint(b + to_coupler, "B", -complex(pins.b), "-R_B")
    c2 = complex(pose.c2.position) + to_coupler
    if coupler.mass:
        scheme.point(c2, "C_2")
        scheme.arrow(c2, pose.f2, "F_2", 34)
    if coupler.inertia:
        scheme.spin(c2, (-0.3 - 1j) * along, pose.m2, "M_2", 18)

    scheme.line(o2 + to_rocker, b + to_rocker, style="link")
    joint(o2 + to_rocker, "O_2", complex(pins.o2), "R_{O2}")
    joint(b + to_rocker, "B", complex(pins.b), "R_B")
    if rocker.mass:
        scheme.arrow(o2 + to_rocker, -pins.b - pins.o2, "F_3", 48)
    if pose.m3:
        scheme.spin(o2 + to_rocker, b - o2, pose.m3, "M_3", 62)
    caption = _("The three links cut apart, with the forces in their joints and their own loads.")
    yield redrawn("extra-free-bodies", caption, scheme, pose)


@drawing
def sensitivities(run: Run, changes: pd.Series) -> Items:
    if changes.empty:
        yield "The links have no mass, so there is none to change."
        return
    axes = canvas(_("Change of the rms torque (%)"), "", 0.9 + 0.2 * len(changes))
    names = MASSES | {"pin_mass_kg": N_("pin $A$: mass")}
    labels: list[str] = [_(names[name]) for name in changes.index]
    key = ""
    if inches(NARROW) < NARROW:
        quantities = [QUANTITY_OF[name] for name in changes.index]
        meanings = {as_symbol(quantity): meaning(quantity) for quantity in quantities}
        labels, key = list(map(legible, meanings)), captions.key(meanings)
    axes.barh(labels, changes, 0.6, color=BLUE)
    axes.locator_params(axis="x", nbins=6, steps=[1, 2, 5, 10])
    axes.axvline(0, color="black", linestyle="-", linewidth=axes.spines["left"].get_linewidth())
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    caption = _(
        "Change in the rms torque for a 1 % increase in each parameter, for {setting}.",
        setting=idle(run),
    )
    data = pd.DataFrame(
        {"parameter": changes.index.map(MASSES), "rms_change_percent": changes.to_numpy()}
    )
    yield Picture("extra-sensitivities", caption, axes, data, key=key)


@drawing
def balanced_torque(before: Run, after: Run) -> Items:
    data = pd.DataFrame(
        {
            "phi_deg": np.degrees(before.motion.crank.angle),
            "as_built_nm": before.moment,
            "balanced_nm": after.moment,
        }
    )[::10]
    curves = {"as_built_nm": _("as built"), "balanced_nm": _("balanced")}
    has_counterweight = after.bodies[0].mass > before.bodies[0].mass
    if has_counterweight and after.spring:
        caption = N_("The moment $M$ without and with a counterweight and a spring, for {setting}.")
    elif after.spring:
        caption = N_("The moment $M$ without and with a spring, for {setting}.")
    elif has_counterweight:
        caption = N_("The moment $M$ without and with a counterweight, for {setting}.")
    else:
        caption = N_("The moment $M$ for {setting}. No counterweight or spring lowers it.")
        del curves["balanced_nm"]
    axes = chart(data, _(CRANK_AXIS), _(MOMENT_AXIS), curves)
    yield Picture("extra-balanced-torque", _(caption, setting=idle(before)), axes, data)
    slack = "with the rocker plumb"
    if after.slack:
        slack = f"in mid-swing, at ψ = {significant(np.degrees(after.slack))}°"
    if after.spring:
        yield f"The spring is slack {slack}."
    else:
        yield f"At this speed the rms torque is not lowered by any spring that is slack {slack}."
    if not before.rig.gravity:
        yield "Without gravity, a counterweight cannot change the torque at a steady speed."


@drawing
def against_speed(run: Run, rpms: Reals, before: Reals, after: Reals) -> Items:
    """`before` and `after` hold a turn of the torque for each speed."""
    built, balanced = fb.duty(before, 1), fb.duty(after, 1)
    data = pd.DataFrame(
        {
            "speed_rpm": rpms,
            "as_built_rms_nm": built.rms_torque,
            "balanced_rms_nm": balanced.rms_torque,
            "as_built_peak_nm": built.peak_torque,
            "balanced_peak_nm": balanced.peak_torque,
        }
    )
    curves = {
        "as_built_rms_nm": _("as built: rms"),
        "balanced_rms_nm": _("balanced: rms"),
        "as_built_peak_nm": _("as built: peak"),
        "balanced_peak_nm": _("balanced: peak"),
    }
    axes = chart(data, _("Crank speed $n_k$ (rpm)"), _("Torque (N·m)"), curves)
    axes.set_ylim(0, None)
    caption = _(
        "The rms and the peak torque against the steady speed, with no load or friction, for the "
        "machine as built and for the one balanced for {setting}.",
        setting=setting(run),
    )
    yield Picture("extra-balance-speeds", caption, axes, data)
    if even := break_even(rpms, built.rms_torque, balanced.rms_torque):
        yield f"Below {significant(even, 2)} rpm the balanced machine needs more rms torque than the one as built."
    else:
        yield "At rest, the balanced machine needs no more rms torque than the one as built."


@drawing
def prices(
    work: Work,
    drives: Sequence[Balance],
    costs: Sequence[Price],
    radius_mm: float,
    fluctuation: float,
) -> Items:
    """The three `DRIVES`, with the counterweight at `radius_mm`."""
    run = work.run
    rows = COUNTERWEIGHT_ROWS | SPRING_ROWS | PRICE_ROWS
    values = pd.DataFrame(
        {
            name: parts_of(drive, radius_mm, run.rig.rocker_mm) | asdict(price)
            for name, drive, price in zip(DRIVES, drives, costs, strict=True)
        }
    ).loc[list(rows)]
    data = values.reset_index(drop=True)
    data.insert(0, "quantity", [in_csv for in_csv, _words in rows.values()])

    caption = _("Balancing parameters and their effect, for {setting}.", setting=idle(run))
    caption += " " + work.allows(fluctuation)
    shown = values.copy()
    shown.loc["angle"] = np.where(values.loc["mass"] > 0, values.loc["angle"], np.nan)
    if not values.loc["torsion"].any():
        shown = shown.drop([*SPRING_ROWS, "spring_moment"])
    if not values.loc["mass"].any():
        shown = shown.drop(list(COUNTERWEIGHT_ROWS))
    elif work.is_assumed("counterweight_radius_mm"):
        caption += " " + _("The counterweight's radius of {r:g} mm is assumed.", r=radius_mm)
        yield Assumed(f"The counterweight sits at {radius_mm:g} mm (counterweight_radius_mm).")
    else:
        caption += " " + _("The counterweight sits at a radius of {r:g} mm.", r=radius_mm)
    layout = [Column(_("quantity"), [_(rows[row][1]) for row in shown.index])]
    layout += [Column(_(name), shown[name], digits=4) for name in DRIVES]
    yield Table("extra-balance", caption, data, layout)


def parts_of(drive: Balance, radius_mm: float, rocker_mm: float) -> dict[str, float]:
    """A counterweight and a spring, in the units of the table."""
    return {
        "mass": 1000 * abs(drive.counterweight) / radius_mm,
        "angle": float(np.angle(drive.counterweight, deg=True) % 360),
        "torsion": drive.spring,
        "straight": 1000 * drive.spring / rocker_mm**2,
    }
