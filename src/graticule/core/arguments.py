"""Checks of arguments and size limits, shared by every public function."""

import operator
from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np

from graticule.core.errors import InvalidArgument, TooLarge
from graticule.core.values import Floats

MAX_ENTRIES = 2**28
"""The most numbers (runs times factors) in one design: 2 GiB of points."""

MAX_FACTORS = 2**16
"""The most factors in one design."""

T = TypeVar("T")


def whole(name: str, value: Any, minimum: int = 1) -> int:
    """Return ``value`` as an int, refusing other types and anything under ``minimum``."""
    try:
        number = None if isinstance(value, bool) else operator.index(value)
    except TypeError:
        number = None
    if number is None:
        raise InvalidArgument(f"{name} must be a whole number, not {value!r:.60}.")
    if number < minimum:
        raise InvalidArgument(f"{name} must be at least {minimum}, not {number}.")
    return number


def wholes(name: str, values: Any, minimum: int = 1) -> tuple[int, ...]:
    """Return a non-empty list of whole numbers as a tuple."""
    if not is_list(values):
        raise InvalidArgument(f"{name} must be a list of whole numbers, not {values!r:.60}.")
    if _is_integer_vector(values) and (values >= minimum).all():
        numbers = tuple(values.tolist())
    else:
        numbers = tuple(whole(f"each of {name}", value, minimum) for value in values)
    if not numbers:
        raise InvalidArgument(f"{name} must not be empty.")
    return numbers


def _is_integer_vector(values: object) -> bool:
    return type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind in "iu"


def real_numbers(name: str, values: Any) -> Floats:
    """Return an array of floats, with NaN for each value that is None, masked or ``pandas.NA``."""
    try:
        if np.iscomplexobj(values):
            raise TypeError
        if hasattr(values, "to_numpy") and hasattr(values, "isna"):
            values = np.where(values.isna(), np.nan, values.to_numpy(dtype=object))
        return np.ma.filled(np.ma.asarray(values, dtype=np.float64), np.nan)
    except (TypeError, ValueError, OverflowError):
        raise InvalidArgument(
            f"{name} must be real numbers, in rows of equal length. Give NaN or None for one that "
            "is missing."
        ) from None


def as_budget(budget: Any) -> int | None:
    """Return a bound on the work of a check as an int, or None if there is no bound."""
    return None if budget is None else whole("budget", budget, minimum=0)


def as_flag(name: str, value: Any) -> bool:
    """Return True or False, which may be NumPy's, as a bool."""
    return bool(value) if isinstance(value, np.bool_) else instance(name, value, bool)


def is_list(value: object) -> bool:
    """Whether ``value`` holds several items, as opposed to being one number or a text."""
    return (
        isinstance(value, Iterable)
        and not isinstance(value, str | bytes)
        and getattr(value, "ndim", 1) != 0
    )


def one_per_column(name: str, value: Any, count: int, minimum: int = 1) -> tuple[int, ...]:
    """Spread one number over ``count`` columns, or check that there is one for each."""
    if not is_list(value):
        return (whole(name, value, minimum),) * count
    numbers = wholes(name, value, minimum)
    if len(numbers) != count:
        raise InvalidArgument(
            f"{name} must be one number, or one for each of {count} columns; got {len(numbers)}."
        )
    return numbers


def distinct_indices(name: str, values: Any, count: int | None = None) -> tuple[int, ...]:
    """Return distinct indices from 0, all under ``count`` if it is given."""
    indices = wholes(name, values, minimum=0)
    if len(set(indices)) < len(indices):
        raise InvalidArgument(f"{name} must not repeat an index; got {list(indices)!r:.60}.")
    if count is not None and max(indices) >= count:
        raise InvalidArgument(f"{name} must be from 0 to {count - 1}, not {max(indices)}.")
    return indices


def instance(name: str, value: Any, kind: type[T], hint: str = "") -> T:
    """Return ``value`` if it is a ``kind``; otherwise refuse it, adding ``hint``."""
    if not isinstance(value, kind):
        raise InvalidArgument(
            f"{name} must be of type {kind.__name__}, not {type(value).__name__}. {hint}".strip()
        )
    return value


def check_size(runs: int, factors: int) -> None:
    """Refuse a design past the size limits. Call it before taking any memory."""
    if factors > MAX_FACTORS:
        raise TooLarge(f"{readable(factors)} factors is past the limit of {MAX_FACTORS:,}.")
    if runs * factors > MAX_ENTRIES:
        raise TooLarge(
            f"{readable(runs)} runs of {factors:,} factors is past the limit of "
            f"{MAX_ENTRIES:,} numbers in one design."
        )


def readable(number: int) -> str:
    """A count for a message, however astronomical."""
    if number < 10**15:
        return f"{number:,}"
    return f"about 10^{round(number.bit_length() * 0.30103)}"
