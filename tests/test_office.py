"""The Word file and the workbook, made of a few exhibits with no notebook."""

import re
import zipfile

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from editions import edition

from fourbar.builder import documents, manuscript, word
from fourbar.report import captions, charts, labels
from fourbar.report.drawing import Picture, Polynomial, Table
from fourbar.report.exhibits import Exhibits
from fourbar.report.labels import _
from fourbar.report.tables import Column, Symbol

DATA = pd.DataFrame({"x": [0.0, 1, 2], "a": [5.0, 7, 4], "b": [0.1, 0.3, 0.2]})


def fill(folder):
    folder.mkdir()
    exhibits = Exhibits(folder)
    plot = charts.chart(DATA, _("Time $t$ (s)"), "=A!B1", {"a": _("$O_1$")}, ("b", "bb", "right"))
    plot.plot([0, 2], [6, 6.5], label="limit")
    key = captions.key({"1": "crank"})
    exhibits.add(Picture("fig05-plot", _("Of $M_y$."), plot, DATA, key=key, note="Redrawn."))
    for name in ("fig03-first", "fig04-next", "extra-more"):
        exhibits.add(Picture(name, "A figure.", charts.blank(1, 0.2), note="Redrawn."))
    caption = _("See Figure {n} and ({m}).", n=captions.ref("fig05-plot"), m=captions.ref("eq8"))
    layout = [Column("run", [1, None], merged=True), Column("y", [2.5, np.nan], group="measured")]
    exhibits.add(Table("table2-runs", caption, DATA, layout))
    x = Symbol("x", "1")
    terms = [("−2", []), (labels.power_of_ten(-0.00125, 3), [x, x])]
    for _twice in range(2):
        exhibits.add_equation(Polynomial("a fit", Symbol("y"), terms, "8"))
    exhibits.write()
    return folder


def manuscript_of(tmp_path_factory, is_own):
    with edition():
        folder = fill(tmp_path_factory.mktemp("office") / "force")
        if is_own:
            (folder / "changes.csv").write_text("parameter,default,this run\ncrank_mm,80,70\n")
        assert documents.make_manuscript(folder) == []
    return folder


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return manuscript_of(tmp_path_factory, is_own=False)


@pytest.fixture(scope="module")
def document(folder):
    return docx.Document(folder / "force.docx")


def texts(document, *styles):
    return [p.text.replace("\u00a0", " ") for p in document.paragraphs if p.style.name in styles]


def test_the_papers_values_keep_its_numbers_and_its_title(document):
    assert texts(document, "Heading 1")[0].startswith("Figures and tables for: V. A. Potapov")
    assert texts(document, "Caption", "Table Caption", "Figure Key", "Equation") == [
        "Figure 3. A figure",
        "Figure 4. A figure",
        "1 – crank",
        "Figure 5. Of My",
        "Table 2. See Figure 5 and (8)",
        "\t\t(8)",
        "Figure S1. A figure",
    ]
    assert texts(document, "Note")[1:] == [
        "The copy of the paper that was used does not name its journal.",
        "Figures 3, 4, 5, S1. Redrawn.",
    ]
    assert "copy" not in texts(document, "Heading 1")[0]


def test_a_users_own_counts_from_one_under_its_own_heading(tmp_path_factory):
    document = docx.Document(manuscript_of(tmp_path_factory, is_own=True) / "force.docx")
    assert texts(document, "Heading 1")[0] == "Figures and tables"
    assert texts(document, "Table Caption") == ["Table 1. See Figure 3 and (1)"]
    assert "Potapov" in texts(document, "Note")[1]
    assert not any(r"\r" in code for code in document.element.xpath("//w:instrText/text()"))


def test_word_would_count_and_refer_as_the_file_shows(document):
    """Word's rules for SEQ and REF, applied here to the fields' codes alone."""
    counts, marked, references = {}, {}, []
    for code in document.element.xpath("//w:instrText"):
        run = code.getparent()
        shown = int(run.getnext().getnext().text)
        kind, name, *switches = code.text.split()
        if kind == "REF":
            references.append((name, shown))
            continue
        counts[name] = int(switches[-1]) if r"\r" in switches else counts.get(name, 0) + 1
        assert counts[name] == shown
        marked[run.getprevious().getprevious().values()[1]] = shown
    assert len(marked) == len(references) == 6
    assert all(marked[name] == shown for name, shown in references)
    assert sum(r"\r" in code for code in document.element.xpath("//w:instrText/text()")) == 3


