"""Time a call beside its peer and beside the floor, in one run."""

import os
import subprocess
import sys
import tempfile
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


class Process:
    """A call that runs Python with these arguments. If ``first``, it finds no compiled code."""

    # A child's peak starts from its parent's size, so a small parent stands between.
    _MEASURED = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], capture_output=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )

    def __init__(self, *arguments, first=False):
        self._command, self._first = [sys.executable, *arguments], first

    def __call__(self):
        self._run(self._command)

    def peak(self):
        """The most bytes of memory that the process occupies."""
        size = int(self._run([sys.executable, "-S", "-c", self._MEASURED, *self._command]))
        return size if sys.platform == "darwin" else size * 1024

    def _run(self, command):
        with tempfile.TemporaryDirectory() as empty:
            variables = os.environ | ({"NUMBA_CACHE_DIR": empty} if self._first else {})
            return subprocess.run(command, env=variables, check=True, capture_output=True).stdout


def best_times(*calls, seconds=1.5):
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


def timed(call):
    """The result of a call, and the processor seconds that it took."""
    start = time.process_time()
    return call(), time.process_time() - start


def peak_memory(call):
    """The result of a call, and the most bytes that it held at once."""
    if isinstance(call, Process):
        return None, call.peak()
    tracemalloc.start()
    try:
        return call(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def scipy_latin_hypercube(runs, factors, **options):
    """The usual peer."""
    from scipy.stats import qmc

    return lambda: qmc.LatinHypercube(factors, rng=1, **options).random(runs)
