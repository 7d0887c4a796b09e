"""The equation of motion: ξ·M·dv/dt = F − B − W(v) − M·g·i(x) / 1000."""

import math
from typing import NamedTuple

from shuntopt.physics.arrays import Record
from shuntopt.physics.forces import Law, Resistance, grade_force_kn, law_at, resistance_at
from shuntopt.physics.jit import jitable
from shuntopt.physics.kernel.stretches import grade_at
from shuntopt.physics.units import KMH_PER_MS

NO_FORCE = Law(0.0, 0.0, 0.0, 0.0)


class Balance(NamedTuple):
    """The forces on one stretch under one law. It is smooth, and runs on past their ends."""

    applied: Law  # kN, negative for a brake
    resistance_kn: Resistance
    origin_m: float
    grade_kn: float
    grade_kn_per_m: float
    per_inertia_t: float  # 1 / (ξ·M)
    ceiling_ms2: float  # a brake that is set by its deceleration does whatever this takes


@jitable
def balance_on(
    case: Record, stretch: Record, position_m: float, applied: Law, ceiling_ms2: float
) -> Balance:
    return Balance(
        applied,
        Resistance(case.resistance_a_kn, case.resistance_b_kn, case.resistance_c_kn),
        position_m,
        grade_force_kn(case.mass_t, grade_at(stretch, position_m)),
        grade_force_kn(case.mass_t, stretch.permille_per_m),
        1 / (case.rotating_mass_factor * case.mass_t),
        ceiling_ms2,
    )


@jitable
def coasting_on(case: Record, stretch: Record, position_m: float) -> Balance:
    return balance_on(case, stretch, position_m, NO_FORCE, math.inf)


@jitable
def holding_kn(balance: Balance, position_m: float, speed_ms: float) -> float:
    """The force that keeps the speed steady: effort if positive, brake if negative."""
    grade_kn = balance.grade_kn + balance.grade_kn_per_m * (position_m - balance.origin_m)
    return resistance_at(balance.resistance_kn, KMH_PER_MS * speed_ms) + grade_kn


@jitable
def acceleration_ms2(balance: Balance, position_m: float, speed_ms: float) -> float:
    applied_kn = law_at(balance.applied, KMH_PER_MS * speed_ms)
    net_kn = applied_kn - holding_kn(balance, position_m, speed_ms)
    return min(net_kn * balance.per_inertia_t, balance.ceiling_ms2)


@jitable
def place_needing_m(balance: Balance, speed_ms: float, force_kn: float) -> float:
    """Where the changing grade makes the holding force equal `force_kn`; NaN on a steady grade."""
    if balance.grade_kn_per_m == 0:
        return math.nan
    short_kn = force_kn - holding_kn(balance, balance.origin_m, speed_ms)
    return balance.origin_m + short_kn / balance.grade_kn_per_m
