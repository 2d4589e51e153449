"""The fit of harmonics, on sums of sines whose sizes and phases are known."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fourbar.records.harmonics import _slide, best_uniform, fit_harmonics, follow
from fourbar.records.speed import find_rotation
from fourbar.records.steady import Rotation


def waves(turns, sizes, noise=0.0, seed=0):
    total = sum(size * np.sin(2 * np.pi * n * turns + n) for n, size in enumerate(sizes, 1))
    return total + np.random.default_rng(seed).normal(0, noise, len(turns))


def test_the_sizes_and_the_share_that_is_left():
    time = np.arange(4000) / 400
    torque = 50 + 0.3 * time + waves(2 * time, [1, 4, 0, 2], noise=1)
    fit = fit_harmonics(time, torque, Rotation.uniform(0, 10, 120), order=2)
    assert_allclose(fit.sizes, [0.25, 1, 0, 0.5, 0, 0, 0, 0], atol=0.02)
    assert fit.left == pytest.approx(1 / (1 + (1 + 16 + 4) / 2), rel=0.06)
    assert list(fit.surprises > 9) == [True, True, False, True, *[False] * 4]


@pytest.mark.parametrize(("each", "harmonics"), [(8, 3), (10, 4), (11, 5), (40, 8)])
def test_no_harmonic_is_fitted_at_half_the_sampling_rate_or_above(each, harmonics):
    time = np.arange(30 * each) / each
    fit = fit_harmonics(time, waves(time, [1], 0.1), Rotation.uniform(0, 30, 60), order=1)
    assert len(fit.sizes) == harmonics


@pytest.mark.parametrize(("turns", "memory"), [(2, 0), (3, 0), (12, 0), (12, 0.8)])
def test_noise_alone_gives_a_surprise_of_one_on_average(turns, memory):
    """The chance is uniform, so minus its logarithm has the mean 1."""
    time, rng = np.arange(turns * 64) / 64, np.random.default_rng(0)
    surprises = []
    for _ in range(60):
        noise = np.convolve(rng.normal(size=len(time) + 39), memory ** np.arange(40), "valid")
        surprises.append(fit_harmonics(time, noise, Rotation.uniform(0, turns, 60), 2).surprises)
    assert np.mean(surprises) == pytest.approx(1, abs=0.2)


def test_the_best_constant_speed_and_its_error():
    """By Cramér and Rao, a sine's phase at either end errs by √(6/N) times noise over size."""
    time = np.arange(400) / 100
    trial = Rotation.uniform(0, 4, 62)
    found = best_uniform(time, waves(time, [2], noise=0.2), trial, order=1)
    assert found.rpm == pytest.approx(60, rel=0.004)
    assert found.error == pytest.approx(np.sqrt(6 / 400) * 0.1 / (2 * np.pi), rel=0.25)


@pytest.mark.parametrize("noise", [0.02, 3])
def test_the_phase_counts_the_turns_of_a_drifting_speed(noise):
    time = np.arange(8000) / 100
    turns = time + 0.2 * np.sin(np.pi * time / 80)
    torque = 7 + waves(turns, [1, 3], noise)
    followed = follow(time, torque, Rotation.uniform(0, 80, 60), order=2)
    assert not followed.is_part
    assert np.std(followed.at(time) - turns) < 0.001 + 0.005 * noise


@pytest.mark.parametrize(("start", "stop"), [(6, 30), (0, 22), (6, 22)])
def test_the_phase_is_followed_only_while_the_crank_turns(start, stop):
    time = np.arange(3000) / 100
    torque = waves(np.clip(time, start, stop), [1, 3], 0.02)
    followed = follow(time, torque, Rotation.uniform(0, 30, 60), order=2)
    assert (followed.start, followed.stop) == pytest.approx((start, stop), abs=0.5)
    assert (followed.late, followed.early) == (start > 0, stop < 30)


@pytest.mark.parametrize("unit", [1e-3, 1, 1e3])
@pytest.mark.parametrize(
    ("sizes", "rpm"),
    [
        ([1, 0.4], 60),  # one hump, with its overtone
        ([0.3, 1], 60),  # two unlike humps
        ([0, 1], 60),  # a lone line is taken for two humps
        ([0.5, 0, 1], 60),
        ([0, 0, 0.5, 1], 60),
        ([0.1, 0, 1], 90),  # too faint a line to make three humps of two
    ],
)
def test_the_guess_is_the_shortest_turn_that_holds_every_line(sizes, rpm, unit):
    time = np.arange(2400) / 200
    rotation, doubt = find_rotation(time, unit * waves(time, sizes, 0.02), near_rpm=None)
    assert rotation.rpm == pytest.approx(rpm, rel=0.002)
    assert "twice or half" in doubt


def test_a_sliding_window_gives_half_the_amplitude_at_the_waves_phase():
    time = np.arange(2000) / 200
    torque = 500 + 3 * np.cos(4 * np.pi * time + 0.7)
    _, phasors = _slide(time, torque, Rotation.uniform(0, 10, 60), order=2, window=1)
    assert_allclose(phasors, 1.5 * np.exp(0.7j), atol=0.001)
