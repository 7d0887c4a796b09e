"""A table on its way from cells to rows of keys."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from shuntopt.errors import InputError
from shuntopt.inputs.model import Unreadable
from shuntopt.inputs.tables.grid import Grid, Row, some_rows
from shuntopt.inputs.tables.header import Header
from shuntopt.inputs.validation import dotted


class Record(NamedTuple):
    row: Row
    values: dict[str, Any]  # by key, in the key's unit


@dataclass
class Table:
    grid: Grid
    header: Header
    records: list[Record] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def place(self, record: Record, key: str | None = None) -> str:
        return self.grid.place(record.row.number, key and self.header.title_of(key))

    def place_of(self, steps: Sequence[str | int]) -> str:
        """The place of a mistake that validation found in the list of rows."""
        if not steps:
            return self.grid.name
        return self.place(self.records[int(steps[0])], dotted(steps[1:]))

    def note(self, rows: Iterable[Row], remark: str) -> None:
        """Remarks on some rows, if there are any."""
        if numbers := [row.number for row in rows]:
            self.notes.append(f"{self.grid.name}, {some_rows(numbers)}: {remark}")

    def require(self, *keys: str) -> None:
        """Refuses the table unless every row has a number for each key."""
        mistakes = [
            f"{self.place(record, key)}: {value.cause}"
            for record in self.records
            for key in keys
            if isinstance(value := record.values.get(key, Unreadable("missing.")), Unreadable)
        ]
        if mistakes:
            raise InputError(*mistakes)
