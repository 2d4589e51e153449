import re
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT
from editions import edition
from matplotlib import rcParams
from PIL import Image

import fourbar as fb
from fourbar.builder import markup
from fourbar.report import charts, lettering, style_sheet
from fourbar.report.labels import _
from fourbar.report.project import ReportError
from fourbar.report.scheme import Scheme

SHEET = ROOT / "data/journal.mplstyle"


@pytest.mark.parametrize("phi", np.arange(0, 6, 0.75))
def test_no_label_lies_on_a_line_or_another_label(phi):
    linkage = fb.FourBar.from_ratios(0.2, 0.8)
    scheme = Scheme(linkage.ground)
    scheme.linkage(fb.motion(linkage, 0.0), "0", ghost=True)
    o1, a, b, o2 = scheme.linkage(fb.motion(linkage, phi))
    scheme.angle(o2, -1j, b - o2, r"\psi", 60)
    scheme.arc(o1, 1j, -phi, r"\varphi_k", 20)
    scheme.arrow(a, -a, "a_A")
    figure = scheme.figure
    figure.canvas.draw()
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    paths = [line.get_transform().transform_path(line.get_path()) for line in figure.axes[0].lines]
    assert len(boxes) == 9
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert not any(path.intersects_bbox(box.padded(-2), False) for path in paths for box in boxes)


def place_by(anchors, *lines, labels=(), rivals=()):
    """Of a label of 10 by 7 points that would rather stand to the right."""
    sheet = lettering.Lettering()
    for line in lines:
        sheet.add_line(np.array(line, complex))
    for middle, size in labels:
        sheet.add_label(middle, size)
    target = lettering.Target(np.array(anchors, complex), np.ones(len(anchors), complex))
    return sheet.place(target, 10 + 7j, np.array(rivals, complex), (-np.inf, np.inf))


def test_no_line_parts_a_label_from_what_it_names():
    assert place_by([0]).middle.real > 0
    _cost, middle, leader = place_by([0], [2 - 50j, 2 + 50j])
    assert middle.real < 0 and leader is None


def test_a_label_that_is_shut_out_gets_a_leader_that_crosses_no_label():
    cage = [4 + 4j, -4 + 4j, -4 - 4j, 4 - 4j, 4 + 4j]
    others = [(14, 10 + 30j), (12j, 30 + 7j), (-12j, 30 + 7j)]
    _cost, middle, (start, end) = place_by([0], cage, labels=others)
    assert start == 0 and middle.real < end.real < -4


def test_a_label_moves_along_its_line_to_where_there_is_room():
    rungs = [[-40 + 1j * y, 40 + 1j * y] for y in (-3, 3)]
    _cost, middle, leader = place_by([0, 20j], [-30j, 30j], *rungs)
    assert middle.imag == pytest.approx(20) and leader is None


def test_a_label_keeps_away_from_what_another_one_names():
    assert abs(place_by([0], rivals=[14]).middle - 14) > 10


def test_a_prime_is_set_at_full_size_over_its_index():
    scheme = Scheme(1)
    scheme.point(0, "B_1'")
    scheme.point(1, "A''")
    assert {text.get_text() for text in scheme.figure.axes[0].texts} == {r"$B′_{\!\!1}$", "$A″$"}


@pytest.mark.parametrize(("length", "is_inside"), [(0.5, True), (0.04, False)])
def test_a_short_dimension_has_its_arrows_outside(length, is_inside):
    scheme = Scheme(1)
    scheme.line(0j, 1j)
    scheme.dimension(0j, length, "c")
    heads = [head.get_xy()[:, 0] for head in scheme.figure.axes[0].patches]
    assert sorted(head[0] for head in heads) == pytest.approx([0, 270 * length])
    assert all((0 < head[1] < 270 * length) == is_inside for head in heads)


@pytest.mark.parametrize(
    "tex", [r"\farc{1}{2}", r"\frac{1}{2", r"\left( x", r"\begin{aligned}x\end{aligned}"]
)
def test_a_mistyped_formula_is_refused(tex):
    with pytest.raises(ReportError):
        markup.markdown(f"${tex}$")


