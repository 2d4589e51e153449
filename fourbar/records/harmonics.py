"""Least-squares fits of a turn's harmonics to a torque: steps 2 and 3 of `speed`."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar

from fourbar.arrays import Reals, Vectors
from fourbar.records.steady import MEDIAN_TO_SIGMA, Rotation, longest_run, weighted_median

FEWEST_TURNS = 1.25  # a period shows only once some of it repeats
_HARMONICS = 8  # are enough to shape a linkage's torque
_SAMPLES_PER_HARMONIC = 6  # leave two thirds of the samples to show the noise
_MOST_SAMPLES = 12_000  # in one fit: more tell nothing new
_NOISE_BAND = 0.4, 2.2  # a harmonic is weighed against the noise between these multiples of it,
_NOISE_LINES = 12  # or against this many lines of the spectrum, if that band has fewer
_FEWEST_WINDOWS = 5  # to tell a drift of the phase from its scatter
_OVERLAP = 4  # a window starts every quarter of its length
_CLEAR_PHASE = 0.12  # rad: with a scatter below this, no cycle is miscounted
_FADED = 0.35  # of its usual size: the harmonic has gone, as at rest or at another speed
_GAP_STEPS = 2.5  # a step so many times the usual one has lost samples
_TINY = 1e-300  # keeps the ratios of a perfect fit finite


@dataclass(frozen=True)
class Harmonics:
    rotation: Rotation
    order: int  # which harmonic is the strongest, so how many humps make a turn
    sizes: Reals  # of harmonics 1, 2, …, over that of the strongest
    surprises: Reals  # of each: −ln of the chance that noise would give it
    left: float  # the share of the torque's variance that the harmonics leave

    @property
    def windows(self) -> int:
        """How many windows that do not overlap were followed; none, at one constant speed."""
        return len(self.rotation.time) // _OVERLAP


def fit_harmonics(time: Reals, torque: Reals, rotation: Rotation, order: int) -> Harmonics:
    turns, torque, count = _prepared(time, torque, rotation, order)
    basis, normal = _basis(turns, count, turns[-1])
    inverse = np.linalg.inv(normal)
    coefficients = inverse @ (basis.T @ torque)
    residual = torque - basis @ coefficients
    waves = slice(-2 * count, None)
    sizes = np.hypot(*coefficients[waves].reshape(count, 2).T)
    energies = (coefficients**2 / inverse.diagonal())[waves].reshape(count, 2).mean(1)

    left = residual.var() / (np.var(residual + basis[:, waves] @ coefficients[waves]) + _TINY)
    surprises = _surprises(energies, residual, turns)
    return Harmonics(rotation, order, sizes / (sizes[order - 1] + _TINY), surprises, float(left))


def _surprises(energies: Reals, residual: Reals, turns: Reals) -> Reals:
    """Fisher's test of each harmonic against the noise beside it.

    Real noise is strongest in its slow lines. That slope is taken out first, as the one of a
    sample that remembers a share of the one before.
    """
    step, numbers = np.median(np.diff(turns)), np.arange(1, len(energies) + 1)
    lines = np.fft.rfftfreq(len(turns), step)  # in harmonics
    memory = max(0, residual[1:] @ residual[:-1] / (residual @ residual + _TINY))

    def whitening(harmonics: NDArray[np.number]) -> Reals:
        return np.asarray(abs(1 - memory * np.exp(2j * np.pi * step * harmonics)) ** 2)

    power = abs(np.fft.rfft(residual)) ** 2 / len(residual) * whitening(lines)
    # The fit has used up one line of the spectrum for each harmonic.
    free = np.where(lines < numbers[-1] + 0.5, 1 - 1 / max(turns[-1], 1), 1)
    surprises = []
    for number, energy in zip(numbers, energies * whitening(numbers), strict=True):
        low, high = np.searchsorted(lines, np.multiply(_NOISE_BAND, number))
        low = max(1, min(low, len(power) - _NOISE_LINES))
        band = slice(low, max(high, low + _NOISE_LINES))
        surprises.append(free[band].sum() * np.log1p(energy / (power[band].sum() + _TINY)))
    return np.array(surprises)


def best_uniform(time: Reals, torque: Reals, rotation: Rotation, order: int) -> Rotation:
    """The constant speed near that of `rotation` at which the harmonics fit best."""
    turns, torque, count = _prepared(time, torque, rotation, order)

    def misfit(scale: float) -> float:
        """Schwarz's criterion drops the high harmonics, which would fit noise at any speed."""
        basis, normal = _basis(turns * scale, count, turns[-1])
        parts = np.linalg.solve(np.linalg.cholesky(normal), basis.T @ torque)
        left = abs(torque @ torque - np.cumsum(parts**2))[1 - 2 * count :: 2] + _TINY
        criterion = len(turns) * np.log(left) + 2 * np.arange(count) * np.log(len(turns))
        return float(criterion[order - 1 :].min())

    # The spectrum has placed the strongest harmonic to half a cycle in the record.
    step = 1 / 8 / max(turns[-1] * order, 2)
    slowest = min(1, FEWEST_TURNS / rotation.count) - step  # under one turn, any curve fits
    rough = min(np.maximum(1 + step * np.arange(-4, 5), slowest), key=misfit)
    best = minimize_scalar(misfit, bounds=(rough - step, rough + step), options={"xatol": 1e-7})
    # One standard error away, the criterion is higher by one.
    rise = (misfit(best.x - step / 2) + misfit(best.x + step / 2)) / 2 - best.fun
    error = step / 2 / np.sqrt(max(rise, _TINY)) * rotation.count / 2
    return replace(rotation, turns=rotation.turns * best.x, error=error)


