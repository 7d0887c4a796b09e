"""Solves `driving`, replays the advice, and words the answer."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from shuntopt import progress
from shuntopt.errors import InputError, SolverError
from shuntopt.formulations.driving import layout
from shuntopt.formulations.driving.goal import NO_MARGIN, Best, Goal
from shuntopt.formulations.driving.methods import AGREEMENT, best_run
from shuntopt.formulations.driving.problem import Problem
from shuntopt.formulations.shared import half_flight
from shuntopt.formulations.shared.failures import CURE_KEYS, FAILURE_KEYS, explain_failure
from shuntopt.formulations.shared.rolling_stock import given_or
from shuntopt.physics.arrays import Record
from shuntopt.physics.kernel.records import Phase
from shuntopt.physics.motion import Leg, Motion
from shuntopt.result import Result

SUMMARY_KEYS = (
    *half_flight.RUN_KEYS,
    *(
        "distance_m",
        "time_limit_s",
        "net_energy_kwh",
        "saving_per_second_kwh",
        "method",
        "gap_percent",
    ),
    *(
        "fastest_time_s",
        "fastest_energy_kwh",
        "fastest_fuel_kg",
        "cruise_energy_kwh",
        "cruise_fuel_kg",
    ),
    *(
        f"{what}_saving{over}_percent"
        for what in ("energy", "fuel")
        for over in ("", "_over_cruise")
    ),
    *FAILURE_KEYS,
    *CURE_KEYS,
)
STEPS_IN_THE_ANSWER = 6
BLIP_S, BLIP_KMH = 1.0, 0.5
CURVE_POINTS = 9
SLOPE_FROM_S = 30  # with a smaller margin the slope changes too much within one second


def solve(problem: Problem) -> Result:
    motion = half_flight.motion_of(problem)
    if not motion.feasible:
        failure = explain_failure(problem, problem.train, motion)
        return _infeasible(problem, motion, failure.sentences, failure.summary)
    goal = _goal(problem, motion)
    fastest_s = motion.fastest["time_s"]
    if goal.limit_s < (1 - NO_MARGIN) * fastest_s:
        short_s = np.ceil(10 * (fastest_s - goal.limit_s)) / 10
        answer = (
            f"No way of driving keeps {goal.limit_s:.1f} s: the fastest run takes "
            f"{fastest_s:.1f} s. Allow at least {short_s:.1f} s more."
        )
        return _infeasible(problem, motion, answer, _fastest_figures(goal))

    with progress.task("Finding the best run"):
        best = best_run(goal, problem.method)
        saving_kwh = _saving_of_one_second_kwh(goal, best)
    run, trace, legs = (
        motion.run(best.advice),
        motion.trace(best.advice),
        _without_blips(motion.legs(best.advice)),
    )
    if goal.slack(best.advice) < -NO_MARGIN or (trace.speed_kmh > trace.limit_kmh + 1e-3).any():
        raise SolverError("The replay of the advice breaks the time or a limit.")
    cruise = motion.run(goal.cruise())
    summary = _summary(goal, best, run, cruise) | {"saving_per_second_kwh": saving_kwh}
    tables = {
        "advice": pd.DataFrame({"advice": _steps(legs)}).join(half_flight.legs_table(legs)),
        "comparison": _comparison(goal, best=run, cruise=cruise, fastest=motion.fastest),
        "phases": half_flight.phases_table(run),
        **({"energy_curve": _energy_curve(goal, problem.method)} if problem.energy_curve else {}),
        "trace": half_flight.trace_table(trace),
    }
    return Result(
        status="ok" if best.converged else "time_limit",
        answer=_answer(goal, best, summary, legs),
        summary=summary,
        tables=tables,
        assumptions=_assumptions(problem, best),
        warnings=[
            *half_flight.half_flight_warnings(problem, motion, trace),
            *_loose_check(motion, best),
        ],
        layout=layout.layout(motion, trace, tables),
    )


def _goal(problem: Problem, motion: Motion) -> Goal:
    limit_s = given_or(problem.move.time_limit_s, half_flight.norm_of(problem, motion.track))
    if (supplement := problem.move.time_supplement_percent) is not None:
        limit_s = (1 + supplement / 100) * motion.fastest["time_s"]
    half_flight.require_time(limit_s, motion.track)
    goal = Goal(
        motion, float(limit_s), problem.minimise == "fuel", problem.regeneration_percent / 100
    )
    if goal.by_fuel and not goal.fuel_kg_per_kwh > 0:
        raise InputError(
            'minimise: "fuel" needs an engine that burns more at full power than idling.'
        )
    return goal


def _saving_of_one_second_kwh(goal: Goal, best: Best) -> float:
    """In traction energy, less any credit."""
    motion = goal.motion
    if goal.slack(best.advice) > 1e-4:
        return 0.0
    if goal.limit_s - motion.fastest["time_s"] >= SLOPE_FROM_S:
        return best.price_kwh_per_s
    later = best_run(replace(goal, limit_s=goal.limit_s + 1), best.method)
    return max(
        _net_kwh(goal, motion.run(best.advice)) - _net_kwh(goal, motion.run(later.advice)), 0
    )


def _net_kwh(goal: Goal, run: Record) -> float:
    return replace(goal, by_fuel=False).cost_kwh(run)


def _fastest_figures(goal: Goal) -> dict[str, Any]:
    fastest = goal.motion.fastest
    return {
        "time_limit_s": goal.limit_s,
        "fastest_time_s": fastest["time_s"],
        "fastest_energy_kwh": fastest["traction_energy_kwh"],
        "fastest_fuel_kg": fastest["fuel_kg"],
    }


def _saved_percent(value: float, other: float) -> float:
    return 100 * (other - value) / abs(other) if other else 0.0


def _summary(goal: Goal, best: Best, run: Record, cruise: Record) -> dict[str, Any]:
    summary = half_flight.run_figures(run) | _fastest_figures(goal)
    summary |= {
        "cruise_energy_kwh": cruise["traction_energy_kwh"],
        "cruise_fuel_kg": cruise["fuel_kg"],
    }
    summary["net_energy_kwh"] = net_kwh = _net_kwh(goal, run)
    for name, other in (("", goal.motion.fastest), ("_over_cruise", cruise)):
        summary[f"energy_saving{name}_percent"] = _saved_percent(net_kwh, _net_kwh(goal, other))
        summary[f"fuel_saving{name}_percent"] = _saved_percent(run["fuel_kg"], other["fuel_kg"])
    summary |= {
        "distance_m": goal.motion.track.total_m,
        "method": best.method,
        "gap_percent": None if best.gap is None else 100 * best.gap,
    }
    return summary


def _comparison(goal: Goal, **runs: Record) -> pd.DataFrame:
    keys = ("time_s", "top_speed_kmh", "traction_energy_kwh", "fuel_kg")
    table = pd.DataFrame(
        [{"run": name} | {key: run[key] for key in keys} for name, run in runs.items()]
    )
    if goal.regeneration:
        table["net_energy_kwh"] = [_net_kwh(goal, run) for run in runs.values()]
    return table


def _energy_curve(goal: Goal, method: str) -> pd.DataFrame:
    """Up to twice the margin allowed, crowding towards the fastest run, where it is steepest."""
    motion, fastest_s = goal.motion, goal.motion.fastest["time_s"]
    widest_s = max(2 * (goal.limit_s - fastest_s), 0.2 * fastest_s)
    rows = []
    with progress.task("Energy over time", CURVE_POINTS) as advance:
        for limit_s in fastest_s + widest_s * np.linspace(0, 1, CURVE_POINTS) ** 2:
            best = best_run(replace(goal, limit_s=float(limit_s)), method)
            run = motion.run(best.advice)
            figures = {key: run[key] for key in ("time_s", "traction_energy_kwh", "fuel_kg")}
            rows.append({"time_limit_s": limit_s, **figures, "converged": best.converged})
            advance(1)
    return pd.DataFrame(rows)


def _without_blips(legs: Sequence[Leg]) -> list[Leg]:
    """A leg too slight for a driver to act on is listed with the next."""
    blip_s = min(BLIP_S, 0.01 * sum(leg.duration_s for leg in legs))
    kept: list[Leg] = []
    for leg in legs:
        if (
            kept
            and kept[-1].duration_s < blip_s
            and abs(kept[-1].end_kmh - kept[-1].start_kmh) < BLIP_KMH
        ):
            leg = kept.pop().continued_by(leg)._replace(phase=leg.phase)
        kept.append(kept.pop().continued_by(leg) if kept and kept[-1].phase == leg.phase else leg)
    return kept


def _steps(legs: Sequence[Leg]) -> list[str]:
    """Each leg as an order to the driver."""
    steps = []
    for leg, following in zip(legs, [*legs[1:], None], strict=True):
        place = f"{leg.end_m:.{int(legs[-1].end_m < 200)}f} m"
        speed = f"{leg.end_kmh:.1f} km/h"
        until = speed if following and following.phase == Phase.HOLD else place
        orders = {
            Phase.ACCELERATE: f"full power to {until}",
            Phase.HOLD: f"hold {speed} to {place}",
            Phase.COAST: f"coast to {place}",
            Phase.BRAKE: f"brake to {speed}" if leg.end_kmh > 0 else "brake to a stop",
        }
        steps.append(orders[leg.phase])
    return steps


def _answer(goal: Goal, best: Best, summary: dict[str, Any], legs: Sequence[Leg]) -> str:
    steps = _steps(legs)
    advice = f"{', '.join(steps)}."
    if len(steps) > STEPS_IN_THE_ANSWER:
        advice = f"{', '.join(steps[:3])}, and {len(steps) - 3} more steps as listed."
    what, spent = "energy", f"{summary['traction_energy_kwh']:.3g} kWh"
    if goal.by_fuel:
        what, spent = "fuel", f"{summary['fuel_kg']:.3g} kg of fuel"
    elif goal.regeneration:
        spent = f"{summary['net_energy_kwh']:.3g} kWh net"
    figures = (
        f"The run takes {summary['time_s']:.1f} s of the {goal.limit_s:.1f} s allowed and {spent}: "
        f"{summary[f'{what}_saving_percent']:.0f} % less than the fastest run, and "
        f"{summary[f'{what}_saving_over_cruise_percent']:.0f} % less than cruising more slowly."
    )
    if not best.converged:
        return (
            "The method did not converge, so a better run may exist; this one keeps every limit "
            f"and differs by {summary['gap_percent']:.1f} % from the model's. {figures} "
            f"Drive so: {advice}"
        )
    if not goal.has_margin:
        return f"There is no time to spare, so drive flat out: {advice} It takes {spent}."
    return f"{advice[0].upper()}{advice[1:]} {figures}"


def _loose_check(motion: Motion, best: Best) -> list[str]:
    if best.gap is None or abs(best.gap) <= AGREEMENT or not best.converged:
        return []
    cause = " The brake's delay, in which no work is done, blurs it." * (motion.consist.delay_s > 0)
    return [f"The model checks this optimum only to within {100 * abs(best.gap):.0f} %.{cause}"]


def _assumptions(problem: Problem, best: Best) -> list[str]:
    lines = half_flight.half_flight_assumptions(problem)
    if best.gap is None:
        lines.append("The figures are the advice's, replayed; no other run does better.")
    else:
        lines.append(
            "The figures are those of the advice, replayed. The gap is what it costs above the "
            "optimum of a linear programme on a mesh, which is an estimate and not a proof."
        )
    if problem.minimise == "fuel" and problem.locomotive.fuel_curve:
        lines.append("The advice holds a steady speed; pulsing between notches is not considered.")
    if problem.regeneration_percent:
        lines.append(
            f"{problem.regeneration_percent:g} % of the dynamic brake's work is credited to the "
            "net energy. The fuel shown has no credit."
        )
    return lines


def _infeasible(problem: Problem, motion: Motion, answer: str, summary: dict[str, Any]) -> Result:
    return Result(
        status="infeasible",
        answer=answer,
        summary=summary,
        assumptions=half_flight.half_flight_assumptions(problem),
        layout=layout.infeasible_layout(motion, summary),
    )
