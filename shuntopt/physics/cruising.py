"""The steady speed that is worth holding when time has a price in energy."""

import math

import numpy as np

from shuntopt.physics.consist import Consist
from shuntopt.physics.forces import wheel_power_kw
from shuntopt.physics.units import KMH_PER_MS


def time_price_kw(consist: Consist, hold_kmh: float) -> float:
    """V²·W′(V): the energy, in kJ, that one more second saves a train that holds V."""
    rise_kn = hold_kmh * (consist.resistance_b_kn + 2 * consist.resistance_c_kn * hold_kmh)
    return wheel_power_kw(rise_kn, hold_kmh)


def hold_speed_kmh(consist: Consist, price_kw: float) -> float:
    """The inverse of `time_price_kw`; infinite if resistance does not grow with speed."""
    if consist.resistance_b_kn == consist.resistance_c_kn == 0:
        return math.inf
    cubic = [2 * consist.resistance_c_kn, consist.resistance_b_kn, 0, -KMH_PER_MS * price_kw]
    return float(np.roots(cubic).real.max())
