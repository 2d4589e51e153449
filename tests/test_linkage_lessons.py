"""The kinematics, asymmetry and six-bar lessons: the student's own tools, and the drawings."""

import importlib
from dataclasses import replace

import numpy as np
import pytest
from conftest import ROOT
from numpy.testing import assert_allclose

import fourbar as fb
from fourbar import sixbar
from fourbar.builder import sources
from fourbar.report.statements import Headline

PRINTED = sixbar.SixBar(0.12, 0.6, 0.6, 0.6, 1.2, 0.8, 0.7, 0.7, 1.0, pivot=1.9 + 0.28j)
AT_50 = np.radians(50)


def tools(lesson):
    """The names that a lesson's cells define on the way to its parameters, with NumPy alone."""
    names = {"np": np}
    for cell in sources.read(ROOT / "notebooks" / f"{lesson}.py").cells:
        if "parameters" in cell.metadata.get("tags", []):
            return names
        if cell.cell_type == "code" and "def " in cell.source:
            exec(cell.source, names)


@pytest.fixture
def drawings(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "notebooks")
    return lambda name: importlib.import_module(f"drawings.{name}")


def headlines(items):
    return [item.value for item in items if isinstance(item, Headline)]


def test_the_students_rates_have_the_papers_range():
    made, pivot = tools("kinematics"), np.sqrt(0.75) + 2j / 3
    a, b = made["pose"](np.radians(np.arange(0, 360, 0.05)), 0.5, 1, 2 / 3, pivot)
    ranges = [[rate.min(), rate.max()] for rate in made["rates"](a, b, pivot)]
    assert_allclose(ranges, [[-0.55420, 0.86238], [-0.76422, 1.14556]], atol=1e-5)


def test_the_students_swing_and_equal_swing():
    made = tools("asymmetry")
    assert_allclose(made["swings"](0.5, 1, 2 / 3, np.sqrt(0.75)), [62.38398, 34.79678], atol=1e-4)
    assert_allclose(made["equal_swing"](20, 585, 540), [199.589031, 541.333173], atol=1e-6)


@pytest.mark.parametrize(
    ("guess", "psi3"), [([20, 40, 20, 120], 17.80889), ([80, 0, -20, 120], 71.42211)]
)
def test_the_student_follows_an_assembly_until_the_jacobian_fails(guess, psi3):
    rows = tools("class_iv")["follow"](np.radians(guess), np.arange(50, 410))
    assert_allclose([rows[0, 1], rows[-1, 0]], [psi3, 118], atol=1e-3)  # the limit is 118.6253°
    assert abs(rows[-1, 2]) < abs(rows[0, 2]) / 5


def test_a_machines_headlines_are_those_of_its_triangles(drawings):
    """By the law of cosines, for r = 3, l = 5, h = 4 and a frame of √32."""
    running = fb.motion(fb.FourBar.chain_unit(3, 4, 4), np.radians(np.arange(0, 360, 0.05)))
    swing, *_, least_angle = headlines(drawings("kinematics").headlines(running))
    right, left = np.degrees(np.arccos(np.array([-8, 22]) / (4 * np.sqrt(32))))
    widest = np.degrees(np.arccos((25 + 16 - (3 + np.sqrt(32)) ** 2) / 40))
    narrowest = np.degrees(np.arccos((25 + 16 - (np.sqrt(32) - 3) ** 2) / 40))
    assert_allclose([swing, least_angle], [right - left, min(narrowest, 180 - widest)], atol=0.01)


def test_a_tiny_cranks_range_keeps_its_digits(drawings):
    family = fb.FourBar.from_ratios([[1e-5]], 0.5)
    motion = fb.motion(family, np.radians(np.arange(360)))
    table, *_ = drawings("kinematics").extremes(motion, fb.swing(family))
    least, most = table.data["rocker velocity"][0].replace("−", "-").split(" to ")
    assert_allclose([float(least), float(most)], [-2e-5, 2e-5], rtol=0.01)  # ±ρ/λ


@pytest.mark.parametrize(
    ("rho", "lam", "dashed", "hatched"),
    [
        ((0.05, 0.7), (0.3, 1.6), True, True),
        ((0.05, 0.1), (1.0, 1.5), False, False),
        ((0.6, 0.7), (0.3, 0.5), False, True),
    ],
)
def test_the_maps_caption_names_only_what_it_shows(drawings, rho, lam, dashed, hatched):
    rhos, lams = np.meshgrid(np.linspace(*rho, 9), np.linspace(*lam, 9))
    turns = rhos < lams
    least = np.arccos(rhos[turns] / lams[turns])  # any map that falls to zero at the edge will do
    (picture,) = drawings("asymmetry").design_map(rhos, lams, turns, 1 - rhos[turns], least)
    assert ("dashed" in picture.caption, "hatched" in picture.caption) == (dashed, hatched)


