"""The figures that describe a locomotive."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, TypeAlias

from pydantic import Field

from shuntopt.inputs.gear import Gear
from shuntopt.inputs.model import Count, Mistake, Model, Number
from shuntopt.inputs.tables import table_of
from shuntopt.inputs.track import Speed

MOST_EFFORT_KN = 3000

Effort: TypeAlias = Annotated[Number, Field(ge=1, le=MOST_EFFORT_KN)]
Power: TypeAlias = Annotated[Number, Field(ge=1, le=30_000)]
LocomotiveMass: TypeAlias = Annotated[Number, Field(ge=1, le=1500)]
ResistanceTerms: TypeAlias = Annotated[
    tuple[Annotated[Number, Field(ge=0, le=1000)], ...], Field(min_length=3, max_length=3)
]


class EffortPoint(Model):
    """Effort at the wheel at one speed."""

    speed_kmh: Number = Field(ge=0, le=400, description="Speed.")
    effort_kn: Number = Field(ge=0, le=MOST_EFFORT_KN, description="Effort at that speed.")


class Notch(Model):
    """Fuel flow at one setting of the controller."""

    power_kw: Number = Field(ge=0, le=30_000, description="Power at the wheel; 0 is idling.")
    fuel_kg_per_h: Number = Field(ge=0, le=10_000, description="Fuel flow at that power.")


EffortPoints: TypeAlias = Annotated[
    tuple[EffortPoint, ...], Field(min_length=1, max_length=2000), table_of(EffortPoint)
]
Notches: TypeAlias = Annotated[
    tuple[Notch, ...], Field(min_length=2, max_length=200), table_of(Notch)
]


class Figures(Model):
    """What can be known of a locomotive. Each kind of problem needs some of it."""

    RIVALS = (
        (("effort_curve",), ("power_kw", "starting_effort_kn")),
        (("fuel_curve",), ("rated_fuel_g_per_kwh", "idle_fuel_kg_per_h")),
    )

    mass_t: LocomotiveMass | None = Field(None, description="Mass in working order.")
    length_m: Number | None = Field(None, ge=0, le=1000, description="Assumed: 17 m.")
    axles: Count | None = Field(None, ge=2, le=100, description="Assumed: 21 t on each.")
    power_kw: Power | None = Field(None, description="Power at the wheel.")
    starting_effort_kn: Effort | None = Field(
        None, description="Greatest effort. Default: whatever adhesion allows."
    )
    effort_curve: EffortPoints | None = Field(
        None, description="Effort over speed, in place of the power and the starting effort."
    )
    rated_points: EffortPoints | None = Field(
        None, description="Efforts that can be kept up for good, with their speeds."
    )
    max_speed_kmh: Speed | None = Field(None, description="Caps every speed limit.")
    utilisation: Number | None = Field(
        None, gt=0, le=1.1, description="Share of the adhesion weight that is used; default 1."
    )
    resistance_n_per_t: ResistanceTerms | None = Field(
        None, description="a, b, c of a + b·v + c·v², v in km/h. Default: the traction rules'."
    )
    shoe_force_kn: Number | None = Field(
        None,
        ge=1,
        le=10_000,
        description="Own brake, all cast-iron shoes. Assumed: 54 % of weight.",
    )
    diesel_power_kw: Power | None = Field(
        None, description="Rated power of the engine. Assumed: 72 % of it reaches the wheel."
    )
    rated_fuel_g_per_kwh: Number | None = Field(
        None, ge=100, le=600, description="Of the engine at its rated power. Assumed: 220."
    )
    idle_fuel_kg_per_h: Number | None = Field(
        None, ge=0, le=200, description="Assumed: 9 kg/h for each 1000 kW of the engine."
    )
    fuel_curve: Notches | None = Field(
        None, description="Fuel flow by notch, in place of the rated and the idle figures."
    )
    gear: Gear | None = Field(None, description="The running gear, for axle loads.")

    def mistakes(self) -> Iterator[Mistake]:
        if self.effort_curve is not None:
            speeds = [point.speed_kmh for point in self.effort_curve]
            if len(speeds) < 2 or any(low >= high for low, high in pairwise(speeds)):
                yield Mistake("effort_curve", "needs two or more rows, in rising order of speed.")
        if self.fuel_curve is not None:
            powers = [notch.power_kw for notch in self.fuel_curve]
            if powers[0] != 0 or any(low >= high for low, high in pairwise(powers)):
                yield Mistake("fuel_curve", "must start at 0 kW, idling, and rise in power.")
        if self.power_kw and self.diesel_power_kw and self.diesel_power_kw < self.power_kw:
            cause = f"{self.diesel_power_kw:g} kW cannot give {self.power_kw:g} kW at the wheel."
            yield Mistake("diesel_power_kw", cause)
