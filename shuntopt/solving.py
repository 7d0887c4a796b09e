"""From a problem file to its Result."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

from shuntopt.result import Result


def solve(
    problem: str | PathLike[str] | Mapping[str, Any], overrides: Mapping[str, Any] | None = None
) -> Result:
    """Answer one problem: a TOML file, a `result.json`, or a dict with the same keys.

    Each override replaces one dotted key, such as `{"locomotive.mass_t": 123}`; None removes it.
    Raises `InputError` for bad input. A problem with no solution is a Result, not an error.
    """
    from shuntopt.formulations import formulation_of
    from shuntopt.inputs.documents import load, overridden
    from shuntopt.inputs.validation import validate

    overrides = overrides or {}
    document = load(problem)
    formulation = formulation_of(overrides.get("problem", document.keys.get("problem")))
    valid, notes = validate(
        formulation.Problem, overridden(document, overrides, formulation.Problem)
    )
    result = formulation.solve(valid)
    resolved = valid.model_dump(mode="json", exclude_none=True)
    return replace(result, input=resolved, warnings=[*notes, *result.warnings])
