"""How tractive effort shifts a locomotive's weight between its axles.

The motors are nose-suspended. Bogies share their load equally among their axles and do not pitch
against the body. After Riabov et al. 2025, doi:10.15802/stp2025/346800.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from shuntopt.physics.arrays import Floats

LoadModel: TypeAlias = Literal["balanced", "published"]
Direction: TypeAlias = Literal["forward", "backward"]


@dataclass(frozen=True, kw_only=True)
class RunningGear:
    """Driven axles from front to rear, each with the same static load."""

    wheel_radius_m: float  # R
    nose_arm_m: float  # c, from an axle to the point that its motor hangs from
    coupler_height_m: float  # H
    axle_load_kn: float  # Q0
    bogies_m: tuple[tuple[float, ...], ...]  # axle positions, bogie by bogie
    motor_sides: tuple[int, ...]  # s: +1 if the motor lies ahead of its axle, −1 if behind
    printed_noses_m: tuple[float, ...] | None = None  # the published model's x + s·c

    @property
    def axle_count(self) -> int:
        return len(self.motor_sides)

    @property
    def weight_kn(self) -> float:
        return self.axle_count * self.axle_load_kn

    @property
    def axles_m(self) -> Floats:
        """x, of each axle."""
        return np.concatenate(self.bogies_m, dtype=float)

    @property
    def pivots_m(self) -> Floats:
        """X, the centre of each axle's bogie."""
        return np.array([np.mean(bogie) for bogie in self.bogies_m for _ in bogie])

    @property
    def noses_m(self) -> Floats:
        """x + s·c, where each motor hangs from its bogie."""
        return self.axles_m + self.nose_arm_m * np.array(self.motor_sides, dtype=np.float64)


def load_transfer(gear: RunningGear, model: LoadModel, direction: Direction) -> Floats:
    """The load that axle i (row) gains for each kN that axle j (column) pulls.

        P_i = F_i·R / c                                   nose force
        V   = −Σ s_i·P_i                                  its reaction on the frame
        M   = −Σ s_i·P_i·(x_i + s_i·c) − (H − R)·Σ F_i    moment on the frame
        ΔQ_i = s_i·P_i + V / n + M·X_i / Σ X_j²

    "published" omits V / n and takes the noses as printed. Running backwards flips every sign.
    """
    published = model == "published"
    noses_m = np.array(gear.printed_noses_m) if published and gear.printed_noses_m else gear.noses_m
    # The frame pitches about the mean of the axles; about any other point M would add weight.
    centre_m = gear.axles_m.mean()
    noses_m, pivots_m = noses_m - centre_m, gear.pivots_m - centre_m

    nose_force = np.array(gear.motor_sides) * gear.wheel_radius_m / gear.nose_arm_m
    moment_m = -nose_force * noses_m - (gear.coupler_height_m - gear.wheel_radius_m)
    transfer: Floats = np.diag(nose_force) + np.outer(pivots_m, moment_m) / (pivots_m @ pivots_m)
    if not published:
        transfer -= nose_force / gear.axle_count
    return transfer if direction == "forward" else -transfer


def axle_loads_kn(gear: RunningGear, transfer: Floats, efforts_kn: Floats) -> Floats:
    """Q = Q0 + ΔQ, when the axles pull with these efforts."""
    return gear.axle_load_kn + transfer @ efforts_kn


def slip_rows(transfer: Floats, adhesion: float) -> Floats:
    """F ≤ ψ·Q with the efforts gathered on the left: no wheel slips while rows·F ≤ ψ·Q0."""
    return np.eye(len(transfer)) - adhesion * transfer


def transfer_settles(transfer: Floats, adhesion: float) -> bool:
    """Whether the model holds: effort shifts load, which allows more effort, and this must end.

    Grip that one axle leaves unused must also never raise the total effort.
    """
    if np.abs(np.linalg.eigvals(adhesion * transfer)).max() >= 1:
        return False
    return bool((np.linalg.inv(slip_rows(transfer, adhesion)).sum(axis=0) > 0).all())


def static_grip_kn(gear: RunningGear, adhesion: float) -> float:
    """ψ·Q0: what one axle could pull if no load shifted."""
    return adhesion * gear.axle_load_kn


def utilisation(gear: RunningGear, adhesion: float, total_effort_kn: float) -> float:
    """β = ΣF / (n·ψ·Q0): the share of the adhesion weight that an effort uses."""
    return total_effort_kn / (gear.axle_count * static_grip_kn(gear, adhesion))


def equal_share_utilisation(gear: RunningGear, loads_kn: Floats) -> float:
    """β = min Q / Q0: when all axles pull alike, the lightest slips first."""
    return float(loads_kn.min()) / gear.axle_load_kn
