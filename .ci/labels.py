"""Bring each catalogue in data/labels up to date with the words in the code: `make labels`."""

from pathlib import Path

from babel.messages import Catalog, extract, pofile

from fourbar.report import project, reworded
from fourbar.report.catalogues import FORMULA

ROOT = Path(__file__).parents[1]


def messages() -> list[str]:
    """All that a manuscript may say: marked strings, the workbook's headings and the citations."""
    marked = [
        message
        for folder in ("notebooks/drawings", "fourbar")
        for path in sorted((ROOT / folder).rglob("*.py"))
        for _, message, *_ in extract.extract_from_file("python", path, {"_": None, "N_": None})
    ]
    headings = [row["heading"] for row in project.read_rows(ROOT / "data/labels/columns.csv")]
    papers = project.read_rows(ROOT / "data/papers.csv")
    citations = [row[part] for row in papers for part in ("citation", "remark") if row[part]]
    every = dict.fromkeys([*map(str, marked), *headings, *citations])
    return [message for message in every if not FORMULA.fullmatch(message)]


def updated(old: Catalog, language: str) -> Catalog:
    """Symbols come first, then the code's messages, and last the terms of single papers."""
    new, used = Catalog(language), messages()
    entries = {(entry.context, str(entry.id)): entry for entry in old if entry.id}
    for (paper, message), entry in list(entries.items()):
        entries.setdefault((paper, reworded.NOW.get(message, message)), entry)
    retired = {(entry.context, str(entry.id)): entry for entry in old.obsolete.values()}
    symbols = [key for key in entries if FORMULA.fullmatch(key[1])]
    terms = [(paper, message) for paper, message in entries if paper and message in used]
    for paper, message in [*symbols, *((None, message) for message in used), *terms]:
        entry = entries.get((paper, message))
        added = new.add(message, entry.string if entry else "", context=paper)
        added.flags = {"fuzzy"} if entry and entry.fuzzy else set()
    for (paper, message), entry in (entries | retired).items():
        if entry.string and not new.get(message, paper):
            new.obsolete[paper, message] = entry  # as a comment, for its words may serve again
    return new


if __name__ == "__main__":
    for path in sorted((ROOT / "data/labels").glob("*.po")):
        new = updated(pofile.read_po(path.read_text(encoding="utf-8-sig").splitlines()), path.stem)
        with path.open("wb") as file:
            header = f'msgid ""\nmsgstr ""\n"Language: {path.stem}\\n"\n'
            file.write(f'{header}"Content-Type: text/plain; charset=utf-8\\n"\n\n'.encode())
            pofile.write_po(file, new, 100, omit_header=True)
        print(f"{path.name}: {sum(not m.string for m in new if m.id)} messages to translate")
