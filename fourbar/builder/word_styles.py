"""An empty Word file with a manuscript's page and styles. To restyle it, an author edits these."""

from datetime import datetime
from typing import Any

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from fourbar.report.labels import edition

TEXT_WIDTH = Mm(170)
TABLE_SIZE = 10  # points
_FONT = "Times New Roman"
_CURRENT_WORD = "15"  # with a lower number, Word opens the file in compatibility mode

# Name: the style it is based on, its size in points, and its paragraphs' format.
_STYLES: dict[str, tuple[str, int | None, dict[str, Any]]] = {
    "Normal": ("", 12, {"space_after": Pt(8), "line_spacing": 1}),
    "Heading 1": ("Normal", 12, {"space_before": Pt(12), "space_after": Pt(10)}),
    "Supplement Heading": ("Heading 1", None, {"space_before": Pt(24)}),
    "Note": ("Normal", 10, {"left_indent": Mm(8), "space_after": Pt(3)}),
    "Figure": (
        "Normal",
        None,
        {"alignment": Align.CENTER, "keep_with_next": True, "space_before": Pt(14)},
    ),
    "Caption": ("Normal", 11, {"alignment": Align.CENTER, "keep_together": True}),
    "Figure Key": (
        "Caption",
        10,
        {"keep_with_next": True, "space_after": Pt(4)},
    ),
    "Table Caption": (
        "Caption",
        None,
        {"alignment": Align.LEFT, "keep_with_next": True, "space_before": Pt(14)},
    ),
    "Table Key": ("Normal", 10, {"space_before": Pt(4), "space_after": Pt(4)}),
    "Table Text": ("Normal", TABLE_SIZE, {"space_after": Pt(1), "keep_with_next": True}),
    "Table Number": ("Table Text", None, {"alignment": Align.RIGHT}),
    "Table Centred": ("Table Text", None, {"alignment": Align.CENTER}),
    "Table Heading": ("Table Text", None, {"alignment": Align.CENTER}),
    "Equation Title": ("Normal", None, {"keep_with_next": True, "space_after": Pt(4)}),
    "Equation": ("Normal", None, {"keep_together": True}),
    "Footer": ("Normal", 10, {"alignment": Align.CENTER, "space_after": Pt(0)}),
}


def blank(title: str) -> Document:
    document, language = docx.Document(), edition().language.replace("_", "-")
    page, about = document.sections[0], document.core_properties
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(20)
    page.footer_distance = Mm(10)
    about.title, about.language = title[:255], language
    about.author = about.comments = ""
    about.created = about.modified = datetime(2000, 1, 1)
    for setting in document.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), _CURRENT_WORD)
    for fonts in document.styles.element.iter(qn("w:rFonts")):
        fonts.attrib.clear()  # a theme's font would win over a named one
        for script in ("ascii", "hAnsi", "cs", "eastAsia"):
            fonts.set(qn(f"w:{script}"), _FONT)
    for proofing in document.styles.element.iter(qn("w:lang")):
        proofing.set(qn("w:val"), language)
    for name, (base, size, paragraph) in _STYLES.items():
        _define(document, name, base, size, paragraph)
    _add_details(document)
    return document


def _define(
    document: Document, name: str, base: str, size: int | None, paragraph: dict[str, Any]
) -> None:
    styles = document.styles
    style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
    style.base_style = styles[base] if base else None
    style.font.size = Pt(size) if size else None
    style.quick_style = True
    for setting, value in paragraph.items():
        setattr(style.paragraph_format, setting, value)


def _add_details(document: Document) -> None:
    styles = document.styles
    styles["Normal"].font.name = _FONT
    styles["Caption"].font.bold = False
    for name in ("Caption", "Heading 1"):
        styles[name].font.color.rgb = RGBColor(0, 0, 0)
    stops = styles["Equation"].paragraph_format.tab_stops
    stops.add_tab_stop(Mm(TEXT_WIDTH.mm / 2), WD_TAB_ALIGNMENT.CENTER)
    stops.add_tab_stop(TEXT_WIDTH, WD_TAB_ALIGNMENT.RIGHT)
    rule = f'<w:pBdr {nsdecls("w")}><w:left w:val="single" w:sz="12" w:space="8"/></w:pBdr>'
    styles["Note"].element.pPr.insert(0, parse_xml(rule))


def table_style(document: Document, name: str, size: int, may_break: bool) -> str:
    """The style of a cell, made when a table first needs it.

    A wide table takes smaller type. A page may end only after a row that `may_break`.
    """
    variant = name
    if size != TABLE_SIZE:
        variant += f" {size} pt"
    if may_break:
        variant += " Long"
    if variant not in document.styles:
        _define(document, variant, name, size, {"keep_with_next": not may_break})
    return variant