def test_the_look_is_in_styles_and_word_needs_no_compatibility_mode(document):
    def tags(path):
        return {element.tag.rpartition("}")[2] for element in document.element.xpath(path)}

    assert tags("//w:pPr/*") == {"pStyle"} and tags("//w:rPr/*") == {"i", "vertAlign"}
    defined = {style.style_id for style in document.styles}
    assert set(document.element.xpath("//w:pStyle/@w:val")) <= defined
    mode = "//w:compatSetting[@w:name='compatibilityMode']/@w:val"
    assert document.settings.element.xpath(mode) == ["15"]
    assert document.sections[0].footer._element.xpath("//w:instrText/text()") == [" PAGE "]


def test_symbols_and_equations_have_true_indices(document):
    caption = next(p for p in document.paragraphs if p.text.endswith("Of My"))
    letters = [(run.text, run.italic, run.font.subscript) for run in caption.runs[-2:]]
    assert letters == [("M", True, None), ("y", True, True)]
    assert "".join(document.element.xpath("//m:t/text()")) == "y = −2 − 1.25 × 10−3x12"
    assert document.element.xpath("//m:sSup/m:sup//m:t/text()") == ["−3"]
    assert document.element.xpath("//m:sSubSup/*//m:t/text()") == ["x", "1", "2"]


def test_a_run_of_two_rows_is_one_cell(document):
    rows = [[cell.text for cell in row.cells] for row in document.tables[0].rows]
    assert rows == [["Run", "Measured"], ["Run", "y"], ["1", "2.5"], ["1", "–"]]


def written(tmp_path, exhibits=(), equations=()):
    word.write(manuscript.Manuscript("", [], exhibits, equations), tmp_path / "a.docx")
    return docx.Document(tmp_path / "a.docx")


@pytest.mark.parametrize(("runs", "ends"), [(14, []), (30, list(range(2, 90, 3)))])
def test_a_page_ends_only_in_a_tall_table_and_between_its_runs(tmp_path, runs, ends):
    layout = [Column("run", [1, None, None] * runs, merged=True), Column("y", range(3 * runs))]
    number = manuscript.Number("table2-runs", "table", 2)
    table = written(
        tmp_path, [manuscript.Exhibit(number, captions.Caption("Runs"), layout)]
    ).tables[0]
    styles = [cell.paragraphs[0].style for cell in table.columns[1].cells[1:]]
    assert [n for n, s in enumerate(styles) if s.paragraph_format.keep_with_next is False] == ends


@pytest.mark.parametrize(("language", "signs"), [("en", 19), ("ru", 20)])
def test_only_the_papers_languages_repeat_the_sign_of_a_broken_line(tmp_path, language, signs):
    equation = manuscript.Equation(
        manuscript.Number("eq1", "equation", 1), "", "y", [("123", [])] * 20
    )
    with edition(language):
        document = written(tmp_path, equations=[equation])
    assert "".join(document.element.xpath("//m:t/text()")).count("+") == signs


def test_a_plot_has_a_chart_of_the_numbers_beside_it(folder):
    sheet = openpyxl.load_workbook(folder / "force.xlsx")["Figure 5"]
    with zipfile.ZipFile(folder / "force.xlsx") as parts:
        chart = parts.read("xl/charts/chart1.xml").decode()
    ranges = re.findall(r"<c:f>'Figure 5'!(.*?)</c:f>", chart)
    plotted = [[cell.value for (cell,) in sheet[cells.replace("$", "")]] for cells in ranges]
    assert plotted == [[0, 1, 2], [5, 7, 4], [0, 2], [6, 6.5], [0, 1, 2], [0.1, 0.3, 0.2]]
    assert chart.count("<c:f>") == len(ranges) and chart.count("<c:scatterChart>") == 2
    assert re.findall(r"<a:t>(.*?)</a:t>", chart) == ["Time t (s)", "=A!\u200bB1", "right"]
    assert re.findall(r"<c:tx><c:v>(.*?)</c:v>", chart) == ["O₁", "limit", "bb"]


def test_each_page_has_a_workbook_with_a_chart_for_each_plot_of_curves(built):
    book = openpyxl.load_workbook(built / "kinematics/kinematics.xlsx")
    assert all(len(book[f"Figure {number}"]._charts) == 1 for number in range(5, 13))
    book = openpyxl.load_workbook(built / "force/force.xlsx")
    assert book["Figure 10"]._charts and book["Table 4"].max_row > 18