@pytest.mark.parametrize("other", [[-30, 60], [0.5, 0.9], [-4, -1], [0, 0]])
def test_two_axes_share_their_zero(other):
    data = pd.DataFrame({"x": [0, 1], "a": [-2, 0.8], "b": other})
    pair = charts.chart(data, "x", "a", {"a": "a"}, ("b", "b", "b")).figure.axes
    (low, high), (bottom, top) = (axes.get_ylim() for axes in pair)
    assert low / (high - low) == pytest.approx(bottom / (top - bottom))
    assert low < -2 and high > 0.8 and bottom <= min(other) and top >= max(other)


def scheme_of(linkage, size):
    scheme = Scheme(size)
    _o1, a, *_ = scheme.linkage(fb.motion(linkage, 1.0))
    scheme.arrow(a, 1j, "F")
    return scheme


def test_a_scheme_does_not_show_the_size_of_its_machine():
    linkages = [fb.FourBar.chain_unit(r, 4 * r, 5 * r) for r in (0.005, 1.0)]
    tiny, huge = (scheme_of(linkage, linkage.ground).figure for linkage in linkages)
    for one, other in zip(tiny.axes[0].lines, huge.axes[0].lines, strict=True):
        np.testing.assert_allclose(one.get_xydata(), other.get_xydata(), atol=1e-6)


@pytest.mark.parametrize("size", [1e-4, 1e4])
def test_a_scheme_has_a_sensible_size_whatever_was_asked(size):
    figure = scheme_of(fb.FourBar.chain_unit(0.1, 0.4, 0.5), size).figure
    assert 300 < max(figure.bbox.size) < 2000


@pytest.mark.parametrize("count", [4, 40])
def test_many_panels_stay_within_4000_pixels(count):
    figure, grid = charts.panels(count, 2, 3.0, 2.6)
    assert len(grid) == count and max(figure.bbox.size) <= 4000


def waves(names):
    x = np.linspace(0, 6, 200)
    data = pd.DataFrame({"x": x, "a": np.sin(x), "b": 1.01 * np.sin(x), "c": 1.5 + np.cos(x)})
    return charts.chart(data, "x", _(r"Angle $\varphi_k$ <"), dict(zip("abc", names, strict=True)))


def test_in_print_curves_that_run_together_get_markers_of_their_own(tmp_path):
    with edition():
        axes = waves("abc")
        assert charts.save(axes.figure, tmp_path / "f").key == ""
    one, other, apart = axes.lines
    assert [line.get_marker() for line in axes.lines] == ["o", "s", "None"]
    assert not set(one.get_markevery()) & set(other.get_markevery())
    assert apart.get_color() == "black" and axes.figure.legends


@pytest.mark.parametrize(("width", "numbers"), [(80, ["1", "2", "3"]), (170, [])])
def test_a_legend_that_would_crowd_the_plot_gives_way_to_numbers(tmp_path, width, numbers):
    names = [f"a curve with the long name {letter}" for letter in "abc"]
    with edition(width_mm=width):
        axes = waves(names)
        key = charts.save(axes.figure, tmp_path / "f").key
    assert [text.get_text() for text in axes.texts] == numbers
    assert key == "; ".join(f"{n} – {name}" for n, name in zip(numbers, names, strict=False))
    assert bool(axes.figure.legends) != bool(numbers)
    for text, line in zip(axes.texts, axes.lines, strict=False):
        assert np.interp(text.xy[0], *line.get_data()) == pytest.approx(text.xy[1], abs=1e-3)


def test_a_pages_legend_is_not_cut_off(tmp_path):
    axes = charts.canvas("x", "y")
    for number in range(6):
        axes.plot([0, number], marker="o", label=f"guess {number}")
    charts.save(axes.figure, tmp_path / "f")
    pixels = np.asarray(Image.open(tmp_path / "f.png").convert("L"))
    assert len(axes.figure.legends[0].texts) == 6 and pixels[:, [0, 1, -2, -1]].min() == 255


def test_a_contour_bears_its_value_clear_of_the_marks():
    x, y = np.meshgrid(np.linspace(0, 1, 9), np.linspace(0, 1, 9))
    axes = charts.canvas("x", "y")
    charts.contours(axes, x, y, 1e-3 * (x + y), clear_of=[(0.5, 0.5)])
    assert len(axes.texts) >= 4
    for text in axes.texts:
        place = np.array(text.get_position())
        assert float(text.get_text()) == pytest.approx(1e-3 * place.sum())
        assert np.hypot(*(place - 0.5)) > 0.1 and 0.05 < place.min() <= place.max() < 0.95


