"""The physics: numbers in, numbers out. The names in `__all__` are public."""

from shuntopt.physics.forces import (
    adhesion_coefficient,
    breakaway_resistance_kn,
    car_resistance_n_per_t,
    curve_resistance_permille,
    grade_force_kn,
)
from shuntopt.physics.norms import Norm, half_flight_norm_s

__all__ = [
    "Norm",
    "adhesion_coefficient",
    "breakaway_resistance_kn",
    "car_resistance_n_per_t",
    "curve_resistance_permille",
    "grade_force_kn",
    "half_flight_norm_s",
]
