"""Effort and brake force over speed, as rows of bands with their corners at the exact speeds."""

import math

from shuntopt.physics.arrays import Floats, Record, Records
from shuntopt.physics.consist import ADHESION_BY_RULES
from shuntopt.physics.forces import (
    CAST_IRON_SHOES,
    COMPOSITE_SHOES,
    RULES_ADHESION,
    Law,
    constant_force,
    constant_power,
    law_at,
    scaled,
)
from shuntopt.physics.jit import jitable
from shuntopt.physics.units import KMH_PER_MS


def bands_needed(effort_points: int) -> int:
    """Adhesion can cut each part of an effort curve in three."""
    return 3 * (effort_points + 2)


@jitable
def band_at(curve: Records, speed_ms: float) -> int:
    """The band that holds a speed. A speed on a corner belongs to the band above."""
    band = 0
    while curve[band].top_ms <= speed_ms:
        band += 1
    return band


@jitable
def law_of(curve: Records, band: int) -> Law:
    row = curve[band]
    return Law(row.constant, row.slope, row.numerator, row.shift)


@jitable
def force_kn(curve: Records, speed_ms: float) -> float:
    """The value of a curve at one speed."""
    return law_at(law_of(curve, band_at(curve, speed_ms)), KMH_PER_MS * speed_ms)


@jitable
def adhesion_limit(coefficient: float, weight_kn: float) -> Law:
    """F = ψ · utilisation · weight."""
    if coefficient == ADHESION_BY_RULES:
        return scaled(RULES_ADHESION, weight_kn)
    return constant_force(coefficient * weight_kn)


@jitable
def _append(curve: Records, count: int, top_kmh: float, law: Law) -> int:
    """Add a band, unless it is empty."""
    top_ms = top_kmh / KMH_PER_MS
    if top_ms <= (curve[count - 1].top_ms if count else 0.0):
        return count
    row = curve[count]
    row.top_ms = top_ms
    row.constant, row.slope, row.numerator, row.shift = law
    return count + 1


@jitable
def _crossings_kmh(effort: Law, grip: Law) -> tuple[float, float]:
    """The speeds, in order, at which a line or a hyperbola meets the adhesion limit."""
    gap = effort.constant - grip.constant
    if effort.numerator == 0:
        a, b, c = effort.slope, gap + effort.slope * grip.shift, gap * grip.shift - grip.numerator
    else:
        a, b = gap, gap * grip.shift + effort.numerator - grip.numerator
        c = effort.numerator * grip.shift
    discriminant = b * b - 4 * a * c
    if b == 0 == a or not 0 < discriminant < math.inf:
        return 0.0, 0.0
    q = -(b + math.copysign(math.sqrt(discriminant), b)) / 2
    first, second = c / q, q / a if a else 0.0
    return min(first, second), max(first, second)


@jitable
def _append_effort(curve: Records, count: int, top_kmh: float, effort: Law, grip: Law) -> int:
    """Add the lower of the effort and the adhesion limit, up to a speed."""
    first_kmh, second_kmh = _crossings_kmh(effort, grip)
    for corner_kmh in (min(first_kmh, top_kmh), min(second_kmh, top_kmh), top_kmh):
        bottom_kmh = KMH_PER_MS * curve[count - 1].top_ms if count else 0.0
        inside_kmh = min((bottom_kmh + corner_kmh) / 2, bottom_kmh + 1)
        slips = law_at(grip, inside_kmh) < law_at(effort, inside_kmh)
        count = _append(curve, count, corner_kmh, grip if slips else effort)
    return count


@jitable
def build_traction(case: Record, table: Floats, curve: Records) -> None:
    """F = min(starting effort, 3.6·P / v) or the table, and at most the adhesion limit."""
    grip = adhesion_limit(case.adhesion_coefficient, case.adhesion_weight_kn)
    count = 0
    if len(table) == 0:
        power = constant_power(case.power_kw)
        corner_kmh = math.inf
        if case.power_kw < math.inf:
            corner_kmh = power.numerator / case.starting_effort_kn
        starting = constant_force(case.starting_effort_kn)
        count = _append_effort(curve, count, corner_kmh, starting, grip)
        _append_effort(curve, count, math.inf, power, grip)
        return
    count = _append_effort(curve, count, table[0, 0], constant_force(table[0, 1]), grip)
    for row in range(1, len(table)):
        slope = (table[row, 1] - table[row - 1, 1]) / (table[row, 0] - table[row - 1, 0])
        line = Law(table[row, 1] - slope * table[row, 0], slope, 0.0, 0.0)
        count = _append_effort(curve, count, table[row, 0], line, grip)
    # The train is never faster than the table's last speed; this band only closes the curve.
    _append_effort(curve, count, math.inf, constant_force(table[len(table) - 1, 1]), grip)


@jitable
def build_brake(case: Record, table: Floats, curve: Records) -> None:
    """The dynamic brake alone down to its least speed, and the friction brake below it."""
    if case.mirror_traction:
        build_traction(case, table, curve)
        return
    shoes = scaled(COMPOSITE_SHOES if case.composite_shoes else CAST_IRON_SHOES, case.shoe_force_kn)
    friction = Law(shoes.constant + case.friction_effort_kn, 0.0, shoes.numerator, shoes.shift)
    if case.dynamic_effort_kn == 0:
        _append(curve, 0, math.inf, friction)
        return
    power = constant_power(case.dynamic_power_kw)
    corner_kmh = power.numerator / case.dynamic_effort_kn
    count = _append(curve, 0, case.dynamic_min_speed_kmh, friction)
    count = _append(curve, count, corner_kmh, constant_force(case.dynamic_effort_kn))
    _append(curve, count, math.inf, power)
