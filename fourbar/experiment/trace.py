"""A torque sensor's record, from a file into seconds, newton metres and rpm."""

from os import PathLike

import numpy as np
import pandas as pd

from fourbar.experiment.table import Array, read_sheet


def read_trace(path: str | PathLike[str]) -> pd.DataFrame:
    """Columns `time` (s), `torque` (N·m) and, if the file has a speed, `rpm`."""
    sheet = read_sheet(path)
    found = {
        "time": (sheet.require("time", "Time (s)"), "time"),
        "torque": (sheet.require("torque", "Torque (Nm)"), "torque"),
        "rpm": (sheet.find("speed"), "speed"),
    }
    trace = pd.DataFrame(
        {
            key: sheet.factor(name, quantity) * sheet.numbers(name)
            for key, (name, quantity) in found.items()
            if name
        }
    )
    if "rpm" in trace and len(trace) > 2 and (np.diff(trace["rpm"]) == 1).all():
        del trace["rpm"]  # a column n that only counts the rows
    if fault := time_fault(trace["time"].to_numpy()):
        raise sheet.error(*fault)
    trace.attrs["source"] = f"{sheet.path}, lines {sheet.lines[0]} to {sheet.lines[-1]}"
    return trace


def time_fault(time: Array) -> tuple[str, int] | None:
    steps = np.diff(time)
    if (bad := steps <= 0).any():
        row = int(bad.argmax())
        verb = "runs backwards" if steps[row] else "stands still (are its digits cut off?)"
        return f"time {verb}: {time[row + 1]:g} s follows {time[row]:g} s", row + 1
    if len(steps) and (bad := steps > 100 * np.median(steps)).any():
        row = int(bad.argmax())
        return f"time jumps from {time[row]:g} s to {time[row + 1]:g} s; rows are missing", row + 1
    return None
