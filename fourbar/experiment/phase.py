"""The crank's angle against time, found from the torque alone.

The torque repeats every turn, and its second harmonic is the strongest. That harmonic's phase
is twice the crank angle, however the speed drifts.
"""

import numpy as np

from fourbar.experiment.errors import DataError
from fourbar.experiment.table import Array

_GRID = 64  # samples a turn
_FEWEST_TURNS = 1.25  # a period shows only once some of it repeats


def turns_from_torque(time: Array, torque: Array) -> Array:
    """The turns made by each of `time`, from zero."""
    time = time - time[0]
    if len(time) < 16 or not np.ptp(torque):
        raise DataError("the torque does not vary, or is too short to show one turn")
    even = np.interp(np.linspace(0, time[-1], len(time)), time, torque)
    cycles = _strongest(even, len(even))
    # A drifting speed smears the second harmonic more than the first; short stretches do not.
    cycles = _strongest(even, min(len(even), max(64, int(16 * len(even) / cycles))))
    turns = _track(time, torque, cycles / 2)
    count, strengths = turns[-1], _harmonics(turns, torque)[0]
    # At low speed weight outdoes inertia. What looked like one turn is then two alike.
    odd = strengths[::2].max()
    if count > 1 and odd < 0.03 * strengths[1] and strengths[3] > max(4 * odd, strengths[1] / 100):
        turns = 2 * turns
    if turns[-1] < _FEWEST_TURNS:
        raise DataError(
            f"the record holds under one turn, or too little more: finding the speed takes "
            f"{_FEWEST_TURNS} turns, and twice that if the torque has one lobe of each sign a turn"
        )
    if _harmonics(turns, torque)[1] > 0.5 or (np.diff(turns) <= 0).any():
        raise DataError("the torque does not repeat steadily, so the speed must be given")
    return turns


def _strongest(samples: Array, length: int) -> float:
    """The strongest frequency in stretches of `length` samples, in cycles a record."""
    stretches = np.lib.stride_tricks.sliding_window_view(samples, length)[:: length // 2]
    window = np.hanning(length) if length < len(samples) else 1
    size = 1 << (max(length, 2**13) - 1).bit_length() + (length < 2**17) * 2
    power = np.zeros(size // 2 + 1)
    for stretch in stretches[:: len(stretches) // 40 + 1]:
        power += abs(np.fft.rfft((stretch - stretch.mean()) * window, size)) ** 2
    return max(1, int(power.argmax())) * len(samples) / size


def _track(time: Array, torque: Array, count: float) -> Array:
    """Refine a steady guess of `count` turns."""
    turns: Array = time * count / time[-1]
    if count < 4:
        width = 0.3
        for _ in range(6):  # too short to show a drift: find the steady speed that fits best
            scales = 1 + np.linspace(-width, width, 25)
            scales = scales[scales * turns[-1] > min(1.2, turns[-1])]
            grid, values = _resample(turns, torque)
            turns = turns * min(scales, key=lambda scale: _fit(grid * scale, values)[1])
            width /= 6
        return turns
    for _ in range(6):
        grid, values = _resample(turns, torque)
        # A mean over one turn cancels every other harmonic.
        box = np.ones(_GRID) / _GRID
        second = np.convolve(values * np.exp(-4j * np.pi * grid), box, "valid")
        middle = np.convolve(grid, box, "valid")
        lag = np.unwrap(np.angle(second)) / (4 * np.pi)
        # The first and last half turn carry on the trend of their neighbours.
        head, tail = (np.polyfit(middle[s], lag[s], 1) for s in (np.s_[:_GRID], np.s_[-_GRID:]))
        knots = np.r_[0, middle[::8], turns[-1]]
        lag = np.r_[np.polyval(head, 0), lag[::8], np.polyval(tail, turns[-1])]
        turns = turns + np.interp(turns, knots, lag - lag[0])
        if (np.diff(turns) <= 0).any():
            break
    return turns


def _resample(turns: Array, torque: Array) -> tuple[Array, Array]:
    """The mean torque in each 64th of a turn, with the middles of those steps."""
    edges = np.arange(0, max(turns[-1], 0.1), 1 / _GRID)
    area = np.r_[0, np.cumsum(np.diff(turns) * (torque[1:] + torque[:-1]) / 2)]
    return edges[1:] - 0.5 / _GRID, np.diff(np.interp(edges, turns, area)) * _GRID


def _harmonics(turns: Array, torque: Array) -> tuple[Array, float]:
    return _fit(*_resample(turns, torque))


def _fit(turns: Array, values: Array) -> tuple[Array, float]:
    """The sizes of harmonics 1 to 6, and the share of the variance that they leave over."""
    angles = 2 * np.pi * np.outer(turns, np.arange(1, 7))
    basis = np.column_stack([np.cos(angles), np.sin(angles), np.ones(len(turns))])
    weights = np.linalg.lstsq(basis, values)[0]
    left = np.var(values - basis @ weights) / (np.var(values) or 1)
    return np.hypot(weights[:6], weights[6:12]), float(left)
