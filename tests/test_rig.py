"""The rig as any crank-rocker: what it assumes, what it warns of, and what it refuses."""

import re
import warnings
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from reference import Reference, fast_torque, rig_parts, rocker_angle, slope
from rig import TURN

import fourbar as fb
from fourbar.experiment.rig import Rig
from fourbar.report.parameters import papers_rig

RIG = papers_rig()


def test_the_papers_three_couplers_keep_their_printed_values():
    for crank_mm in (65, 80, 95):
        _link, mass, centre, inertia, _at = rig_parts(crank_mm)[1]
        body = RIG.coupler(crank_mm)
        assert (body.mass, body.centre, body.inertia) == pytest.approx((mass, centre, inertia))
        assert RIG.assumed(crank_mm) == []
    assert replace(RIG, coupler_mm=545.9).coupler(70).inertia == 0.299


@pytest.mark.parametrize(
    ("changes", "crank_mm", "mass", "length"),
    [
        ({"coupler_mass_kg": 0.001}, 80, 0.001, np.hypot(0.08, 0.54)),
        ({}, 82, 7.791, np.hypot(0.082, 0.54)),
        ({}, 70, 7.791, np.hypot(0.07, 0.54)),
        ({"coupler_mm": 600}, 80, 7.791, 0.6),
    ],
)
def test_any_other_coupler_is_scaled_and_said_to_be_assumed(changes, crank_mm, mass, length):
    rig = replace(RIG, **changes)
    body = rig.coupler(crank_mm)
    assert (body.centre, body.inertia) == pytest.approx((0.47 * length, 0.129 * mass * length**2))
    assert rig.assumed(crank_mm) == ["coupler_centre_mm", "coupler_inertia_kgm2"]


def test_what_is_given_of_a_coupler_is_not_assumed():
    rig = replace(RIG, coupler_mass_kg=2, coupler_centre_mm=0)
    assert (rig.coupler(80).centre, rig.assumed(80)) == (0, ["coupler_inertia_kgm2"])
    rig = replace(rig, coupler_inertia_kgm2=0)
    assert (rig.coupler(80).inertia, rig.assumed(80)) == (0, [])


@pytest.mark.parametrize(
    ("parameters", "named"),
    [
        ({}, []),
        ({"rocker_mm": 500}, ["bar_centre_mm"]),
        ({"rocker_mm": 500, "bar_mass_kg": 0}, []),
        ({"rocker_mm": 500, "bar_centre_mm": 700}, []),
        ({"rocker_mm": 300}, ["rocker_centre_mm", "bar_centre_mm", "rocker_inertia_kgm2"]),
        ({"rocker_mass_kg": 2}, ["rocker_inertia_kgm2"]),
        ({"rocker_mass_kg": 2.2}, []),
        ({"rocker_mass_kg": 2, "rocker_inertia_kgm2": 0.9}, []),
    ],
)
def test_a_value_of_the_papers_that_cannot_fit_is_named(parameters, named):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        Rig.of(parameters, RIG.couplers)
    assert [str(warning.message).split()[0] for warning in caught] == named


@pytest.mark.parametrize(
    ("changes", "geometry", "masses"),
    [
        ({}, True, True),
        ({"pivot_y_mm": 585}, True, True),
        ({"pivot_y_mm": 500}, False, True),
        ({"pivot_y_mm": 585, "rocker_mm": 600}, False, True),
        ({"coupler_mm": 545.9}, False, True),
        ({"gravity": 0}, True, False),
        ({"pin_mass_kg": 1}, True, False),
    ],
)
def test_whether_a_rig_is_the_papers(changes, geometry, masses):
    rig = replace(RIG, **changes)
    assert (rig.has_papers_geometry, rig.has_papers_masses) == (geometry, masses)


def test_the_asymmetry_papers_equal_swing_can_be_entered():
    rig = replace(RIG, coupler_mm=540.075813)
    swing = fb.swing(rig.linkage(101.569924))
    assert_allclose(np.degrees([swing.right, swing.left]), 10, atol=1e-6)
    assert RIG.is_chain_unit(80)
    assert not rig.is_chain_unit(80) and not replace(RIG, pivot_y_mm=500).is_chain_unit(80)


