"""Runs an exploration from its document to its Result."""

from contextlib import ExitStack, closing
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from shuntopt.errors import InputError, SolverError
from shuntopt.exploration.bench import Bench
from shuntopt.exploration.checkpoint import Checkpoint
from shuntopt.exploration.experiment import Experiment, experiment_of
from shuntopt.exploration.workers import workers_for
from shuntopt.inputs.documents import Document
from shuntopt.keys import meaning
from shuntopt.result import Label, Result


def run(document: Document, out: Path | None, workers: int | None, scheduler: str | None) -> Result:
    """Finished work is kept in the folder `out`, and whatever is there already is used."""
    experiment, notes = experiment_of(document)
    method = import_module(f"shuntopt.exploration.{experiment.settings.method}")
    with ExitStack() as stack:
        pool = stack.enter_context(workers_for(experiment, workers, scheduler))
        checkpoint = stack.enter_context(closing(Checkpoint(out, experiment))) if out else None
        result: Result = method.explore(Bench(experiment, pool, checkpoint))

    # Some tables have a row for each key, which a reader should see in words.
    names = Label(
        names={
            key: meaning(key).heading
            for key in (*experiment.settings.vary, *experiment.settings.watched)
        }
    )
    layout = replace(
        result.layout, labels={**result.layout.labels, "outcome": names, "lever": names}
    )
    return replace(
        result,
        input=experiment.input,
        assumptions=[*_inherited(experiment), *result.assumptions],
        warnings=[*notes, *result.warnings],
        layout=layout,
    )


def _inherited(experiment: Experiment) -> list[str]:
    """What the problem itself assumes, taken from a design in the middle of the space."""
    try:
        design = experiment.design([dimension.usual for dimension in experiment.dimensions])
        assumptions = experiment.formulation.solve(design).assumptions
    except (InputError, SolverError):
        return []
    return [*assumptions, "The above describes a design in the middle; the varied keys differ."]
