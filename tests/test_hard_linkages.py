"""Faults that four-bar solvers are known for. Angles here are the textbook's θ2, θ3 and θ4."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from reference import Reference

import fourbar as fb


def phi(theta2_degrees):
    return np.radians(90 - np.asarray(theta2_degrees))


def textbook(motion):
    return np.degrees([motion.coupler.angle, motion.rocker.angle - np.pi / 2])


@pytest.mark.parametrize("branch", [1, -1])
def test_a_coarse_step_keeps_the_branch(branch):
    linkage = fb.FourBar(1, 1.55, 1.3, 0.5, branch)
    fine = textbook(fb.motion(linkage, phi(np.arange(360))))
    coarse = np.array([300, 0, 120, 60, 240, 180])
    assert_allclose(textbook(fb.motion(linkage, phi(coarse))), fine[:, coarse], atol=1e-10)


def test_out_of_reach_gives_the_range():
    with pytest.raises(fb.LinkageError, match=r"θ2 = 90.000°.*θ2 from -78.585° to 78.585°"):
        fb.motion(fb.FourBar(3, 2, 2.5, 4), phi([0, 90]))


def test_out_of_reach_names_the_design():
    with pytest.raises(fb.LinkageError, match="with crank 3, coupler 2"):
        fb.motion(fb.FourBar([0.4, 3], 2, 2.5, 4), phi(90))


@pytest.mark.parametrize("distance", [1e-3, 1e-6, 1e-9])
def test_next_to_a_toggle(distance):
    angle = np.pi / 2 - np.arccos(4.75 / 24) + distance
    rocker = fb.motion(fb.FourBar(3, 2, 2.5, 4), angle).rocker
    axis, w, e = map(complex, Reference(3, 2, 2.5, 4).rates(2, angle))
    assert -1j * np.exp(1j * rocker.angle) == pytest.approx(axis, abs=1e-10)
    # One rounding of the angle is this share of the distance left.
    assert_allclose(
        [rocker.velocity, rocker.acceleration], [w, e], rtol=1e-5 if distance < 1e-4 else 1e-10
    )


def test_at_a_toggle():
    linkage = fb.FourBar(3, 2, 2.5, 4)
    (limits,) = fb.crank_range(linkage)
    assert_allclose(limits, np.pi / 2 + np.arccos(4.75 / 24) * np.array([-1, 1]), atol=1e-14)
    for limit in (*limits, np.pi / 2 - np.arccos(4.75 / 24)):
        with pytest.raises(fb.LinkageError, match="rates are unbounded"):
            fb.motion(linkage, limit)


@pytest.mark.parametrize("branch", [1, -1])
def test_a_drag_link_is_continuous(branch):
    angles = textbook(fb.motion(fb.FourBar(2, 3.5, 4, 1, branch), phi(np.arange(721))))
    assert abs(np.diff(angles)).max() < 5
    assert_allclose(angles[:, -1] - angles[:, 0], 720)


def test_a_parallelogram_announces_its_change_point():
    linkage = fb.FourBar(1, 2, 1, 2, branch=-1)
    assert linkage.kind == "change-point"
    before = np.array([1e-4, 40, 179])
    assert_allclose(textbook(fb.motion(linkage, phi(before))), [0 * before, before], atol=1e-9)
    with pytest.warns(fb.LinkageWarning, match="change point at φ = -90.000°.*crossed"):
        fb.motion(linkage, phi([170, 190]))
    for flat in (0, 180):
        with pytest.raises(fb.LinkageError, match="is a change point"):
            fb.motion(linkage, phi(flat))


@pytest.mark.parametrize(("branch", "angles"), [(-1, [20.298, 57.325]), (1, [-60.978, -98.005])])
def test_open_and_crossed(branch, angles):
    motion = fb.motion(fb.FourBar(40, 120, 80, 100, branch), phi(40))
    assert_allclose(textbook(motion), angles, atol=1e-3)


@pytest.mark.parametrize(
    ("sizes", "kind"),
    [
        ((2, 3.5, 4, 1), "drag link"),
        ((3, 2, 2.5, 4), "triple rocker"),
        ((3.5, 1, 4, 2), "double rocker"),
        ((3.5, 4, 1, 2), "rocker-crank"),
        ((0.1, 0.3, 0.2, 0.4), "change-point"),
    ],
)
def test_swing_names_the_kind(sizes, kind):
    assert fb.FourBar(*sizes).kind == kind
    with pytest.raises(fb.LinkageError, match=f"this is a {kind}"):
        fb.swing(fb.FourBar(*sizes))
