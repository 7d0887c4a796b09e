"""Tracks in other tools' formats, as rows of sections."""

from bisect import bisect_right
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

from pydantic import ValidationInfo

from shuntopt.errors import InputError
from shuntopt.inputs.documents import read_json
from shuntopt.inputs.model import Reading
from shuntopt.physics.units import KMH_PER_MS

Rows = list[dict[str, float]]

_METRES = {"m": 1.0, "km": 1000.0}
_FACTORS = {
    "position": _METRES,
    "velocity": {"km/h": 1.0, "m/s": KMH_PER_MS},
    "slope": {"permil": 1.0, "percent": 10.0},
    "radius at start": _METRES,
    "radius at end": _METRES,
}


def from_other_tools(value: Any, info: ValidationInfo) -> Any:
    """Read the path of such a file; leave anything else to the table reader."""
    if not isinstance(value, str) or not value.lower().endswith(".json"):
        return value
    reading: Reading = info.context or Reading()
    path = reading.folder / value
    keys = read_json(path)
    try:
        return _ttobench(keys, path, reading.notes)
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"{path.name} is not a TTOBench track: it has no {error}.") from None
    except (TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise InputError(f"{path.name} is not a TTOBench track: {error}.") from None


def _factor(path: Path, quantity: str, unit: str) -> float:
    if unit not in _FACTORS[quantity]:
        known = " or ".join(_FACTORS[quantity])
        raise InputError(f'{path.name}: the unit "{unit}" of {quantity} is not known. Use {known}.')
    return _FACTORS[quantity][unit]


def _series(keys: Mapping[str, Any], name: str, path: Path, *columns: str) -> list[list[float]]:
    """Rows of a position and the values that hold from there on."""
    factors = [_factor(path, c, keys[name]["units"][c]) for c in ("position", *columns)]
    rows = [
        [float(v) * f for v, f in zip(row, factors, strict=True)] for row in keys[name]["values"]
    ]
    if not rows or not all(this[0] < later[0] for this, later in pairwise(rows)):
        raise InputError(f'{path.name}: "{name}" needs rows in rising order of position.')
    return rows


def _ttobench(keys: Mapping[str, Any], path: Path, notes: list[str]) -> Rows:
    metres = _factor(path, "position", keys["stops"]["unit"])
    first_m, *passed_m, last_m = (metres * float(stop) for stop in keys["stops"]["values"])
    limits = _series(keys, "speed limits", path, "velocity")
    grades, curves = [[first_m, 0.0]], [[first_m, float("inf"), float("inf")]]
    if "gradients" in keys:
        grades = _series(keys, "gradients", path, "slope")
    if "curvatures" in keys:
        curves = _series(keys, "curvatures", path, "radius at start", "radius at end")
        notes.append(f"{path.name}: curves resist by 700/R ‰, and a transition by its mean.")
    if not max(limits[0][0], grades[0][0], curves[0][0]) <= first_m < last_m:
        raise InputError(f"{path.name}: the stops must rise, and lie where the track is described.")
    if passed_m:
        notes.append(
            f"{path.name}: the run goes from the first stop to the last, and passes "
            f"{len(passed_m)} between them without stopping."
        )
    changes_m = {row[0] for row in (*limits, *grades, *curves) if first_m < row[0] < last_m}
    sections = []
    for start_m, end_m in pairwise(sorted({first_m, *changes_m, last_m})):
        limit, grade, curve = (
            rows[bisect_right(rows, start_m, key=lambda row: row[0]) - 1]
            for rows in (limits, grades, curves)
        )
        bend = (1 / abs(curve[1]) + 1 / abs(curve[2])) / 2
        section = {
            "length_m": end_m - start_m,
            "grade_permille": grade[1],
            "speed_limit_kmh": limit[1],
        }
        sections.append(section | ({"curve_radius_m": 1 / bend} if bend > 1e-6 else {}))
    return sections
