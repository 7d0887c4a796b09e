"""Months as numbers, names or dates."""

import re
from collections.abc import Iterable
from datetime import date
from functools import cache

from shuntopt.inputs.model import Unreadable
from shuntopt.inputs.schema import shown
from shuntopt.inputs.tables.grid import Cell
from shuntopt.inputs.tables.numbers import parse_number
from shuntopt.inputs.tables.words import vocabulary, words_of

_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_TIME = r"(?:[ T]\d\d?:[\d:.]+)?"
_YEAR_FIRST = re.compile(rf"\d{{4}}[-./](\d\d?)(?:[-./]\d\d?{_TIME})?")
_MONTH_AND_YEAR = re.compile(r"(\d\d?)[-./](?:19|20)\d\d")
_YEAR_LAST = re.compile(rf"(\d\d?)([-./])(\d\d?)\2(?:\d\d)?\d\d{_TIME}")
_FIRST_REAL_YEAR = 1905  # Excel shows a small number in a date's format as a day of 1900 or 1904


def read_months(cells: list[Cell]) -> list[object]:
    """A column at once, since only the other dates can tell what 01/02/2025 is."""
    dates = [_YEAR_LAST.fullmatch(cell) for cell in cells if isinstance(cell, str)]
    month_is_first = _month_is_first((int(d[1]), int(d[3])) for d in dates if d)
    return [_month(cell, month_is_first) for cell in cells]


def _month_is_first(pairs: Iterable[tuple[int, int]]) -> bool | None:
    listed = list(pairs)
    firsts, seconds = {first for first, _ in listed}, {second for _, second in listed}
    if listed and (max(firsts) > 12) != (max(seconds) > 12):
        return max(seconds) > 12
    if (len(firsts) == 1) != (len(seconds) == 1):  # the same day of each month
        return len(seconds) == 1
    return None


def _month(cell: Cell, month_is_first: bool | None) -> object:
    if isinstance(cell, date) and cell.year >= _FIRST_REAL_YEAR:
        return cell.month
    if isinstance(cell, float | Unreadable):
        return cell
    text = str(cell)
    if isinstance(cell, str) and (month := _from_text(text, month_is_first)) is not None:
        return month
    if _YEAR_LAST.fullmatch(text):
        return Unreadable(
            f'in "{text}" the day and the month cannot be told apart. Name the month.'
        )
    return Unreadable(f"{shown(text)} is not a month. Give its number, its name or a date.")


def _from_text(text: str, month_is_first: bool | None) -> float | None:
    if found := _YEAR_FIRST.fullmatch(text) or _MONTH_AND_YEAR.fullmatch(text):
        return int(found[1])
    if found := _YEAR_LAST.fullmatch(text):
        first, mark, second = found.groups()
        if month_is_first is None and mark != "." and int(first) != int(second):
            return None
        return int(first if month_is_first else second)
    if (written := parse_number(text)) and not written.unit:
        return written.value
    # A name may stand with a day or a year, and the year with its own word: "січень 2025 р."
    words = [word for word in words_of(text) if not word.isdecimal()]
    if len(words) == 2 and (words[1],) in map(words_of, ("р", "г", "року", "года")):
        words.pop()
    return _by_name().get(words[0]) if len(words) == 1 else None


@cache
def _by_name() -> dict[str, int]:
    return {numeral: month for month, numeral in enumerate(_ROMAN, 1)} | {
        words_of(name[:length])[0]: month
        for month, names in enumerate(vocabulary()["months"], 1)
        for name in names
        for length in range(3, len(name) + 1)
    }
