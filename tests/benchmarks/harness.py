"""Time a call beside its peer and beside the floor, in one run."""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Case:
    """One comparison. ``ours`` and ``peer`` take a scale, 1 or 10, and return the call to time.

    Set-up, imports of the peer included, belongs before the call that they return.
    """

    name: str
    ours: Callable[[int], Callable[[], object]]
    peer_name: str
    peer: Callable[[int], Callable[[], object]]
    target: float | None = None
    """The most our time may be at scale 1, as a multiple of the peer's."""
    memory_target: float | None = None
    """The most our peak memory may be at scale 1, as a multiple of the result's size."""
    peer_memory_target: float | None = None
    """The most our peak memory may be at scale 1, as a multiple of the peer's."""
    growth_target: float | None = None
    """The most our time and memory may grow from scale 1 to scale 10."""
    scales: tuple[int, ...] = (1, 10)
    peer_scales: tuple[int, ...] = (1, 10)


def best_times(*calls, seconds=3.0):
    """The best time of each call, taken in turns after a warm-up, for about ``seconds`` in all."""
    best = [once(call) for call in calls]
    rounds = int(np.clip(seconds / sum(best), 1, 25))
    for _ in range(max(rounds, 3 if sum(best) < 5 else 1)):
        best = [
            old if old > 20 else min(old, once(call)) for old, call in zip(best, calls, strict=True)
        ]
    return best


def once(call):
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def peak_memory(call):
    """The result of a call, and the most bytes that it held at once."""
    tracemalloc.start()
    try:
        return call(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def scipy_latin_hypercube(runs, factors, **options):
    """The usual peer."""
    from scipy.stats import qmc

    return lambda: qmc.LatinHypercube(factors, rng=1, **options).random(runs)
