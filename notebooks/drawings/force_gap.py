"""Part II of the force lesson: theory against experiment, and the gap between them."""

from collections.abc import Callable, Sequence
from itertools import cycle

import numpy as np
import pandas as pd

from drawings.force import LOBES, assumed_of_coupler, guesses, load_in_theory
from drawings.force_experiment import (
    key_to_rows,
    mark,
    named,
    quantity_column,
    remark,
    spread,
    symbols,
)
from fourbar.experiment.gap import FEWEST_RUNS, Cause, Suspect, Trial, rank
from fourbar.experiment.influence import Influence
from fourbar.experiment.rig import Run
from fourbar.report import captions
from fourbar.report.charts import canvas
from fourbar.report.drawing import Items, Picture, Table, drawing
from fourbar.report.labels import N_, _, formula, joined, significant
from fourbar.report.statements import Choice
from fourbar.report.tables import DASH, Column, Symbol, decimals_as_given
from fourbar.report.text import plain

NAMES = {
    Suspect(Cause.NOTHING): "nothing",
    Suspect(Cause.FRICTION): N_("pin friction, turning clockwise"),
    Suspect(Cause.FRICTION_BACKWARD): N_("pin friction, turning counter-clockwise"),
    Suspect(Cause.LOAD): N_("a load on the rocker, turning clockwise"),
    Suspect(Cause.LOAD_BACKWARD): N_("a load on the rocker, turning counter-clockwise"),
    Suspect(Cause.OFFSET): N_("a zero offset"),
    Suspect(Cause.PEAKS): N_("both peaks raised"),
    Suspect(Cause.INERTIA): N_("more inertia on the rocker"),
    Suspect(Cause.ELASTIC): N_("an elastic drive"),
    Suspect(Cause.NOTHING, scaled=True): N_("a common scale"),
    Suspect(Cause.FRICTION, scaled=True): N_("scale and friction, clockwise"),
    Suspect(Cause.FRICTION_BACKWARD, scaled=True): N_("scale and friction, counter-clockwise"),
    Suspect(Cause.LOAD, scaled=True): N_("scale and load, clockwise"),
    Suspect(Cause.LOAD_BACKWARD, scaled=True): N_("scale and load, counter-clockwise"),
    Suspect(Cause.PEAKS, scaled=True): N_("scale, and both peaks raised"),
    Suspect(Cause.ELASTIC, raised=True): N_("an elastic drive, and both peaks raised"),
}
SIZES = {
    Cause.FRICTION: N_("friction radius {size:.3g} mm"),
    Cause.FRICTION_BACKWARD: N_("friction radius {size:.3g} mm"),
    Cause.LOAD: N_("load {size:.3g} N·m"),
    Cause.LOAD_BACKWARD: N_("load {size:.3g} N·m"),
    Cause.OFFSET: N_("offset {size:.3g} N·m"),
    Cause.PEAKS: N_("raised by {size:.3g} N·m"),
    Cause.INERTIA: N_("inertia +{size:.3g} kg·m²"),
    Cause.ELASTIC: N_("resonance at {size:.3g} Hz"),
}
AT_BOUND = "*"


def whose(found: Influence) -> str:
    """What a caption must add about the rig, the load and the data behind each k."""
    sentences: list[str] = []
    if found.is_what_if:
        sentences.append(
            _("This is a what-if: the paper's measurements against a theory with other masses.")
        )
    elif found.is_borrowed:
        sentences.append(
            _("Measurements and theory are those of the paper's rig, and not of this machine.")
        )
    sentences.append(load_in_theory(found.rig))
    if found.study.further_factors:
        sentences.append(_("Of the factors, it includes only $r$ and $n_k$."))
    return joined("", [" " + sentence for sentence in sentences]) + mark(found.study.simulated)


def note(found: Influence) -> str:
    return "" if found.is_borrowed else remark(found.study)


def influence_layout(found: Influence) -> list[Column]:
    """As in the paper: the means beside the peaks, with a line for each sign."""
    study, runs = found.study, len(found.k)
    means = [name for name in study.lobes if name not in study.peaks]
    lines = max(len(means), len(study.peaks))
    decimals = decimals_as_given(study.plan[list(study.lobes)].to_numpy().ravel())

    def cells(table: pd.DataFrame, names: Sequence[str | None]) -> list[float | None]:
        return [table[name].iloc[run] if name else None for run in range(runs) for name in names]

    layout = [Column(_("run"), spread(np.arange(1.0, runs + 1), lines), 0, merged=True)]
    for responses, index, group in (
        (means, _("mean"), _("mean moment (N·m)")),
        (study.peaks, "max", _("peak moment (N·m)")),
    ):
        if not responses:
            continue
        names = [*responses, *[None] * (lines - len(responses))]
        measured, theory = Symbol("M", index, _("exp")), Symbol("M", index, _("th"))
        layout += [
            *quantity_column(study, names, runs),
            Column(measured, cells(study.measured, names), decimals, group),
            Column(theory, cells(found.theory, names), decimals, group),
            Column(Symbol("k", index), cells(found.k, names), 2),
        ]
    return layout


