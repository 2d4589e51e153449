"""Part II of the force lesson: sensor records, and what they are reduced to."""

from collections import Counter
from collections.abc import Sequence

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from drawings.force import MOMENT_AXIS, load_in_theory, setting
from drawings.force_experiment import mark, origin
from fourbar.experiment.campaign import RunRecord
from fourbar.experiment.comparison import FACTORS, Study
from fourbar.experiment.overlay import Overlay, Recording
from fourbar.experiment.rig import Rig, Run
from fourbar.io.reading import Reading
from fourbar.records.reduction import Reduction, SpeedSource
from fourbar.report.charts import BLUE, CRANK_AXIS, RED, chart, panels
from fourbar.report.drawing import Items, Picture, Table, drawing
from fourbar.report.labels import N_, _
from fourbar.report.statements import Choice
from fourbar.report.tables import Column

SOURCES = {
    SpeedSource.STATED: N_("as stated"),
    SpeedSource.ANGLE: N_("from the angle column"),
    SpeedSource.COLUMN: N_("from the speed column"),
    SpeedSource.TORQUE: N_("from the torque, near the set speed"),
    SpeedSource.GUESS: N_("guessed from the torque"),
    SpeedSource.SET: N_("as set, not measured"),
}
SOURCE_SENTENCES = {
    SpeedSource.STATED: N_("The speed is the one stated."),
    SpeedSource.ANGLE: N_("The speed was found from the recorded angle."),
    SpeedSource.COLUMN: N_("The speed was recorded with the torque."),
    SpeedSource.TORQUE: N_("The speed was found from the recorded torque."),
    SpeedSource.GUESS: N_("The speed is a guess from the recorded torque."),
    SpeedSource.SET: N_("The speed is the one set, and was not measured."),
}
_STRETCHES = 1500  # of a whole record: each is about a dot wide
_SIMULATED_POINTS = 700


def _thin_line(share: float) -> float:
    return share * float(matplotlib.rcParams["lines.linewidth"])


def _layout(reading: Reading) -> str:
    """All that was decided about a file, apart from its name and its length."""
    parts = [] if reading.sheet is None else [f"sheet {reading.sheet!r}"]
    header = reading.header_line
    parts.append("no header" if header is None else f"header on line {header}")
    parts += map(str, reading.columns)
    if reading.step is not None:
        source = "the rate given" if reading.step_line is None else f"line {reading.step_line}"
        parts.append(f"samples {reading.step:.6g} s apart, by {source}")
    return "; ".join(parts)


def _zero(reduced: Reduction) -> str:
    done = f"{reduced.zero:.3g} N·m was subtracted" if reduced.zero else "nothing was subtracted"
    if reduced.rest_level is None:
        return f"{done}; no rest was found"
    return f"{done}; at rest the sensor reads {reduced.rest_level:.3g} N·m"


def _choices(recording: Recording) -> Items:
    reduced = recording.reduction
    if reduced.reading:
        yield Choice("Record", f"{recording.file}: {_layout(reduced.reading)}")
    yield Choice("Speed of the record", f"{reduced.rpm:.4g} rpm, {SOURCES[reduced.speed_source]}")
    yield Choice("Zero of the record", _zero(reduced))


