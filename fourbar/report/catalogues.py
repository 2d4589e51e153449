"""The gettext catalogues in data/labels: a project's own, laid over the one that is shipped."""

import functools
import re
from pathlib import Path

from fourbar.report import project, reworded
from fourbar.report.project import ReportError

FORMULA = re.compile(r"\$([^$]+)\$")
_LARGEST = 10_000_000  # bytes; ours have 100,000


def label_files(pattern: str = "*.po") -> dict[str, list[Path]]:
    """Each language's gettext files, say: the shipped one first, and then the project's own."""
    found: dict[str, list[Path]] = {}
    for home in dict.fromkeys([project.SHIPPED, project.root()]):
        for path in sorted((home / "data" / "labels").glob(pattern)):
            found.setdefault(path.stem, []).append(path)
    return found


@functools.cache
def translations(language: str, paper: str = "") -> dict[str, str]:
    """An entry with the `paper` as its msgctxt wins over the general one of the same file."""
    if language == "en":
        return {}
    entries: dict[str, str] = {}
    for path in label_files()[language]:
        by_paper = _read(path, path.stat().st_mtime_ns)
        own = by_paper.get("", {}) | by_paper.get(paper, {})
        entries |= {now: own[former] for former, now in reworded.NOW.items() if former in own} | own
    return entries


def symbols(language: str, paper: str = "") -> dict[str, str]:
    """The entries that are one formula and no more, without their dollar signs."""
    return {
        message[1:-1]: words[1:-1]
        for message, words in translations(language, paper).items()
        if message.startswith("$") and FORMULA.fullmatch(message) and FORMULA.fullmatch(words)
    }


@functools.cache
def _read(path: Path, _version: int) -> dict[str, dict[str, str]]:
    from babel.messages import pofile  # only a manuscript needs it

    from fourbar.io import files

    lines = files.decode(files.read_bytes(path, _LARGEST), path).splitlines()
    try:
        catalogue = pofile.read_po(lines, abort_invalid=True)
    except (pofile.PoFileError, ValueError) as error:
        raise ReportError(f"{path} is not a gettext catalogue: {error}") from None
    by_paper: dict[str, dict[str, str]] = {}
    for entry in catalogue:
        if entry.id and entry.string and not entry.fuzzy:
            message, words = str(entry.id), str(entry.string)
            fields = _fields(message)
            if (fields and fields != _fields(words)) or words.count("$") % 2:
                raise ReportError(f"{path}: {words!r} must keep the {{…}} and $…$ of {message!r}")
            by_paper.setdefault(entry.context or "", {})[message] = words
    return by_paper


def has_words(message: str) -> bool:
    """A message of fields, formulas and signs alone is the same in every language."""
    return any(map(str.isalpha, re.sub(r"\{.*?\}", "", FORMULA.sub("", message))))


def _fields(message: str) -> set[str]:
    return set(re.findall(r"\{\w*|\}", FORMULA.sub("", message)))