def influence_data(found: Influence) -> pd.DataFrame:
    """A row for each run and quantity. Further factors go last, so that the columns keep their places."""
    study, rows = found.study, []
    for run, (r_mm, rpm, *further) in enumerate(study.measured.index):
        for name in study.lobes:
            values = [table[name].iloc[run] for table in (study.measured, found.theory, found.k)]
            rows.append([run + 1, r_mm, rpm, LOBES.get(name, name), *values, *further])
    headings = ["run", "r (mm)", "n (rpm)", "quantity", "measured (N·m)", "theory (N·m)", "k"]
    return pd.DataFrame(rows, columns=[*headings, *map(study.title, study.further_factors)])


def how_compared(found: Influence) -> Items:
    study, rig = found.study, found.rig
    load = f"{rig.load_nm:g} N·m" if rig.load_nm else "none"
    yield Choice("Load while measuring", f"{load}, turning {rig.turning}")
    for name in study.responses:
        column = f"The column “{plain(study.title(name))}”"
        if name in study.lobes:
            yield f"{column} is compared with the model's {LOBES[study.lobes[name]]}."
        else:
            yield f"{column} matches no torque of the model in name and sign, and is not compared."


@drawing
def coefficients(found: Influence, run: Run) -> Items:
    """Table 4, and its numbers as a plot. What is assumed for the crank of `run` has been said."""
    study = found.study
    if not study.lobes:
        yield "No column of the plan is a torque, so $k$ and the gap to the theory are left out."
        return
    yield from guesses(found.rig, set(study.plan.r_mm) - {run.r_mm})
    if study.file:
        yield from how_compared(found)
    elif found.machine.load_nm:
        yield "The paper's rig ran idle, so `plan_load_nm` does not apply to its plan."
    data, layout = influence_data(found), influence_layout(found)
    caption = _(
        "The influence coefficients $k$: the ratio of the experimental (exp) to the theoretical (th) "
        "moment."
    )
    caption += assumed_of_coupler(found.rig, study.plan.r_mm) + whose(found)
    key = key_to_rows(study, [name for name in study.lobes if name not in study.peaks], study.peaks)
    yield Table("table4-influence", caption, data, layout, key=key, note=note(found))
    yield _against_theory(found, data)


def _against_theory(found: Influence, data: pd.DataFrame) -> Picture:
    study, letters = found.study, symbols(found.study)
    axes = canvas(
        _("Magnitude of the theoretical moment (N·m)"),
        _("Magnitude of the experimental moment (N·m)"),
        3.7,
    )
    theory, measured = abs(found.theory), abs(study.measured)
    for name, marker in zip(study.lobes, cycle("o^sv")):
        label = formula(letters[name])
        axes.plot(theory[name], measured[name], marker=marker, ls="", mfc="none", label=label)
    ends = np.array([0, theory.to_numpy().max()])
    axes.plot(ends, ends, "k-", label=_("line of $k$ = {k:.3g}", k=1))
    if (most := found.k.max().max()) > 0:
        axes.plot(ends, most * ends, "k--", label=_("largest $k$ = {k:.3g}", k=most))
    axes.set(xlim=(0, None), ylim=(0, None))
    caption = _("The mean of each run against the theory.")
    key = captions.key({formula(letters[name]): named(study, name) for name in study.lobes})
    name = "extra-theory-against-experiment"
    return Picture(name, caption + whose(found), axes, data, key=key, note=note(found))


@drawing
def table4_cause(printed: Sequence[float], inferred: Sequence[float]) -> Items:
    headings = (
        N_("peaks, worst (N·m)"),
        N_("peaks, worst (%)"),
        N_("means, median (%)"),
        N_("means, worst (%)"),
    )
    data = pd.DataFrame([printed, inferred], columns=list(headings))
    data.insert(0, "weights", ["as printed", "at h/2 and h (inferred)"])
    layout = [Column(_("weights"), [_("as printed"), _("at $h$/2 and $h$ (inferred)")])]
    layout += [Column(_(h), data[h], d) for h, d in zip(headings, (4, 3, 2, 2), strict=True)]
    caption = _("How far the theory is from the values that the paper prints in its Table 4.")
    yield Table("extra-table4-cause", caption, data, layout)


