"""What could explain the gap between theory and measurement, judged on runs left out of the fit.

1. Each suspect changes the model's moment in a known way, by an unknown size.
2. The changed moment is reduced as a record is, to its lobe means and peaks. That gives a k for
   each measurement.
3. `search` finds the size that brings k nearest to 1, leaving out each run in turn.
4. The suspect's error is the rms of k − 1 on the runs left out. Two suspects are compared by
   a paired test over those runs.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from scipy import special

import fourbar as fb
from fourbar.arrays import Reals
from fourbar.experiment import search
from fourbar.experiment.comparison import Study
from fourbar.experiment.rig import Rig, Run

DAMPING = 0.1  # of an elastic drive; on the paper's runs, half or twice as much changes little
# With fewer runs, even a suspect that wins on every one may do so by chance: 2/2⁵ exceeds 5 %.
FEWEST_RUNS = 6
_SAMPLES = 360
_JUST_PAST = 1e-6  # radians: at a dead point itself, rounding would decide which way a load acts
_TINY = 1e-100  # keeps 0/0 at zero
_SAME_ERROR = 1e-9  # errors this close differ by rounding, which must not decide between them

# Sizes are searched from nothing until their moment is so many times the torque that is to be
# explained. Below the small share, a size hardly shows, and even steps will do.
_SMALL_SHARE, _LARGEST_SHARE = 0.01, 30
_STEPS = 30
_STEPS_OF_RESONANCE = 60  # its valleys are as narrow as twice the damping
_HIGHEST_HARMONIC = 30  # a drive that resonates above this multiple of the speed is nearly rigid


class Cause(StrEnum):
    """A size is in mm of friction radius, N·m, kg·m², or Hz. Backward is counter-clockwise."""

    NOTHING = ""
    FRICTION = "friction"
    FRICTION_BACKWARD = "friction backward"
    LOAD = "load"
    LOAD_BACKWARD = "load backward"
    OFFSET = "offset"
    PEAKS = "peaks"
    INERTIA = "inertia"
    ELASTIC = "elastic"


LOADS = Cause.LOAD, Cause.LOAD_BACKWARD
FRICTIONS = Cause.FRICTION, Cause.FRICTION_BACKWARD
_OUTWARD = {"maximum": 1, "minimum": -1}


class Suspect(NamedTuple):
    cause: Cause
    scaled: bool = False  # with a common scale on top
    raised: bool = False  # with both peaks raised as well

    @property
    def sizes(self) -> int:
        """How many numbers are fitted."""
        return [self.cause is not Cause.NOTHING, self.scaled, self.raised].count(True)

    @property
    def raises_peaks(self) -> bool:
        return self.raised or self.cause is Cause.PEAKS


# In the order of the rows of extra-gap.csv, so a new one goes last.
SUSPECTS = (
    Suspect(Cause.NOTHING),
    Suspect(Cause.FRICTION),
    Suspect(Cause.FRICTION_BACKWARD),
    Suspect(Cause.LOAD),
    Suspect(Cause.OFFSET),
    Suspect(Cause.PEAKS),
    Suspect(Cause.INERTIA),
    Suspect(Cause.NOTHING, scaled=True),
    Suspect(Cause.FRICTION, scaled=True),
    Suspect(Cause.FRICTION_BACKWARD, scaled=True),
    Suspect(Cause.PEAKS, scaled=True),
    Suspect(Cause.LOAD_BACKWARD),
    Suspect(Cause.LOAD, scaled=True),
    Suspect(Cause.LOAD_BACKWARD, scaled=True),
    Suspect(Cause.ELASTIC),
    Suspect(Cause.ELASTIC, raised=True),
)


@dataclass(frozen=True, eq=False)
class Trial:
    """One suspect's best sizes on all runs, and what it misses on runs left out."""

    cause: Cause
    scaled: bool
    size: float  # a load's is the whole load, in place of any that was stated
    scale: float
    squares: Reals  # (k − 1)², by run and response
    at_bound: bool = False  # the size could go no further, as friction cannot go below zero
    raised_by: float | None = None  # N·m, if the peaks were raised as well

    @property
    def suspect(self) -> Suspect:
        return Suspect(self.cause, self.scaled, self.raised_by is not None)

    @property
    def error(self) -> float:
        """The rms of k − 1."""
        return float(np.sqrt(np.nanmean(self.squares)))

    @property
    def uncertainty(self) -> float:
        """The standard error of `error`. A run's numbers err together, so only runs count."""
        return _standard_error(np.nanmean(self.squares, axis=1)) / (2 * self.error or 1)

    def explains(self, bare: "Trial") -> float:
        """The share of the bare theory's squared error that this suspect removes."""
        if abs(self.error - bare.error) < _SAME_ERROR or not bare.error:
            return 0.0
        return 1 - (self.error / bare.error) ** 2

    def worse_than(self, other: "Trial") -> bool:
        """By more than chance: in Student's two-sided paired test at the 5 % level, or on every run.

        One huge miss can blind Student's test, since it swells the scatter as much as the mean.
        """
        if self.error - other.error < _SAME_ERROR:
            return False
        excess = np.nanmean(self.squares - other.squares, axis=1)
        if len(excess) >= FEWEST_RUNS and (excess > 0).all():
            return True
        critical = special.stdtrit(len(excess) - 1, 0.975)
        return bool(excess.mean() > critical * _standard_error(excess))


