"""What each command does once its arguments are parsed. Each returns its exit code."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from shuntopt import progress, solving
from shuntopt.examples import copy_example
from shuntopt.inputs import catalogue as entries
from shuntopt.inputs.documents import parse_override
from shuntopt.report import as_json, files, terminal
from shuntopt.report.text import printable
from shuntopt.result import Label, Layout, Result

ANSWERED, INFEASIBLE = 0, 3


def solve(file: Path, settings: Sequence[str], out: Path | None, json: bool) -> int:
    overrides = dict(map(parse_override, settings))
    return _answer(lambda: solving.solve(file, overrides), out, json)


def _answer(work: Callable[[], Result], out: Path | None, json: bool) -> int:
    if out:
        files.check_folder(out)
    screen = terminal.console()
    with progress.shown_on(terminal.progress_bar if sys.stderr.isatty() else None):
        result = work()
        # The answer is shown before it is saved, so that a full disk does not lose it.
        if json:
            print(as_json.printed(result))
        else:
            terminal.show(result, screen)
        saved = result.save(out) if out else []
    if not json:
        hint = "Add --out FOLDER for the full report, with charts and every assumption."
        closing = f"Saved {', '.join(map(str, saved))}" if saved else hint
        screen.print(terminal.text(closing, "dim"), soft_wrap=True)
    return INFEASIBLE if result.status == "infeasible" else ANSWERED


def new(kind: str, folder: Path) -> int:
    problem, *tables = copy_example(kind, folder)
    quoted = f'"{problem}"' if " " in str(problem) else problem
    words = f"Copied {', '.join(map(str, [problem, *tables]))}.\nPut in your own figures, then run:"
    terminal.console().print(terminal.text(f"{words}  shuntopt solve {quoted}"), soft_wrap=True)
    return ANSWERED


def catalogue(name: str | None, file: Path | None) -> int:
    own = entries.read(file) if file else ()
    screen = terminal.console()
    if name:
        entry = entries.find(name, own)
        rows = [
            (key, _figure(value), entry.source_of(key)) for key, value in entry.figures().items()
        ]
        screen.print(terminal.text(", ".join([entry.name, *entry.other_names]), "bold"))
        screen.print(
            terminal.table(pd.DataFrame(rows, columns=["key", "value", "source"]), Layout())
        )
        return ANSWERED
    keys = ["name", "mass_t", "axles", "power_kw", "starting_effort_kn", "max_speed_kmh"]
    listed = pd.DataFrame([dict(entry) for entry in (*own, *entries.shipped())], columns=keys)
    screen.print(terminal.table(listed, Layout(labels={"power_kw": Label("Power at the wheel")})))
    screen.print("`shuntopt catalogue NAME` gives each figure's source, or marks it as assumed.")
    return ANSWERED


def _figure(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_figure(item)}" for key, item in value.items())
    if isinstance(value, list):
        return f"[{'; '.join(map(_figure, value))}]"
    return f"{value:g}" if isinstance(value, float) else printable(str(value))
