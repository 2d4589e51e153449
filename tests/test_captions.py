"""Symbols and numbers in captions and tables."""

import numpy as np
import pytest
from editions import edition

from fourbar.report import captions, labels, latex, tables, words
from fourbar.report.labels import _
from fourbar.report.tables import Column, Symbol


@pytest.mark.parametrize(
    ("tex", "html"),
    [
        ("O_2", "<i>O</i><sub>2</sub>"),
        (r"\varphi_k", "<i>φ</i><sub><i>k</i></sub>"),
        (r"M_\mathrm{max}", "<i>M</i><sub>max</sub>"),
        (r"\Phi_{ш.с}^\tau", "Φ<sub>ш.с</sub><sup><i>τ</i></sup>"),
        (r"\delta s - 1", "<i>δs</i> − 1"),
        (r"\psi + \gamma", "<i>ψ</i> + <i>γ</i>"),
        (r"\bar{y}", "<i>ȳ</i>"),
    ],
)
def test_latin_and_small_greek_letters_slope_and_all_else_is_upright(tex, html):
    assert words.to_html(labels.formula(tex)) == html


def test_a_language_has_its_own_symbols():
    with edition("ru"):
        assert words.to_html(_(r"$\omega_k^2$")) == "<i>ω</i><sub>к</sub><sup>2</sup>"
        assert words.to_plain(labels.formula(r"\min_k")) == "min_k"


def test_a_message_without_words_needs_no_translation(recwarn):
    with edition("ru"):
        assert words.to_plain(_("$q$ = {size:.2g}", size=0.512)) == "q = 0,51"
    assert not recwarn


def test_a_paper_has_its_own_terms():
    message = r"Rocker angle $\psi$ (°)"
    with edition("be"), labels.terms_of("asymmetry"):
        assert "рычага" in _(message)
    with edition("be"), labels.terms_of("kinematics"):
        assert "каромысла" in _(message)


def test_a_value_is_text_whatever_it_holds():
    caption = _("$r$ of {name}", name="$x_1$ <b>{0}")
    assert words.to_plain(caption) == "r of $x_1$ <b>{0}"
    assert words.to_html(caption).count("<i>") == 1 and "<b>" not in words.to_html(caption)
    assert latex.escape(caption) == r"\textit{r} of \$x\_1\$ \textless{}b\textgreater{}\{0\}"


def test_a_number_stays_with_its_unit_and_its_equals_sign():
    caption = _("At $r$ = {r:g} mm, as in Table {n}", r=80, n=captions.ref("table4-influence"))
    assert words.to_plain(words.unbroken(caption)).split(" ") == [
        "At",
        "r\u00a0=\u00a080\u00a0mm,",
        "as",
        "in",
        "Table\u00a04",
    ]


@pytest.mark.parametrize(
    "bound",
    [
        "c~–~Power; d~–~Throughput",
        "its estimate (l~−~r)",
        "Отклонение,~%",
        "Потапов В.~А., С.~105–112",
        "Link~3~is dark, as is link~6.",
        "Whole turns:~60.",
    ],
)
def test_what_belongs_together_stays_on_one_line(bound):
    assert words.unbroken(bound.replace("~", " ")) == bound.replace("~", words.NO_BREAK)


def test_a_cyrillic_letter_is_upright_in_a_figure_as_in_a_caption():
    symbol = words.from_tex(r"Ш_\mathrm{с}")
    assert symbol == r"$\mathrm{Ш}_\mathrm{с}$" and not any(span.italic for span in symbol.spans)


def test_a_key_has_its_languages_dash_and_numbers_as_they_are_drawn():
    assert words.to_html(captions.key({"1": "curve"})) == "<i>1</i> – curve"
    with edition("ru"):
        assert words.to_html(captions.key_to_parts({"1": "шатун"})) == "1 — шатун"


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.000123456, "0.000123"),
        (-1.5e-7, "−1.5·10⁻⁷"),
        (0.99996, "1"),
        (12345.6, "12346"),
        (2.5e9, "2.5·10⁹"),
        (-0.0, "0"),
    ],
)
def test_a_number_keeps_its_digits_at_any_size(value, text):
    assert words.to_plain(_("{x:.3g}", x=value)) == text


def test_coefficients_and_ratios_are_written_as_the_papers_write_them():
    with edition("ru"):
        sizes = [words.to_plain(labels.power_of_ten(x)) for x in (-0.00071567, 0.3417)]
        assert sizes == ["−7,157·10⁻⁴", "0,3417"]
        assert [labels.fraction(x) for x in (2 / 3, 0.667, 0.5)] == ["2/3", "0,667", "0,5"]


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([15.51052, -9.544], ["15.51052", "−9.54400"]),
        ([7.5, 12.25], ["7.50", "12.25"]),
        ([12 + 1 / 3, -1e-17], ["12.33", "0.00"]),
    ],
)
def test_a_column_has_one_number_of_decimals(values, texts):
    assert Column("y", values, tables.decimals_as_given(values)).texts == texts


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([12.106, 0.001], ["12.11", "0.00"]),
        ([0.0121, -0.0034], ["0.0121", "−0.0034"]),
        ([1.21e-6, -3.4e-7], ["1.21·10⁻⁶", "−3.40·10⁻⁷"]),
        ([1.21e-11, 0], ["1.21·10⁻¹¹", "0"]),
        ([1e-17, 0], ["0.00", "0.00"]),
    ],
)
def test_a_small_machines_column_is_not_all_zeros(values, texts):
    assert list(map(words.to_plain, Column("y", values, 2).texts)) == texts


def test_cells_that_do_not_apply_and_cells_that_are_joined():
    layout = [Column("run", [1, None, 2], merged=True), Column(Symbol("y", "1"), [np.nan, None, 5])]
    assert tables.body(layout) == [("1", "–"), ("", ""), ("2", "5")]
    assert [column.heights for column in layout] == [[2, 0, 1], [1, 1, 1]]
    assert tables.to_html(layout).count("<td") == 5


def test_a_stored_layout_reads_back_as_it_was(tmp_path):
    layout = [Column(_("$x_1$ (mm)"), [_("$O_2$"), None, 1e-7], digits=2, merged=True)]
    tables.write_layouts(tmp_path / "layouts.json", {"t": layout})
    assert tables.to_html(tables.read_layouts(tmp_path / "layouts.json")["t"]) == tables.to_html(
        layout
    )


def test_tex_breaks_a_long_word_only_where_nothing_else_will_do():
    word = "уравновешивающего"
    assert latex.escape(word) == r"\penalty9999{}".join(word)
    assert latex.escape(word[:-1]) == word[:-1]
