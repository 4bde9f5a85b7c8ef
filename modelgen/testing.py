"""Assertions for pytest, or any other runner."""

from modelgen.checks.check import check
from modelgen.checks.findings import PROPERTIES, Thresholds
from modelgen.files import PathLike

__all__ = ["assert_causal", "assert_passive", "assert_physical"]


def assert_physical(path: PathLike, thresholds: Thresholds | None = None, *, strict: bool = False) -> None:
    """Causal, passive and reciprocal. With `strict`, an inconclusive verdict fails too."""
    __tracebackhide__ = True
    _assert(path, PROPERTIES, thresholds, strict)


def assert_causal(path: PathLike, thresholds: Thresholds | None = None, *, strict: bool = False) -> None:
    __tracebackhide__ = True
    _assert(path, ("causality",), thresholds, strict)


def assert_passive(path: PathLike, thresholds: Thresholds | None = None, *, strict: bool = False) -> None:
    __tracebackhide__ = True
    _assert(path, ("passivity",), thresholds, strict)


def _assert(path: PathLike, names: tuple[str, ...], thresholds: Thresholds | None, strict: bool) -> None:
    __tracebackhide__ = True
    findings = [finding for finding in check(path, thresholds).findings if finding.name in names]
    if bad := [finding for finding in findings if finding.fails(strict=strict)]:
        raise AssertionError("\n".join(f"{path}: {finding.verdict}: {finding}" for finding in bad))
