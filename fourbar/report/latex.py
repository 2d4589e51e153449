"""A table in LaTeX that fits the text's width and breaks across pages. Text stays text."""

import re
import unicodedata

from fourbar.report import page_width, tables, words
from fourbar.report.tables import Layout
from fourbar.report.words import NO_BREAK

_LINE = 340  # points: a little under the text of LaTeX's article class, the narrowest in use
_EMS = {9: 9.3, 8: 8.55, 7: 8.0, 6: 7.4}  # by size, in points: small type is cut wider
_LEADING = 2  # points between two lines of type
_PAGE = 500  # points: the height of that class's text, less a caption of four lines
_SMALLEST_FOR_HEIGHT = 7  # points; a table that is still too tall needs longtable
_LAST_RESORT = r"\penalty9999{}"  # a line ends here only if it can end nowhere else
_SIGNS = {
    **{"−": "-", "·": r"\cdot", "⋅": r"\cdot", "×": r"\times", "±": r"\pm", "∓": r"\mp"},
    **{"≤": r"\leq", "≥": r"\geq", "≠": r"\neq", "≈": r"\approx", "∼": r"\sim", "≡": r"\equiv"},
    **{"∞": r"\infty", "√": r"\surd", "∑": r"\Sigma", "∫": r"\int", "∂": r"\partial"},
    **{"→": r"\rightarrow", "←": r"\leftarrow", "↑": r"\uparrow", "↓": r"\downarrow"},
    **{"°": r"^\circ", "′": "'", "″": "''", "∆": r"\Delta", "∠": r"\angle", "÷": r"\div"},
    **{"φ": r"\varphi", "ϕ": r"\phi", "ε": r"\varepsilon", "ς": r"\varsigma", "ο": "o"},
    **{"λ": r"\lambda", "Λ": r"\Lambda", "⌀": r"\oslash", "∅": r"\emptyset"},
    **{c: "\\" + unicodedata.name(c).split()[-1].lower() for c in "αβγδζηθικμνξπρστυχψω"},
    **{c: "\\" + unicodedata.name(c).split()[-1].title() for c in "ΓΔΘΞΠΣΥΦΨΩ"},
    **{c: f"_{{{n}}}" for c, n in zip("₀₁₂₃₄₅₆₇₈₉₊₋", "0123456789+-", strict=True)},
    **{c: f"^{{{n}}}" for c, n in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", strict=True)},
}
_LETTERS = {
    **{c: f"${sign}$" for c, sign in _SIGNS.items()},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)),
    **{c: f"\\{c}" for c in "&%$#_{}"},
    **{c: f"{{{c}}}" for c in "[]*-`"},  # these would start an argument, or join into one sign
    **{c: f"\\text{n}{{}}" for c, n in {"\\": "backslash", "~": "asciitilde", "|": "bar"}.items()},
    **{c: f"\\text{n}{{}}" for c, n in {"^": "asciicircum", "<": "less", ">": "greater"}.items()},
    **{"–": "--", "—": "---", "…": r"\dots{}", "№": r"\textnumero{}", "‰": r"\textperthousand{}"},
    **{"“": "``", "”": "''", "„": ",,", "‘": "`", "’": "'", '"': "''", "«": "«", "»": "»"},
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}"},
    **{"§": r"\S{}", "€": r"\texteuro{}", "£": r"\pounds{}", "⁄": "/", NO_BREAK: "~"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030c\u0327",
        "`'^~=u.\"rvc",
        strict=True,
    )
)
_LEVELS = {"sub": "subscript", "sup": "superscript"}
_PRELUDE = r"""% Needs \usepackage{booktabs}, and \usepackage{longtable} to break across pages.
% Under pdfLaTeX, Cyrillic needs \usepackage[T2A]{fontenc}.
\begingroup
\def\tableleft{\tablesize\raggedright}\def\tableright{\tablesize\raggedleft}
\ifdefined\longtable
  \def\tablebegin#1#2#3{\begin{longtable}{#1}#2#3\endfirsthead#3\endhead\bottomrule\endfoot}
  \def\tablecaption#1{\caption{#1}\tabularnewline}\def\tableend{\end{longtable}}
  \setlength\LTcapwidth{\linewidth}
\else
  \def\tablebegin#1#2#3{\begin{table}\centering#2\tablesize\begin{tabular}{#1}#3}
  \def\tablecaption#1{\caption{#1}}\def\tableend{\bottomrule\end{tabular}\end{table}}
\fi"""


