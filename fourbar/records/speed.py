"""The crank's speed from its torque alone, by a least-squares fit of harmonics.

A torque that repeats every turn is a sum of harmonics of the speed.

1. The spectrum gives a trial speed. With a set speed, it is the one within 20 % whose harmonics
   add up to most. With none, the strongest line is tried as harmonic 1, 2, 3 and 4.
2. The strongest harmonic is fitted in a window that slides along the record. Its phase counts the
   turns however the speed drifts, and it fades at rest. A record too short or too noisy for that
   gets the one constant speed at which all the harmonics fit best, less an end that does not fit.
3. All the harmonics are fitted to the steady turns, and each is tested against the noise beside
   it. If noise could have given them, the record is refused.
4. No torque tells a turn from half a turn. So a set speed stands unless another fits far better,
   and without one the result is a guess: the shortest turn that holds every line.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fourbar.arrays import Reals
from fourbar.io.errors import DataError
from fourbar.records.harmonics import FEWEST_TURNS, Harmonics, best_uniform, fit_harmonics, follow
from fourbar.records.steady import Rotation, end_of, steady_part

FEWEST_PER_TURN = 7.84  # samples: eight show the peaks, and the speed may be 2 % off
NEAR = 0.78, 1.28  # the true speed over the set one: 20 % of either, and a margin
_FEWEST_SAMPLES = 16  # two turns of eight
_HIGHEST_ORDER = 12  # of the harmonics that are searched for near a set speed
_PER_HUMP = 32  # samples that are kept: means of more spare time and noise
_SLOW_CYCLES = 6  # lines with fewer in the record count for less, since a zero drifts
# Simulated noise gives so much evidence in about one record of 20, of 50, and in none of 400.
_WEAK, _SOME, _STRONG = 2.0, 4.0, 8.0
_CLEAR = 9.0  # the surprise of a harmonic that is surely there
_FAINT, _MARKED = 0.02, 0.25  # a harmonic's size over the strongest one's
_CLOSE_FIT = 0.03  # of the variance: a fit that leaves less needs no rival
_OVERTONE = 1.8  # a rival so many times faster is a harmonic or a vibration
_SURE_TURNS = 1.5  # in fewer, a stretch of the curve may pass for its repetition
_RAMP = 5  # an end whose loss shrinks the misfit so many times is a run-up or a coast-down,
_RAMP_TURNS = 10  # in a record of so few turns that one of them can do that,
_RAMP_SAMPLES = 64  # if so many samples remain: fewer may fit that well by chance


class OtherSpeed(DataError):
    """The torque repeats, but not at the speed that was set."""

    def __init__(self, rpm: float, near_rpm: float) -> None:
        super().__init__(
            f"the torque repeats as at {rpm:.4g} rpm, not within 20 % of the set {near_rpm:g} rpm; "
            "check the set speed, and the unit of time"
        )
        self.rpm = rpm


class Finding(NamedTuple):
    rotation: Rotation
    doubt: str = ""  # why the speed is a guess, if it is one


def is_near(rpm: float, near_rpm: float) -> bool:
    return NEAR[0] < rpm / near_rpm < NEAR[1]


def find_rotation(time: Reals, torque: Reals, near_rpm: float | None) -> Finding:
    """The steady turns, or a `DataError` that says why the torque does not show them."""
    if len(time) < _FEWEST_SAMPLES:
        raise _refusal(f"{len(time)} samples are too few to show the speed")
    if not np.ptp(torque):
        raise DataError("the torque does not vary; check the sensor, and the column that was read")
    if near_rpm is not None:
        return _from_set_speed(time, torque, near_rpm)
    if guess := _guess(time, torque):
        doubt = (
            "the torque does not show how many humps make a turn, so the speed may be twice or "
            "half that, or another multiple; give the speed that was set (near_rpm)"
        )
        return Finding(guess.rotation, doubt)
    two_humps = np.polynomial.Chebyshev.fit(time, torque, 10)  # this degree can follow no more
    if np.var(torque - two_humps(time)) < _CLOSE_FIT * torque.var():
        raise _refusal("the record holds under one turn, or too little more to repeat")
    raise _refusal("no period stands out in the torque")


def _refusal(cause: str) -> DataError:
    return DataError(f"{cause}; record more turns or the crank's angle, or give the speed (rpm)")


def _from_set_speed(time: Reals, torque: Reals, near_rpm: float) -> Finding:
    fit = _near(time, torque, near_rpm)
    if fit is None or fit.left > _CLOSE_FIT or fit.rotation.is_part:
        rows = fit.rotation.rows(time) if fit else slice(None)
        rival = _guess(time[rows], torque[rows])
        if rival and is_near(rival.rotation.rpm, near_rpm):
            fit = fit or rival
        elif fit and (other := _in_the_remainder(time, torque, fit.rotation, near_rpm)):
            fit = other
        elif rival and _is_far_better(time, torque, rival, fit):
            raise OtherSpeed(rival.rotation.rpm, near_rpm)
    if fit is None:
        raise _refusal(f"no period near the set {near_rpm:g} rpm stands out in the torque")
    if _evidence(fit, fit.order * fit.rotation.count) < _STRONG:
        return Finding(fit.rotation, "that period barely stands out from the noise")
    if fit.rotation.count < _SURE_TURNS:
        return Finding(fit.rotation, "too little of the torque repeats; record more turns")
    return Finding(fit.rotation)


def _in_the_remainder(
    time: Reals, torque: Reals, used: Rotation, near_rpm: float
) -> Harmonics | None:
    """At half the speed, two humps pass for two turns. So the rest of the record is tried too."""
    rows = max(time < used.start, time > used.stop, key=np.sum)
    guess = _guess(time[rows], torque[rows])
    agrees = guess and is_near(guess.rotation.rpm, near_rpm)
    return guess if guess and agrees and guess.rotation.count > 2 * FEWEST_TURNS else None


def _is_far_better(time: Reals, torque: Reals, rival: Harmonics, fit: Harmonics | None) -> bool:
    if rival.rotation.count < 2 * FEWEST_TURNS or _evidence(rival, len(time) / 2) < _STRONG:
        return False
    if fit is None:
        return True
    # Thinning lowers the noise, so both are fitted again to the same samples.
    samples = _thinned(time, torque, 2 * fit.rotation.rpm)
    ours, theirs = (
        fit_harmonics(*samples, each.rotation, each.order).left for each in (fit, rival)
    )
    return ours > max(2 * theirs, _CLOSE_FIT) and rival.rotation.rpm < _OVERTONE * fit.rotation.rpm


def _near(time: Reals, torque: Reals, near_rpm: float) -> Harmonics | None:
    rpms, sizes = _spectrum(*_thinned(time, torque, 2 * near_rpm))
    trials = np.geomspace(*NEAR, min(int(_HIGHEST_ORDER * near_rpm / rpms[1]) + 2, len(rpms)))
    orders = np.arange(1, _HIGHEST_ORDER + 1)[:, None]
    # A high line is the likelier to be a vibration, and a speed far from the set one is unlikely.
    lines = np.interp(orders * trials * near_rpm, rpms, sizes, right=0) / np.sqrt(orders)
    best = (lines.sum(0) * np.minimum(trials, 1 / trials)).argmax()
    fit = _fit(time, torque, trials[best] * near_rpm, int(lines[:, best].argmax()) + 1)
    if fit is None or not is_near(fit.rotation.rpm, near_rpm):
        return None
    return fit if _evidence(fit, fit.order * fit.rotation.count) > _WEAK else None


def _guess(time: Reals, torque: Reals) -> Harmonics | None:
    if len(time) < _FEWEST_SAMPLES:
        return None
    rpms, sizes = _spectrum(time, torque)
    one, two, three, four = (_fit(time, torque, rpms[sizes.argmax()] / n, n) for n in (1, 2, 3, 4))
    # Weight gives one hump a turn, but inertia or a load on both strokes gives two.
    usual = one if one and two and _has_one_hump(one, two, time) else two
    fit = next((fit for fit in (four, three, two) if fit and _has_own_lines(fit)), usual)
    return fit if fit and _evidence(fit, len(time) / 2) > _SOME else None


def _has_own_lines(fit: Harmonics) -> bool:
    """Whether a shorter turn would miss part of the torque. Over two humps need a marked line."""
    lines = _clear(fit, _FAINT if fit.order == 2 else _MARKED)
    return bool((np.gcd(lines, fit.order) == 1).any())


def _has_one_hump(one: Harmonics, two: Harmonics, time: Reals) -> bool:
    """Whether the hump has an overtone, far larger than the odd harmonics of two humps."""
    has_samples = len(time) > FEWEST_PER_TURN * one.rotation.count
    return has_samples and 2 in _clear(one, np.clip(4 * two.sizes[:3:2].max(), _FAINT / 2, 0.5))


def _clear(fit: Harmonics, size: float) -> NDArray[np.intp]:
    """The numbers of the harmonics that are surely there, and larger than `size`."""
    return np.flatnonzero((fit.surprises > _CLEAR) & (fit.sizes > size)) + 1


def _evidence(fit: Harmonics, tries: float) -> float:
    """The harmonics' surprises, less what noise gives each, and what so many tries would find."""
    numbers = np.arange(1, len(fit.surprises) + 1)
    by_chance = 1 + 2 * np.log(np.maximum(numbers, 2))
    gathered = fit.windows  # a phase that is followed bends to the noise of each window
    return float(np.maximum(fit.surprises - by_chance, 0).sum() - gathered - np.log(tries))


