"""`method = "sensitivity"`: Sobol indices, by Saltelli's scheme."""

import math

import numpy as np
import pandas as pd
from scipy import stats

from shuntopt.charts import Axis, Bars, Chart, Colour, Line, Panel
from shuntopt.exploration import findings, space
from shuntopt.exploration.bench import Bench, numbers
from shuntopt.keys import meaning
from shuntopt.physics.arrays import Floats
from shuntopt.result import Label, Layout, Result

SAMPLES = 1024
RESAMPLES = 200
COLUMNS = [f"{order}{end}" for order in ("first_order", "total") for end in ("", "_low", "_high")]
LABELS = {
    key: Label(f"{words}{end}", decimals=2)
    for order, words in (("first_order", "Alone"), ("total", "With interactions"))
    for key, end in ((order, ""), (f"{order}_low", ", from"), (f"{order}_high", ", to"))
}


def explore(bench: Bench) -> Result:
    experiment, settings = bench.experiment, bench.experiment.settings
    levers, count = len(settings.vary), 2 ** math.ceil(math.log2(settings.samples or SAMPLES))
    space.check_size(count * (levers + 2))
    a, b = np.hsplit(space.sample(2 * experiment.dimensions, count, settings.seed), 2)
    mixed = [np.where(np.arange(levers) == lever, b, a) for lever in range(levers)]
    points = bench.all_points(np.concatenate([a, b, *mixed]))

    rows, warnings = [], findings.warnings(points)
    for key in settings.watched:
        values = numbers(points, key)
        if missing := np.isnan(values).sum():
            warnings.append(
                f"{meaning(key).words} has no value in {missing} of {len(values)} designs, so "
                "it has "
                "no indices. Narrow the ranges to where the problem is feasible."
            )
        elif np.ptp(values) == 0:
            warnings.append(f"{meaning(key).words} does not change, so it has no indices.")
        else:
            indices = sobol_indices(values.reshape(-1, count), settings.seed)
            rows += [(key, lever, *row) for lever, row in zip(settings.vary, indices, strict=True)]
    table = pd.DataFrame(rows, columns=["outcome", "lever", *COLUMNS])
    return Result(
        status="ok" if rows else "infeasible",
        answer=_answer(table) if rows else f"{warnings[-1]}{findings.first_obstacle(points)}",
        summary=findings.counts(points),
        tables={"indices": table, "points": points},
        assumptions=[
            "The levers vary independently, and the indices hold only for their ranges. The "
            "intervals are 95 %, by bootstrap."
        ],
        warnings=warnings,
        layout=Layout(
            title="What the outcomes depend on",
            key_figures=["designs", "feasible_designs"],
            labels=findings.LABELS | LABELS,
            table_titles={
                "indices": "Sobol indices: shares of the variance",
                "points": "Every design",
            },
            screen_table=table[["outcome", "lever", "first_order", "total"]],
            charts=[_chart(str(key), part) for key, part in table.groupby("outcome", sort=False)],
        ),
    )


def sobol_indices(values: Floats, seed: int) -> Floats:
    """A row of COLUMNS for each lever, from the outcome on A, on B, and on each mix of them."""

    def indices(chosen: Floats) -> Floats:
        f_a, f_b, *f_ab = values[:, np.newaxis, chosen.astype(int)]
        found = stats.sobol_indices(
            func={"f_A": f_a, "f_B": f_b, "f_AB": np.array(f_ab)}, n=len(chosen)
        )
        return np.reshape([found.first_order, found.total_order], (2, -1))

    # The result's own bootstrap cannot be seeded.
    everyone = np.arange(values.shape[1], dtype=float)
    spread = stats.bootstrap(
        (everyone,),
        indices,
        n_resamples=RESAMPLES,
        vectorized=False,
        method="percentile",
        batch=1,
        rng=seed,
    )
    table = np.array([indices(everyone), *spread.confidence_interval])
    return table.transpose(2, 1, 0).reshape(-1, len(COLUMNS))


def _answer(table: pd.DataFrame) -> str:
    sentences = []
    for key, part in list(table.groupby("outcome", sort=False))[:3]:
        top = part.iloc[part["total"].argmax()]
        shares = (100 * top[column] for column in ("total", "total_low", "total_high"))
        sentences.append(
            f"{meaning(str(key)).words} depends most on {findings.name(top['lever'])}, which takes "
            "part in {:.0f} % of its variance ({:.0f} to {:.0f} %).".format(*shares)
        )
    return " ".join(sentences)


def _chart(key: str, indices: pd.DataFrame) -> Chart:
    indices = indices.sort_values("total", ascending=False)
    at, gaps = np.arange(len(indices)), np.full(len(indices), np.nan)
    marks: list[Bars | Line] = []
    for order, shift, colour in (
        ("total", -0.18, Colour.BLUE),
        ("first_order", 0.18, Colour.ORANGE),
    ):
        name = str(LABELS[order].words)
        marks.append(
            Bars(name, at + shift, indices[order], colour=colour, horizontal=True, thickness=0.34)
        )
        ends = np.column_stack([indices[f"{order}_low"], indices[f"{order}_high"], gaps]).ravel()
        marks.append(
            Line("95 % interval", ends, (at + shift).repeat(3), colour=Colour.BLACK, style="thin")
        )
    names = {float(row): meaning(lever).words for row, lever in enumerate(indices["lever"])}
    panel = Panel(Axis("", ticks=names, downwards=True), marks, 30 + 48 * len(indices))
    return Chart(meaning(key).words, Axis("Share of the variance", from_zero=True), [panel])
