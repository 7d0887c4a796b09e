"""The answer on one screen, and the progress of long work."""

from collections.abc import Iterator
from contextlib import contextmanager

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from shuntopt.progress import Advance
from shuntopt.report import labels
from shuntopt.report.text import printable
from shuntopt.result import Layout, Result

MOST_ROWS = 15
MOST_WARNINGS = 5
_STYLES = {"ok": "bold", "infeasible": "bold red", "time_limit": "bold yellow"}


def console(*, stderr: bool = False) -> Console:
    """One that takes no text for markup."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def text(words: str, style: str = "") -> Text:
    return Text(printable(words), style)


def show(result: Result, screen: Console) -> None:
    # Where no one is watching, a sentence stays on one line for whatever searches it.
    unbroken = not screen.is_terminal
    screen.print(text(result.answer, _STYLES[result.status]), soft_wrap=unbroken)
    screen.print()
    grid = Table.grid(padding=(0, 2))
    for column, value in labels.figures(result, result.layout.key_figures):
        grid.add_row(
            text(column.words), text(f"{column.text(value)} {column.unit}".strip(), "bold")
        )
    screen.print(grid)
    if (rows := result.layout.screen_table) is not None and len(rows):
        screen.print(table(rows.head(MOST_ROWS), result.layout))
        if len(rows) > MOST_ROWS:
            screen.print(text(f"{len(rows) - MOST_ROWS} more rows: use --out or --json.", "dim"))
    else:
        screen.print()
    for warning in result.warnings[:MOST_WARNINGS]:
        screen.print(text(f"Warning: {warning}", "yellow"), soft_wrap=unbroken)
    if (hidden := len(result.warnings) - MOST_WARNINGS) > 0:
        screen.print(text(f"{hidden} more warnings: use --out or --json.", "yellow"))
    if result.assumptions:
        screen.print(text(result.assumptions[0], "dim"), soft_wrap=unbroken)


def table(rows: pd.DataFrame, layout: Layout) -> Table:
    drawn = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    columns = labels.columns(rows, layout)
    for column, dtype in zip(columns, rows.dtypes, strict=True):
        numeric = dtype.kind in "fiu"
        # A heading wraps before a name does.
        width = max(10, *map(len, column.heading.split())) + 2 if numeric else None
        drawn.add_column(
            text(column.heading),
            justify="right" if numeric else "left",
            overflow="fold",
            max_width=width,
        )
    for row in rows.itertuples(index=False):
        drawn.add_row(*(text(column.text(cell)) for column, cell in zip(columns, row, strict=True)))
    return drawn


@contextmanager
def progress_bar(description: str, total: int | None) -> Iterator[Advance]:
    """A `progress.Display` on standard error, which leaves nothing behind."""
    from rich import progress

    words = progress.TextColumn("{task.description}", markup=False)
    counted = (progress.BarColumn(), progress.TaskProgressColumn(), progress.TimeRemainingColumn())
    parts = (progress.SpinnerColumn("line"), words, *(counted if total else ()))
    screen = console(stderr=True)
    with progress.Progress(*parts, console=screen, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(description, total=total)
        yield lambda steps: bar.advance(task, steps)
