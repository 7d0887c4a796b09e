"""What the benchmarks share."""

import os
import platform
import time
from collections.abc import Callable


def best_s(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest of a few runs, which is the one that other programs disturbed least."""
    times_s = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times_s.append(time.perf_counter() - start)
    return min(times_s)


def machine() -> str:
    return (
        f"{os.cpu_count()} logical cores, {platform.machine()}, Python {platform.python_version()}"
    )
