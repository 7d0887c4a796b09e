"""The forces on a train: effort, adhesion, resistance and brakes."""

from typing import NamedTuple

from shuntopt.physics.arrays import where
from shuntopt.physics.jit import jitable
from shuntopt.physics.units import GRAVITY_MS2, KMH_PER_MS, weight_kn


class Law(NamedTuple):
    """constant + slope·v + numerator / (v + shift), v in km/h.

    Every effort, adhesion and brake formula has this form over some band of speeds, so the
    kernel can find the exact speeds at which one takes over from another.
    """

    constant: float
    slope: float
    numerator: float
    shift: float


class Resistance(NamedTuple):
    """a + b·v + c·v², v in km/h."""

    a: float
    b: float
    c: float


def _shoe_law(scale: float, offset_kmh: float, fade: float) -> Law:
    """scale·(v + offset) / (fade·v + offset), divided out."""
    shift = offset_kmh / fade
    return Law(scale / fade, 0.0, scale * (offset_kmh - shift) / fade, shift)


RULES_ADHESION = Law(0.118, 0.0, 5.0, 27.5)
CAST_IRON_SHOES = _shoe_law(0.27, 100.0, 5.0)
COMPOSITE_SHOES = _shoe_law(0.36, 150.0, 2.0)
LOCOMOTIVE_RESISTANCE_N_PER_T = Resistance(8.8, 0.02, 0.00451)

AXLES_PER_CAR = 4
LOADED_AXLE_T = 12.0  # assumed: a car this heavy an axle has its brakes set to "loaded"


@jitable
def law_at(law: Law, speed_kmh: float) -> float:
    """The value of a law at one speed."""
    line = law.constant + law.slope * speed_kmh
    return line if law.numerator == 0 else line + law.numerator / (speed_kmh + law.shift)


@jitable
def scaled(law: Law, factor: float) -> Law:
    """A law multiplied by a factor."""
    return Law(law.constant * factor, law.slope * factor, law.numerator * factor, law.shift)


@jitable
def constant_force(force_kn: float) -> Law:
    """F = const."""
    return Law(force_kn, 0.0, 0.0, 0.0)


@jitable
def constant_power(power_kw: float) -> Law:
    """F = 3.6·P / v (Kuznetsov et al. 2020, eq. 9 and 11)."""
    return Law(0.0, 0.0, KMH_PER_MS * power_kw, 0.0)


@jitable
def wheel_power_kw(force_kn: float, speed_kmh: float) -> float:
    """P = F·v / 3.6."""
    return force_kn * speed_kmh / KMH_PER_MS


@jitable
def resistance_at(resistance: Resistance, speed_kmh: float) -> float:
    """The value of a resistance at one speed, in the unit of its coefficients."""
    return resistance.a + (resistance.b + resistance.c * speed_kmh) * speed_kmh


@jitable
def grade_force_kn(mass_t: float, grade_permille: float) -> float:
    """M·g·i / 1000, positive uphill (Kuznetsov et al. 2020, eq. 15)."""
    return mass_t * GRAVITY_MS2 * grade_permille / 1000


def adhesion_coefficient(speed_kmh: float) -> float:
    """ψ = 0.118 + 5 / (27.5 + v), the traction rules' value for shunting diesels."""
    return law_at(RULES_ADHESION, speed_kmh)


def car_resistance_n_per_t(axle_load_t: float) -> Resistance:
    """5.5 + (35.4 + 0.785·v + 0.027·v²) / q, four-axle cars (Kuznetsov et al. 2020, eq. 14)."""
    return Resistance(5.5 + 35.4 / axle_load_t, 0.785 / axle_load_t, 0.027 / axle_load_t)


def train_resistance_kn(
    locomotive_t: float, locomotive_n_per_t: Resistance, cars_t: float, cars_n_per_t: Resistance
) -> Resistance:
    """The running resistance of a locomotive and its cars together."""
    terms = zip(locomotive_n_per_t, cars_n_per_t, strict=True)
    return Resistance(*((locomotive_t * own + cars_t * cars) / 1000 for own, cars in terms))


def curve_resistance_permille(radius_m: float) -> float:
    """700 / R, as the grade that resists as much."""
    return 700 / radius_m


def breakaway_resistance_kn(mass_t: float, axle_load_t: float) -> float:
    """28 / (q + 7) N/kN on the whole mass: what a train at rest must overcome beside the grade."""
    return grade_force_kn(mass_t, 28 / (axle_load_t + 7))


def car_shoe_force_kn(cars: int, axle_load_t: float) -> float:
    """Cast-iron shoe force of the cars: 7 tf an axle when loaded, 3.5 tf when empty."""
    return weight_kn(where(axle_load_t >= LOADED_AXLE_T, 7.0, 3.5)) * AXLES_PER_CAR * cars


def car_brake_delay_s(cars: int) -> float:
    """Delay of a freight train's air brake on the level: 7 s up to 200 axles, 10 s above."""
    return where(cars > 0, where(AXLES_PER_CAR * cars > 200, 10.0, 7.0), 0.0)
