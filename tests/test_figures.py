from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import fourbar as fb
from fourbar.builder import markup
from fourbar.report import charts
from fourbar.report.project import ReportError
from fourbar.report.scheme import Scheme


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
