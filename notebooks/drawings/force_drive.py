"""Part III of the force lesson: the working machine's joint forces, its motor and its flywheel."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from drawings.force import setting
from drawings.force_experiment import mark, remark
from fourbar.arrays import Reals
from fourbar.dynamics import Reactions
from fourbar.experiment import design
from fourbar.experiment.influence import Influence
from fourbar.experiment.rig import Run
from fourbar.report.charts import CRANK_AXIS, RED, chart
from fourbar.report.drawing import Items, Picture, Table, drawing
from fourbar.report.labels import N_, _, formula, joined, significant
from fourbar.report.statements import Assumed, Headline
from fourbar.report.tables import Column

JOINTS = {"o1": "O₁", "a": "A", "b": "B", "o2": "O₂"}
# The rows of extra-motor.csv, in its order.
MOTOR_ROWS = {
    ("torque", "peak"): "peak torque (N·m)",
    ("torque", "rms"): N_("rms torque (N·m)"),
    ("torque", "mean"): N_("mean torque (N·m)"),
    ("power", "peak"): "peak power (W)",
    ("power", "rms"): N_("rms power (W)"),
    ("power", "mean"): N_("mean power (W)"),
    ("torque", "driving"): N_("peak driving torque (N·m)"),
    ("torque", "braking"): N_("peak braking torque (N·m)"),
    ("power", "driving"): N_("peak driving power (W)"),
    ("power", "braking"): N_("peak braking power (W)"),
}
# A reader does not get the peak of either sign, which would mislead.
SHOWN_ROWS = [
    (kind, figure)
    for kind in ("torque", "power")
    for figure in ("driving", "braking", "rms", "mean")
]


@dataclass(frozen=True)
class Work:
    """What the machine works against. `given` is the report's: None for a parameter not set."""

    run: Run
    load_nm: float
    friction_radius_mm: float
    given: Callable[[str], object]

    def is_assumed(self, parameter: str) -> bool:
        return self.given(parameter) is None

    @property
    def words(self) -> str:
        load = _("a load on the rocker of {load:g} N·m", load=self.load_nm)
        if not self.load_nm:
            load = _("no load")
        elif self.is_assumed("load_nm"):
            load = _("an assumed load on the rocker of {load:g} N·m", load=self.load_nm)
        friction = _("a friction radius of {radius:g} mm", radius=self.friction_radius_mm)
        if not self.friction_radius_mm:
            friction = _("no friction")
        elif self.is_assumed("friction_radius_mm"):
            friction = _(
                "an assumed friction radius of {radius:g} mm", radius=self.friction_radius_mm
            )
        return joined("; ", [load, friction])

    def allows(self, fluctuation: float) -> str:
        if self.is_assumed("fluctuation"):
            sentence = N_("The allowed speed fluctuation is assumed to be {size:.3g} %.")
        else:
            sentence = N_("The allowed speed fluctuation is {size:.3g} %.")
        return _(sentence, size=100 * fluctuation)


@drawing
def joint_forces(work: Work, pins: Reactions) -> Items:
    if work.is_assumed("load_nm"):
        yield Assumed(f"At work, a moment of {work.load_nm:g} N·m resists the rocker (load_nm).")
    if work.is_assumed("friction_radius_mm"):
        yield Assumed(
            f"The pins have a friction radius of {work.friction_radius_mm:g} mm "
            "(friction_radius_mm)."
        )
    curves = {
        "o1_n": _("reaction {symbol}", symbol=formula("R_{O1}")),
        "a_n": _("reaction {symbol}", symbol=formula("R_A")),
        "b_n": _("reaction {symbol}", symbol=formula("R_B")),
        "o2_n": _("reaction {symbol}", symbol=formula("R_{O2}")),
        "shaking_n": _("shaking force"),
    }
    sizes = {column: abs(getattr(pins, column.removesuffix("_n"))) for column in curves}
    data = pd.DataFrame({"phi_deg": np.degrees(work.run.motion.crank.angle), **sizes})[::10]
    axes = chart(data, _(CRANK_AXIS), _("Magnitude of the force (N)"), curves)
    shaking = axes.lines[-1]  # it is no joint's force, and its dashes would be too like the last's
    shaking.set(linestyle=(0, (14, 4)), linewidth=0.5 * shaking.get_linewidth())
    caption = _(
        "The reactions at the joints $O_1$, $A$, $B$ and $O_2$, and the shaking force on the frame, "
        "for {setting} ({work}).",
        setting=setting(work.run),
        work=work.words,
    )
    yield Picture("extra-joint-forces", caption, axes, data)
    joint, force = design.largest_joint_force(pins)
    yield Headline(f"Largest joint force at work, in {JOINTS[joint]}", force, "N")


