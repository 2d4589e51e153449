"""Part II of the force lesson: the fitted surfaces as maps, two factors at a time."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from drawings.force import setting
from drawings.force_experiment import around_symbol, origin, remark, symbols, titled
from fourbar.experiment import ExtrapolationWarning
from fourbar.experiment.comparison import Study
from fourbar.experiment.factors import CRANK_AND_SPEED
from fourbar.experiment.rig import Run
from fourbar.io.headings import split_unit
from fourbar.report import charts
from fourbar.report.drawing import Items, Picture, drawing
from fourbar.report.labels import N_, _, formula, joined, significant
from fourbar.report.text import plain

AXES = {"r_mm": N_("Crank $r$ (mm)"), "n_rpm": N_("Speed $n_k$ (rpm)")}
POWERS = {
    "mean_positive": N_("power of the mean positive moment (W)"),
    "mean_negative": N_("power of the mean negative moment (W)"),
    "maximum": N_("power of the largest positive moment (W)"),
    "minimum": N_("power of the largest negative moment (W)"),
}
FAILED = N_("{quantity}, whose model fails Fisher's test")
ALONE = {
    False: N_("Contours: {quantity}"),
    True: N_("Contours: {quantity}; the model fails Fisher's test"),
}
POINTS = 15  # along each side of a map
MOST_PAIRS = 6  # those of four factors; six factors would fill the page with fifteen figures


@drawing
def surfaces(study: Study, run: Run) -> Items:
    pairs = list(combinations(study.factors, 2))
    if len(pairs) > MOST_PAIRS:
        pairs = [pair for pair in pairs if "n_rpm" in pair]
        yield "With so many factors, each is drawn against the speed only."
    titles = {response: titled(study, response) for response in study.responses}
    caption = _("The response surfaces.") if len(titles) > 1 else _("The response surface.")
    for pair in pairs:
        name = "extra-surfaces"
        if list(pair) != CRANK_AND_SPEED:
            name += "".join(f"-x{study.factors.index(factor) + 1}" for factor in pair)
        data = study.section(pair, POINTS)
        yield _maps(study, name, caption, data, titles)
    if study.file or run.rig.has_papers_geometry:
        yield from _predictions(study, run)


@drawing
def power_surfaces(study: Study) -> Items:
    torques = [name for name in study.lobes if name not in study.peaks] or study.peaks
    if not torques:
        yield "No response is a torque, so the surfaces of $N = M\\omega_k$ are left out."
        return
    data = study.section(CRANK_AND_SPEED, POINTS)
    data = data.drop(columns=[name for name in study.responses if name not in torques])
    data[torques] = data[torques].mul(data["n_rpm"] * np.pi / 30, axis=0)
    titles = {name: _(POWERS[study.lobes[name]]) for name in torques}
    caption = _(r"The power $M\omega_k$, from the regression equations of the moment.")
    picture = _maps(study, "extra-power", caption, data, titles)
    yield replace(picture, data=data.rename(columns={name: f"{name}_w" for name in torques}))


def _maps(
    study: Study, name: str, caption: str, data: pd.DataFrame, titles: Mapping[str, str]
) -> Picture:
    """A panel for each of `titles`, over the first two columns of `data`."""
    pair = list(data.columns[:2])
    figure, grid = charts.panels(len(titles), 2, 3.45, 2.5)
    across, up = (data[factor].to_numpy().reshape(POINTS, POINTS) for factor in pair)
    runs = study.plan[pair].drop_duplicates().to_numpy()
    meanings: list[str] = []
    for axes, (response, title) in zip(grid, titles.items(), strict=True):
        heights = data[response].to_numpy().reshape(POINTS, POINTS)
        charts.contours(axes, across, up, heights, clear_of=runs)
        axes.plot(*runs.T, "o", ls="", mfc="white", mec="black", ms=4, clip_on=False)
        failed = study.fits[response].fisher.passed is False
        if len(grid) == 1:
            meanings.append(_(ALONE[failed], quantity=title))
        else:
            meanings.append(_(FAILED, quantity=title) if failed else title)
    _label_the_outer_axes(grid, *(_axis(study, factor) for factor in pair))
    key = charts.lettered(grid, meanings)
    sentences = [caption, _held(study, pair), _("Circles mark the levels of the runs.")]
    caption = joined(" ", filter(None, sentences)) + origin(study)
    return Picture(name, caption, figure, data, key=key, note=remark(study))


def _label_the_outer_axes(grid: Sequence[Axes], xlabel: str, ylabel: str) -> None:
    """All the panels have the same axes, so only those at the bottom and on the left name them."""
    across = len({axes.get_position(original=True).x0 for axes in grid})
    for number, axes in enumerate(grid):
        is_lowest, is_first = number + across >= len(grid), number % across == 0
        axes.set(xlabel=xlabel if is_lowest else "", ylabel=ylabel if is_first else "")
        axes.tick_params(labelbottom=is_lowest, labelleft=is_first)
        axes.locator_params(nbins=4, steps=[1, 2, 5, 10])


def _axis(study: Study, factor: str) -> str:
    if factor in AXES:
        return _(AXES[factor])
    before, symbol, after = around_symbol(titled(study, factor))
    return charts.literal(before) + (symbol and f"${symbol}$") + charts.literal(after)


def _held(study: Study, varied: Sequence[str]) -> str:
    centres = study.coding.levels.centre.drop(list(varied))
    held = [_level(study, str(name), value) for name, value in centres.items()]
    return _("Held at the centre of the plan: {levels}.", levels=joined("; ", held)) if held else ""


def _level(study: Study, factor: str, value: float) -> str:
    if factor == "r_mm":
        return _("$r$ = {r:g} mm", r=value)
    if factor == "n_rpm":
        return _("$n_k$ = {n:g} rpm", n=value)
    title = titled(study, factor)
    name, unit = split_unit(title)
    if (symbol := around_symbol(title)[1]) == symbols(study)[factor]:
        name = formula(symbol)
    return name + " = " + significant(value, 6) + f" {unit}".rstrip()


def _predictions(study: Study, run: Run) -> Items:
    centre = study.coding.levels.centre
    point = centre.to_frame().T.assign(r_mm=run.r_mm, n_rpm=run.rpm)
    usable = {name: fit for name, fit in study.fits.items() if fit.fisher.passed is not False}
    with warnings.catch_warnings(
        record=True, action="always", category=ExtrapolationWarning
    ) as caught:
        found = [
            f"{plain(titled(study, name))} = {significant(fit.predict(point).iloc[0], 4)}"
            for name, fit in usable.items()
        ]
    if not found:
        return
    where = setting(run) if study.file else f"{setting(run)} on the paper's rig"
    if study.further_factors:
        where += ", with the other factors at the centre of the plan"
    outside = " **This run lies outside the plan, so these are extrapolations.**" if caught else ""
    yield f"For {where}, the surfaces that did not fail Fisher's test give: {'; '.join(found)}.{outside}"
