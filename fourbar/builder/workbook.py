"""A manuscript's workbook: a sheet for each table and plot, with numbers as numbers."""

from datetime import datetime
from pathlib import Path

import xlsxwriter

from fourbar.builder.manuscript import Exhibit
from fourbar.report import tables


def write(exhibits: list[Exhibit], path: Path) -> None:
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # the same bytes in every run
        bold = book.add_format(
            {"bold": True, "text_wrap": True, "align": "center", "valign": "top"}
        )
        for exhibit in (exhibit for exhibit in exhibits if exhibit.layout):
            name = "".join(letter for letter in exhibit.label if letter not in "[]:*?/\\")
            sheet, top, start = book.add_worksheet(name[-31:]), 1, 0
            # Only write_string is used for text: write() would make a formula of a leading =.
            sheet.write_string(0, 0, exhibit.title)
            for group, span in tables.groups(exhibit.layout):
                if group and span > 1:
                    sheet.merge_range(1, start, 1, start + span - 1, "", bold)
                sheet.write_string(1, start, group, bold)
                top, start = 2, start + span
            for x, column in enumerate(exhibit.layout):
                pattern = "# ?/?" if column.signs else f"{0:.{column.decimals}f}"
                number = book.add_format({"num_format": pattern})
                sheet.set_column(
                    x, x, min(45, max(14, *(len(str(t)) + 2 for t in column.texts[:50] or [""])))
                )
                sheet.write_string(top, x, str(column.heading), bold)
                for y, cell in enumerate(column.cells, top + 1):
                    if isinstance(cell, float):
                        sheet.write_number(y, x, cell, number)
                    elif cell:
                        sheet.write_string(y, x, str(cell))
            sheet.freeze_panes(top + 1, 0)