def follow(time: Reals, torque: Reals, rotation: Rotation, order: int) -> Rotation | None:
    """The turns, by the phase of harmonic `order` in a window that slides along the record.

    The window is the fewest turns that show the phase. None if the record is too short for that.
    """
    for doublings in range(int(np.ceil(np.log2(rotation.count / _FEWEST_WINDOWS)))):
        window = 2**doublings
        middles, phasors = _slide(time, torque, rotation, order, window)
        if (scatter := _phase_scatter(phasors)) < _CLEAR_PHASE:
            break
    else:
        return None
    size = np.asarray(abs(phasors), float)
    faded = size < _FADED * weighted_median(size[size > 0], size[size > 0] ** 2)
    # A knock upsets only the windows that hold it.
    first, last = longest_run(~faded, bridging=int(1.5 * _OVERLAP))
    start = rotation.when(middles[first]) if first else rotation.start
    stop = rotation.when(middles[last - 1]) if last < len(middles) else rotation.stop
    rotation = replace(rotation.between(start, stop), error=scatter / (2 * np.pi * order))
    for _ in range(3):  # each round cuts the windows closer to whole turns
        rotation = _corrected(time, torque, rotation, order, window)
    return rotation


def _prepared(
    time: Reals, torque: Reals, rotation: Rotation, order: int
) -> tuple[Reals, Reals, int]:
    """The samples' turns and torque, and how many harmonics they can show."""
    time, torque = (values[rotation.rows(time)][:_MOST_SAMPLES] for values in (time, torque))
    turns = rotation.at(time)
    below_nyquist = int(0.5 / np.median(np.diff(turns)) - 1 / 3)
    shown = min(below_nyquist, len(turns) // _SAMPLES_PER_HARMONIC)
    return turns, torque - torque.mean(), max(order, min(max(_HARMONICS, 3 * order), shown))


def _basis(turns: Reals, count: int, length: float) -> tuple[Reals, Reals]:
    """A zero that drifts, then each harmonic's cosine and sine; and their normal matrix."""
    terms = int(np.clip(length + 0.5, 2, 4))  # in a short record a cubic would pass for a hump
    waves = np.cumprod(np.tile(np.exp(2j * np.pi * turns)[:, None], count), axis=1)
    basis = np.column_stack([np.vander(2 * turns / turns[-1] - 1, terms), waves.view(float)])
    ridge = 1e-9 * len(basis)  # settles harmonics that the samples cannot tell apart
    return basis, basis.T @ basis + ridge * np.eye(basis.shape[1])


def _slide(
    time: Reals, torque: Reals, rotation: Rotation, order: int, window: float
) -> tuple[Reals, Vectors]:
    """Each window's middle, and its harmonic as a complex number; NaN if the window has a gap.

    Over whole turns the harmonics are orthogonal, so that the fit of one is a mean.
    """
    rows = rotation.rows(time)
    turns, torque = rotation.at(time[rows]), torque[rows]
    steps, spare = np.diff(turns), np.ptp(turns) - window
    middles = turns[0] + window / 2 + np.linspace(0, spare, int(_OVERLAP * spare / window) + 2)

    def means(values: NDArray[np.inexact]) -> Vectors:
        area = np.r_[0j, np.cumsum(steps * (values[1:] + values[:-1]) / 2)]
        before, after = (np.interp(middles + side * window / 2, turns, area) for side in (-1, 1))
        return np.asarray((after - before) / window)

    torque = torque - np.interp(turns, middles, means(torque).real)
    phasors = means(torque * np.exp(-2j * np.pi * order * turns))
    lost = means(np.r_[steps > _GAP_STEPS * np.median(steps), 0.0]).real
    return middles, np.where(lost < 0.05, phasors, np.nan)


def _phase_scatter(phasors: Vectors) -> float:
    """From the second differences of windows that do not overlap. A crank at rest has no say."""
    apart = _OVERLAP
    bends = phasors[2 * apart :] * phasors[: -2 * apart] * phasors[apart:-apart].conj() ** 2
    bends = bends[abs(bends) > 0]
    if len(bends) < len(phasors) / 4:
        return np.inf
    typical = weighted_median(abs(np.angle(bends)), np.sqrt(abs(bends)))
    return float(MEDIAN_TO_SIGMA * typical / np.sqrt(6))


def _corrected(
    time: Reals, torque: Reals, rotation: Rotation, order: int, window: float
) -> Rotation:
    """Add the angle by which the harmonic leads the rotation."""
    if rotation.count < 2 * window:
        return rotation
    middles, phasors = _slide(time, torque, rotation, order, window)
    clear = abs(phasors) > _FADED * np.median(np.nan_to_num(abs(phasors)))
    if clear.sum() <= _OVERLAP:
        return rotation
    lead = np.unwrap(np.angle(phasors[clear])) / (2 * np.pi * order)
    knots = _smooth(np.interp(middles[clear], rotation.turns, rotation.time))
    turns = _smooth(middles[clear] + lead)
    # The first and last half window carry on the trend of their neighbours.
    few = _OVERLAP + 2
    head = np.polyfit(knots[:few] - rotation.start, turns[:few], 1)[1]
    tail = np.polyfit(knots[-few:] - rotation.stop, turns[-few:], 1)[1]
    turns = np.r_[head, turns, tail] - head
    if (np.diff(turns) <= 0).any():
        return rotation
    return replace(rotation, time=np.r_[rotation.start, knots, rotation.stop], turns=turns)


def _smooth(values: Reals) -> Reals:
    """Over one window: a shorter ripple is another harmonic leaking in, and would feed itself."""
    padded = np.pad(values, _OVERLAP // 2, "reflect", reflect_type="odd")
    return np.convolve(padded, np.r_[0.5, np.ones(_OVERLAP - 1), 0.5] / _OVERLAP, "valid")
