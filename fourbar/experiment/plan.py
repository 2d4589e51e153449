"""A plan table of the crank-rocker rig, from either layout into one row per repeat."""

import re
from os import PathLike

import numpy as np
import pandas as pd

from fourbar.experiment import headers
from fourbar.experiment.table import Array, Sheet, read_sheet

# Headings of columns that hold no measurement: counters, dates and coded levels.
_BOOKKEEPING = re.compile(
    r"(run|test|exp)(no|number)?|(notes?|comments?)\d*|no|n|id|index|column\d+|repeat|rep|replicate|trial|опыт|номер"
    r"|номеропыта|noопыта|повтор|повторность|date|дата|"
    r"([xх]\d)+\d*(/\d)?"
)
_BOTCHED = re.compile(r"\(?[-+−]?\d+[.,]?\d*\s?[^\d\s]{0,4}")  # such as (1.5), 1.5- or 1.5 Nm
_MEANS = {"mean", "average", "avg", "средний", "среднее", "ср", "mср", "мср", "mcp"}
_HIGHEST = {"max", "maximum", "mmax", "максимальный", "макс"}
_LOWEST = {"min", "minimum", "mmin", "минимальный", "мин"}
_PEAKS = {"peak"} | _HIGHEST | _LOWEST
_TORQUE = {"torque", "moment", "m", "момент", "м"}
_TORQUE_WORDS = _TORQUE | {"y", "t", "trial", "repeat", "positive", "negative", "крутящий"}
_MEAN = re.compile("mean|average|avg|ymean|ybar|ȳ|y|среднее")


def read_plan(path: str | PathLike[str]) -> pd.DataFrame:
    """Columns `r_mm`, `n_rpm` and one for each response, with NaN for a repeat not made.

    Headings that differ only in a number (`y1`, `y2`) are repeats of one response. A response
    with both signs in every run is split into `<name>_positive` and `<name>_negative`.
    """
    sheet = read_sheet(path)
    crank, speed = sheet.require("crank", "r_mm"), sheet.require("speed", "n_rpm")
    levels = pd.DataFrame(
        {
            "r_mm": sheet.numbers(crank, blanks=True) * sheet.factor(crank, "crank"),
            "n_rpm": sheet.numbers(speed, blanks=True) * sheet.factor(speed, "speed"),
        }
    ).round(9)
    groups = _responses(sheet, [name for name in sheet.columns if name not in (crank, speed)])
    readings = {
        name: np.column_stack([_readings(sheet, column) for column in columns])
        for name, columns in groups.items()
    }
    together = np.hstack(list(readings.values()))
    for row in map(int, np.flatnonzero(levels.isna().any(axis=1))):
        # The paper prints a run's negative lobe on a second line, without its levels.
        second_line = row and levels.iloc[row].isna().all()
        if not (second_line and np.nansum(together[row]) * np.nansum(together[row - 1]) < 0):
            raise sheet.error(f"no value under {crank!r} or {speed!r}", row)
    if (empty := np.isnan(together).all(axis=1)).any():
        raise sheet.error("this row holds no measurement", int(empty.argmax()))

    runs = pd.MultiIndex.from_frame(levels.ffill())
    responses = {}
    for name, values in readings.items():
        series = pd.Series(values.ravel(), runs.repeat(values.shape[1])).dropna()
        by_run = series.groupby(level=[0, 1])
        if ((by_run.min() < 0) & (by_run.max() > 0)).all():
            responses[f"{name}_positive"] = series[series >= 0]
            responses[f"{name}_negative"] = series[series < 0]
        else:
            responses[name] = series
    numbered = {
        name: series.to_frame().set_index(series.groupby(level=[0, 1]).cumcount(), append=True)[0]
        for name, series in responses.items()
    }
    return pd.concat(numbered, axis=1, sort=False).droplevel(2).reset_index()


def lobe_of(response: pd.Series, unnamed: str = "mean") -> str | None:
    """The field of `fourbar.lobes` that a response measures, by its name and sign.

    A bare `torque` or `y` is taken as `unnamed`, a "mean" or a "peak". Any other name gives None,
    and so does a sign that contradicts the name.
    """
    if not (words := _names_torque(str(response.name))):
        return None
    peak = bool(words & _PEAKS) or (unnamed == "peak" and not words & _MEANS)
    positive, negative = ("maximum", "minimum") if peak else ("mean_positive", "mean_negative")
    if response.mean() > 0:
        return None if words & (_LOWEST | {"negative"}) else positive
    return None if "positive" in words else negative


def _names_torque(name: str) -> set[str]:
    """The words of `name`, if they all speak of a torque."""
    words = set(re.findall(r"[^\W_]+", name.casefold()))
    return words if words <= _MEANS | _PEAKS | _TORQUE_WORDS else set()


def _responses(sheet: Sheet, names: list[str]) -> dict[str, list[str]]:
    """Each response's name, with the columns that hold its repeats."""
    groups: dict[str, list[str]] = {}
    for name in names:
        label = headers.split_unit(name)[0]
        stem = re.fullmatch(r"(.*?)[\s_№#]*\d+(?:\.0)?", label)
        # A column of words is a note, unless its heading or its cells suggest a measurement.
        cells = [cell for cell in sheet.columns[name][:50].tolist() if cell]
        botched = 2 * sum(bool(_BOTCHED.fullmatch(cell)) for cell in cells) > len(cells)
        measured = sheet.is_numeric(name) or botched or stem or _names_torque(label)
        blank = (sheet.columns[name] == "").all()
        if measured and not blank and not _BOOKKEEPING.fullmatch(headers.squeeze(name)):
            groups.setdefault((stem[1].casefold() or "y") + "#" if stem else name, []).append(name)
    repeats = any(len(columns) > 1 for columns in groups.values())
    responses = {}
    for key, columns in groups.items():
        columns.sort(key=lambda name: [int(digits) for digits in re.findall(r"\d+", name)])
        label, unit = headers.split_unit(columns[0])
        if len(columns) > 1:
            label = key[:-1]
        elif repeats and _MEAN.fullmatch(headers.squeeze(label)):
            continue
        name = "_".join(label.casefold().split()) if _names_torque(label) else label
        # Torques are converted to N·m, so their unit leaves the name; other units stay.
        if unit and not headers.unit_factor("torque", unit):
            name = f"{label} ({unit})" if len(columns) > 1 else columns[0]
        if name in responses:
            raise sheet.error(f"two columns hold {name!r}")
        responses[name] = columns
    if not responses:
        raise sheet.error("no column of measurements beside the crank length and the speed")
    return responses


def _readings(sheet: Sheet, name: str) -> Array:
    label, unit = headers.split_unit(name)
    if _names_torque(re.sub(r"\d", "", label)) & _TORQUE and not _names_torque(unit):
        return sheet.numbers(name, blanks=True) * sheet.factor(name, "torque")
    return sheet.numbers(name, blanks=True) * (headers.unit_factor("torque", unit) or 1)
