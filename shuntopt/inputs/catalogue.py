"""The catalogue of locomotives: the shipped entries, and the user's own."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Annotated, Any, TypeAlias

from pydantic import BeforeValidator, Field, ValidationInfo

from shuntopt.errors import InputError, suggestion
from shuntopt.inputs.documents import Document, read_toml
from shuntopt.inputs.figures import Figures
from shuntopt.inputs.model import Model, Reading
from shuntopt.inputs.tables import table_of
from shuntopt.inputs.validation import validate

SHIPPED = Path(__file__).with_name("locomotives.toml")


class Entry(Figures):
    """A locomotive in a catalogue."""

    name: str = Field(min_length=1, max_length=200, description="What `model` calls it.")
    other_names: tuple[str, ...] = Field((), description="Other spellings.")
    source: str | None = Field(None, description="Where the figures come from.")
    sources: dict[str, str] = Field(
        {}, description='By key, where it differs. One that starts with "assumed" is reported so.'
    )

    def figures(self) -> dict[str, Any]:
        return self.model_dump(mode="json", include=set(Figures.model_fields), exclude_none=True)

    def source_of(self, key: str) -> str:
        return self.sources.get(key) or self.source or "not stated"

    def is_assumed(self, key: str) -> bool:
        return self.source_of(key).lower().startswith("assumed")


class _TomlCatalogue(Model):
    locomotive: tuple[Entry, ...]


def _read_toml_entries(path: Path) -> tuple[Entry, ...]:
    document = Document(read_toml(path), path.parent)
    try:
        return validate(_TomlCatalogue, document)[0].locomotive
    except InputError as error:
        raise InputError(*(f"{path.name}, {mistake}" for mistake in error.mistakes)) from None


def _from_toml(value: Any, info: ValidationInfo) -> Any:
    if isinstance(value, str) and value.lower().endswith(".toml"):
        return _read_toml_entries((info.context or Reading()).folder / value)
    return value


Entries: TypeAlias = Annotated[tuple[Entry, ...], table_of(Entry), BeforeValidator(_from_toml)]


class OwnCatalogue(Model):
    catalogue: Entries | None = None


@cache
def shipped() -> tuple[Entry, ...]:
    return _read_toml_entries(SHIPPED)


def read(path: Path) -> tuple[Entry, ...]:
    """The entries of a TOML, CSV or Excel file."""
    document = Document({"catalogue": path.name}, path.parent)
    return validate(OwnCatalogue, document)[0].catalogue or ()


def _spelling(name: str) -> str:
    return "".join(letter for letter in name.casefold() if letter.isalnum())


def find(name: str, own: Sequence[Entry] | None = None) -> Entry:
    """The entry of that name, whatever its case, spaces and hyphens."""
    entries = (*(own or ()), *shipped())
    for entry in entries:
        if _spelling(name) in map(_spelling, (entry.name, *entry.other_names)):
            return entry
    hint = suggestion(name, dict.fromkeys(entry.name for entry in entries))
    raise InputError(f'"{name}" is not in the catalogue. {hint}')