def _letter(letter: str) -> str:
    if letter in _LETTERS:
        return _LETTERS[letter]
    if re.fullmatch(r"[ -~А-яЁёЎўІіЇїЄєҐґ]", letter):
        return letter
    spelt = unicodedata.normalize("NFKD", letter)
    if spelt[1:] in _ACCENTS:
        return f"\\{_ACCENTS[spelt[1]]}{{{_letter(spelt[0])}}}"
    # What TeX's fonts lack is given by its number, and so is not lost.
    return "".join(map(_letter, spelt)) if spelt != letter else f"{{[U+{ord(letter):04X}]}}"


def escape(text: str) -> str:
    parts = []
    for span in words.spans_of(text):
        letters = unicodedata.normalize("NFC", span.text)
        part = " ".join(map(_word, re.split(rf"[^\S{NO_BREAK}]+", letters)))
        if span.italic:
            part = rf"\textit{{{part}}}"
        parts.append(rf"\text{_LEVELS[span.level]}{{{part}}}" if span.level else part)
    return "".join(parts).strip()


def _word(word: str) -> str:
    longest = max(map(len, word.split(NO_BREAK)))
    breakable = longest > page_width.LONGEST_WORD and not re.fullmatch(r"[−\d.,]+", word)
    return (_LAST_RESORT if breakable else "").join(map(_letter, word))


def table(layout: Layout, caption: str, word: str = "", key: str = "") -> str:
    """`word` replaces the document's own word for a table, and the `key` follows the caption."""
    first, *rest = page_width.parts(layout, _LINE / _EMS[6])
    lines = [_PRELUDE + (word and f"\n\\def\\tablename{{{escape(word)}}}")]
    title = words.unbroken(words.joined(" ", filter(None, [caption, key])))
    lines += _part(first, rf"\tablecaption{{{escape(title)}}}")
    for part in rest:  # under the same number
        lines += [r"\ifdefined\longtable\addtocounter{table}{-1}\fi", *_part(part, "")]
    return "\n".join([*lines, r"\endgroup", ""])


def _font(size: int) -> str:
    return rf"\fontsize{{{size}}}{{{size + _LEADING}}}"


def _onto_one_page(layout: Layout, usual: int) -> list[str]:
    """Without longtable a table cannot break, so a tall one takes smaller type if that is enough."""
    for size in range(usual, _SMALLEST_FOR_HEIGHT - 1, -1):
        if page_width.line_count(layout, _LINE / _EMS[size]) * (size + _LEADING) <= _PAGE:
            smaller = rf"\def\tablesize{{{_font(size)}\selectfont}}"
            return [rf"\ifdefined\longtable\else{smaller}\fi"] if size < usual else []
    return []


def _part(layout: Layout, caption: str) -> list[str]:
    size = next((s for s, em in _EMS.items() if page_width.least_width(layout) * em <= _LINE), 6)
    ems, share = page_width.widths(layout, _LINE / _EMS[size]), _EMS[size] / _LINE * 0.995
    # The columns are shares of the line, so a wider page takes larger type.
    type_size = _font(size) + "".join(
        rf"\ifdim\linewidth>{_EMS[s] / share:.0f}pt{_font(s)}\fi" for s in range(size + 1, 10)
    )

    def paragraph(em: float) -> str:
        return rf"p{{{em * share:.4f}\linewidth}}"

    def row(texts: tuple[str, ...]) -> str:
        flush = (r"\tableright " if column.numeric else r"\tableleft " for column in layout)
        return (
            " & ".join(f + escape(t) for f, t in zip(flush, texts, strict=True))
            + r" \tabularnewline"
        )

    above, rules, start = [], "", 0
    for group, span in tables.groups(layout):
        width = paragraph(sum(ems[start : start + span]) + (span - 1) * page_width.GAP)
        above.append(rf"\multicolumn{{{span}}}{{{width}}}{{\tablesize\centering {escape(group)}}}")
        rules += rf"\cmidrule(lr){{{start + 1}-{start + span}}}" if group else ""
        start += span
    head = [" & ".join(above) + rf" \tabularnewline {rules}"] if above else []
    head.append(row(tuple(column.heading for column in layout)))
    return [
        rf"\def\tablesize{{{type_size}\selectfont}}",
        *_onto_one_page(layout, size),
        rf"\setlength\tabcolsep{{{page_width.GAP / 2 * share:.4f}\linewidth}}",
        rf"\tablebegin{{{''.join(map(paragraph, ems))}}}",
        f"{{{caption}}}",
        r"{\toprule " + "\n".join(head) + r" \midrule}",
        *map(row, tables.body(layout)),
        r"\tableend",
    ]
