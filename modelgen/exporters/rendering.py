"""The templates, and the filters that keep users' text from becoming code."""

import re
import unicodedata
from functools import cache
from importlib.metadata import version
from importlib.resources import files

from jinja2 import Environment, FunctionLoader, StrictUndefined

_LONGEST_COMMENT = 300


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(**values)


def identifier(text: str) -> str:
    """A name that every simulator takes."""
    name = re.sub(r"[^A-Za-z0-9_]+", "_", _ascii(text)).strip("_")
    # Octave takes 63 characters, and SPICE reads gnd as node 0.
    return (name if name[:1].isalpha() and name.lower() != "gnd" else f"model_{name}")[:63].rstrip("_")


def comment(text: str) -> str:
    """One line of printable ASCII. A backslash goes too, because it can join the next line to a comment."""
    line = " ".join(re.sub(r"[^ -~]", " ", _ascii(text)).replace("\\", "/").split())
    return line if len(line) <= _LONGEST_COMMENT else line[: _LONGEST_COMMENT - 3] + "..."


def printable(text: str) -> str:
    """Without the control characters that XML forbids."""
    return "".join(character if character.isprintable() else " " for character in text)


def number(value: float) -> str:
    """With a plain exponent: SPICE reads the suffix M as milli."""
    return f"{value + 0.0:.15g}"


def _ascii(text: str) -> str:
    return unicodedata.normalize("NFKD", text).replace("μ", "u").encode("ascii", "ignore").decode()


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FunctionLoader(lambda name: (files("modelgen.templates") / f"{name}.j2").read_text("utf-8")),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(comment=comment, printable=printable, number=number)
    environment.globals["version"] = version("si-modelgen")
    return environment
