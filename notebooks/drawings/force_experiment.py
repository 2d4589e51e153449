"""Part II of the force lesson: records, the plan, its surfaces, and theory against experiment."""

import warnings
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import zip_longest

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from drawings.force import LOBES, MOMENT_AXIS, guesses, setting
from fourbar.arrays import Reals
from fourbar.experiment import ExtrapolationWarning
from fourbar.experiment.campaign import RunRecord
from fourbar.experiment.comparison import FACTORS, Study
from fourbar.experiment.fit import Fit
from fourbar.experiment.gap import Trial
from fourbar.experiment.overlay import Overlay, Recording
from fourbar.experiment.rig import Run
from fourbar.report.charts import BLUE, CRANK_AXIS, RED, canvas, chart, literal, panels
from fourbar.report.drawing import Items, Picture, Polynomial, Table, drawing
from fourbar.report.labels import N_, _, numeral
from fourbar.report.tables import Cell, Column, Symbol, decimals_as_given, decimals_for
from fourbar.report.text import plain

X1, X2, R, N = Symbol("x", "1"), Symbol("x", "2"), Symbol("r"), Symbol("n", "k")
# Each term of a surface: its names in the CSV, coded and natural, and the factors that it multiplies.
TERMS = {
    "1": ("constant", "constant", []),
    "x1": ("x₁", "r", [0]),
    "x2": ("x₂", "n", [1]),
    "x1x2": ("x₁x₂", "rn", [0, 1]),
    "x1²": ("x₁²", "r²", [0, 0]),
    "x2²": ("x₂²", "n²", [1, 1]),
}
EQUATIONS = {"mean_positive": ("6", "8"), "mean_negative": ("7", "9")}  # the paper's numbers
SUSPECTS = {
    ("", False): N_("nothing"),
    ("friction", False): N_("pin friction, turning clockwise"),
    ("friction backward", False): N_("pin friction, turning counter-clockwise"),
    ("load", False): N_("a load on the rocker, turning clockwise"),
    ("offset", False): N_("a zero offset"),
    ("peaks", False): N_("both peaks raised"),
    ("inertia", False): N_("more inertia on the rocker"),
    ("", True): N_("a common scale"),
    ("friction", True): N_("scale and friction, clockwise"),
    ("friction backward", True): N_("scale and friction, counter-clockwise"),
    ("peaks", True): N_("scale, and both peaks raised"),
}
SIZES = {
    "": "",
    "friction": N_("friction radius {size:.1f} mm"),
    "load": N_("load {size:.1f} N·m"),
    "offset": N_("offset {size:.2f} N·m"),
    "peaks": N_("raised by {size:.2f} N·m"),
    "inertia": N_("inertia {size:.2f} kg·m²"),
}
# Why a test could not be made, as the library words it.
REASONS = (
    N_("no run was repeated"),
    N_("the repeats of every run are identical"),
    N_("the surface has as many terms as the plan has runs"),
)


def named(study: Study, response: str) -> str:
    """One of the paper's four quantities in words. A user's own heading stays as it is."""
    return _(LOBES[name]) if (name := study.quantity(response)) in LOBES else response


def mark(simulated: bool) -> str:
    return " " + _("The data are simulated.") if simulated else ""


def origin(study: Study) -> str:
    return mark(study.simulated) if study.file else " " + _("The measurements are the paper's.")


