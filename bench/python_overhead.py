"""Times the Python package's queries beside the C++ calls, on the same positions and in turns.

The arguments are bench/python_overhead.cpp as a shared library, and then problem files.
"""

import ctypes
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

import clearway
import numpy as np

BATCH = 1 << 20
SINGLES = 1 << 14


def nanoseconds(calls: list[Callable[[], object]], counts: list[int]) -> list[float]:
    def timed(call: Callable[[], object]) -> float:
        begin = time.perf_counter()
        call()
        return time.perf_counter() - begin

    rounds = [[timed(call) for call in calls] for _ in range(21)]
    return [
        1e9 * statistics.median(times) / n
        for times, n in zip(zip(*rounds, strict=True), counts, strict=True)
    ]


def measure(native: ctypes.CDLL, file: str) -> list[float]:
    space = clearway.ConfigurationSpace(clearway.load_problem(file).scene, threads=1, backend="cpu")
    native.build(file.encode())
    points = np.random.default_rng(1).uniform(space.bounds.min, space.bounds.max, (BATCH, 3))
    address = ctypes.c_void_p(points.ctypes.data)
    rows = list(points[:SINGLES])
    return nanoseconds(
        [
            lambda: native.ask_batch(address, BATCH),
            lambda: space.are_free(points),
            lambda: native.ask_each(address, SINGLES),
            lambda: [space.is_free(row) for row in rows],
        ],
        [BATCH, BATCH, SINGLES, SINGLES],
    )


def main() -> None:
    native = ctypes.CDLL(sys.argv[1])
    print(
        "| problem | batch: C++ | Python | times as long | single: C++ | Python |\n|---|--:|--:|--:|--:|--:|"
    )
    for file in sys.argv[2:]:
        batch, from_python, single, called = measure(native, file)
        print(
            f"| {Path(file).stem} | {batch:.1f} | {from_python:.1f} | {from_python / batch:.2f} | {single:.0f} | {called:.0f} |"
        )


main()
