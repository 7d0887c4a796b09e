"""The answer of `elevator` in sentences, with its assumptions and warnings."""

from collections.abc import Iterator
from itertools import groupby

from shuntopt.formulations.elevator import designs, remedies
from shuntopt.formulations.elevator.candidate import Candidate, Case
from shuntopt.formulations.elevator.comparisons import Comparisons
from shuntopt.formulations.elevator.plan import Plan
from shuntopt.formulations.elevator.search import Best
from shuntopt.formulations.loading import notes
from shuntopt.formulations.shared.money import payback_years

NOTABLE_SHARE = 0.01  # of the yearly cost

ITEM_WORDS = {
    "annuity": "investment, as an annuity",
    "locomotive_hire": "locomotive hire",
    "upkeep": "upkeep",
    "wages": "wages",
    "hiring": "hiring",
    "fuel": "fuel",
    "car_rent": "car rent",
    "lost_margin": "lost margin",
}


def _count(number: int, thing: str) -> str:
    return f"{number or 'no'} {thing}{'s' * (number != 1)}"


def design_words(candidate: Candidate) -> str:
    """Short, for a table."""
    design = candidate.design
    words = [
        design.locomotive,
        _count(design.parts, "part"),
        f"{_count(design.lines, 'line')} of {_count(design.points_per_line, 'point')}",
        "winch" if design.winch else "no winch",
        *([f"{design.hoist_t_per_h:g} t/h"] if design.hoist_t_per_h else []),
        _count(design.set_out_tracks, "set-out track"),
    ]
    return ", ".join(words)


def answer(best: Best, others: Comparisons, in_play: int) -> str:
    proof = f"the plan is proved the cheapest of {in_play} designs and rosters"
    if "miss_chance_percent" in _costly_limits(best.plan, others):
        proof += ", with the schedules found for them"
    if best.gap_percent:
        proof = f"time ran out, and another design may be up to {best.gap_percent:.2g} % cheaper"
    plan = best.plan
    if not plan.trains:
        return (
            "Build nothing: at these prices no train earns what it costs to load. Check "
            "prices.margin_per_t. The design shown is only the cheapest that could load one."
        )
    return f"{_decision(plan)} {_reason(plan, others)} {next(_risks(plan, others))}; {proof}."


def _decision(plan: Plan) -> str:
    candidate, design = plan.candidate, plan.candidate.design
    problem = candidate.case.problem
    verb = "Hire" if candidate.offer.price is None else "Buy"
    verb = "Keep" if design.locomotive == problem.existing.locomotive else verb
    fittings = [_count(design.points_per_line, "point")]
    fittings += [f"a {design.hoist_t_per_h:g} t/h hoist"] if problem.hoists else []
    investment = problem.finance.amount(candidate.investment) if candidate.investment else "nothing"
    return (
        f"{verb} the {candidate.plant.engine.name} and load the train in {design.parts} parts on "
        f"{_count(design.lines, 'line')}{', each' * (design.lines > 1)} with {', '.join(fittings)} "
        f"and {'a' if design.winch else 'no'} winch, beside "
        f"{_count(design.set_out_tracks, 'set-out track')}: {investment} to invest, and "
        f"{problem.finance.amount(plan.cost)} a year in all."
    )


def _reason(plan: Plan, others: Comparisons) -> str:
    amount, base = plan.candidate.case.problem.finance.amount, others.baseline
    name = "the siding as it stands" if others.baseline_exists else "the design cheapest to build"
    saving = base.running_cost - plan.running_cost
    if base.candidate.design == plan.candidate.design:
        reason = f"This is {name}, as no further investment pays"
    elif plan.cost >= base.cost:
        reason = f"It is no better than {name}, which [design] or [limits] rules out"
    else:
        item = max(plan.costs, key=lambda item: base.costs[item] - plan.costs[item])
        extra = plan.candidate.investment - base.candidate.investment
        reason = (
            f"Against {name} it costs {amount(saving)} a year less to run, most of all in "
            f"{ITEM_WORDS[item]}, so the extra {amount(extra)} pays back in "
            f"{payback_years(extra, saving):.1f} years"
        )
        if extra <= 0:
            reason = f"It costs {amount(base.cost - plan.cost)} a year less than {name}"
    if gains := _costly_limits(plan, others):
        key = max(gains, key=gains.__getitem__)
        reason += (
            f"; the limit on the {remedies.LIMITS[key].name} costs {amount(gains[key])} a year"
        )
    return f"{reason}."


def _costly_limits(plan: Plan, others: Comparisons) -> dict[str, float]:
    """What lifting each would save a year."""
    gains = {key: plan.cost - freed.cost for key, freed in others.without_limit.items()}
    return {key: gain for key, gain in gains.items() if gain > 1e-6 * plan.cost}