def _whole_record(recording: Recording) -> Picture:
    """Each stretch keeps its highest and its lowest sample, so that a spike shows."""
    trace, reduced = recording.trace.reset_index(drop=True), recording.reduction
    stretches = trace["torque"].groupby(trace.index * _STRETCHES // len(trace))
    shown = trace.loc[np.union1d(stretches.idxmin(), stretches.idxmax())]
    if "time" in trace:
        column, label, along = "time_s", _("Time (s)"), shown["time"]
        start, stop = reduced.start, reduced.stop
        caption = _(
            "The whole record of the moment $M$. The shaded stretch, {start:g} s to {stop:g} s, "
            "was analysed.",
            start=round(start, _decimals(reduced)),
            stop=round(stop, _decimals(reduced)),
        )
    else:
        column, label = "turned_deg", _("Angle turned (°)")
        along = np.degrees(abs(shown["angle"] - trace["angle"][0]))
        start, stop = (6 * reduced.rpm * time for time in (reduced.start, reduced.stop))
        caption = _("The whole record of the moment $M$. The shaded stretch was analysed.")
    if reduced.flawed_turns:
        left_out = _("Turns in it that were left out for a flaw: {n}.", n=reduced.flawed_turns)
        caption += " " + left_out
    data = pd.DataFrame({column: along, "record_nm": shown["torque"]})
    axes = chart(data, label, _(MOMENT_AXIS), {"record_nm": _("record")})
    axes.lines[0].set_linewidth(_thin_line(0.3))
    axes.axvspan(start, stop, color="0.85", zorder=0, label=_("steady turns"))
    caption += mark(recording.simulated)
    return Picture("extra-whole-record", caption, axes, data, note=_file_note(recording))


def _decimals(reduced: Reduction) -> int:
    """Of a time in seconds, to show about a twentieth of a turn."""
    return int(np.ceil(np.log10(20 * reduced.rpm / 60)))


def _file_note(recording: Recording) -> str:
    return _("The record is the file {file}.", file=recording.file) if recording.file else ""


def _over_the_model(run: Run, recording: Recording) -> Picture:
    reduced, overlay = recording.reduction, recording.overlay
    data = pd.DataFrame(
        {"phi_deg": range(360), "record_nm": overlay.record, "model_nm": overlay.model}
    )
    curves = {"record_nm": _("record, mean turn"), "model_nm": _("model")}
    axes = chart(data, _(CRANK_AXIS), _(MOMENT_AXIS), curves)
    caption = _(
        "The record's mean turn, shifted in angle to fit, and the model's moment $M$ at "
        "$r$ = {r:g} mm and $n_k$ = {n:.4g} rpm. Turns averaged: {turns}.",
        r=run.r_mm,
        n=reduced.rpm,
        turns=reduced.revolutions,
    )
    caption += " " + load_in_theory(run.rig) + mark(recording.simulated)
    return Picture("fig12-record", caption, axes, data, note=_file_note(recording))


def _simulated(run: Run, recording: Recording) -> Picture:
    data = recording.trace[recording.trace.time < 3 * 60 / run.rpm]
    data = data.set_axis(["time_s", "simulated_nm"], axis=1)[:: len(data) // _SIMULATED_POINTS + 1]
    axes = chart(data, _("Time (s)"), _(MOMENT_AXIS), {"simulated_nm": ""})
    axes.lines[0].set_linewidth(_thin_line(0.5))
    axes.set_title(_("SIMULATED: the model plus noise, not a measurement"), color=RED)
    caption = _("Three turns of a simulated sensor record, for {setting}.", setting=setting(run))
    caption += " " + load_in_theory(run.rig)
    return Picture("fig12-record", caption, axes, data)


@drawing
def record(run: Run, recording: Recording) -> Items:
    if recording.file:
        yield from _choices(recording)
        yield _whole_record(recording)
        yield _over_the_model(run, recording)
    else:
        yield _simulated(run, recording)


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
    layout += [Column(_(name), data[name], digits=4) for name in (kind, "model")]
    caption = _(
        "The record's means and peaks, beside the model's for $r$ = {r:g} mm. "
        "Whole turns analysed: {turns}.",
        r=run.r_mm,
        turns=found.revolutions,
    )
    caption += " " + _(SOURCE_SENTENCES[found.speed_source]) + " " + load_in_theory(run.rig)
    if found.zero:
        caption += " " + _("A zero of {zero:.3g} N·m was subtracted.", zero=found.zero)
    caption += mark(recording.simulated)
    yield Table("extra-record", caption, data, layout, note=_file_note(recording))


def _counted(values: Sequence[str]) -> str:
    """Each different value, with the number of records that have it."""
    counts = Counter(values)
    if len(counts) == 1:
        return values[0]
    return " | ".join(f"{count} of {len(values)}: {value}" for value, count in counts.items())


def _common_choices(every: Sequence[Reduction]) -> Items:
    layouts = [_layout(each.reading) for each in every if each.reading]
    yield Choice("Records of the plan", _counted(layouts))
    yield Choice("Their speeds", _counted([SOURCES[each.speed_source] for each in every]))


def _table_of_records(study: Study, every: Sequence[RunRecord]) -> Table:
    data = pd.DataFrame(
        {
            "record": each.file,
            "r_mm": each.r_mm,
            "n_rpm": each.n_rpm,
            "speed_rpm": each.reduction.rpm,
            "revolutions": each.reduction.revolutions,
            "turn_maximum": each.reduction.turn_maximum,
            "turn_minimum": each.reduction.turn_minimum,
            "warnings": "; ".join(each.warnings),
            "speed_source": str(each.reduction.speed_source),
            "zero_nm": each.reduction.zero,
            "rest_nm": np.nan if each.reduction.rest_level is None else each.reduction.rest_level,
            "read_as": _layout(each.reduction.reading) if each.reduction.reading else "",
        }
        for each in every
    )
    speed, peaks = _("speed (rpm)"), _("the mean turn's peaks (N·m)")
    sources = [_(SOURCES[each.reduction.speed_source]) for each in every]
    layout = [
        Column(_("record"), data["record"]),
        Column(_("crank $r$ (mm)"), data["r_mm"]),
        Column(_("set"), data["n_rpm"], group=speed),
        Column(_("used"), data["speed_rpm"], group=speed, digits=4),
    ]
    caption = _("The speed and the steady turns of each record.")
    if len(set(sources)) > 1:
        layout.append(Column(_("source"), sources, group=speed))
    else:
        caption += " " + _(SOURCE_SENTENCES[every[0].reduction.speed_source])
    layout.append(Column(_("turns"), data["revolutions"], 0))
    for lobe in ("maximum", "minimum"):
        layout.append(Column(_(lobe), data[f"turn_{lobe}"], group=peaks, digits=4))
    if data["rest_nm"].notna().any():
        layout.append(Column(_("at rest (N·m)"), data["rest_nm"], digits=3))
    if data["zero_nm"].any():
        layout.append(Column(_("zero subtracted (N·m)"), data["zero_nm"], digits=3))
    if data["warnings"].any():
        layout.append(Column(_("warnings"), data["warnings"]))
    return Table("extra-records", caption + origin(study), data, layout)


def _draw_run(axes: Axes, first: RunRecord, repeats: Sequence[Overlay]) -> None:
    for overlay in repeats:
        axes.plot(overlay.record, "-", color=BLUE, lw=_thin_line(0.4))
    model = np.mean([overlay.model for overlay in repeats], 0)
    axes.plot(model, "--", color=RED, lw=_thin_line(0.7))
    title = _("{r:g} mm, {n:g} rpm", r=first.r_mm, n=first.n_rpm)
    axes.set(title=title, xlim=(0, 360), xticks=[0, 180, 360])


def _mean_turns(
    study: Study, every: Sequence[RunRecord], overlays: Sequence[Overlay], rig: Rig
) -> Picture:
    settings = pd.DataFrame([(each.r_mm, each.n_rpm) for each in every], columns=FACTORS)
    runs = [list(rows.index) for _levels, rows in settings.groupby(FACTORS, sort=False)]
    figure, grid = panels(len(runs), 3, 2.3, 1.9, fewest=2)
    for axes, rows in zip(grid, runs, strict=True):
        _draw_run(axes, every[rows[0]], [overlays[row] for row in rows])
    size = matplotlib.rcParams["axes.labelsize"]
    figure.supxlabel(_(CRANK_AXIS), size=size)
    figure.supylabel(_(MOMENT_AXIS), size=size)
    names = [_("records"), _("model")]
    figure.legend(grid[0].lines[-2:], names, loc="outside upper center", ncols=2)
    data = pd.concat(
        pd.DataFrame(
            {
                "record": every[row].file,
                "phi_deg": range(360),
                "record_nm": overlays[row].record,
                "model_nm": overlays[row].model,
            }
        )
        for rows in runs
        for row in rows
    )
    caption = _(
        "Each record's mean turn, shifted in angle to fit, and the model's moment $M$ at the "
        "records' speed."
    )
    caption += " " + load_in_theory(rig)
    return Picture("extra-mean-turns", caption + origin(study), figure, data)


@drawing
def records(
    study: Study, every: Sequence[RunRecord], overlays: Sequence[Overlay], rig: Rig
) -> Items:
    if every:
        yield from _common_choices([each.reduction for each in every])
        yield _table_of_records(study, every)
        yield _mean_turns(study, every, overlays, rig)
