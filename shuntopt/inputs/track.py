"""The track as the user gives it."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any, TypeAlias

from pydantic import AfterValidator, Field, ValidationError, ValidationInfo

from shuntopt.errors import InputError
from shuntopt.inputs import foreign_tracks
from shuntopt.inputs.limits import MOST_SECTIONS
from shuntopt.inputs.model import Flag, Mistake, Model, Number, Reading
from shuntopt.inputs.schema import schema_of
from shuntopt.inputs.tables import table_of
from shuntopt.inputs.tables.reader import TableReader
from shuntopt.inputs.validation import dotted, explain

TIGHTEST_CURVE_M = 15


def _real_curve(radius_m: float) -> float:
    if 0 < radius_m < TIGHTEST_CURVE_M:
        raise ValueError(f"a radius of {radius_m:g} m is too tight. Give 0 for straight track.")
    return radius_m


Length: TypeAlias = Annotated[Number, Field(ge=0.001, le=2_000_000)]
Grade: TypeAlias = Annotated[Number, Field(ge=-150, le=150)]
Speed: TypeAlias = Annotated[Number, Field(ge=0.5, le=400)]
Radius: TypeAlias = Annotated[Number, Field(ge=0, le=1_000_000), AfterValidator(_real_curve)]


class Section(Model):
    """A length of track with one grade and one limit."""

    length_m: Length = Field(description="Length of the section.")
    grade_permille: Grade = Field(0, description="Grade; positive is uphill.")
    speed_limit_kmh: Speed | None = Field(None, description="Default: the track's or the move's.")
    curve_radius_m: Radius | None = Field(None, description="Empty or 0 on straight track.")
    extra_resistance_permille: Number = Field(
        0, ge=0, le=100, description="Turnouts and the like, in N/kN; acts in both directions."
    )


def _read(path: Path, part: str | None, validate: Callable[[Any], Any], reading: Reading) -> Any:
    if path.suffix.lower() not in foreign_tracks.SUFFIXES:
        reader = TableReader(Section, MOST_SECTIONS, is_profile=True)
        return reader.read(path, part, validate, reading)
    sections = foreign_tracks.read_track(path, part, reading.notes)
    starts_m = list(sections)

    def place(steps: Sequence[str | int]) -> str:
        start = [f"the section from {starts_m[int(steps[0])]:.10g} m"] if steps else []
        return ", ".join(filter(None, [path.name, *start, dotted(steps[1:])]))

    try:
        return validate(list(sections.values()))
    except ValidationError as error:
        schema = {"type": "array", "items": schema_of(Section), "maxItems": MOST_SECTIONS}
        raise InputError(*explain(error, schema, place)) from None


def _counted(sections: tuple[Section, ...], info: ValidationInfo) -> tuple[Section, ...]:
    """Each move that names a track has its own copy of it, so the limit is on all together."""
    reading: Reading = info.context or Reading()
    reading.counts[Section] += len(sections)
    if reading.counts[Section] > MOST_SECTIONS:
        raise InputError(f"The tracks have too many sections: the limit is {MOST_SECTIONS} in all.")
    return sections


Sections: TypeAlias = Annotated[
    tuple[Section, ...],
    Field(min_length=1, max_length=MOST_SECTIONS),
    table_of(Section, MOST_SECTIONS, _read),
    AfterValidator(_counted),
]


def missing_limits(sections: Sections | None, default_kmh: float | None) -> Iterator[Mistake]:
    """Every section needs a limit: its own, or the default."""
    if default_kmh is not None:
        return
    if sections is None:
        yield Mistake("speed_limit_kmh", "missing.")
    elif bare := [n for n, section in enumerate(sections, 1) if section.speed_limit_kmh is None]:
        yield Mistake("speed_limit_kmh", f"missing, and section {bare[0]} has no limit of its own.")


class Track(Model):
    """One uniform length, or a table of sections."""

    RIVALS = ((("sections",), ("length_m", "grade_permille", "curve_radius_m")),)

    length_m: Length | None = Field(None, description="Length of a uniform track.")
    grade_permille: Grade | None = Field(None, description="Its grade, uphill positive; default 0.")
    curve_radius_m: Radius | None = Field(None, description="Its radius, if it is curved.")
    speed_limit_kmh: Speed | None = Field(
        None, description="The limit wherever a section names none."
    )
    sections: Sections | None = Field(None, description="The profile, in place of `length_m`.")
    reverse: Flag = Field(False, description="Run from the far end, with the grades negated.")

    def mistakes(self) -> Iterator[Mistake]:
        if self.length_m is None and self.sections is None:
            yield Mistake("length_m", "missing. Give it, or a table of sections.")
        yield from missing_limits(self.sections, self.speed_limit_kmh)
