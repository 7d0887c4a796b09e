"""Keys as words with units, and numbers rounded to what the models can claim."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from shuntopt.report.text import printable
from shuntopt.result import Label, Layout, Result, plain

# The ending of a key, its unit, and the most decimals that are worth showing.
UNITS = {
    "kg_per_h": ("kg/h", 1),
    "t_per_h": ("t/h", 0),
    "g_per_kwh": ("g/kWh", 0),
    "n_per_t": ("N/t", 5),
    "s_per_kmh": ("s per km/h", 2),
    "kwh_per_s": ("kWh/s", 4),
    "permille": ("‰", 1),
    "percent": ("%", 1),
    "kmh": ("km/h", 1),
    "kwh": ("kWh", 3),
    "ms2": ("m/s²", 2),
    "kw": ("kW", 0),
    "kn": ("kN", 1),
    "kg": ("kg", 3),
    "km": ("km", 1),
    "min": ("min", 1),
    "days": ("days", 1),
    "years": ("years", 1),
    "h": ("h", 2),
    "s": ("s", 1),
    "m": ("m", 2),
    "t": ("t", 1),
}
_WORDS = {"min": "least", "max": "greatest", "co2": "CO₂", "npv": "NPV"}

NOTHING = "–"
STATUS_WORDS = {"ok": "Solved", "infeasible": "Infeasible", "time_limit": "Best found in the time"}


@dataclass(frozen=True)
class Column:
    """How the values under one key are shown."""

    words: str
    unit: str
    decimals: int
    round_up: bool

    @property
    def heading(self) -> str:
        return f"{self.words}, {self.unit}" if self.unit else self.words

    def text(self, value: Any) -> str:
        value = None if value is pd.NA else plain(value)
        if value is None:
            return NOTHING
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, list):
            parts = [self.text(item) for item in value]
            return (" | " if any(isinstance(item, list) for item in value) else ", ").join(parts)
        if isinstance(value, int | float):
            return self._number(value)
        return printable(str(value))

    def _number(self, value: float) -> str:
        scale = 10.0**self.decimals
        rounded = (
            math.ceil(value * scale - 1e-9) / scale
            if self.round_up
            else round(value, self.decimals)
        )
        grouping = "," if abs(rounded) >= 10_000 else ""
        text = f"{rounded + 0.0:{grouping}.{max(self.decimals, 0)}f}"
        return text.replace(",", "\u00a0")


def column(key: str, values: Iterable[Any], layout: Layout) -> Column:
    """Three or four significant digits of the largest value, unless the layout says otherwise."""
    label = layout.labels.get(key, Label())
    name = key.replace(".", ": ")
    suffix = next((suffix for suffix in UNITS if name.endswith(f"_{suffix}")), "")
    unit, most_decimals = UNITS.get(suffix, ("", 4))
    words = " ".join(_WORDS.get(word, word) for word in name.removesuffix(f"_{suffix}").split("_"))
    decimals = label.decimals
    if decimals is None:
        sizes = [abs(v) for v in values if isinstance(v, float) and math.isfinite(v)]
        # A time is set against a norm, where the tenths of a second decide.
        digits = 4 if suffix == "s" else 3
        decimals = digits - 1 - math.floor(math.log10(max(sizes, default=0) or 1))
        decimals = (
            0 if all(size.is_integer() for size in sizes) else min(max(decimals, 0), most_decimals)
        )
    return Column(
        label.words or words[:1].upper() + words[1:],
        unit if label.unit is None else label.unit,
        decimals,
        label.round_up,
    )


def columns(table: pd.DataFrame, layout: Layout) -> list[Column]:
    return [column(str(key), _extremes(table[key]), layout) for key in table.columns]


def _extremes(values: "pd.Series[Any]") -> list[Any]:
    """Enough of a long column to choose its decimals by."""
    if values.dtype.kind != "f":
        return values.head(1000).tolist()
    return [*values.abs().nlargest(3).tolist(), *values[values % 1 > 0].head(1).tolist()]


def table_title(name: str, layout: Layout) -> str:
    return layout.table_titles.get(name) or name.replace("_", " ").capitalize()


def title_of(result: Result) -> str:
    return printable(result.input.get("title") or result.layout.title)


def figures(result: Result, keys: Iterable[str]) -> list[tuple[Column, Any]]:
    """The summary's values under those keys, less the ones that have none."""
    given = ((key, result.summary.get(key)) for key in keys)
    return [
        (column(key, [value], result.layout), value) for key, value in given if value is not None
    ]
