"""Tables: inline in the problem file, or the path of a CSV or Excel file."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError, ValidationInfo, ValidatorFunctionWrapHandler, WrapValidator

from shuntopt.errors import InputError, suggestion
from shuntopt.inputs.files import read_bytes, read_text
from shuntopt.inputs.model import Model, Reading
from shuntopt.inputs.schema import Schema, schema_of
from shuntopt.inputs.validation import dotted, explain

_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def table_of(row_model: type[Model]) -> WrapValidator:
    """Lets a field of type `tuple[row_model, ...]` be given as the path of a file."""

    def validate(value: Any, inline: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        if not isinstance(value, str):
            return inline(value)
        reading: Reading = info.context or Reading()
        if (row_model, value) not in reading.tables:
            path = reading.folder / value
            reading.tables[row_model, value] = _read(path, schema_of(row_model), inline, reading)
        return reading.tables[row_model, value]

    return WrapValidator(validate)


def _read(path: Path, row: Schema, validate: ValidatorFunctionWrapHandler, reading: Reading) -> Any:
    lines = [(number, cells) for number, cells in enumerate(_cells(path), 1) if any(cells)]
    if len(lines) < 2:
        raise InputError(f"{path.name} needs a row of headers and at least one row below it.")
    (_, header), *body = lines
    columns = row["properties"]
    reading.notes.extend(
        f'{path.name}: the column "{name}" is ignored. {suggestion(name, columns)}'
        for name in header
        if name and name not in columns
    )
    rows = []
    for number, cells in body:
        if any(cells[len(header) :]):
            raise InputError(f"{path.name}, row {number}: there are more cells than headers.")
        named = zip(header, cells, strict=False)
        rows.append({k: _value(cell, columns[k]) for k, cell in named if cell and k in columns})

    def place(steps: Sequence[str | int]) -> str:
        if not steps:
            return path.name
        column = f', "{dotted(steps[1:])}"' if steps[1:] else ""
        return f"{path.name}, row {body[int(steps[0])][0]}{column}"

    try:
        return validate(rows)
    except ValidationError as error:
        raise InputError(*explain(error, {"type": "array", "items": row}, place)) from None


def _cells(path: Path) -> list[list[str]]:
    if path.suffix.lower() != ".xlsx":
        rows = csv.reader(io.StringIO(read_text(path), newline=""))
        return [[cell.strip() for cell in row] for row in rows]
    import openpyxl

    sheet = openpyxl.load_workbook(io.BytesIO(read_bytes(path)), data_only=True).worksheets[0]
    return [["" if cell is None else str(cell).strip() for cell in row] for row in sheet.values]


def _value(cell: str, column: Schema) -> object:
    """The cell as its column's type. One that will not convert is left for the model to name."""
    if column.get("type") == "boolean":
        return _FLAGS.get(cell.lower(), cell)
    if column.get("type") in ("number", "integer"):
        try:
            return float(cell)
        except ValueError:
            return cell
    return cell
