"""A manuscript's Word file: its notes, figures, tables and equations, each in a style of its own."""

import io
import math
import re
import zipfile
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm

from fourbar.builder import word_styles, word_xml
from fourbar.builder.manuscript import Equation, Exhibit, Manuscript
from fourbar.builder.word_styles import TABLE_SIZE, TEXT_WIDTH
from fourbar.builder.word_xml import NEW_LINE, TAB, cell, paragraph, row
from fourbar.report import page_width, tables, words
from fourbar.report.labels import _, edition
from fourbar.report.tables import Column, Layout
from fourbar.report.words import Span, Words

_TALLEST = Mm(225)  # leaves a page room for a key and a caption
_SMALLEST_TYPE = 8  # points; a table that is still too wide is cut into several
_TALLEST_TABLE = 640  # points; one that leaves a page room for its caption stays whole
_LONGEST_GROUP = 20  # rows; in a taller table, a merged cell of no more stays on one page
_EQUATION_LINE = 72  # letters
_TWIPS = 20  # to a point


def write(manuscript: Manuscript, path: Path) -> None:
    """The figures' PNG files lie beside `path`."""
    writer = _Writer(manuscript, path.parent)
    writer.write()
    writer.document.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as dated, zipfile.ZipFile(path, "w") as timeless:
        for name in dated.namelist():
            part = zipfile.ZipInfo(name)
            part.create_system = 0  # or it would tell Windows from Linux
            timeless.writestr(part, dated.read(name), zipfile.ZIP_DEFLATED)


class _Writer:
    def __init__(self, manuscript: Manuscript, folder: Path) -> None:
        self.document = word_styles.blank(word_xml.legal(manuscript.heading))
        self._manuscript, self._folder = manuscript, folder
        counted: list[Exhibit | Equation] = [*manuscript.exhibits, *manuscript.equations]
        self._fields = word_xml.Fields([each.number for each in counted])

    def write(self) -> None:
        if self._manuscript.heading:
            self._say("Heading 1", self._manuscript.heading)
        if self._manuscript.notes:
            self._say("Note", _("Notes for the author. Delete them before you submit the paper."))
        for note in self._manuscript.notes:
            self._say("Note", note)
        self._part(extra=False)
        self._part(extra=True)
        footer = self.document.sections[0].footer.paragraphs[0]
        footer._p.extend(_parsed(word_xml.field("PAGE", 1)))

    def _part(self, extra: bool) -> None:
        exhibits = [each for each in self._manuscript.exhibits if each.number.extra == extra]
        equations = [each for each in self._manuscript.equations if each.number.extra == extra]
        if extra and (exhibits or equations):
            self._say("Supplement Heading", _("Supplementary material"))
        for exhibit in exhibits:
            if exhibit.number.kind == "figure":
                self._figure(exhibit)
            else:
                self._table(exhibit)
        if equations:
            self._say("Heading 1", _("Regression equations"))
        for equation in equations:
            self._equation(equation)

    def _add(self, xml: str) -> None:
        for element in _parsed(xml):
            self.document.element.body.sectPr.addprevious(element)

    def _say(self, style: str, text: str) -> None:
        self._add(paragraph(style, self._fields.runs(text)))

    def _figure(self, exhibit: Exhibit) -> None:
        """As the papers' journals have it: the picture, its key, and then its caption."""
        holder = self.document.add_paragraph(style="Figure").add_run()
        # It comes at its own size, which the PNG's dpi gives.
        picture = holder.add_picture(str(self._folder / f"{exhibit.number.name}.png"))
        shrink = min(1, TEXT_WIDTH / picture.width, _TALLEST / picture.height)
        picture.width, picture.height = (
            Mm(picture.width.mm * shrink),
            Mm(picture.height.mm * shrink),
        )
        for side in "TBLR":  # or LibreOffice adds a margin, and the picture is off centre
            picture._inline.set(f"dist{side}", "0")
        picture._inline.docPr.set("descr", word_xml.legal(words.to_plain(exhibit.caption.text)))
        if exhibit.caption.key:
            self._say("Figure Key", exhibit.caption.key)
        self._add(paragraph("Caption", self._fields.runs(exhibit.title, exhibit.number)))

    def _table(self, exhibit: Exhibit) -> None:
        self._add(paragraph("Table Caption", self._fields.runs(exhibit.title, exhibit.number)))
        *first_parts, last = page_width.parts(exhibit.layout, TEXT_WIDTH.pt / _SMALLEST_TYPE)
        for part in first_parts:
            self._add(self._grid(part) + paragraph("Table Key"))  # or Word would join the two
        self._add(self._grid(last))
        self._say("Table Key", exhibit.caption.key)

    def _grid(self, layout: Layout) -> str:
        fitting = int(TEXT_WIDTH.pt / page_width.least_width(layout))
        size = max(_SMALLEST_TYPE, min(TABLE_SIZE, fitting))
        ems = page_width.widths(layout, TEXT_WIDTH.pt / size)
        twips = [int((em + page_width.GAP) * size * _TWIPS) for em in ems]
        breaks = _breaks(layout, ems, size)
        columns = [
            self._cells(column, width, size, breaks, is_first=column is layout[0])
            for column, width in zip(layout, twips, strict=True)
        ]
        rows = [*self._headings(layout, twips, size), *map(row, zip(*columns, strict=True))]
        return word_xml.table(rows, twips, int(page_width.GAP / 2 * size * _TWIPS))

    def _headings(self, layout: Layout, twips: list[int], size: int) -> Iterator[str]:
        """Under a row of groups, the heading of a column that is in none takes both rows."""
        style = word_styles.table_style(self.document, "Table Heading", size, may_break=False)

        def heading(text: str, width: int, across: int = 1, down: int = 1) -> str:
            return cell(paragraph(style, self._fields.runs(text)), width, across, down)

        upper, lower = [], []
        depth = 2 if tables.groups(layout) else 1
        for group, alike in groupby(zip(layout, twips, strict=True), lambda pair: pair[0].group):
            under = list(alike)
            if group:
                upper.append(heading(_capital(group), sum(w for _c, w in under), len(under)))
                lower += [heading(column.heading, width) for column, width in under]
            else:
                upper += [heading(_capital(c.heading), width, down=depth) for c, width in under]
                lower += [heading("", width, down=0) for _column, width in under]
        for cells in [upper, lower][:depth]:
            yield row(cells, is_heading=True)

    def _cells(
        self, column: Column, twips: int, size: int, breaks: list[bool], is_first: bool
    ) -> list[str]:
        """Our own words open a row with a capital. A user's, such as a file's name, stay."""
        texts = [_capital(t) if is_first and isinstance(t, Words) else t for t in column.texts]
        name = "Table Number" if column.numeric else "Table Text"
        if column.signs or column.plus:
            name = "Table Centred"
        styles = {
            may_break: word_styles.table_style(self.document, name, size, may_break)
            for may_break in sorted(set(breaks))
        }
        return [
            cell(paragraph(styles[may_break], self._fields.runs(text)), twips, down=height)
            for text, height, may_break in zip(texts, column.heights, breaks, strict=True)
        ]

    def _equation(self, equation: Equation) -> None:
        self._say("Equation Title", _capital(equation.title))
        lines = NEW_LINE.join(TAB + word_xml.formula(line) for line in _lines(equation))
        number = self._fields.runs("(" + equation.number.shown + ")", equation.number)
        self._add(paragraph("Equation", lines + TAB + number))


