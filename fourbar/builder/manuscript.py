"""One notebook's figures, tables and equations in a journal's order, and under their numbers.

With the paper's values they keep the paper's numbers. With a user's they count from 1. What the
paper does not have follows as a supplement, counted afresh.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fourbar.report import project, stored, tables, text, words
from fourbar.report.captions import Caption
from fourbar.report.labels import N_, _, if_known, is_translated, label_files
from fourbar.report.tables import Column, Layout
from fourbar.report.words import Span, Words, joined

_LABELS = {"figure": N_("Figure {number}"), "table": N_("Table {number}")}
_TITLES = {"figure": N_("Figure {number}. {caption}"), "table": N_("Table {number}. {caption}")}
_OWN_HEADING = N_("Figures and tables")
_METHOD = N_("The calculation follows {citation}")


@dataclass(frozen=True)
class Number:
    """The place of the figure, table or equation `name` among those of its `kind`."""

    name: str
    kind: str
    count: int
    extra: bool = False

    @property
    def shown(self) -> Words:
        digits = words.from_spans([Span(str(self.count), reference=self.name)])
        return _("S{number}", number=digits) if self.extra else digits


@dataclass(frozen=True)
class Exhibit:
    number: Number
    caption: Caption
    layout: Layout  # a table's columns, or a plot's numbers; empty for a scheme
    plots: Sequence[dict[str, Any]] = ()  # as `plots.describe` gives them

    @property
    def label(self) -> Words:
        return _(_LABELS[self.number.kind], number=self.number.shown)

    @property
    def title(self) -> Words:
        caption = words.without_full_stop(self.caption.text)
        return _(_TITLES[self.number.kind], number=self.number.shown, caption=caption)


@dataclass(frozen=True)
class Equation:
    number: Number
    title: str
    result: str
    terms: list[tuple[str, list[str]]]  # a numeral, and the symbols that it multiplies


@dataclass(frozen=True)
class Manuscript:
    heading: str
    notes: list[str]  # ours to the author, who deletes them
    exhibits: list[Exhibit]
    equations: list[Equation]


def read(folder: Path) -> Manuscript:
    is_own = (folder / "changes.csv").exists()
    exhibits = read_exhibits(folder, from_one=is_own)
    paper = project.papers()[folder.name]
    citation = if_known(paper["citation"])
    heading, notes = "", list(_notes(exhibits))
    if remark := paper.get("remark"):  # an older project has no such column
        notes.insert(0, if_known(remark))
    if not is_own:
        heading = _("Figures and tables for: {citation}", citation=citation)
    elif is_translated(_OWN_HEADING):  # an older catalogue does without, and stays in one language
        heading = _(_OWN_HEADING)
        notes.insert(0, _(_METHOD, citation=citation))
    return Manuscript(heading, notes, exhibits, _equations(folder, from_one=is_own))


def read_exhibits(folder: Path, from_one: bool = False) -> list[Exhibit]:
    captions, plots = stored.read_captions(folder), stored.read(folder)["plots"]
    layouts = tables.read_layouts(folder / stored.LAYOUTS)
    contents = project.read_rows(folder / "contents.csv")
    exhibits = []
    for kind in _LABELS:
        names = [item["name"] for item in contents if item["kind"] == kind]
        for number in _numbers(names, kind, from_one):
            name = number.name
            layout = layouts.get(name) or _plotted(folder / f"{name}.csv")
            exhibits.append(Exhibit(number, captions[name], layout, plots.get(name, ())))
    return sorted(exhibits, key=lambda exhibit: exhibit.number.extra)


def _numbers(names: list[str], kind: str, from_one: bool) -> Iterator[Number]:
    """First for names like fig05-… and eq8, in the paper's order; then for the extras."""
    printed = {name: int(m[1]) for name in names if (m := re.match(r"[a-z]+(\d+)", name))}
    for count, name in enumerate(sorted(printed, key=printed.__getitem__), 1):
        yield Number(name, kind, count if from_one else printed[name])
    for count, name in enumerate((name for name in names if name not in printed), 1):
        yield Number(name, kind, count, extra=True)


def _notes(exhibits: list[Exhibit]) -> Iterator[str]:
    """Each note once, after the numbers of all that it belongs to."""
    noted: dict[str, list[Number]] = {}
    for exhibit in exhibits:
        if exhibit.caption.note:
            noted.setdefault(exhibit.caption.note, []).append(exhibit.number)
    for note, numbers in noted.items():
        lists = []
        for kind, one, several in (
            ("figure", N_("Figure {number}"), N_("Figures {number}")),
            ("table", N_("Table {number}"), N_("Tables {number}")),
        ):
            if shown := [number.shown for number in numbers if number.kind == kind]:
                lists.append(_(one if len(shown) == 1 else several, number=joined(", ", shown)))
        yield joined(". ", [*lists, note])


def _plotted(path: Path) -> Layout:
    """A plot's CSV under headings in words. What is not one of ours stays as it is."""
    if not path.exists():
        return []
    headings = {
        row["column"]: row["heading"]
        for file in label_files("columns.csv")["columns"]
        for row in project.read_rows(file)
        if row["paper"] == path.parent.name
    }
    return [
        Column(
            _(headings[str(name)]) if name in headings else text.cell_text(name, 10),
            [(if_known(cell) or None) if isinstance(cell, str) else cell for cell in cells],
            decimals=0,
            digits=10,
        )
        for name, *cells in zip(*text.read_csv(path), strict=True)
    ]


def _equations(folder: Path, from_one: bool) -> list[Equation]:
    named: dict[str, dict[str, Any]] = {}
    for place, each in enumerate(stored.read(folder)["equations"]):
        name = f"eq{each['number']}"
        named[name if each["number"] and name not in named else f"extra-equation-{place}"] = each
    equations = []
    for number in _numbers(list(named), "equation", from_one):
        each = named[number.name]
        title, result = words.from_json(each["title"]), words.from_json(each["result"])
        terms = [
            (words.from_json(size), list(map(words.from_json, factors)))
            for size, factors in each["terms"]
        ]
        equations.append(Equation(number, title, result, terms))
    return equations