@drawing
def motor(work: Work, sizes: pd.DataFrame, found: Influence) -> Items:
    """`sizes` is from `design.size_motor`, with the largest k of `found`."""
    data = sizes.loc[list(MOTOR_ROWS)].rename(columns={"idle": "idle, no friction"})
    data = data.reset_index(drop=True)
    data.insert(0, "at the crank", list(MOTOR_ROWS.values()))

    shown, theory, times_k = sizes.loc[SHOWN_ROWS], _("theory"), _("theory times $k$")
    layout = [
        Column(_("at the crank"), [_(MOTOR_ROWS[row]) for row in SHOWN_ROWS]),
        Column(_("idle"), shown["idle"], group=theory, digits=3),
        Column(_("working"), shown["working"], group=theory, digits=3),
    ]
    caption = _(
        "Required motor torque and power, for {setting} (at work: {work}).",
        setting=setting(work.run),
        work=work.words,
    )
    if shown["k"].notna().any():
        heading = _("$k$, borrowed") if found.lends_k_to(work.run) else formula("k")
        layout += [
            Column(heading, shown["k"], digits=3),
            Column(_("idle"), shown["idle times k"], group=times_k, digits=3),
            Column(_("working"), shown["working times k"], group=times_k, digits=3),
        ]
        caption += " " + source_of_k(found, work.run) + mark(found.study.simulated)
    note = "" if found.lends_k_to(work.run) else remark(found.study)
    yield Table("extra-motor", caption, data, layout, note=note)

    if found.unstated_load:
        yield "No $k$ is applied: the plan's $k$ hold a load that `plan_load_nm` does not state."
    elif found.factors_may_be_a_load:
        yield (
            "No $k$ is applied: the plan's $k$ hold the effect of factors that the theory does not "
            "know. If that effect is a load, the theory at work would count it twice. "
            "State the load in `plan_load_nm`, and $k$ is applied."
        )
    working = sizes["working"]
    yield Headline(
        "Motor at work, in theory: peak driving torque", working["torque", "driving"], "N·m"
    )
    yield Headline("Motor at work, in theory: rms torque", working["torque", "rms"], "N·m")
    yield Headline("Motor at work, in theory: mean power", working["power", "mean"], "W")


def source_of_k(found: Influence, run: Run) -> str:
    if found.lends_k_to(run):
        return _(
            "The values of $k$ are borrowed: they are the largest of the paper's idle rig, and may not hold "
            "for this machine."
        )
    source = _("The values of $k$ are the largest in the plan, with no load.")
    if load := found.rig.load_nm:
        source = _(
            "The values of $k$ are the largest in the plan, at a load of {load:g} N·m.", load=load
        )
    peaks = found.study.peaks
    of_all = [k.max().max() for k in (found.k.drop(columns=peaks), found.k[peaks])]
    if np.greater(of_all, found.largest_k).any():
        source += " " + _("Those of the braking moment are left out.")
    if not found.covers(run):
        source += " " + _("This crank and speed lie outside the plan.")
    return source


@drawing
def flywheel(work: Work, speeds: Reals, wheel: float, fluctuation: float) -> Items:
    """`speeds` are the crank's at each degree, in rad/s, with a flywheel of inertia `wheel`."""
    run, allowed = work.run, f"{significant(100 * fluctuation)} %"
    if work.is_assumed("fluctuation"):
        yield Assumed(f"The crank's speed may fluctuate by {allowed} (fluctuation).")
    data = pd.DataFrame({"phi_deg": np.arange(360), "speed_rpm": speeds * 30 / np.pi})
    axes = chart(data, _(CRANK_AXIS), _("Crank speed $n_k$ (rpm)"), {"speed_rpm": _("speed")})
    limits = run.rpm * (1 + np.array([-0.5, 0.5]) * fluctuation)
    axes.hlines(limits, 0, 360, RED, "--", label=_("allowed"))
    values = {"wheel": wheel, "setting": setting(run), "work": work.words}
    ripple = f"{significant(100 * round(np.ptp(data.speed_rpm) / run.rpm, 9), zeros=True)} %"
    if wheel:
        caption = _(
            "The crank's speed and its allowed limits, under a steady motor torque and with a "
            "flywheel whose moment of inertia is {wheel:.3g} kg·m², for {setting} ({work}).",
            **values,
        )
        outcome = f"With a flywheel of {significant(wheel)} kg·m² the speed fluctuates by {ripple}."
        headline = Headline(f"Flywheel for a fluctuation of {allowed}", wheel, "kg·m²")
    else:
        caption = _(
            "The crank's speed and its allowed limits, under a steady motor torque and with no "
            "flywheel, for {setting} ({work}).",
            **values,
        )
        outcome = f"No flywheel is needed: without one, the speed fluctuates by {ripple}."
        headline = Headline(f"Flywheel for a fluctuation of {allowed}", "none needed")
    yield Picture("extra-flywheel", caption + " " + work.allows(fluctuation), axes, data)
    yield outcome
    yield headline
