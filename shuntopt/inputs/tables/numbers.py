"""Numbers written as text: 7.5, 7,5, 1 234,5, 1,234.5, −3, 320 m."""

import re
from typing import NamedTuple

from shuntopt.inputs.tables.grid import Cell, Formatted

_DASH = re.compile(r"[-−–—‒―]{1,3}")
_PLAIN = re.compile(r"-?\d{1,15}")
_WRITTEN = re.compile(
    r"""
    (?P<currency>[$€£₴])?\s*
    (?:\+|(?P<minus>[-−–—‒‑‐]))?\s*
    (?P<whole>
        [1-9]\d{0,2} (?P<group>[\s'’.,]) \d{3} (?:(?P=group)\d{3})* (?!\d)
      | \d+
      | (?=[.,]\d)
    )
    (?:(?P<mark>[.,])(?P<fraction>\d*))?
    (?P<exponent>[eE][-+]?\d+)?
    \s*(?P<unit>[^\s\d.,:/+()−–—-]\D*)?
    """,
    re.VERBOSE,
)
_OTHER_MARK = {".": ",", ",": "."}
_LONGEST = 100


class Written(NamedTuple):
    value: float  # with any doubtful mark taken as the decimal one
    unit: str = ""
    decimal_mark: str | None = None  # the one that it proves the table to use
    doubtful_mark: str | None = None  # of 1,234 or 1.234, which may part thousands


def parse_number(text: str) -> Written | None:
    if _PLAIN.fullmatch(text):
        return Written(float(text))
    found = _WRITTEN.fullmatch(text) if len(text) <= _LONGEST else None
    if found is None or (found["mark"] and found["mark"] == found["group"]):
        return None
    whole, group, mark, fraction = found.group("whole", "group", "mark", "fraction")
    sign, exponent = "-" if found["minus"] else "", found["exponent"] or ""
    unit = f"{found['currency'] or ''} {found['unit'] or ''}".strip()
    if group in _OTHER_MARK and not mark and whole.count(group) == 1:
        value = float(sign + whole.replace(group, ".") + exponent)
        return Written(value, unit, group) if exponent else Written(value, unit, None, group)
    digits = "".join(filter(str.isdecimal, whole)) or "0"
    value = float(f"{sign}{digits}.{fraction or 0}{exponent}")
    return Written(value, unit, mark if fraction else _OTHER_MARK.get(group))


def is_figure(cell: Cell) -> bool:
    """Whether a cell is a number and nothing else."""
    if isinstance(cell, str):
        written = parse_number(cell)
        return written is not None and not written.unit
    return isinstance(cell, float | Formatted)


def is_dash(cell: Cell) -> bool:
    return isinstance(cell, str) and _DASH.fullmatch(cell) is not None


def tidy(value: float) -> float:
    """Drops the noise of a conversion, so that 0.07 % is 0.7 ‰ and not 0.7000000000000001."""
    return float(f"{value:.15g}")
