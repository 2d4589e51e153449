"""Fitting a table to a page's width, for LaTeX and for Word. Widths are in ems of its type."""

import math

from fourbar.report import words
from fourbar.report.tables import Column, Layout

GAP = 0.6  # between two columns
LONGEST_WORD = 16  # letters; a longer word is broken
_WIDEST_COLUMN = 30  # beyond this, a line of text is better broken
_INDEX = 0.85  # the width of an index's letter, as a share of the usual

_LETTERS = {
    letter: em
    for letters, em in (
        (" .,:;'·ilіI" + words.NO_BREAK, 0.3),
        ("()jtfr", 0.4),
        ("/0123456789₀₁₂²", 0.51),
        ("+−<mwмжшщыюфω", 0.8),
        ("ЖШЩЮЫМФMW…—№", 1.15),
    )
    for letter in letters
}


def _word_widths(text: str) -> list[list[float]]:
    """For each word, its letters' widths: a little more than in Computer Modern, and so in Times."""
    found: list[list[float]] = [[]]
    for span in words.unbroken(text).spans:
        for letter in span.text:
            if letter == " ":
                found.append([])
                continue
            em = _LETTERS.get(letter, 0.6 if letter.islower() else 0.9)
            found[-1].append(em * (_INDEX if span.level else 1) + (0.1 if span.italic else 0))
    return found


def text_width(text: str) -> float:
    each = _word_widths(text)
    return sum(map(sum, each)) + _LETTERS[" "] * (len(each) - 1)


def _needs(column: Column) -> tuple[float, float]:
    """The width of its longest word, and that at which no cell would be broken."""
    texts, unbroken = column.texts, None if column.numeric else LONGEST_WORD
    least = max(
        [sum(word[:LONGEST_WORD]) for word in _word_widths(column.heading)]
        + [sum(word[:unbroken]) for text in texts for word in _word_widths(text)]
        + [1.0]
    )
    return least, max(least, 0.6 * text_width(column.heading), *map(text_width, texts))


def least_width(layout: Layout) -> float:
    return sum(_needs(column)[0] + GAP for column in layout)


def widths(layout: Layout, room: float) -> list[float]:
    """Each column's width without its gap: the least, plus a share of what `room` has to spare."""
    needs = list(map(_needs, layout))
    spare = max(room - least_width(layout), 0)
    wishes = [min(most, _WIDEST_COLUMN) - least + 1.5 for least, most in needs]
    share = min(1, spare / sum(wishes))
    return [least + share * wish for (least, _), wish in zip(needs, wishes, strict=True)]


def line_count(layout: Layout, room: float) -> int:
    """About how many lines of type the table takes, with its headings."""
    columns = [
        [math.ceil(text_width(text) / width) for text in (column.heading, *column.texts)]
        for column, width in zip(layout, widths(layout, room), strict=True)
    ]
    return sum(max(1, *cells) for cells in zip(*columns, strict=True))


def parts(layout: Layout, room: float) -> list[Layout]:
    """A table that cannot fit, cut into several that each start with its first two columns."""
    if least_width(layout) <= room or len(layout) <= 3:
        return [layout]
    count = max(n for n in range(3, len(layout)) if n == 3 or least_width(layout[:n]) <= room)
    return [layout[:count], *parts([*layout[:2], *layout[count:]], room)]
