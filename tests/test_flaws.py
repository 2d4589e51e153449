"""Each flaw of a record on either side of the limit that docs/records.md gives for it."""

import numpy as np
import pytest

from fourbar.records import flaws

TURNS = np.arange(2000) / 200  # ten turns
SINE = np.sin(2 * np.pi * TURNS)


def noise(size, count=2000):
    return np.random.default_rng(0).normal(0, size, count)


def rows(flags):
    return list(np.flatnonzero(flags))


@pytest.mark.parametrize(
    ("value", "is_wild"), [(2.9, False), (3.1, True), (-2.9, False), (-3.1, True)]
)
def test_a_wild_sample_lies_a_whole_range_outside_the_rest(value, is_wild):
    torque = 10 + SINE
    torque[77] = 10 + value
    assert rows(flaws.wild(torque)) == [77] * is_wild


@pytest.mark.parametrize("held", [1, 4])
@pytest.mark.parametrize(("length", "is_stuck"), [(2, False), (6, True)])
def test_a_frozen_value_is_judged_by_how_long_the_logger_holds_any(held, length, is_stuck):
    torque = SINE + noise(0.01)
    torque[40 : 40 + length] = 0.1
    expected = list(range(40 * held, (40 + length) * held)) if is_stuck else []
    assert rows(flaws.frozen(np.repeat(torque, held))) == expected


@pytest.mark.parametrize("limit", [(-2, 0.8), (-0.8, 2)])
def test_a_saturated_top_or_bottom_is_not_frozen(limit):
    assert not flaws.frozen(np.clip(SINE + noise(0.001), *limit)).any()


def test_a_drop_out_to_zero_is_frozen_though_zero_is_the_least_value():
    torque = 5 + SINE + noise(0.01)
    torque[40:50] = 0
    assert rows(flaws.frozen(torque)) == list(range(40, 50))


@pytest.mark.parametrize("drift", [0, 0.5])
def test_the_scatter_is_the_noise_whatever_the_zero_does(drift):
    turns = np.cumsum(np.full(8000, 1 / 203.5))
    torque = np.sin(2 * np.pi * turns) + drift * turns + noise(0.05, 8000)
    assert flaws.scatter(turns, torque) == pytest.approx(0.05, rel=0.06)


@pytest.mark.parametrize("level", [0, 20])
@pytest.mark.parametrize(
    ("height", "scatter", "is_spike"),
    [(0.25, 0, False), (0.35, 0, True), (0.55, 0.1, False), (0.65, 0.1, True)],
)
@pytest.mark.parametrize(("row", "side"), [(850, 1), (950, -1)])
def test_a_spike_exceeds_15_per_cent_of_the_swing_and_six_times_the_noise(
    level, height, scatter, is_spike, row, side
):
    torque = level + SINE
    torque[row] += side * height
    spikes, dropouts = flaws.spikes_and_dropouts(TURNS, torque, 10, scatter)
    assert (rows(spikes), rows(dropouts)) == ([row] * is_spike, [])


def test_a_noisy_top_that_is_cut_off_piles_up_without_being_flat():
    torque = SINE + noise(0.1)
    torque[1::2] -= 0.6  # so that no two samples in a row reach the limit
    (at_limit,) = flaws.saturated(np.minimum(torque, 0.9))
    assert rows(at_limit) == rows(torque >= 0.9)


def test_a_single_flat_top_in_a_record_that_repeats_exactly_is_saturated():
    flanks = np.r_[np.arange(0, 40), np.arange(39, 0, -1)] / 100
    torque = np.r_[np.tile(flanks, 5), flanks[:40], [0.9] * 6, flanks[40:]]
    (at_limit,) = flaws.saturated(torque)
    assert rows(at_limit) == rows(torque == 0.9)
    assert flaws.saturated(np.tile(flanks, 6)) == []


@pytest.mark.parametrize("size", [0.01, 100])
@pytest.mark.parametrize(
    ("drift", "growth", "bend", "error", "told"),
    [
        (0.09, 0, 0, 0, ""),
        (0.11, 0, 0, 0, "drifts"),
        (-0.11, 0, 0, 0, "drifts"),
        (0.25, 0, 0, 0.02, ""),  # 0.1 + 8 × 0.02 is the limit
        (0.27, 0, 0, 0.02, "drifts"),
        (0, 0.23, 0, 0, ""),
        (0, 0.27, 0, 0, "unlike"),
        (0, 0.47, 0, 0.02, "shape"),  # 0.25 + 12 × 0.02 is the limit
        (0, 0.51, 0, 0.02, "unlike"),
        (0, 0, 0.09, 0, ""),
        (0, 0, 0.11, 0, "shape"),
    ],
)
def test_turns_differ_by_a_share_of_the_rms_swing(size, drift, growth, bend, error, told):
    phi, along = 2 * np.pi * np.arange(100) / 100, np.linspace(-0.5, 0.5, 5)[:, None]
    swinging = (1 + growth * along) * np.sin(phi) + bend * along / along.std(ddof=1) * np.sin(
        3 * phi
    )
    notes = flaws.changes(size * (drift * along + np.sqrt(2) * swinging), size * error)
    assert len(notes) == bool(told)
    assert told in "".join(notes)