def _parsed(xml: str) -> list[object]:
    return list(parse_xml(f"<w:body {nsdecls('w', 'm')}>{xml}</w:body>"))


def _breaks(layout: Layout, ems: list[float], size: int) -> list[bool]:
    """Whether a page may end after each row."""
    rows = len(layout[0].cells)
    lines, breaks = [1] * rows, [True] * rows
    for column, em in zip(layout, ems, strict=True):
        for top, (text, height) in enumerate(zip(column.texts, column.heights, strict=True)):
            if height == 1:
                lines[top] = max(lines[top], math.ceil(page_width.text_width(text) / em))
            elif 1 < height <= _LONGEST_GROUP:
                breaks[top : top + height - 1] = [False] * (height - 1)
    points = 1.15 * size * sum(lines) + 1.5 * rows  # the lines, and each row's spacing and rule
    return breaks if points > _TALLEST_TABLE else [False] * rows


def _capital(text: str) -> str:
    """With a capital if it starts with a word, and not with a symbol."""
    first, *rest = words.spans_of(text) or [Span("")]
    word = r"[^\W\d₀-₉]{3}"
    # In our own text, a short word before a word or a symbol is no symbol.
    if isinstance(text, Words):
        word += r"|[a-zа-яіў]{1,2} (?:[^\W\d]|$)"
    if first.italic or not re.match(word, first.text):
        return text
    return words.from_spans([first._replace(text=first.text[0].upper() + first.text[1:]), *rest])


def _lines(equation: Equation) -> list[list[Span]]:
    """The polynomial, broken before a sign. As in the papers, the line above ends with it too.

    English does not repeat the sign, and has a cross before a power of ten.
    """
    is_english = edition().language == "en"
    lines = [[*words.spans_of(equation.result), Span(" = ")]]
    for place, (size, factors) in enumerate(equation.terms):
        first, *term = words.spans_of(size)
        if is_english:
            first = first._replace(text=first.text.replace("·", " × "))
        sign = Span(" − " if first.text.startswith("−") else " + ")
        term.insert(0, first._replace(text=first.text.lstrip("−")) if place else first)
        for factor, alike in groupby(factors):
            term += words.spans_of(factor)
            if (power := len(list(alike))) > 1:
                term.append(Span(str(power), level="sup"))
        if place:
            if sum(len(span.text) for span in [*lines[-1], sign, *term]) > _EQUATION_LINE:
                if not is_english:
                    lines[-1].append(sign)
                lines.append([])
            lines[-1].append(sign)
        lines[-1] += term
    return lines
