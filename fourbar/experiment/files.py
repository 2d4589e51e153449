"""From bytes on disk to numbered rows of text, whatever program saved them."""

import codecs
import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from fourbar.experiment.errors import DataError

MAX_BYTES = 200_000_000  # of a file, and of an unpacked workbook
MAX_ROWS = 5_000_000
MAX_LINE = 20_000
MAX_COLUMNS = 78  # A to BZ
SAMPLE_ROWS = 1000  # the header must be among these

Row = tuple[int, list[str]]

_DATE = r"\d\d?\.\d\d?\.\d{2,4}"
_DIGITS = re.compile(rf"(?!\s*{_DATE})\s*[-+−–]?\s*[.,]?\d[\d.,'’\s]*(?:[eE][-+−]?\d+)?\s*")
_FAR_CELL = re.compile(rb'c r="((?:[C-Z][A-Z]|[A-Z]{3})\d+)"[^>]*[^/]>')
_UNSAVED = re.compile(rb'(<c r="\w+"(?: s="\d+")?><f>[^<]*</f>)(?:<v ?/>|<v></v>|(?=</c>))')


def looks_numeric(cell: str) -> bool:
    return bool(_DIGITS.fullmatch(cell))


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if not path.is_file():
            raise DataError(f"{path}: {'this is not a file' if path.exists() else 'no such file'}")
        if (size := path.stat().st_size) > limit:
            raise DataError(f"{path}: {size / 1e6:.1f} MB is over the limit of {limit / 1e6:g} MB")
        return path.read_bytes()
    except OSError as error:
        raise DataError(f"{path}: {error.strerror}") from None


def decode(raw: bytes, path: Path) -> str:
    """Text with plain line ends, from UTF-8, UTF-16, Windows-1251 or Windows-1252."""
    encoding = _encoding(raw)
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw[: error.start].decode(encoding, "ignore").count("\n") + 1
        raise DataError(f"{path}, line {line}: these bytes are not {encoding} text") from None
    text = re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise DataError(f"{path}, line {line}: zero bytes; the file is damaged, or is not text")
    return text


def _encoding(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    head = raw[:4000]
    if head.count(0) > len(head) / 5:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if raw.startswith(codecs.BOM_UTF8) or raw.isascii():
        return "utf-8"
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        # Cyrillic letters come in runs; accented ones stand among plain Latin letters.
        head = raw[:100_000]
        runs = len(re.findall(rb"[\xc0-\xff]{2}", head))
        mixed = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", head))
        return "windows-1251" if runs >= mixed else "windows-1252"
    return "utf-8"


def read_rows(path: Path) -> tuple[Iterator[Row], str]:
    """The rows with their line numbers, and the delimiter (empty for a workbook)."""
    raw = read_bytes(path, MAX_BYTES)
    if raw.startswith(b"PK\x03\x04"):
        return _workbook_rows(raw, path), ""
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise DataError(f"{path}: an old or encrypted Excel file; save it as plain xlsx or CSV")
    raw = decode(raw, path).encode()  # a StringIO would take four bytes a character
    if raw.count(b"\n") > MAX_ROWS:
        raise DataError(f"{path}: more lines than the limit of {MAX_ROWS:,}")
    if max(map(len, io.BytesIO(raw)), default=0) > MAX_LINE:
        raise DataError(f"{path}: a line is longer than the limit of {MAX_LINE:,} bytes")
    sample = [line.decode() for line in islice(io.BytesIO(raw), SAMPLE_ROWS)]
    scores = {
        mark: sum(len(row) > 1 and any(map(looks_numeric, row)) for row in _split(sample, mark))
        for mark in "\t;,"
    }
    # Decimal commas make any file look comma-separated, so the comma comes last.
    best = max(scores.values())
    delimiter = next(mark for mark, score in scores.items() if score > best / 2 or mark == ",")
    return _text_rows(raw, delimiter, path), delimiter


def _split(lines: list[str], delimiter: str) -> Iterator[list[str]]:
    for line in lines:
        yield from csv.reader([line], delimiter=delimiter, skipinitialspace=True)


def _text_rows(raw: bytes, delimiter: str, path: Path) -> Iterator[Row]:
    lines = io.TextIOWrapper(io.BytesIO(raw), "utf-8")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A stray quote would swallow the rows after it into one cell.
            if reader.line_num > line and _holds_rows(cells, delimiter):
                raise DataError(f"{path}, line {line}: a quotation mark is not closed")
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise DataError(f"{path}, line {line}: an overlong cell, or an unclosed quote") from None


def _holds_rows(cells: list[str], delimiter: str) -> bool:
    inner = (line.split(delimiter) for cell in cells for line in cell.split("\n")[1:])
    return any(sum(map(looks_numeric, row)) > 1 for row in inner)


def _workbook_rows(raw: bytes, path: Path) -> Iterator[Row]:
    try:
        book = CalamineWorkbook.from_filelike(_screened(raw, path))
        shown = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        sheets = {n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in shown}
    except (zipfile.BadZipFile, zlib.error, RuntimeError, CalamineError) as error:
        raise DataError(f"{path}: not a readable xlsx workbook ({error})") from None
    tables = {
        name: rows
        for name, rows in sheets.items()
        if any(sum(looks_numeric(str(cell)) for cell in row) > 1 for row in rows[:SAMPLE_ROWS])
    } or sheets
    if len(tables) > 1:
        raise DataError(f"{path}: the table could be on any of the sheets {list(tables)}; keep one")
    for rows in tables.values():
        for line, row in enumerate(rows, 1):
            yield line, [repr(c).removesuffix(".0") if type(c) is float else str(c) for c in row]


def _screened(raw: bytes, path: Path) -> io.BytesIO:
    """The workbook, within the limits, and with text in cells that would wrongly read as empty."""
    screened = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(raw)) as source, zipfile.ZipFile(screened, "w") as target:
        if sum(part.file_size for part in source.infolist()) > MAX_BYTES:
            raise DataError(f"{path}: unpacked, it is over the limit of {MAX_BYTES / 1e6:g} MB")
        for name in source.namelist():
            part = source.read(name)
            if "worksheets/" in name:
                # A sheet is read as one rectangle, which a far-off cell would make huge.
                if far := _FAR_CELL.search(part):
                    raise DataError(f"{path}: cell {far[1].decode()} is beyond the last column, BZ")
                part = part.replace(b' t="e"', b' t="str"')  # errors such as #DIV/0!
                part = (
                    _UNSAVED.sub(rb"\1<v>formula with no saved value</v>", part)
                    if b"</f>" in part
                    else part
                )
            target.writestr(name, part)
    screened.seek(0)
    return screened
