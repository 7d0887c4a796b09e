"""From the user's track and move to the evaluator's, and the time that the norm allows."""

import numpy as np

from shuntopt.formulations.shared.rolling_stock import given_or
from shuntopt.inputs import rules
from shuntopt.inputs.track import Track as TrackInput
from shuntopt.physics import norms
from shuntopt.physics.arrays import Floats
from shuntopt.physics.consist import Move, SlowBy
from shuntopt.physics.forces import curve_resistance_permille
from shuntopt.physics.track import Track


def _column(value: float | None) -> Floats:
    """A figure, or an array of designs, with an axis for the sections. None becomes NaN."""
    return np.asarray(value, dtype=float)[..., np.newaxis]


def track_of(given: TrackInput) -> Track:
    limit_kmh = _column(given.speed_limit_kmh)
    if given.sections is None:
        length_m, grade = _column(given.length_m), _column(given_or(given.grade_permille, 0.0))
        radius_m, extra = _column(given.curve_radius_m), _column(0.0)
    else:
        rows = [
            (
                s.length_m,
                s.grade_permille,
                s.speed_limit_kmh,
                s.curve_radius_m,
                s.extra_resistance_permille,
            )
            for s in given.sections
        ]
        length_m, grade, own_kmh, radius_m, extra = np.array(rows, dtype=float).T
        limit_kmh = np.where(np.isnan(own_kmh), limit_kmh, own_kmh)
    curves = curve_resistance_permille(np.where(radius_m > 0, radius_m, np.inf))  # type: ignore[arg-type]
    track = Track(length_m, grade, limit_kmh, curves + extra)
    return track.reversed() if given.reverse else track


def move_of(given: rules.Move) -> Move:
    return Move(
        start_speed_kmh=given.start_speed_kmh,
        end_speed_kmh=given.end_speed_kmh,
        slow_by=SlowBy[given.slow_by.upper()],
    )


def norm_time_s(
    norm: rules.Norm, cars: int, distance_m: float, speed_kmh: float, brakes_connected: bool
) -> float:
    """The half-flight norm; NaN for a distance beyond the user's table."""
    if norm.table is None:
        factors = norms.Norm(
            given_or(norm.locomotive_s_per_kmh, norms.STANDARD.locomotive_s_per_kmh),
            given_or(norm.car_s_per_kmh, norms.STANDARD.car_s_per_kmh),
        )
        return norms.half_flight_norm_s(cars, distance_m, speed_kmh, factors)
    rows = [(row.up_to_m, row.base_s, row.per_car_s) for row in norm.rows_for(brakes_connected)]
    up_to_m, base_s, per_car_s = np.array([*rows, (np.inf, np.nan, np.nan)]).T
    row = np.searchsorted(up_to_m, distance_m - 1e-6)  # a sum of sections may be a hair over
    return norms.tabulated_norm_s(cars, base_s[row], per_car_s[row])


def beyond_table(distance_m: float) -> str:
    return f"has no row for a half-flight of {distance_m:g} m. Add one, or give time_limit_s."