def test_no_force_is_shown_where_the_masses_are_unknown(drawings):
    motion = fb.motion(fb.FourBar.chain_unit(0.6, 1.2, 2.5), np.radians(np.arange(360)))
    table, remark = drawings("asymmetry").action([motion, motion], None, 6)
    assert table.data["force_in_o1_n"].isna().all() and "No forces" in remark
    assert not any("force" in column.heading for column in table.layout)


@pytest.mark.parametrize("bm", [0.6, -3, 150])
def test_the_six_bars_scheme_keeps_its_size_wherever_m_lies(drawings, bm):
    start = sixbar.assemblies(PRINTED, AT_50)[0]
    (picture,) = drawings("class_iv").mechanism(PRINTED, AT_50, start, 1, bm, assumed=False)
    assert "assumed" not in picture.note
    assert 3 < picture.drawn.figure.get_size_inches().max() < 7


def test_only_what_the_user_left_open_is_called_assumed(drawings):
    choices = drawings("class_iv").choices
    assert choices(2, 4, 0.3, 0.3, 0.3) == []
    assembly, point = choices(None, 4, None, 0.6, 0.0025)
    assert "1 of the 4" in assembly.sentence
    assert "beyond the bar" in point.sentence and "0.0025 m" in point.sentence


@pytest.mark.parametrize(("x", "has_limits"), [(1.9, True), (1.8, False)])
def test_captions_speak_of_limits_only_if_the_crank_has_them(drawings, x, has_limits):
    six, draw = replace(PRINTED, pivot=x + 0.28j), drawings("class_iv")
    start = sixbar.assemblies(six, AT_50)[0]
    sweep, pose = sixbar.sweep(six, AT_50, start), sixbar.motion(six, AT_50, start)
    point, branches = *draw.point("x", sweep, pose, 0.6, 1, True), *draw.branches([sweep], AT_50)
    assert ("leave the plot" in point.caption) == ("must stop" in branches.caption) == has_limits


def test_two_roots_lie_on_the_circle_just_while_the_mechanism_is_assembled(drawings):
    scene = drawings("class_iv_scenes").merging()
    roots = np.array([mark.at for mark in scene.plane.marks[1:7]])
    on_circle = np.count_nonzero(abs(abs(roots) - 1) < 1e-4, axis=0)
    within = (np.degrees(scene.phi) > -101.8588) & (np.degrees(scene.phi) < 118.6253)
    assert not within[[0, -1]].any()
    assert (on_circle == 2 * within).all()
    assert (np.isfinite(scene.chains[1][1]) == within).all()


@pytest.mark.parametrize(
    ("reach", "wanted", "drawn"), [(540, 12, 30), (540, 30, 30), (540, 36, 36), (40, 2, 2)]
)
def test_a_small_equal_swing_is_drawn_wider_and_its_caption_says_so(drawings, reach, wanted, drawn):
    design = fb.equal_swing(585, reach, angle=np.radians(wanted))
    (picture,) = drawings("asymmetry").equal_swing(design)
    assert f"swing of $\\psi$ = {drawn}°" in picture.caption
    assert (f"design's $\\psi$ = {wanted}°" in picture.caption) == (drawn != wanted)


def test_a_designs_name_in_the_csv_does_not_follow_its_label(drawings):
    designs = [fb.equal_swing(585, 540, crank=crank) for crank in (60, 80, 100)]
    table, picture = drawings("asymmetry").designs(*designs)
    assert table.data["design"][0] == "plumb start"
    assert picture.data.columns[1] == "plumb_start_psi_deg"


@pytest.mark.parametrize("assumed", [True, False])
def test_a_caption_marks_a_value_that_the_user_did_not_give(drawings, assumed):
    start = sixbar.assemblies(PRINTED, AT_50)[0]
    motion, pose = sixbar.sweep(PRINTED, AT_50, start), sixbar.motion(PRINTED, AT_50, start)
    pictures = [
        *drawings("class_iv").point("x", motion, pose, 0.6, 1, assumed),
        *drawings("class_iv").paths([motion], 0.6, assumed),
        *drawings("kinematics").shifted_pivot(fb.FourBar(80, 546, 585, 500 + 585j), assumed),
    ]
    assert ["assumed" in picture.caption for picture in pictures] == [assumed] * 3
