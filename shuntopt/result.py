"""What every problem returns."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from shuntopt.charts import Chart

if TYPE_CHECKING:
    import pandas as pd

Status: TypeAlias = Literal["ok", "infeasible", "time_limit"]


def plain(value: Any) -> Any:
    """A value as JSON can hold it: NumPy's types become Python's, and NaN or infinity None."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


@dataclass(frozen=True)
class Label:
    """How to show a key. Whatever is left out is read from the key: "top_speed_kmh" says both."""

    words: str | None = None
    unit: str | None = None
    decimals: int | None = None  # negative rounds to tens, hundreds and so on
    round_up: bool = False  # for a least value, which would not do if rounded down
    round_down: bool = False  # for a greatest value
    mixed: bool = False  # a column of unlike quantities, each rounded on its own
    names: Mapping[str, str] = field(default_factory=dict)  # words for the keys in a column


@dataclass(frozen=True, kw_only=True)
class Layout:
    """How a Result is laid out for a reader. It is not part of the public interface."""

    title: str = ""
    key_figures: Sequence[str] = ()  # the keys of the summary that are shown first
    labels: Mapping[str, Label] = field(default_factory=dict)  # by summary key or column
    table_titles: Mapping[str, str] = field(default_factory=dict)
    folded_tables: Sequence[str] = ()  # those that only repeat a chart
    screen_table: pd.DataFrame | None = None  # the few columns that the terminal shows
    charts: Sequence[Chart] = ()


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result:
    """An answer, with the figures behind it and what it rests on."""

    status: Status
    answer: str  # a few sentences
    summary: dict[str, Any]  # plain values, units in the keys; None where there is no value
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    input: dict[str, Any] = field(default_factory=dict)  # as resolved; `solve` accepts it
    layout: Layout = field(default_factory=Layout)

    def __post_init__(self) -> None:
        object.__setattr__(self, "summary", plain(self.summary))

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write `report.html`, `results.xlsx` and `result.json`, and return their paths."""
        from shuntopt.report.files import save

        return save(self, Path(folder))

    def __repr__(self) -> str:
        return f"<Result {self.status}: {self.answer}>"

    def _repr_html_(self) -> str:
        from shuntopt.report.page import notebook_view

        return notebook_view(self)
