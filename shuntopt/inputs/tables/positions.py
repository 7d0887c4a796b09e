"""A profile that is given by positions along the track, as sections with lengths."""

from itertools import pairwise
from typing import Any

from shuntopt.errors import InputError
from shuntopt.inputs.schema import Schema
from shuntopt.inputs.tables.header import Header
from shuntopt.inputs.tables.table import Record, Table

COLUMNS: dict[str, Schema] = {
    key: {"type": "number"} for key in ("start_m", "end_m", "position_m", "distance_m")
}
_ENDS = ["start_m", "end_m"]
_SLACK_M = 0.01
_ROUNDING_M = 1  # between a length and its positions, which may be in kilometres
_SAY_WHICH = 'Head the column "Start, m" or "End, m", with your unit.'


def unused(header: Header) -> set[str]:
    """One way of giving the lengths is read. "From" and "To" beside a length may be stations."""
    given = [key for key in COLUMNS if key in header.claims]
    has_length = "length_m" in header.claims
    flawed = {each.column.key for each in header.headings.values() if any(each.flaws)}
    if given[:2] == _ENDS and not (has_length and flawed.intersection(_ENDS)):
        return set(given[2:])
    return set(given if has_length else given[1:])


def to_lengths(table: Table) -> None:
    """Gives each record a `length_m`, and takes its positions away."""
    given = [key for key in COLUMNS if key in table.header.claims]
    if given == _ENDS:
        _between(table)
    elif given:
        _along(table, given[0])
    for key in given:
        for record in table.records:
            del record.values[key]


def _between(table: Table) -> None:
    """Each row has its start and its end."""
    table.require("start_m", "end_m")
    for before, record in pairwise(table.records):
        end_m, start_m = before.values["end_m"], record.values["start_m"]
        if abs(start_m - end_m) > _SLACK_M:
            raise InputError(
                f"{table.place(record, 'start_m')}: the section starts at {start_m:.10g} m, but "
                f"the one before it ends at {end_m:.10g} m."
            )
    for record in table.records:
        length_m = _length_m(table, record, "end_m", record.values["start_m"])
        typed_m = record.values.setdefault("length_m", length_m)
        if isinstance(typed_m, float) and abs(typed_m - length_m) > _ROUNDING_M:
            raise InputError(
                f"{table.place(record, 'length_m')}: {typed_m:g} m, but its start and its end "
                f"are {length_m:g} m apart."
            )


def _length_m(table: Table, record: Record, key: str, from_m: float) -> float:
    to_m: float = record.values[key]
    if not to_m > from_m:
        raise InputError(
            f"{table.place(record, key)}: positions must rise, and {to_m:.10g} m is not beyond "
            f"{from_m:.10g} m."
        )
    return round(to_m - from_m, 6)


def _along(table: Table, key: str) -> None:
    """Each row has one position."""
    table.require(key)
    records = table.records
    positions_m = [record.values[key] for record in records]
    if key == "distance_m" and _are_lengths(table, positions_m):
        for record in records:
            record.values["length_m"] = record.values[key]
        return
    lengths_m = [
        _length_m(table, r, key, m) for r, m in zip(records[1:], positions_m, strict=False)
    ]
    if _are_starts(table, key):
        _check_closing_row(table, key)
        records.pop()
    elif len(records) > 1 and (positions_m[0] == 0 or not _figures(records[0])):
        records.pop(0)
    else:
        lengths_m.insert(0, _length_m(table, records[0], key, 0.0))
        table.note([records[0].row], f"the first section runs from 0 to {positions_m[0]:.10g} m.")
    for record, length_m in zip(records, lengths_m, strict=True):
        record.values["length_m"] = length_m


def _figures(record: Record) -> dict[str, Any]:
    return {key: value for key, value in record.values.items() if key not in COLUMNS}


def _are_lengths(table: Table, distances_m: list[float]) -> bool:
    """A "distance" is a section's own, or is counted from the start of the track."""
    if distances_m[0] == 0:
        return False
    if len(distances_m) == 1 or any(own >= later for own, later in pairwise(distances_m)):
        return True
    place = table.grid.place(table.header.number, table.header.title_of("distance_m"))
    raise InputError(
        f"{place}: these may be the lengths of the sections, or their positions. Head the column "
        '"Length, m", "Start, m" or "End, m", with your unit.'
    )


def _are_starts(table: Table, key: str) -> bool:
    """Whether a row's figures hold from its position on, and not up to it."""
    if key in ("start_m", "end_m"):
        return key == "start_m"
    first, last = table.records[0], table.records[-1]
    if bool(_figures(first)) != bool(_figures(last)):  # one of them only marks an end of the track
        return bool(_figures(first))
    figures = list(map(_figures, table.records))
    # A first row that repeats the second may be a stand-in for the start.
    opens_twice = len(figures) > 2 and figures[0] == figures[1] and figures[-1] != figures[-2]
    if (first.values[key] == 0 and not opens_twice) or not any(figures):
        return True
    place = table.grid.place(table.header.number, table.header.title_of(key))
    raise InputError(f"{place}: these may be where the sections start or end. {_SAY_WHICH}")


def _check_closing_row(table: Table, key: str) -> None:
    """The last row ends the track. New figures in it would be a section that has no end."""
    *others, last = table.records
    before = _figures(others[-1]) if others else {}
    if not others or any(value not in (0, before.get(k)) for k, value in _figures(last).items()):
        raise InputError(
            f"{table.place(last, key)}: the last section has no end. Add a row with only the "
            "position at which the track ends."
        )
    if _figures(last):
        table.note(
            [last.row],
            f"the track ends at this position, {last.values[key]:.10g} m. Each row above holds "
            "from its own position to the next.",
        )