def whole_record(recording: Recording) -> Picture:
    """Each of 1,500 stretches keeps its highest and its lowest sample, so that a spike shows."""
    trace, reduced = recording.trace.reset_index(drop=True), recording.reduction
    stretches = trace["torque"].groupby(trace.index * 1500 // len(trace))
    data = trace.loc[np.union1d(stretches.idxmin(), stretches.idxmax()), ["time", "torque"]]
    data = data.set_axis(["time_s", "record_nm"], axis=1)
    axes = chart(data, _("Time (s)"), _(MOMENT_AXIS), {"record_nm": _("record")})
    axes.lines[0].set_linewidth(0.4)
    axes.axvspan(reduced.start, reduced.stop, color="0.85", zorder=0, label=_("steady turns"))
    caption = _(
        "The whole record {file}. The turns from {start:.2f} s to {stop:.2f} s were reduced, less any with a flaw.",
        file=recording.file,
        start=reduced.start,
        stop=reduced.stop,
    )
    return Picture("extra-whole-record", caption + mark(recording.simulated), axes, data)


@drawing
def record(run: Run, recording: Recording) -> Items:
    reduced, overlay = recording.reduction, recording.overlay
    if recording.file:
        yield whole_record(recording)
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
        ) + mark(recording.simulated)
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
    found, model = recording.reduction, recording.overlay.model_lobes
    omega = found.rpm * np.pi / 30
    rows = [
        (N_("speed (rpm)"), found.rpm, found.rpm if recording.file else run.rpm),
        (N_("positive mean (N·m)"), found.mean_positive, model.mean_positive),
        (N_("negative mean (N·m)"), found.mean_negative, model.mean_negative),
        (N_("maximum (N·m)"), found.maximum, model.maximum),
        (N_("minimum (N·m)"), found.minimum, model.minimum),
        (N_("power of the positive mean (W)"), found.power_positive, model.mean_positive * omega),
        (N_("power of the negative mean (W)"), found.power_negative, model.mean_negative * omega),
        (N_("maximum of the mean turn (N·m)"), found.turn_maximum, model.maximum),
        (N_("minimum of the mean turn (N·m)"), found.turn_minimum, model.minimum),
    ]
    kind = N_("record") if recording.file else N_("simulated record")
    data = pd.DataFrame(rows, columns=["quantity", kind, N_("model")])
    layout = [Column(_("quantity"), map(_, data["quantity"]))]
    layout += [Column(_(name), data[name], 2) for name in (kind, "model")]
    caption = _(
        "The record, reduced over {turns} whole turns. Noise raises the peaks.",
        turns=found.revolutions,
    )
    yield Table("extra-record", caption + mark(recording.simulated), data, layout)


@drawing
def records(study: Study, every: Sequence[RunRecord], overlays: Sequence[Overlay]) -> Items:
    if not every:
        return
    data = pd.DataFrame(
        {
            "record": each.file,
            "r_mm": each.r_mm,
            "n_rpm": each.n_rpm,
            "speed_rpm": each.reduction.rpm,
        }
        | {
            key: getattr(each.reduction, key)
            for key in ("revolutions", "turn_maximum", "turn_minimum")
        }
        | {"warnings": "; ".join(each.warnings)}
        for each in every
    )
    speed, peaks = _("speed (rpm)"), _("the mean turn's peaks (N·m)")
    layout = [
        Column(_("record"), data["record"]),
        Column(_("crank r (mm)"), data["r_mm"]),
        Column(_("set"), data["n_rpm"], group=speed),
        Column(_("measured"), data["speed_rpm"], 1, speed),
        Column(_("turns"), data["revolutions"], 0),
        *(Column(_(lobe), data[f"turn_{lobe}"], 2, peaks) for lobe in ("maximum", "minimum")),
        *([Column(_("warnings"), data["warnings"])] if data["warnings"].any() else []),
    ]
    yield Table(
        "extra-records",
        _("The speed and the steady turns of each record.") + origin(study),
        data,
        layout,
    )

    runs, tables = data.groupby(FACTORS, sort=False), []
    figure, grid = panels(runs.ngroups, 3, 2.3, 1.9, fewest=2)
    for axes, (_levels, repeats) in zip(grid, runs, strict=True):
        for row in repeats.index:
            turn = {"record_nm": overlays[row].record, "model_nm": overlays[row].model}
            tables.append(pd.DataFrame({"record": every[row].file, "phi_deg": range(360), **turn}))
            lines = axes.plot(turn["record_nm"], "-", color=BLUE, lw=0.6)
        lines += axes.plot(
            np.mean([overlays[row].model for row in repeats.index], 0), "--", color=RED, lw=1
        )
        axes.set(
            title=_("{r:g} mm, {n:g} rpm", r=every[row].r_mm, n=every[row].n_rpm),
            xlim=(0, 360),
            xticks=[0, 180, 360],
        )
    figure.supxlabel(_(CRANK_AXIS), size=10)
    figure.supylabel(_(MOMENT_AXIS), size=10)
    figure.legend(lines, [_("records"), _("model")], loc="outside upper center", ncols=2)
    caption = _("Each record's mean turn, shifted to fit, with the model at the measured speed.")
    yield Picture("extra-mean-turns", caption + origin(study), figure, pd.concat(tables))


