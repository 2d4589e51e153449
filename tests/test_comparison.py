"""The rig, and its theory against experiment."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT
from numpy.testing import assert_allclose
from reference import Reference, fast_torque, rig_parts, rocker_angle
from rig import TURN
from rig_plans import with_masses_times
from scipy.integrate import solve_ivp

import fourbar as fb
from fourbar import experiment
from fourbar.experiment import comparison, ripple
from fourbar.report.parameters import papers_rig

RIG = papers_rig()
STUDY = comparison.Study(experiment.read_plan(ROOT / "data/force/measurements.csv"))


@pytest.mark.parametrize("crank", [65, 80, 95])
def test_the_rigs_moment_is_lagranges(crank):
    expected = -fast_torque(crank / 1000, rig_parts(crank), 150)
    assert_allclose(RIG.run(crank, 150).moment, expected, atol=1e-8)


def test_the_instant_centre_is_at_rest_and_the_inertia_force_has_its_moment():
    pose = RIG.run(80, 120, 1.0)
    a, b = map(complex, Reference(0.08, np.hypot(0.08, 0.54), 0.585, 0.54 + 0.585j).joints(1.0))
    assert abs(pose.motion.coupler.point((pose.p2 - a) * abs(b - a) / (b - a)).velocity) < 1e-12
    assert RIG.percussion_mm == pytest.approx(474.2, abs=0.05)
    assert replace(RIG, rocker_mass_kg=0).percussion_mm is None


def test_theory_against_the_papers_table():
    printed = [[12.67186, -11.85432, 25.6982, -19.3294], [5.63878, -5.27499, 12.0732, -9.5827]]
    assert_allclose(STUDY.theory(RIG).iloc[[0, 8]], printed, rtol=0.005)
    assert_allclose(STUDY.theory_with_moved_weights(RIG).iloc[[0, 8]], printed, rtol=4e-4)


def test_the_papers_k_stay_with_the_papers_rig():
    heavy = replace(RIG, bar_mass_kg=40)
    assert STUDY.largest_k(heavy, RIG) == pytest.approx((1.23, 1.29), abs=0.005)
    assert max(replace(STUDY, file="mine.csv").largest_k(heavy, RIG)) < 1


@pytest.mark.parametrize("levels", list(STUDY.measured.index)[:4])
def test_ripple_through_a_rigid_drive_lowers_all_four_numbers(levels):
    run = RIG.run(*levels)
    steady = np.array(list(vars(fb.lobes(run.moment)).values()))
    assert (list(vars(ripple.sensed_lobes(run, 0.1)).values()) / steady < 0.98).all()
    assert_allclose(list(vars(ripple.sensed_lobes(run, 1e-3)).values()), steady, rtol=0.005)


def test_a_sensor_averages_a_ripple_over_time():
    """It reads J_f dω/dt, so a lobe's mean is J_f times the change of speed, over its duration."""
    run = replace(RIG, coupler_mass_kg=0, pin_mass_kg=0, gravity=0).run(80, 120)
    inertia = (0.736 + 12.749 * 0.5464**2) * np.gradient(rocker_angle(0.08), TURN) ** 2
    # With no work done, (J_f + J) ω² is constant, and ω swings from 0.6 to 1.4 of 4π.
    wheel = inertia.max() / ((1.4 / 0.6) ** 2 - 1)
    speeds = 1.4 * 4 * np.pi * np.sqrt(wheel / (wheel + inertia))
    gains, durations = np.gradient(speeds), TURN[1] / speeds
    expected = [
        wheel * gains[side].sum() / durations[side].sum() for side in (gains > 0, gains < 0)
    ]
    sensed = ripple.sensed_lobes(run, 0.8)
    assert_allclose([sensed.mean_positive, sensed.mean_negative], expected, rtol=5e-3)


def test_the_free_speed_keeps_the_energy():
    run = replace(RIG, gravity=0).run(80, 120)
    loads = run.loads()
    energy = (1.5 + loads.inertia[::10]) * ripple.free_speed(run, loads, 1.5) ** 2
    assert np.ptp(energy) < 1e-5 * energy.mean()


def test_the_free_speed_follows_the_equation_of_motion():
    """Lagrange's (J_f + J) ω ω′ + J′ ω²/2 + V′ + load = mean, from the reference, by Runge–Kutta."""
    run, wheel, omega = RIG.run(80, 120), 0.3, 4 * np.pi
    steady = run.loads(-20 * np.sign(run.motion.rocker.velocity))
    at_rest = fast_torque(0.08, rig_parts(80), 0)
    half_slope = (fast_torque(0.08, rig_parts(80), 120) - at_rest) / omega**2
    load = 20 * abs(np.gradient(rocker_angle(0.08), TURN))

    def rate(phi, speed):
        curves = at_rest + load - load.mean(), half_slope, steady.inertia
        needed, growth, inertia = (np.interp(phi, TURN, curve) for curve in curves)
        return -(needed + growth * speed**2) / (wheel + inertia) / speed

    speeds = ripple.free_speed(run, steady, wheel)
    expected = solve_ivp(rate, (0, 2 * np.pi), speeds[:1], t_eval=TURN[::10], rtol=1e-7).y[0]
    assert np.ptp(speeds) > 0.15 * omega
    assert_allclose(speeds, expected, rtol=1e-4)
    assert speeds.max() + speeds.min() == pytest.approx(2 * omega, rel=1e-5)


@pytest.mark.filterwarnings("error")
def test_a_machine_without_mass_keeps_its_speed():
    run = with_masses_times(RIG, 0).run(80, 120)
    assert_allclose(ripple.free_speed(run, run.loads(), 0), 4 * np.pi)


def test_the_misses_of_peaks_and_of_means_are_kept_apart():
    printed = pd.DataFrame([[10, -10, 20, -40], [5, -5, 10, -10]])
    theory = printed + np.array([[0.1, 0.2, 1, -4], [0.2, -0.4, 2, 0]])
    # The means miss by 1, 2, 4 and 8 %, and the peaks by 5, 10, 20 and 0 %.
    assert comparison.misses(theory, printed) == pytest.approx([4, 20, 3, 8])
