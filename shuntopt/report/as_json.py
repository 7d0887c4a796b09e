"""A Result as JSON."""

import json
from typing import Any

import pandas as pd

from shuntopt.result import Result, plain
from shuntopt.version import FORMAT, __version__


def _rows(table: pd.DataFrame) -> Any:
    return plain(table.astype(object).where(table.notna(), None).to_dict("records"))


def _answer(result: Result) -> dict[str, Any]:
    return {
        "status": result.status,
        "answer": result.answer,
        "summary": result.summary,
        "tables": {name: _rows(table) for name, table in result.tables.items()},
        "assumptions": result.assumptions,
        "warnings": result.warnings,
    }


def printed(result: Result) -> str:
    """What `--json` prints. It is ASCII, so no console or pipe can garble it."""
    return json.dumps(_answer(result), allow_nan=False)


def stored(result: Result) -> bytes:
    """`result.json`, which also holds the input and so can be solved again."""
    keys = {"format": FORMAT, "shuntopt": __version__, **_answer(result), "input": result.input}
    text = json.dumps(keys, allow_nan=False, ensure_ascii=False, indent=1)
    return text.encode("utf-8", "backslashreplace")
