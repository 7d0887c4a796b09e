"""Solves `sizing` and words its answer."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from shuntopt import progress
from shuntopt.errors import SolverError
from shuntopt.formulations.shared import assumptions
from shuntopt.formulations.shared.duty import Duty
from shuntopt.formulations.shared.rolling_stock import full_power_kw
from shuntopt.formulations.sizing import layout
from shuntopt.formulations.sizing.batch import BATCH_KEYS, reserve_percent
from shuntopt.formulations.sizing.problem import Problem
from shuntopt.formulations.sizing.remedies import Remedies, remedies
from shuntopt.formulations.sizing.search import LEAST_POWER_KW, Search
from shuntopt.physics import norms
from shuntopt.physics.arrays import Floats
from shuntopt.physics.batch import run_batch
from shuntopt.physics.units import SECONDS_PER_HOUR
from shuntopt.result import Result

SUMMARY_KEYS = (
    *BATCH_KEYS,
    *("limited_by", "best_time_s", "time_limit_s", "max_train_mass_t", "power_for_other_moves_kw"),
    *("min_locomotive_mass_t", "min_brake_force_kn", "min_joint_rise_percent"),
    *("classical_power_low_kw", "classical_power_high_kw"),
)
CURVE_POINTS = 25
EXTRA_TIME = 1.02
STEEP_SAVING = 0.15  # if that extra time saves this share of the power, the user is told


def solve(problem: Problem) -> Result:
    duty = Duty.of(problem.moves, problem.train, problem.norm)
    search = Search(problem, duty)
    with progress.task("Sizing the moves", 2) as advance:
        needs_kw = search.least_power_kw(duty.rows)
        efforts_kn = search.least_starting_effort_kn()
        advance(1)
        curve = _power_curve(search, efforts_kn.max())
        advance(1)

    failing = np.flatnonzero(np.isnan(needs_kw))
    power_kw = max(needs_kw.max(), LEAST_POWER_KW) if not len(failing) else math.inf
    moves = _moves_table(search, needs_kw, power_kw)
    classical = _classical_table(duty)
    tables = {"moves": moves, "power_curve": curve, "classical": classical}
    warnings = assumptions.car_brake_warnings(problem, bool(duty.brakes_connected.any()))
    if len(failing):
        cures = remedies(search, failing, efforts_kn)
        tables = {"remedies": cures.by_move.reset_index(drop=True)} | tables
        summary = _infeasible_summary(cures, needs_kw)
        answer = _infeasible_answer(cures, summary)
    else:
        summary = _summary(search, moves, power_kw, efforts_kn.max())
        summary["power_reserve_percent"] = reserve_percent(problem.locomotive, power_kw)
        answer = _answer(problem, moves, summary)
        warnings += _steepness_warning(search, power_kw)
    summary["classical_power_low_kw"], summary["classical_power_high_kw"] = classical["power_kw"]
    return Result(
        status="infeasible" if len(failing) else "ok",
        answer=answer,
        summary=summary,
        tables=tables,
        assumptions=_assumptions(problem, duty),
        warnings=warnings,
        layout=layout.layout(summary, tables, search.problem.locomotive.starting_effort_kn),
    )


def _moves_table(search: Search, needs_kw: Floats, power_kw: float) -> pd.DataFrame:
    """Every move run again at the power found, which checks the search."""
    duty = search.duty
    times_s = search.times_s(run_batch(search.batch.pick(duty.rows, power_kw=power_kw)))
    times_s[np.isinf(times_s)] = np.nan
    kept = times_s <= duty.allowed_s * (1 + 1e-5)
    if not kept[~np.isnan(needs_kw)].all():
        raise SolverError("A move misses its time at the power found for it.")
    margin_s = duty.allowed_s - times_s
    margin_s[kept] = margin_s[kept].clip(min=0)
    return pd.DataFrame(
        {
            "move": duty.names,
            "cars": duty.cars,
            "mass_t": duty.mass_t,
            "distance_m": [track.total_m for track in duty.tracks],
            "per_day": duty.per_day,
            "power_kw": needs_kw,
            "time_limit_s": duty.allowed_s,
            "time_s": times_s,
            "margin_s": margin_s,
            "margin_percent": 100 * margin_s / duty.allowed_s,
        }
    )


def _power_curve(search: Search, least_kn: float) -> pd.DataFrame:
    """The duty's least power at other starting efforts, from the least that can serve."""
    if not least_kn > 0:
        return pd.DataFrame({"starting_effort_kn": [], "power_kw": [], "binding_move": []})
    given_kn = search.problem.locomotive.starting_effort_kn or least_kn
    most_kn = max(2 * least_kn, 1.25 * given_kn)
    # The power falls fastest just above the least effort, so the points crowd there.
    efforts_kn = least_kn + (most_kn - least_kn) * np.linspace(0.04, 1, CURVE_POINTS) ** 2
    efforts_kn = np.unique([*efforts_kn, given_kn] if given_kn > least_kn else efforts_kn)
    moves = search.size
    rows = np.tile(search.duty.rows, len(efforts_kn))
    needs_kw = search.least_power_kw(rows, starting_effort_kn=efforts_kn.repeat(moves))
    needs_kw = needs_kw.reshape(-1, moves)
    return pd.DataFrame(
        {
            "starting_effort_kn": efforts_kn,
            "power_kw": needs_kw.max(axis=1),
            "binding_move": np.array(search.duty.names, dtype=object)[needs_kw.argmax(axis=1)],
        }
    )


