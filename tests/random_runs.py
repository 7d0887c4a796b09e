"""Seeded random trains and tracks."""

import numpy as np

from shuntopt.physics.consist import Consist, TrainModel
from shuntopt.physics.track import Track


def random_consist(rng, **fixed):
    mass_t, starting_kn = rng.uniform(100, 3500), rng.uniform(180, 400)
    speeds = np.array([0, 4, 9, 15, 30, 70])
    traction = [
        {"power_kw": rng.uniform(150, 1500), "starting_effort_kn": starting_kn},
        {
            "effort_table": np.column_stack(
                [speeds, starting_kn * np.sort(rng.uniform(0.2, 1, 6))[::-1]]
            )
        },
    ]
    brakes = [
        {"friction_effort_kn": rng.uniform(100, 400)},
        {"shoe_force_kn": rng.uniform(600, 6000), "composite_shoes": rng.random() < 0.5},
        {
            "friction_effort_kn": rng.uniform(100, 400),
            "dynamic_effort_kn": rng.uniform(100, 300),
            "dynamic_power_kw": rng.uniform(400, 1200),
            "dynamic_min_speed_kmh": rng.uniform(0, 8),
        },
        {"mirror_traction": True},
        {"deceleration_ms2": rng.uniform(0.05, 0.5)},
    ]
    figures = {
        "mass_t": mass_t,
        "length_m": 17 + mass_t / 6,
        "train_model": TrainModel(rng.integers(3)),
        "adhesion_coefficient": rng.choice([0, np.inf, 0.22]),
        "adhesion_weight_kn": rng.uniform(800, 1300),
        "resistance_a_kn": mass_t * rng.uniform(0.006, 0.012),
        "resistance_b_kn": mass_t * 3e-5,
        "resistance_c_kn": mass_t * 2e-6,
        "idle_fuel_kg_per_h": 9.0,
        "fuel_kg_per_kwh": 0.29,
    }
    return Consist(**figures | traction[rng.random() < 0.3] | brakes[rng.integers(5)] | fixed)


def random_track(rng, steepest=8):
    count = rng.integers(1, 9)
    return Track(
        10 ** rng.uniform(1, 2.9, count),
        rng.uniform(-steepest, steepest, count),
        rng.choice([5.0, 15.0, 25.0, 25.0, 40.0, 60.0], count),
        rng.choice([0, 0, 2.0], count),
    )
