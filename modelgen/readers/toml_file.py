"""TOML files in any common encoding."""

import tomllib

from modelgen.errors import InputError
from modelgen.files import PathLike, read_text
from modelgen.records import Record


def read_toml(path: PathLike) -> Record:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        hint = 'a value with a unit needs straight quotes, like "3mm", and a Windows path single ones'
        raise InputError(f"{path}: not valid TOML: {error}; {hint}") from error
    except (RecursionError, ValueError) as error:
        raise InputError(f"{path}: not valid TOML: nested too deeply or a number too long") from error
