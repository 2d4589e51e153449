import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from reference import Reference, slope
from rig import RIG, TURN

import fourbar as fb

SHAPES = [(0.08, 0.5459, 0.585, 0.7961), (2, 3.5, 4, 1), (0.5, 1, 2 / 3, 1.093)]


@pytest.mark.parametrize("branch", [1, -1])
@pytest.mark.parametrize("bearing", [0, 0.8, 2.5, np.pi, -2.0, -0.4])
@pytest.mark.parametrize("shape", SHAPES)
def test_agrees_with_an_independent_calculation(shape, bearing, branch):
    sizes = *shape[:3], shape[3] * np.exp(1j * bearing), branch
    exact, speed, acceleration, at = Reference(*sizes), -2.5, 1.5, 0.2 + 0.05j
    for phi in (-7.0, 0.0, 1.3, 3.0, 4.9):
        motion = fb.motion(fb.FourBar(*sizes), phi, speed, acceleration)
        for number, link, zero in ((1, motion.coupler, 1), (2, motion.rocker, -1j)):
            axis, w, e = map(complex, exact.rates(number, phi))
            position = exact.point(number, at)
            v, a = complex(slope(position, phi)), complex(slope(position, phi, 2))
            point = link.point(at)
            assert_allclose(
                [zero * np.exp(1j * link.angle), link.velocity, link.acceleration],
                [axis, w * speed, e * speed**2 + w * acceleration],
                atol=1e-10,
                rtol=0,
            )
            assert_allclose(
                [point.position, point.velocity, point.acceleration],
                [complex(position(phi)), v * speed, a * speed**2 + v * acceleration],
                atol=1e-10,
                rtol=0,
            )
        between = complex(exact.axis(1)(phi) / exact.axis(2)(phi))
        assert motion.transmission_angle == pytest.approx(abs(np.angle(between)), abs=1e-12)


def test_a_hanging_rocker_starts_at_zero_on_either_side_of_the_crank():
    mirrored = fb.FourBar(0.08, RIG.coupler, 0.585, -0.54 + 0.585j, branch=-1)
    for linkage in (RIG, mirrored):
        assert fb.motion(linkage, 0).rocker.angle == pytest.approx(0, abs=1e-14)


@pytest.mark.parametrize("designs", [3, 200])
def test_a_sweep_of_designs_equals_one_design_at_a_time(designs):
    rho, phi = np.linspace(0.1, 0.5, designs), TURN[::10]
    swept = fb.motion(fb.FourBar.from_ratios(rho[:, None], 2 / 3), phi, speed=1 + rho[:, None])
    for row in (0, designs // 2, designs - 1):
        one = fb.motion(fb.FourBar.from_ratios(rho[row], 2 / 3), phi, speed=1 + rho[row])
        assert_allclose(swept.rocker.acceleration[row], one.rocker.acceleration, atol=1e-13)
        assert_allclose(swept.coupler.point(1j).position[row], one.coupler.point(1j).position)


def test_speed_broadcasts_against_one_pose():
    motion = fb.motion(RIG, 0.0, speed=[1, 2])
    assert motion.rocker.angle.shape == (2,)
    assert_allclose(motion.rocker.velocity, [0.08 / 0.585, 0.16 / 0.585])


def test_the_callers_arrays_are_not_kept():
    phi = np.zeros(3)
    motion = fb.motion(RIG, phi)
    phi += 1
    assert_allclose(motion.coupler.point(0).position, 0.08j)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fb.FourBar(-1, 2, 2, 2), "crank must be positive, not -1"),
        (lambda: fb.FourBar(1, [2, 0], 2, 2), "coupler must be positive, not 0"),
        (lambda: fb.FourBar(1, 2, np.nan, 2), "rocker must be finite"),
        (lambda: fb.FourBar("1", 2, 2, 2), "crank must be a real number"),
        (lambda: fb.FourBar(1, 2, 2, 0), "pivot must be positive"),
        (lambda: fb.FourBar(1, 2, 2, 2, branch=0), "branch must be"),
        (lambda: fb.FourBar(1, 1, 1, 9), "cannot be assembled: the ground"),
        (lambda: fb.FourBar.from_ratios(1.2, 1), "rho"),
        (lambda: fb.motion(RIG, [0, np.inf]), "phi must be finite"),
        (lambda: fb.motion(RIG, [0, 1], speed=[1, 2, 3]), "do not broadcast"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(fb.LinkageError, match=cause):
        call()


def test_the_mechanics_needs_numpy_alone():
    code = "import sys, fourbar, fourbar.sixbar; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"scipy", "pandas", "matplotlib", "sympy"} & set(loaded)
