"""Axle loads against statics, a closed form and Riabov et al. 2025."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shuntopt.physics.axle_loads import (
    RunningGear,
    axle_loads_kn,
    equal_share_utilisation,
    load_transfer,
    transfer_settles,
)

CHME3 = RunningGear(
    wheel_radius_m=0.525,
    nose_arm_m=0.891,
    coupler_height_m=1.055,
    axle_load_kn=201.1,
    bogies_m=((6.33, 4.33, 2.33), (-2.33, -4.33, -6.33)),
    motor_sides=(-1, -1, 1, -1, 1, 1),
    printed_noses_m=(5.4, 3.44, 3.44, -3.44, -3.44, -5.4),
)


def loads_kn(gear, efforts_kn, model="balanced", direction="forward"):
    return axle_loads_kn(gear, load_transfer(gear, model, direction), np.array(efforts_kn))


@st.composite
def pulling_gears(draw):
    """Any gear, lopsided and measured from any point, with any efforts."""
    sizes = draw(st.lists(st.integers(1, 3), min_size=2, max_size=4))

    def each_axle(values):
        return draw(st.lists(values, min_size=sum(sizes), max_size=sum(sizes)))

    axles_m = draw(st.floats(-10, 30)) - np.cumsum(each_axle(st.floats(1.5, 5)))
    gear = RunningGear(
        wheel_radius_m=draw(st.floats(0.4, 0.7)),
        nose_arm_m=draw(st.floats(0.7, 1.3)),
        coupler_height_m=draw(st.floats(0.3, 1.2)),
        axle_load_kn=draw(st.floats(100, 300)),
        bogies_m=tuple(map(tuple, np.split(axles_m, np.cumsum(sizes)[:-1]))),
        motor_sides=tuple(each_axle(st.sampled_from([-1, 1]))),
    )
    return gear, np.array(each_axle(st.floats(0, 90)))


@given(pulling_gears(), st.sampled_from([("forward", 1), ("backward", -1)]))
def test_balanced_model_conserves_weight_and_moment(pulling, way):
    (gear, efforts_kn), (direction, sign) = pulling, way
    shifts_kn = loads_kn(gear, efforts_kn, direction=direction) - gear.axle_load_kn
    assert shifts_kn.sum() == pytest.approx(0, abs=1e-9)
    # From outside, the rails' forces and the coupler's make the only couple.
    couple = -sign * gear.coupler_height_m * efforts_kn.sum()
    assert shifts_kn @ gear.axles_m == pytest.approx(couple, abs=1e-8)


@given(pulling_gears())
def test_running_backward_is_running_forward_turned_round(pulling):
    gear, efforts_kn = pulling
    turned = replace(
        gear,
        bogies_m=tuple(tuple(-x for x in bogie[::-1]) for bogie in gear.bogies_m[::-1]),
        motor_sides=tuple(-side for side in gear.motor_sides[::-1]),
    )
    backward_kn = loads_kn(gear, efforts_kn, direction="backward")
    assert backward_kn == pytest.approx(loads_kn(turned, efforts_kn[::-1])[::-1])


def test_two_axles_shift_effort_times_height_over_wheelbase():
    gear = replace(CHME3, bogies_m=((2.0,), (-2.0,)), motor_sides=(-1, -1))
    shift_kn = (30 + 50) * 1.055 / 4
    assert loads_kn(gear, [30, 50]) == pytest.approx([201.1 - shift_kn, 201.1 + shift_kn])


def test_published_model_gains_the_weight_of_the_nose_forces():
    gained_kn = (70 - 50) * 3 * 0.525 / 0.891
    carried_kn = loads_kn(CHME3, [50, 50, 70, 50, 70, 70], "published").sum()
    assert carried_kn == pytest.approx(6 * 201.1 + gained_kn)


@pytest.mark.parametrize(
    ("total_kn", "least", "greatest"),
    [
        (240, 0.858, 1.142),
        (270, 0.841, 1.159),
        (300, 0.823, 1.177),
        (330, 0.805, 1.195),
        (360, 0.788, 1.212),
        (390, 0.770, 1.230),
        (420, 0.752, 1.248),
    ],
)
def test_riabov_table_2(total_kn, least, greatest):
    loads = loads_kn(CHME3, [total_kn / 6] * 6, "published")
    assert equal_share_utilisation(CHME3, loads) == pytest.approx(least, abs=0.001)
    assert loads.max() / 201.1 == pytest.approx(greatest, abs=0.001)


def test_riabov_table_3():
    ratios = loads_kn(CHME3, [40] * 6, "published") / 201.1
    assert ratios == pytest.approx([0.907, 0.907, 1.142, 0.858, 1.093, 1.093], abs=0.001)


@pytest.mark.parametrize(("nose_arm_m", "settles"), [(0.22, True), (0.2, False)])
def test_transfer_runs_away_once_a_nose_force_gives_more_grip_than_it_takes(nose_arm_m, settles):
    """That is at ψ·R / c = 1, so at c = 0.21 m."""
    gear = replace(CHME3, nose_arm_m=nose_arm_m)
    assert transfer_settles(load_transfer(gear, "balanced", "forward"), 0.4) is settles
