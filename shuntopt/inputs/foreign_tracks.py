"""Tracks in other tools' formats, as rows of sections: TTOBench's and railtoolkit's."""

import math
from bisect import bisect_right
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeAlias

from shuntopt.errors import InputError, suggestion
from shuntopt.inputs.schema import shown
from shuntopt.inputs.syntax import read_json, read_yaml
from shuntopt.physics.units import KMH_PER_MS

# Sections by the position at which each starts.
Sections: TypeAlias = dict[float, dict[str, float]]

SUFFIXES = (".json", ".yaml", ".yml")

_METRES = {"m": 1.0, "km": 1000.0}
_FACTORS = {
    "position": _METRES,
    "velocity": {"km/h": 1.0, "m/s": KMH_PER_MS},
    "slope": {"permil": 1.0, "percent": 10.0},
    "radius at start": _METRES,
    "radius at end": _METRES,
}
_TTOBENCH_KEYS = ("metadata", "altitude", "stops", "speed limits", "gradients", "curvatures")
_PATH_COLUMNS = ("position", "speed", "resistance")


def read_track(path: Path, part: str | None, notes: list[str]) -> Sections:
    is_json = path.suffix.lower() == ".json"
    keys = read_json(path) if is_json else read_yaml(path)
    is_ttobench = "stops" in keys or (is_json and "paths" not in keys)
    kind = "a TTOBench track" if is_ttobench else "a railtoolkit running path"
    if is_ttobench and part:
        raise InputError(f'{path.name} holds one track; leave out "#{part}".')
    try:
        return _ttobench(keys, path, notes) if is_ttobench else _running_path(keys, path, part)
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"{path.name} is not {kind}: it has no {error}.") from None
    except (TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise InputError(f"{path.name} is not {kind}: {error}.") from None


def _number(value: Any, place: str) -> float:
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError):
        number = math.nan
    if math.isnan(number):
        raise InputError(f"{place}: {shown(value)} is not a number.")
    return number


def _numbers(row: Any, columns: tuple[str, ...], place: str) -> list[float]:
    if not isinstance(row, list) or len(row) != len(columns):
        wanted = f"[{', '.join(columns)}], with decimal points"
        raise InputError(f"{place}: {shown(row)} is not allowed. Give {wanted}.")
    return [_number(value, f"{place}, {name}") for name, value in zip(columns, row, strict=True)]


def _require_rising(positions: list[float], place: str) -> None:
    for number, (before, own) in enumerate(pairwise(positions), 2):
        if own <= before:
            raise InputError(f"{place}, row {number}: positions must rise, and {own:g} does not.")


def _running_path(keys: Mapping[str, Any], path: Path, part: str | None) -> Sections:
    """Each row holds from its position on, and the last one ends the path."""
    place = f"{path.name}, characteristic_sections"
    rows: list[list[float]] = []
    for number, row in enumerate(_chosen(keys["paths"], path, part)["characteristic_sections"], 1):
        if isinstance(row, dict):  # a row with keys may name only what changes
            if unknown := sorted(row.keys() - _PATH_COLUMNS):
                hint = suggestion(unknown[0], _PATH_COLUMNS)
                raise InputError(f'{place}, row {number}: "{unknown[0]}" is not known. {hint}')
            before = dict(zip(_PATH_COLUMNS, rows[-1], strict=True)) if rows else {}
            row = [(before | row)[column] for column in _PATH_COLUMNS]
        rows.append(_numbers(row, _PATH_COLUMNS, f"{place}, row {number}"))
    if len(rows) < 2:
        raise InputError(f"{place}: give two or more rows; the last one ends the path.")
    _require_rising([row[0] for row in rows], place)
    return {
        start_m: {"length_m": end_m - start_m, "grade_permille": grade, "speed_limit_kmh": limit}
        for (start_m, limit, grade), (end_m, _, _) in pairwise(rows)
    }


def _chosen(paths: list[dict[str, Any]], path: Path, wanted: str | None) -> dict[str, Any]:
    ids = [str(each.get("id", each.get("name"))) for each in paths]
    found = [each for each, own in zip(paths, ids, strict=True) if wanted in (None, own)]
    if len(found) == 1:
        return found[0]
    if not paths:
        raise KeyError("paths")
    if not found:
        raise InputError(f'{path.name} has no path "{wanted}". {suggestion(wanted or "", ids)}')
    raise InputError(
        f"{path.name} holds several paths: {', '.join(ids)}. Name one by an id of its own, as in "
        f'"{path.name}#{ids[0]}".'
    )


def _factor(path: Path, quantity: str, unit: str) -> float:
    if unit not in _FACTORS[quantity]:
        known = " or ".join(_FACTORS[quantity])
        raise InputError(f'{path.name}: the unit "{unit}" of {quantity} is not known. Use {known}.')
    return _FACTORS[quantity][unit]


def _series(keys: Mapping[str, Any], name: str, path: Path, *columns: str) -> list[list[float]]:
    """Rows of a position and the values that hold from there on."""
    place, columns = f'{path.name}, "{name}"', ("position", *columns)
    factors = [_factor(path, column, keys[name]["units"][column]) for column in columns]
    rows = [
        [v * f for v, f in zip(_numbers(row, columns, f"{place}, row {n}"), factors, strict=True)]
        for n, row in enumerate(keys[name]["values"], 1)
    ]
    if not rows:
        raise InputError(f"{place}: there are no values.")
    _require_rising([row[0] for row in rows], place)
    return rows


def _stops_m(keys: Mapping[str, Any], path: Path) -> list[float]:
    place, stops = f'{path.name}, "stops"', keys["stops"]["values"]
    if not isinstance(stops, list) or len(stops) < 2:
        raise InputError(f"{place}: give a list of two or more.")
    metres = _factor(path, "position", keys["stops"]["unit"])
    stops_m = [metres * _number(stop, place) for stop in stops]
    _require_rising(stops_m, place)
    return stops_m


def _ttobench(keys: Mapping[str, Any], path: Path, notes: list[str]) -> Sections:
    first_m, *passed_m, last_m = _stops_m(keys, path)
    limits = _series(keys, "speed limits", path, "velocity")
    grades, curves = [[first_m, 0.0]], [[first_m, math.inf, math.inf]]
    if "gradients" in keys:
        grades = _series(keys, "gradients", path, "slope")
    if "curvatures" in keys:
        curves = _series(keys, "curvatures", path, "radius at start", "radius at end")
        notes.append(f"{path.name}: curves resist by 700/R ‰, and a transition by its mean.")
    if max(limits[0][0], grades[0][0], curves[0][0]) > first_m:
        raise InputError(f"{path.name}: the first stop must lie where the track is described.")
    if passed_m:
        notes.append(
            f"{path.name}: the run goes from the first stop to the last, and passes "
            f"{len(passed_m)} between them without stopping."
        )
    notes.extend(
        f'{path.name}: "{key}" is ignored. {suggestion(key, _TTOBENCH_KEYS)}'
        for key in keys
        if key not in _TTOBENCH_KEYS
    )
    changes_m = {row[0] for row in (*limits, *grades, *curves) if first_m < row[0] < last_m}
    sections = {}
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
        sections[start_m] = section | ({"curve_radius_m": 1 / bend} if bend > 1e-6 else {})
    return sections
