import time
from collections.abc import Callable, Iterator
from typing import TypeAlias, TypeVar

T = TypeVar("T")

# What was measured, and whether it meets its target.
Results: TypeAlias = Iterator[tuple[str, bool]]


def timed(work: Callable[[], T], repeats: int = 5) -> tuple[float, T]:
    """The best time, since other load only adds to it, and the last result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result
