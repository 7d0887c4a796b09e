"""The kinds of problem. Each is a module that is a `Formulation`."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol, cast

from shuntopt.errors import InputError, suggestion

if TYPE_CHECKING:
    from shuntopt.inputs.model import ProblemFile
    from shuntopt.result import Result

# Each kind is the name of its module.
KINDS = (
    "run",
    "sizing",
    "driving",
    "grouping",
    "loading",
    "elevator",
    "procurement",
    "modernisation",
)


class Formulation(Protocol):
    """A module may also have `BATCH_KEYS` and `solve_batch`; see `shared.batches`."""

    Problem: type[ProblemFile]
    SUMMARY_KEYS: tuple[str, ...]  # every key that a summary can have, feasible or not

    def solve(self, problem: Any) -> Result: ...


def formulation_of(kind: object) -> Formulation:
    if kind is None:
        raise InputError(f"problem: missing. Name the kind of problem: {', '.join(KINDS)}.")
    if kind not in KINDS:
        raise InputError(
            f'problem: "{kind}" is not a kind of problem. {suggestion(str(kind), KINDS)}'
        )
    return cast(Formulation, import_module(f"{__name__}.{kind}"))