def _standard_error(values: Reals) -> float:
    return float(values.std(ddof=1) / np.sqrt(len(values))) if len(values) > 1 else np.nan


class Ranking(NamedTuple):
    best: Trial  # it has the least error
    simplest: Trial  # it has the fewest sizes, of those within one standard error of the best
    rivals: list[Trial]  # the others that the runs cannot tell from the best


def rank(trials: Sequence[Trial]) -> Ranking:
    least = min(trial.error for trial in trials)
    best = next(trial for trial in trials if trial.error - least < _SAME_ERROR)
    margin = np.fmax(best.uncertainty, _SAME_ERROR)
    near = sorted((t for t in trials if t.error - least < margin), key=lambda trial: trial.error)
    simplest = min(near, key=lambda trial: trial.suspect.sizes)
    rivals = [trial for trial in trials if trial is not best and not trial.worse_than(best)]
    return Ranking(best, simplest, rivals)


class Suspects:
    """The suspects for `study`, measured on `rig`.

    The theory knows only crank and speed. Runs that differ in further factors alone are therefore
    averaged, and count as one.
    """

    def __init__(self, study: Study, rig: Rig) -> None:
        by_setting = study.measured[list(study.lobes)].groupby(level=[0, 1], sort=False)
        measured = by_setting.mean()
        if study.lobes:
            measured = measured.dropna(how="all")
        self._runs = [rig.run(r_mm, rpm, _angles(rig, r_mm)) for r_mm, rpm in measured.index]
        self._rig, self._measured, self._lobes = rig, measured.to_numpy(), [*study.lobes.values()]
        self._model = np.array([run.moment for run in self._runs])
        by_run = [_unit_moments(run) for run in self._runs]
        self._units = {cause: np.array([run[cause] for run in by_run]) for cause in by_run[0]}
        self._outward = np.array([_OUTWARD.get(lobe, 0) for lobe in self._lobes])
        self._reduced: dict[Cause, dict[float, Reals]] = {cause: {} for cause in Cause}

    @property
    def can_be_ranked(self) -> bool:
        return len(self._runs) >= FEWEST_RUNS

    def test_all(self) -> list[Trial]:
        """The bare theory first. Peaks are raised only if some were measured."""
        tried = [each for each in SUSPECTS if self._outward.any() or not each.raises_peaks]
        return [self.test(each.cause, scaled=each.scaled, raised=each.raised) for each in tried]

    def test(self, cause: str = "", *, scaled: bool = False, raised: bool = False) -> Trial:
        """Try `cause`, or none; with a common scale or with raised peaks, if asked."""
        if cause not in list(Cause):
            known = ", ".join(repr(each.value) for each in Cause if each)
            raise ValueError(f"unknown cause {cause!r}; choose from {known}")
        suspect = Suspect(Cause(cause), scaled, raised)
        shaping = Cause.NOTHING if suspect.cause is Cause.PEAKS else suspect.cause
        raises = self._range(Cause.PEAKS) if suspect.raises_peaks else search.ZERO

        def k_at(sizes: Reals, raised_by: Reals) -> Reals:
            theory = self._theory(shaping, sizes) + raised_by[:, None, None] * self._outward
            return _ratio(self._measured, theory)

        found = search.cross_validate(k_at, [self._range(shaping), raises], scaled)
        own = 1 if suspect.cause is Cause.PEAKS else 0
        size, raised_by = found.sizes[own], found.sizes[1] if raised else None
        if suspect.cause is Cause.ELASTIC:
            size = 1 / size if size else np.inf
        return Trial(
            suspect.cause, scaled, size, found.scale, found.squares, found.at_bound[own], raised_by
        )

    def _range(self, cause: Cause) -> search.Range:
        if cause is Cause.NOTHING:
            return search.ZERO
        if cause is Cause.ELASTIC:  # its natural period, from a rigid drive's 0 to a whole turn
            periods = [60 / run.rpm for run in self._runs]
            small = min(periods) / _HIGHEST_HARMONIC
            return search.Range(0, max(periods), small, _STEPS_OF_RESONANCE)
        torque = max(_rms(self._model), _rms(self._measured))
        size = torque if cause is Cause.PEAKS else torque / (_rms(self._units[cause]) or 1)
        small, largest = _SMALL_SHARE * size, _LARGEST_SHARE * size
        if cause is Cause.OFFSET:
            return search.Range(-largest, largest, small, 2 * _STEPS)
        if cause in FRICTIONS:  # a crank that lies within its pin's friction circle locks
            largest = min(largest, *(run.r_mm for run in self._runs))
        return search.Range(0, largest, small, _STEPS)

    def _theory(self, cause: Cause, sizes: Reals) -> Reals:
        """Step 2, by size, run and response. The search comes back to many sizes."""
        distinct, which = np.unique(sizes, return_inverse=True)
        known = self._reduced[cause]
        if new := [size for size in distinct if size not in known]:
            lobes = _smooth_lobes(self._moments(cause, np.array(new)[:, None, None]))
            by_size = np.stack([lobes[name] for name in self._lobes], axis=-1)
            known.update(zip(new, by_size, strict=True))
        return np.array([known[size] for size in distinct])[which]

    def _moments(self, cause: Cause, sizes: Reals) -> Reals:
        """Step 1: the counter-clockwise moment, by size, run and crank angle."""
        if cause is Cause.NOTHING:
            return self._model[None]
        if cause is Cause.ELASTIC:
            turns_a_second = self._rig.speed([run.rpm for run in self._runs]) / (2 * np.pi)
            return through_elastic_drive(self._model, turns_a_second[:, None] * sizes)
        moment: Reals = self._model + sizes * self._units[cause]
        # A fitted load replaces the stated one. With friction, that one acts in the suspect's direction.
        if cause in LOADS + FRICTIONS:
            stated = Cause.LOAD if self._rig.speed(1) > 0 else Cause.LOAD_BACKWARD
            moment -= self._rig.load_nm * self._units[stated]
        if cause in FRICTIONS:
            moment += self._rig.load_nm * self._units[LOADS[FRICTIONS.index(cause)]]
        return moment


