"""What must hold for every Grashof kind, branch and pivot."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import fourbar as fb

SHORTEST = {"crank-rocker": 0, "double rocker": 1, "rocker-crank": 2, "drag link": 3}
every_kind = pytest.mark.parametrize("kind", [*SHORTEST, "triple rocker", "change-point"])
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=40)
BODIES = fb.Body(1.0, 0.3 + 0.1j, 0.2), fb.Body(2.0, 0.5 - 0.2j, 0.3), fb.Body(1.5, 0.4j, 0.1)


def draw_pose(data, kind):
    """A linkage built to be of `kind` by Grashof's rule, and a crank angle that it reaches."""
    p, q = data.draw(st.floats(2, 3)), data.draw(st.floats(2, 3))
    excess = {"triple rocker": 0.4, "change-point": 0}.get(kind, -0.4)
    longest = p + q - 1 + excess
    lengths = list(data.draw(st.permutations([p, q, longest])))
    lengths.insert(SHORTEST[kind] if kind in SHORTEST else data.draw(st.integers(0, 3)), 1.0)
    pivot = lengths[3] * np.exp(1j * data.draw(st.floats(-np.pi, np.pi)))
    linkage = fb.FourBar(*lengths[:3], pivot, data.draw(st.sampled_from([1, -1])))
    assert linkage.kind == kind
    low, high = np.clip(data.draw(st.sampled_from(fb.crank_range(linkage))), -10, 10)
    phi = low + (high - low) * data.draw(st.floats(0.05, 0.95))
    assume(kind != "change-point" or abs(np.cos(phi + np.angle(pivot))) > 0.1)
    return linkage, phi


def slope(function, x, step=1e-5):
    return (function(x + step) - function(x - step)) / (2 * step)


@every_kind
@seeded
@given(data=st.data())
def test_the_loop_closes_on_its_branch(kind, data):
    linkage, phi = draw_pose(data, kind)
    motion = fb.motion(linkage, phi, 2.0, 3.0)
    one, other = motion.coupler.point(linkage.coupler), motion.rocker.point(linkage.rocker)
    assert_allclose(list(vars(one).values()), list(vars(other).values()), atol=1e-9)
    a = motion.coupler.point(0).position
    assert np.sign(((one.position - a) / (linkage.pivot - a)).imag) == -linkage.branch


@every_kind
@seeded
@given(data=st.data(), name=st.sampled_from(["coupler", "rocker"]))
def test_rates_are_slopes(kind, data, name):
    linkage, phi = draw_pose(data, kind)

    def link(x):
        return getattr(fb.motion(linkage, x), name)

    slopes = slope(lambda x: np.array([link(x).angle, link(x).velocity]), phi)
    assert_allclose([link(phi).velocity, link(phi).acceleration], slopes, rtol=1e-5, atol=1e-6)


@every_kind
@seeded
@given(data=st.data())
def test_power_is_the_rate_of_energy(kind, data):
    linkage, phi = draw_pose(data, kind)

    def motion_at(t):
        return fb.motion(linkage, phi + 2 * t + 1.5 * t**2, 2 + 3 * t, 3)

    def energy(t):
        motion = motion_at(t)
        total = -0.7 * motion.rocker.angle
        for body, link in zip(BODIES, (motion.crank, motion.coupler, motion.rocker), strict=True):
            centre = link.point(body.centre)
            total += body.mass * (abs(centre.velocity) ** 2 / 2 + 9.81 * centre.position.imag)
            total += body.inertia * link.velocity**2 / 2
        return total

    loads = fb.loads(motion_at(0), *BODIES, rocker_torque=0.7)
    assert loads.power == pytest.approx(slope(energy, 0, 1e-6), rel=1e-6, abs=1e-5)
    assert loads.reactions.torque == pytest.approx(loads.torque, rel=1e-10, abs=1e-10)


@every_kind
@seeded
@given(data=st.data(), exponent=st.floats(-6, 6))
def test_scale_changes_nothing(kind, data, exponent):
    one, phi = draw_pose(data, kind)
    sizes = (size * 10**exponent for size in (one.crank, one.coupler, one.rocker, one.pivot))
    other = fb.FourBar(*sizes, one.branch)
    a, b = fb.motion(one, phi).rocker, fb.motion(other, phi).rocker
    assert other.kind == kind
    assert_allclose(
        [np.exp(1j * a.angle), a.velocity, a.acceleration],
        [np.exp(1j * b.angle), b.velocity, b.acceleration],
        atol=1e-9,
    )
