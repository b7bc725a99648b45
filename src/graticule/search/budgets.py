"""Budgets and progress. Searches count work, not time, so that a seed reproduces its result."""

import time
from collections.abc import Callable
from typing import Any, TypeAlias

from graticule.checking.metrics.spacing import is_number
from graticule.core.arguments import readable, whole
from graticule.core.errors import InvalidArgument, TooLarge
from graticule.runtime.notices import seconds_at_work, tell_once

Progress: TypeAlias = Callable[[int, int], object]
"""Called with the work done and the work planned. An exception from it ends the search."""

MAX_BUDGET = 2**50

PATIENCE = 2.0
"""The seconds after which a search that has no ``progress`` says that it is still at work."""


def fraction(name: str, value: Any, most: float = 1) -> float:
    """Return ``value`` as a float, refusing anything but a number above 0 and up to ``most``."""
    if not (is_number(value) and 0 < value <= most):
        raise InvalidArgument(f"{name} must be above 0 and at most {most:g}, not {value!r:.60}.")
    return float(value)


def as_budget(budget: int | None) -> int | None:
    """Refuse a budget that is neither None, for the default, nor a number of steps."""
    steps = None if budget is None else whole("budget", budget)
    if steps is not None and steps > MAX_BUDGET:
        raise TooLarge(f"a budget of {readable(steps)} is past the limit of 2^50.")
    return steps


def as_progress(progress: Progress | None) -> Progress:
    """Refuse a ``progress`` that cannot be called. Without one, a long search says so."""
    if progress is not None and not callable(progress):
        raise InvalidArgument(
            f"progress must be None or a function of (done, total), not {progress!r:.60}."
        )
    started = time.monotonic()

    def say_if_long(done: int, total: int) -> None:
        if done < total and seconds_at_work(started) > PATIENCE:
            tell_once("still searching. budget= sets how long, and progress= follows a search.")

    return say_if_long if progress is None else progress


class Meter:
    """Adds up the work of one search, and reports it."""

    def __init__(self, total: int, progress: Progress) -> None:
        self._total, self._progress, self._done = total, progress, 0
        progress(0, total)

    def advance(self, work: int) -> None:
        """Report that ``work`` more is done. Only `finish` reports the total."""
        self._done = min(self._done + work, self._total - 1)
        self._progress(self._done, self._total)

    def finish(self) -> None:
        """Report that nothing is left, however much was needed."""
        self._progress(self._total, self._total)