def _risks(plan: Plan, others: Comparisons) -> Iterator[str]:
    """Those that apply, the gravest first."""
    plant, season = plan.candidate.plant, plan.candidate.case.season
    problem, amount = plan.candidate.case.problem, plan.candidate.case.problem.finance.amount
    chance = notes.chance_words(plan.worst_miss_percent, problem.risk)
    if plan.worst_miss_percent > notes.RISKY_PERCENT:
        yield f"The main risk is a missed departure, with a chance of {chance} in the worst month"
    if plant.effort_reserve < notes.THIN_RESERVE:
        yield f"The main risk is haulage: {100 * plant.effort_reserve:.1f} % of effort is spare"
    for case in sorted(others.by_volume, key=lambda case: -(case.regret or 0.0)):
        if case.regret and case.regret > NOTABLE_SHARE * plan.cost:
            yield (
                f"The main risk is the volume: at {case.value:g} % of it, another design would "
                f"cost {amount(case.regret)} a year less"
            )
    lost = (season.wanted - plan.loaded).sum(axis=1)
    if trains := round(lost.max()):
        harvest = season.harvests[lost.argmax()].name
        year = f'in the harvest "{harvest}"' if len(lost) > 1 else "a year"
        yield f"The main risk is demand that is not met, {_count(trains, 'train')} {year}"
    for value, _, kept in others.by_volume:
        if value < 100 and kept and kept.trains:
            yield (
                f"The main risk is the volume: at {value:g} % of it, a tonne costs "
                f"{amount(kept.cost_per_t)}, not {amount(plan.cost_per_t)}"
            )
    yield f"The chance of missing a departure is {chance} in the worst month"


def relaxation_answer(case: Case, cures: remedies.Remedies) -> str:
    def change(key: str, value: float) -> str:
        given = remedies.limit_words(case, key, getattr(case.problem.limits, key))
        needed = remedies.limit_words(case, key, value)
        return f"the {remedies.LIMITS[key].name} from {given} to {needed}"

    changes = [change(key, value) for key, value in cures.needed.items()]
    if cures.together:
        return f"No design keeps the limits, even with one lifted. Raise {' and '.join(changes)}."
    return f"No design keeps all the limits. Raise {', or '.join(changes)}."


def assumptions(plan: Plan) -> list[str]:
    problem = plan.candidate.case.problem
    judged = (
        "The chance of a missed departure is that of the safest of a few quick schedules. A safer "
        "one may exist; it could save no more than that limit is shown to cost."
    )
    weekly = plan.candidate.case.season.by_week
    return [
        *notes.assumptions(plan.candidate.plant),
        f"{problem.finance.assumption()} Nothing is worth anything at the end. The lead to the "
        "station and the land are not priced.",
        f"One train is there at a time, and trains come evenly through each "
        f"{'week' if weekly else 'month'}. Grain that finds no room in it is lost, not carried "
        "over. Fractions of a train are means over the years.",
        "A team works one shift every day of its month. The harvest is known when seasonal teams "
        "are hired, and not when the design and the permanent teams are chosen.",
        "Rent is paid for the stay that is booked; the cost of a missed departure is not counted.",
        *([] if problem.limits.miss_chance_percent is None else [judged]),
    ]


def warnings(best: Best, others: Comparisons) -> Iterator[str]:
    plan, case = best.plan, best.plan.candidate.case
    yield from case.problem.finance.warnings()
    if plan.cost > (margin := plan.candidate.train_margin * (plan.trains + plan.lost_trains)):
        yield (
            "Even the best plan costs more than loading nothing, which would forgo only "
            f"{case.problem.finance.amount(margin)} a year of margin."
        )
    if plan.worst_miss_percent > notes.RISKY_PERCENT:
        yield (
            f"In the worst month {plan.worst_miss_percent:.0f} trains in 100 would miss their "
            "departure, and that is not costed. Set limits.miss_chance_percent to guard against it."
        )
    if designs.existing_designs(case.problem) and not others.baseline_exists:
        yield (
            "The siding as it stands cannot load the train within the limits, so the design that "
            "is cheapest to build is the baseline."
        )
    if not best.gap_percent and not case.timetable.clock.left_s:
        yield "Time ran out after the optimum was proved. The designs set beside it are not proved."
    yield from notes.plant_warnings(plan.candidate.plant)
    for working in plan.workings:
        if working.service.schedule:
            yield from notes.schedule_warnings(working.service.schedule)
    for name, its in groupby(designs.open_designs(case.problem), lambda design: design.locomotive):
        if not any(case.plant(design).can_work for design in its):
            yield f'"{name}" is ruled out: it cannot shunt the train in any of the splits.'
        yield from notes.engine_warnings(case.engines[name])
