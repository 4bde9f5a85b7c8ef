"""Flat dataclasses as JSON objects, checked on the way back in."""

import dataclasses
import json
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias, TypeVar

import msgspec

from modelgen.errors import InputError, unknown_word

Record: TypeAlias = dict[str, Any]
T = TypeVar("T")


def parse_json(text: str) -> object:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from error
    except (RecursionError, ValueError) as error:
        raise InputError("not valid JSON: nested too deeply or a number too long") from error


def checked_keys(record: object, required: Iterable[str] = (), optional: Iterable[str] = ()) -> Record:
    """The record, once it is known to have every required key and no unknown one."""
    if not isinstance(record, dict):
        raise InputError("expected keys with values")
    known = [*required, *optional]
    for key in record:
        if key not in known:
            raise unknown_word("key", key, known)
    for key in required:
        if key not in record:
            raise InputError(f"the key '{key}' is missing")
    return record


def typed(value: object, expected: Any) -> Any:
    try:
        return msgspec.convert(value, expected)
    except msgspec.ValidationError as error:
        if isinstance(error.__cause__, InputError):
            raise error.__cause__ from None
        raise InputError(str(error).replace("`", "").replace("$.", "")) from error


def to_record(value: Any, kinds: Mapping[str, type]) -> Record:
    names = {cls: kind for kind, cls in kinds.items()}
    if type(value) not in names:
        raise InputError(f"a {type(value).__name__} cannot be stored in a file")
    return {"kind": names[type(value)], **dataclasses.asdict(value)}


def from_record(record: object, kinds: Mapping[str, type[T]]) -> T:
    if not isinstance(record, dict) or not isinstance(record.get("kind"), str):
        raise InputError(f"expected an object with a 'kind': one of {', '.join(kinds)}")
    fields = dict(record)
    kind = fields.pop("kind")
    if kind not in kinds:
        raise unknown_word("kind", kind, kinds)
    cls: Any = kinds[kind]
    checked_keys(fields, optional=[field.name for field in dataclasses.fields(cls)])
    value: T = typed(fields, cls)
    return value
