"""The manuscript: its figures, its Word file in LibreOffice, its tables in TeX, and its workbook."""

import contextlib
import io
import re
import runpy
import shutil
import subprocess
import zlib
from itertools import combinations
from xml.etree import ElementTree

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from babel.messages import Catalog, pofile
from conftest import ROOT, contents, edit, fourbar, program, succeed
from editions import edition
from PIL import Image

from fourbar.builder import manuscript, word, workbook
from fourbar.report import catalogues, charts, labels, latex, project, reworded
from fourbar.report.captions import Caption
from fourbar.report.tables import Column, Symbol

AWKWARD = "=1+1 <b>$x_2$ & 5% \\bad Ω≤ξ·√µ Момент ўі №é ☃ Длинноеслововзаголовкебезпробелов"


@pytest.fixture
def in_language():
    with contextlib.ExitStack() as stack:
        yield lambda language, width: stack.enter_context(edition(language, width))


@pytest.mark.parametrize("language", ["ru", "be"])
def test_a_catalogue_has_every_message_and_no_other(language):
    used = set(runpy.run_path(ROOT / ".ci/labels.py")["messages"]())
    with (ROOT / f"data/labels/{language}.po").open("rb") as file:
        entries = [entry for entry in pofile.read_po(file) if entry.id]
    listed = {entry.id for entry in entries if not catalogues.FORMULA.fullmatch(entry.id)}
    assert len(used) > 300 and listed == used <= set(labels.translations(language))


@pytest.mark.parametrize("language", ["ru", "be"])
def test_a_translation_keeps_the_symbols_of_its_message(language):
    """A symbol that is left outside dollar signs would be set upright."""
    for message, words in catalogues.translations(language).items():
        assert "$" in words or "$" not in message, message
        assert not re.search("[α-ωΦ₀-₉ₖ]", catalogues.FORMULA.sub("", words)) or "$" not in message


def test_a_catalogue_of_the_release_opens_whole(copy, monkeypatch, in_language):
    stored = (ROOT / "tests/catalogues/afbcdf7.po").read_bytes()
    (copy / "data/labels/uk.po").write_bytes(stored)
    monkeypatch.chdir(copy)
    in_language("uk", 80)
    entries = {m.id: m.string for m in pofile.read_po(io.BytesIO(stored)) if m.id}
    assert len(entries) == 345 and entries.items() <= labels.translations("uk").items()
    assert labels._("rocker initially vertical") == entries["plumb start"]
    used = runpy.run_path(ROOT / ".ci/labels.py")["messages"]()
    for former, now in reworded.NOW.items():
        assert now in used and labels._(now, setting="", **dict.fromkeys("rnkx", 1), size=1, phi=1)
        assert labels.translations("uk")[now] == entries[former]
    assert labels._("peak force in $O_1$ (N)") == "Наибольшая реакция в O₁, Н"
    with pytest.warns(UserWarning, match="uk.po has no translation of 'Figures and tables'"):
        assert labels._("Figures and tables") == "Figures and tables"


def test_a_projects_own_word_wins_and_the_rest_is_ours(copy, monkeypatch, in_language):
    (copy / "data/labels/ru.po").write_text('msgid "Time (s)"\nmsgstr "t, с"\n', encoding="utf-8")
    monkeypatch.chdir(copy)
    in_language("ru", 80)
    assert (labels._("Time (s)"), labels._("Table")) == ("t, с", "Таблица")


def test_updating_a_catalogue_loses_no_translation():
    old = Catalog("uk")
    for message, paper in (("Table", None), ("Table", "force"), ("$z_q$", None), ("gone", None)):
        old.add(message, f"{message} {paper}", context=paper)
    update = runpy.run_path(ROOT / ".ci/labels.py")["updated"]
    new = update(old, "uk")
    assert {m.string for m in new if m.id} == {"", "Table None", "Table force", "$z_q$ None"}
    assert [entry.string for entry in new.obsolete.values()] == ["gone None"]
    old.add("plumb start", "as it was worded")
    assert update(old, "uk").get("rocker initially vertical").string == "as it was worded"


def test_an_author_corrects_a_word_and_adds_a_language(copy, monkeypatch, in_language):
    monkeypatch.chdir(copy)
    text = (copy / "data/labels/ru.po").read_text(encoding="utf-8")
    (path := copy / "data/labels/uk.po").write_text(
        text.replace("Время", "Час"), encoding="utf-8-sig"
    )
    in_language("uk", 80)
    assert (labels._("Time (s)"), labels.numeral("-0.50")) == ("Час, с", "−0,50")
    edit(path, "Рисунок {number}", "Рисунок {номер}")
    assert (
        "uk.po: 'Рисунок {номер}' must keep"
        in fourbar("manuscript", "--labels", "uk", cwd=copy).stderr
    )


