"""The figures and tables of the force lesson: its schemes, the experiment, and the design."""

import warnings
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

import fourbar as fb
from fourbar.arrays import Reals
from fourbar.drive import Lobes
from fourbar.dynamics import Reactions
from fourbar.experiment import ExtrapolationWarning
from fourbar.experiment.comparison import FACTORS, Study
from fourbar.experiment.gap import Trial
from fourbar.experiment.overlay import Recording
from fourbar.experiment.rig import Rig, Run
from fourbar.report.charts import CRANK_AXIS, GREY, RED, blank, canvas, chart, literal
from fourbar.report.drawing import Items, Picture, Table, drawing
from fourbar.report.labels import N_, _
from fourbar.report.scene import Scene
from fourbar.report.scheme import Scheme, joints
from fourbar.report.text import plain

MOMENT_AXIS = N_(r"Counter-clockwise moment $M_y$ (N·m)")
LOBES = {
    "mean_positive": N_("positive mean"),
    "mean_negative": N_("negative mean"),
    "maximum": N_("maximum"),
    "minimum": N_("minimum"),
}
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


# ---- Schemes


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
    scheme.spin(o1, -1 + 0.4j, -1, "n_k", 24)
    caption = _("Crank (1), coupler (2), rocker (3) and frame (4); the starting pose is dashed.")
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
    caption = _("The loads, the virtual displacements (marked δ) and the instant centre.")
    yield redrawn("fig04-virtual-work", caption, scheme, pose)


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
    for name, index, distance in (
        ("C_3", "3", rig.rocker_centre_mm),
        ("S", "S", rig.bar_centre_mm),
    ):
        at = rocker.point(distance / 1000).position
        scheme.point(at, name)
        scheme.arrow(at, -1j, f"G_{index}", 42)
        scheme.arrow(at, -1j * (b - o2) * rocker.acceleration, rf"\Phi_{index}^\tau", 42)
    scheme.angle(o2, -1j, b - o2, r"\psi", 80)
    scheme.spin(o2, 1 - 0.4j, rocker.acceleration, r"\varepsilon_h", 30)
    scheme.spin(o2, -1 - 0.4j, pose.m3, "M_3", 30)
    yield redrawn(
        "fig08-rocker-loads", _("Weights and inertia forces on the rocker."), scheme, pose
    )


@drawing
def unbalanced_crank(run: Run) -> Items:
    pose = for_schemes(run)
    scheme, (o1, a) = loaded(pose), joints(pose.motion)[:2]
    scheme.arrow(a, -1j, "G_A", 32)
    scheme.line(a, a.real, o1)
    scheme.point(a.real, "E", size=2.5)
    scheme.point(a, size=8)
    yield redrawn("fig09-unbalanced-crank", _("The loads with a mass in the pin A."), scheme, pose)


# ---- The torque, and the experiment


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
    yield Table(
        "extra-lobes", _("Lobe means, peaks and power for {setting}.", setting=setting(run)), data
    )


