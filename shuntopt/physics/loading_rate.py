"""How long grain takes to pass from the elevator into the cars (Vernyhora et al. 2024)."""

import math

from shuntopt.physics.operation_times import MINUTES_PER_HOUR


def outflow_t_per_h(
    outlets: int, diameter_m: float, grain_m: float, density_t_per_m3: float, coefficient: float
) -> float:
    """C = 2655·π·n·ρ·λ·(D − a)^2.5, the flow from the hopper at one point (eq. 3)."""
    opening = math.pow(diameter_m - grain_m, 2.5)
    return 2655 * math.pi * outlets * density_t_per_m3 * coefficient * opening


def flow_min(mass_t: float, flow_t_per_h: float) -> float:
    """60·Q / C. Eq. 2 prints 600, which would make 18 cars take a day, not its 360 min."""
    return MINUTES_PER_HOUR * mass_t / flow_t_per_h


def car_min(payload_t: float, flow_t_per_h: float, auxiliary_min: float) -> float:
    """60·Q / C + t_aux: one car at one point (eq. 2)."""
    return flow_min(payload_t, flow_t_per_h) + auxiliary_min


def hopper_min(cars: int, each_car_min: float, points: int, prepare_finish_min: float) -> float:
    """m·t_car + t_prep + t_fin (eq. 2), with the cars shared evenly between the points at work."""
    return cars * each_car_min / points + prepare_finish_min


def hoist_flow_t_per_h(rated_t_per_h: float, utilisation: float, grain_factor: float) -> float:
    """P·k_u·k_c, what the hoist lifts in service (eq. 4)."""
    return rated_t_per_h * utilisation * grain_factor


def hoist_min(grain_t: float, hopper_t: float, lifted_t_per_h: float) -> float:
    """60·(m·Q − Q_hopper) / (P·k_u·k_c): lifting what a full hopper does not hold (eq. 4)."""
    return flow_min(max(grain_t - hopper_t, 0.0), lifted_t_per_h)


def loading_min(by_hopper_min: float, by_hoist_min: float) -> float:
    """The slower of the two sets the pace. Eq. 1 prints the lesser."""
    return max(by_hopper_min, by_hoist_min)