def _classical_table(duty: Duty) -> pd.DataFrame:
    """For the move on which the textbook formulas ask the most."""
    loads = [
        (t, track.mean_grade_permille) for t, track in zip(duty.mass_t, duty.tracks, strict=True)
    ]
    rows = []
    for end, factors in (("low", norms.CLASSICAL_LOW), ("high", norms.CLASSICAL_HIGH)):
        estimates = [norms.classical_estimate(*load, factors) for load in loads]
        largest = max(duty.rows, key=estimates.__getitem__)
        rows.append({"estimate": end, "move": duty.names[largest]} | estimates[largest]._asdict())
    return pd.DataFrame(rows)


def _summary(
    search: Search, moves: pd.DataFrame, power_kw: float, least_kn: float
) -> dict[str, Any]:
    summary = {
        "power_kw": power_kw,
        "binding_move": moves["move"].iloc[moves["power_kw"].argmax()],
        "min_starting_effort_kn": least_kn,
    }
    if not search.by_acceleration:
        summary["running_h_per_day"] = moves["per_day"] @ moves["time_s"] / SECONDS_PER_HOUR
    return summary


def _answer(problem: Problem, moves: pd.DataFrame, summary: dict[str, Any]) -> str:
    power_kw = summary["power_kw"]
    binding, *others = moves.sort_values("power_kw", ascending=False, kind="stable").to_dict(
        "records"
    )
    if power_kw <= LEAST_POWER_KW:
        return "The duty needs no power beyond starting: every move rolls downhill within its time."
    sentences = [
        f"{math.ceil(power_kw)} kW at the wheel is the least power that keeps "
        f"{'every move' if others else 'the move'} within its time.",
        f'"{binding["move"]}" sets it, with {binding["time_limit_s"]:.0f} s allowed',
    ]
    if others:
        sentences[-1] += (
            f'; next comes "{others[0]["move"]}" at {math.ceil(others[0]["power_kw"])} kW'
        )
    sentences[-1] += "."
    if own_kw := full_power_kw(problem.locomotive):
        name = problem.locomotive.entry.name if problem.locomotive.entry else "locomotive as given"
        reserve = summary["power_reserve_percent"]
        gap = f"{abs(reserve):.0f} % {'more' if reserve >= 0 else 'less'}"
        sentences.append(f"The {name} has {own_kw:.0f} kW, which is {gap}.")
    else:
        sentences.append("The figure includes no reserve.")
    return " ".join(sentences)


def _steepness_warning(search: Search, power_kw: float) -> list[str]:
    eased = Search(
        search.problem, replace(search.duty, allowed_s=EXTRA_TIME * search.duty.allowed_s)
    )
    eased_kw = eased.least_power_kw(search.duty.rows).max()
    if power_kw <= LEAST_POWER_KW or eased_kw > (1 - STEEP_SAVING) * power_kw:
        return []
    return [
        f"The answer is sensitive to the time allowed: with {100 * (EXTRA_TIME - 1):.0f} % more "
        f"time, {math.ceil(eased_kw)} kW would do."
    ]


def _infeasible_summary(cures: Remedies, needs_kw: Floats) -> dict[str, Any]:
    worst = cures.by_move.iloc[0]
    served_kw = needs_kw[~np.isnan(needs_kw)]
    return {
        "power_kw": None,
        "binding_move": worst["move"],
        **{
            key: worst[key]
            for key in ("limited_by", "best_time_s", "time_limit_s", "max_train_mass_t")
        },
        **cures.for_duty,
        "power_for_other_moves_kw": served_kw.max() if len(served_kw) else None,
    }


def _infeasible_answer(cures: Remedies, summary: dict[str, Any]) -> str:
    name, best_s, allowed_s = (
        summary[key] for key in ("binding_move", "best_time_s", "time_limit_s")
    )
    fails = (
        f"takes {math.ceil(best_s)} s at best and {allowed_s:.0f} s are allowed"
        if best_s > 0
        else "cannot be made at all"
    )
    others = len(cures.by_move) - 1
    also = f"; {others} more {'moves fail' if others > 1 else 'move fails'} too" if others else ""
    wordings = {
        "min_starting_effort_kn": "{} kN of starting effort",
        "min_locomotive_mass_t": "a locomotive of {} t",
        "min_brake_force_kn": "a brake force of {} kN",
    }
    ways = [
        text.format(math.ceil(summary[key])) for key, text in wordings.items() if summary[key] > 0
    ]
    if not ways and summary["min_joint_rise_percent"] > 0:
        rise = math.ceil(summary["min_joint_rise_percent"])
        ways = [f"{rise} % more starting effort, mass and brake force together"]
    if not others and summary["max_train_mass_t"] > 0:
        ways.append(f"cars of {math.floor(summary['max_train_mass_t'])} t")
    cure = (
        f"With ample power, {', or '.join(ways)} would do."
        if ways
        else "Only more time or a shorter train would do."
    )
    limit = summary["limited_by"].capitalize()
    return f'No power is enough: "{name}" {fails}{also}. {limit} limits it. {cure}'


def _assumptions(problem: Problem, duty: Duty) -> list[str]:
    cars = problem.train if duty.cars.any() else None
    lines = assumptions.motion_assumptions(problem, cars, with_fuel=False)
    lines.append("The power is at the wheel and the same at every speed; the engine needs more.")
    if problem.criterion == "acceleration":
        lines.append(
            "A move's time is twice the time to reach its highest limit on its mean grade "
            "(Kuznetsov et al. 2020, eq. 16). Distance and brakes play no part."
        )
    if any(move.time_limit_s is None for move in duty.moves):
        lines.append(assumptions.norm_assumption(problem.norm))
    return lines
