"""The best run in a driver's words, with its warnings and what it rests on."""

from collections.abc import Sequence
from typing import Any

from shuntopt.formulations.driving.goal import Best, Goal
from shuntopt.formulations.driving.methods import AGREEMENT
from shuntopt.formulations.driving.problem import Problem
from shuntopt.formulations.shared import half_flight
from shuntopt.physics.kernel.records import Phase
from shuntopt.physics.motion import Leg, Motion

STEPS_IN_THE_ANSWER = 6
BLIP_S, BLIP_KMH = 1.0, 0.5


def without_blips(legs: Sequence[Leg]) -> list[Leg]:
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


def orders(legs: Sequence[Leg]) -> list[str]:
    """Each leg as an order to the driver."""
    steps = []
    for leg, following in zip(legs, [*legs[1:], None], strict=True):
        place = f"{leg.end_m:.{int(legs[-1].end_m < 200)}f} m"
        speed = f"{leg.end_kmh:.1f} km/h"
        until = speed if following and following.phase == Phase.HOLD else place
        by_phase = {
            Phase.ACCELERATE: f"full power to {until}",
            Phase.HOLD: f"hold {speed} to {place}",
            Phase.COAST: f"coast to {place}",
            Phase.BRAKE: f"brake to {speed}" if leg.end_kmh > 0 else "brake to a stop",
        }
        steps.append(by_phase[leg.phase])
    return steps


def answer(goal: Goal, best: Best, summary: dict[str, Any], legs: Sequence[Leg]) -> str:
    steps = orders(legs)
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
        f"{summary[f'{what}_saving_percent']:z.0f} % less than the fastest run, and "
        f"{summary[f'{what}_saving_over_cruise_percent']:z.0f} % less than cruising more slowly."
    )
    if not best.converged:
        return (
            "The method did not converge, so a better run may exist; this one keeps every limit "
            f"and differs by {abs(summary['gap_percent']):.1f} % from the model's. {figures} "
            f"Drive so: {advice}"
        )
    if not goal.has_margin:
        return f"There is no time to spare, so drive flat out: {advice} It takes {spent}."
    return f"{advice[0].upper()}{advice[1:]} {figures}"


def loose_check(motion: Motion, best: Best) -> list[str]:
    if best.gap is None or abs(best.gap) <= AGREEMENT or not best.converged:
        return []
    cause = " The brake's delay, in which no work is done, blurs it." * (motion.consist.delay_s > 0)
    return [f"The model checks this optimum only to within {100 * abs(best.gap):.0f} %.{cause}"]


def assumptions(problem: Problem, best: Best) -> list[str]:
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