@pytest.mark.parametrize(
    ("options", "told"),
    [
        (["--labels", "fr"], "unknown language"),
        (["--width", "60"], "80 to 170"),
        (["--out", "reports"], "published reports"),
    ],
)
def test_a_bad_option_is_explained(copy, options, told):
    result = fourbar("manuscript", *options, cwd=copy)
    assert result.returncode and told in result.stderr and not (copy / "scratch").exists()


def test_every_figure_is_grey_whole_and_legible(russian_manuscript, built):
    pictures = sorted(russian_manuscript.rglob("*.png"))
    assert [p.relative_to(russian_manuscript) for p in pictures] == sorted(
        p.relative_to(built).with_suffix(".png") for p in built.rglob("*.svg")
    )
    for png in pictures:
        with Image.open(png) as image:
            pixels = np.asarray(image)
            assert (image.mode, round(image.info["dpi"][0])) == ("L", 600)
        assert pixels.shape[1] == pytest.approx(80 / 25.4 * 600, abs=1)
        assert pixels.shape[0] < 185 / 25.4 * 600, png
        assert min(pixels[[0, -1]].min(), pixels[:, [0, -1]].min()) == 255, png
        svg = png.with_suffix(".svg").read_text(encoding="utf-8")
        assert all(c[:2] == c[2:4] == c[4:] for c in re.findall(r": #(\w{6})", svg)), png
        lettering = "|".join(ElementTree.fromstring(svg).find("{*}g").itertext())
        assert re.search(r"\w", lettering) and not re.search(r"\d\.\d|[$\\]", lettering), png
        drawn = re.search(
            rb"stream\n(.*?)endstream", png.with_suffix(".pdf").read_bytes(), re.DOTALL
        )
        assert min(map(float, re.findall(rb"([\d.]+) Tf", zlib.decompress(drawn[1])))) >= 7, png


@pytest.mark.parametrize("width", [80, 170])
def test_long_labels_break_and_do_not_touch(tmp_path, in_language, width):
    in_language("ru", width)
    long = r"Относительное угловое ускорение коромысла $\varepsilon_h / \omega_k^2$ за оборот"
    data = pd.DataFrame({"x": np.arange(9) * 12345.6, "a": np.arange(9), "b": -np.arange(9)})
    figure = charts.chart(data, long, long, {"a": long}, ("b", long, long)).figure
    charts.save(figure, tmp_path / "figure")
    charts.to_png(figure)  # the places of the texts are those of the last format drawn
    left, right = figure.axes
    low, high = left.get_xlim()
    ticks = [t for t in left.get_xticklabels() if low <= t.get_position()[0] <= high]
    texts = [
        left.xaxis.label,
        left.yaxis.label,
        right.yaxis.label,
        *figure.legends[0].texts,
        *ticks,
    ]
    boxes = [text.get_window_extent() for text in texts]
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_the_word_file_follows_the_paper(russian_manuscript):
    document = docx.Document(russian_manuscript / "force/force.docx")
    page = document.sections[0]
    assert (round(page.page_width.mm), round(page.page_height.mm)) == (210, 297)
    assert document.styles["Normal"].font.name == "Times New Roman"
    captions = [p.text for p in document.paragraphs if p.style.name.endswith("Caption")]
    titles = [caption.split(".")[0].replace("\u00a0", " ") for caption in captions]
    assert not any(re.search("189|взяты|Построено", caption) for caption in captions)
    own = [f"Рисунок {n}" for n in (*range(3, 11), 12)] + [f"Таблица {n}" for n in (1, 2, 3, 4)]
    assert titles[: len(own)] == own and all(" Д" in title for title in titles[len(own) :])
    assert all(table.rows[0]._tr.xpath("w:trPr/w:tblHeader") for table in document.tables)
    first, second = (
        [cell.text.strip() for cell in row.cells] for row in document.tables[1].rows[2:4]
    )
    assert first[1:11] == ["1", *"++++", "+1/3", "+1/3", "15,51052", "15,61065", "15,73369"]
    assert second[:9] == [*first[:8], "−12,51274"]  # a merged cell reads the same in both rows
    equation = "".join(document.element.xpath("(//m:oMath)[1]//m:t/text()"))
    assert equation == "y = 6,037 + 2,792x1 + 3,794x2 + 1,667x1x2 + 0,569x12 + 0,644x22"
    words = " ".join(document.element.xpath("//w:t/text()"))
    assert set(re.findall(r"[A-Za-z]{3,}", words)) <= {"max", "ABP"} and not re.search(
        r"\d\.\d", words
    )


