"""Sections, roughness and metal from one line of text, such as 'microstrip w=3mm h=1.55mm t=50um'."""

import dataclasses
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from modelgen.errors import InputError, located, unknown_word
from modelgen.materials.roughness import ROUGHNESS_MODELS, Roughness
from modelgen.readers.quantities import CONDUCTIVITY, LENGTH, NUMBER
from modelgen.readers.toml_file import read_toml
from modelgen.sections.kinds import SECTIONS, SIZE_SYMBOLS
from modelgen.sections.section import Section

T = TypeVar("T")

_SWITCH = {"on": True, "true": True, "off": False, "false": False}


def parse_section(spec: object, folder: Path = Path()) -> Section:
    """From a line of text, a table with a `kind`, or the name of a TOML file that holds such a table."""
    if isinstance(spec, str) and (spec.lower().endswith(".toml") or ("=" not in spec and _is_file(folder / spec))):
        table = read_toml(folder / spec)
        with located(folder / spec):
            return _build(table["section"] if set(table) == {"section"} else table, SECTIONS, "section")
    return _build(spec, SECTIONS, "section")


def parse_roughness(spec: object) -> Roughness | None:
    if isinstance(spec, str) and spec.strip().lower() in ("smooth", "none"):
        return None
    return _build(spec, ROUGHNESS_MODELS, "roughness")


def parse_metal_conductivity(text: object) -> float:
    return math.inf if str(text).strip().lower() in ("perfect", "inf") else CONDUCTIVITY(text)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _build(spec: object, kinds: Mapping[str, type[T]], what: str) -> T:
    settings = list(spec.items()) if isinstance(spec, dict) else _settings(str(spec))
    kind = next((str(value).strip().lower() for key, value in settings if key.lower() == "kind"), "")
    if not kind or kind.startswith("diff"):
        raise InputError(f"the kind of {what} must be one of {', '.join(kinds)}" + (f", not {kind}" if kind else ""))
    if kind not in kinds:
        raise unknown_word(f"kind of {what}", kind, kinds)
    cls: Any = kinds[kind]
    fields = dataclasses.fields(cls)
    symbols = {SIZE_SYMBOLS.get(field.name, field.name): field.name for field in fields}
    names = symbols | {field.name: field.name for field in fields}
    values: dict[str, object] = {}
    for key, value in settings:
        if key.lower() == "kind":
            continue
        if key.lower() not in names:
            raise unknown_word(f"key of a {kind}", key, symbols)
        if names[key.lower()] in values:
            raise InputError(f"{key} is given twice")
        with located(key):
            values[names[key.lower()]] = _value(names[key.lower()], value)
    required = {field.name for field in fields if field.default is dataclasses.MISSING}
    if missing := [symbol for symbol, name in symbols.items() if name in required - set(values)]:
        needed = " ".join(f"{symbol}=..." for symbol, name in symbols.items() if name in required)
        raise InputError(f"{', '.join(missing)} not given; write '{kind} {needed}'")
    built: T = cls(**values)
    return built


def _settings(text: str) -> list[tuple[str, Any]]:
    kind, *rest = re.split(r"[\s,;]+(\w+)\s*=", text.strip())
    return [("kind", kind), *zip(rest[::2], rest[1::2], strict=True)]


def _value(name: str, text: object) -> object:
    if name == "dispersion":
        if str(text).strip().lower() not in _SWITCH:
            raise InputError(f"write on or off, not {text!r}")
        return _SWITCH[str(text).strip().lower()]
    return NUMBER(text) if name == "surface_ratio" else LENGTH(text)
