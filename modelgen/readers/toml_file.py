"""TOML files in any common encoding."""

import re
import tomllib

from modelgen.errors import InputError
from modelgen.files import PathLike, read_text
from modelgen.records import Record


def read_toml(path: PathLike) -> Record:
    # Text pasted from a web page or a mail has no-break spaces around its equals signs.
    text = re.sub(r"(?m)^[^\"'\n]*", lambda unquoted: unquoted[0].replace("\xa0", " "), read_text(path))
    if damaged := re.search("(?m)^[^#\n]*\ufffd", text):
        line = text.count("\n", 0, damaged.start()) + 1
        raise InputError(f"{path}: line {line}: a character cannot be decoded; save the file as UTF-8")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        hint = 'a value with a unit needs straight quotes, like "3mm", and a Windows path single ones'
        raise InputError(f"{path}: not valid TOML: {error}; {hint}") from error
    except (RecursionError, ValueError) as error:
        raise InputError(f"{path}: not valid TOML: nested too deeply or a number too long") from error