@pytest.mark.parametrize("width", [80, 170])
def test_in_print_a_long_value_stays_off_the_frame_and_the_marks(tmp_path, width):
    x, y = np.meshgrid(np.linspace(-1, 1, 15), np.linspace(-1, 1, 15))
    marks = [(across, up) for across in (-0.7, 0, 0.7) for up in (-0.8, 0, 0.8)]
    with edition(width_mm=width):
        figure, grid = charts.panels(4, 2, 3.45, 2.5)
        for axes in grid:
            axes.set(xlabel="x", ylabel="y")
            charts.contours(axes, x, y, -1e-4 * (9 + x + 3 * y + x * y), clear_of=marks)
        charts.lettered(grid, "abcd")
        charts.save(figure, tmp_path / "f")
        boxes = [text.get_window_extent() for text in axes.texts]
    assert len(boxes) >= 5
    for box in boxes:
        assert axes.bbox.count_contains(box.corners()) == 4
        assert not box.padded(2 * figure.dpi / 72).count_contains(axes.transData.transform(marks))


def test_a_dashed_contour_takes_the_place_of_the_solid_one():
    x, y = np.meshgrid(np.linspace(0, 90, 9), np.linspace(0, 1, 9))
    axes = charts.canvas("x", "y")
    charts.contours(axes, x, y, x, above=25, dashed=40)
    lines = axes.collections[-1]
    assert list(lines.levels[:3]) == [30, 40, 50]
    assert [bool(dashes) for _offset, dashes in lines.get_linestyle()[:3]] == [False, True, False]


def test_panels_get_the_letters_of_their_language():
    with edition("ru"):
        _figure, grid = charts.panels(3, 3, 2, 2)
        assert charts.lettered(grid, ["x", "y", "z"]) == "а — x; б — y; в — z"
    assert [axes.get_title("left") for axes in grid] == ["а)", "б)", "в)"]


def test_a_label_is_one_text_in_the_svg(tmp_path):
    charts.save(waves(["a", "b", r"$\frac{1}{2}$"]).figure, tmp_path / "f")
    texts = ElementTree.parse(tmp_path / "f.svg").findall(".//{*}text")
    (label,) = (text for text in texts if (text.text or "").startswith("Angle"))
    assert "".join(label.itertext()) == "Angle φk <"
    assert [(part.get("font-style"), part.get("dy")) for part in label] == [
        ("italic", None),
        ("italic", "2"),
        (None, "-2"),
    ]
    assert not any("frac" in "".join(text.itertext()) for text in texts)


def test_the_shipped_style_sheet_is_the_house_style():
    with edition(), charts.style():
        assert all(rcParams[name] == value for name, value in style_sheet.read(SHEET).items())
    assert style_sheet.missing_fonts(SHEET) == []


def test_an_authors_style_wins(tmp_path):
    lines = (
        "font.family: DejaVu Sans",
        "font.size: 12 # pt",
        "lines.linewidth: 2.8",
        "grid.color: red",
    )
    (sheet := tmp_path / "my.mplstyle").write_text("\r\n".join(lines), encoding="utf-8-sig")
    with edition(style=sheet):
        axes = waves("abc")
        charts.save(axes.figure, tmp_path / "f")
        scheme = scheme_of(fb.FourBar.chain_unit(0.1, 0.4, 0.5), 0.6).figure
    assert (axes.lines[2].get_linewidth(), axes.lines[2].get_color()) == (2.8, "black")
    assert axes.get_xgridlines()[0].get_color() == "red"
    assert axes.figure.legends[0].texts[0].get_size() == scheme.axes[0].texts[0].get_size() == 12
    assert scheme.axes[0].lines[0].get_linewidth() == pytest.approx(3.8)
    assert b"STIX" not in (tmp_path / "f.pdf").read_bytes()


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("font.sise: 9", "is it font.size?"),
        ("font.size 9", "a colon"),
        ("font.size: big", "big"),
        ("grid.color: #cccccc", "without its #"),
        ("figure.figsize: 3, 2", "--width"),
    ],
)
def test_a_bad_line_of_a_style_sheet_is_named(tmp_path, line, told):
    (sheet := tmp_path / "my.mplstyle").write_text(f"# mine\n{line}\n")
    with pytest.raises(ReportError, match=f"my.mplstyle, line 2, '{line}': .*{re.escape(told)}"):
        style_sheet.read(sheet)
