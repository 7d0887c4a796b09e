"""A Result as an Excel workbook: a summary sheet, and a sheet for each table."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from shuntopt.report import labels
from shuntopt.report.labels import Column
from shuntopt.report.text import FORMULA_STARTS, printable
from shuntopt.result import Label, Layout, Result, plain
from shuntopt.version import __version__

WIDEST_COLUMN = 70
SUMMARY_WIDTHS = (44, WIDEST_COLUMN, 12)
LINE_PT = 15

_BOLD = Font(bold=True)
_HEADER_FILL = PatternFill("solid", fgColor="E8EEF4")
_WRAPPED = Alignment(wrap_text=True, vertical="top", horizontal="left")


def workbook(result: Result) -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator = f"shuntopt {__version__}"
    _summary_sheet(book.create_sheet("Summary"), result)
    for name, table in result.tables.items():
        title = re.sub(r"[\\/*?:\[\]_]", " ", name).capitalize()[:28]
        sheet = book.create_sheet(title)
        if labels.is_long(table):
            _header(
                sheet, [f"The {len(table)} rows are in {labels.csv_name(name)}."], [WIDEST_COLUMN]
            )
        else:
            _table_sheet(sheet, table, result.layout)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _text(sheet: Any, words: str) -> Cell:
    cell = WriteOnlyCell(sheet, printable(words))
    cell.data_type = "s"  # or "=SUM(A1)" would be a formula
    cell.quotePrefix = words.startswith(FORMULA_STARTS)  # and stays text when edited
    return cell


def _cell(sheet: Any, value: Any, column: Column) -> Cell | None:
    """Numbers keep all their digits; only their format rounds them."""
    value = None if value is pd.NA else plain(value)
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, int | float):
        return _text(sheet, column.text(value))
    cell = WriteOnlyCell(sheet, value)
    # Excel cannot round up in a format, so a least value shows a digit more.
    decimals = max(column.decimals, 0) + column.label.round_up + 2 * column.label.mixed
    cell.number_format = f"#,##0.{'0' * decimals}".rstrip(".")
    return cell


def _header(sheet: Any, headings: Sequence[str], widths: Iterable[float]) -> None:
    for index, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(index)].width = width
    sheet.freeze_panes = "A2"
    cells = [_text(sheet, heading) for heading in headings]
    for cell in cells:
        cell.font, cell.fill, cell.alignment = _BOLD, _HEADER_FILL, _WRAPPED
    sheet.append(cells)


def _summary_sheet(sheet: Any, result: Result) -> None:
    _header(sheet, ["Item", "Value", "Unit"], SUMMARY_WIDTHS)
    words = Column("", "", 0, Label())
    rows = [
        ("Question", labels.title_of(result), words),
        ("Status", labels.STATUS_WORDS[result.status], words),
        ("Answer", result.answer, words),
        *(
            (column.words, value, column)
            for column, value in labels.figures(result, result.summary)
        ),
        *(("Warning", line, words) for line in result.warnings),
        *(("Assumption", line, words) for line in result.assumptions),
        ("Made by", f"shuntopt {__version__}", words),
    ]
    for number, (item, value, column) in enumerate(rows, 2):
        cells = [_text(sheet, item), _cell(sheet, value, column), _text(sheet, column.unit)]
        for cell in filter(None, cells):
            cell.alignment = _WRAPPED
        lines = 1 + max(len(column.text(value)) // WIDEST_COLUMN, len(item) // SUMMARY_WIDTHS[0])
        sheet.row_dimensions[number].height = LINE_PT * lines
        sheet.append(cells)


def _table_sheet(sheet: Any, table: pd.DataFrame, layout: Layout) -> None:
    columns = labels.columns(table, layout)
    widths = []
    for column, key in zip(columns, table.columns, strict=True):
        values = table[key]
        widest = [values.min(), values.max()] if values.dtype.kind in "fiu" else values.head(1000)
        texts = [column.heading, *map(column.text, widest)]
        widths.append(min(max(map(len, texts)) + 3, WIDEST_COLUMN))
    _header(sheet, [column.heading for column in columns], widths)
    for row in table.itertuples(index=False):
        sheet.append([_cell(sheet, *each) for each in zip(row, columns, strict=True)])
