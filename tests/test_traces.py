import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from reference import fast_torque, rig_parts

from fourbar import experiment

pytestmark = pytest.mark.filterwarnings("ignore::fourbar.experiment.DataWarning")


def record(rpm, turns, drift=0.0, noise=0.3, rate=5000, crank_mm=80):
    """A simulated record whose speed changes by the share `drift`, and the true turns made."""
    seconds = turns * 60 / rpm
    time = np.arange(round(seconds * rate)) / rate
    made = rpm / 60 * time * (1 + drift * (time / seconds - 1) / 2)
    curve = -fast_torque(crank_mm / 1000, rig_parts(crank_mm), rpm)
    torque = np.interp(made + 0.3, np.arange(3600) / 3600, curve, period=1)
    torque += np.random.default_rng(2).normal(0, noise, len(time))
    return pd.DataFrame({"time": time + 100, "torque": torque}), made


@pytest.mark.parametrize("rpm", [90, 123.4, 487])
@pytest.mark.parametrize(
    ("turns", "drift"), [(1.6, 0), (2.4, 0), (3.7, 0.01), (5.2, 0.02), (60.5, 0), (60.5, 0.15)]
)
def test_the_speed_is_found(rpm, turns, drift):
    trace, made = record(rpm, turns, drift, noise=0.1)
    result = experiment.reduce_trace(trace)
    assert result.revolutions == int(turns)
    seconds = np.interp(int(turns), made, trace.time - 100)
    assert result.rpm == pytest.approx(60 * int(turns) / seconds, rel=0.002)


@pytest.mark.parametrize("rpm", [25, 30, 45, 61, 68, 75])
@pytest.mark.parametrize("turns", [3.7, 20])
def test_the_speed_is_found_where_the_first_harmonic_takes_over(rpm, turns):
    trace, _ = record(rpm, turns, noise=0.1)
    assert experiment.reduce_trace(trace).rpm == pytest.approx(rpm, rel=0.002)


@pytest.mark.parametrize("speed", ["found", "given", "column"])
def test_reduction_over_whole_turns(speed):
    trace, _ = record(120, 10.4, noise=0)
    if speed == "column":
        trace["rpm"] = 120
    result = experiment.reduce_trace(trace, 120 if speed == "given" else None)
    found = [result.mean_positive, result.mean_negative, result.maximum, result.minimum]
    assert_allclose(found, [5.6509, -5.3004, 12.1062, -9.6070], rtol=1e-3)
    assert result.power_positive == pytest.approx(5.6509 * 4 * np.pi, rel=1e-3)
    assert result.power_mean == pytest.approx(0, abs=0.01)


def test_the_mean_turn_survives_a_drift():
    result = experiment.reduce_trace(record(120, 60, drift=0.1, noise=1)[0])
    assert_allclose([result.turn.max(), result.turn.min()], [12.1062, -9.6070], rtol=0.04)


def test_the_peak_is_the_mean_of_each_turns_peak():
    time = np.arange(800) / 400
    trace = pd.DataFrame({"time": time, "torque": np.sin(4 * np.pi * time) * (1 + 2 * (time >= 1))})
    result = experiment.reduce_trace(trace, rpm=60)
    assert (result.revolutions, result.maximum) == (2, pytest.approx(2))


def test_a_pure_second_harmonic():
    time = np.arange(20_000) / 2000
    trace = pd.DataFrame({"time": time, "torque": 50 + np.sin(2 * 11 * time)})
    assert experiment.reduce_trace(trace).rpm == pytest.approx(11 * 30 / np.pi, rel=1e-4)


@pytest.mark.parametrize("rpm", [None, 120])
@pytest.mark.parametrize("turns", [0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.95])
def test_under_one_turn_names_the_file(tmp_path, rpm, turns):
    record(120, turns, noise=0.1)[0].to_csv(tmp_path / "short.csv", index=False)
    with pytest.raises(experiment.DataError, match=r"short.csv, lines 2 to .*under one turn"):
        experiment.reduce_trace(experiment.read_trace(tmp_path / "short.csv"), rpm)


@pytest.mark.parametrize("seed", range(5))
def test_noise_has_no_speed(seed):
    trace = pd.DataFrame({"time": np.arange(20_000) / 5000})
    with pytest.raises(experiment.DataError):
        experiment.reduce_trace(
            trace.assign(torque=np.random.default_rng(seed).normal(size=20_000))
        )
