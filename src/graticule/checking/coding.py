"""Turn an array from outside into points in the unit cube."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from graticule.core.arguments import check_size, is_list, whole
from graticule.core.cells import BELOW_ONE, cells_of, place
from graticule.core.design import Design
from graticule.core.errors import InvalidArgument
from graticule.core.real_units import PlanLike, is_plan
from graticule.core.values import Floats, Integers

Levels: TypeAlias = int | Iterable[int | None] | None
"""The levels of every column, or of each, with None for a continuous one."""


class Coded(NamedTuple):
    """An array from outside, as points in the unit cube.

    Attributes
    ----------
    points
        The coordinates, with a row for each run.
    levels
        Each column's number of levels, or None if it is continuous.
    guessed
        Always empty, since no range is guessed in making it.
    """

    points: Floats
    levels: tuple[int | None, ...]
    guessed: tuple[int, ...] = ()


def as_matrix(array: ArrayLike | Design | PlanLike) -> Floats:
    """A finite float matrix with a row for each run, or an error that says what is wrong."""
    if is_plan(array):
        return array.design.points
    if isinstance(array, Design):
        return array.points
    try:
        given = np.asarray(array)
        if given.dtype.kind == "c":
            raise TypeError
        if given.ndim == 2:
            check_size(*given.shape)
        matrix = given.astype(np.float64, copy=False)
    except InvalidArgument:
        raise
    except (TypeError, ValueError, OverflowError):
        raise InvalidArgument(
            "the array must hold real numbers, in rows of equal length."
        ) from None
    if matrix.ndim != 2 or not matrix.size:
        raise InvalidArgument(
            f"the array must have a row for each run and a column for each factor, "
            f"not shape {matrix.shape}."
        )
    if isinstance(array, np.ndarray) and np.any(getattr(array, "mask", False)):
        run, column = np.argwhere(np.ma.getmaskarray(array))[0]
        raise InvalidArgument(f"run {run}, column {column} is masked, so it has no value.")
    if not np.isfinite(matrix).all():
        run, column = np.argwhere(~np.isfinite(matrix))[0]
        raise InvalidArgument(f"run {run}, column {column} is {matrix[run, column]}, not a number.")
    return matrix


def in_unit_cube(matrix: Floats, advice: str = "Scale them to the unit cube.") -> Floats:
    """Return ``matrix`` if all of it is in [0, 1); otherwise name an entry that is not."""
    if matrix.min() < 0 or matrix.max() >= 1:
        run, column = np.argwhere((matrix < 0) | (matrix >= 1))[0]
        raise InvalidArgument(
            f"points must be in [0, 1), but run {run}, column {column} is {matrix[run, column]}. "
            f"{advice}"
        )
    return matrix


def code(array: ArrayLike | Design, levels: Levels = None) -> Coded:
    """Read each column as symbols or as coordinates in [0, 1), into a new array.

    A column of whole numbers is symbols, numbered in sorted order. A column with ``levels`` given
    is discrete.
    """
    matrix = as_matrix(array)
    runs, factors = matrix.shape
    if levels is None and isinstance(array, Design):
        return Coded(matrix, array.levels)
    if levels is None and (coded := consecutive_symbols(matrix)):
        return coded
    found = per_column(levels, factors)
    points = np.empty((factors, runs)).T
    for column, count in enumerate(found):
        values = matrix[:, column]
        low, high = values.min(), values.max()
        inside = low >= 0 and high < 1
        is_whole = np.array_equal(values, np.rint(values)) if not inside or high == 0 else False
        if count is not None and inside and not is_whole:
            points[:, column] = place(cells_of(values, count), count)
        elif inside and count is None and not (is_whole and runs > 1):
            points[:, column] = values + 0.0  # Turns -0.0 into 0.0, for equality by bytes.
        elif count is not None or is_whole:
            symbols, found[column] = _symbols(values, count, column)
            points[:, column] = place(symbols, found[column] or 1)
        else:
            points[:, column] = values
    advice = "Scale them to the unit cube, or give the column's levels if it is discrete."
    return Coded(in_unit_cube(points, advice), tuple(found))


def per_column(levels: Levels, factors: int) -> list[int | None]:
    """The ``levels`` argument, with an entry for each column."""
    listed = (
        list(levels) if isinstance(levels, Iterable) and is_list(levels) else [levels] * factors
    )
    if len(listed) != factors:
        raise InvalidArgument(f"levels must have {factors} entries, not {len(listed)}.")
    return [None if count is None else whole("levels", count) for count in listed]


def consecutive_symbols(matrix: Floats) -> Coded | None:
    """All columns at once, in the usual case that each holds consecutive whole numbers."""
    if len(matrix) == 1 or (matrix[0] % 1).any():
        return None
    columns = np.array(matrix.T, order="C")
    low, high = columns.min(axis=1, keepdims=True), columns.max(axis=1, keepdims=True)
    if (high >= low + len(matrix)).any():
        return None
    columns -= low
    symbols, counts = columns.astype(np.int64), (high - low + 1).astype(np.int64)
    seen = np.zeros(counts.sum(), dtype=bool)
    seen[symbols + (np.cumsum(counts)[:, None] - counts)] = True
    if not seen.all() or (symbols != columns).any():
        return None
    return Coded(place(symbols, counts).T, tuple(counts.ravel().tolist()))


def code_column(
    values: Floats, wanted: int | None, name: str, *, is_array: bool = False
) -> tuple[Floats, Floats | None]:
    """A column of unknown kind: its levels' centres and values, or else coordinates and None.

    ``wanted`` is the number of cells that a claim will cut it into, and ``is_array`` says that it
    is known to be discrete. The coordinates of a column in real units mean nothing.
    """
    distinct = np.unique(values)
    count, low, high = distinct.size, float(distinct[0]), float(distinct[-1])
    is_whole = np.array_equal(distinct, np.rint(distinct))
    is_even = _is_even(distinct, tolerance=1e-9)
    coordinates = np.clip(values, 0, BELOW_ONE) + 0.0  # Turns -0.0 into 0.0.
    if in_cube(distinct) and not (is_whole and values.size > 1):
        cells = _levels_of_centres(values, low)
        if cells and cells % (wanted or 1) == 0:
            return place(cells_of(values, cells), cells), place(np.arange(cells), cells)
        reaches_one = high == 1 and (is_even or mostly_repeats(values))
        if count % (wanted or 1) or not (is_array or reaches_one or is_on_levels(values)):
            return coordinates, None
    elif is_whole and wanted and count < wanted and high - low < wanted:
        return place((values - low).astype(np.int64), wanted), np.arange(
            low, low + wanted, dtype=np.float64
        )
    elif 2 * count > values.size + 1 and not is_even:
        if not is_whole or high - low >= values.size:
            return coordinates, None
        distinct = np.arange(low, high + 1, dtype=np.float64)
    if wanted and distinct.size % wanted:
        raise InvalidArgument(
            f"{name} has {distinct.size} distinct values, which are not {wanted} levels."
        )
    return place(np.searchsorted(distinct, values), distinct.size), distinct


def in_cube(values: Floats) -> bool:
    """Whether all values are from 0 to 1, both included."""
    return bool(values.min() >= 0 and values.max() <= 1)


def mostly_repeats(values: Floats) -> bool:
    """Whether a column has each of its values about twice or more."""
    return 2 * np.unique(values).size <= values.size + 1


def has_few_values(values: Floats) -> bool:
    """Whether a column has so few values that the runs could show every pair of them."""
    return 1 < np.unique(values).size <= values.size**0.5


def is_on_levels(values: Floats) -> bool:
    """Whether a column repeats a few values that are evenly spaced, give or take rounding."""
    distinct = np.unique(values)
    repeats = 1 < distinct.size < values.size and values.size % distinct.size == 0
    return repeats and _is_even(distinct, tolerance=0.1)


def _is_even(distinct: Floats, *, tolerance: float) -> bool:
    steps = np.diff(distinct / 2)
    return bool((np.abs(steps - steps[:1]) <= tolerance * steps[:1]).all())


def _levels_of_centres(values: Floats, low: float) -> int | None:
    """The number of cells, fewer than the values, whose centres they all are; or None."""
    if low * values.size <= 0.5 or low > 0.5:
        return None
    count = round(0.5 / low)
    return count if count < values.size and np.allclose(values * count % 1, 0.5, 0, 1e-9) else None


def _symbols(values: Floats, count: int | None, column: int) -> tuple[Integers, int]:
    """The level of each value, from 0, and the number of levels."""
    distinct, ranks = np.unique(values, return_inverse=True)
    if count is None or distinct.size == count:
        return ranks, distinct.size
    if distinct.size > count:
        raise InvalidArgument(
            f"column {column} has {distinct.size} distinct values, more than its {count} levels."
        )
    # Some level is unused, so sorted order cannot say which is which.
    for first in (0, 1):
        if np.isin(distinct - first, np.arange(min(count, 2**24))).all():
            return (values - first).astype(np.int64), count
    raise InvalidArgument(
        f"column {column} uses {distinct.size} of its {count} levels, "
        "so they must be numbered from 0 or from 1."
    )
