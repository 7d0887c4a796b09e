"""Constants and unit conversions."""

GRAVITY_MS2 = 9.81
KMH_PER_MS = 3.6
SECONDS_PER_HOUR = 3600.0


def weight_kn(mass_t: float) -> float:
    """Weight of a mass: m·g."""
    return mass_t * GRAVITY_MS2
