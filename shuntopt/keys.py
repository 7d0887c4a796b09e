"""Reads a key such as `top_speed_kmh` as words and a unit."""

from typing import NamedTuple

# The ending of a key, its unit, and the most decimals that are worth showing.
_UNITS = {
    "kg_per_h": ("kg/h", 1),
    "t_per_h": ("t/h", 0),
    "g_per_kwh": ("g/kWh", 0),
    "n_per_t": ("N/t", 5),
    "s_per_kmh": ("s per km/h", 2),
    "kwh_per_s": ("kWh/s", 4),
    "t_per_year": ("t/year", 1),
    "h_per_year": ("h/year", 0),
    "h_per_day": ("h/day", 2),
    **{f"per_{unit}": (f"per {unit}", 4) for unit in ("kg", "t", "h", "m", "km")},  # prices
    "permille": ("‰", 1),
    "percent": ("%", 1),
    "kmh": ("km/h", 1),
    "kwh": ("kWh", 3),
    "ms2": ("m/s²", 2),
    "kw": ("kW", 0),
    "kn": ("kN", 1),
    "kg": ("kg", 3),
    "km": ("km", 1),
    "min": ("min", 1),
    "days": ("days", 1),
    "years": ("years", 1),
    "h": ("h", 2),
    "s": ("s", 1),
    "m": ("m", 2),
    "t": ("t", 1),
}
_WORDS = {"min": "least", "max": "greatest", "co2": "CO₂", "npv": "NPV"}
_PHRASES = {
    "accelerate_s": "acceleration time",
    "accelerate_m": "acceleration distance",
    "hold_s": "holding time",
    "hold_m": "holding distance",
    "coast_s": "coasting time",
    "coast_m": "coasting distance",
    "brake_s": "braking time",
    "brake_m": "braking distance",
}


class Meaning(NamedTuple):
    words: str
    unit: str
    most_decimals: int

    @property
    def heading(self) -> str:
        return f"{self.words}, {self.unit}" if self.unit else self.words


def meaning(key: str) -> Meaning:
    suffix = next((suffix for suffix in _UNITS if key.endswith(f"_{suffix}")), "")
    parts = key.removesuffix(f"_{suffix}").replace(".", ":_").split("_")
    words = _PHRASES.get(key) or " ".join(_WORDS.get(part, part) for part in parts)
    return Meaning(words[:1].upper() + words[1:], *_UNITS.get(suffix, ("", 4)))
