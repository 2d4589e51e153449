"""The pieces of a Word file that python-docx has no words for: fields, merged cells and formulas."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from xml.sax.saxutils import escape

from fourbar.builder.manuscript import Number
from fourbar.report import words
from fourbar.report.labels import _
from fourbar.report.words import Span

TAB, NEW_LINE = "<w:r><w:tab/></w:r>", "<w:r><w:br/></w:r>"
_LEVELS = {"sub": "subscript", "sup": "superscript"}


def legal(text: str) -> str:
    """XML has no place for control characters."""
    return re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", text)


def paragraph(style: str, content: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style.replace(" ", "")}"/></w:pPr>{content}</w:p>'


def run(span: Span) -> str:
    look = "<w:i/>" if span.italic else ""
    if span.level:
        look += f'<w:vertAlign w:val="{_LEVELS[span.level]}"/>'
    properties = f"<w:rPr>{look}</w:rPr>" if look else ""
    letters = legal(span.text).replace("ȳ", "y\u0304")  # not every Times has the two as one letter
    return f'<w:r>{properties}<w:t xml:space="preserve">{escape(letters)}</w:t></w:r>'


def field(instruction: str, shown: object) -> str:
    """What Word computes by `instruction`. It shows `shown` until it is told to update."""

    def mark(kind: str) -> str:
        return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'

    code = f'<w:r><w:instrText xml:space="preserve"> {escape(instruction)} </w:instrText></w:r>'
    return mark("begin") + code + mark("separate") + run(Span(str(shown))) + mark("end")


class Fields:
    """Sets text, with each number of a figure, table or equation as a field that Word keeps right."""

    def __init__(self, numbers: Sequence[Number]) -> None:
        """`numbers` are in the order of the document."""
        self._numbers = {number.name: number for number in numbers}
        self._places = {number.name: place for place, number in enumerate(numbers, 1)}
        self._counters: dict[str, str] = {}
        last: dict[str, int] = {}
        for number in numbers:
            series = _series(number)
            # Where the paper has a figure that we lack, the count jumps.
            jump = "" if number.count == last.get(series, 0) + 1 else rf" \r {number.count}"
            self._counters[number.name] = rf"SEQ {series} \* ARABIC{jump}"
            last[series] = number.count

    def runs(self, text: str, counting: Number | None = None) -> str:
        """The first mention of `counting` counts it. All others are references."""
        parts = []
        for span in words.unbroken(text).spans:
            number = self._numbers.get(span.reference)
            if number is None:
                parts.append(run(span))
            elif number == counting:
                parts.append(self._counter(number))
                counting = None
            else:
                parts.append(field(rf"REF {self._bookmark(number)} \h", number.count))
        return "".join(parts)

    def _counter(self, number: Number) -> str:
        mark = f'w:id="{self._places[number.name]}"'
        start = f'<w:bookmarkStart {mark} w:name="{self._bookmark(number)}"/>'
        return start + field(self._counters[number.name], number.count) + f"<w:bookmarkEnd {mark}/>"

    def _bookmark(self, number: Number) -> str:
        return f"_Ref{self._places[number.name]:09}"


def _series(number: Number) -> str:
    """Named as in the author's Word, whose Insert Caption then counts on in the same series."""
    label = {"figure": _("Figure {number}", number=""), "table": _("Table"), "equation": "Equation"}
    name = re.sub(r"\W", "", label[number.kind]) or number.kind
    return f"{name}_S" if number.extra else name


def cell(content: str, twips: int, across: int = 1, down: int = 1) -> str:
    """A cell of so many columns and rows. One that is 0 `down` is joined to the cell above."""
    shape = f'<w:tcW w:w="{twips}" w:type="dxa"/>'
    if across > 1:
        shape += f'<w:gridSpan w:val="{across}"/>'
    if down != 1:
        shape += f'<w:vMerge w:val="{"restart" if down else "continue"}"/>'
    return f'<w:tc><w:tcPr>{shape}<w:vAlign w:val="center"/></w:tcPr>{content}</w:tc>'


def row(cells: Iterable[str], is_heading: bool = False) -> str:
    repeated = "<w:tblHeader/>" if is_heading else ""
    return f"<w:tr><w:trPr><w:cantSplit/>{repeated}</w:trPr>{''.join(cells)}</w:tr>"


def table(rows: Iterable[str], twips: Sequence[int], margin: int) -> str:
    side = f'w:w="{margin}" w:type="dxa"'
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in twips)
    return (
        '<w:tbl><w:tblPr><w:tblStyle w:val="TableGrid"/>'
        f'<w:tblW w:w="{sum(twips)}" w:type="dxa"/><w:jc w:val="center"/>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar><w:left {side}/><w:right {side}/>'
        f"</w:tblCellMar></w:tblPr><w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def formula(spans: Iterable[Span]) -> str:
    """An equation for Word's own editor. Indices belong to the span before them."""
    bases: list[tuple[Span, dict[str, str]]] = []
    for level, alike in groupby(spans, lambda span: span.level):
        if level and bases:
            bases[-1][1][level] = "".join(map(_letters, alike))
        else:
            bases += [(span, {}) for span in alike]
    return f"<m:oMath>{''.join(_with_indices(*base) for base in bases)}</m:oMath>"


def _with_indices(base: Span, indices: dict[str, str]) -> str:
    if not indices:
        return _letters(base)
    levels = sorted(indices)
    tag = "m:s" + "".join(level.title() for level in levels)
    parts = "".join(f"<m:{level}>{indices[level]}</m:{level}>" for level in levels)
    return f"<{tag}><m:e>{_letters(base)}</m:e>{parts}</{tag}>"


def _letters(span: Span) -> str:
    """What is upright is set as plain text, in which a decimal comma gets no space after it."""
    upright = "" if span.italic else "<m:rPr><m:nor/></m:rPr>"
    return f'<m:r>{upright}<m:t xml:space="preserve">{escape(legal(span.text))}</m:t></m:r>'
