"""Read the workflow's config as people type it, and refuse a wrong one by name."""

import copy
import difflib
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

Config = dict[str, Any]
Schema = dict[str, Any]
Location = Sequence[str | int]


def load_config(raw: Mapping[str, Any], schema_path: str | Path) -> Config:
    """Return `raw` with numbers parsed and defaults filled in.

    Raises
    ------
    ValueError
        With one line for each fault, naming its key.
    """
    schema = _read_schema(Path(schema_path))
    config = _normalize(raw, schema, ())
    faults = [
        fault
        for error in Draft202012Validator(schema).iter_errors(config)
        for fault in _describe(error)
    ]
    faults = faults or list(_contradictions(config))
    if faults:
        raise ValueError("\n".join(faults))
    for entry in config["datasets"].values():
        if entry["path"].startswith("~/"):
            entry["path"] = str(Path(entry["path"]).expanduser())
    return config


def _read_schema(path: Path) -> Schema:
    """Read a schema, with the files that it refers to put in place."""

    def inline(node: Any) -> Any:
        if not isinstance(node, dict):
            return node
        if "$ref" in node:
            return _read_schema(path.parent / node["$ref"])
        return {key: inline(child) for key, child in node.items()}

    return inline(yaml.safe_load(path.read_text(encoding="utf-8")))


def _normalize(value: Any, schema: Schema, location: Location) -> Any:
    """Convert only where the schema asks for it, so that a path such as `1e3` stays text."""
    branches = {kind: branch for branch in schema.get("anyOf", [schema]) for kind in _types(branch)}
    if "object" in branches and (value is None or isinstance(value, Mapping)):
        return _normalize_mapping(value or {}, branches["object"], location)
    if "array" in branches and isinstance(value, list):
        items = branches["array"].get("items", {})
        return [_normalize(item, items, [*location, i]) for i, item in enumerate(value)]
    if "number" in branches or "integer" in branches:
        return _as_number(value, "number" not in branches, location)
    if set(branches) == {"array"} and isinstance(value, str | int | float):
        return _normalize([value], schema, location)
    return value


def _types(schema: Schema) -> list[str]:
    kinds = schema.get("type", [])
    return [kinds] if isinstance(kinds, str) else kinds


def _normalize_mapping(mapping: Mapping[Any, Any], schema: Schema, location: Location) -> Config:
    known = schema.get("properties", {})
    others = schema.get("additionalProperties") or {}
    normalized = {}
    for key, value in mapping.items():
        if not isinstance(key, str):
            # Its spelling is lost by now: YAML turns 010 into 8, and no into False.
            raise ValueError(
                f"{_name(location)}: YAML read the name {key} as {type(key).__name__}, "
                "not as text. Put it in quotes."
            )
        normalized[key] = _normalize(value, known.get(key, others), [*location, key])
    for key, child in known.items():
        if "default" in child:
            normalized.setdefault(key, copy.deepcopy(child["default"]))
    return normalized


def _as_number(value: Any, whole: bool, location: Location) -> Any:
    """Parse `1e9`, which YAML 1.1 takes for text. What is no number is left to the schema."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        return value
    if whole and isinstance(value, int):
        return value
    try:
        number = float(value)
    except (ValueError, OverflowError):
        return value
    if not math.isfinite(number):
        raise ValueError(f"{_name(location)}: {value} is not a finite number.")
    return int(number) if whole and number.is_integer() else number


def _describe(error: ValidationError) -> Iterator[str]:
    location = list(error.absolute_path)
    schema = error.schema
    if error.validator == "additionalProperties":
        known = list(schema["properties"])
        for key in error.instance:
            if key not in known:
                yield f"{_name([*location, key])}: unknown key. {_suggest(key, known)}"
    elif error.instance is None:
        yield f"{_name(location)}: the value is empty. Give one, or remove the key."
    elif error.validator in ("anyOf", "pattern") and "description" in schema:
        yield f"{_name(location)}: {error.instance!r} must be {schema['description']}."
    elif error.validator == "type" and "string" in _types(schema):
        yield f"{_name(location)}: {error.instance} must be text. Put it in quotes."
    else:
        yield f"{_name(location)}: {error.message}."


def _contradictions(config: Config) -> Iterator[str]:
    """Faults that involve two keys, which a schema cannot see."""
    scenarios = list(config["string"]["scenarios"])
    grids = config["mode_error"]["lam"]
    for key, names in (("string.compare", config["string"]["compare"]), ("mode_error.lam", grids)):
        for name in names:
            if name not in scenarios:
                yield f"{key}: {name} is not in string.scenarios. {_suggest(name, scenarios)}"
    if not any(grids.values()):
        yield "mode_error.lam: every list is empty. Give at least one scenario a λ."
    sparse = config["sparse_line"]
    if not sparse["window"][0] < sparse["window"][1] < sum(sparse["lengths"]):
        yield "sparse_line.window: give a start and then an end, in metres, both inside the line."
    if sparse["sensor_step"] >= sparse["n_positions"]:
        yield "sparse_line.sensor_step: this leaves one sensor. Make it less than n_positions."
    for study, sources in config.get("measured", {}).get("studies", {}).items():
        for source in sources:
            if source not in config["measured"]["sources"]:
                yield f"measured.studies.{study}: {source} is not in measured.sources."


def _suggest(word: str, known: list[str]) -> str:
    close = difflib.get_close_matches(word, known, n=1)
    return f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(known)}."


def _name(location: Location) -> str:
    parts = (f"[{part}]" if isinstance(part, int) else f".{part}" for part in location)
    return "".join(parts).removeprefix(".") or "config"