def best_size(trial: Trial, write: Callable[..., str]) -> list[str]:
    """`write` fills the numbers into a message."""
    parts = []
    if trial.scaled:
        parts.append(write(N_("scale {size:.3g}"), size=trial.scale))
    if trial.cause:
        is_rigid = trial.cause is Cause.ELASTIC and np.isinf(trial.size)
        size = write(N_("rigid") if is_rigid else SIZES[trial.cause], size=trial.size)
        parts.append(size + AT_BOUND if trial.at_bound else size)
    if trial.raised_by is not None:
        size = write(SIZES[Cause.PEAKS], size=trial.raised_by)
        parts.append(size if trial.raised_by else size + AT_BOUND)
    return parts


@drawing
def suspects(found: Influence) -> Items:
    if not (trials := found.trials):
        return
    data = pd.DataFrame(
        {
            "suspect": NAMES[trial.suspect],
            "best size": ", ".join(best_size(trial, str.format)),
            "rms error (%)": in_percent(trial.error),
            "gap explained (%)": in_percent(trial.explains(trials[0])),
            "its standard error (%)": in_percent(trial.uncertainty),  # of the rms error
        }
        for trial in trials
    )
    # A reader gets like suspects side by side. The CSV keeps its rows in their places.
    order = sorted(range(len(trials)), key=lambda row: list(NAMES).index(trials[row].suspect))
    shown, error = data.iloc[order], _("rms error (%)")
    causes = [_("none") if name == "nothing" else _(name) for name in shown["suspect"]]
    # A value and its error end at the same place, which gives the largest error two digits.
    largest = float(shown["its standard error (%)"].max())
    decimals = 1 + sum(0 < largest < bound for bound in (1, 0.1))
    layout = [
        Column(_("cause"), causes),
        Column(
            _("fitted value"), [joined("; ", best_size(trials[row], _)) or DASH for row in order]
        ),
        Column(_("value"), shown["rms error (%)"], decimals, error),
        Column(_("standard error"), shown["its standard error (%)"], decimals, error),
    ]
    caption = _(
        "Possible causes of the difference between experiment and theory, and the rms of $k$ − 1 "
        "on runs left out of the fit."
    )
    if found.study.further_factors:
        caption += " " + _("Runs of the same crank and speed are averaged.")
    key = ""
    if data["best size"].str.contains(AT_BOUND, regex=False).any():
        key = captions.key({AT_BOUND: _("the value lies at a bound of its range")})
    yield Table("extra-gap", caption + whose(found), data, layout, key=key, note=note(found))
    yield from verdict(found)


def verdict(found: Influence) -> Items:
    runs = len(found.trials[0].squares)
    if np.isfinite(floor := found.study.scatter()):
        scatter = (
            f"The scatter of the repeats alone gives a run's mean an error of {percent(floor)} %."
        )
        # Averaging over further factors lowers that floor.
        only_luck = (
            "" if found.study.further_factors else " A model can get below that only by luck."
        )
        yield scatter + only_luck
    if not found.suspects.can_be_ranked:
        yield (
            f"The plan has {runs} settings of crank and speed, and that is too few runs to judge: "
            f"it takes {FEWEST_RUNS}. The suspects are therefore not ranked."
        )
        return
    best, simplest, rivals = rank(found.trials)
    least = f"The least error is {percent(best.error)} ± {percent(best.uncertainty)} %"
    if not simplest.suspect.sizes:
        yield f"{least}. The bare theory comes within that margin, so no suspect is needed."
        return
    if simplest is best:
        least += f", with {NAMES[best.suspect]}."
    else:
        least += f". The simplest suspect within that margin is {NAMES[simplest.suspect]}."
    if names := "; ".join(NAMES[trial.suspect] for trial in rivals):
        yield f"{least} On {runs} runs, a paired test cannot tell these from the best: {names}."
    else:
        yield f"{least} On {runs} runs, a paired test finds every other suspect worse."


def in_percent(share: float) -> float:
    """Further digits would tell only where the search happened to stop."""
    return round(100 * share, 3)


def percent(share: float) -> str:
    value = in_percent(share)
    return f"{value:.1f}" if value >= 0.1 else significant(value, 1)