def _fit(time: Reals, torque: Reals, rpm: float, order: int) -> Harmonics | None:
    """Steps 2 and 3 from one trial speed; None if it leaves too few turns."""
    trial = Rotation.uniform(time[0], end_of(time), rpm)
    if trial.count < 1:
        return None
    time, torque = _thinned(time, torque, rpm * max(order, 2))

    def fitted(rotation: Rotation) -> Harmonics | None:
        if rotation.count < FEWEST_TURNS or len(time[rotation.rows(time)]) < _FEWEST_SAMPLES:
            return None
        return fit_harmonics(time, torque, rotation, order)

    if followed := follow(time, torque, trial, order):
        return fitted(steady_part(followed).straightened())
    fit = fitted(best_uniform(time, torque, trial, order))
    for part in trial.without_an_end():
        may_be_ramp = fit and fit.left > _FAINT**2 and FEWEST_TURNS < part.count < _RAMP_TURNS
        if may_be_ramp and len(time[part.rows(time)]) > _RAMP_SAMPLES:
            shorter = fitted(best_uniform(time, torque, part, order))
            if fit and shorter and fit.left > _RAMP * shorter.left:
                fit = shorter
    return fit


def _spectrum(time: Reals, torque: Reals) -> tuple[Reals, Reals]:
    """Frequencies in cycles a minute, and the size of the torque's line at each."""
    count = len(time)
    even = np.interp(np.linspace(time[0], time[-1], count), time, torque)
    for trend in (np.ones(count), np.linspace(-1, 1, count)):
        even -= trend * (trend @ even) / (trend @ trend)
    # Zeros after the record put the lines closer, which a short record needs.
    length = 2 ** int(np.ceil(np.log2(min(8 * count, max(count, 2**18)))))
    cycles = np.fft.rfftfreq(length) * (count - 1)
    sizes = abs(np.fft.rfft(even, length)) * np.minimum(cycles / _SLOW_CYCLES, 1)
    return 60 * cycles / np.ptp(time), np.asarray(sizes, float)


def _thinned(time: Reals, torque: Reals, humps_per_minute: float) -> tuple[Reals, Reals]:
    """Means of neighbouring samples."""
    size = max(1, int(len(time) / max(np.ptp(time) * humps_per_minute / 60, 1) / _PER_HUMP))
    kept = len(time) // size * size
    return time[:kept].reshape(-1, size).mean(1), torque[:kept].reshape(-1, size).mean(1)