def is_crank_rocker(r, l, h, b):
    """Grashof's rule, as the textbooks have it."""
    shortest, second, third, longest = sorted([r, l, h, b])
    return shortest == r and shortest + longest < second + third


def test_just_the_cranks_that_make_a_crank_rocker_are_taken():
    rng, taken = np.random.default_rng(1), 0
    for _ in range(300):
        reach, rocker, coupler = rng.uniform(100, 900, 3)
        crank, height, follows = rng.uniform(5, 400), rng.uniform(-600, 600), rng.random() < 0.5
        sizes = {"reach_mm": reach, "rocker_mm": rocker, "pivot_y_mm": height}
        rig = replace(RIG, **sizes, coupler_mm=None if follows else coupler)
        length = np.hypot(crank, reach) if follows else coupler
        if is_crank_rocker(crank, length, rocker, np.hypot(reach, height)):
            assert rig.linkage(crank).kind == "crank-rocker"
            taken += 1
        else:
            with pytest.raises(fb.LinkageError, match="check crank_mm, coupler_mm"):
                rig.linkage(crank)
    assert 50 < taken < 250


def test_a_crank_that_cannot_turn_is_refused_with_its_range():
    rig = replace(RIG, reach_mm=400, pivot_y_mm=0, coupler_mm=250, rocker_mm=250)
    with pytest.raises(fb.LinkageError, match=r"cannot turn.* from 0 to below 100 mm") as refusal:
        rig.linkage(300)
    # A is 500 mm from O2, as far as the links reach, when the crank stands at right angles to O1O2.
    ends = re.search(r"φ from (\S+)° to (\S+)°", str(refusal.value)).groups()
    assert_allclose(np.array(ends, float), [0, 180], atol=1e-3)
    with pytest.raises(fb.LinkageError, match=r"cannot be assembled.*No crank makes"):
        replace(rig, reach_mm=900).linkage(10)
    with pytest.raises(fb.LinkageError, match="make a drag link"):
        replace(rig, reach_mm=50).linkage(240)


@pytest.mark.parametrize(("turning", "sign"), [("clockwise", -1), ("counter-clockwise", 1)])
def test_a_load_resists_in_either_direction(turning, sign):
    run = RIG.as_measured(60, turning).run(80, 120)
    load = 60 * abs(np.gradient(rocker_angle(0.08), TURN))
    assert_allclose(run.moment, sign * load - fast_torque(0.08, rig_parts(80), 120), atol=1e-2)
    assert list(run.moment_in_time[:2]) == [run.moment[0], run.moment[-sign]]


def test_an_unknown_direction_is_refused():
    with pytest.raises(fb.LinkageError, match="clockwise or counter-clockwise, not 'left'"):
        RIG.as_measured(0, "left")


def test_the_rockers_inertia_is_about_its_pivot():
    body = RIG.rocker
    about_pivot = body.inertia + body.mass * body.centre**2
    assert about_pivot == pytest.approx(0.736 + 12.749 * 0.5464**2)
    with pytest.raises(fb.LinkageError, match=r"at least mass × centre², which is 0\.5129"):
        replace(RIG, rocker_inertia_kgm2=0.5).run(80, 120)


@pytest.mark.parametrize("phi", [0.5, 2, 4])
def test_the_loads_of_the_worked_pose_against_the_reference(phi):
    pose, omega = RIG.run(80, 120, phi), 4 * np.pi
    solved = Reference(0.08, np.hypot(0.08, 0.54), 0.585, 0.54 + 0.585j)
    acceleration = complex(slope(solved.point(1, 0.2566), phi, 2)) * omega**2
    assert pose.f2 == pytest.approx(7.791 * (-9.81j - acceleration))
    assert pose.m2 == pytest.approx(-0.299 * float(solved.rates(1, phi)[2]) * omega**2)
    direction, _, gain = solved.rates(2, phi)
    weight = 9.81 * (4.696 * 0.3305 + 12.749 * 0.5464) * float(direction.real)
    inertia = 0.736 + 12.749 * 0.5464**2
    assert pose.m3 == pytest.approx(-weight - inertia * float(gain) * omega**2)
