"""Timing, peak memory, and tables of the results."""

import tracemalloc
from collections.abc import Callable
from statistics import median
from time import perf_counter, sleep
from typing import Any

Work = Callable[[], Any]

_REST = 0.3  # seconds until one turn's BLAS threads, which would slow the next, stop spinning


def once(work: Work) -> tuple[float, Any]:
    start = perf_counter()
    result = work()
    return perf_counter() - start, result


def seconds(work: Work) -> float:
    return median_of(lambda: once(work)[0])


def median_of(timed: Callable[[], float], *earlier: float) -> float:
    """Of at least three runs, and of as many as fit in a second."""
    times = list(earlier)
    while len(times) < 3 or sum(times) < 1:
        times.append(timed())
    return median(times)


def in_turns(*timed: Callable[[], float]) -> list[float]:
    """Each one's median. They take short turns, so that a slow spell of the machine hits all."""
    times: list[list[float]] = [[] for _ in timed]
    end, turns = perf_counter() + 6, 0
    while turns < 3 or perf_counter() < end:
        turns += 1
        for run, own in zip(timed, times, strict=True):
            sleep(_REST)
            turn_end = perf_counter() + 0.2
            while perf_counter() < turn_end:
                own.append(run())
    return [median(own) for own in times]


def peak_bytes(work: Work) -> int:
    """The most that Python and NumPy hold at once beyond what they held before."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def duration(time: float) -> str:
    return f"{time:.3g} s" if time >= 0.9995 else f"{1e3 * time:.3g} ms"


def heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    row("---", *["---:"] * (len(columns) - 1))


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