def through_elastic_drive(moment: Reals, speed_ratio: Reals | float) -> Reals:
    """A turn of `moment` as a sensor reads it in a drive that acts as a damped spring.

    `speed_ratio` is the crank's turns a second over the drive's natural frequency. A harmonic at x
    times that frequency is multiplied by (1 + 2iζx)/(1 − x² + 2iζx).
    """
    harmonics = np.fft.rfft(moment)
    x = np.arange(harmonics.shape[-1]) * speed_ratio
    damping = 2j * DAMPING * x
    return np.fft.irfft(harmonics * (1 + damping) / (1 - x**2 + damping), moment.shape[-1])


def _angles(rig: Rig, r_mm: float) -> Reals:
    """A turn in nearly even steps that meet both dead points, where a load makes a sharp peak."""
    swing = fb.swing(rig.linkage(r_mm))
    stroke = float(swing.crank_left - swing.crank_right) % (2 * np.pi)
    steps = round(_SAMPLES * stroke / (2 * np.pi))
    turned = np.interp(np.arange(_SAMPLES), [0, steps, _SAMPLES], [0, stroke, 2 * np.pi])
    return float(swing.crank_right) + _JUST_PAST + turned


def _unit_moments(run: Run) -> dict[Cause, Reals]:
    """The counter-clockwise moment that a size of 1 adds, for the causes that add one."""
    probe_mm = 1e-4 * run.r_mm  # so small that friction does not yet feed on its own forces
    friction = abs(run.loads(friction_radius=probe_mm / 1000).torque + run.moment) / probe_mm
    rocker_per_crank = run.motion.ratios[1]
    return {
        Cause.FRICTION: -friction,
        Cause.FRICTION_BACKWARD: friction,
        Cause.LOAD: -abs(rocker_per_crank),
        Cause.LOAD_BACKWARD: abs(rocker_per_crank),
        Cause.OFFSET: np.ones_like(friction),
        Cause.INERTIA: -run.motion.rocker.acceleration * rocker_per_crank,
    }


def _smooth_lobes(moment: Reals) -> dict[str, Reals]:
    """As `fourbar.lobes`, of the straight lines that join the samples.

    A count of whole samples would jump as a size grows, and give the search false valleys.
    """
    before = np.roll(moment, 1, -1)
    # Each step's two ends, added up: as they are, by their sizes, and by their parts of each sign.
    ends, sizes = moment + before, abs(moment) + abs(before)
    above, below = (ends + sizes) / 2, (ends - sizes) / 2
    # Where a step crosses zero, this is the share of it that lies above. Elsewhere it is 1 or 0.
    share = above / (sizes + _TINY)
    rest = 1 - share
    return {
        "mean_positive": (share * above).sum(-1) / (2 * share.sum(-1) + _TINY),
        "mean_negative": (rest * below).sum(-1) / (2 * rest.sum(-1) + _TINY),
        "maximum": moment.max(-1),
        "minimum": moment.min(-1),
    }


def _ratio(measured: Reals, theory: Reals) -> Reals:
    """k. A lobe that only one side has is missed by 100 %, and one that both lack is not missed."""
    where_absent = np.where(np.isnan(measured), np.nan, measured == 0)
    k = np.broadcast_to(where_absent, theory.shape).copy()
    ratio: Reals = np.divide(measured, theory, out=k, where=theory != 0)
    return ratio


def _rms(values: Reals) -> float:
    return float(np.sqrt(np.nanmean(values**2)))
