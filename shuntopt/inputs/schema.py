"""What a key allows, in words, from its model's JSON schema. Errors and the manual share it."""

import json
from collections.abc import Sequence
from functools import cache
from itertools import zip_longest
from typing import Any, TypeAlias

from pydantic import BaseModel

Schema: TypeAlias = dict[str, Any]

_BOUNDS = {
    "exclusiveMinimum": "above",
    "minimum": "at least",
    "exclusiveMaximum": "below",
    "maximum": "at most",
}
# pydantic keeps its own names for the bounds of a type that has a validator.
_LONG_NAMES = dict(zip(("gt", "ge", "lt", "le"), _BOUNDS, strict=True))


@cache
def schema_of(model: type[BaseModel]) -> Schema:
    """The model's schema with references filled in, and "or nothing" left out."""
    root = model.model_json_schema()

    def expand(node: Any) -> Any:
        if isinstance(node, list):
            return [expand(item) for item in node]
        if not isinstance(node, dict):
            return node
        own = {
            _LONG_NAMES.get(k, k): expand(v) for k, v in node.items() if k not in ("$ref", "$defs")
        }
        if "$ref" in node:
            return expand(root["$defs"][node["$ref"].rpartition("/")[2]]) | own
        options = [option for option in own.pop("anyOf", []) if option.get("type") != "null"]
        if len(options) == 1:
            return options[0] | own
        return own | {"anyOf": options} if options else own

    expanded: Schema = expand(root)
    return expanded


def descend(schema: Schema, path: Sequence[str | int]) -> tuple[Schema, list[str | int]]:
    """Follow a path of keys and row numbers as far as it goes; return the end and the way there."""
    followed: list[str | int] = []
    for step, following in zip_longest(path, path[1:]):
        if "anyOf" in schema and isinstance(following, int):  # the step names one of the types
            schema = next((option for option in schema["anyOf"] if "items" in option), schema)
            continue
        if isinstance(step, int) and "items" in schema:
            schema = schema["items"]
        elif step in schema.get("properties", ()):
            schema = schema["properties"][step]
        elif isinstance(schema.get("additionalProperties"), dict):
            schema = schema["additionalProperties"]
        else:
            break
        followed.append(step)
    return schema, followed


def shown(value: object) -> str:
    """A value as the user would type it, cut short if it is long."""
    if isinstance(value, float):
        return f"{value:.12g}"
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 60 else f"{text[:57]}..."


def allowed(schema: Schema) -> str:
    """Such as "a number above 0 and at most 2000"."""
    if "anyOf" in schema:
        return ", or ".join(allowed(option) for option in schema["anyOf"])
    if "const" in schema or "enum" in schema:
        *first, last = map(shown, schema.get("enum", [schema.get("const")]))
        return f"{', '.join(first)} or {last}" if first else last
    match schema.get("type"):
        case "number" | "integer" as kind:
            bounds = [
                f"{word} {shown(schema[key])}" for key, word in _BOUNDS.items() if key in schema
            ]
            noun = "a number" if kind == "number" else "a whole number"
            return f"{noun} {' and '.join(bounds)}".strip().replace("number at", "number of at")
        case "array":
            return _allowed_list(schema)
        case "string":
            return (
                f"text of up to {schema['maxLength']} characters"
                if "maxLength" in schema
                else "text"
            )
        case "boolean":
            return "true or false"
    return "a section with keys of its own"


def _allowed_list(schema: Schema) -> str:
    items: Schema = schema.get("items") or next(iter(schema.get("prefixItems", [])), {})
    least, most = schema.get("minItems", 0), schema.get("maxItems")
    count = f"{least} to {most} " if most else f"{least} or more " if least else ""
    count = f"{least} " if least == most else count
    if "properties" in items:
        return f"a table of {count}rows: a list, or the path of a file"
    return f"a list of {count}values, each {allowed(items)}"