@drawing
def levels(study: Study) -> Items:
    coding = study.fits[study.responses[0]].levels
    data = pd.DataFrame(
        {"factor": [N_("crank r (mm)"), N_("speed n (rpm)")], "coded": ["x₁", "x₂"]}
    )
    data["step"] = coding.step.to_numpy()
    for level, heading in ((-1, "at −1"), (0, "at 0"), (1, "at +1")):
        data[heading] = (coding.centre + level * coding.step).to_numpy()
    decimals = decimals_for(data.iloc[:, 2:].to_numpy().ravel(), 4)
    layout = [Column(_("factor"), map(_, data["factor"])), Column(_("coded"), [X1, X2])]
    layout.append(Column(_("step"), data["step"], decimals))
    layout += [Column(name[3:], data[name], decimals, _("levels")) for name in data.columns[3:]]
    yield Table("table1-levels", _("The levels of the factors, and their steps."), data, layout)


def spread(runs: Sequence[Cell] | Reals, lines: int) -> list[Cell]:
    """What belongs to a whole run stands on the first of its lines."""
    return [cell for value in runs for cell in (value, *[None] * (lines - 1))]


def in_thirds(values: Reals) -> bool:
    return bool(np.allclose(3 * values, np.round(3 * values)))


def matrix_columns(matrix: Reals, shifts: Reals, lines: int) -> list[Column]:
    parts = _("centre"), _("star points"), _("corners")
    kinds = [parts[count] for count in (abs(matrix[:, :2]) > 1e-9).sum(axis=1)]
    starts = [
        kind if kind != before else None for kind, before in zip(kinds, ["", *kinds], strict=False)
    ]
    less = [str(Fraction(round(3 * s), 3)) if in_thirds(s) else numeral(f"{s:.3f}") for s in shifts]
    headings: list[str | Symbol] = [
        Symbol("x", "0"),
        X1,
        X2,
        "x₁x₂",
        f"x₁² − {less[0]}",
        f"x₂² − {less[1]}",
    ]
    columns = np.c_[np.ones(len(matrix)), matrix].T
    return [
        Column(_("part of the plan"), spread(starts, lines)),
        Column(_("run"), spread(np.arange(1.0, len(matrix) + 1), lines), 0),
        *(
            Column(h, spread(c, lines), 3, signs=in_thirds(c))
            for h, c in zip(headings, columns, strict=True)
        ),
    ]


def quantity_column(study: Study, names: Sequence[str | None], runs: int) -> list[Column]:
    """The paper's quantities go without saying, by their signs. Any others are named."""
    cells = [name and named(study, name) for name in names] * runs
    return (
        [Column(_("quantity"), cells)]
        if any(study.quantity(name) not in LOBES for name in names if name)
        else []
    )


@drawing
def measurements(study: Study) -> Items:
    coding = study.fits[study.responses[0]].levels
    coded = ((study.measured.index.to_frame() - coding.centre) / coding.step).to_numpy()
    shifts = (coded**2).mean(axis=0)
    matrix = np.c_[coded, coded.prod(axis=1), coded**2 - shifts]
    means = [name for name in study.responses if name not in study.peaks]
    for title, caption, chosen in (
        ("table2-means", _("The plan and the measured means, with torques in N·m."), means),
        ("table3-peaks", _("The plan and the measured peaks, in N·m."), study.peaks),
    ):
        if not chosen:
            continue
        data = pd.DataFrame(
            {"run": number + 1, "quantity": LOBES.get(name, name)}
            | dict(zip(["x₁", "x₂", "x₁x₂", "x₁*", "x₂*"], matrix[number].round(3), strict=True))
            | {"mean": repeats[name].mean()}
            | {f"y{i}": y for i, y in enumerate(repeats[name].dropna(), 1)}
            for number, (_levels, repeats) in enumerate(study.plan.groupby(FACTORS, sort=False))
            for name in chosen
        )
        data, ys = data[[*data.columns.drop("mean"), "mean"]], data.columns[8:]
        decimals = decimals_as_given(study.plan[chosen].to_numpy().ravel())
        layout = matrix_columns(matrix, shifts, len(chosen)) + quantity_column(
            study, chosen, len(matrix)
        )
        layout += [Column(Symbol("y", y[1:]), data[y], decimals, _("measurements")) for y in ys]
        layout.append(Column(Symbol("ȳ"), data["mean"], decimals))
        yield Table(title, caption + origin(study), data, layout)