@drawing
def record(run: Run, recording: Recording) -> Items:
    reduced, overlay = recording.reduction, recording.overlay
    if recording.file:
        data = pd.DataFrame(
            {"phi_deg": range(360), "record_nm": overlay.record, "model_nm": overlay.model}
        )
        curves = {"record_nm": _("record, mean turn"), "model_nm": _("model")}
        axes = chart(data, _(CRANK_AXIS), _(MOMENT_AXIS), curves)
        caption = _(
            "The record {file}, averaged over {turns} turns and shifted to fit, with the model for "
            "r = {r:g} mm at the record's {n:.1f} rpm.",
            file=recording.file,
            turns=reduced.revolutions,
            r=run.r_mm,
            n=reduced.rpm,
        )
        if overlay.upside_down:
            yield "The record fits the model better upside down. Check `trace_sign`."
    else:
        data = recording.trace[recording.trace.time < 180 / run.rpm]
        data = data.set_axis(["time_s", "simulated_nm"], axis=1)[:: len(data) // 700 + 1]
        axes = chart(data, _("Time (s)"), _(MOMENT_AXIS), {"simulated_nm": ""})
        axes.lines[0].set_linewidth(0.7)
        axes.set_title(_("SIMULATED: the model plus noise, not a measurement"), color=RED)
        caption = _(
            "Three turns of a simulated sensor record, for {setting}.", setting=setting(run)
        )
    yield Picture("fig12-record", caption, axes, data)


@drawing
def reduction(run: Run, recording: Recording) -> Items:
    reduced, model = recording.reduction, vars(recording.overlay.model_lobes)
    kind = "record" if recording.file else "simulated record"
    rows = [["speed (rpm)", reduced.rpm, reduced.rpm if recording.file else run.rpm]]
    rows += [[f"{LOBES[key]} (N·m)", getattr(reduced, key), v] for key, v in model.items()]
    for side, power in (("positive", reduced.power_positive), ("negative", reduced.power_negative)):
        expected = model[f"mean_{side}"] * reduced.rpm * np.pi / 30
        rows.append([f"power of the {side} mean (W)", power, expected])
    caption = f"The {kind}, reduced over {reduced.revolutions} whole turns. Noise raises the peaks."
    yield Table("extra-record", caption, pd.DataFrame(rows, columns=["quantity", kind, "model"]))


def origin(study: Study) -> str:
    return "your plan file" if study.file else "the paper"


@drawing
def levels(study: Study) -> Items:
    coding = study.fits[study.responses[0]].levels
    data = pd.DataFrame({"factor": ["crank r (mm)", "speed n (rpm)"], "coded": ["x₁", "x₂"]})
    data["step"] = coding.step.to_numpy()
    for level, heading in ((-1, "at −1"), (0, "at 0"), (1, "at +1")):
        data[heading] = (coding.centre + level * coding.step).to_numpy()
    yield Table("table1-levels", f"The levels of the factors, from {origin(study)}.", data)


@drawing
def measurements(study: Study) -> Items:
    coding = study.fits[study.responses[0]].levels
    coded = ((study.measured.index.to_frame() - coding.centre) / coding.step).to_numpy()
    matrix = np.c_[coded, coded.prod(axis=1), coded**2 - (coded**2).mean(axis=0)].round(3)
    peaks = [name for name, lobe in study.lobes.items() if lobe in ("maximum", "minimum")]
    means = [name for name in study.responses if name not in peaks]
    for title, chosen in (("table2-means", means), ("table3-peaks", peaks)):
        rows = [
            {"run": number + 1, "quantity": LOBES.get(name, name)}
            | dict(zip(["x₁", "x₂", "x₁x₂", "x₁*", "x₂*"], matrix[number], strict=True))
            | {"mean": repeats[name].mean()}
            | {f"y{i}": y for i, y in enumerate(repeats[name].dropna(), 1)}
            for number, (_levels, repeats) in enumerate(study.plan.groupby(FACTORS, sort=False))
            for name in chosen
        ]
        if rows:
            data = pd.DataFrame(rows)
            caption = (
                f"The plan and the measured {title[7:]} (torques in N·m), from {origin(study)}."
            )
            caption += " x* is x² less its mean."
            yield Table(title, caption, data[[*data.columns.drop("mean"), "mean"]], 7)


@drawing
def regressions(study: Study) -> Items:
    tables = []
    for name, fit in study.fits.items():
        data = pd.DataFrame(
            {
                "quantity": LOBES.get(name, name),
                "term": ["constant", "x₁", "x₂", "x₁x₂", "x₁²", "x₂²"],
            }
        )
        data["coded"], data["error"] = fit.coded.to_numpy(), fit.errors.to_numpy()
        data["p"] = [
            "no test" if np.isnan(p) else "<0.001" if p < 0.001 else f"{p:.3f}"
            for p in fit.p_values
        ]
        data["natural term"] = ["constant", "r", "n", "rn", "r²", "n²"]
        tables.append(data.assign(natural=fit.natural.to_numpy()))
    caption = f"The fitted surfaces, for the data of {origin(study)}."
    yield Table("extra-regressions", caption, pd.concat(tables), 7)


@drawing
def surfaces(study: Study, run: Run) -> Items:
    columns = min(2, len(study.fits))
    rows = -(-len(study.fits) // columns)
    figure = blank(3.45 * columns, 2.5 * rows, "constrained")
    grid = np.meshgrid(
        *(np.linspace(study.plan[f].min(), study.plan[f].max(), 15) for f in FACTORS)
    )
    data = pd.DataFrame({factor: mesh.ravel() for factor, mesh in zip(FACTORS, grid, strict=True)})
    for number, (name, fit) in enumerate(study.fits.items(), 1):
        with warnings.catch_warnings(action="ignore", category=ExtrapolationWarning):
            data[name] = fit.predict(data)  # a round plan leaves the corners of this square empty
        axes = figure.add_subplot(
            rows, columns, number, xlabel=_("Crank $r$ (mm)"), ylabel=_("Speed $n_k$ (rpm)")
        )
        shades = "Blues" if data[name].mean() > 0 else "Blues_r"
        bands = axes.contourf(*grid, data[name].to_numpy().reshape(15, 15), 8, cmap=shades)
        figure.colorbar(
            bands, label=literal(LOBES.get(name, name)) + (" (N·m)" if name in study.lobes else "")
        )
        runs = study.measured.index.to_frame().to_numpy().T
        axes.plot(*runs, "o", ls="", mfc="white", mec="black", ms=4, clip_on=False)
        axes.grid(False)
    yield Picture(
        "extra-surfaces", _("The response surfaces. Circles mark the runs."), figure, data
    )

    with warnings.catch_warnings(record=True, action="always") as caught:
        point = pd.DataFrame({"r_mm": [run.r_mm], "n_rpm": [run.rpm]})
        told = [
            f"{fit.predict(point)[0]:.4g} ({plain(LOBES.get(n, n))})"
            for n, fit in study.fits.items()
        ]
    outside = " **This run lies outside the plan, so these are extrapolations.**" if caught else ""
    yield f"For {setting(run)}, the surfaces give {', '.join(told)}.{outside}"


@drawing
def tests(study: Study) -> Items:
    rows = []
    for name, fit in study.fits.items():
        for title, test in (("Cochran", fit.cochran), ("Fisher", fit.fisher)):
            result = {True: "passed", False: "failed", None: f"not made: {test.reason}"}[
                test.passed
            ]
            rows.append([LOBES.get(name, name), title, test.statistic, test.critical, result])
    data = pd.DataFrame(rows, columns=["quantity", "test", "statistic", "critical", "result"])
    yield Table("extra-tests", _("Cochran's and Fisher's tests, at the 5 % level."), data)


@drawing
def influence(study: Study, run: Run, theory: pd.DataFrame, k: pd.DataFrame) -> Items:
    yield from guesses(run.rig, set(study.plan.r_mm) - {run.r_mm})
    for name in study.responses if study.file else ():
        if name in study.lobes:
            yield f"The column “{plain(name)}” is compared with the model's {LOBES[study.lobes[name]]}."
        else:
            yield f"The column “{plain(name)}” matches no torque of the model in name and sign, and is not compared."
    if not study.lobes:
        return
    measured = study.measured
    rows = [
        [
            number,
            *at,
            LOBES.get(name, name),
            *(t[name].iloc[number - 1] for t in (measured, theory, k)),
        ]
        for number, at in enumerate(measured.index, 1)
        for name in study.lobes
    ]
    headings = ["run", "r (mm)", "n (rpm)", "quantity", "measured (N·m)", "theory (N·m)", "k"]
    data = pd.DataFrame(rows, columns=headings)
    caption = (
        f"Influence coefficients: the measurements of {origin(study)} over the recomputed theory."
    )
    yield Table("table4-influence", caption, data)

    axes = canvas(
        _("Size of the moment in theory (N·m)"), _("Size of the measured moment (N·m)"), 3.7
    )
    for name, marker in zip(study.lobes, "o^sv" * len(study.lobes), strict=False):
        label = literal(LOBES.get(name, name))
        axes.plot(
            abs(theory[name]), abs(measured[name]), marker=marker, ls="", mfc="none", label=label
        )
    top, most = abs(theory.to_numpy()).max(), np.nanmax(k.to_numpy())
    axes.plot([0, top], [0, top], "k-", lw=0.7, label="$k$ = 1")
    axes.plot([0, top], [0, top * most], "k--", lw=0.7, label=_("$k$ = {k:.2f}", k=most))
    axes.set(xlim=(0, None), ylim=(0, None))
    caption = _("Every run's measurements against the theory.")
    yield Picture("extra-theory-against-experiment", caption, axes, data)


@drawing
def table4_cause(misses: pd.DataFrame) -> Items:
    headings = ["peaks, worst (N·m)", "peaks, worst (%)", "means, median (%)", "means, worst (%)"]
    data = misses.set_axis(headings, axis=1).reset_index(names="weights")
    caption = _("How far the recomputed theory is from that in the paper's Table 4.")
    yield Table("extra-table4-cause", caption, data, 2)


SUSPECTS = {
    ("", False): "nothing",
    ("friction", False): "pin friction, turning clockwise",
    ("friction backward", False): "pin friction, turning counter-clockwise",
    ("load", False): "a load on the rocker, turning clockwise",
    ("inertia", False): "more inertia on the rocker",
    ("", True): "a common scale",
    ("friction", True): "scale and friction, clockwise",
    ("friction backward", True): "scale and friction, counter-clockwise",
}
SIZES = {
    "": "",
    "friction": "friction radius {:.1f} mm",
    "load": "load {:.1f} N·m",
    "inertia": "inertia {:.2f} kg·m²",
}


@drawing
def gap(trials: Sequence[Trial]) -> Items:
    if not trials:
        yield "No column of the plan is a torque, so there is no gap to explain."
        return
    rows = []
    for trial in trials:
        size = SIZES[trial.cause.removesuffix(" backward")].format(trial.size)
        words = ", ".join(filter(None, [f"scale {trial.scale:.2f}" if trial.scaled else "", size]))
        explained = 100 * (1 - (trial.error / trials[0].error) ** 2)
        rows.append([SUSPECTS[trial.cause, trial.scaled], words, 100 * trial.error, explained])
    data = pd.DataFrame(
        rows, columns=["suspect", "best size", "rms error (%)", "gap explained (%)"]
    )
    caption = "The rms of k − 1 on runs left out of the fit, and the share of its square that each suspect removes."
    yield Table("extra-gap", caption, data, 3)


# ---- Design


def working(run: Run, load_nm: float, friction_mm: float) -> str:
    return _(
        "{setting}, with an assumed load of {load:g} N·m and friction radius of {radius:g} mm",
        setting=setting(run),
        load=load_nm,
        radius=friction_mm,
    )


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
def motor(duties: Mapping[str, object], assumed: str) -> Items:
    data = pd.DataFrame({case: vars(duty) for case, duty in duties.items()}).round(9)
    names = [key.replace("_", " ") + (" (W)" if "power" in key else " (N·m)") for key in data.index]
    data.insert(0, "at the crank", names)
    yield Table(
        "extra-motor", _("What the motor must give, for {assumed}.", assumed=assumed), data, 4
    )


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
