"""Text with symbols in it, cut into spans that Word, LaTeX and HTML can each set.

A plain `str` is always text, whatever signs it holds. Only `Words` have italics
and indices, so nothing that a user wrote can turn into a formula.
"""

import html
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Literal, NamedTuple, Self

Level = Literal["", "sub", "sup"]
NO_BREAK = "\u00a0"

_GREEK = {
    **{unicodedata.name(c).split()[-1].lower(): c for c in "αβγδεζηθικμνξπρστυφχψω"},
    **{unicodedata.name(c).split()[-1].title(): c for c in "ΓΔΘΞΠΣΥΦΨΩ"},
    **{"lambda": "λ", "Lambda": "Λ", "varphi": "φ", "varepsilon": "ε"},
}
_SIGNS = {
    **{"angle": "∠", "cdot": "·", "times": "×", "pm": "±", "approx": "≈", "circ": "°"},
    **{"le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "prime": "′", "infty": "∞"},
    **{",": NO_BREAK, " ": " ", ";": " ", "!": "", "left": "", "right": ""},
}
_UPRIGHT = "mathrm", "text", "operatorname"
_NAMES = "max", "min", "sin", "cos", "tan"
_ACCENTS = {"bar": "\u0304", "overline": "\u0304", "hat": "\u0302", "dot": "\u0307"}
_SMALL_DIGITS = {
    "sub": str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"),
    "sup": str.maketrans("0123456789−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"),
}
_BARE_CYRILLIC = re.compile(r"(\\mathrm\{.*?\})|[Ѐ-ӿ]")  # Matplotlib would make it slope
_CAPITAL = "[A-ZА-ЯЁІЎ]"
_BINDING_SPACE = re.compile(
    "|".join(
        [
            r"(?<=[=≈]) | (?=[=≈%])",
            r" (?=[–—]|[−+] )|(?<= [–—−+]) ",  # round the dash of a key, and in a sum
            r"(?<=[\d⁰-⁹¹²³]) (?=[^\W\d]|°)",  # between a number and its unit
            rf"(?<=\b{_CAPITAL}\.) (?={_CAPITAL}\.)",  # between initials
            r"(?<=[^\W\d]|[:.№]) (?=\d+(?:[–:;)]|[.,](?!\d)|$))",  # link 6, turns: 60, p. 105
            r"(?:(?<=[Ll]ink)|(?<=[Зз]в[ея]н[оа])) (?=\d)",
        ]
    )
)


class Span(NamedTuple):
    """Letters of one kind. A `reference` names the figure, table or equation whose number they are."""

    text: str
    italic: bool = False
    level: Level = ""
    reference: str = ""


class Words(str):
    """As a string it is a Matplotlib label, with its formulas in $…$. `spans` is for the rest."""

    spans: tuple[Span, ...]

    def __new__(cls, label: str = "", spans: Iterable[Span] | None = None) -> Self:
        words = super().__new__(cls, label)
        words.spans = _gathered([Span(label)] if spans is None else spans)
        return words

    def __add__(self, other: str) -> "Words":
        return joined("", [self, other]) if isinstance(other, str) else NotImplemented

    def __radd__(self, other: str) -> "Words":
        return joined("", [other, self]) if isinstance(other, str) else NotImplemented


def joined(separator: str, parts: Iterable[str]) -> Words:
    """`separator.join(parts)`, which keeps the parts' symbols."""
    pieces = [piece for part in parts for piece in (separator, part)][1:]
    return Words("".join(pieces), [span for piece in pieces for span in spans_of(piece)])


def spans_of(text: str) -> tuple[Span, ...]:
    if isinstance(text, Words):
        return text.spans
    return (Span(text),) if text else ()


def from_spans(spans: Iterable[Span]) -> Words:
    spans = list(spans)
    return Words("".join(map(_spelt_out, spans)), spans)


def _gathered(spans: Iterable[Span]) -> tuple[Span, ...]:
    kinds = groupby((span for span in spans if span.text), lambda span: span._replace(text=""))
    return tuple(kind._replace(text="".join(s.text for s in alike)) for kind, alike in kinds)


def is_italic(letter: str) -> bool:
    """In a formula, Latin and small Greek letters slope, and all else is upright."""
    name = unicodedata.name(letter, "")
    return name.startswith(("LATIN CAPITAL", "LATIN SMALL", "GREEK SMALL"))


def from_tex(tex: str) -> Words:
    """A formula of letters, signs and indices. An index on an index is set on the same level."""
    # A space between a macro and a letter only ends the macro's name.
    tokens = iter(re.findall(r"\\[A-Za-z]+(?: (?=[\w\\]))?|\\.|.", tex))
    drawn = _BARE_CYRILLIC.sub(lambda found: found[1] or rf"\mathrm{{{found[0]}}}", tex)
    return Words(f"${drawn}$", _group(tokens, "", upright=False))


def _group(tokens: Iterator[str], level: Level, upright: bool) -> list[Span]:
    spans: list[Span] = []
    for token in tokens:
        if token == "}":
            break
        spans += _atom(token, tokens, level, upright)
    return spans


def _atom(token: str, tokens: Iterator[str], level: Level, upright: bool) -> list[Span]:
    def argument(level: Level, upright: bool) -> list[Span]:
        return _atom(next(tokens, ""), tokens, level, upright)

    if token == "{":
        return _group(tokens, level, upright)
    if token in ("_", "^"):
        return argument(level or ("sub" if token == "_" else "sup"), upright)
    if not token.startswith("\\"):
        letter = {"-": "−", "'": "′"}.get(token, token)
        return [Span(letter, bool(letter) and is_italic(letter) and not upright, level)]
    macro = token[1:].strip() or " "
    if macro in _UPRIGHT:
        return argument(level, upright=True)
    if macro in _ACCENTS:
        return [
            span._replace(text=unicodedata.normalize("NFC", span.text + _ACCENTS[macro]))
            for span in argument(level, upright)
        ]
    letters = _GREEK.get(macro) or _SIGNS.get(macro, macro)  # the rest are names, such as max
    return [Span(letters, macro in _GREEK and is_italic(letters) and not upright, level)]


def can_set(label: str) -> bool:
    """Whether spans can show all of a Matplotlib label. A fraction or a root they cannot."""
    known = {*_GREEK, *_SIGNS, *_UPRIGHT, *_ACCENTS, *_NAMES}
    return known.issuperset(re.findall(r"\\([A-Za-z]+)", label))


def from_label(label: str) -> Words:
    r"""What Matplotlib would make of `label`, in which \$ is a dollar sign."""
    parts = re.split(r"(?<!\\)\$(.+?)(?<!\\)\$", label)
    return joined(
        "",
        (from_tex(part) if n % 2 else part.replace(r"\$", "$") for n, part in enumerate(parts)),
    )


def unbroken(text: str) -> Words:
    """`text` with each number held on one line with its name, its unit and its equals sign."""
    spans = spans_of(text)
    whole, start, bound = _BINDING_SPACE.sub(NO_BREAK, "".join(s.text for s in spans)), 0, []
    for span, following in zip(spans, [*spans[1:], Span("")], strict=False):
        letters = whole[start : start + len(span.text)]
        if following.reference:
            letters = re.sub(" $", NO_BREAK, letters)
        bound.append(span._replace(text=letters))
        start += len(span.text)
    return from_spans(bound)


def without_full_stop(text: str) -> Words:
    *spans, last = spans_of(text) or [Span("")]
    return from_spans([*spans, last._replace(text=last.text.removesuffix("."))])


def _spelt_out(span: Span) -> str:
    if not span.level:
        return span.text
    if re.fullmatch(r"[0-9]+" if span.level == "sub" else r"−?[0-9]+", span.text):
        return span.text.translate(_SMALL_DIGITS[span.level])
    return ("_" if span.level == "sub" else "^") + span.text


def to_plain(text: str) -> str:
    """For a CSV: O₂, m², and φ_k where Unicode has no such index."""
    if not isinstance(text, Words):
        return text
    levels = groupby(spans_of(text), lambda span: span.level)
    return "".join(
        _spelt_out(Span("".join(span.text for span in alike), level=level))
        for level, alike in levels
    )


def to_html(text: str) -> str:
    parts = []
    for span in spans_of(text):
        part = html.escape(span.text).replace("$", "<span>$</span>")  # or MathJax pairs them
        if span.italic:
            part = f"<i>{part}</i>"
        parts.append(f"<{span.level}>{part}</{span.level}>" if span.level else part)
    return "".join(parts)


def to_json(text: str) -> str | dict[str, list[Span]]:
    return {"spans": list(text.spans)} if isinstance(text, Words) else text


def from_json(stored: str | dict[str, list[Span]]) -> str:
    if isinstance(stored, str):
        return stored
    return from_spans(Span(*span) for span in stored["spans"])
