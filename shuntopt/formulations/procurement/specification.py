"""The tender specification: the least power, starting effort, mass and brake force for a duty.

More of one lets another be less, so there is no one least locomotive. Optuna searches the
trade-off, and the specification is the design on it with the least product of the four: there, no
figure can fall by 1 % without the others rising by more.
"""

import math
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from optuna.distributions import FloatDistribution

from shuntopt import progress
from shuntopt.errors import SolverError
from shuntopt.formulations.procurement.problem import Problem
from shuntopt.formulations.shared.duty import Duty
from shuntopt.formulations.shared.front import Scores, non_dominated, search
from shuntopt.formulations.shared.rolling_stock import consist_of
from shuntopt.formulations.sizing.search import Search
from shuntopt.inputs.locomotive import HaulingLocomotive
from shuntopt.inputs.train import Brakes
from shuntopt.physics.arrays import Floats
from shuntopt.physics.motion import Motion

FIGURES = ["power_kw", "starting_effort_kn", "adhesion_mass_t", "brake_force_kn"]
LIGHTEST_T = 10.0
LEAST_POWER_KW = 1.0
WIDEST = 6.0  # effort and mass are searched from their floors up to this many times as much
WEAKEST_BRAKE = 0.05  # of what the wheels can hold
FINEST_STEP = 1e-3


class Specification(NamedTuple):
    least: Floats  # FIGURES
    with_reserve: Floats
    trade_off: pd.DataFrame


class _Designs:
    """Rows of starting effort, mass, and brake force as a share of what the wheels can hold."""

    def __init__(self, problem: Problem, duty: Duty) -> None:
        self.duty = duty
        brakes = Brakes(friction_effort_kn=20_000, delay_s=problem.brakes.delay_s)
        lightest = problem.for_locomotive(HaulingLocomotive(mass_t=LIGHTEST_T))
        self.problem = lightest.varied({"brakes": brakes})
        motion = Motion(consist_of(self.problem, duty.train(0)), duty.tracks[0])
        top_kmh = max(track.top_limit_kmh for track in duty.tracks)
        self.pull_kn_per_t, self.hold_kn_per_t = motion.adhesion_kn([0, top_kmh]) / LIGHTEST_T

    def floor_kn(self) -> float:
        """The starting effort that is needed however ample all else is; NaN if none will do."""
        unslipping = self.problem.varied({"physics.adhesion": "off"})
        return float(Search(unslipping, self.duty).least_starting_effort_kn().max(initial=1.0))

    def search_of(self, effort_kn: Floats, mass_t: Floats, brake_kn: Floats) -> Search:
        keys = ("locomotive.starting_effort_kn", "locomotive.mass_t", "brakes.friction_effort_kn")
        columns = (np.reshape(figure, (-1, 1)) for figure in (effort_kn, mass_t, brake_kn))
        return Search(self.problem.varied(dict(zip(keys, columns, strict=True))), self.duty)

    def least_power_kw(self, effort_kn: Floats, mass_t: Floats, brake_kn: Floats) -> Floats:
        cases = self.search_of(effort_kn, mass_t, brake_kn)
        needs_kw = cases.least_power_kw(np.arange(cases.size)).reshape(-1, len(self.duty.moves))
        power_kw: Floats = np.maximum(needs_kw.max(axis=1), LEAST_POWER_KW)
        return power_kw

    def figures(self, designs: Floats) -> Floats:
        """A row of FIGURES for each design; the power is NaN where none is enough."""
        effort_kn, mass_t, brake_share = designs.T
        others = (effort_kn, mass_t, brake_share * self.hold_kn_per_t * mass_t)
        return np.column_stack([self.least_power_kw(*others), *others])


def specification(problem: Problem, duty: Duty) -> Specification | None:
    """None if the search finds no locomotive that keeps every time."""
    designs, tender = _Designs(problem, duty), problem.tender
    if math.isnan(floor_kn := designs.floor_kn()):
        return None
    floor_t = max(floor_kn / designs.pull_kn_per_t, LIGHTEST_T)
    bounds = np.array(
        [[floor_kn, floor_t, WEAKEST_BRAKE], [WIDEST * floor_kn, WIDEST * floor_t, 1]]
    )
    tried, found = [bounds[1:]], [designs.figures(bounds[1:])]
    with progress.task("Searching the specification", tender.samples) as advance:

        def score(generation: Floats) -> Scores:
            tried.append(generation)
            found.append(designs.figures(generation))
            advance(len(generation))
            return Scores(found[-1], {})

        ranges = [FloatDistribution(low, high, log=True) for low, high in bounds.T]
        search(ranges, len(FIGURES), score, tender.samples, tender.seed)

    figures = np.concatenate(found)
    if np.isnan(figures[:, 0]).all():
        return None
    least = _refined(designs, np.concatenate(tried)[np.nanargmin(figures.prod(axis=1))], bounds)
    served = np.vstack([least, figures[~np.isnan(figures[:, 0])]])
    trade_off = pd.DataFrame(served[non_dominated(served)], columns=FIGURES)
    return Specification(least, _with_reserve(designs, least, tender.reserve_percent), trade_off)


def _refined(designs: _Designs, best: Floats, bounds: Floats) -> Floats:
    """Walk from the search's best design to the least product, so that the seed hardly matters."""
    moves, step = np.array(list(product((0, -1, 1), repeat=3))), 0.1
    while True:
        around = np.clip(best * np.exp(step * moves), *bounds)
        figures = designs.figures(around)
        choice = np.nanargmin(figures.prod(axis=1))
        if choice == 0 and step < FINEST_STEP:
            least: Floats = figures[0]
            return least
        best, step = around[choice], step if choice else step / 2


def _with_reserve(designs: _Designs, least: Floats, reserve_percent: float) -> Floats:
    """In whole units, and run again: a heavier locomotive can need more power."""
    factor = 1 + reserve_percent / 100
    others = np.ceil(factor * least[1:])
    power_kw = np.ceil(factor * max(designs.least_power_kw(*others)[0], least[0]))
    cases = designs.search_of(*others)
    if not cases.keeps_all(cases.batch.pick(designs.duty.rows, power_kw=power_kw)):
        raise SolverError("A locomotive built to the specification would miss a time.")
    return np.array([power_kw, *others])