def test_the_workbook_holds_numbers(russian_manuscript):
    book = openpyxl.load_workbook(russian_manuscript / "force/force.xlsx")
    assert {"Рисунок 10", "Рисунок 12", "Таблица 4"} < set(book.sheetnames)
    assert [cell.value for cell in book["Таблица 2"][4]][7:9] == [pytest.approx(1 / 3), 15.51052]
    assert [cell.value for cell in book["Рисунок 10"][3]][:2] == [0, pytest.approx(-2.882335)]
    for path in russian_manuscript.rglob("*.xlsx"):
        for sheet in openpyxl.load_workbook(path):
            assert not any(re.search("[a-z]{4}", str(cell.value or "")) for cell in sheet[2]), sheet


def test_two_runs_give_the_same_bytes(russian_manuscript, tmp_path):
    succeed("manuscript", "asymmetry", "--labels", "ru", "--width", "80", "--out", tmp_path)
    assert contents(tmp_path / "asymmetry") == contents(russian_manuscript / "asymmetry")


def awkward_layout():
    """Too wide for a page, too long for one, and under a heading that is all markup."""
    numbers = [Column(Symbol("y", str(n)), np.arange(90) * -123.456, 3, AWKWARD) for n in range(14)]
    return [Column(AWKWARD, [AWKWARD, *["[a]*"] * 89]), Column("run", range(90)), *numbers]


def test_a_users_text_stays_text_in_word_and_excel(tmp_path):
    caption = Caption(AWKWARD + "\x01", key=AWKWARD)
    exhibit = manuscript.Exhibit(
        manuscript.Number("table2-x", "table", 2), caption, awkward_layout()
    )
    word.write(manuscript.Manuscript("A title\x02", [], [exhibit], []), tmp_path / "a.docx")
    workbook.write([exhibit], tmp_path / "a.xlsx")
    written = docx.Document(tmp_path / "a.docx").tables[0].cell(2, 0).text
    assert written.replace("\u00a0", " ") == AWKWARD
    cell = openpyxl.load_workbook(tmp_path / "a.xlsx").active["A4"]
    assert (cell.value, cell.data_type) == (AWKWARD, "s")


def test_libreoffice_makes_pages_of_every_word_file(russian_manuscript, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [
        program("soffice"),
        profile,
        "--headless",
        "--convert-to",
        "pdf",
        *russian_manuscript.rglob("*.docx"),
    ]
    subprocess.run(command, cwd=tmp_path, check=True, timeout=300)
    for name in project.papers():
        boxes = subprocess.check_output(
            [program("pdftotext"), "-bbox", tmp_path / f"{name}.pdf", "-"], text=True
        )
        assert max(map(float, re.findall(r'xMax="([\d.]+)"', boxes))) < 191 / 25.4 * 72
        lines = subprocess.check_output(
            [program("pdftotext"), tmp_path / f"{name}.pdf", "-"], encoding="utf-8"
        )
        assert len(re.findall(r"Рисунок\sД?\d+\.\s—", lines)) == len(
            list((russian_manuscript / name).glob("*.png"))
        )
        assert name != "force" or all(
            f">{whole}<" in boxes for whole in ("−12,51274", "(9)", "0,569")
        )


@pytest.mark.parametrize("packages", ["booktabs,longtable", "booktabs"])
def test_tex_sets_every_table_within_the_text(russian_manuscript, built, tmp_path, packages):
    files = [*russian_manuscript.rglob("*.tex"), *built.rglob("*.tex")]
    for number, file in enumerate(files):
        shutil.copy(file, tmp_path / f"t{number}.tex")
    body = "".join(rf"\input{{t{number}}}\clearpage" for number in range(len(files)))
    body += latex.table(awkward_layout(), AWKWARD) * ("longtable" in packages)
    start = (
        rf"\documentclass[a4paper]{{article}}\usepackage[T2A]{{fontenc}}\usepackage{{{packages}}}"
    )
    (tmp_path / "all.tex").write_text(
        rf"{start}\begin{{document}}{body}\end{{document}}", encoding="utf-8"
    )
    command = [program("pdflatex"), "-interaction=nonstopmode", "all.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=300)
    log = (tmp_path / "all.log").read_text(errors="replace")
    assert re.findall(r"(?m)^(?:!|Overfull|Missing character|.*Float too large).*\n.*", log) == []
    assert result.returncode == 0 and int(re.search(r"\((\d+) pages", log)[1]) >= len(files)
