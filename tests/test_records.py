"""Records as rigs make them. The true values come from the outside model in `reference`."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from reference import Reference, fast_torque, rig_parts
from scipy.signal import lfilter, resample

from fourbar.experiment import DataError, DataWarning, reduce_trace

pytestmark = pytest.mark.filterwarnings("ignore::fourbar.experiment.DataWarning")
RIG = -fast_torque(0.08, rig_parts(80), 120)
LOBES = [5.6509, -5.3004, 12.1062, -9.6070]
SPEEDS = [{}, {"near_rpm": 135}, {"rpm": 120}]


def frame(time, turns, curve=RIG, noise=0.0, seed=0, size=1):
    torque = size * np.interp(turns + 0.3, np.arange(len(curve)) / len(curve), curve, period=1)
    torque += np.random.default_rng(seed).normal(0, noise * curve.std(), len(time))
    return pd.DataFrame({"time": time, "torque": torque})


def steady(rpm=120, turns=10, each=203.7, **options):
    made = np.arange(round(turns * each)) / each
    return frame(made * 60 / rpm, made, **options)


def ramped(knots, speeds):
    time = np.arange(0, knots[-1], 1 / 407)
    rpm = np.interp(time, knots, speeds)
    trace = frame(time + 50, rpm.cumsum() / 407 / 60, noise=0.005, size=(rpm / 120) ** 2)
    return trace, rpm


def lobes(result):
    return [result.mean_positive, result.mean_negative, result.maximum, result.minimum]


def assert_found(trace, rpm, near_rpm, rel):
    """Right and silent with the set speed; without it, right or declared a guess."""
    result = reduce_trace(trace, near_rpm=near_rpm)
    assert (result.rpm, result.warnings) == (pytest.approx(rpm, rel=rel), ())
    assert reduce_trace(trace, rpm).warnings == ()
    result = reduce_trace(trace)
    assert result.rpm == pytest.approx(rpm, rel=rel) or "twice or half" in result.warnings[0]


@pytest.mark.parametrize("seed", range(40))
def test_the_rigs_whole_range(seed):
    rng = np.random.default_rng(seed)
    rpm, crank = 10 * 48.7 ** rng.random(), rng.uniform(0.05, 0.11)
    turns, each = [(3, 50.3), (12, 10), (7.5, 10.4), (30, 333)][seed % 4]
    curve = fast_torque(crank, rig_parts(80), rpm)
    trace = steady(rpm, turns, each, curve=curve, noise=rng.choice([0, 0.02, 0.1]), seed=seed)
    assert_found(trace, rpm, rpm * rng.uniform(0.8, 1.2), rel=0.01)


@pytest.mark.parametrize(
    "sizes", [(0.1, 0.3, 0.25, 0.4), (0.2, 0.45, 0.3, 0.5), (0.1, 0.4, 0.15, 0.4)]
)
def test_other_linkages(sizes):
    linkage = Reference(*sizes)
    parts = [(link, 2, sizes[link] / 2, sizes[link] ** 2 / 6, sizes[link] / 2) for link in range(3)]
    angles = np.arange(48) * 2 * np.pi / 48
    curve = resample([linkage.torque(parts, phi, 8 * np.pi) for phi in angles], 960)
    trace = steady(240, 6, 48, curve=curve, noise=0.02)
    assert_found(trace, 240, 210, rel=0.002)
    assert reduce_trace(trace).rpm == pytest.approx(240, rel=0.002)


@pytest.mark.parametrize("seed", range(5))
def test_noise_as_strong_as_the_torque(seed):
    assert_found(steady(turns=30, each=40.3, noise=1, seed=seed), 120, 105, rel=0.005)


@pytest.mark.parametrize(("samples", "memory"), [(40, 0), (500, 0), (500, 0.9)])
def test_noise_alone_is_refused(samples, memory):
    for seed in range(20):
        torque = lfilter([1], [1, -memory], np.random.default_rng(seed).normal(size=samples))
        with pytest.raises(DataError, match=r"give the speed \(rpm\)"):
            reduce_trace(pd.DataFrame({"time": np.arange(samples) / 20, "torque": torque}))


def test_noise_near_a_set_speed_is_refused_or_doubted():
    silent = 0
    for seed in range(60):
        trace = steady(turns=3, each=13, size=0, noise=1, seed=seed)
        with suppress(DataError):
            silent += not reduce_trace(trace, near_rpm=120).warnings
    assert silent == 0


def test_a_record_too_short_to_measure_takes_the_set_speed():
    result = reduce_trace(steady(turns=1.1), near_rpm=120)
    assert "the set 120 rpm was used" in result.warnings[0]
    assert_allclose(lobes(result), LOBES, rtol=0.015)


def test_the_set_speed_settles_a_pure_sine():
    trace = steady(40, curve=np.sin(np.arange(3600) * np.pi / 1800))
    with pytest.warns(DataWarning, match="twice or half"):
        reduce_trace(trace)
    found = [reduce_trace(trace, near_rpm=near).rpm for near in (18, 47)]
    assert_allclose(found, [20, 40], rtol=1e-4)


@pytest.mark.parametrize("near_rpm", [80, 170, 240, 700])
def test_a_set_speed_that_the_torque_contradicts(near_rpm):
    with pytest.raises(DataError, match=f"as at 120.* rpm, not within 20 % of the set {near_rpm}"):
        reduce_trace(steady(noise=0.02), near_rpm=near_rpm)


def test_half_the_true_speed_is_doubted():
    assert "repeats as at 120 rpm" in reduce_trace(steady(noise=0.02), near_rpm=60).warnings[0]


@pytest.mark.parametrize("rpm", [116, 180])
def test_a_stated_speed_that_the_torque_contradicts(rpm):
    for result in (reduce_trace(steady(), rpm), reduce_trace(steady().assign(rpm=rpm))):
        assert result.rpm == pytest.approx(rpm)
        assert "repeats as at 120 rpm" in result.warnings[0]


def test_a_rounded_speed_does_not_blur_the_mean_turn():
    result = reduce_trace(steady(120.6, turns=60), 120)
    assert (result.rpm, result.warnings) == (pytest.approx(120), ())
    assert_allclose([result.turn_maximum, result.turn_minimum], LOBES[2:], rtol=2e-3)


@pytest.mark.parametrize("speed", [{"rpm": 60}, {"near_rpm": 60}])
def test_one_clean_turn(speed):
    time = np.arange(32) / 32
    trace = pd.DataFrame({"time": time, "torque": 1 + 3 * np.sin(4 * np.pi * time)})
    result = reduce_trace(trace, **speed)
    assert (result.revolutions, result.warnings) == (1, ())
    assert_allclose(
        [result.maximum, result.minimum, result.start, result.stop], [4, -2, 0, 1], 1e-3
    )


@pytest.mark.parametrize("step", [0.01, 0.3, 2])
@pytest.mark.parametrize("noise", [0, 0.03, 0.3])
@pytest.mark.parametrize("held", [1, 5])
def test_a_coarse_or_slow_sensor_is_no_flaw(step, noise, held):
    trace = steady(each=1000, noise=noise)
    trace["torque"] = np.repeat(np.round(trace.torque.to_numpy()[::held] / step) * step, held)
    assert reduce_trace(trace, near_rpm=120).warnings == ()


def test_noise_raises_the_mean_of_peaks_but_not_the_mean_turn():
    result = reduce_trace(steady(turns=60, each=2500, noise=0.1), 120)
    assert result.maximum > 1.08 * LOBES[2]
    assert_allclose([result.turn_maximum, result.turn_minimum], LOBES[2:], rtol=0.01)


@pytest.mark.parametrize("speed", [*SPEEDS, "column"])
@pytest.mark.parametrize(
    ("knots", "speeds", "first", "last"),
    [
        ([0, 2, 8], [0, 120, 120], 2, 8),
        ([0, 1.5, 4, 12, 15, 16], [0, 0, 120, 120, 0, 0], 4, 12),
        ([0, 12, 18, 30], [0, 120, 120, 0], 12, 18),
        ([0, 20, 20.1, 24, 24.1, 40], [0, 0, 120, 120, 0, 0], 20.1, 24),
        ([0, 2, 2.5, 10], [90, 90, 120, 120], 2.5, 10),
    ],
)
def test_only_the_steady_turns_are_reduced(knots, speeds, first, last, speed):
    trace, rpm = ramped(knots, speeds)
    result = (
        reduce_trace(trace.assign(rpm=rpm)) if speed == "column" else reduce_trace(trace, **speed)
    )
    assert_allclose([result.rpm, *lobes(result)], [120, *LOBES], rtol=0.01)
    assert first - 0.1 < result.start - 50 < first + 1.3
    assert last - 1.3 < result.stop - 50 < last + 0.1
    (warning,) = result.warnings
    assert (
        f"steady turns from {round(result.start, 4):g} s to {round(result.stop, 4):g} s" in warning
    )


@pytest.mark.parametrize("speed", SPEEDS)
@pytest.mark.parametrize(
    ("rows", "value", "flaw"),
    [
        ([1248], 99.9, "a spike in the torque at 3.06"),
        ([1248, 1249, 1250], -15, "a spike in the torque from 3.06"),
        (range(1248, 1330), 0, "a drop-out, with the torque stuck at one value, from 3.06"),
        (range(1248, 1600), 2.5, "a drop-out, with the torque stuck at one value, from 3.06"),
        (range(1249, 1330), np.nan, "samples are missing from 3.06"),
    ],
)
def test_a_flawed_turn_is_left_out(rows, value, flaw, speed):
    trace = steady(noise=0.005)
    trace.loc[list(rows), "torque"] = value
    trace.attrs["source"] = "/lab/day 1/run.csv, lines 2 to 2038"
    with pytest.warns(DataWarning, match=f"^run.csv: {flaw}") as caught:
        result = reduce_trace(trace.dropna(), **speed)
    assert result.warnings == (str(caught[0].message),)
    assert result.revolutions == (8 if len(rows) > 200 else 9)
    assert_allclose([result.rpm, *lobes(result)], [120, *LOBES], rtol=0.005)


def test_a_spike_in_every_turn_is_bridged():
    trace = steady()
    trace.loc[50::170, "torque"] = 80
    result = reduce_trace(trace, 120)
    assert "straight lines replace" in result.warnings[0]
    assert_allclose(lobes(result), LOBES, rtol=0.005)


@pytest.mark.parametrize("speed", SPEEDS)
@pytest.mark.parametrize(
    ("limit", "noise", "each"), [(8, 0.01, 100), (11, 0, 100), (11.5, 0.05, 900)]
)
def test_a_saturated_sensor(limit, noise, each, speed):
    trace = steady(each=each, noise=noise)
    result = reduce_trace(trace.assign(torque=trace.torque.clip(upper=limit).round(2)), **speed)
    (warning,) = result.warnings
    assert f"saturated at {limit} N·m" in warning and result.revolutions == 10


@pytest.mark.parametrize("drift", [lambda time: 8 * time, lambda time: 40 * np.exp(-time / 2)])
def test_a_drifting_zero(drift):
    trace = steady(each=24, noise=0.02)
    result = reduce_trace(trace.assign(torque=trace.torque + drift(trace.time)))
    assert (result.rpm, result.revolutions) == (pytest.approx(120, rel=0.003), 10)
    assert "mean torque drifts" in result.warnings[0]


def test_a_load_that_changes_halfway():
    trace = steady()
    trace.loc[1000:, "torque"] *= 1.5
    assert "the turns are unlike" in reduce_trace(trace, 120).warnings[-1]


@pytest.mark.parametrize(
    ("trace", "speed", "cause"),
    [
        (steady(each=6), {"rpm": 120}, "more than 1/8 of a turn apart"),
        (steady().assign(rpm=0), {}, "speed column is all zero"),
        (steady().assign(torque=1), {"near_rpm": 120}, "does not vary"),
        (steady(), {"near_rpm": -1}, "must be a positive number"),
        (steady(turns=0.9), {"near_rpm": 120}, "under one turn"),
    ],
)
def test_a_refusal_names_its_cause(trace, speed, cause):
    with pytest.raises(DataError, match=cause):
        reduce_trace(trace, **speed)


@pytest.mark.parametrize("speed", SPEEDS)
@pytest.mark.parametrize("seconds", [1.3, 1.6, 1.9, 2.2])
@pytest.mark.parametrize("ramp", [0.2, 0.35, 0.5])
def test_a_ramp_in_a_short_record_is_not_averaged_in_silently(speed, seconds, ramp):
    with suppress(DataError):
        result = reduce_trace(ramped([0, ramp, seconds], [30, 120, 120])[0], **speed)
        assert result.warnings or lobes(result) == pytest.approx(LOBES, rel=0.05)


@pytest.mark.parametrize("speed", SPEEDS)
def test_a_long_gap_costs_only_its_turns(speed):
    trace = steady(turns=12, each=500).drop(range(2100, 3400))
    result = reduce_trace(trace, **speed)
    assert (result.rpm, result.revolutions) == (pytest.approx(120, rel=1e-3), 9)
    assert_allclose(lobes(result), LOBES, rtol=0.01)
    assert len(result.warnings) == 1 and "missing from 2.099 s to 3.4 s" in result.warnings[0]
