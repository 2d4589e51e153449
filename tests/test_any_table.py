"""What must hold for a table written in any supported way, and for any bytes at all."""

import csv
import io
from contextlib import suppress

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_exports import EXPORTS

from fourbar.experiment import DataError, read_table, read_trace

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
NAMES = ["Time (s)", "Момент, Н·м", "oil temperature", "y2", "load [kN]", "Угол", "n_rpm"]
numbers = st.floats(-1e9, 1e9) | st.integers(-5000, 5000).map(lambda n: n / 8)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("any") / "table"


@st.composite
def tables(draw):
    names = draw(st.lists(st.sampled_from(NAMES), min_size=2, max_size=5, unique=True))
    row = st.lists(numbers, min_size=len(names), max_size=len(names))
    return names, draw(st.lists(row, min_size=1, max_size=6))


@seeded
@given(
    table=tables(),
    delimiter=st.sampled_from(",;\t |"),
    mark=st.sampled_from(".,"),
    digits=st.sampled_from(["{:.17e}", "{:.17E}", "{:+.5f}", "{:.2f}"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1251"]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\r\r\n", "\n\n"]),
    title=st.sampled_from(["", "Rig 2\n", "# saved by the logger\n\nOperator: A. B.\n"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    copies=st.sampled_from([1, 1, 1, 400]),  # enough rows for the fast way
)
def test_a_text_table_reads_back(
    path, table, delimiter, mark, digits, encoding, newline, title, quoting, copies
):
    names, rows = table
    cells = [[digits.format(value) for value in row] for row in rows] * copies
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n")
    writer.writerows([names, *([cell.replace(".", mark) for cell in row] for row in cells)])
    path.write_bytes((title + text.getvalue()).replace("\n", newline).encode(encoding))
    found = read_table(path)
    assert list(found) == names
    np.testing.assert_allclose(found, np.array(cells, float), rtol=1e-15, atol=1e-300)


@settings(seeded, max_examples=25)
@given(table=tables(), top=st.integers(0, 3), left=st.integers(0, 3))
def test_a_workbook_reads_back(path, table, top, left):
    names, rows = table
    book = openpyxl.Workbook()
    for row in [[]] * top + [names, *rows]:
        book.active.append([None] * left + row)
    book.save(path)
    found = read_table(path)
    assert list(found) == names
    np.testing.assert_allclose(found, rows, rtol=1e-15, atol=1e-300)


PIECES = [*',;\t |\n\n\n\r"#().-:', "time", "torque", "Nm", "unit", "NaN", "0", "1", "2.5", "1e999"]
PIECES += ["8:15:00", "dt = 1", "***End_of_Header***", "Channels", "\xa0"]
scraps = st.lists(st.sampled_from(PIECES), max_size=30).map(lambda parts: "".join(parts).encode())


@st.composite
def damaged_exports(draw):
    raw = draw(st.sampled_from(list(EXPORTS.values()))).encode()
    at = draw(st.integers(0, len(raw)))
    return raw[:at] + draw(scraps) + raw[at + draw(st.sampled_from([0, 1, 9, 9999])) :]


@pytest.mark.filterwarnings("ignore::fourbar.experiment.DataWarning")
@settings(seeded, max_examples=400, deadline=5000)
@given(
    start=st.sampled_from([b"", b"", b"", b"", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xff\xfe"]),
    raw=st.binary() | scraps | damaged_exports(),
)
def test_any_bytes_give_a_table_or_a_data_error(path, start, raw):
    path.write_bytes(start + raw)
    with suppress(DataError):
        assert len(read_table(path))
    for options in ({}, {"torque": 2, "rate_hz": 8}):
        with suppress(DataError):
            trace = read_trace(path, **options)
            assert np.isfinite(trace).all(axis=None) and (np.diff(trace.time) > 0).all()
