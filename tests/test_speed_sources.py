"""A record's angle, speed and zero: which is believed, and what is said of the others."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from made_records import LOBES, RIG, frame, lobes, ramped, steady
from numpy.testing import assert_allclose

from fourbar.experiment import DataError, read_trace, reduce_trace
from fourbar.experiment.overlay import examine, lay_over
from fourbar.experiment.rig import Rig

pytestmark = pytest.mark.filterwarnings("ignore::fourbar.experiment.DataWarning")
PHI = np.arange(3600) * np.pi / 1800


def encoded(swing=0.0, seconds=5.2, rate=407, rpm=120, **options):
    """A crank whose speed swings by the share `swing` twice a turn."""
    time = np.arange(seconds * rate) / rate
    even = time * rpm / 60
    made = even + swing * np.sin(4 * np.pi * even) / (4 * np.pi)
    return frame(time, made, **options).assign(angle=2 * np.pi * made + 1)


def assert_clean(result, source, rtol=3e-3):
    assert (result.speed_source, result.warnings) == (source, ())
    assert_allclose([result.rpm, *lobes(result)], [120, *LOBES], rtol=rtol)


@pytest.mark.parametrize("swing", [0, 0.3, 0.8])
@pytest.mark.parametrize("speed", [{}, {"near_rpm": 130}, {"rpm": 120}])
def test_turns_are_averaged_by_angle(swing, speed):
    result = reduce_trace(encoded(swing), **speed)
    assert_clean(result, "stated" if "rpm" in speed else "angle column")
    assert result.revolutions == 10
    assert_allclose(result.turn, np.roll(RIG, -1080)[::10], atol=0.04)
    assert result.power_mean == pytest.approx(0, abs=0.1)


@pytest.mark.parametrize(
    "recorded",
    [
        lambda angle: -angle,
        lambda angle: angle % (2 * np.pi),
        lambda angle: -angle % (2 * np.pi) - np.pi,
        lambda angle: np.floor(angle / np.radians(10)) * np.radians(10),
        lambda angle: np.floor(angle / (2 * np.pi)) * 2 * np.pi,
        lambda angle: np.repeat(angle.to_numpy()[::8], 8)[: len(angle)],
        lambda angle: angle + np.random.default_rng(0).normal(0, 0.01, len(angle)),
        lambda angle: angle.where(angle.index != 3000, 1e4),
    ],
    ids=["backward", "wrapped", "both", "36 teeth", "one pulse", "slow", "noisy", "wild"],
)
def test_an_angle_as_encoders_give_it(recorded):
    trace = encoded(rate=2000)
    result = reduce_trace(trace.assign(angle=recorded(trace.angle)))
    assert_clean(result, "angle column", rtol=5e-3)
    assert result.revolutions == 10


def test_a_gap_loses_no_turns_of_a_wrapped_angle():
    trace = encoded(seconds=6.1).drop(range(900, 1420))
    result = reduce_trace(trace.assign(angle=trace.angle % (2 * np.pi)))
    assert (result.revolutions, result.flawed_turns) == (9, 3)
    assert_allclose([result.rpm, *lobes(result)], [120, *LOBES], rtol=3e-3)


@pytest.mark.parametrize("seed", range(4))
def test_a_crank_turned_by_hand_keeps_its_turns(seed):
    durations = np.random.default_rng(seed).normal(0.5, 0.02, 16)
    edges = np.r_[0, durations.cumsum()]
    time = np.arange(0, edges[-1], 1 / 400)
    made = np.interp(time, edges, np.arange(17))
    result = reduce_trace(frame(time, made).assign(angle=2 * np.pi * made))
    assert result.revolutions >= 14
    assert_allclose(lobes(result), LOBES, rtol=3e-3)


def test_a_speed_that_never_settles_is_reduced_by_angle():
    time = np.arange(4000) / 400
    made = (60 * time + 6 * time**2) / 60
    result = reduce_trace(frame(time, made).assign(angle=2 * np.pi * made))
    assert result.rpm == pytest.approx(60 + 6 * (result.start + result.stop), rel=1e-3)
    assert_allclose(lobes(result), LOBES, rtol=3e-3)
    assert "steady turns" in result.warnings[0]


def test_an_angle_shows_the_rest_and_the_run_up():
    trace, rpm = ramped([0, 1.5, 4, 12, 15, 16], [0, 0, 120, 120, 0, 0])
    result = reduce_trace(trace.assign(angle=rpm.cumsum() / 407 * np.pi / 30))
    assert_allclose([result.rpm, *lobes(result)], [120, *LOBES], rtol=5e-3)
    assert 53.9 < result.start < 55.1 and 60.9 < result.stop < 62.1
    assert len(result.warnings) == 1 and result.rest_level == pytest.approx(0, abs=0.01)


def test_the_order_of_trust():
    trace = encoded().assign(rpm=125)
    stated, by_angle = reduce_trace(trace, 116), reduce_trace(trace)
    assert (stated.rpm, stated.speed_source) == (pytest.approx(116), "stated")
    assert "116 rpm was used, but the angle column gives 120 rpm" in stated.warnings[0]
    assert "116 rpm was used, but the speed column gives 125 rpm" in stated.warnings[1]
    assert_allclose(lobes(stated), LOBES, rtol=3e-3)
    assert (by_angle.rpm, by_angle.speed_source) == (pytest.approx(120), "angle column")
    (warning,) = by_angle.warnings
    assert "the speed column gives 125 rpm" in warning and "trace_speed" in warning
    assert_clean(reduce_trace(steady().assign(rpm=-120), near_rpm=130), "speed column")
    assert_clean(reduce_trace(encoded().assign(rpm=121)), "angle column")


@pytest.mark.parametrize(
    ("column", "values", "cause"),
    [
        ("rpm", 0, "speed column was not used, as it is all zero"),
        ("rpm", np.nan, "speed column was not used, as it is not a number at 0 s"),
        ("angle", np.nan, "angle column was not used, as it is not a number at 0 s"),
        ("angle", 1, "angle column was not used, as it makes under one turn"),
        ("angle", np.sin(np.arange(2037) / 32) / 4, "as it makes under one turn"),  # a rocker's
    ],
)
def test_a_useless_column_is_left_out_with_a_word(column, values, cause):
    result = reduce_trace(steady().assign(**{column: values}), near_rpm=125)
    assert result.rpm == pytest.approx(120, rel=1e-3)
    assert len(result.warnings) == 1 and cause in result.warnings[0]


@pytest.mark.parametrize("gear", [4, 2, 1.15, 0.6])
@pytest.mark.parametrize(
    ("column", "parameter"), [("rpm", "trace_speed"), ("angle", "trace_angle")]
)
def test_a_motors_column_loses_to_the_set_speed_and_the_torque(gear, column, parameter):
    trace = steady(noise=0.005)
    trace[column] = 120 * gear if column == "rpm" else 4 * np.pi * gear * trace.time
    result = reduce_trace(trace, near_rpm=122)
    assert_allclose([result.rpm, *lobes(result)], [120, *LOBES], rtol=5e-3)
    (warning,) = result.warnings
    assert f"gives {120 * gear:g} rpm, but the set speed and the torque agree on 120" in warning
    assert parameter in warning and result.speed_source == "torque, near the set speed"

    unaided = reduce_trace(trace)
    assert unaided.rpm == pytest.approx(120 * gear)
    assert "the torque repeats as at" in unaided.warnings[0] and parameter in unaided.warnings[0]


@pytest.mark.parametrize("near_rpm", [60, 200])
def test_a_wrong_set_speed_loses_to_the_column_and_the_torque(near_rpm):
    result = reduce_trace(steady().assign(rpm=120), near_rpm=near_rpm)
    assert (result.rpm, result.speed_source) == (pytest.approx(120), "speed column")
    assert result.warnings == (
        f"the record: the speed column's 120 rpm was used, though {near_rpm} rpm was set",
    )


def test_the_cranks_speed_column_follows_a_motors_encoder():
    trace = steady().assign(rpm=120)
    result = reduce_trace(trace.assign(angle=12 * np.pi * trace.time), near_rpm=120)
    assert result.speed_source == "speed column" and "trace_angle" in result.warnings[0]


@pytest.mark.parametrize("sign", [1, -1])
def test_torque_against_angle(tmp_path, sign):
    degrees = np.arange(0, 1080, 0.5)
    table = pd.DataFrame({"Crank angle (deg)": sign * degrees % 360})
    table["Torque (Nm)"] = np.resize(RIG[::5], len(degrees))
    table.to_csv(tmp_path / "run.csv", index=False, sep=";", decimal=",", lineterminator="\r\n")
    trace = read_trace(tmp_path / "run.csv")
    result = reduce_trace(trace, 120)
    assert_clean(result, "stated")
    assert (result.revolutions, result.stop) == (3, pytest.approx(1.5))
    assert result.reading.file == "run.csv"
    assert_clean(reduce_trace(trace.assign(rpm=120)), "speed column")
    as_set = reduce_trace(trace, near_rpm=120)
    assert as_set.speed_source == "set speed" and "has no time" in as_set.warnings[0]
    with pytest.raises(DataError, match=r"an angle but no time.*trace_rpm"):
        reduce_trace(trace)
    with pytest.raises(DataError, match="angle cannot serve"):
        reduce_trace(trace.assign(angle=0), 120)


def with_rests(before=1.5, after=None, noise=0.05):
    """Two seconds at rest, six of running with a zero of 1.5 N·m, and maybe one more at rest."""
    time = np.arange(2000 if after is None else 2300) / 250
    running = (time >= 2) & (time < 8)
    trace = frame(time, 2 * time)
    level = np.where(time < 2, before, after or 0)
    trace["torque"] = np.where(running, trace.torque + 1.5, level)
    trace["torque"] += np.random.default_rng(0).normal(0, noise, len(time))
    return trace, 120.0 * running


@pytest.mark.parametrize("noise", [0, 0.05])
@pytest.mark.parametrize("speed", ["rpm", "near_rpm", "column"])
def test_the_level_at_rest_is_reported_and_can_be_subtracted(speed, noise):
    trace, rpm = with_rests(noise=noise)
    trace, told = (trace.assign(rpm=rpm), {}) if speed == "column" else (trace, {speed: 120})
    shifted = reduce_trace(trace, **told)
    assert (shifted.zero, shifted.rest_level) == (0, pytest.approx(1.5, abs=0.01))
    assert shifted.maximum == pytest.approx(LOBES[2] + 1.5, rel=0.01)
    assert "reads 1.5 N·m" in shifted.warnings[1] and "trace_zero" in shifted.warnings[1]
    for zero in ("rest", 1.5):
        result = reduce_trace(trace, zero=zero, **told)
        assert len(result.warnings) == 1 and result.zero == pytest.approx(1.5, abs=0.01)
        assert_allclose(lobes(result), LOBES, rtol=0.01)


def test_a_zero_that_a_rest_contradicts():
    wrong = reduce_trace(with_rests()[0], 120, zero=-1.5)
    assert "reads 1.5 N·m, but -1.5 N·m was subtracted" in wrong.warnings[1]
    drifted = reduce_trace(with_rests(after=2.5)[0], 120, zero="rest")
    assert "reads 2.5 N·m, but 1.5 N·m was subtracted" in drifted.warnings[1]


@pytest.mark.parametrize(("level", "warnings"), [(0.05, 1), (-0.2, 2)])
def test_only_an_offset_that_matters_is_a_warning(level, warnings):
    result = reduce_trace(with_rests(level)[0], 120)
    assert result.rest_level == pytest.approx(level, abs=0.01)
    assert len(result.warnings) == warnings


def test_another_speed_is_no_rest():
    trace, rpm = ramped([0, 2, 2.5, 10], [80, 80, 120, 120])
    assert reduce_trace(trace, 120).rest_level is None
    assert reduce_trace(trace.assign(rpm=rpm)).rest_level is None


@pytest.mark.parametrize("each", [40.3, 333.3, 2000])
@pytest.mark.parametrize(("noise", "offset"), [(0, 0), (0.02, 0), (0, 1.499)])
def test_a_coarse_sensors_zeros_count_for_their_lobes(each, noise, offset):
    trace = steady(each=each, turns=20, noise=noise)
    trace["torque"] = ((trace.torque + offset) / 1.5).round() * 1.5
    result = reduce_trace(trace, 120, zero=offset)
    assert_allclose(lobes(result)[:2], LOBES[:2], rtol=0.025 if each < 100 else 0.015)


def test_an_idle_stroke_belongs_to_neither_lobe():
    result = reduce_trace(steady(each=400, curve=np.maximum(np.sin(PHI), 0).round(2)), 120)
    assert_allclose(lobes(result)[:2], [2 / np.pi, 0], atol=5e-3)


@pytest.fixture(scope="module")
def rig():
    return Rig(pd.read_csv(Path(__file__).parents[1] / "data/force/couplers.csv"))


@pytest.mark.parametrize("turning", ["clockwise", "counter-clockwise"])
def test_the_model_under_a_record_carries_its_load(rig, turning):
    """A load that resists a rocker through 15.72° and back takes 2 × load × swing a turn."""
    run = rig.as_measured(60, turning).run(80, 120)
    recording = examine(run, None)
    overlay, sign = recording.overlay, -1 if turning == "clockwise" else 1
    assert recording.reduction.warnings == ()
    assert overlay.model.mean() == pytest.approx(sign * 60 * 15.72 / 180, rel=2e-3)
    assert_allclose(overlay.record, overlay.model, atol=0.35)


@pytest.mark.parametrize(("load", "advice"), [(0, "trace_sign$"), (60, "and plan_turning$")])
def test_a_record_upside_down(rig, load, advice):
    loaded = rig.as_measured(load)
    trace = steady(curve=-loaded.run(80, 120).moment)
    with pytest.warns(UserWarning, match=f"upside down.*{advice}"):
        lay_over(reduce_trace(trace, 120), loaded, 80, "run.csv")


@pytest.mark.parametrize("rpm", [5, 6000])
def test_a_simulated_record_at_any_speed(rig, rpm):
    recording = examine(rig.run(80, rpm), None)
    found, model = recording.reduction, recording.overlay.model_lobes
    assert (found.rpm, found.warnings) == (pytest.approx(rpm, rel=1e-3), ())
    assert_allclose(
        [found.turn_maximum, found.turn_minimum], [model.maximum, model.minimum], rtol=0.02
    )


def test_a_short_rest_is_too_short_to_trust():
    trace, rpm = with_rests()
    assert reduce_trace(trace.assign(rpm=rpm)[420:]).rest_level is None


def test_a_slow_start_is_not_part_of_a_short_rest():
    time = np.arange(3000) / 250
    trace = frame(time, 2 * time, noise=0.002)
    trace.loc[time < 4, "torque"] = 1.5 + (time[time < 4] > 1) * (1 + np.sin(9 * time[time < 4]))
    assert reduce_trace(trace, 120).rest_level == pytest.approx(1.5, abs=0.02)


@pytest.mark.parametrize(("column", "nudge"), [("angle", 0), ("angle", 0.1), ("rpm", 0)])
def test_a_pause_is_not_averaged_into_a_short_record(column, nudge):
    """The crank turns for `nudge` seconds, stands until 1.2 s, and then makes 2.6 turns."""
    time = np.arange(1000) / 400
    made = 2 * (np.minimum(time, nudge) + np.maximum(time - 1.2, 0))
    recorded = 2 * np.pi * made if column == "angle" else 120.0 * (time >= 1.2)
    result = reduce_trace(frame(time, made).assign(**{column: recorded}))
    assert (result.rpm, result.revolutions) == (pytest.approx(120, rel=1e-3), 2)
    assert result.start == pytest.approx(1.2, abs=0.01)


def test_a_swinging_speed_with_few_samples_has_no_gaps():
    result = reduce_trace(encoded(swing=0.8, rate=25.3, seconds=10.2))
    assert result.revolutions == 20 and "missing" not in "".join(result.warnings)


def test_a_column_nearer_to_the_set_speed_than_the_torque_stands():
    result = reduce_trace(steady().assign(rpm=130), near_rpm=140)
    assert result.rpm == pytest.approx(130) and "repeats as at 120 rpm" in result.warnings[0]


def test_a_geared_encoder_is_noticed_while_the_speed_drifts():
    time = np.arange(4000) / 400
    made = 2 * time + 0.1 * np.sin(time)
    result = reduce_trace(frame(time, made).assign(angle=8 * np.pi * made))
    assert any("the torque repeats as at" in warning for warning in result.warnings)


def test_the_torque_is_checked_against_the_angle_and_not_the_clock():
    """The speed swings once in two turns, so that by the clock the torque repeats at 60 rpm."""
    time = np.arange(4100) / 400
    made = 2 * time + 0.25 * np.sin(2 * np.pi * time)
    assert_clean(reduce_trace(frame(time, made).assign(angle=2 * np.pi * made)), "angle column")


def test_torque_against_angle_takes_the_size_of_a_backward_speed():
    assert_clean(reduce_trace(encoded().drop(columns="time").assign(rpm=-120)), "speed column")


@pytest.mark.parametrize(
    ("trace", "zero", "cause"),
    [
        (steady(), "auto", "must be a number of N·m or 'rest'"),
        (steady(), True, "must be a number of N·m or 'rest'"),
        (steady().drop(columns="torque"), None, "'time' and 'torque' are needed"),
        (steady().drop(columns="time"), None, "'time' and 'torque' are needed"),
    ],
)
def test_a_bad_zero_or_a_missing_column_is_named(trace, zero, cause):
    with pytest.raises(DataError, match=cause):
        reduce_trace(trace, 120, zero=zero)


def test_an_offset_that_was_not_subtracted_comes_with_its_remedy():
    assert "give 'rest' as" in reduce_trace(with_rests()[0], 120).warnings[1]


def test_a_motors_encoder_does_not_cut_the_turns_of_a_stated_speed():
    trace = encoded()
    result = reduce_trace(trace.assign(angle=2.7 * trace.angle), 120)
    assert result.revolutions == 10
    assert_allclose(lobes(result), LOBES, rtol=3e-3)


@pytest.mark.parametrize(
    ("gear", "advice"), [(0, "give it as near_rpm"), (1.4, "if that column is not the crank's")]
)
def test_a_contradicted_speed_gets_the_advice_for_its_source(gear, advice):
    result = reduce_trace(steady().assign(rpm=gear * 120)) if gear else reduce_trace(steady(), 168)
    assert advice in next(text for text in result.warnings if "torque repeats" in text)
