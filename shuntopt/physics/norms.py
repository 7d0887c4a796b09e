"""Time norms for a half-flight, and the textbook estimates of a shunter's size."""

from typing import NamedTuple

from shuntopt.physics.forces import adhesion_coefficient, grade_force_kn, wheel_power_kw
from shuntopt.physics.units import KMH_PER_MS, weight_kn


class Norm(NamedTuple):
    """Seconds to gain and then lose 1 km/h: α for the locomotive, β for each car."""

    locomotive_s_per_kmh: float
    car_s_per_kmh: float


STANDARD = Norm(2.44, 0.1)


def half_flight_norm_s(
    cars: int, distance_m: float, speed_kmh: float, norm: Norm = STANDARD
) -> float:
    """Time allowed for one half-flight: (α + β·m)·V/2 + 3.6·l/V (Kuznetsov et al. 2020, eq. 5)."""
    speed_changes_s = (norm.locomotive_s_per_kmh + norm.car_s_per_kmh * cars) * speed_kmh / 2
    return speed_changes_s + KMH_PER_MS * distance_m / speed_kmh


def tabulated_norm_s(cars: int, base_s: float, per_car_s: float) -> float:
    """a + b·m, with a and b from a rule book's row for the length of the half-flight."""
    return base_s + per_car_s * cars


class ClassicalEstimate(NamedTuple):
    """A shunter's size by Kuznetsov et al. (2020), eq. 1 to 4."""

    power_kw: float
    adhesion_mass_t: float
    hump_adhesion_mass_t: float
    continuous_effort_kn: float


class ClassicalFactors(NamedTuple):
    """The factors that the paper gives as ranges."""

    accelerating_n_per_t: float
    mean_speed_kmh: float
    design_speed_kmh: float
    utilisation: float


# The ends of the ranges that give the smallest and the largest locomotive.
CLASSICAL_LOW = ClassicalFactors(50.0, 7.0, 16.0, 0.92)
CLASSICAL_HIGH = ClassicalFactors(80.0, 8.5, 10.0, 0.85)


def classical_estimate(
    cars_t: float, grade_permille: float, factors: ClassicalFactors
) -> ClassicalEstimate:
    """Equations 1 to 4, with 4 read as mass·ψ·g. A downgrade counts as level."""
    climb_kn = grade_force_kn(cars_t, max(grade_permille, 0.0))
    run_up_kn = cars_t * (30 + factors.accelerating_n_per_t) / 1000 + climb_kn
    power_kw = wheel_power_kw(run_up_kn, factors.mean_speed_kmh)
    grip_kn_per_t = weight_kn(1.0) * adhesion_coefficient(factors.design_speed_kmh)
    usable_kn_per_t = grip_kn_per_t * factors.utilisation
    mass_t = KMH_PER_MS * power_kw / factors.design_speed_kmh / usable_kn_per_t
    hump_mass_t = (cars_t * 70 / 1000 + climb_kn) / usable_kn_per_t
    return ClassicalEstimate(power_kw, mass_t, hump_mass_t, mass_t * grip_kn_per_t)
