"""The threads of the BLAS libraries, which multiply and factorise NumPy's and SciPy's matrices."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

_turn = threading.RLock()


def _free_the_turn() -> None:
    """A forked process lacks the thread whose turn it may have been, and would wait for ever."""
    global _turn
    _turn = threading.RLock()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_free_the_turn)


def blas_thread_counts() -> list[int]:
    """How many threads each library that is loaded may use, or 0 if it does not say."""
    return [library.num_threads or 0 for library in _loaded(len(sys.modules)).lib_controllers]


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Limit the libraries that are loaded by now, for one step of a search or a fit.

    How a product is shared among threads changes its rounding, and so the course of a search. And
    NumPy and SciPy may each have a library, whose idle threads then slow the other's.

    The limit may be the whole process's, and only the thread that set it may be able to lift it.
    So steps in several threads take turns, unless there is nothing to limit. A user's own code,
    which may never return, must therefore stay outside.
    """
    with _turn:
        if any(count != 1 for count in blas_thread_counts()):
            with _loaded(len(sys.modules)).limit(limits=1):
                yield
            return
    yield


@lru_cache(maxsize=1)
def _loaded(modules: int) -> Any:
    """Looking for libraries is slow, so it is done again only when there are more ``modules``."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")
