"""What the peers' scripts share. Each is run as SCRIPT FOLDER REPEATS, and prints one JSON object."""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy
import threadpoolctl

T = TypeVar("T")


def path(name: str) -> Path:
    return Path(sys.argv[1], name)


def timed(work: Callable[[], T]) -> tuple[list[float], T]:
    """The seconds of each repeat, and the last result. With 0 repeats it goes on for half a second."""
    seconds: list[float] = []
    repeats = int(sys.argv[2])
    total = 0.0
    while len(seconds) < repeats if repeats else total < 0.5:
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
        total += seconds[-1]
    return seconds, result


def excess(a: numpy.ndarray, left: numpy.ndarray, right: numpy.ndarray) -> str:
    """How far the Frobenius error of a product is above the optimal one."""
    slab = 1000
    squares = sum(numpy.linalg.norm(a[i : i + slab] - left[i : i + slab] @ right) ** 2 for i in range(0, len(a), slab))
    return f"error {numpy.sqrt(squares) / numpy.load(path('optimal.npy')).item() - 1:.1e} above optimal"


def report(seconds: list[float], peer: str, quality: str) -> None:
    blas = next(pool for pool in threadpoolctl.threadpool_info() if pool["user_api"] == "blas")
    about = f"{peer} on {blas['internal_api']} {blas['version']} ({blas.get('architecture')})"
    print(json.dumps({"seconds": seconds, "about": f"{about}, {blas['num_threads']} threads: {quality}"}))


def report_fastest(ways: dict[str, Callable[[], T]], error_of: Callable[[T], float], limit: float) -> None:
    """Reports the fastest way whose error is within the limit."""
    passed = []
    for name, way in ways.items():
        try:
            seconds, result = timed(way)
        except numpy.linalg.LinAlgError:
            continue
        if (error := error_of(result)) <= limit:
            passed.append((numpy.median(seconds), seconds, name, error))
    if not passed:
        sys.exit(f"none of {list(ways)} reached {limit}")
    _, seconds, name, error = min(passed)
    report(seconds, name, f"error {error:.1e}")
