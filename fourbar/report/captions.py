"""A caption's three parts, and what goes into them: keys, and references by number."""

import re
from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from fourbar.report import words
from fourbar.report.labels import _
from fourbar.report.words import Span, Words, joined

_Mark = TypeVar("_Mark", bound=str)


class Caption(NamedTuple):
    """The `key` has a line of its own. The `note` is our remark, and no part of a manuscript's caption."""

    text: str
    key: str = ""
    note: str = ""

    def plain(self) -> str:
        parts = self.text, self.key and self.key + ".", self.note
        return " ".join(words.to_plain(part) for part in parts if part)

    def html(self) -> str:
        text, key, note = (words.to_html(words.unbroken(part)) for part in self)
        if key:
            text += f'<br><span class="key">{key}</span>'
        if note:
            text += f'{"<br>" if key else " "}<span class="note">{note}</span>'
        return text


def key(parts: Mapping[_Mark, str]) -> Words:
    """1 – theory; 2 – record. The numbers of curves and the letters of panels slope, as drawn."""
    entries = []
    for mark, meaning in parts.items():
        sign = mark if isinstance(mark, Words) else Words(mark, [Span(mark, italic=True)])
        entries.append(_("{mark} – {meaning}", mark=sign, meaning=meaning))
    return joined("; ", entries)


def key_to_parts(parts: Mapping[str, str]) -> Words:
    """1 – crank; 2 – coupler. The numbers are upright, as in a scheme."""
    return key({Words(number): name for number, name in parts.items()})


def ref(name: str) -> Words:
    """The number of fig13-…, table4-… or eq8: the paper's, until a manuscript counts afresh."""
    if not (number := re.match(r"(?:fig|table|eq)0*(\d+)", name)):
        raise ValueError(f"{name!r} has no number to refer to, as fig13-…, table4-… and eq8 have")
    return Words(number[1], [Span(number[1], reference=name)])
