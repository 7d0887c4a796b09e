"""Paths and small helpers that many tests share."""

from pathlib import Path

import pytest

import shuntopt

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"
PROBLEMS = ROOT / "problems"


def solve(case, **overrides):
    """Solve a file in `cases`; `train__mass_t=1` overrides `train.mass_t`."""
    dotted = {key.replace("__", "."): value for key, value in overrides.items()}
    return shuntopt.solve(CASES / case, dotted)


def refusal(case, **overrides):
    with pytest.raises(shuntopt.InputError) as error:
        solve(case, **overrides)
    return str(error.value)
