"""Work that is shared among threads, and how many the user allows. No result depends on that."""

import contextvars
import os
import sys
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TypeVar

from graticule.runtime.blas import blas_thread_counts

Item = TypeVar("Item")
Result = TypeVar("Result")

LEAST_SHARE = 2**17
"""The fewest array entries that repay starting a thread."""

_SHARING = contextvars.ContextVar("sharing", default=False)


def thread_count() -> int:
    """The processors that this process may use, or the least limit that the user has set.

    The limits are ``NUMBA_NUM_THREADS``, ``OMP_NUM_THREADS``, ``numba.set_num_threads`` and
    ``threadpoolctl.threadpool_limits``. Neither package is loaded in order to ask.
    """
    limits = [len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1]
    for name in ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS"):
        with suppress(ValueError):
            limits.append(int(os.environ.get(name, "").partition(",")[0]))
    if numba := sys.modules.get("numba"):
        # Asking for the number would start numba's own threads, unless it has been set.
        with suppress(ValueError, AttributeError):
            numba.threading_layer()
            limits.append(numba.get_num_threads())
    if "threadpoolctl" in sys.modules:
        limits += blas_thread_counts()
    return min(limit for limit in limits if limit > 0)


def in_parallel(
    function: Callable[[Item], Result], items: Iterable[Item], entries: int
) -> list[Result]:
    """``function`` of each of ``items``, in order, for a job of about ``entries`` array entries.

    Items are taken in order and one at a time, when a thread is free. So a generator of items may
    make random draws, and only the items in hand take memory. No thread outlives the call, which
    keeps forking safe. If several items fail, the error is that of the first.

    >>> in_parallel(abs, [-1, 2, -3], entries=10**6)
    [1, 2, 3]
    """
    shares = 1 if _SHARING.get() else entries // LEAST_SHARE
    if isinstance(items, range | list | tuple):
        shares = min(shares, len(items))
    if shares < 2 or (count := min(shares, thread_count())) < 2:
        return list(map(function, items))

    waiting, turn, taken = iter(items), threading.Lock(), 0
    results: dict[int, Result] = {}
    errors: dict[int, BaseException] = {}

    def work() -> None:
        nonlocal taken
        _SHARING.set(True)
        position = -1
        try:
            while not errors:
                with turn:
                    position, taken = taken, taken + 1
                    try:
                        item = next(waiting)
                    except StopIteration:
                        return
                results[position] = function(item)
                del item
        except BaseException as error:
            errors[position if isinstance(error, Exception) else -1] = error

    started = []
    try:
        with suppress(RuntimeError):  # The system has no more threads to give.
            for _ in range(count - 1):
                thread = threading.Thread(target=contextvars.copy_context().run, args=(work,))
                thread.start()
                started.append(thread)
        contextvars.copy_context().run(work)
    except BaseException as interruption:
        errors[-1] = interruption
    for thread in started:
        thread.join()
    if errors:
        raise errors[min(errors)]
    return [results[position] for position in range(len(results))]
