"""Excel workbooks. Imported only when one is read, since openpyxl is slow to load.

openpyxl's public readers either hold a whole workbook in memory or drop merged cells and hidden
rows, and neither tells an empty cell from a formula without a value. Its sheet parser does it all.
"""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from shuntopt.errors import InputError, suggestion
from shuntopt.inputs.limits import MB, MOST_FILE_BYTES
from shuntopt.inputs.model import Unreadable
from shuntopt.inputs.tables.grid import Cell, Formatted, Grid, Row, filled
from shuntopt.inputs.tables.units import is_unit
from shuntopt.inputs.tables.words import words_of

_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
# Quoted text, an escaped letter, the currency of [$€-1], or a bare sign; padding shows nothing.
_SHOWN_IN_FORMAT = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([$€£₴₽])')
_LAST_COLUMN = 16_384
_NO_VALUE = Unreadable(
    "the formula has no saved value. Open the workbook in Excel and save it again."
)
_SCALED = Unreadable("its format shows thousands, or millions. Give the cell a plain format.")


class _Style(NamedTuple):
    factor: float  # what is shown, over what is stored
    unit: str


def read_sheets(data: bytes, name: str, wanted: str | None, most_rows: int) -> list[Grid]:
    """The sheet that is wanted, or else all that are not hidden."""
    try:
        _refuse_huge(data, name)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it drops
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            is_alone = len(book.worksheets) == 1
            return [
                _grid(sheet, name if is_alone else f"{name}#{sheet.title}", most_rows)
                for sheet in _chosen(book.worksheets, name, wanted)
            ]
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in zipfile, zlib, the XML or openpyxl
        raise InputError(
            f"{name} is damaged, or is not an Excel workbook ({error}). Save it again as .xlsx."
        ) from None


def _refuse_huge(data: bytes, name: str) -> None:
    # zipfile unpacks no more of a member than the size that it declares.
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > MOST_FILE_BYTES:
        raise InputError(
            f"{name} is too large: it unpacks to {unpacked / MB:.0f} MB, and the limit is "
            f"{MOST_FILE_BYTES // MB} MB. Save the table alone, or as CSV."
        )


def _chosen(sheets: list[Any], name: str, wanted: str | None) -> list[Any]:
    if wanted is None:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"] or [sheets[0]]
    if found := [s for s in sheets if s.title.strip().casefold() == wanted.strip().casefold()]:
        return found
    hint = suggestion(wanted, (sheet.title for sheet in sheets))
    raise InputError(f'{name} has no sheet "{wanted}". {hint}')


class _Parser(WorkSheetParser):
    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        # A formula whose value is "" has the type of text.
        is_blank = cell["value"] is None and cell["data_type"] != "str"
        return cell | {"value": _NO_VALUE} if is_blank and _has_formula(element) else cell


def _has_formula(element: Any) -> bool:
    return element.find(FORMULA_TAG) is not None


def _grid(sheet: Any, name: str, most_rows: int) -> Grid:
    book = sheet.parent
    with sheet._get_source() as source:
        parser: Any = _Parser(
            source,
            sheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
        )
        rows = filled(_rows(parser, _styles(sheet)), name, most_rows)
    merged = defaultdict(list)
    for span in parser.merged_cells.mergeCell if parser.merged_cells else ():
        if span.max_row > span.min_row:
            merged[span.min_col - 1].append(range(span.min_row, span.max_row + 1))
    hidden_rows = (int(number) for number, row in parser.row_dimensions.items() if _is_hidden(row))
    hidden_columns = (
        index
        for columns in filter(_is_hidden, parser.column_dimensions.values())
        for index in range(int(columns["min"]) - 1, min(int(columns["max"]), _LAST_COLUMN))
    )
    return Grid(name, rows, None, frozenset(hidden_rows), frozenset(hidden_columns), dict(merged))


def _is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get("hidden") in ("1", "true")


def _styles(sheet: Any) -> dict[int, _Style]:
    """Those whose number format changes what a number means."""
    count = len(sheet.parent._cell_styles)
    formats = (ReadOnlyCell(sheet, 1, 1, None, style_id=n).number_format for n in range(count))
    return {n: style for n, each in enumerate(formats) if (style := _style(each or "")) != (1, "")}


def _style(number_format: str) -> _Style:
    positive = number_format.partition(";")[0]
    digits = _LITERAL_IN_FORMAT.sub("", positive)
    if "%" in digits:
        return _Style(100, "%")
    parts = ("".join(part) for part in _SHOWN_IN_FORMAT.findall(positive))
    unit = " ".join("".join(parts).split())
    # Each comma after the last digit divides by a thousand.
    thousands = len(found[1]) if (found := re.search(r"[0#?](,+)(?![,0#?])", digits)) else 0
    return _Style(1000.0**-thousands, unit if is_unit(words_of(unit)) else "")


def _rows(parser: Any, styles: dict[int, _Style]) -> Iterator[Row]:
    for number, parsed in parser.parse():
        cells = ((cell["column"] - 1, _cell(cell, styles)) for cell in parsed)
        yield Row(number, {index: cell for index, cell in cells if cell != ""})


def _cell(parsed: dict[str, Any], styles: dict[int, _Style]) -> Cell:
    value: Cell | None = parsed["value"]
    if value is None:
        return ""
    if parsed["data_type"] == "e":
        return Unreadable(f"the cell holds the error {value}.")
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, int | float) and not isinstance(value, bool):
        if (style := styles.get(parsed["style_id"])) is None:
            return float(value)
        return Formatted(style.factor * value, style.unit) if style.unit else _SCALED
    return value
