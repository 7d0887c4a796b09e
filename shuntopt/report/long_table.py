"""A table that is too long for the workbook, as CSV."""

import codecs
from collections.abc import Iterator

import pandas as pd

from shuntopt.report import labels
from shuntopt.report.text import FORMULA_STARTS, printable
from shuntopt.result import Layout

ROWS_AT_A_TIME = 50_000


def csv_chunks(table: pd.DataFrame, layout: Layout) -> Iterator[bytes]:
    yield codecs.BOM_UTF8  # without it Excel reads the system's code page
    headings = [column.heading for column in labels.columns(table, layout)]
    texts = [key for key, dtype in table.dtypes.items() if dtype.kind not in "fiub"]
    for first in range(0, len(table), ROWS_AT_A_TIME):
        rows = table.iloc[first : first + ROWS_AT_A_TIME].copy()
        for key in texts:
            rows[key] = rows[key].map(_as_text, na_action="ignore")
        yield rows.to_csv(
            index=False, header=first == 0 and headings, float_format="%.10g"
        ).encode()


def _as_text(value: object) -> object:
    """A CSV file cannot mark a cell as text, so an apostrophe keeps Excel from running it."""
    if not isinstance(value, str):
        return value
    return "'" * value.startswith(FORMULA_STARTS) + printable(value)