def error_decimals(fit: Fit) -> int:
    """Those that give the smallest standard error two digits, or else the coefficients four."""
    if not (error := fit.errors.min()) > 1e-9 * abs(fit.coded).max():
        return decimals_for(fit.coded, 4)
    return max(0, 1 - int(np.floor(np.log10(error))))


def polynomials(name: str, fit: Fit, study: Study) -> Items:
    """The surface, coded and natural. A natural term keeps the digits that its size calls for."""
    title = named(study, name) + (
        "" if fit.fisher.passed is not False else ": " + _("fails Fisher's test")
    )
    if study.simulated:
        title += "." + mark(True)
    factors, decimals = [TERMS[label][2] for label in fit.coded.index], error_decimals(fit)
    sizes = [study.plan[FACTORS].max().to_numpy()[each].prod() for each in factors]
    natural = [decimals + max(0, int(np.ceil(np.log10(size)))) for size in sizes]
    result = Symbol("M", _("mean") if name not in study.peaks else "max")
    numbers = EQUATIONS.get(study.quantity(name), ("", ""))
    for number, y, letters, coefficients, digits in (
        (numbers[0], Symbol("y"), (X1, X2), fit.coded, [decimals] * len(factors)),
        (numbers[1], result if name in study.lobes else Symbol("y"), (R, N), fit.natural, natural),
    ):
        terms = [
            (numeral(f"{value:.{places}f}"), [letters[i] for i in each])
            for value, places, each in zip(coefficients, digits, factors, strict=True)
        ]
        yield Polynomial(title, y, terms, number)


@drawing
def regressions(study: Study) -> Items:
    tables = []
    for name, fit in study.fits.items():
        coded, natural, _factors = zip(*(TERMS[label] for label in fit.coded.index), strict=True)
        data = pd.DataFrame({"quantity": LOBES.get(name, name), "term": coded})
        data["coded"], data["error"] = fit.coded.to_numpy(), fit.errors.to_numpy()
        data["p"] = [
            "no test" if np.isnan(p) else "<0.001" if p < 0.001 else f"{p:.3f}"
            for p in fit.p_values
        ]
        data["natural term"], data["natural"] = list(natural), fit.natural.to_numpy()
        tables.append(data)
        yield from polynomials(name, fit, study)
    if study.plan.index.name == "block":
        yield "The plan has blocks. Each gets its own shift in the fit, and the surface is that of their mean."
    data, decimals = pd.concat(tables), max(map(error_decimals, study.fits.values()))
    p_values = [p for fit in study.fits.values() for p in fit.p_values]
    names = [
        c for name, fit in study.fits.items() for c in spread([named(study, name)], len(fit.coded))
    ]
    layout = [
        Column(_("quantity"), names),
        Column(_("term"), data["term"].replace("constant", _("constant"))),
        Column(_("coefficient"), data["coded"], decimals),
        Column(_("standard error"), data["error"], decimals),
        Column(Symbol("p"), (numeral("<0.001") if p < 0.001 else p for p in p_values), 3),
    ]
    yield Table(
        "extra-regressions",
        _("The fitted surfaces, in coded factors.") + origin(study),
        data,
        layout,
    )


@drawing
def tests(study: Study) -> Items:
    rows, words = [], []
    for name, fit in study.fits.items():
        made = {N_("Cochran"): fit.cochran, N_("Fisher"): fit.fisher}
        if fit.curvature_size is not None and fit.left_out:
            made[N_("no curvature")] = fit.curvature
            yield f"For {plain(named(study, name))}, the corners' mean less the centre's is {fit.curvature_size:.4g}."
        for title, test in made.items():
            result = {True: N_("passed"), False: N_("failed"), None: N_("not made")}[test.passed]
            told = f"{result}: {test.reason}" if test.reason else result
            rows.append([LOBES.get(name, name), title, test.statistic, test.critical, told])
            reason = f": {_(test.reason)}" if test.reason in REASONS else ""
            words.append((named(study, name), _(title), _(result) + reason))
            if test.reason and not reason:
                yield f"For {plain(named(study, name))}, the test “{title}” is not made: {test.reason}."
    data = pd.DataFrame(rows, columns=["quantity", "test", "statistic", "critical", "result"])
    names, titles, results = zip(*words, strict=True)
    layout = [Column(_("quantity"), names), Column(_("test"), titles)]
    layout += [
        Column(_("statistic"), data["statistic"], 3),
        Column(_("critical value"), data["critical"], 3),
    ]
    layout.append(Column(_("result"), results))
    caption = _("Cochran's and Fisher's tests, at the 5 % level.")
    yield Table("extra-tests", caption + origin(study), data, layout)


