"""Compiled loops: when they are worth it, and the one place where numba is loaded.

A kernel is a function under `compiled`. Defining or importing one costs nothing: numba is loaded by
the first call. It may call, by their bare names, other kernels and plain functions of its package.
"""

import inspect
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property, partial, update_wrapper
from types import CodeType, FunctionType
from typing import Any, Literal, TypeAlias, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

Job: TypeAlias = Literal[
    "shuffle", "randomised net", "strength", "ranks", "matching", "free levels", "small shuffles"
]

LEAST_COMPILED: dict[Job, int] = {
    # The compiled shuffle draws other numbers than NumPy's, so seeded designs depend on this one.
    "shuffle": 2**19,  # Numbers permuted.
    # These change only the time taken.
    "randomised net": 2**18,  # Coordinates.
    "strength": 2**18,  # Runs times grids.
    "ranks": 100_000,  # Steps of elimination.
    "matching": 2**15,  # Edges.
    "free levels": 2**19,  # Coordinates.
    "small shuffles": 2**19,  # Numbers permuted.
}
"""The size from which a job repays loading numba. A search always does."""

_LEAST_ONCE_LOADED: dict[Job, int] = {"small shuffles": 2**14}
"""For work whose kernels compile in a moment, the size that is enough once numba is loaded."""

_REPEATS = 32
_so_far: dict[Job, int] = {"randomised net": 0, "small shuffles": 0}
"""For work that is often repeated at a small size, the total of this process's jobs."""

_USUAL = {"nogil": True, "error_model": "numpy"}


def worth_compiling(job: Job, size: int) -> bool:
    """Whether to take the compiled way of doing a job, of a size in `LEAST_COMPILED`'s units.

    Small jobs repay it too once they add up to about the time that loading takes.
    """
    least = LEAST_COMPILED[job]
    if job in _LEAST_ONCE_LOADED and "numba" in sys.modules and size >= _LEAST_ONCE_LOADED[job]:
        return True
    if job in _so_far and size >= least // _REPEATS:
        _so_far[job] += size if size < least else _REPEATS * least
        return _so_far[job] >= _REPEATS * least
    return size >= least


def compiled_if_worth(loop: Callable[..., int], job: Job, size: int) -> Callable[..., int]:
    """A plain ``loop`` over arrays, compiled or as it stands. The result is the same either way."""
    return _kernel_of(loop) if worth_compiling(job, size) else partial(_interpreted, loop)


def compiled(function: Function) -> Function:
    """Compile ``function`` on its first call, and cache it on disk where there is a place to."""
    return compiled_with()(function)


def compiled_with(**options: object) -> Callable[[Function], Function]:
    """`compiled`, with more of numba's options, such as ``fastmath`` or ``inline``."""

    def decorate(function: Function) -> Function:
        return cast(Function, Kernel(function, options))

    return decorate


class Kernel:
    """A function that is compiled when it is first needed. ``py_func`` is the plain one."""

    def __init__(self, function: Callable[..., Any], options: Mapping[str, object]) -> None:
        update_wrapper(self, function)
        self.py_func, self._options, self._defined = function, options, time.time()

    def __call__(self, *arguments: object, **keywords: object) -> Any:
        """Run the compiled code."""
        return self.dispatcher(*arguments, **keywords)

    @cached_property
    def dispatcher(self) -> Any:
        """The function as numba has it."""
        from graticule.runtime.kernel_cache import cache_on_disk

        dispatcher = _dispatcher(self.py_func, self._options)
        cache_on_disk(dispatcher, self._options, __name__, self._defined)
        return dispatcher


def _interpreted(loop: Callable[..., int], *arguments: object) -> int:
    # Memory views give Python's own integers, several times faster than NumPy's.
    return loop(*(each.data if isinstance(each, np.ndarray) else each for each in arguments))


@cache
def _kernel_of(loop: Callable[..., int]) -> Callable[..., int]:
    import numba

    # With compilation switched off, the loop would work in its arrays' narrow types and overflow.
    return partial(_interpreted, loop) if numba.config.DISABLE_JIT else compiled(loop)


@cache
def _inlined(helper: Callable[..., Any]) -> Any:
    return _dispatcher(helper, {"forceinline": True, "no_cpython_wrapper": True})


def _dispatcher(function: Callable[..., Any], options: Mapping[str, object]) -> Any:
    """Give numba a copy of ``function`` in which the functions that it calls are numba's too."""
    import numba

    plain = inspect.unwrap(function)
    scope, package = dict(plain.__globals__), _package(plain)
    for name in set(_names(plain.__code__)):
        if isinstance(callee := scope.get(name), Kernel):
            scope[name] = callee.dispatcher
        elif inspect.isfunction(callee) and _package(callee) == package:
            scope[name] = _inlined(callee)
    copy = FunctionType(plain.__code__, scope, None, plain.__defaults__, plain.__closure__)
    return numba.njit(**{**_USUAL, **options})(copy)


def _package(function: Callable[..., Any]) -> str:
    return function.__module__.partition(".")[0]


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
