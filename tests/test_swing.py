import numpy as np
import pytest
from numpy.testing import assert_allclose
from rig import TURN

import fourbar as fb


def test_the_papers_family():
    swing = fb.swing(fb.FourBar.from_ratios([0.1, 0.2, 0.5], 2 / 3))
    assert_allclose(np.degrees(swing.right), [9.060173, 19.234808, 62.383976], atol=1e-6)
    assert_allclose(np.degrees(swing.left), [8.193680, 15.680398, 34.796780], atol=1e-6)
    assert_allclose(swing.asymmetry, [0.904362, 0.815209, 0.557784], atol=1e-6)
    assert_allclose(np.degrees(swing.crank_right[2]), 76.2064, atol=1e-4)
    assert_allclose(swing.crank_left - swing.crank_right, np.pi)
    assert_allclose(swing.time_ratio, 1)


@pytest.mark.parametrize("branch", [1, -1])
@pytest.mark.parametrize("bearing", np.arange(-3, 4))
def test_the_extremes_are_those_of_a_turn(bearing, branch):
    linkage = fb.FourBar(1, 3.2, 2.5, 4 * np.exp(1j * bearing), branch)
    swing, rocker = fb.swing(linkage), fb.motion(linkage, TURN).rocker
    assert_allclose([swing.right, -swing.left], [rocker.angle.max(), rocker.angle.min()], atol=1e-6)
    assert (
        abs(fb.motion(linkage, [swing.crank_right, swing.crank_left]).rocker.velocity).max() < 1e-12
    )
    share = np.mean(rocker.velocity > 0)
    assert swing.time_ratio == pytest.approx(
        max(share, 1 - share) / min(share, 1 - share), rel=2e-3
    )


@pytest.mark.parametrize(
    ("degrees", "crank", "coupler", "phi1", "phi2"),
    [
        (10, 0.101569924, 0.540075813, 89.206, 268.839),
        (20, 0.199589031, 0.541333173, 87.271, 264.075),
    ],
)
def test_equal_swing_from_the_angle(degrees, crank, coupler, phi1, phi2):
    linkage = fb.equal_swing(rocker=0.585, reach=0.54, angle=np.radians(degrees))
    swing = fb.swing(linkage)
    assert_allclose([linkage.crank, linkage.coupler], [crank, coupler], atol=1e-9)
    assert_allclose(np.degrees([swing.right, swing.left]), degrees, atol=1e-10)
    assert_allclose(np.degrees([swing.crank_right, swing.crank_left]), [phi1, phi2], atol=1e-3)


def test_equal_swing_from_the_crank():
    linkage = fb.equal_swing(rocker=0.585, reach=0.54, crank=0.08)
    assert linkage.coupler == pytest.approx(0.5400286, abs=1e-7)
    assert np.degrees(fb.swing(linkage).right) == pytest.approx(7.86037, abs=1e-5)


@pytest.mark.parametrize(("rocker", "reach"), [(0.585, 0.54), (0.3, 1.0), (1.0, 0.3)])
def test_equal_swing_holds_up_to_its_limit(rocker, reach):
    angles = np.linspace(0.01, 0.99, 30) * np.arctan2(reach, rocker)
    by_angle = fb.equal_swing(rocker, reach, angle=angles)
    swing = fb.swing(fb.equal_swing(rocker, reach, crank=by_angle.crank))
    assert_allclose([swing.right, swing.left], [angles, angles], atol=1e-9)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({}, "either angle or crank"),
        ({"angle": 0.1, "crank": 0.1}, "not both"),
        ({"angle": 1.0}, "below 42.7"),
        ({"crank": 0.45}, "below 0.39"),
    ],
)
def test_impossible_equal_swings(given, cause):
    with pytest.raises(fb.LinkageError, match=cause):
        fb.equal_swing(0.585, 0.54, **given)