def predictions(study: Study, names: Sequence[str]) -> pd.DataFrame:
    grid = np.meshgrid(
        *(np.linspace(study.plan[f].min(), study.plan[f].max(), 15) for f in FACTORS)
    )
    data = pd.DataFrame({factor: mesh.ravel() for factor, mesh in zip(FACTORS, grid, strict=True)})
    with warnings.catch_warnings(action="ignore", category=ExtrapolationWarning):
        for name in names:  # a round plan leaves the corners of this square empty
            data[name] = study.fits[name].predict(data)
    return data


def maps(study: Study, data: pd.DataFrame, titles: Mapping[str, str]) -> Figure:
    figure, grid = panels(len(titles), 2, 3.45, 2.5)
    r, n = (data[factor].to_numpy().reshape(15, 15) for factor in FACTORS)
    for axes, (name, title) in zip(grid, titles.items(), strict=True):
        axes.set(xlabel=_("Crank $r$ (mm)"), ylabel=_("Speed $n_k$ (rpm)"))
        shades = "Blues" if data[name].mean() > 0 else "Blues_r"
        figure.colorbar(axes.contourf(r, n, data[name].to_numpy().reshape(15, 15), 8, cmap=shades))
        failed = study.fits[name].fisher.passed is False
        axes.set_title(literal(title) + (": " + _("fails Fisher's test") if failed else ""))
        runs = study.measured.index.to_frame().to_numpy().T
        axes.plot(*runs, "o", ls="", mfc="white", mec="black", ms=4, clip_on=False)
        axes.grid(False)
    return figure


@drawing
def surfaces(study: Study, run: Run) -> Items:
    data = predictions(study, study.responses)
    titles = {
        n: _("{name} (N·m)", name=named(study, n)) if n in study.lobes else n for n in study.fits
    }
    caption = _("The response surfaces. Circles mark the runs.")
    yield Picture("extra-surfaces", caption + origin(study), maps(study, data, titles), data)

    point = pd.DataFrame({"r_mm": [run.r_mm], "n_rpm": [run.rpm]})
    usable = {name: fit for name, fit in study.fits.items() if fit.fisher.passed is not False}
    with warnings.catch_warnings(record=True, action="always") as caught:
        told = [
            f"{fit.predict(point)[0]:.4g} ({plain(named(study, n))})" for n, fit in usable.items()
        ]
    outside = " **This run lies outside the plan, so these are extrapolations.**" if caught else ""
    if told:
        yield f"For {setting(run)}, the surfaces that did not fail give {', '.join(told)}.{outside}"


@drawing
def power_surfaces(study: Study) -> Items:
    if means := [name for name in study.lobes if name not in study.peaks] or study.peaks:
        data = predictions(study, means)
        data[means] = data[means].mul(data["n_rpm"] * np.pi / 30, axis=0)
        figure = maps(study, data, {n: _("{name}: power (W)", name=named(study, n)) for n in means})
        caption = _(
            "The power N = Mω, from the fitted surfaces of the torque. Circles mark the runs."
        )
        data = data.rename(columns={n: f"{n}_w" for n in means})
        yield Picture("extra-power", caption + origin(study), figure, data)


