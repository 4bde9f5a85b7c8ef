"""The errors and the warning that the library raises, and the checks behind bad input."""

import difflib
import math
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class ModelgenError(Exception):
    """Base of every error that is meant for the user. Its message is one line."""


class InputError(ModelgenError, ValueError):
    """A file or a value that cannot be used."""


class RangeError(InputError):
    """A number that is well formed but outside what is physical."""


class ToleranceError(ModelgenError):
    """No model was found that meets the tolerance."""


class SimulatorMissingError(ModelgenError):
    """A simulator is not installed. The message says how to install it."""


class ModelWarning(UserWarning):
    """A result that stands, with a limit that its user should know."""


def warn(message: str) -> None:
    warnings.warn(message, ModelWarning, stacklevel=3)


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file, line or flag in front of any error raised inside."""
    try:
        yield
    except (InputError, ToleranceError) as error:
        raise type(error)(f"{place}: {error}") from error


def require_positive(name: str, value: float) -> None:
    if not (math.isfinite(value) and value > 0):
        raise RangeError(f"{name} must be above zero, not {value:g}")


def require_at_least(name: str, value: float, lowest: float = 0.0) -> None:
    if not (math.isfinite(value) and value >= lowest):
        raise RangeError(f"{name} must be {lowest:g} or more, not {value:g}")


def require_between(name: str, value: float, lowest: float, highest: float, unit: str = "") -> None:
    if not lowest <= value <= highest:
        raise RangeError(f"{name} must lie between {lowest:g} and {highest:g}{unit}, not {value:g}{unit}")


def unknown_word(what: str, word: object, known: Iterable[str]) -> InputError:
    """An error for a misspelt word that names the nearest right one, or else all of them."""
    choices = list(known)
    nearest = difflib.get_close_matches(str(word).lower(), choices, n=1)
    hint = f"did you mean '{nearest[0]}'?" if nearest else f"use one of {', '.join(choices)}"
    return InputError(f"unknown {what} {word!r}; {hint}")
