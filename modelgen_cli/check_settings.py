"""The settings of `modelgen check`: its flags over [tool.modelgen.check] in the nearest pyproject.toml."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from modelgen.checks.findings import PROPERTIES, Thresholds
from modelgen.errors import located
from modelgen.readers.quantities import parse_tolerance
from modelgen.readers.toml_file import read_toml
from modelgen.records import checked_keys, typed
from modelgen_cli import arguments
from modelgen_cli.settings import Settings, choices, text

_TOLERANCES = {f"{name}_tolerance": parse_tolerance for name in ("dk", "df", *PROPERTIES)}


@dataclass(frozen=True)
class CheckSettings:
    thresholds: Thresholds
    skipped: list[str]
    is_strict: bool
    frequency_unit: str | None


def check_settings(flags: Settings) -> CheckSettings:
    values: dict[str, Any] = {}
    nearest = next(
        (path for folder in (Path.cwd(), *Path.cwd().parents) if (path := folder / "pyproject.toml").is_file()), None
    )
    if nearest and b"modelgen" in nearest.read_bytes().replace(b"\0", b""):
        content = read_toml(nearest)
        with located(f"{nearest}: [tool.modelgen.check]"):
            ours = checked_keys(typed(content.get("tool", {}), dict).get("modelgen", {}), optional=["check"])
            table = {key.replace("-", "_"): value for key, value in typed(ours.get("check", {}), dict).items()}
            checked_keys(table, optional=["strict", *(key for key, _, _ in arguments.CHECK)])
            values = _parsed(Settings(table, from_recipe=True))
    values |= _parsed(flags)
    thresholds = Thresholds(**{key.removesuffix("_tolerance"): values[key] for key in _TOLERANCES if key in values})
    return CheckSettings(thresholds, values.get("skip", []), values.get("strict", False), values.get("frequency_unit"))


def _parsed(settings: Settings) -> dict[str, Any]:
    return settings.given(
        skip=lambda names: choices("property", *PROPERTIES)(names.split(",") if isinstance(names, str) else names),
        strict=lambda value: typed(value, bool),
        frequency_unit=text,
        **_TOLERANCES,
    )
