"""The kernel against motion that can be worked out by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from shuntopt import physics
from shuntopt.physics.consist import Consist, Move, SlowBy, TrainModel
from shuntopt.physics.kernel.records import Phase, Status
from shuntopt.physics.motion import Motion
from shuntopt.physics.track import Track

# 0.2 m/s² under effort and 0.1 m/s² under brakes; 1 ‰ is 0.00981 m/s².
PLAIN = Consist(
    mass_t=1000,
    length_m=200,
    rotating_mass_factor=1,
    starting_effort_kn=200,
    friction_effort_kn=100,
)


def fastest(track, move=None, **figures):
    return Motion(replace(PLAIN, **figures), track, move or Move()).fastest


def profile(*rows):
    return Track(*np.array([(*row, 0) for row in rows], dtype=float).T)


@pytest.mark.parametrize("length_m", [10, 300, 750, 5000, 100_000])
def test_constant_forces(length_m):
    top = min(10, math.sqrt(2 * length_m / (1 / 0.2 + 1 / 0.1)))
    run = fastest(Track.uniform(length_m, 0, 36))
    assert run["time_s"] == approx(length_m / top + top / 0.4 + top / 0.2, rel=1e-7)
    assert run["traction_energy_kwh"] == approx(500 * top**2 / 3600, rel=1e-7)
    assert run["phase_m"][Phase.BRAKE] == approx(top**2 / 0.2, rel=1e-7)


def test_constant_power():
    run = fastest(Track.uniform(9000, 0, 36), power_kw=400)  # the corner is at 2 m/s
    assert run["phase_s"][0] == approx(10 + 1000 * (10**2 - 2**2) / 800, rel=1e-5)
    assert run["phase_m"][0] == approx(10 + 1000 * (10**3 - 2**3) / 1200, rel=1e-5)


def test_quadratic_resistance():
    run = fastest(Track.uniform(9000, 0, 36), resistance_c_kn=200 / 40**2)
    assert run["phase_s"][0] == approx(40 / 3.6 / 0.2 * math.atanh(36 / 40), rel=1e-5)


def test_effort_table_is_interpolated_and_never_outrun():
    run = fastest(Track.uniform(9000, 0, 60), effort_table=np.array([[0, 200.0], [36, 100]]))
    assert run["phase_s"][0] == approx(100 * math.log(2), rel=1e-5)
    assert run["top_speed_kmh"] == approx(36)


def test_crawl_at_the_balancing_speed_over_100_km():
    run = fastest(Track.uniform(100_000, 10, 60), power_kw=9.81)  # 0.1 m/s against 98.1 kN
    assert run["time_s"] == approx(1e6, rel=1e-4)


def test_delay_holds_the_speed_and_counts_as_braking():
    top = (-8 + math.sqrt(8**2 + 4 * 7.5 * 300)) / 15  # v²/0.4 + 8 v + v²/0.2 = 300
    run = fastest(Track.uniform(300, 0, 36), delay_s=8)
    assert run["time_s"] == approx(top / 0.2 + 8 + top / 0.1, rel=1e-6)
    assert run["phase_m"][Phase.BRAKE] == approx(8 * top + top**2 / 0.2, rel=1e-6)


def test_no_brake_is_applied_where_its_delay_would_overshoot():
    # 5 m/s is reached at 62.5 m, too close to the limit at 80 m for a delay of 10 s.
    track = profile((80, 0, 60), (2000, 0, 18))
    motion = Motion(replace(PLAIN, delay_s=10), track)
    assert [leg.phase for leg in motion.legs()] == [Phase.ACCELERATE, Phase.HOLD, Phase.BRAKE]
    assert motion.fastest["time_s"] == approx(2080 / 5 + 5 / 0.4 + 5 / 0.2, rel=1e-6)


@pytest.mark.parametrize(("end_kmh", "phase"), [(35, Phase.COAST), (0, Phase.BRAKE)])
def test_shorter_way_of_slowing(end_kmh, phase):
    lost = 10**2 - (end_kmh / 3.6) ** 2
    coast_m, brake_m = lost / (2 * 0.05), lost / (2 * 0.15) + 10 * 10
    move = Move(start_speed_kmh=36, end_speed_kmh=end_kmh, slow_by=SlowBy.SHORTER)
    run = fastest(Track.uniform(3000, 0, 36), move, resistance_a_kn=50, delay_s=10)
    assert run["phase_m"][phase] == approx(min(coast_m, brake_m), rel=1e-6)
    assert run["phase_m"][Phase.COAST] * run["phase_m"][Phase.BRAKE] == 0


def test_dynamic_brake_hands_over_at_its_least_speed():
    brake = {"dynamic_effort_kn": 250, "dynamic_power_kw": 1000, "dynamic_min_speed_kmh": 7.2}
    run = fastest(Track.uniform(3000, 0, 36), **brake)
    assert run["phase_s"][Phase.BRAKE] == approx((100 - 16) / 2 + 2 / 0.25 + 2 / 0.1, rel=1e-5)
    assert run["dynamic_energy_kwh"] == approx(500 * (100 - 4) / 3600, rel=1e-5)


def test_friction_holds_a_grade_that_the_dynamic_brake_cannot():
    brake = {"dynamic_effort_kn": 20, "dynamic_min_speed_kmh": 7.2}
    motion = Motion(replace(PLAIN, **brake), Track.uniform(1000, -5, 36))
    up, down = 0.2 + 0.04905, 0.1 - 0.04905
    assert motion.fastest["time_s"] == approx(1000 / 2 + 1 / up + 1 / down, rel=1e-6)


@pytest.mark.parametrize(("model", "slow_m"), [(TrainModel.POINT, 50), (TrainModel.CENTRE, 250)])
def test_limit_holds_until_the_tail_clears(model, slow_m):
    track = profile((1000, 0, 36), (50, 0, 18), (2000, 0, 36))
    legs = Motion(replace(PLAIN, train_model=model), track).legs()
    assert (legs[3].start_m, legs[3].end_m) == approx((1000, 1000 + slow_m))


def test_stall_is_where_the_momentum_runs_out():
    run = fastest(profile((1000, 0, 36), (5000, 30, 36)), train_model=TrainModel.POINT)
    assert run["status"] == Status.STALL
    assert run["failure_m"] == approx(1000 + 100 / (2 * (0.2943 - 0.2)), rel=1e-6)


def test_steep_dip_is_entered_slowly_enough_to_keep_the_limit():
    track = profile((2000, 0, 36), (200, -20, 36), (2000, 0, 36))
    trace = Motion(replace(PLAIN, train_model=TrainModel.POINT), track).trace()
    assert trace.speed_kmh.max() == approx(36)
    entry_kmh = 3.6 * math.sqrt(100 - 2 * 0.0962 * 200)
    assert np.interp(2000, trace.position_m, trace.speed_kmh) == approx(entry_kmh, rel=1e-6)


@pytest.mark.parametrize(
    ("track", "move", "status"),
    [
        (profile((500, 0, 36), (900, -20, 36), (900, 0, 36)), Move(), Status.RUNAWAY),
        (Track.uniform(900, -1, 36), Move(slow_by=SlowBy.COAST), Status.ROLLS_ON),
        (Track.uniform(400, 0, 36), Move(start_speed_kmh=36), Status.TOO_FAST_AT_START),
        (Track.uniform(9000, 0, 36), Move(start_speed_kmh=37), Status.TOO_FAST_AT_START),
        (Track.uniform(900, 21, 36), Move(), Status.CANNOT_START),
    ],
)
def test_runs_that_cannot_be_made(track, move, status):
    run = fastest(track, move)
    assert (run["status"], run["time_s"]) == (status, math.inf)


def test_delay_that_reaches_back_past_the_start():
    track, move = Track.uniform(550, 0, 36), Move(start_speed_kmh=36)  # braking takes 500 m
    assert fastest(track, move, delay_s=4)["status"] == Status.OK
    assert fastest(track, move, delay_s=6)["status"] == Status.TOO_FAST_AT_START


def test_breakaway_decides_the_start_but_not_the_time():
    track = Track.uniform(900, 0, 36)
    assert fastest(track, breakaway_kn=199)["time_s"] == fastest(track)["time_s"]
    assert fastest(track, breakaway_kn=200)["status"] == Status.CANNOT_START


def test_fuel_by_line_and_by_notches():
    track = Track.uniform(750, 0, 36)  # 50 s with power rising evenly to 2000 kW, then 100 s idling
    line = fastest(track, idle_fuel_kg_per_h=9, fuel_kg_per_kwh=0.3)
    assert line["fuel_kg"] == approx((9 * 150 + 0.3 * 1000 * 50) / 3600, rel=1e-6)
    notches = fastest(track, fuel_table=np.array([[0, 9.0], [600, 100], [2000, 700]]))
    assert notches["fuel_kg"] == approx((15 * 109 / 2 + 35 * 400 + 100 * 9) / 3600, rel=1e-3)


def test_public_formulas():
    assert physics.adhesion_coefficient(22.5) == approx(0.218)
    assert physics.breakaway_resistance_kn(1000, 21) == approx(9.81)
    assert physics.car_resistance_n_per_t(10) == approx((9.04, 0.0785, 0.0027))
    assert physics.curve_resistance_permille(350) == 2
    assert physics.grade_force_kn(2000, -5) == approx(-98.1)
    assert physics.half_flight_norm_s(10, 1000, 20) == approx(34.4 + 180)
    assert physics.half_flight_norm_s(10, 1000, 20, physics.Norm(1, 0)) == approx(190)