def influence_layout(study: Study, theory: pd.DataFrame, k: pd.DataFrame) -> list[Column]:
    """As in the paper: the means beside the peaks, with a line for each sign."""
    means = [name for name in study.lobes if name not in study.peaks]
    pairs, runs = list(zip_longest(means, study.peaks)), len(theory)
    decimals = decimals_as_given(study.plan[list(study.lobes)].to_numpy().ravel())
    layout = [Column(_("run"), spread(np.arange(1.0, runs + 1), len(pairs)), 0)]
    kinds = (_("mean"), _("mean moment (N·m)")), ("max", _("peak moment (N·m)"))
    for names, (index, group) in zip(zip(*pairs, strict=True), kinds, strict=True):
        if any(names):
            measured, computed, ratio = (
                [table[name].iloc[run] if name else None for run in range(runs) for name in names]
                for table in (study.measured, theory, k)
            )
            layout += quantity_column(study, names, runs)
            layout.append(Column(Symbol("M", index, _("exp")), measured, decimals, group))
            layout.append(Column(Symbol("M", index, _("th")), computed, decimals, group))
            layout.append(Column(Symbol("k", index), ratio, 2))
    return layout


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
    caption = _("Influence coefficients: the experiment (exp) over the recomputed theory (th).")
    yield Table(
        "table4-influence", caption + origin(study), data, influence_layout(study, theory, k)
    )

    axes = canvas(
        _("Size of the moment in theory (N·m)"), _("Size of the measured moment (N·m)"), 3.7
    )
    for name, marker in zip(study.lobes, "o^sv" * len(study.lobes), strict=False):
        label = literal(named(study, name))
        axes.plot(
            abs(theory[name]), abs(measured[name]), marker=marker, ls="", mfc="none", label=label
        )
    top, most = abs(theory.to_numpy()).max(), np.nanmax(k.to_numpy())
    axes.plot([0, top], [0, top], "k-", lw=0.7, label="$k$ = 1")
    axes.plot([0, top], [0, top * most], "k--", lw=0.7, label="$k$ = " + numeral(f"{most:.2f}"))
    axes.set(xlim=(0, None), ylim=(0, None))
    caption = _("Every run's measurements against the theory.")
    yield Picture("extra-theory-against-experiment", caption + origin(study), axes, data)


@drawing
def table4_cause(printed: Sequence[float], inferred: Sequence[float]) -> Items:
    headings = (
        N_("peaks, worst (N·m)"),
        N_("peaks, worst (%)"),
        N_("means, median (%)"),
        N_("means, worst (%)"),
    )
    data = pd.DataFrame([printed, inferred], columns=list(headings))
    data.insert(0, "weights", [N_("as printed"), N_("at h/2 and h (inferred)")])
    layout = [Column(_("weights"), map(_, data["weights"]))]
    layout += [Column(_(h), data[h], d) for h, d in zip(headings, (4, 3, 2, 2), strict=True)]
    caption = _("How far the recomputed theory is from that in the paper's Table 4.")
    yield Table("extra-table4-cause", caption, data, layout)


@drawing
def gap(study: Study, trials: Sequence[Trial]) -> Items:
    """The first of `trials` is the bare theory."""
    if not trials:
        yield "No column of the plan is a torque, so there is no gap to explain."
        return
    rows, words, best = [], [], min(trials, key=lambda trial: trial.error)
    for trial in trials:
        parts = [
            N_("scale {scale:.2f}") * trial.scaled,
            SIZES[trial.cause.removesuffix(" backward")],
        ]
        values = {"scale": trial.scale, "size": trial.size}
        sizes = ", ".join(part.format(**values) for part in parts if part)
        words.append("; ".join(_(part, **values) for part in parts if part))
        explained = 100 * (1 - (trial.error / trials[0].error) ** 2)
        errors = 100 * trial.error, explained, 100 * trial.uncertainty
        rows.append([SUSPECTS[trial.cause, trial.scaled], sizes, *errors])
    headings = "rms error (%)", "gap explained (%)", "its standard error (%)"
    data = pd.DataFrame(rows, columns=["suspect", "best size", *headings])
    layout = [Column(_("suspect"), map(_, data["suspect"])), Column(_("best size"), words)]
    layout.append(Column(_("rms error (%)"), data[headings[0]], 1))
    layout.append(Column(_("its standard error (%)"), data[headings[2]], 1))
    caption = _("The rms of k − 1 on runs left out of the fit.")
    yield Table("extra-gap", caption + origin(study), data, layout)

    if np.isfinite(floor := study.scatter()):
        yield f"The scatter of the repeats alone gives {100 * floor:.1f} %, which no model can beat."
    rivals = (
        SUSPECTS[t.cause, t.scaled] for t in trials if t is not best and not t.worse_than(best)
    )
    yield (
        f"The least error is {100 * best.error:.1f} ± {100 * best.uncertainty:.1f} %, "
        f"with {SUSPECTS[best.cause, best.scaled]}. "
        "On "
        f"{len(best.squares)} runs, a paired test cannot tell these from it: {'; '.join(rivals) or 'none'}."
    )
